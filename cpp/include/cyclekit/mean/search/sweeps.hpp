// The default search: Bellman-Ford sweeps under the costs w - r t, with r lowered on the way.
//
// All labels start at 0, and r is the ratio of the best cycle so far. A vertex is active if its
// label has fallen since its arcs were last scanned, and a sweep scans active vertices. While r is
// too high some cycle is negative, and it soon shows among the tree arcs; it becomes the best
// cycle. Lowering r only raises costs, so every arc that was feasible stays so and no work is
// repeated. When no vertex is active, the labels are the potentials. This is the cycle-based method
// of Georgiadis, Goldberg, Tarjan and Werneck, "An experimental study of minimum mean cycle
// algorithms" (ALENEX 2009), with sweeps in place of their queue.
//
// A sweep is of one of three kinds, which the folder sweeps/ holds:
//
//   ordered   takes all active vertices one by one. It is for a numbering that follows the paths.
//   batched   takes many at once, on several threads. It is for any other numbering.
//   listed    works from a list. It takes over while few vertices are active.
//
// On a large graph the last two scan only the vertices whose labels have fallen furthest. A small
// fall is likely to be overtaken by a large one, and then whatever was spent on passing it on is
// lost.
//
// Two things happen between sweeps. A look climbs the tree from a few active vertices, to find
// cycles. A descent relaxes all tree arcs from the roots down, as Howard's method does. It carries
// a new label along a whole path, where the sweeps would move it by one arc at a time.
//
// Everything is scheduled by work, which counts the arcs and vertices scanned, and never by the
// clock, so the result is reproducible. A pass is the work of scanning the whole graph once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/mean/search/numbering.hpp"
#include "cyclekit/mean/search/sweeps/batched_sweep.hpp"
#include "cyclekit/mean/search/sweeps/listed_sweep.hpp"
#include "cyclekit/mean/search/sweeps/ordered_sweep.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::mean {

/// What a search is for.
enum class Goal : std::uint8_t {
  best_cycle,      ///< the optimum, starting from some cycle
  negative_cycle,  ///< any cycle below the ratio 0, starting from none
};

class Sweeps {
 public:
  Sweeps(const Problem& problem, SweepOrder order, Goal goal, Estimate& estimate, Context& context)
      : arcs_(SearchArcs::of(problem)),
        order_(order),
        goal_(goal),
        best_(estimate.best),
        tree_(estimate.tree),
        ticker_(context),
        active_(arcs_.num_vertices),
        state_{estimate.labels.data(), estimate.tree.data(), active_.priorities()},
        batched_(arcs_, state_, active_, problem.crew),
        listed_(arcs_, state_, active_),
        climber_(estimate.tree),
        pass_(std::uint64_t{arcs_.num_vertices} + arcs_.num_arcs()),
        few_(std::max<std::size_t>(arcs_.num_vertices / kFewShare,
                                   kFewWork / (pass_ / arcs_.num_vertices))),
        forward_(order != SweepOrder::backward) {
    sample_.reserve(std::min<std::size_t>(arcs_.num_vertices, 256));
  }

  /// Returns true once the goal is reached. Returns false once the work since the start exceeds so
  /// many passes, or with `until_stalled` once the search stalls. It can then be called again.
  bool run(std::uint64_t passes, bool until_stalled = false) {
    if (work_ == 0) sweep_everything();
    while (true) {
      if (!complete_) survey();
      if (sample_.empty()) return true;
      if (work_ >= next_look_) look_for_cycles();
      if (goal_ == Goal::negative_cycle && !best_.cycle.empty()) return true;
      if (work_ > passes * pass_ || (until_stalled && stalled())) return false;
      if (ordered() && !complete_ && work_ >= 2 * pass_ && paths_jump_about(tree_)) {
        order_ = SweepOrder::batched;
      }
      if (work_ >= next_descent()) {
        descend_tree();
      } else if (complete_ && (!ordered() || work_ < next_ordered_)) {
        sweep_list(std::min({next_look_, next_descent(), ordered() ? next_ordered_ : next_look_}));
      } else if (ordered()) {
        sweep_in_order();
      } else {
        sweep_in_batches();
      }
    }
  }

