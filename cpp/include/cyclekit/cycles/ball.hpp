// The cheapest ways to close a path into a cycle, found by a search from both of its ends.
//
// A ball holds the cheapest walks from its origin that avoid the path. One grows forward from the
// path's end and one backward from its root. Each drops a walk as soon as the other shows that it
// cannot become a cycle within the limit. So each reaches only about half way before it narrows to
// the vertices that matter, and for those the finished ball has the exact costs.
//
// Without a bound on the length, costs are positive and a ball grows by Dijkstra's algorithm. With
// one, it grows by one arc at a time, as in Bellman and Ford's. A vertex then has a label for each
// number of arcs that makes its walk cheaper, and costs may be negative.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/cycles/network.hpp"
#include "cyclekit/cycles/question.hpp"
#include "cyclekit/graph/dijkstra_queue.hpp"

namespace cyclekit::cycles {

/// What a walk must respect to close a path that starts at the root.
template <class Cost>
struct Rules {
  Vertex root = 0;
  EdgeId least_closing_edge = 0;  ///< edges of lower ids may not lead back to the root
  std::uint32_t max_length = kAnyLength;
  Cost floor{};  ///< no arc costs less
  Limit<Cost> limit;
};

/// One thread's facts about each vertex. The marks are small enough to stay in the cache, and most
/// vertices have none, which spares a look at the larger tables.
struct Marks {
  static constexpr std::uint8_t kOnPath = 1;  ///< each ball has one of the other bits

  explicit Marks(Vertex n) : bits(n, 0), place(n) {}

  Buffer<std::uint8_t> bits;
  Buffer<Vertex> place;  ///< for a vertex on the path: the number of arcs before it
};

template <class Cost>
class Ball {
 public:
  /// It sets `bit` in the marks of the vertices that it has labelled.
  Ball(const ArcLists<Cost>& lists, const Rules<Cost>& rules, Marks& marks, std::uint8_t bit)
      : lists_(&lists), rules_(&rules), marks_(&marks), bit_(bit), latest_(marks.bits.size()) {}

  /// Starts anew from a walk of this cost and length. It avoids the path up to place `path_length`.
  void start(Vertex origin, const Cost& cost, std::uint32_t length, std::uint32_t path_length) {
    for (const Label& label : labels_) marks_->bits[label.vertex] &= ~bit_;
    labels_.assign(1, {cost, origin, length, kNoLabel});
    path_length_ = path_length;
    has_closed_ = false;
    work_ = 0;
    next_work_ = lists_->of(origin).size();
    frontier_ = 0;
    frontier_cost_ = cost;
    frontier_length_ = length;
    queue_.clear();
    if (!is_layered()) queue_.push(cost, 0);
  }

  [[nodiscard]] bool is_finished() const {
    return is_layered() ? frontier_ == labels_.size() : queue_.empty();
  }
  /// Returns whether some walk has reached the other ball's origin within the limit.
  [[nodiscard]] bool has_closed() const { return has_closed_; }
  /// Returns the arcs of all vertices that it has scanned, and of those that it would scan next.
  [[nodiscard]] std::uint64_t work() const { return work_ + next_work_; }

  /// Returns the least cost so far of a walk to v that leaves room for `other_arcs`, or null.
  [[nodiscard]] const Cost* cost_to(Vertex v, std::uint32_t other_arcs) const {
    if ((marks_->bits[v] & bit_) == 0) return nullptr;
    for (std::uint32_t k = latest_[v]; k != kNoLabel; k = labels_[k].earlier) {
      if (labels_[k].length <= rules_->max_length - other_arcs) return &labels_[k].cost;
    }
    return nullptr;
  }

  /// Takes one step. The ball must not be finished.
  void grow(const Ball& other, Ticker& ticker) {
    work_ += std::exchange(next_work_, 0);
    if (is_layered()) {
      add_layer(other, ticker);
    } else {
      settle_nearest(other, ticker);
    }
  }

 private:
  static constexpr std::uint32_t kNoLabel = kNoVertex;

  struct Label {
    Cost cost;
    Vertex vertex;
    std::uint32_t length;   ///< Dijkstra's algorithm does not count arcs, and leaves 0 here
    std::uint32_t earlier;  ///< the same vertex's label with fewer arcs and a higher cost
  };

  /// The least cost of the walks that a ball has yet to find, if it may find any.
  struct Unseen {
    bool exists = false;
    Cost cost{};
  };

  [[nodiscard]] bool is_layered() const { return rules_->max_length != kAnyLength; }

