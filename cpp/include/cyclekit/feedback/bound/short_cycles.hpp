// The shortest cycle through an arc, by Dijkstra's search from both its ends.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

class ShortCycles {
 public:
  /// The edges have no loops, and outlive this.
  explicit ShortCycles(const EdgeList& edges)
      : edges_(edges), sides_{Side(out_adjacency(edges)), Side(in_adjacency(edges))} {}

  /// The arcs, in no special order, of the shortest cycle through `root` under positive `lengths`;
  /// none unless it is shorter than `limit`. Valid until the next call.
  std::span<const EdgeId> through(EdgeId root, std::span<const double> lengths, double limit,
                                  Ticker& ticker) {
    const std::array<Vertex, 2> ends{edges_.targets[root], edges_.sources[root]};
    for (std::size_t k = 0; k < 2; ++k) sides_[k].restart(ends[k]);
    const Vertex meeting = meet(lengths, limit - lengths[root], ticker);
    cycle_.clear();
    if (meeting == kNoVertex) return cycle_;
    cycle_.push_back(root);
    for (std::size_t k = 0; k < 2; ++k) {
      for (Vertex v = meeting; v != ends[k];) {
        const EdgeId arc = sides_[k].parent[v];
        cycle_.push_back(arc);
        v = k == 0 ? edges_.sources[arc] : edges_.targets[arc];
      }
    }
    return cycle_;
  }

  /// The same among triangles, which is far cheaper where degrees are high.
  std::span<const EdgeId> triangle_through(EdgeId root, std::span<const double> lengths,
                                           double limit, Ticker& ticker) {
    const Adjacency& out = sides_[0].lists;
    const Adjacency& in = sides_[1].lists;
    const Vertex head = edges_.targets[root];
    const Vertex tail = edges_.sources[root];
    Buffer<EdgeId>& arc_to = sides_[0].parent;
    for (EdgeId slot = out.begin(head); slot < out.end(head); ++slot) {
      arc_to[out.neighbors[slot]] = out.edge_ids[slot];
    }
    cycle_.clear();
    for (EdgeId slot = in.begin(tail); slot < in.end(tail); ++slot) {
      const EdgeId first = arc_to[in.neighbors[slot]];
      if (first == kNoEdge || edges_.sources[first] != head) continue;  // left by another search
      const double length = lengths[root] + lengths[first] + lengths[in.edge_ids[slot]];
      if (length >= limit) continue;
      limit = length;
      cycle_ = {root, first, in.edge_ids[slot]};
    }
    work_ += out.degree(head) + in.degree(tail);
    ticker.tick(out.degree(head) + in.degree(tail));
    return cycle_;
  }

  /// A measure of the time that all searches took, in arcs scanned.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  static constexpr double kUnreached = std::numeric_limits<double>::infinity();
  static constexpr std::uint64_t kWorkPerLabel = 8;  // a push and a pop of the heap

  struct Side {
    explicit Side(Adjacency adjacency)
        : lists(std::move(adjacency)),
          distance(lists.num_vertices(), kUnreached),
          parent(lists.num_vertices(), kNoEdge) {}

    void restart(Vertex start) {
      for (const Vertex v : reached) distance[v] = kUnreached;
      reached.clear();
      heap.clear();
      label(start, 0, kNoEdge);
    }
    void label(Vertex v, double length, EdgeId arc) {
      distance[v] = length;
      parent[v] = arc;
      reached.push_back(v);
      heap.emplace_back(length, v);
      std::ranges::push_heap(heap, farther);
    }
    [[nodiscard]] double radius() const { return heap.front().first; }

    Adjacency lists;
    Buffer<double> distance;
    Buffer<EdgeId> parent;
    std::vector<Vertex> reached;
    std::vector<std::pair<double, Vertex>> heap;
  };

  static constexpr auto farther = [](const auto& left, const auto& right) {
    return left.first > right.first;
  };

  /// A vertex on the shortest path between the two starts, if that is shorter than `best`.
  Vertex meet(std::span<const double> lengths, double best, Ticker& ticker) {
    Vertex meeting = kNoVertex;
    while (!sides_[0].heap.empty() && !sides_[1].heap.empty() &&
           sides_[0].radius() + sides_[1].radius() < best) {
      const std::size_t which = sides_[0].heap.size() > sides_[1].heap.size() ? 1 : 0;
      Side& side = sides_[which];
      const Side& other = sides_[1 - which];
      const auto [distance, u] = side.heap.front();
      std::ranges::pop_heap(side.heap, farther);
      side.heap.pop_back();
      if (distance > side.distance[u]) continue;
      work_ += side.lists.degree(u);
      ticker.tick(side.lists.degree(u));
      for (EdgeId slot = side.lists.begin(u); slot < side.lists.end(u); ++slot) {
        const Vertex v = side.lists.neighbors[slot];
        const double length = distance + lengths[side.lists.edge_ids[slot]];
        if (length + other.distance[v] < best && length < side.distance[v]) {
          best = length + other.distance[v];
          meeting = v;
        } else if (length + other.radius() >= best || length >= side.distance[v]) {
          continue;
        }
        side.label(v, length, side.lists.edge_ids[slot]);
        work_ += kWorkPerLabel;
      }
    }
    return meeting;
  }

  EdgeList edges_;
  std::array<Side, 2> sides_;  // forward from the root's head, backward from its tail
  std::vector<EdgeId> cycle_;
  std::uint64_t work_ = 0;
};

}  // namespace cyclekit::feedback
