// How well the numbering of the vertices suits the sweeps, and a better one where it does not.
//
// A sweep that takes the vertices one by one carries a new label along a whole path, provided that
// the path follows the numbering. That matters on a long graph, such as a ring, a grid or a
// pipeline, whose best paths have thousands of arcs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/mean/search/renumbered.hpp"
#include "cyclekit/mean/tree.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::mean {

/// How a sweep takes the vertices.
enum class SweepOrder : std::uint8_t {
  forward,      ///< one by one, so that a new label travels on within the sweep
  backward,     ///< one by one, from the last vertex
  alternating,  ///< forward and backward in turn
  batched,      ///< many at once, which overlaps the cache misses and can use threads
};

/// In a smaller graph the numbering makes little difference, and many arcs are short by chance.
inline constexpr Vertex kLeastOrderedVertices = 512;

/// Two vertices are close if their numbers differ by less than this.
inline constexpr Vertex kClose = 16;

/// Chooses by a sample of arcs. Going one by one pays if nearly all arcs point the same way, or if
/// many lead to a vertex with a nearby number.
inline SweepOrder choose_sweep_order(const Adjacency& out) {
  const Vertex n = out.num_vertices();
  if (n < kLeastOrderedVertices) return SweepOrder::batched;
  const Vertex samples = std::min<Vertex>(n / 16, 256);
  Random random(0);
  Vertex ahead = 0;
  Vertex behind = 0;
  Vertex close_ahead = 0;
  Vertex close_behind = 0;
  for (Vertex k = 0; k < samples; ++k) {
    const Vertex u = random.below(n);
    if (out.degree(u) == 0) continue;
    const Vertex v = out.neighbors[out.begin(u) + random.below(out.degree(u))];
    ahead += v > u ? 1 : 0;
    behind += v < u ? 1 : 0;
    close_ahead += v > u && v - u < kClose ? 1 : 0;
    close_behind += v < u && u - v < kClose ? 1 : 0;
  }
  if (ahead > 8 * behind) return SweepOrder::forward;
  if (behind > 8 * ahead) return SweepOrder::backward;
  if (close_ahead + close_behind < samples / 4) return SweepOrder::batched;
  if (close_ahead > 4 * close_behind) return SweepOrder::forward;
  return close_behind > 4 * close_ahead ? SweepOrder::backward : SweepOrder::alternating;
}

/// Tells by a sample whether many tree arcs lead far forward and many far back. Then the best paths
/// ignore the numbering, although most arcs may follow it.
inline bool paths_jump_about(std::span<const TreeArc> tree) {
  constexpr int kSamples = 128;
  const auto n = static_cast<Vertex>(tree.size());
  Random random(0);
  int forward = 0;
  int backward = 0;
  for (int k = 0; k < kSamples; ++k) {
    const Vertex v = random.below(n);
    const Vertex u = tree[v].tail;
    if (u == kNoVertex) continue;
    forward += v > u + (n / 16) ? 1 : 0;
    backward += u > v + (n / 16) ? 1 : 0;
  }
  return std::min(forward, backward) > kSamples / 32;
}

/// The vertices that a breadth-first search has found, in that order.
struct Ball {
  Buffer<Vertex> vertices;
  std::size_t interior = 0;  ///< the search has followed the arcs of so many of them
};

/// Searches from `source` until it has found all that it reaches, or at least `enough` vertices.
inline Ball breadth_first(const Adjacency& out, Vertex source, std::size_t enough,
                          Context& context) {
  Buffer<std::uint8_t> seen(out.num_vertices(), 0);
  Ball ball{{source}};
  seen[source] = 1;
  Ticker ticker(context);
  while (ball.interior < ball.vertices.size() && ball.vertices.size() < enough) {
    const Vertex u = ball.vertices[ball.interior++];
    for (const Vertex v : out.neighbors_of(u)) {
      if (std::exchange(seen[v], 1) == 0) ball.vertices.push_back(v);
    }
    ticker.tick(out.degree(u) + 1);
  }
  return ball;
}

/// Tells whether a large ball around `source` has a small surface. That holds in a grid, whereas in
/// a random graph much of any ball is surface.
inline bool looks_long(const Adjacency& out, Vertex source, Context& context) {
  const std::size_t enough = std::min(out.num_vertices() / 16, 1U << 14);
  if (enough < 512) return false;  // So small a ball says little.
  const Ball ball = breadth_first(out, source, enough, context);
  const std::size_t surface = ball.vertices.size() - ball.interior;
  return surface > 0 && 8 * surface < ball.vertices.size();
}

