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

#include "cyclekit/feedback/greedy/incidence.hpp"
#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {
namespace detail {

/// With `kScans` there is no heap, and each choice scans all candidates. That takes O(n^2 + m) in
/// all, and is faster on dense graphs.
template <class Cost, bool kScans = false>
class Greedy {
 public:
  Greedy(const Network<Cost>& network, const Incidence<Cost>& lists, Context& context)
      : network_(&network),
        lists_(&lists),
        ticker_(context),
        states_(network.num_vertices),
        ranks_(network.num_vertices),
        back_(network.num_vertices) {
    heap_.reserve(network.num_vertices);
    free_.reserve(network.num_vertices);
    for (Vertex v = 0; v < network.num_vertices; ++v) {
      State state;
      for (const ArcEnd<Cost>& end : lists[v])
        count(state, end.change, end.leaves, end.is_protected, 1);
      states_[v] = state;
      update(v);
      ticker_.tick(lists[v].size() + 1);
    }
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
      const Vertex v = kScans ? pop_by_scan() : pop();
      if (!std::exchange(states_[v].taken, true)) place(v);
    }
    return std::move(ranks_);
  }

 private:
  static constexpr std::size_t kArity = 4;  // trades the depth of the heap against its width

  /// A vertex's totals over its arcs to and from the vertices that have no place yet.
  struct State {
    Cost entering{0};
    Cost surplus{0};  // leaving less entering
    int in_degree = 0, out_degree = 0, protected_in_degree = 0;
    Vertex heap_index = kNoVertex;
    bool taken = false;
  };
  struct Entry {
    Cost surplus;
    Vertex vertex;
  };

  /// Adds an arc to a state, or with a `sign` of -1 and its `change` negated takes it out.
  static void count(State& state, const Cost& change, bool leaves, bool is_protected, int sign) {
    state.surplus += change;
    state.entering -= only_if(!leaves, change);
    state.out_degree += sign * int{leaves};
    state.in_degree += sign * int{!leaves};
    if (is_protected && !leaves) state.protected_in_degree += sign;
  }

  void update(Vertex v) {
    State& state = states_[v];
    if (state.in_degree == 0 || state.out_degree == 0) {
      state.taken = true;
      free_.push_back(v);
      return;
    }
    if (state.heap_index == kNoVertex) {
      if (state.protected_in_degree > 0) return;
      if (network_->has_budget(v) && state.entering > network_->budgets[v]) return;
      state.heap_index = static_cast<Vertex>(heap_.size());
      heap_.push_back({state.surplus, v});
    }
    if constexpr (!kScans) sift(state.heap_index, {state.surplus, v});
  }

  Vertex pop() {
    const Vertex v = heap_.front().vertex;
    const Entry last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) sift(0, last);
    return v;
  }

  Vertex pop_by_scan() {
    ticker_.tick(heap_.size());
    std::size_t kept = 0;
    Entry best{Cost{0}, kNoVertex};
    for (const Entry& entry : heap_) {
      const Vertex v = entry.vertex;
      if (states_[v].taken) continue;
      heap_[kept++].vertex = v;
      if (kept == 1 || states_[v].surplus > best.surplus) best = {states_[v].surplus, v};
    }
    if (kept == 0) refuse_constraints();
    heap_.resize(kept);
    return best.vertex;
  }

  void place(Vertex v) {
    ranks_[v] = states_[v].out_degree == 0 ? --back_ : front_++;
    const auto ends = (*lists_)[v];
    ticker_.tick(ends.size() + 1);
    if constexpr (!kScans) {
      for (const ArcEnd<Cost>& end : ends) prefetch(&states_[end.neighbor]);
    }
    for (const ArcEnd<Cost>& end : ends) {
      State& state = states_[end.neighbor];
      if (!kScans && state.taken) continue;
      count(state, end.change, !end.leaves, end.is_protected, -1);
      // Without a heap a changed surplus needs no update, so this branch is seldom taken.
      const bool is_stale = !kScans || std::min(state.in_degree, state.out_degree) == 0 ||
                            state.heap_index == kNoVertex;
      if (is_stale && !state.taken) update(end.neighbor);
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
  const Incidence<Cost>* lists_;
  Ticker ticker_;
  Buffer<State> states_;
  Buffer<Entry> heap_;
  std::vector<Vertex> free_;  // sources and sinks
  Ranks ranks_;
  Vertex front_ = 0;
  Vertex back_;
};

}  // namespace detail

/// Returns the greedy order. The network must have no loops, and its constraints a solution.
template <class Cost>
Ranks greedy_order(const Network<Cost>& network, Context& context) {
  return detail::Greedy<Cost>(network, Incidence<Cost>(network, context), context).run();
}

}  // namespace cyclekit::feedback
