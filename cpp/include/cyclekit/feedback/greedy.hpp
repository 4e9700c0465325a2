// The heuristic of Eades, Lin and Smyth, "A fast and effective heuristic for the feedback arc set
// problem", IPL 47 (1993), with weights and constraints, in O(m log n).
//
// Sinks go to the back of the order and sources to the front. When there is neither, the vertex
// with the most weight leaving less weight entering goes to the front, and its entering arcs are
// cut. Only vertices whose constraints allow that are considered; one that does stays so, and by
// the argument in peeling.hpp there is always one if the constraints can be met.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {
namespace detail {

template <class Cost>
class Greedy {
 public:
  Greedy(const Network<Cost>& network, Context& context)
      : network_(&network),
        ticker_(context),
        states_(network.num_vertices, State{}),
        lists_(undirected_adjacency(network.edges())),
        ranks_(network.num_vertices),
        back_(network.num_vertices) {
    for_each_index(network.num_arcs(), context, [&](EdgeId arc) {
      count(states_[network.tails[arc]], /*entering=*/false, network.costs[arc], 1);
      count(states_[network.heads[arc]], /*entering=*/true, network.costs[arc], 1);
    });
    for_each_index(network.num_vertices, context, [&](Vertex v) { update(v); });
  }

  Ranks run() && {
    while (front_ < back_) {
      if (!free_.empty()) {
        const Vertex v = free_.back();
        free_.pop_back();
        place(v);
        continue;
      }
      if (heap_.empty()) refuse_constraints();
      const Vertex v = heap_.front().vertex;
      const Entry last = heap_.back();
      heap_.pop_back();
      if (!heap_.empty()) sift(0, last);
      if (!std::exchange(states_[v].taken, true)) place(v);
    }
    return std::move(ranks_);
  }

 private:
  static constexpr std::size_t kArity = 4;  // trades the depth of the heap against its width

  /// Over the arcs to and from vertices that have no place yet.
  struct State {
    Cost entering{0};
    Cost surplus{0};  // leaving less entering
    int in_degree = 0, out_degree = 0, locked_in_degree = 0;
    Vertex heap_index = kNoVertex;
    bool taken = false;
  };
  struct Entry {
    Cost surplus;
    Vertex vertex;
  };

  static void count(State& state, bool entering, const Cost& cost, int change) {
    (entering ? state.in_degree : state.out_degree) += change;
    if (is_unlimited(cost)) {
      if (entering) state.locked_in_degree += change;
      return;
    }
    const Cost step = change > 0 ? cost : -cost;
    state.surplus += entering ? -step : step;
    if (entering) state.entering += step;
  }

  void update(Vertex v) {
    State& state = states_[v];
    if (state.in_degree == 0 || state.out_degree == 0) {
      state.taken = true;
      free_.push_back(v);
      return;
    }
    if (state.heap_index == kNoVertex) {
      if (state.locked_in_degree > 0) return;
      if (network_->has_budget(v) && state.entering > network_->budgets[v]) return;
      state.heap_index = static_cast<Vertex>(heap_.size());
      heap_.emplace_back();
    }
    sift(state.heap_index, {state.surplus, v});
  }

  void place(Vertex v) {
    ranks_[v] = states_[v].out_degree == 0 ? --back_ : front_++;
    ticker_.tick(lists_.degree(v) + 1);
    for (EdgeId slot = lists_.begin(v); slot < lists_.end(v); ++slot) {
      prefetch(&states_[lists_.neighbors[slot]]);
      prefetch(&network_->tails[lists_.edge_ids[slot]]);
      prefetch(&network_->costs[lists_.edge_ids[slot]]);
    }
    for (EdgeId slot = lists_.begin(v); slot < lists_.end(v); ++slot) {
      const Vertex other = lists_.neighbors[slot];
      if (states_[other].taken) continue;
      const EdgeId arc = lists_.edge_ids[slot];
      count(states_[other], network_->tails[arc] == v, network_->costs[arc], -1);
      update(other);
    }
  }

  /// Puts `entry` into the hole at `index` and moves it to its place. On a tie it goes first, so
  /// the order grows where it last did, which cuts less.
  void sift(std::size_t index, const Entry& entry) {
    const auto fill_from = [&](std::size_t source) {
      heap_[index] = heap_[source];
      states_[heap_[index].vertex].heap_index = static_cast<Vertex>(index);
      index = source;
    };
    while (index > 0 && heap_[(index - 1) / kArity].surplus <= entry.surplus) {
      fill_from((index - 1) / kArity);
    }
    for (std::size_t first; (first = (kArity * index) + 1) < heap_.size();) {
      std::size_t best = first;
      for (std::size_t child = first + 1; child < std::min(first + kArity, heap_.size()); ++child) {
        if (heap_[child].surplus > heap_[best].surplus) best = child;
      }
      if (heap_[best].surplus <= entry.surplus) break;
      fill_from(best);
    }
    heap_[index] = entry;
    states_[entry.vertex].heap_index = static_cast<Vertex>(index);
  }

  const Network<Cost>* network_;
  Ticker ticker_;
  Buffer<State> states_;
  Adjacency lists_;
  Buffer<Entry> heap_;
  std::vector<Vertex> free_;  // sources and sinks
  Ranks ranks_;
  Vertex front_ = 0;
  Vertex back_;
};

}  // namespace detail

/// An order for a network without loops, whose constraints can be met.
template <class Cost>
Ranks greedy_order(const Network<Cost>& network, Context& context) {
  return detail::Greedy<Cost>(network, context).run();
}

}  // namespace cyclekit::feedback