  /// Every walk that is still unseen extends one of the frontier by at least one arc.
  [[nodiscard]] Unseen unseen(std::uint32_t other_arcs) const {
    if (is_finished()) return {};
    if (!is_layered()) return {true, frontier_cost_ + rules_->floor};
    if (frontier_length_ + other_arcs >= rules_->max_length) return {};
    const std::uint32_t room = rules_->max_length - frontier_length_ - other_arcs;
    return {true, frontier_cost_ + least_cost(rules_->floor, room)};
  }

  void settle_nearest(const Ball& other, Ticker& ticker) {
    const auto nearest = queue_.pop();
    if (nearest.distance <= labels_[nearest.node].cost) {
      extend(nearest.node, 0, other, other.unseen(0), ticker);
    }
    if (queue_.empty()) return;
    frontier_cost_ = queue_.top().distance;
    next_work_ = lists_->of(labels_[queue_.top().node].vertex).size();
  }

  void add_layer(const Ball& other, Ticker& ticker) {
    const std::size_t end = labels_.size();
    if (end > kLabelsThatFit) check_memory();
    const Unseen unseen = other.unseen(++frontier_length_);
    for (; frontier_ < end; ++frontier_) extend(frontier_, frontier_length_, other, unseen, ticker);
    for (std::size_t k = end; k < labels_.size(); ++k) {
      if (k == end || labels_[k].cost < frontier_cost_) frontier_cost_ = labels_[k].cost;
      next_work_ += lists_->of(labels_[k].vertex).size();
    }
  }

  /// Extends a label's walk by each arc, to walks that count as having `length` arcs.
  void extend(std::size_t from, std::uint32_t length, const Ball& other, const Unseen& unseen,
              Ticker& ticker) {
    const Rules<Cost>& rules = *rules_;
    const Vertex u = labels_[from].vertex;
    const Cost spent = labels_[from].cost;
    const Label& goal = other.labels_[0];
    const auto arcs = lists_->of(u);
    ticker.tick(arcs.size() + 1);
    for (const Arc<Cost>& arc : arcs) {
      const Vertex v = arc.neighbor;
      if (v < rules.root) break;
      const std::uint8_t marks = marks_->bits[v];
      const bool is_known = (marks & (other.bit_ | Marks::kOnPath)) != 0;
      if (!unseen.exists && !is_known) continue;
      if ((u == rules.root || v == rules.root) && arc.edge < rules.least_closing_edge) continue;
      const Cost cost = spent + arc.cost;
      if ((marks & Marks::kOnPath) != 0 && marks_->place[v] <= path_length_) {
        has_closed_ |= v == goal.vertex && goal.length <= rules.max_length - length &&
                       rules.limit.admits(cost + goal.cost);
        continue;
      }
      if ((marks & bit_) != 0 && labels_[latest_[v]].cost <= cost) continue;
      if (!unseen.exists || !rules.limit.admits(cost + unseen.cost)) {
        const Cost* rest = other.cost_to(v, length);
        if (rest == nullptr || !rules.limit.admits(cost + *rest)) continue;
      }
      set_label(v, cost, length);
    }
  }

  void set_label(Vertex v, const Cost& cost, std::uint32_t length) {
    std::uint32_t latest = (marks_->bits[v] & bit_) != 0 ? latest_[v] : kNoLabel;
    if (latest != kNoLabel && labels_[latest].length == length) {
      labels_[latest].cost = cost;
    } else {
      labels_.push_back({cost, v, length, latest});
      latest_[v] = latest = static_cast<std::uint32_t>(labels_.size() - 1);
      marks_->bits[v] |= bit_;
      lists_->prefetch_list(v);
    }
    if (!is_layered()) queue_.push(cost, latest);
  }

  static constexpr std::size_t kLabelsThatFit = std::size_t{1} << 20;

  void check_memory() const {
    constexpr double kCopies = 8;  // a search has three balls, and a vector grows by copying
    if (labels_.size() > kMaxCount) throw TooLargeError("too many walks; lower max_length");
    require_memory(kCopies * sizeof(Label) * static_cast<double>(labels_.size()),
                   "the search for cycles", "lower max_length");
  }

  const ArcLists<Cost>* lists_;
  const Rules<Cost>* rules_;
  Marks* marks_;
  std::uint8_t bit_;
  Buffer<std::uint32_t> latest_;  ///< for a marked vertex: its cheapest label
  Buffer<Label> labels_;          ///< the first is the origin's, which `latest_` leaves out
  DijkstraQueue<Cost> queue_;
  std::size_t frontier_ = 0;  ///< the first label of the last layer
  Cost frontier_cost_{};      ///< no label that has yet to be extended costs less
  std::uint32_t frontier_length_ = 0;
  std::uint32_t path_length_ = 0;
  bool has_closed_ = false;
  std::uint64_t work_ = 0;
  std::uint64_t next_work_ = 0;
};

}  // namespace cyclekit::cycles
