// Moves a whole set of vertices to the front of an order, the set chosen by a minimum cut.
//
// On a deep graph, annealing leaves walls of cut arcs that no move of one vertex can shift. Moving
// a set T to the front cuts the kept arcs that enter T, and puts back the cut arcs that leave it.
// So let each cut arc send its cost from its head, over the kept arcs, to the tails. If some of
// that cannot arrive, the vertices that can still reach a waiting tail are a T that saves at least
// as much.
//
// The flow is that of Goldberg and Tarjan's push-relabel method, first in first out, with global
// relabelling.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>

#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {
namespace detail {

class Rotation {
 public:
  Rotation(const Kernel& kernel, const Ranks& ranks, Context& context)
      : ticker_(context),
        n_(kernel.num_vertices),
        lists_(undirected_adjacency(kernel.edges())),
        residual_(lists_.num_slots(), 0),
        twin_(lists_.num_slots()),
        excess_(n_, 0) {
    Buffer<EdgeId> other_slot(kernel.num_arcs(), kNoEdge);
    for_each_index(lists_.num_slots(), context, [&](EdgeId slot) {
      const EdgeId arc = lists_.edge_ids[slot];
      if (const EdgeId other = std::exchange(other_slot[arc], slot); other != kNoEdge) {
        twin_[slot] = other;
        twin_[other] = slot;
      }
      if (lists_.neighbors[slot] != kernel.heads[arc]) return;
      if (kernel.cuts(ranks, arc)) {
        excess_[kernel.heads[arc]] += kernel.costs[arc];
        excess_[kernel.tails[arc]] -= kernel.costs[arc];
      } else {
        residual_[slot] =
            kernel.is_protected(arc) ? std::int64_t{1} << kKernelBits : kernel.costs[arc];
      }
    });
  }

  /// Pushes all the flow that can arrive, and says whether `work` sufficed. It subtracts what it
  /// uses.
  bool run(std::uint64_t& work) {
    while (relabel_all()) {
      const std::uint64_t spent = lists_.num_slots() + discharge(lists_.num_slots());
      if (spent > work) return false;
      work -= spent;
    }
    return true;
  }

  [[nodiscard]] bool reaches_a_tail(Vertex v) const { return height_[v] < n_; }

 private:
  /// Sets each height to the distance to a waiting tail. Says whether any flow can still arrive.
  bool relabel_all() {
    height_.assign(n_, n_);
    active_.clear();
    Buffer<Vertex> reached;
    const auto reach = [&](Vertex v, Vertex height) {
      height_[v] = height;
      reached.push_back(v);
      if (excess_[v] > 0) active_.push_front(v);
    };
    for (Vertex v = 0; v < n_; ++v) {
      if (excess_[v] < 0) reach(v, 0);
    }
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const Vertex v = reached[next];
      ticker_.tick(lists_.degree(v));
      for (EdgeId slot = lists_.begin(v); slot < lists_.end(v); ++slot) {
        const Vertex u = lists_.neighbors[slot];
        if (height_[u] == n_ && residual_[twin_[slot]] > 0) reach(u, height_[v] + 1);
      }
    }
    return !active_.empty();
  }

  /// Pushes flow from the active vertices for about `work` steps at most, and returns how many it
  /// took.
  std::uint64_t discharge(std::uint64_t work) {
    std::uint64_t done = 0;
    for (; !active_.empty() && done < work; active_.pop_front()) {
      const Vertex u = active_.front();
      done += lists_.degree(u);
      ticker_.tick(lists_.degree(u));
      Vertex lowest = n_ - 1;
      for (EdgeId slot = lists_.begin(u); slot < lists_.end(u) && excess_[u] > 0; ++slot) {
        if (residual_[slot] == 0) continue;
        const Vertex v = lists_.neighbors[slot];
        if (height_[v] >= height_[u]) {
          lowest = std::min(lowest, height_[v]);
          continue;
        }
        const std::int64_t flow = std::min(excess_[u], residual_[slot]);
        residual_[slot] -= flow;
        residual_[twin_[slot]] += flow;
        excess_[u] -= flow;
        if (excess_[v] <= 0 && excess_[v] + flow > 0) active_.push_back(v);
        excess_[v] += flow;
      }
      if (excess_[u] == 0) continue;
      height_[u] = lowest + 1;
      if (height_[u] < n_) active_.push_back(u);
    }
    return done;
  }

  Ticker ticker_;
  Vertex n_;
  Adjacency lists_;
  Buffer<std::int64_t> residual_;  // by slot
  Buffer<EdgeId> twin_;            // by slot: that of the same arc at its other end
  Buffer<std::int64_t> excess_;    // below 0 at a tail that waits
  Buffer<Vertex> height_;
  std::deque<Vertex> active_;
};

}  // namespace detail

/// Returns a cheaper order that cuts no protected arc, if it finds one within `work`, from which it
/// subtracts what it uses. Budgets are ignored.
inline std::optional<Ranks> rotate(const Kernel& kernel, const Ranks& ranks, std::uint64_t& work,
                                   Context& context) {
  detail::Rotation rotation(kernel, ranks, context);
  if (!rotation.run(work)) return std::nullopt;
  const Buffer<Vertex> order = invert(ranks);
  const auto is_moved = [&](Vertex v) { return rotation.reaches_a_tail(v); };
  if (std::ranges::none_of(order, is_moved)) return std::nullopt;
  return invert(sort_by_key(order, 1, context, [&](Vertex v) { return is_moved(v) ? 0 : 1; }));
}

}  // namespace cyclekit::feedback
