// What is asked of the search for the best cycles, and the form of its answer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::cycles {

inline constexpr std::uint64_t kAllCycles = std::numeric_limits<std::uint64_t>::max();
inline constexpr std::uint32_t kAnyLength = std::numeric_limits<std::uint32_t>::max();

struct Question {
  bool directed = true;
  std::uint64_t count = 1;                 ///< how many cycles are wanted; at least 1
  std::uint32_t max_length = kAnyLength;   ///< the most edges that a cycle may have; at least 1
  Vertex through = kNoVertex;              ///< a vertex that every cycle must pass
  std::uint64_t max_listed = 100'000'000;  ///< the most edges in all cycles of the answer together

  /// Returns the most edges that a cycle can have in a graph of n vertices.
  [[nodiscard]] std::uint32_t longest(Vertex n) const { return std::min(max_length, n); }
};

/// Cycles in walking order, the best first.
struct Cycles {
  EdgeSets walks;
  Buffer<std::int8_t> signs;  ///< by entry of `walks.edges`: -1 if the edge is passed backward
};

namespace detail {

/// Turns one closed walk so that it starts at `through`, or else at its least vertex. An undirected
/// one then leaves by the lower of its two edge ids there.
inline void turn_walk(const EdgeList& edges, const Question& question, std::span<EdgeId> walk,
                      std::span<std::int8_t> signs) {
  const auto other_end = [&](EdgeId edge, Vertex v) {
    return edges.sources[edge] ^ edges.targets[edge] ^ v;
  };
  Vertex v = edges.sources[walk[0]];
  if (walk.size() > 2 && (v == edges.sources[walk[1]] || v == edges.targets[walk[1]])) {
    v = edges.targets[walk[0]];
  }
  Vertex start = kNoVertex;
  auto first = walk.begin();
  for (auto step = walk.begin(); step != walk.end(); v = other_end(*step++, v)) {
    if (question.through == kNoVertex ? v < start : v == question.through) {
      start = v;
      first = step;
    }
  }
  std::rotate(walk.begin(), first, walk.end());
  if (!question.directed && walk.back() < walk.front()) std::reverse(walk.begin(), walk.end());
  for (std::size_t k = 0; k < walk.size(); start = other_end(walk[k++], start)) {
    signs[k] = edges.sources[walk[k]] == start ? 1 : -1;
  }
}

/// Gives closed walks the starts and the directions that the answer promises.
inline Cycles as_answer(const EdgeList& edges, const Question& question, EdgeSets walks,
                        Context& context) {
  Buffer<std::int8_t> signs(walks.edges.size());
  Ticker ticker(context);
  for (std::size_t k = 0; k < walks.size(); ++k) {
    const auto first = static_cast<std::size_t>(walks.offsets[k]);
    const std::size_t length = walks[k].size();
    turn_walk(edges, question, std::span(walks.edges).subspan(first, length),
              std::span(signs).subspan(first, length));
    ticker.tick(length);
  }
  return {std::move(walks), std::move(signs)};
}

}  // namespace detail
}  // namespace cyclekit::cycles
