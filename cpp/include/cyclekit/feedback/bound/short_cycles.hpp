// The shortest cycle through an arc, by Dijkstra's search from both its ends.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/bound/cycle_packing.hpp"
#include "cyclekit/graph/dijkstra_queue.hpp"

namespace cyclekit::feedback {

class ShortCycles final : public RowSearch {
 public:
  /// The edges must have no loops, and outlive this object.
  explicit ShortCycles(const EdgeList& edges)
      : edges_(edges), sides_{Side(out_adjacency(edges)), Side(in_adjacency(edges))} {}

  /// Tries the triangles through the root first, since that is far cheaper where degrees are high.
  Row violated_row(Element root, std::span<const double> lengths, Ticker& ticker) override {
    const std::span<const EdgeId> triangle = triangle_through(root, lengths, 1, ticker);
    return {triangle.empty() ? through(root, lengths, 1, ticker) : triangle};
  }

  /// Returns the arcs of the shortest cycle through `root` under positive `lengths`, in walking
  /// order, or none unless it is shorter than `limit`. They are valid until the next call.
  template <class Lengths>
  std::span<const EdgeId> through(EdgeId root, const Lengths& lengths, double limit,
                                  Ticker& ticker) {
    const std::array<Vertex, 2> ends{edges_.targets[root], edges_.sources[root]};
    for (std::size_t k = 0; k < 2; ++k) sides_[k].restart(ends[k]);
    const Vertex meeting = meet(lengths, limit - lengths[root], ticker);
    cycle_.clear();
    if (meeting == kNoVertex) return cycle_;
    for (Vertex v = meeting; v != ends[0]; v = edges_.sources[cycle_.back()]) {
      cycle_.push_back(sides_[0].parent[v]);
    }
    cycle_.push_back(root);
    std::ranges::reverse(cycle_);
    for (Vertex v = meeting; v != ends[1]; v = edges_.targets[cycle_.back()]) {
      cycle_.push_back(sides_[1].parent[v]);
    }
    return cycle_;
  }

  /// Does the same among the triangles through `root`.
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

  [[nodiscard]] std::uint64_t work() const override { return work_; }

 private:
  static constexpr double kUnreached = std::numeric_limits<double>::infinity();
  static constexpr std::uint64_t kWorkPerLabel = 8;  // for a push and a pop of the queue

  struct Side {
    explicit Side(Adjacency adjacency)
        : lists(std::move(adjacency)),
          distance(lists.num_vertices(), kUnreached),
          parent(lists.num_vertices(), kNoEdge) {}

    void restart(Vertex start) {
      for (const Vertex v : reached) distance[v] = kUnreached;
      reached.clear();
      queue.clear();
      waiting = 0;
      label(start, 0, kNoEdge);
    }
    void label(Vertex v, double length, EdgeId arc) {
      distance[v] = length;
      parent[v] = arc;
      reached.push_back(v);
      queue.push(length, v);
      ++waiting;
    }
    [[nodiscard]] double radius() const { return queue.top().distance; }

    Adjacency lists;
    Buffer<double> distance;
    Buffer<EdgeId> parent;
    std::vector<Vertex> reached;
    DijkstraQueue<double> queue;
    std::size_t waiting = 0;  // the length of the queue
  };

  /// Returns a vertex on the shortest path between the two starts, if that is shorter than `best`.
  template <class Lengths>
  Vertex meet(const Lengths& lengths, double best, Ticker& ticker) {
    Vertex meeting = kNoVertex;
    while (sides_[0].waiting > 0 && sides_[1].waiting > 0 &&
           sides_[0].radius() + sides_[1].radius() < best) {
      const std::size_t which = sides_[0].waiting > sides_[1].waiting ? 1 : 0;
      Side& side = sides_[which];
      const Side& other = sides_[1 - which];
      const auto [distance, u] = side.queue.pop();
      --side.waiting;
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
