// Decides which step runs on which component, on which thread, and for how long.
//
// It sees each component as a `CoverSearch`, a search for elements that cover cycles, so it serves
// feedback arc sets and feedback vertex sets alike. There are three stages:
//
//   settle    A fixed amount of work. It counts steps and not seconds, and each component draws
//             from its own random stream, so the result does not depend on the number of threads.
//   improve   Local search on every thread, and tighter bounds, until a deadline.
//   prove     An integer program for each component that is still open.
//
// `finish` puts the last two together as the methods "auto" and "exact" need them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "cyclekit/feedback/bound/integer_program.hpp"
#include "cyclekit/feedback/cover_search.hpp"
#include "cyclekit/runtime/function_ref.hpp"
#include "cyclekit/runtime/parallel.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::feedback {

/// What a caller asks of a search.
struct Plan {
  bool exact = false;  ///< whether to go on until the optimum is proven
  std::uint64_t seed = 0;
  Deadline deadline;
  Deadline overtime;     ///< a first, minimal solution may take until then
  ProgramSolver solver;  ///< without one, no integer programs are solved

  /// Returns the moment after which no new round of reductions should start.
  [[nodiscard]] Deadline end_of_reductions() const {
    constexpr double kReductionShare = 0.15;
    return overtime.share(kReductionShare);
  }
};

class Scheduler {
 public:
  /// Adds a component, which outlives the scheduler.
  void add(CoverSearch& search) { searches_.push_back(&search); }

  [[nodiscard]] bool is_solved() const {
    return std::ranges::all_of(searches_, &CoverSearch::is_solved);
  }

  /// Makes every component's solution minimal.
  void make_minimal(const Deadline& deadline, Context& context) {
    for_each(largest_first(searches_), context,
             [&](CoverSearch& search) { search.make_minimal(deadline, context); });
  }

  /// Does a fixed amount of work, which is the more for each arc the fewer arcs there are. Making
  /// the first solution minimal may go on until `overtime`.
  void settle(const Deadline& deadline, const Deadline& overtime, Context& context) {
    const auto effort =
        std::clamp<std::uint64_t>(kFullWork / (total_arcs(searches_) + 1), 1, kMaxEffort);
    const Deadline first_run = deadline.share(kFirstRunShare);
    for_each(largest_first(searches_), context, [&](CoverSearch& search) {
      if (!search.is_solved()) search.enumerate(kCheapEnumerationWork, first_run, context);
      if (!search.is_solved() && !first_run.passed()) {
        const auto sweeps = static_cast<double>(kFirstSweeps + (kFirstSweepsPerEffort * effort));
        search.first_run({sweeps, first_run, 1}, context);
      }
      search.make_minimal(overtime, context);
    });
    for_each(open_searches(), context, [&](CoverSearch& search) {
      const Deadline soon = deadline.share(kBoundShare);
      search.polish(soon, context);
      const std::uint64_t work = kLeastBoundWork + (kBoundWork * (effort - 1));
      search.tighten_bound(work * search.num_arcs(), soon, context);
      if (!search.is_solved()) search.enumerate(kEnumerationWork * effort, soon, context);
    });
    if (effort == 1) return;
    std::vector<Task> tasks;
    for (CoverSearch* search : open_searches()) {
      add_tasks(tasks, *search, kChains, 0, deadline, context);
    }
    run_tasks(tasks, deadline, context, [&](Task& task) {
      const auto sweeps = static_cast<double>(kSweepsPerEffort * effort);
      task.chain->run({sweeps, deadline.share(kBoundShare), task.leads ? 1 : kLeastHeat}, deadline,
                      context);
    });
  }

  /// Searches on every thread, and tightens the bounds, until a deadline that must be finite.
  void improve(const Deadline& deadline, Context& context) {
    const Searches open = open_searches();
    const double threads_per_arc = context.threads() / static_cast<double>(total_arcs(open) + 1);
    std::vector<Task> tasks;
    for (CoverSearch* search : open) {
      const double share = threads_per_arc * search->num_arcs();
      const double count = std::ceil(share);
      add_tasks(tasks, *search, static_cast<std::size_t>(count),
                deadline.seconds_left() * share / count, deadline, context);
    }
    run_tasks(tasks, deadline, context, [&](Task& task) { use_time(task, deadline, context); });
  }

  /// Does what the plan asks for after `settle`. That is nothing, unless it is exact or has a
  /// deadline.
  void finish(const Plan& plan, Context& context) {
    if (!plan.exact && !plan.deadline.is_finite()) return;
    for_each(open_searches(), context, [&](CoverSearch& search) {
      search.enumerate(kMostEnumerationWork, plan.deadline, context);
    });
    if (plan.exact) {
      prove(open_searches(), plan.solver, plan.deadline, context);
    } else {
      take_turns(plan, context);
    }
  }

