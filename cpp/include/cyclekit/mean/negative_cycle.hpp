// A cycle of negative weight, decided exactly for integers and floats alike.
//
// This is the search of optimal_cycle.hpp with the ratio held at 0, stopped at the first cycle. Its
// proof mends the labels by label correction, which bounds the whole by O(nm) operations.
#pragma once

#include <utility>
#include <vector>

#include "cyclekit/mean/optimal_cycle.hpp"

namespace cyclekit::mean {

namespace detail {

inline Certificate decide_sign(const Problem& problem, Context& context) {
  SearchResult found = search(problem, Goal::negative_cycle, context);
  Certificate proof =
      prove_sign(found.copy ? found.copy->problem() : problem, std::move(found.estimate), context);
  if (found.copy) restore(*found.copy, proof);
  return proof;
}

}  // namespace detail

/// Returns the edge ids of a negative cycle that `source` reaches, or of any if `source` is
/// `kNoVertex`. They are empty if there is none.
inline std::vector<EdgeId> negative_cycle(const Digraph& graph, Vertex source, Context& context) {
  if (source != kNoVertex && source >= graph.num_vertices()) {
    throw InputError("the source is not a vertex");
  }
  if (graph.weights().first_negative() >= graph.num_edges()) return {};
  const RoundingGuard nearest(Rounding::nearest);
  const Vertex n = graph.num_vertices();
  Crew crew(context);
  const Problem problem = pose(graph, {}, crew, context);
  Certificate proof;
  with_threads(crew, graph.num_edges(), context, [&] {
    Buffer<Vertex> reached;
    if (source != kNoVertex) reached = breadth_first(graph.out(), source, n, context).vertices;
    if (source == kNoVertex || reached.size() == n) {
      proof = detail::decide_sign(problem, context);
      return;
    }
    Numbering numbering;
    numbering.assign(std::move(reached), n, crew);
    const Renumbered part(problem, std::move(numbering));
    if (part.problem().out.num_slots() == 0) return;
    proof.cycle = detail::decide_sign(part.problem(), context).cycle;
    part.restore_slots(proof.cycle);
  });
  return to_edge_ids(graph.out(), std::move(proof.cycle));
}

}  // namespace cyclekit::mean
