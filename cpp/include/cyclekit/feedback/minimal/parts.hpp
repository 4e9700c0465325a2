// Splits the difference between two orders into parts that can be decided one by one.
#pragma once

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/graph/strong_components.hpp"

namespace cyclekit::feedback {

/// Returns the strong components of the graph without the arcs that both orders cut. If each part
/// is arranged as one of the orders has it, then between the parts only those arcs can be cut.
inline StrongComponents contested_parts(const Adjacency& out, const Ranks& first,
                                        const Ranks& second, Context& context) {
  Buffer<std::uint8_t> is_kept(out.num_slots());
  for_each_index(out.num_vertices(), context, [&](Vertex u) {
    for (EdgeId slot = out.begin(u); slot < out.end(u); ++slot) {
      const Vertex v = out.neighbors[slot];
      is_kept[slot] = int{first[u] < first[v]} | int{second[u] < second[v]};
    }
  });
  return strong_components(out, context, [&](EdgeId slot) { return is_kept[slot] != 0; });
}

/// Returns the order that takes the parts in turn, and the vertices of each by rising `rank(v)`.
template <class Rank>
Ranks order_by_part(const StrongComponents& parts, Context& context, const Rank& rank) {
  const Buffer<Vertex> by_rank = sort_by_key(parts.vertices, parts.vertices.size(), context, rank);
  return invert(
      sort_by_key(by_rank, parts.count(), context, [&](Vertex v) { return parts.component[v]; }));
}

}  // namespace cyclekit::feedback
