// Feasible potentials or a negative cycle, in exact integers and O(nm) time.
//
// Bellman-Ford with Tarjan's subtree disassembly, as in Cherkassky and Goldberg, "Negative-cycle
// detection algorithms", Mathematical Programming 85 (1999). When a label falls, the labels below
// it in the tree are about to fall too, so their vertices leave the tree and the queue; a negative
// cycle shows the moment it would close. A label is always a starting label plus the cost of a
// simple path.
#pragma once

#include <cstdint>
#include <span>

#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/mean/problem.hpp"
#include "cyclekit/mean/threaded_tree.hpp"
#include "cyclekit/mean/tree.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::mean {

/// The cost of an arc is weight_factor * w - time_factor * t, on the columns' integer scales.
template <class Number>
struct ExactCosts {
  Column weights;
  const Column* times;
  Number weight_factor;
  Number time_factor;

  [[nodiscard]] Number operator()(EdgeId slot) const {
    const Number charge = times != nullptr ? time_factor * times->get<Number>(slot) : time_factor;
    return (weight_factor * weights.get<Number>(slot)) - charge;
  }
};

template <class Number>
class LabelCorrecting {
 public:
  LabelCorrecting(const Adjacency& out, const ExactCosts<Number>& costs, std::span<Number> labels,
                  Context& context)
      : out_(out),
        costs_(costs),
        labels_(labels),
        context_(context),
        forest_(out.num_vertices()),
        tree_(out.num_vertices()),
        state_(out.num_vertices(), State{}),
        queue_(out.num_vertices()) {}

  /// Lowers labels until label(v) <= label(u) + cost on every arc. Only arcs that leave `unsettled`
  /// vertices are taken to break that at the start.
  ///
  /// An arc that closes a negative cycle is passed over, and the cycle goes to `found`. The run
  /// ends if that returns false, or once a cycle has been found and about a pass of work is done.
  template <class Found>
  void run(std::span<const Vertex> unsettled, const Found& found) {
    const std::uint64_t pass = std::uint64_t{out_.num_slots()} + out_.num_vertices();
    for (const Vertex v : unsettled) activate(v);
    Ticker ticker(context_);
    std::uint64_t work = 0;
    bool cyclic = false;
    bool sorted = false;
    while (queued_ > 0 && (!cyclic || work <= pass)) {
      if (!sorted && work > kPassesBeforeSorting * pass) {
        sort_queue();
        sorted = true;
      }
      const Vertex u = pop();
      if (!std::exchange(state_[u].active, false)) continue;
      work += out_.degree(u) + 1;
      for (EdgeId slot = out_.begin(u); slot < out_.end(u); ++slot) {
        ticker.tick();
        if (relax(u, slot)) continue;
        const SlotCycle cycle = closed_cycle(u, slot);
        if (!found(cycle)) return;
        cyclic = true;
        work += cycle.size();
        if (work > pass) return;
      }
    }
  }

 private:
  // Sorting the queue costs about this many passes over the graph. A run that has already spent as
  // much probably follows long paths.
  static constexpr std::uint64_t kPassesBeforeSorting = 2;

  struct State {
    bool queued = false;
    bool active = false;  ///< queued, and not since cut off from the tree
  };

  /// Returns false if the arc closes a negative cycle.
  bool relax(Vertex u, EdgeId slot) {
    const Vertex v = out_.neighbors[slot];
    const Number label = labels_[u] + costs_(slot);
    if (label >= labels_[v]) return true;
    if (!forest_.move_alone(v, u, [&](Vertex below) { state_[below].active = false; }))
      return false;
    labels_[v] = label;
    tree_[v] = {u, slot};
    activate(v);
    return true;
  }

  SlotCycle closed_cycle(Vertex u, EdgeId slot) {
    const Vertex v = out_.neighbors[slot];
    const TreeArc kept = std::exchange(tree_[v], TreeArc{u, slot});
    SlotCycle cycle = tree_cycle(tree_, v);
    tree_[v] = kept;
    return cycle;
  }

  void activate(Vertex v) {
    state_[v].active = true;
    if (std::exchange(state_[v].queued, true)) return;
    const std::size_t back = front_ + queued_++;
    queue_[back < queue_.size() ? back : back - queue_.size()] = v;
  }

  Vertex pop() {
    const Vertex v = queue_[front_];
    if (++front_ == queue_.size()) front_ = 0;
    --queued_;
    state_[v].queued = false;
    return v;
  }

  /// Queues all vertices in depth-first order, in which one pass settles any acyclic part.
  void sort_queue() {
    queue_ = strong_components(out_, context_).vertices;
    front_ = 0;
    queued_ = queue_.size();
    for (State& state : state_) state.queued = true;
  }

  const Adjacency& out_;
  const ExactCosts<Number>& costs_;
  std::span<Number> labels_;
  Context& context_;
  ThreadedTree forest_;
  Buffer<TreeArc> tree_;
  Buffer<State> state_;
  Buffer<Vertex> queue_;
  std::size_t front_ = 0;
  std::size_t queued_ = 0;
};

}  // namespace cyclekit::mean
