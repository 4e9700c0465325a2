// The order in which the vertices are searched.
//
// The search takes one vertex as its root, finds the cycles through it, and removes it. A vertex
// that is then left without a way in or a way out can be removed too, and need not become a root.
// So a long ring costs one search, not one for each vertex.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "cyclekit/cycles/core.hpp"

namespace cyclekit::cycles {

/// Returns each vertex's turn as a root; several may share one. The vertices of `urgent` come
/// first. The others follow by falling degree, since removing a hub shrinks the later searches
/// most.
inline Buffer<Vertex> root_turns(const EdgeList& edges, std::span<const Vertex> urgent,
                                 Context& context) {
  Buffer<Vertex> turns(edges.num_vertices, 0);
  for_each_index(edges.num_edges(), context, [&](EdgeId edge) {
    ++turns[edges.sources[edge]];
    ++turns[edges.targets[edge]];
  });
  const auto first_free = static_cast<Vertex>(urgent.size());
  for (Vertex& degree : turns) degree = first_free + static_cast<Vertex>(std::countl_zero(degree));
  for (Vertex k = 0; k < first_free; ++k) turns[urgent[k]] = k;
  return turns;
}

struct RemovalOrder {
  Buffer<Vertex> vertices;  ///< all vertices of a core
  Buffer<Vertex> roots;     ///< the positions in `vertices` that need a search
};

/// Removes the vertices of a core, and takes the roots from `candidates` in that order.
inline RemovalOrder removal_order(const Core& core, std::span<const Vertex> candidates,
                                  Context& context) {
  struct Remaining {
    EdgeId in;
    EdgeId out;
  };
  const Vertex n = core.out().num_vertices();
  // An undirected core counts a vertex's edges in `in` alone, and a cycle needs two of them.
  const EdgeId needed = core.directed() ? 1 : 2;
  Buffer<Remaining> remaining(n);
  Buffer<std::uint8_t> is_removed(n, 0);
  RemovalOrder order;
  const auto remove = [&](Vertex v) {
    if (std::exchange(is_removed[v], 1) == 0) order.vertices.push_back(v);
  };
  for (Vertex v = 0; v < n; ++v) {
    remaining[v] = {core.in().degree(v), core.out().degree(v)};
    if (remaining[v].in < needed || remaining[v].out < needed) remove(v);
  }
  Ticker ticker(context);
  std::size_t done = 0;
  constexpr std::size_t kAhead = 4;  // candidates between a prefetch and its use
  for (std::size_t k = 0; k < n; ++k) {
    for (const Adjacency* lists : {&core.out(), &core.in()}) {
      for (const Vertex v :
           lists->neighbors_of(candidates[std::min<std::size_t>(k + kAhead, n - 1)])) {
        prefetch(&remaining[v]);
      }
    }
    for (; done < order.vertices.size(); ++done) {
      const Vertex u = order.vertices[done];
      for (const Vertex v : core.out().neighbors_of(u)) {
        if (--remaining[v].in < needed) remove(v);
      }
      ticker.tick(core.out().degree(u) + 1);
      if (!core.directed()) continue;
      for (const Vertex v : core.in().neighbors_of(u)) {
        if (--remaining[v].out < needed) remove(v);
      }
    }
    if (is_removed[candidates[k]] != 0) continue;
    order.roots.push_back(static_cast<Vertex>(order.vertices.size()));
    remove(candidates[k]);
  }
  return order;
}

/// Returns the order of a core's vertices by their turns. Unless it is `thorough`, each is a root.
inline RemovalOrder order_by_turns(const Core& core, std::span<const Vertex> turns, bool thorough,
                                   Context& context) {
  const std::span<const Vertex> vertices = core.vertices();
  Vertex last_turn = 0;
  for (const Vertex v : vertices) last_turn = std::max(last_turn, turns[v]);
  Buffer<Vertex> all = identity(vertices.size());
  Buffer<Vertex> sorted =
      sort_by_key(all, last_turn, context, [&](Vertex v) { return turns[vertices[v]]; });
  if (thorough) return removal_order(core, sorted, context);
  return {std::move(sorted), std::move(all)};
}

/// Returns an order whose only root is the graph's vertex `through`, if the core has that vertex.
inline RemovalOrder order_from(const Core& core, Vertex through) {
  RemovalOrder order{identity(core.vertices().size()), {}};
  const auto found = std::ranges::lower_bound(core.vertices(), through);
  if (found != core.vertices().end() && *found == through) {
    std::swap(order.vertices[0], order.vertices[found - core.vertices().begin()]);
    order.roots.push_back(0);
  }
  return order;
}

}  // namespace cyclekit::cycles
