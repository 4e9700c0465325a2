// Runs a search on each strong component, and joins the estimates into one for the whole graph.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>

#include "cyclekit/graph/component_arcs.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/mean/search/howard.hpp"
#include "cyclekit/mean/search/parametric.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::mean {

/// `sweeps` is the default, and hands over to `parametric` if it runs out of its budget.
/// `bisection` skips the search and leaves everything to the proof, which is slow and serves to
/// test that.
enum class Method : std::uint8_t { sweeps, parametric, howard, bisection };

namespace detail {

/// A copy of the arcs inside components, in which each component is a range of vertices.
struct InnerArcs {
  Adjacency out;  ///< its "edge ids" are the original slots
  Buffer<Vertex> tails;
  Buffer<double> weights;
  Buffer<double> times;  ///< empty for unit times

  InnerArcs(const Adjacency& whole, const SearchArcs& arcs, const StrongComponents& components,
            Context& context) {
    out.offsets.reserve(whole.offsets.size());
    out.neighbors.reserve(whole.num_slots());
    out.edge_ids.reserve(whole.num_slots());
    Ticker ticker(context);
    ComponentArcs(whole, components).extract(0, components.count(), out, ticker);
    weights.resize(out.num_slots());
    if (!arcs.unit_times) times.resize(out.num_slots());
    for_each_index(out.num_slots(), context, [&](EdgeId slot) {
      weights[slot] = arcs.weight(out.edge_ids[slot]);
      if (!arcs.unit_times) times[slot] = arcs.time(out.edge_ids[slot]);
    });
    tails = out.owners();
  }

  [[nodiscard]] SearchArcs view() const {
    return {out.num_vertices(),   out.offsets.data(),         tails.data(),
            out.neighbors.data(), {.floats = weights.data()}, {.floats = times.data()},
            times.empty()};
  }
};

/// A component with as many arcs as vertices is a single cycle, numbered in walking order.
inline void solve_ring(const SearchArcs& arcs, Vertex first, Vertex last, Estimate& estimate,
                       SlotCycle& cycle) {
  cycle.resize(last - first);
  std::iota(cycle.begin(), cycle.end(), arcs.begin(first));
  estimate.best.offer(arcs, cycle);
  for (Vertex v = first + 1; v < last; ++v) {
    estimate.tree[v] = {v - 1, arcs.begin(v - 1)};
    estimate.labels[v] = estimate.labels[v - 1] + arcs.cost(arcs.begin(v - 1), estimate.best.ratio);
  }
}

/// Labels that are feasible at one ratio are so at any lower one, so each component is solved once.
inline void solve_components(const SearchArcs& arcs, const StrongComponents& components,
                             Method method, Estimate& estimate, Context& context) {
  std::optional<Howard> howard;
  std::optional<Parametric> parametric;
  SlotCycle ring;
  Ticker ticker(context);
  for (Vertex component = 0; component < components.count(); ++component) {
    const Vertex first = components.offsets[component];
    const Vertex last = components.offsets[component + 1];
    const std::uint64_t num_arcs = arcs.begin(last) - arcs.begin(first);
    ticker.tick(num_arcs + 1);
    if (num_arcs == 0) continue;
    if (num_arcs == last - first) {
      solve_ring(arcs, first, last, estimate, ring);
      continue;
    }
    if (method == Method::howard) {
      if (!howard) howard.emplace(arcs, estimate, context);
      howard->run(first, last);
    } else {
      if (!parametric) parametric.emplace(arcs, estimate, context);
      parametric->run(first, last);
    }
  }
}

/// Shifts each component's labels down, in topological order, until the arcs into it are feasible.
inline void join_components(const SearchArcs& arcs, const StrongComponents& components,
                            const InnerArcs& inner, const Estimate& inside, Estimate& whole,
                            Context& context) {
  // An arc into a component of several vertices does not become a tree arc, so the proof would not
  // mend its rounding error. The shift leaves this much room for that, relative to the label.
  constexpr double kRoom = 0x1p-32;
  Ticker ticker(context);
  for (Vertex component = 0; component < components.count(); ++component) {
    const Vertex first = components.offsets[component];
    const Vertex last = components.offsets[component + 1];
    // So far a label is the least of 0 and of what the arcs from earlier components allow.
    if (last - first > 1) {
      double shift = 0;
      for (Vertex k = first; k < last; ++k) {
        const double allowed = whole.labels[components.vertices[k]];
        shift = std::min(shift, allowed + (kRoom * allowed) - inside.labels[k]);
      }
      for (Vertex k = first; k < last; ++k) {
        const auto [tail, slot] = inside.tree[k];
        whole.labels[components.vertices[k]] = inside.labels[k] + shift;
        whole.tree[components.vertices[k]] =
            tail == kNoVertex ? kNoTreeArc
                              : TreeArc{components.vertices[tail], inner.out.edge_ids[slot]};
      }
    }
    if (component + 1 == components.count()) break;
    for (const Vertex u : components.members(component)) {
      for (EdgeId slot = arcs.begin(u); slot < arcs.end(u); ++slot) {
        const Vertex v = arcs.heads[slot];
        const double label = whole.labels[u] + arcs.cost(slot, whole.best.ratio);
        if (label >= whole.labels[v] || components.component[v] == component) continue;
        whole.labels[v] = label;
        whole.tree[v] = {u, slot};
      }
      ticker.tick(arcs.end(u) - arcs.begin(u) + 1);
    }
  }
}

}  // namespace detail

/// Replaces the estimate's labels and tree, and improves its cycle, which it must have.
inline void search_by_component(const Problem& problem, Method method, Estimate& estimate,
                                Context& context) {
  const Adjacency& out = problem.out;
  const SearchArcs arcs = SearchArcs::of(problem);
  const StrongComponents components = strong_components(out, context);
  const detail::InnerArcs inner(out, arcs, components, context);
  Estimate inside(arcs.num_vertices, {{}, estimate.best.ratio});
  detail::solve_components(inner.view(), components, method, inside, context);
  if (!inside.best.cycle.empty()) {
    for (EdgeId& slot : inside.best.cycle) slot = inner.out.edge_ids[slot];
    estimate.best = std::move(inside.best);
  }
  std::ranges::fill(estimate.labels, 0.0);
  std::ranges::fill(estimate.tree, kNoTreeArc);
  detail::join_components(arcs, components, inner, inside, estimate, context);
}

}  // namespace cyclekit::mean
