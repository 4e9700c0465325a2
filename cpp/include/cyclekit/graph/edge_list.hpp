// The types of vertices and edges, and a view of a graph as two columns of edge ends.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

namespace cyclekit {

using Vertex = std::uint32_t;
/// An edge's id is its position in the input.
using EdgeId = std::uint32_t;

inline constexpr Vertex kNoVertex = std::numeric_limits<Vertex>::max();
inline constexpr EdgeId kNoEdge = std::numeric_limits<EdgeId>::max();

/// A graph has at most this many vertices, and at most this many edges. Twice this number is still
/// below `kNoEdge`, so an `EdgeId` can also count edge ends.
inline constexpr std::uint32_t kMaxCount = std::numeric_limits<std::int32_t>::max();

/// Edge e joins sources[e] to targets[e], which are both below `num_vertices`.
struct EdgeList {
  Vertex num_vertices = 0;
  std::span<const Vertex> sources;
  std::span<const Vertex> targets;

  [[nodiscard]] EdgeId num_edges() const { return static_cast<EdgeId>(sources.size()); }
};

}  // namespace cyclekit
