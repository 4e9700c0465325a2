// A cycle of negative weight, decided exactly for integers and floats alike.
#pragma once

#include <vector>

#include "cyclekit/mean/optimal_cycle.hpp"
#include "cyclekit/mean/proof/label_correcting.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::mean {

namespace detail {

inline Buffer<Vertex> reachable_from(const Adjacency& out, Vertex source, Context& context) {
  Buffer<std::uint8_t> seen(out.num_vertices(), 0);
  Buffer<Vertex> order{source};
  seen[source] = 1;
  Ticker ticker(context);
  for (std::size_t k = 0; k < order.size(); ++k) {
    const Vertex u = order[k];
    for (const Vertex v : out.neighbors_of(u)) {
      if (std::exchange(seen[v], 1) == 0) order.push_back(v);
    }
    ticker.tick(out.degree(u) + 1);
  }
  return order;
}

}  // namespace detail

/// The edge ids of a negative cycle that `source` reaches, or of any if `source` is `kNoVertex`;
/// empty if there is none. O(nm) operations.
inline std::vector<EdgeId> negative_cycle(const Digraph& graph, Vertex source, Context& context) {
  const Adjacency& out = graph.out();
  const Column& weights = graph.out_weights();
  const Vertex n = out.num_vertices();
  if (source != kNoVertex && source >= n) throw InputError("the source is not a vertex");
  if (weights.first_negative() == weights.size()) return {};
  const Buffer<Vertex> starts =
      source == kNoVertex ? identity(n) : detail::reachable_from(out, source, context);

  SlotCycle found;
  with_integer(weights.bits() + bits_of(n), [&]<class Number>(std::type_identity<Number>) {
    const ExactCosts<Number> costs{weights, nullptr, Number{1}, Number{}};
    Buffer<Number> labels(n, Number{});
    LabelCorrecting<Number>(out, costs, labels, context).run(starts, [&](const SlotCycle& cycle) {
      found = cycle;
      return false;
    });
  });
  return to_edge_ids(out, std::move(found));
}

}  // namespace cyclekit::mean
