// Compressed adjacency lists, built by a counting sort in O(n + m).
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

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

/// The same lists, for many edges in no order. Placing each directly misses the cache three times.
/// Here a first pass appends the edges to a few hundred blocks of vertices, and a second sorts each
/// block while it is in the cache.
inline Adjacency build_by_blocks(Vertex n, std::span<const Vertex> owners,
                                 std::span<const Vertex> others) {
  constexpr int kBlockCountBits = 8;  // trades the streams of the first pass against a block's size
  const auto m = static_cast<EdgeId>(owners.size());
  const int shift = std::clamp(static_cast<int>(std::bit_width(n)) - kBlockCountBits, 0, 16);
  const std::size_t block_size = std::size_t{1} << shift;
  const std::size_t num_blocks = (n + block_size - 1) >> shift;

  // As in `build_adjacency`, filling moves starts[b + 1] from block b's first slot to its end.
  Buffer<EdgeId> starts(num_blocks + 2, 0);
  for (const Vertex v : owners) ++starts[(v >> shift) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  Adjacency lists;
  lists.offsets.assign(std::size_t{n} + 1, 0);
  lists.neighbors.resize(m);
  lists.edge_ids.resize(m);
  Buffer<std::uint16_t> local(m);  // by slot, counted from the block's first vertex
  for (EdgeId edge = 0; edge < m; ++edge) {
    const EdgeId slot = starts[(owners[edge] >> shift) + 1]++;
    const EdgeId ahead = std::min(slot + 32, m - 1);
    prefetch(&local[ahead]);
    prefetch(&lists.neighbors[ahead]);
    prefetch(&lists.edge_ids[ahead]);
    local[slot] = static_cast<std::uint16_t>(owners[edge] & (block_size - 1));
    lists.neighbors[slot] = others[edge];
    lists.edge_ids[slot] = edge;
  }

  Buffer<Vertex> neighbors;
  Buffer<EdgeId> edge_ids;
  for (std::size_t block = 0; block < num_blocks; ++block) {
    const EdgeId first = starts[block];
    const EdgeId size = starts[block + 1] - first;
    EdgeId* const next = &lists.offsets[(block << shift) + 1];
    for (EdgeId k = 0; k < size; ++k) ++next[local[first + k]];
    std::exclusive_scan(next, next + std::min(block_size, n - (block << shift)), next, first);
    neighbors.resize(size);
    edge_ids.resize(size);
    std::copy_n(lists.neighbors.begin() + first, size, neighbors.begin());
    std::copy_n(lists.edge_ids.begin() + first, size, edge_ids.begin());
    for (EdgeId k = 0; k < size; ++k) {
      const EdgeId slot = next[local[first + k]]++;
      lists.neighbors[slot] = neighbors[k];
      lists.edge_ids[slot] = edge_ids[k];
    }
  }
  return lists;
}

inline Adjacency directed_adjacency(Vertex n, std::span<const Vertex> owners,
                                    std::span<const Vertex> others) {
  constexpr std::size_t kEdgesInCache = std::size_t{1} << 18;  // below this one pass is faster
  const bool scattered = owners.size() >= kEdgesInCache && !std::ranges::is_sorted(owners);
  return scattered ? build_by_blocks(n, owners, others) : build_adjacency(n, owners, others, false);
}

}  // namespace detail

/// The arcs that leave each vertex.
inline Adjacency out_adjacency(const EdgeList& edges) {
  return detail::directed_adjacency(edges.num_vertices, edges.sources, edges.targets);
}

/// The arcs that enter each vertex.
inline Adjacency in_adjacency(const EdgeList& edges) {
  return detail::directed_adjacency(edges.num_vertices, edges.targets, edges.sources);
}

/// Each edge under both its ends; a loop stands twice under its vertex.
inline Adjacency undirected_adjacency(const EdgeList& edges) {
  return detail::build_adjacency(edges.num_vertices, edges.sources, edges.targets, true);
}

}  // namespace cyclekit
