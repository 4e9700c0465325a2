// Compressed adjacency lists, built by a counting sort in O(n + m).
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

/// Vertex v owns the slots offsets[v] to offsets[v + 1] - 1, in the order of their edge ids.
struct Adjacency {
  Buffer<EdgeId> offsets{0};
  Buffer<Vertex> neighbors;  ///< by slot: the edge's other end
  Buffer<EdgeId> edge_ids;   ///< by slot

  [[nodiscard]] Vertex num_vertices() const { return static_cast<Vertex>(offsets.size() - 1); }
  [[nodiscard]] EdgeId num_slots() const { return offsets.back(); }
  [[nodiscard]] EdgeId begin(Vertex v) const { return offsets[v]; }
  [[nodiscard]] EdgeId end(Vertex v) const { return offsets[v + 1]; }
  [[nodiscard]] EdgeId degree(Vertex v) const { return end(v) - begin(v); }
  [[nodiscard]] std::span<const Vertex> neighbors_of(Vertex v) const {
    return std::span(neighbors).subspan(begin(v), degree(v));
  }

  /// The vertex that owns each slot. With it, a loop over slots has no branch on degrees.
  [[nodiscard]] Buffer<Vertex> owners() const {
    Buffer<Vertex> by_slot(num_slots());
    for (Vertex v = 0; v < num_vertices(); ++v)
      std::fill_n(by_slot.begin() + begin(v), degree(v), v);
    return by_slot;
  }
};

namespace detail {

/// Lists each edge under its `owners` end, and with `both_ends` under the other end too.
inline Adjacency build_adjacency(Vertex n, std::span<const Vertex> owners,
                                 std::span<const Vertex> others, bool both_ends) {
  // Counts stand two places to the right. After the prefix sums offsets[v + 1] is v's first slot,
  // and filling moves it on to v's end.
  Buffer<EdgeId> offsets(std::size_t{n} + 2, 0);
  for (const Vertex v : owners) ++offsets[v + 2];
  if (both_ends) {
    for (const Vertex v : others) ++offsets[v + 2];
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  Adjacency lists;
  lists.neighbors.resize(offsets.back());
  lists.edge_ids.resize(offsets.back());
  const auto append = [&](Vertex owner, Vertex other, EdgeId edge) {
    const EdgeId slot = offsets[owner + 1]++;
    lists.neighbors[slot] = other;
    lists.edge_ids[slot] = edge;
  };
  constexpr std::size_t kAhead = 16;  // edges between a prefetch and its use
  const std::size_t m = owners.size();
  for (EdgeId edge = 0; edge < m; ++edge) {
    if (edge + (2 * kAhead) < m) {
      prefetch(&offsets[owners[edge + (2 * kAhead)] + 1]);
      const EdgeId soon = offsets[owners[edge + kAhead] + 1];
      prefetch(&lists.neighbors[soon]);
      prefetch(&lists.edge_ids[soon]);
    }
    append(owners[edge], others[edge], edge);
    if (both_ends) append(others[edge], owners[edge], edge);
  }
  offsets.pop_back();
  lists.offsets = std::move(offsets);
  return lists;
}

}  // namespace detail

/// The arcs that leave each vertex.
inline Adjacency out_adjacency(const EdgeList& edges) {
  return detail::build_adjacency(edges.num_vertices, edges.sources, edges.targets, false);
}

/// The arcs that enter each vertex.
inline Adjacency in_adjacency(const EdgeList& edges) {
  return detail::build_adjacency(edges.num_vertices, edges.targets, edges.sources, false);
}

/// Each edge under both its ends; a loop stands twice under its vertex.
inline Adjacency undirected_adjacency(const EdgeList& edges) {
  return detail::build_adjacency(edges.num_vertices, edges.sources, edges.targets, true);
}

}  // namespace cyclekit
