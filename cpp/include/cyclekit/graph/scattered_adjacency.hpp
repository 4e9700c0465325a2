// Adjacency lists for many edges in no order, as files hold them.
//
// Placing each edge directly misses the cache three times. Here a first pass appends the edges to a
// few hundred blocks of vertices, and a second sorts each block while it is in the cache. Both
// passes are stable, so the lists equal those of `out_adjacency`.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

/// The arcs that leave each vertex, for input that is not sorted by source.
inline Adjacency scattered_out_adjacency(const EdgeList& edges) {
  constexpr EdgeId kEdgesInCache = EdgeId{1} << 18;  // below this one pass is faster
  constexpr int kBlockCountBits = 8;  // trades the streams of the first pass against a block's size
  const Vertex n = edges.num_vertices;
  const EdgeId m = edges.num_edges();
  if (m < kEdgesInCache) return out_adjacency(edges);
  const int shift = std::clamp(static_cast<int>(std::bit_width(n)) - kBlockCountBits, 0, 16);
  const std::size_t block_size = std::size_t{1} << shift;
  const std::size_t num_blocks = (n + block_size - 1) >> shift;

  // As in `build_adjacency`, filling moves starts[b + 1] from block b's first slot to its end.
  Buffer<EdgeId> starts(num_blocks + 2, 0);
  for (const Vertex v : edges.sources) ++starts[(v >> shift) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  Adjacency lists;
  lists.offsets.assign(std::size_t{n} + 1, 0);
  lists.neighbors.resize(m);
  lists.edge_ids.resize(m);
  Buffer<std::uint16_t> owners(m);  // by slot, counted from the block's first vertex
  for (EdgeId edge = 0; edge < m; ++edge) {
    const EdgeId slot = starts[(edges.sources[edge] >> shift) + 1]++;
    const EdgeId ahead = std::min(slot + 32, m - 1);
    prefetch(&owners[ahead]);
    prefetch(&lists.neighbors[ahead]);
    prefetch(&lists.edge_ids[ahead]);
    owners[slot] = static_cast<std::uint16_t>(edges.sources[edge] & (block_size - 1));
    lists.neighbors[slot] = edges.targets[edge];
    lists.edge_ids[slot] = edge;
  }

  Buffer<Vertex> neighbors;
  Buffer<EdgeId> edge_ids;
  for (std::size_t block = 0; block < num_blocks; ++block) {
    const EdgeId first = starts[block];
    const EdgeId size = starts[block + 1] - first;
    EdgeId* const next = &lists.offsets[(block << shift) + 1];
    for (EdgeId k = 0; k < size; ++k) ++next[owners[first + k]];
    std::exclusive_scan(next, next + std::min(block_size, n - (block << shift)), next, first);
    neighbors.resize(size);
    edge_ids.resize(size);
    std::copy_n(lists.neighbors.begin() + first, size, neighbors.begin());
    std::copy_n(lists.edge_ids.begin() + first, size, edge_ids.begin());
    for (EdgeId k = 0; k < size; ++k) {
      const EdgeId slot = next[owners[first + k]]++;
      lists.neighbors[slot] = neighbors[k];
      lists.edge_ids[slot] = edge_ids[k];
    }
  }
  return lists;
}

}  // namespace cyclekit
