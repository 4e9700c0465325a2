// Vertices, edges and the plainest view of a graph.
#pragma once

#include <cstdint>
#include <limits>
#include <span>

namespace cyclekit {

using Vertex = std::uint32_t;
/// An edge's position in the input.
using EdgeId = std::uint32_t;

inline constexpr Vertex kNoVertex = std::numeric_limits<Vertex>::max();
inline constexpr EdgeId kNoEdge = std::numeric_limits<EdgeId>::max();

/// The most vertices, and the most edges. Twice this still fits an `EdgeId`, with `kNoEdge` to
/// spare.
inline constexpr std::uint32_t kMaxCount = std::numeric_limits<std::int32_t>::max();

/// Edge e joins sources[e] to targets[e], both below `num_vertices`.
struct EdgeList {
  Vertex num_vertices = 0;
  std::span<const Vertex> sources;
  std::span<const Vertex> targets;

  [[nodiscard]] EdgeId num_edges() const { return static_cast<EdgeId>(sources.size()); }
};

}  // namespace cyclekit
