// The methods for the feedback arc set of least weight, from start to finish.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "cyclekit/feedback/greedy/quick_order.hpp"
#include "cyclekit/feedback/minimal/preference.hpp"
#include "cyclekit/feedback/search.hpp"

namespace cyclekit::feedback {

/// The bounds are on the scale of `Column::get`.
struct LeastWeight {
  Solution solution;
  HugeInt lower{0};
  HugeInt certified_lower{0};
  /// Nothing if the result is the greedy method's, whose bound the checker finds unaided.
  std::optional<Certificate> certificate;
};

namespace detail {

/// Returns nothing if the plan's overtime passes first.
inline std::unique_ptr<Search> start_search(const Digraph& graph, const Constraints& constraints,
                                            const Plan& plan, Context& context) {
  std::unique_ptr<Search> search;
  if (!leaves_time_for(graph.num_edges(), plan.overtime)) return search;
  const Deadline last_round = plan.end_of_reductions();
  finishes_by(plan.overtime, context, [&](Context& timed) {
    search = std::make_unique<Search>(graph, constraints, plan.seed, last_round, timed);
  });
  return search;
}

inline LeastWeight result_of(const Search& search, const Digraph& graph,
                             const Constraints& constraints, const Preference& preference,
                             const Plan& plan, Context& context) {
  Solution best = search.best(context);
  // An optimal cut without arcs of weight 0 is minimal whichever way its ties go.
  const bool stays_minimal = search.is_solved() && !graph.weights().has_zero();
  if (stays_minimal) best.minimal = false;
  best = follow_preference(graph, constraints, std::move(best), preference, plan.overtime, context);
  if (stays_minimal) best.minimal = true;
  return {std::move(best), search.lower(), search.certified_lower(), search.certificate()};
}

}  // namespace detail

/// Runs the greedy method, with ties that follow `preferred`. The constraints must have a solution.
/// Returns nothing if the plan's overtime passes first.
inline std::optional<LeastWeight> greedy_method(const Digraph& graph,
                                                const Constraints& constraints,
                                                const Ranks& preferred, const Plan& plan,
                                                Context& context) {
  QuickOrder quick;
  const auto solve = [&](Context& timed) {
    quick = quick_order(graph, constraints, plan.deadline, timed);
  };
  if (!finishes_by(plan.overtime, context, solve)) return std::nullopt;
  Ranks ranks =
      prefer_by_part(graph, constraints, quick.components, quick.ranks, preferred, context);
  if (!plan.deadline.passed()) ranks = closest_order(graph, ranks, preferred, context);
  return LeastWeight{{std::move(ranks)}, quick.lower, quick.lower, std::nullopt};
}

/// Runs the method "auto" or "exact", and otherwise is like `greedy_method`. The result is never
/// heavier than the preferred order, if that is allowed, nor than what `greedy_method` finds by the
/// same deadline.
inline std::optional<LeastWeight> least_weight(const Digraph& graph, const Constraints& constraints,
                                               const Preference& preference, const Plan& plan,
                                               Context& context) {
  // From this size on, the greedy method is worth a thread of its own. Without a deadline it is not
  // run at all there: it would add a third to the time, and annealing is far ahead of it.
  constexpr EdgeId kManyArcs = 300'000;
  const bool is_large = graph.num_edges() >= kManyArcs;
  const Ranks& preferred = preference.ranks;
  std::optional<LeastWeight> greedy;
  std::unique_ptr<Search> search;
  // Against the clock the greedy method goes first, since there may be time for nothing else.
  const auto start = [&](std::size_t step, unsigned /*member*/) {
    if (step == 1) {
      search = detail::start_search(graph, constraints, plan, context);
    } else if (plan.deadline.is_finite()) {
      greedy = greedy_method(graph, constraints, preferred, plan, context);
    }
  };
  if (is_large && plan.deadline.is_finite()) {
    parallel_for(context, 2, start);
  } else {
    for (const std::size_t step : {0, 1}) start(step, 0);
  }
  if (!search) return greedy;
  if (greedy) search->adopt(greedy->solution.ranks, context);
  if (preference.is_earlier_solution) search->adopt(preferred, context);
  search->settle(plan.deadline, plan.overtime, context);
  // Without a limit the greedy method is seldom needed, so it comes only now.
  if (!plan.deadline.is_finite() && !is_large && !search->is_solved()) {
    greedy = greedy_method(graph, constraints, preferred, plan, context);
    if (greedy) search->adopt(greedy->solution.ranks, context);
    search->restore(plan.overtime, context);
  }
  search->scheduler().finish(plan, context);
  return detail::result_of(*search, graph, constraints, preference, plan, context);
}

/// Reduces the graph and orders it greedily, with no local search and no packing. It then solves
/// integer programs if the plan has a solver, and makes the order minimal if asked.
inline std::optional<LeastWeight> plain_search(const Digraph& graph, const Constraints& constraints,
                                               bool minimal, const Plan& plan, Context& context) {
  const std::unique_ptr<Search> search = detail::start_search(graph, constraints, plan, context);
  if (!search) return std::nullopt;
  Scheduler& scheduler = search->scheduler();
  scheduler.prove(scheduler.open_searches(), plan.solver, plan.deadline, context);
  if (minimal) search->restore(plan.overtime, context);
  return detail::result_of(*search, graph, constraints, {identity(graph.num_vertices())}, plan,
                           context);
}

}  // namespace cyclekit::feedback
