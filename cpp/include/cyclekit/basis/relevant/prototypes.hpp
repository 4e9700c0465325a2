// All relevant cycles of a graph, however many, in polynomial space.
//
// A prototype stands for all cycles that consist of any shortest path from a root to one vertex,
// any shortest path from the root to another, and a fixed link of one or two edges between the two
// (Vismara, Electronic Journal of Combinatorics 4, 1997). The shortest paths from a root form an
// acyclic graph, of which only the part that prototypes use is kept.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/numeric/wide_int.hpp"

namespace cyclekit::basis {

/// A count that is too large for int64 is stored as this value.
inline constexpr std::uint64_t kManyCycles = std::numeric_limits<std::int64_t>::max();

inline std::uint64_t capped(Uint128 count) {
  return static_cast<std::uint64_t>(std::min<Uint128>(count, kManyCycles));
}

/// The shortest paths from many roots. A node is a vertex as seen from one root, and comes after
/// the nodes on its paths. Node 0 stands for every root itself.
class ShortestPaths {
 public:
  using Node = std::uint32_t;

  /// The last step of a path.
  struct Step {
    Node from;
    EdgeId edge;
  };

  [[nodiscard]] std::size_t size() const { return counts_.size(); }
  [[nodiscard]] std::span<const Step> steps_to(Node node) const {
    return {steps_.data() + offsets_[node], steps_.data() + offsets_[node + 1]};
  }
  /// The number of paths to the node, up to `kManyCycles`.
  [[nodiscard]] std::uint64_t count(Node node) const { return counts_[node]; }
  [[nodiscard]] double bytes() const {
    return static_cast<double>((steps_.size() * sizeof(Step)) +
                               (2 * size() * sizeof(std::uint64_t)));
  }

  Node add_node(std::span<const Step> steps) {
    if (size() > kMaxCount)
      throw TooLargeError("the relevant cycles have too many different paths");
    Uint128 paths = 0;
    for (const Step& step : steps) {
      steps_.push_back(step);
      paths += counts_[step.from];
    }
    offsets_.push_back(steps_.size());
    counts_.push_back(capped(paths));
    return static_cast<Node>(size() - 1);
  }

  /// Appends the edges of path number `rank` to the node. Every rank below `count(node)` gives
  /// another path, even where that count is capped.
  void append_path(Node node, std::uint64_t rank, Buffer<EdgeId>& edges) const {
    while (node != 0) {
      const Step* step = steps_to(node).data();
      for (; rank >= counts_[step->from]; ++step) rank -= counts_[step->from];
      edges.push_back(step->edge);
      node = step->from;
    }
  }

 private:
  Buffer<std::size_t> offsets_{0, 0};
  Buffer<Step> steps_;
  Buffer<std::uint64_t> counts_{1};
};

struct Prototype {
  std::array<ShortestPaths::Node, 2> ends;
  /// The edges between the two ends. The second is `kNoEdge` if one edge joins them.
  std::array<EdgeId, 2> link;
};

/// Prototypes with their paths. No cycle belongs to two of them.
struct Prototypes {
  ShortestPaths paths;
  Buffer<Prototype> items;

  /// The number of cycles of a prototype, up to `kManyCycles`.
  [[nodiscard]] std::uint64_t count(const Prototype& item) const {
    return capped(Uint128{paths.count(item.ends[0])} * paths.count(item.ends[1]));
  }

  /// Appends the edges of the prototype's cycle number `rank`, which is below `count(item)`.
  void append_cycle(const Prototype& item, std::uint64_t rank, Buffer<EdgeId>& edges) const {
    const std::uint64_t choices = paths.count(item.ends[0]);
    paths.append_path(item.ends[0], rank % choices, edges);
    paths.append_path(item.ends[1], rank / choices, edges);
    for (const EdgeId edge : item.link) {
      if (edge != kNoEdge) edges.push_back(edge);
    }
  }

  /// Appends the prototypes of `other`, and adds `first_edge` to all their edge ids.
  void append(const Prototypes& other, EdgeId first_edge) {
    const auto shift = static_cast<ShortestPaths::Node>(paths.size() - 1);
    const auto moved = [&](ShortestPaths::Node node) { return node == 0 ? 0 : node + shift; };
    std::vector<ShortestPaths::Step> steps;
    for (ShortestPaths::Node node = 1; node < other.paths.size(); ++node) {
      steps.clear();
      for (const auto& [from, edge] : other.paths.steps_to(node))
        steps.push_back({moved(from), first_edge + edge});
      paths.add_node(steps);
    }
    for (const auto& [ends, link] : other.items) {
      items.push_back(
          {{moved(ends[0]), moved(ends[1])},
           {first_edge + link[0], link[1] == kNoEdge ? kNoEdge : first_edge + link[1]}});
    }
  }
};

}  // namespace cyclekit::basis
