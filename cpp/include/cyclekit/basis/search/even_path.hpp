// De Pina's step for a short witness: the lightest cycle that has an odd number of edges in a
// witness.
//
// Such a cycle holds some edge of the witness's support. Let (u, v) be the first that it holds. The
// rest of the cycle is a path from u to v that avoids the earlier edges of the support and takes an
// even number of the later ones. That is a shortest path in the double cover: two copies of the
// graph, in which the support's edges cross from one copy to the other. The lightest closed walk
// over all choices of (u, v) is a simple cycle, because the weights are positive.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "cyclekit/basis/reduce/weighted_kernel.hpp"

namespace cyclekit::basis {

/// A search gives up when it passes one of these limits.
struct SearchLimits {
  /// The most arcs to scan in all.
  std::uint64_t work = std::numeric_limits<std::uint64_t>::max();
  /// The most arcs to scan at one vertex.
  EdgeId degree = kNoEdge;
};

namespace detail {

/// The rank of an edge is its place in the support, counted from 1, or one of these.
inline constexpr EdgeId kRemovedRank = 0;
inline constexpr EdgeId kPlainRank = kNoEdge;

enum class Outcome : std::uint8_t { finished, out_of_work, met_hub };

/// Dijkstra's algorithm from both ends of an edge. It always extends the side that has scanned
/// fewer arcs, so an end next to a hub or to a region of light edges waits for the other.
template <class Weight>
class EvenPathSearch {
 public:
  EvenPathSearch(const WeightedKernel<Weight>& graph, std::span<const EdgeId> ranks,
                 Context& context)
      : graph_(graph),
        ranks_(ranks),
        visits_(4 * std::size_t{graph.num_vertices()}, Visit{}),
        ticker_(context) {}

  /// Looks for a closed walk through `root` that weighs less than `bound`. If it finds one it
  /// lowers `bound` and sets `cycle`, even where it then gives up.
  Outcome run(EdgeId root, const SearchLimits& limits, Weight& bound, std::vector<EdgeId>& cycle) {
    work_ = {0, 0};
    if (graph_.weight(root) >= bound) return Outcome::finished;
    start(root);
    best_ = bound - graph_.weight(root);
    const Outcome outcome = search(ranks_[root], limits);
    if (meeting_ != kNoNode) {
      bound = best_ + graph_.weight(root);
      trace(root, cycle);
    }
    return outcome;
  }

  /// The arcs that the last run scanned.
  [[nodiscard]] std::uint64_t work() const { return work_[0] + work_[1]; }

 private:
  using Node = std::uint32_t;  // 2 * vertex + copy
  struct Visit {
    Weight distance;
    EdgeId via;
    std::uint32_t stamp;  // the visit counts only in the run of this number
  };

  static constexpr Node kNoNode = kNoVertex;

  Visit& visit(Node node, unsigned side) { return visits_[(2 * std::size_t{node}) + side]; }

  void start(EdgeId root) {
    if (++stamp_ == 0) {
      std::ranges::fill(visits_, Visit{});
      stamp_ = 1;
    }
    meeting_ = kNoNode;
    for (const unsigned side : {0U, 1U}) {
      const Node node = 2 * (side == 0 ? graph_.source(root) : graph_.target(root));
      visit(node, side) = {Weight{}, kNoEdge, stamp_};
      frontiers_[side].clear();
      frontiers_[side].push(Weight{}, node);
    }
  }

  Outcome search(EdgeId root_rank, const SearchLimits& limits) {
    bool met_hub = false;
    while (!frontiers_[0].empty() && !frontiers_[1].empty()) {
      const std::array tops{frontiers_[0].top(), frontiers_[1].top()};
      // A path not yet seen has an edge between the two frontiers.
      const Weight reach = tops[0].distance + tops[1].distance;
      if (reach + graph_.lightest() >= best_) break;
      if (work() > limits.work) return Outcome::out_of_work;
      const auto cost = [&](unsigned side) {
        return work_[side] + graph_.degree(tops[side].node / 2);
      };
      const unsigned side = cost(1) < cost(0) ? 1 : 0;
      const auto [distance, node] = frontiers_[side].pop();
      if (visit(node, side).distance < distance) continue;
      const auto arcs = graph_.arcs(node / 2);
      if (arcs.size() > limits.degree && reach + arcs[limits.degree].weight < best_) {
        // Go on with the hub's lighter arcs only. That is enough if a path this light turns up.
        best_ = reach + arcs[limits.degree].weight;
        meeting_ = kNoNode;
        met_hub = true;
      }

      std::uint64_t scanned = 1;
      for (const auto& arc : arcs) {
        if (reach + arc.weight >= best_) break;
        ++scanned;
        const EdgeId rank = ranks_[arc.edge];
        if (rank <= root_rank) continue;
        const Node copy = (node % 2) ^ (rank != kPlainRank ? 1 : 0);
        relax((2 * arc.head) + copy, side, distance + arc.weight, arc.edge);
      }
      work_[side] += scanned;
      ticker_.tick(scanned);
    }
    return met_hub && meeting_ == kNoNode ? Outcome::met_hub : Outcome::finished;
  }

  void relax(Node node, unsigned side, const Weight& distance, EdgeId via) {
    Visit& own = visit(node, side);
    if (own.stamp == stamp_ && own.distance <= distance) return;
    own = {distance, via, stamp_};
    frontiers_[side].push(distance, node);
    const Visit& other = visit(node, 1 - side);
    if (other.stamp == stamp_ && distance + other.distance < best_) {
      best_ = distance + other.distance;
      meeting_ = node;
    }
  }

  void trace(EdgeId root, std::vector<EdgeId>& cycle) {
    cycle.assign(1, root);
    for (const unsigned side : {0U, 1U}) {
      for (Node node = meeting_; visit(node, side).via != kNoEdge;) {
        const EdgeId edge = visit(node, side).via;
        cycle.push_back(edge);
        const Node copy = (node % 2) ^ (ranks_[edge] != kPlainRank ? 1 : 0);
        node = (2 * graph_.other_end(edge, node / 2)) + copy;
      }
    }
  }

  const WeightedKernel<Weight>& graph_;
  std::span<const EdgeId> ranks_;
  Buffer<Visit> visits_;
  std::array<DijkstraQueue<Weight>, 2> frontiers_;
  std::array<std::uint64_t, 2> work_{};
  Weight best_{};  // the weight of the lightest path so far
  Node meeting_ = kNoNode;
  std::uint32_t stamp_ = 0;
  Ticker ticker_;
};

}  // namespace detail

}  // namespace cyclekit::basis
