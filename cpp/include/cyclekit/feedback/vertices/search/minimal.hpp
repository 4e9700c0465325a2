// Puts cut vertices back, the costliest first, unless they close a cycle. What stays is minimal.
//
// In a directed graph each vertex becomes an arc, and minimal/restore.hpp puts those arcs back. In
// an undirected graph a vertex closes a cycle just when it has two edges into one tree.
#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "cyclekit/feedback/minimal/restore.hpp"
#include "cyclekit/feedback/vertices/component.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::feedback::vertices {

/// Returns a place for each vertex, such that every arc between kept vertices points forward.
inline Ranks topological_ranks(const Adjacency& out, const VertexSet& is_cut, Context& context) {
  return strong_components(out, context,
                           [&](EdgeId slot) { return is_cut[out.neighbors[slot]] == 0; })
      .component;
}

/// Returns an order of the split graph (`split_vertices`), in which the arcs of the `backward`
/// vertices run from its end to its start. They are some of the cut ones, and if the others are
/// left out, no other arc points backward.
inline Ranks split_ranks(const Component& component, const VertexSet& is_cut,
                         std::span<const Vertex> backward, Context& context) {
  const Vertex n = component.size();
  const VertexSet is_backward = set_of(n, backward);
  Buffer<Vertex> order;
  for (const Vertex v : backward) order.push_back(n + v);
  for (const Vertex v : invert(topological_ranks(component.out(), is_cut, context))) {
    if (is_backward[v] == 0) order.insert(order.end(), {v, n + v});
  }
  order.insert(order.end(), backward.begin(), backward.end());
  return invert(order);
}

namespace detail {

inline bool pairs_with_kept(const Component& component, const VertexSet& is_cut, Vertex v) {
  return std::ranges::any_of(component.pairs().neighbors_of(v),
                             [&](Vertex w) { return is_cut[w] == 0; });
}

inline bool restore_directed(const Component& component, std::span<const Vertex> pending,
                             VertexSet& is_cut, const Deadline& deadline, Context& context) {
  const Vertex n = component.size();
  const VertexSet is_pending = set_of(n, pending);
  const auto may_stay = [&](Vertex v) { return is_cut[v] == 0 || is_pending[v] != 0; };
  const Arcs split = split_vertices(component.arcs_within(may_stay, context).edges());
  const Ranks ranks = split_ranks(component, is_cut, pending, context);
  const Solution restored = restore_arcs(split.edges(), ranks, pending, deadline, context);
  for (const Vertex v : pending) is_cut[v] = restored.ranks[v] > restored.ranks[n + v] ? 1 : 0;
  return restored.minimal;
}

inline void restore_undirected(const Component& component, std::span<const Vertex> pending,
                               VertexSet& is_cut, Context& context) {
  Buffer<Vertex> parent = identity(component.size());
  const auto tree_of = [&](Vertex v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
  };
  Ticker ticker(context);
  const auto join_neighbors = [&](Vertex v) {
    ticker.tick(component.out().degree(v) + 1);
    for (const Vertex w : component.out().neighbors_of(v)) {
      if (is_cut[w] != 0) continue;
      const Vertex tree = tree_of(w);
      parent[tree_of(v)] = tree;
    }
  };
  for (Vertex v = 0; v < component.size(); ++v) {
    if (is_cut[v] == 0) join_neighbors(v);
  }
  Buffer<Vertex> touched_by(component.size(), kNoVertex);  // by tree
  for (const Vertex v : pending) {
    ticker.tick(component.out().degree(v) + 1);
    const bool closes_cycle = std::ranges::any_of(component.out().neighbors_of(v), [&](Vertex w) {
      return is_cut[w] == 0 && std::exchange(touched_by[tree_of(w)], v) == v;
    });
    if (closes_cycle || pairs_with_kept(component, is_cut, v)) continue;
    is_cut[v] = 0;
    join_neighbors(v);
  }
}

}  // namespace detail

/// The set must meet every cycle. If a fractional `cover` is given, the vertices go back in rising
/// order of that. At the deadline this returns the cut that it has.
inline Cut make_minimal(const Component& component, VertexSet is_cut, const Deadline& deadline,
                        Context& context, std::span<const double> cover = {}) {
  Buffer<Vertex> pending = members_of(is_cut);
  std::erase_if(pending, [&](Vertex v) { return detail::pairs_with_kept(component, is_cut, v); });
  // Among equal costs, a vertex of low degree is the least likely to keep others out.
  const auto key = [&](Vertex v) {
    return std::tuple(cover.empty() ? 0 : cover[v], -component.rough_cost(v),
                      component.out().degree(v) + component.pairs().degree(v), v);
  };
  Ticker ticker(context);
  sort_ticking(pending, ticker, [&](Vertex u, Vertex v) { return key(u) < key(v); });
  bool minimal = true;
  if (!component.directed()) {
    detail::restore_undirected(component, pending, is_cut, context);
  } else if (!pending.empty()) {
    minimal = !deadline.passed() &&
              detail::restore_directed(component, pending, is_cut, deadline, context);
  }
  return {std::move(is_cut), minimal};
}

}  // namespace cyclekit::feedback::vertices