  /// Solves the integer programs of these components, the smallest first.
  void prove(std::vector<CoverSearch*> searches, const ProgramSolver& solver,
             const Deadline& deadline, Context& context) {
    if (!solver) return;
    std::ranges::reverse(searches);
    for (CoverSearch* search : searches) learned_.try_emplace(search);
    context.set_progress(0, searches.size());
    parallel_for(context, searches.size(), [&](std::size_t index, unsigned /*member*/) {
      CoverSearch& search = *searches[index];
      if (kProgramSecondsPerArc * search.num_arcs() < deadline.seconds_left()) {
        solve_integer_program(search, learned_.at(&search), solver, deadline, context);
      }
      context.advance_progress();
    });
  }

  /// Returns the components whose bounds have not met, the largest first.
  [[nodiscard]] std::vector<CoverSearch*> open_searches() const {
    Searches open = searches_;
    std::erase_if(open, [](const CoverSearch* search) { return search->is_solved(); });
    return largest_first(std::move(open));
  }

 private:
  using Searches = std::vector<CoverSearch*>;

  // `settle` chooses an effort from 1 to kMaxEffort, so that effort times arcs is within kFullWork.
  static constexpr std::uint64_t kFullWork = 600'000;
  static constexpr std::uint64_t kMaxEffort = 32;
  // The sweeps of its first run, and of the kChains later ones, grow with the effort.
  static constexpr std::uint64_t kFirstSweeps = 20;
  static constexpr std::uint64_t kFirstSweepsPerEffort = 4;
  static constexpr std::uint64_t kSweepsPerEffort = 24;
  static constexpr std::size_t kChains = 2;
  // So does the work on the bound, which counts for each arc.
  static constexpr std::uint64_t kLeastBoundWork = 16;
  static constexpr std::uint64_t kBoundWork = 48;
  // Enumeration gets this much work for each arc: before the heuristics, where it must be cheaper
  // than they are; after them, for each unit of effort; and when there is time to spare.
  static constexpr std::uint64_t kCheapEnumerationWork = 512;
  static constexpr std::uint64_t kEnumerationWork = 1024;
  static constexpr std::uint64_t kMostEnumerationWork = 1U << 17;
  // These are shares of the time that is left. The first run must leave enough of it to make its
  // solution minimal.
  static constexpr double kFirstRunShare = 0.3;
  static constexpr double kBoundShare = 0.3;
  // `improve` makes one long run from the usual temperature, which suits large components. Then it
  // reheats the result in short runs of random length and heat, which suits rugged ones.
  static constexpr double kHotRunShare = 0.5;
  static constexpr double kMostSweeps = 1e5;
  static constexpr double kReheatShare = 0.1;
  static constexpr double kLeastSweeps = 256;
  static constexpr unsigned kSweepDoublings = 4;
  static constexpr double kLeastHeat = 0.6;
  static constexpr double kHeatRange = 0.6;
  // A run ends this many times `seconds_to_make_minimal` before its time is up.
  static constexpr double kReserve = 1.5;
  // Local search and integer programs take turns. The turns grow, so that an easy proof comes early
  // and most of the time still goes to one long search.
  static constexpr double kFirstTurnSeconds = 0.03;
  static constexpr double kTurnGrowth = 3;
  static constexpr double kProvingShare = 0.75;
  // Branch and bound is exponential in the gap, which is counted in elements of average cost. It is
  // tried on a gap of kSmallGap, plus one for each doubling of its time beyond kShortSeconds.
  static constexpr int kSmallGap = 2;
  static constexpr double kShortSeconds = 0.1;
  // While every gap is wider than this, no proof is in sight, and the turns grow faster.
  static constexpr int kWideGap = 64;
  static constexpr double kTurnGrowthWithoutProofs = 20;
  // A program cannot be built and looked at in less time than this.
  static constexpr double kProgramSecondsPerArc = 1e-5;
  // Below this many arcs, starting threads costs more than it saves.
  static constexpr std::uint64_t kArcsForThreads = 2000;
  static constexpr std::uint64_t kAllWork = std::uint64_t{1} << 60;

  /// One thread's work on one component.
  struct Task {
    CoverSearch* search;
    std::unique_ptr<Chain> chain;
    bool leads;
    double seconds;
    double reserve;  // the seconds to keep back after a run
    Random random;
  };

