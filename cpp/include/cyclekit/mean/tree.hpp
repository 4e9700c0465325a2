// The arcs through which the vertices got their labels, and walks along them.
//
// Each vertex has at most one such tree arc. Despite the name they may form cycles, and a cycle
// among them was negative when it closed. That is how the searches find better cycles.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "cyclekit/mean/problem.hpp"

namespace cyclekit::mean {

struct TreeArc {
  Vertex tail;
  EdgeId slot;
};
inline constexpr TreeArc kNoTreeArc{kNoVertex, kNoEdge};

/// A cycle or path starts with room for this many arcs, as growing step by step would dominate a
/// small solve.
inline constexpr Vertex kUsualLength = 64;

/// Returns the cycle that the tree arcs close through `start`.
inline SlotCycle tree_cycle(std::span<const TreeArc> tree, Vertex start) {
  SlotCycle cycle;
  cycle.reserve(kUsualLength);
  Vertex v = start;
  do {
    cycle.push_back(tree[v].slot);
    v = tree[v].tail;
  } while (v != start);
  std::ranges::reverse(cycle);
  return cycle;
}

/// Climbs the tree arcs from many vertices, and passes no vertex twice.
class TreeClimber {
 public:
  /// The vertices that one climb passed. Each comes after the tail of its tree arc.
  struct Path {
    std::span<const Vertex> vertices;
    std::size_t cycle_length;  ///< so many of the first vertices form a cycle; 0 if none do
  };

  explicit TreeClimber(std::span<const TreeArc> tree)
      : tree_(tree), seen_(tree.size(), 0), passed_(tree.size()), top_(tree.size()) {}

  /// Climbs from `start` until it meets a root, or a vertex that it has passed before.
  Path climb(Vertex start, Ticker& ticker) {
    const TreeArc* const tree = tree_.data();
    std::uint8_t* const seen = seen_.data();
    Vertex* const end = passed_.data() + top_;
    Vertex* first = end;
    Vertex v = start;
    const auto goes_on = [&] { return seen[v] == 0 && tree[v].tail != kNoVertex; };
    while (goes_on()) {
      std::uint32_t steps = 0;
      for (; steps < kChunk && goes_on(); ++steps) {
        const Vertex tail = tree[v].tail;
        seen[v] = 1;
        *--first = v;
        v = tail;
      }
      ticker.tick(steps);
    }
    const auto length = static_cast<std::size_t>(end - first);
    top_ -= length;
    const Vertex* const closing = std::find(first, end, v);
    return {{first, length}, closing == end ? 0 : static_cast<std::size_t>(closing - first) + 1};
  }

  /// Calls `visit(path)` for paths that together hold every vertex with a tree arc. Except on a
  /// cycle, a vertex comes after the tail of its tree arc.
  template <class Visit>
  void for_each_path(Ticker& ticker, const Visit& visit) {
    const std::size_t n = tree_.size();
    for (Vertex v = 0; v < n; ++v) {
      if (v % kChunk == kChunk - 1) ticker.tick(kChunk);
      const Vertex tail = tree_[v].tail;
      if (seen_[v] != 0 || tail == kNoVertex) continue;
      if (seen_[tail] != 0) {  // This is the usual case where the numbering follows the paths.
        seen_[v] = 1;
        const Vertex only = v;
        visit(Path{{&only, 1}, 0});
      } else {
        visit(climb(v, ticker));
        top_ = n;
      }
    }
    std::ranges::fill(seen_, 0);
  }

  /// Forgets the climbs so far.
  void reset() {
    for (const Vertex v : std::span(passed_).subspan(top_)) seen_[v] = 0;
    top_ = tree_.size();
  }

 private:
  std::span<const TreeArc> tree_;
  Buffer<std::uint8_t> seen_;
  Buffer<Vertex> passed_;  ///< filled from the back, down to `top_`
  std::size_t top_;
};

}  // namespace cyclekit::mean
