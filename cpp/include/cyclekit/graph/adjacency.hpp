// Compressed adjacency lists, built by a counting sort in O(n + m).
//
// All lists stand one after the other in flat arrays. A position in those arrays is called a slot,
// and the vertex whose list holds a slot is its owner.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "cyclekit/graph/block_sort.hpp"
#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/context.hpp"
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

  /// Returns the owner of each slot. With it, a loop over slots needs no branch on degrees.
  [[nodiscard]] Buffer<Vertex> owners() const {
    // Each list's first slot is marked with its owner, and the mark is carried forward.
    Buffer<Vertex> by_slot(std::size_t{num_slots()} + 1, 0);
    for (Vertex v = 0; v < num_vertices(); ++v) by_slot[begin(v)] = v;
    by_slot.pop_back();
    Vertex owner = 0;
    for (Vertex& mark : by_slot) mark = owner = std::max(owner, mark);
    return by_slot;
  }
};

namespace detail {

/// Says whether the vertices never fall. Unlike `std::is_sorted`, it becomes vector code.
inline bool is_rising(std::span<const Vertex> vertices) {
  constexpr std::size_t kRange = 1024;
  for (std::size_t first = 1; first < vertices.size(); first += kRange) {
    const std::size_t last = std::min(vertices.size(), first + kRange);
    Vertex steps = 0;  // vertices are below 2^31, so a fall sets the top bit of the difference
    for (std::size_t k = first; k < last; ++k) steps |= vertices[k] - vertices[k - 1];
    if (steps > kMaxCount) return false;
  }
  return true;
}

/// Builds the lists of edges that are already sorted by owner, so that slots are edge ids.
inline Adjacency build_from_sorted(Vertex n, std::span<const Vertex> owners,
                                   std::span<const Vertex> others, Context* context) {
  Adjacency lists{Buffer<EdgeId>(std::size_t{n} + 1, 0), Buffer<Vertex>(owners.size()),
                  Buffer<EdgeId>(owners.size())};
  for_each_range(owners.size(), context, [&](EdgeId first, EdgeId last) {
    std::copy(others.begin() + first, others.begin() + last, lists.neighbors.begin() + first);
    std::iota(lists.edge_ids.begin() + first, lists.edge_ids.begin() + last, first);
    for (EdgeId edge = first; edge < last; ++edge) lists.offsets[owners[edge] + 1] = edge + 1;
  });
  // The list of a vertex without edges ends where the one before it ends.
  EdgeId end = 0;
  for (EdgeId& offset : lists.offsets) offset = end = std::max(end, offset);
  return lists;
}

/// Lists each edge under its `owners` end, and with `both_ends` under the other end too.
inline Adjacency build_adjacency(Vertex n, std::span<const Vertex> owners,
                                 std::span<const Vertex> others, bool both_ends) {
  // The count of v stands at v + 2. After the prefix sums, offsets[v + 1] is v's first slot, and
  // filling v's list moves it on to v's end, which is its final value.
  Buffer<EdgeId> offsets(std::size_t{n} + 2, 0);
  for (const Vertex v : owners) ++offsets[v + 2];
  if (both_ends) {
    for (const Vertex v : others) ++offsets[v + 2];
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  Buffer<Vertex> neighbors(offsets.back());
  Buffer<EdgeId> edge_ids(offsets.back());
  const auto append = [&](Vertex owner, Vertex other, EdgeId edge) {
    const EdgeId slot = offsets[owner + 1]++;
    neighbors[slot] = other;
    edge_ids[slot] = edge;
  };
  constexpr std::size_t kAhead = 16;  // edges between a prefetch and its use
  const std::size_t m = owners.size();
  for (EdgeId edge = 0; edge < m; ++edge) {
    if (edge + (2 * kAhead) < m) {
      prefetch(&offsets[owners[edge + (2 * kAhead)] + 1]);
      const EdgeId soon = offsets[owners[edge + kAhead] + 1];
      prefetch(&neighbors[soon]);
      prefetch(&edge_ids[soon]);
    }
    append(owners[edge], others[edge], edge);
    if (both_ends) append(others[edge], owners[edge], edge);
  }
  offsets.pop_back();
  return {std::move(offsets), std::move(neighbors), std::move(edge_ids)};
}

inline Adjacency take_lists(BlockSort& sort) {
  return {std::move(sort.offsets), std::move(sort.neighbors), std::move(sort.edge_ids)};
}

inline Adjacency directed_adjacency(Vertex n, std::span<const Vertex> owners,
                                    std::span<const Vertex> others, Context* context) {
  if (is_rising(owners)) return build_from_sorted(n, owners, others, context);
  if (owners.size() < kEdgesInCache) return build_adjacency(n, owners, others, false);
  Context own_context(1);
  BlockSort sort(n, owners, others, {}, 1, context != nullptr ? *context : own_context);
  return take_lists(sort);
}

}  // namespace detail

/// Lists the arcs that leave each vertex. A context, if one is given, can cancel the work.
inline Adjacency out_adjacency(const EdgeList& edges, Context* context = nullptr) {
  return detail::directed_adjacency(edges.num_vertices, edges.sources, edges.targets, context);
}

/// Lists the arcs that enter each vertex. A context, if one is given, can cancel the work.
inline Adjacency in_adjacency(const EdgeList& edges, Context* context = nullptr) {
  return detail::directed_adjacency(edges.num_vertices, edges.targets, edges.sources, context);
}

/// Lists each edge under both its ends, so a loop stands twice under its vertex.
inline Adjacency undirected_adjacency(const EdgeList& edges) {
  return detail::build_adjacency(edges.num_vertices, edges.sources, edges.targets, true);
}

}  // namespace cyclekit