namespace detail {

/// Tells by a sample whether all but a few arcs lead forward or stay close under new numbers.
inline bool leads_forward(const Adjacency& out, std::span<const Vertex> position) {
  constexpr int kSamples = 256;
  constexpr int kMostBackward = 4;
  Random random(0);
  int backward = 0;
  for (int k = 0; k < kSamples; ++k) {
    const Vertex u = random.below(out.num_vertices());
    if (out.degree(u) == 0) continue;
    const Vertex v = out.neighbors[out.begin(u) + random.below(out.degree(u))];
    backward += position[v] + kClose < position[u] ? 1 : 0;
  }
  return backward <= kMostBackward;
}

/// Orders each strong component as a wave would pass through it.
///
/// Kahn's topological sort places a vertex once all its predecessors are placed. Where cycles stop
/// it, this variant places the vertex that has waited longest, as a breadth-first search would. So
/// it cuts a long component at one place, and lists the rest in the direction of its arcs.
class WaveOrder {
 public:
  WaveOrder(const Adjacency& out, const StrongComponents& components, Context& context)
      : out_(out), components_(components), ticker_(context), waits_for_(out.num_vertices(), 0) {
    order_.reserve(out.num_vertices());
    frontier_.reserve(out.num_vertices());
    for_each_index(out.num_slots(), context,
                   [&](EdgeId slot) { ++waits_for_[out.neighbors[slot]]; });
  }

  /// Returns nothing if nearly the whole graph is a component in which the wave spreads everywhere
  /// at once, as it does in a random graph. No order is good for that.
  std::optional<Buffer<Vertex>> run() && {
    const Vertex n = out_.num_vertices();
    for (Vertex component = 0; component < components_.count(); ++component) {
      const std::span<const Vertex> members = components_.members(component);
      const std::size_t widest = members.size() > n - (n / 8) ? 64 + (n / 8) : n;
      frontier_.assign(1, members.front());
      std::size_t waiting = 1;
      for (std::size_t oldest = 0; oldest < frontier_.size(); ++oldest) {
        if (waits_for_[frontier_[oldest]] == kPlaced) continue;
        if (--waiting > widest) return std::nullopt;
        place_and_follow(frontier_[oldest], component, waiting);
      }
    }
    return std::move(order_);
  }

 private:
  static constexpr EdgeId kPlaced = kNoEdge;
  static constexpr EdgeId kInFrontier = EdgeId{1} << 31;

  void place(Vertex v) {
    waits_for_[v] = kPlaced;
    order_.push_back(v);
    prefetch(out_.neighbors.data() + out_.begin(v));
  }

  /// Places `first`, and then every vertex of its component that no longer has to wait. `waiting`
  /// counts the vertices of the frontier that are not placed.
  void place_and_follow(Vertex first, Vertex component, std::size_t& waiting) {
    place(first);
    for (std::size_t k = order_.size() - 1; k < order_.size(); ++k) {
      const Vertex u = order_[k];
      for (const Vertex v : out_.neighbors_of(u)) {
        prefetch(&out_.offsets[v]);
        EdgeId& waits = waits_for_[v];
        if (waits == kPlaced) continue;
        --waits;
        if (components_.count() > 1 && components_.component[v] != component) continue;
        if (waits == 0 || waits == kInFrontier) {
          waiting -= waits == kInFrontier ? 1 : 0;
          place(v);
        } else if (waits < kInFrontier) {
          waits |= kInFrontier;
          frontier_.push_back(v);
          ++waiting;
        }
      }
      ticker_.tick(out_.degree(u) + 1);
    }
  }

  const Adjacency& out_;
  const StrongComponents& components_;
  Ticker ticker_;
  /// By vertex: the number of arcs into it that have not been followed, plus `kInFrontier` if it is
  /// there; or `kPlaced`.
  Buffer<EdgeId> waits_for_;
  Buffer<Vertex> order_;
  Buffer<Vertex> frontier_;  ///< the vertices that had to wait, oldest first
};

}  // namespace detail

/// Numbers the vertices so that most arcs lead forward or to a vertex close by, in O(n + m).
/// Returns nothing if the graph does not seem to have such an order.
///
/// The strong components come in topological order. Within them a depth-first order suits a thin
/// graph, but it winds around a wider one many times, and then a wave does better.
inline std::optional<Numbering> forward_numbering(const Problem& problem, Context& context) {
  const Adjacency& out = problem.out;
  StrongComponents components = strong_components(out, context);
  Numbering numbering;
  numbering.assign(std::move(components.vertices), out.num_vertices(), problem.crew);
  if (detail::leads_forward(out, numbering.position)) return numbering;
  components.vertices = std::move(numbering.order);
  auto wave = detail::WaveOrder(out, components, context).run();
  if (!wave) return std::nullopt;
  numbering.assign(std::move(*wave), out.num_vertices(), problem.crew);
  return numbering;
}

}  // namespace cyclekit::mean