 private:
  // The active vertices are few if they are this share of all, or take only this much work to scan.
  static constexpr Vertex kFewShare = 256;
  static constexpr std::uint64_t kFewWork = 3072;

  [[nodiscard]] bool ordered() const { return order_ != SweepOrder::batched; }

  /// Takes a sample of the active vertices, which is complete if they are few.
  void survey() {
    num_active_ = arcs_.num_vertices <= few_ ? 0 : active_.sample(random_, sample_);
    complete_ = num_active_ <= few_;
    if (complete_) active_.list_all(sample_);
    if (complete_ || 2 * num_active_ < most_active_) {
      last_progress_ = work_;
      most_active_ = 0;
    }
    most_active_ = std::max(most_active_, num_active_);
  }

  /// Progress is a better cycle, or a halving of the number of active vertices. The search has
  /// stalled if it has gone without for clearly longer than it took to get there.
  [[nodiscard]] bool stalled() const {
    return !complete_ && work_ > (2 * last_progress_) + ((ordered() ? 10 : 3) * pass_);
  }

  /// Tells whether to scan only the most urgent of so many active vertices. That takes more sweeps,
  /// so it does not pay on a small graph, or on one whose labels are about to settle anyway.
  [[nodiscard]] bool selective(std::size_t active) const {
    constexpr std::uint64_t kLeastPass = 16384;
    return pass_ >= kLeastPass && (work_ > 2 * pass_ || active > arcs_.num_vertices / 4);
  }

  void sweep_everything() {
    if (ordered()) return sweep_in_order();
    work_ += batched_.run(best_.ratio, kLeastPriority, arcs_.num_vertices, ticker_);
  }

  void sweep_in_batches() {
    const auto [least, share] =
        selective(num_active_) ? active_.most_urgent(sample_) : ActiveSet::Selection{};
    work_ += batched_.run(best_.ratio, least, share * static_cast<double>(num_active_), ticker_);
  }

  void sweep_in_order() {
    const std::uint64_t work = with_relaxation(arcs_, best_.ratio, state_, [&](const auto& loops) {
      return forward_ ? ordered_sweep<true>(loops, active_, ticker_)
                      : ordered_sweep<false>(loops, active_, ticker_);
    });
    work_ += work;
    complete_ = false;
    if (order_ == SweepOrder::alternating) forward_ = !forward_;
    // Passing over the inactive vertices takes about as long as this much work. After a sweep that
    // did less, the list has a turn of that length.
    const Vertex overhead = arcs_.num_vertices / 16;
    next_ordered_ = work < overhead ? work_ + overhead : 0;
    // A label that has gone once around a long graph is about to meet its own path. A few more
    // scans close that cycle in time for the next look, which saves a whole sweep.
    survey();
    if (complete_ && !sample_.empty() && work >= overhead) sweep_list(work_ + (pass_ / 512));
  }

  /// Sweeps from the list until the work reaches `until`.
  void sweep_list(std::uint64_t until) {
    work_ += listed_.run(sample_, best_.ratio, selective(sample_.size()), 2 * few_,
                         until - std::min(until, work_), ticker_);
    complete_ = sample_.size() <= 2 * few_;
  }

  /// Offers the cycle of a path, and returns whether it was better.
  bool offer_cycle(const TreeClimber::Path& path) {
    const bool better = best_.offer(arcs_, path.cycle_length,
                                    [&](std::size_t k) { return tree_[path.vertices[k]].slot; });
    // A graph that is acyclic but for tiny components keeps yielding those, however slow the
    // sweeps.
    if (better && path.cycle_length > 8) last_progress_ = work_;
    return better;
  }

