// Checks for many pairs of vertices of an acyclic graph that a path joins them.
//
// One sweep in topological order carries a bit for each of 512 pairs, so k pairs take O(k m / 512).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::check {

/// Returns the index of a pair whose source has no path to its target, if there is one. Every arc
/// must lead to a higher vertex.
inline std::optional<EdgeId> pair_without_path(const EdgeList& arcs, const EdgeList& pairs,
                                               Context& context) {
  constexpr std::size_t kWords = 8;
  using Bits = std::array<std::uint64_t, kWords>;
  const Adjacency out = out_adjacency(arcs);
  const Buffer<EdgeId> by_source = sort_by_key(identity(pairs.num_edges()), arcs.num_vertices,
                                               context, [&](EdgeId k) { return pairs.sources[k]; });
  std::vector<Bits> reached_from(arcs.num_vertices);
  Ticker ticker(context);
  for (std::span<const EdgeId> rest = by_source; !rest.empty();) {
    const std::span<const EdgeId> some = rest.first(std::min(rest.size(), 64 * kWords));
    rest = rest.subspan(some.size());
    const Vertex first = pairs.sources[some.front()];
    Vertex last = pairs.sources[some.back()];
    for (std::size_t bit = 0; bit < some.size(); ++bit) {
      reached_from[pairs.sources[some[bit]]][bit / 64] |= std::uint64_t{1} << (bit % 64);
      last = std::max(last, pairs.targets[some[bit]]);
    }
    for (Vertex u = first; u < last; ++u) {
      ticker.tick(out.degree(u) + 1);
      const Bits bits = reached_from[u];
      if (bits == Bits{}) continue;
      for (const Vertex v : out.neighbors_of(u)) {
        if (v > last) continue;
        for (std::size_t word = 0; word < kWords; ++word) reached_from[v][word] |= bits[word];
      }
    }
    for (std::size_t bit = 0; bit < some.size(); ++bit) {
      const std::uint64_t word = reached_from[pairs.targets[some[bit]]][bit / 64];
      if ((word >> (bit % 64)) % 2 == 0) return some[bit];
    }
    std::fill(reached_from.begin() + first, reached_from.begin() + last + 1, Bits{});
  }
  return std::nullopt;
}

}  // namespace cyclekit::check