  void take_turns(const Plan& plan, Context& context) {
    for (double turn = kFirstTurnSeconds; !is_solved() && !plan.deadline.passed();) {
      // A turn that would leave less than the next one needs takes all that is left.
      const double left = plan.deadline.seconds_left();
      const bool last = left <= turn * kTurnGrowth;
      improve(Deadline::after(last ? left : turn), context);
      if (plan.deadline.passed()) return;
      const double seconds = std::min(plan.deadline.seconds_left(), kProvingShare * turn);
      const double doublings = std::round(std::log2(std::max(seconds / kShortSeconds, 1.0)));
      prove(within_gap(kSmallGap + static_cast<int>(doublings), context), plan.solver,
            Deadline::after(seconds), context);
      if (last && plan.deadline.seconds_left() > left / 2) return;  // no run fits in the rest
      turn *= within_gap(kWideGap, context).empty() ? kTurnGrowthWithoutProofs : kTurnGrowth;
    }
  }

  /// Returns the open components whose gap is at most this many elements of average cost.
  [[nodiscard]] Searches within_gap(int largest_gap, Context& context) const {
    Searches near = open_searches();
    std::erase_if(near, [&](const CoverSearch* search) {
      const HugeInt count{static_cast<std::int64_t>(search->best_elements(context).size())};
      return (search->upper() - search->lower()) * count > search->upper() * HugeInt{largest_gap};
    });
    return near;
  }

  void add_tasks(std::vector<Task>& tasks, CoverSearch& search, std::size_t count, double seconds,
                 const Deadline& deadline, Context& context) {
    for (std::size_t k = 0; k < count; ++k) {
      std::unique_ptr<Chain> chain = search.start_chain(/*leads=*/k == 0, deadline, context);
      if (!chain) return;
      tasks.push_back({&search, std::move(chain), k == 0, seconds,
                       kReserve * search.seconds_to_make_minimal(), Random(tasks_started_++)});
    }
  }

  static void run_tasks(std::vector<Task>& tasks, const Deadline& deadline, Context& context,
                        FunctionRef<void(Task&)> body) {
    parallel_for(context, tasks.size(), [&](std::size_t index, unsigned /*member*/) {
      if (tasks[index].search->can_start(deadline)) body(tasks[index]);
    });
    for (Task& task : tasks) {
      context.poll();
      task.chain->hand_in(deadline, context);
    }
  }

  static void use_time(Task& task, const Deadline& deadline, Context& context) {
    const Deadline end = Deadline::after(std::min(task.seconds, deadline.seconds_left()));
    const auto has_time = [&] { return end.seconds_left() > 2 * task.reserve; };
    if (task.leads) {
      task.search->tighten_bound(kAllWork, has_time() ? end.share(kBoundShare) : end, context);
      task.chain->catch_up();
    }
    if (!has_time() || task.search->is_solved()) return;
    if (task.chain->use_all_time(end.plus(-task.reserve), deadline, context)) return;
    const double seconds = end.seconds_left();
    const auto end_of_run = [&](double share) {
      const double wanted = std::max(seconds * share, task.reserve);
      return Deadline::after(std::min(wanted, end.seconds_left() - task.reserve));
    };
    for (bool first = true; has_time() && !task.search->is_solved(); first = false) {
      const double sweeps = kLeastSweeps * (1U << task.random.below(kSweepDoublings));
      const double heat = kLeastHeat + (kHeatRange * task.random.uniform());
      task.chain->run(first ? Schedule{kMostSweeps, end_of_run(kHotRunShare), 1}
                            : Schedule{sweeps, end_of_run(kReheatShare), heat},
                      deadline, context);
    }
  }

  static std::uint64_t total_arcs(const Searches& searches) {
    std::uint64_t total = 0;
    for (const CoverSearch* search : searches) total += search->num_arcs();
    return total;
  }

  static Searches largest_first(Searches searches) {
    sort_items(searches, [](const CoverSearch* left, const CoverSearch* right) {
      return left->num_arcs() > right->num_arcs();
    });
    return searches;
  }

  static void for_each(const Searches& searches, Context& context,
                       FunctionRef<void(CoverSearch&)> body) {
    const std::uint64_t arcs = total_arcs(searches);
    context.set_progress(0, arcs);
    const auto visit = [&](std::size_t index, unsigned /*member*/) {
      body(*searches[index]);
      searches[index]->release_if_done();
      context.advance_progress(searches[index]->num_arcs());
    };
    if (arcs >= kArcsForThreads) return parallel_for(context, searches.size(), visit);
    for (std::size_t index = 0; index < searches.size(); ++index) visit(index, 0);
  }

  Searches searches_;
  std::unordered_map<const CoverSearch*, Rows> learned_;  // the rows that its programs have added
  std::uint64_t tasks_started_ = 0;
};

}  // namespace cyclekit::feedback