  /// Climbs the tree from some active vertices and offers each cycle that it meets. The lowest
  /// label goes first, as it is the likeliest to come from a negative cycle.
  void look_for_cycles() {
    const std::size_t most_starts = std::min<std::uint64_t>(32 + (pass_ / 256), 128);
    // The further climbs get one step for this much work. In a small graph that would be next to
    // nothing, and its steps are cheap, so it gets some more.
    constexpr std::uint64_t kWorkPerStep = 48;
    constexpr std::uint64_t kFreeSteps = 256;
    const std::uint64_t swept = work_ - last_look_;
    const std::uint64_t allowed = (swept / kWorkPerStep) + std::min(swept / 4, kFreeSteps);
    const std::size_t stride = 1 + (sample_.size() / most_starts);
    Vertex lowest = sample_[0];
    std::uint64_t steps = 0;
    for (std::size_t k = 0; k < sample_.size(); k += stride, ++steps) {
      if (state_.labels[sample_[k]] < state_.labels[lowest]) lowest = sample_[k];
    }
    bool improved = false;
    const auto climb = [&](Vertex start) {
      const TreeClimber::Path path = climber_.climb(start, ticker_);
      if (path.cycle_length > 0) improved |= offer_cycle(path);
      steps += path.vertices.size() + 1;
    };
    climb(lowest);
    for (std::size_t k = 0; k < sample_.size() && steps < allowed; k += stride) climb(sample_[k]);
    climber_.reset();

    // The next look waits until the sweeps have done many times this one's work, though not for
    // much of a pass. Between ordered sweeps it hardly waits, as each of those may close a new
    // cycle.
    const std::uint64_t usual =
        std::min((improved ? 12 : 24) * steps, std::max(3 * steps, pass_ / 3));
    last_look_ = work_;
    next_look_ = work_ + (ordered() && work_ >= next_ordered_ ? steps : usual);
  }

  /// A descent costs one or two passes, and gains little unless the paths are long. So descents
  /// come sooner and more often where the best cycle covers much of the graph, and where the sweeps
  /// are ordered. Sweeps that all go one way mostly finish before the first.
  [[nodiscard]] std::uint64_t next_descent() const {
    if (ordered() && last_descent_ > 0) return last_descent_ + pass_;
    if (ordered()) return (order_ == SweepOrder::alternating ? 3 : 8) * pass_;
    const bool long_cycle = best_.cycle.size() > 16 + (arcs_.num_vertices / 3);
    if (last_descent_ > 0) return last_descent_ + ((long_cycle ? 1 : 6) * pass_);
    return (long_cycle ? 2 : 12) * pass_;
  }

  /// Relaxes the tree arcs from the roots down, and offers every cycle of the tree on the way.
  void descend_tree() {
    const auto relax = [&](std::span<const Vertex> vertices) {
      with_relaxation(arcs_, best_.ratio, state_,
                      [&](const auto& loops) { loops.relax_tree_arcs(vertices); });
    };
    climber_.for_each_path(ticker_, [&](const TreeClimber::Path& path) {
      if (path.cycle_length > 0) {
        offer_cycle(path);
        // The fall that goes around a cycle may be anywhere on it, so the cycle takes two turns.
        relax(path.vertices.first(path.cycle_length));
      }
      relax(path.vertices);
    });
    complete_ = false;
    next_ordered_ = 0;
    last_descent_ = work_;
    next_look_ = std::max(next_look_, work_ + 1);
  }

  SearchArcs arcs_;
  SweepOrder order_;
  Goal goal_;
  BestCycle& best_;
  std::span<const TreeArc> tree_;
  Ticker ticker_;
  ActiveSet active_;
  Labelling state_;
  BatchedSweep batched_;
  ListedSweep listed_;
  TreeClimber climber_;
  Random random_{0};
  std::uint64_t pass_;
  std::size_t few_;
  bool forward_;  ///< the direction of the next ordered sweep

  Buffer<Vertex> sample_;        ///< some active vertices
  bool complete_ = false;        ///< whether the sample holds them all
  std::size_t num_active_ = 0;   ///< their estimated number, if it does not
  std::size_t most_active_ = 0;  ///< the greatest such number since it last halved

  // The work so far, and what it was or will be at some events.
  std::uint64_t work_ = 0;
  std::uint64_t last_progress_ = 0;
  std::uint64_t last_look_ = 0;
  std::uint64_t last_descent_ = 0;
  std::uint64_t next_look_ = 0;
  std::uint64_t next_ordered_ = 0;
};

}  // namespace cyclekit::mean
