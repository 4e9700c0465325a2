// Chooses how to search, and on which numbering of the vertices.
//
// The default is the sweeps of sweeps.hpp, on the graph as it is. Most graphs need nothing else,
// and take a few passes over their arcs. A long graph whose numbering does not follow its paths
// would take very many, so it is renumbered, once, and the sweeps start again on the copy. Three
// signs call for that: the first cycle is long, the graph grows slowly around a vertex, or the
// sweeps stall or take long. Last of all the sweeps have a budget, beyond which the parametric
// method takes over. That keeps the worst case polynomial.
#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/mean/search/by_component.hpp"
#include "cyclekit/mean/search/first_cycle.hpp"
#include "cyclekit/mean/search/numbering.hpp"
#include "cyclekit/mean/search/renumbered.hpp"
#include "cyclekit/mean/search/sweeps.hpp"

namespace cyclekit::mean {

struct SearchResult {
  Estimate estimate;
  std::unique_ptr<Renumbered> copy;  ///< if there is one, the estimate speaks of it
};

namespace detail {

/// The default search on one numbering of a graph.
class DefaultSearch {
 public:
  DefaultSearch(const Problem& problem, Goal goal, bool renumbered, Context& context)
      : problem_(problem),
        goal_(goal),
        context_(context),
        order_(choose_sweep_order(problem.out)),
        may_renumber_(!renumbered && problem.out.num_vertices() >= kLeastOrderedVertices) {
    // A renumbered graph is long. If its arcs do not all lead forward, they lead both ways.
    if (renumbered && order_ == SweepOrder::batched) order_ = SweepOrder::alternating;
  }

  /// Returns nothing if the graph should be renumbered first, as `take_numbering` says.
  std::optional<Estimate> run() {
    std::optional<BestCycle> start = goal_ == Goal::best_cycle ? first_cycle() : BestCycle{{}, 0};
    if (!start) return std::nullopt;
    if (goal_ == Goal::best_cycle && start->cycle.empty()) return Estimate(0, {});
    Estimate estimate(problem_.out.num_vertices(), std::move(*start));
    const bool finished = sweep(estimate);
    if (better_) return std::nullopt;
    // For a negative cycle the proof itself is the fallback, as it takes O(nm) time at worst.
    if (!finished && goal_ == Goal::best_cycle) {
      search_by_component(problem_, Method::parametric, estimate, context_);
    }
    return estimate;
  }

  Numbering take_numbering() { return std::move(better_).value_or(Numbering{}); }

 private:
  /// Looks for a better numbering. It does so only once.
  bool find_numbering() {
    may_renumber_ = false;
    better_ = forward_numbering(problem_, context_);
    return better_.has_value();
  }

  /// Returns nothing if it has found a better numbering instead.
  std::optional<BestCycle> first_cycle() {
    if (may_renumber_ && order_ == SweepOrder::batched) {
      // A walk in a random graph meets itself after about sqrt(n) steps.
      const Vertex n = problem_.out.num_vertices();
      const Vertex deepest = (4 * static_cast<Vertex>(std::sqrt(n))) + (n / 32);
      if (auto start = greedy_cycle(problem_, deepest, context_)) return start;
      if (find_numbering()) return std::nullopt;
    }
    return greedy_cycle(problem_, kNoVertex, context_);
  }

  /// Returns false if the sweeps use up their budget, or if it has found a better numbering.
  bool sweep(Estimate& estimate) {
    // Renumbering costs a few passes, so it waits until these have not sufficed.
    constexpr std::uint64_t kFirstPasses = 2;
    // A random graph takes fewer than log m passes, and one with a hidden cycle two or three times
    // as many.
    const auto log_m = static_cast<std::uint64_t>(bits_of(problem_.out.num_slots()));
    Sweeps sweeps(problem_, order_, goal_, estimate, context_);
    if (may_renumber_) {
      if (sweeps.run(kFirstPasses)) return true;
      const Vertex somewhere = problem_.tails[problem_.tails.size() / 2];
      const bool is_long =
          order_ == SweepOrder::batched && looks_long(problem_.out, somewhere, context_);
      if (!is_long && sweeps.run(log_m, /*until_stalled=*/true)) return true;
      if (find_numbering()) return false;
    }
    return sweeps.run(8 * log_m);
  }

  const Problem& problem_;
  Goal goal_;
  Context& context_;
  SweepOrder order_;
  bool may_renumber_;
  std::optional<Numbering> better_;
};

}  // namespace detail

/// Runs the default search. With `Goal::negative_cycle` the estimate has a cycle that seems
/// negative, or else labels that seem feasible at the ratio 0.
inline SearchResult search(const Problem& problem, Goal goal, Context& context) {
  detail::DefaultSearch as_given(problem, goal, false, context);
  if (auto estimate = as_given.run()) return {std::move(*estimate), nullptr};
  auto copy = std::make_unique<Renumbered>(problem, as_given.take_numbering());
  auto estimate = detail::DefaultSearch(copy->problem(), goal, true, context).run();
  return {std::move(estimate).value_or(Estimate(0, {})), std::move(copy)};
}

/// Searches for the optimal cycle by any method. The estimate's cycle is empty if the graph has no
/// cycle.
inline SearchResult search_optimum(const Problem& problem, Method method, Context& context) {
  if (method == Method::sweeps) return search(problem, Goal::best_cycle, context);
  Estimate estimate(problem.out.num_vertices(),
                    greedy_cycle(problem, kNoVertex, context).value_or(BestCycle{}));
  if (!estimate.best.cycle.empty() && method != Method::bisection) {
    search_by_component(problem, method, estimate, context);
  }
  return {std::move(estimate), nullptr};
}

}  // namespace cyclekit::mean
