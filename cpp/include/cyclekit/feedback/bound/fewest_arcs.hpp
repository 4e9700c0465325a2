// A path of fewest arcs between two vertices, by breadth-first search from both.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::feedback {

class FewestArcs {
 public:
  /// The edges outlive this object.
  explicit FewestArcs(const EdgeList& edges)
      : edges_(edges),
        sides_{Side{out_adjacency(edges)}, Side{in_adjacency(edges)}},
        marks_(edges.num_vertices, Mark{0, kNoEdge}) {}

  /// Appends to `path` the arcs of a shortest path between two distinct vertices, and says whether
  /// there is one. It follows an arc to a vertex only if `may_follow(arc, vertex)` holds.
  template <class MayFollow>
  bool find(Vertex source, Vertex target, const MayFollow& may_follow, std::vector<EdgeId>& path,
            Ticker& ticker) {
    stamp_ += 2;
    for (const unsigned which : {0U, 1U}) {
      const Vertex start = which == 0 ? source : target;
      marks_[start] = {stamp_ + which, kNoEdge};
      sides_[which].level.assign(1, start);
    }
    while (!sides_[0].level.empty() && !sides_[1].level.empty()) {
      const unsigned which = sides_[0].level.size() <= sides_[1].level.size() ? 0 : 1;
      const EdgeId bridge = expand(which, may_follow, ticker);
      if (bridge == kNoEdge) continue;
      const auto start = static_cast<std::ptrdiff_t>(path.size());
      for (EdgeId arc = bridge; arc != kNoEdge; arc = marks_[edges_.sources[arc]].arc) {
        path.push_back(arc);
      }
      std::reverse(path.begin() + start, path.end());
      for (EdgeId arc = bridge; (arc = marks_[edges_.targets[arc]].arc) != kNoEdge;) {
        path.push_back(arc);
      }
      return true;
    }
    return false;
  }

  /// Returns the number of arcs that all searches so far have scanned.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  struct Side {
    Adjacency lists;
    std::vector<Vertex> level{};  // the vertices that were reached last
  };
  struct Mark {
    std::uint32_t stamp;  // stamp_ plus the side that has reached the vertex
    EdgeId arc;           // the arc by which it did
  };

  /// Goes one level further on one side. Returns an arc that meets the other side, or kNoEdge.
  template <class MayFollow>
  EdgeId expand(unsigned which, const MayFollow& may_follow, Ticker& ticker) {
    Side& side = sides_[which];
    next_.clear();
    constexpr std::size_t kAhead = 6;  // vertices between a prefetch and its use
    for (std::size_t k = 0; k < side.level.size(); ++k) {
      if (k + (2 * kAhead) < side.level.size()) {
        const EdgeId later = side.lists.begin(side.level[k + (2 * kAhead)]);
        prefetch(side.lists.neighbors.data() + later);
        prefetch(side.lists.edge_ids.data() + later);
        for (const Vertex v : side.lists.neighbors_of(side.level[k + kAhead])) prefetch(&marks_[v]);
      }
      const Vertex u = side.level[k];
      work_ += side.lists.degree(u) + 1;
      ticker.tick(side.lists.degree(u) + 1);
      for (EdgeId slot = side.lists.begin(u); slot < side.lists.end(u); ++slot) {
        const Vertex v = side.lists.neighbors[slot];
        const EdgeId arc = side.lists.edge_ids[slot];
        if (marks_[v].stamp == stamp_ + which || !may_follow(arc, v)) continue;
        if (marks_[v].stamp == stamp_ + 1 - which) return arc;
        marks_[v] = {stamp_ + which, arc};
        next_.push_back(v);
        prefetch(&side.lists.offsets[v]);
      }
    }
    side.level.swap(next_);
    return kNoEdge;
  }

  EdgeList edges_;
  std::array<Side, 2> sides_;  // forward from the source, backward from the target
  Buffer<Mark> marks_;
  std::vector<Vertex> next_;
  std::uint32_t stamp_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace cyclekit::feedback
