// The least-weight feedback arc set, which is NP-hard: reductions, then a search on each component
// that is left, in stages that a caller may stop between.
//
// Each component draws from its own random stream, and the stages count their work, so without a
// deadline the result does not depend on the number of threads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "cyclekit/feedback/component_search.hpp"
#include "cyclekit/feedback/reduce/reductions.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::feedback {

class Search {
 public:
  /// Reduces the graph, whose constraints can be met, and orders
  /// it greedily. No round of reductions but the first starts after `last_round`.
  Search(const Digraph& graph, const Constraints& constraints, std::uint64_t seed,
         const Deadline& last_round, Context& context) {
    check_problem(graph, constraints);
    with_integer(total_bits(graph), [&]<class Cost>(std::type_identity<Cost>) {
      auto reduction = reduce(make_network<Cost>(graph, constraints, context), last_round, context);
      lifting_ = std::move(reduction.lifting);
      offset_ = static_cast<HugeInt>(reduction.offset);
      searches_.reserve(reduction.components.size());
      for (Network<Cost>& network : reduction.components) {
        context.poll();
        searches_.emplace_back(std::make_unique<ComponentOf<Cost>>(std::move(network)),
                               Random(seed, searches_.size()), context);
      }
    });
  }

  [[nodiscard]] std::vector<ComponentSearch>& components() { return searches_; }

  /// Makes the order minimal.
  void restore(const Deadline& deadline, Context& context) {
    for_each(largest_first(/*solved_too=*/true), context,
             [&](ComponentSearch& search) { search.restore(deadline, context); });
  }

  /// A fixed amount of work: the more for each arc, the fewer arcs there are. Making the order
  /// minimal may go on until `overtime`.
  void settle(const Deadline& deadline, const Deadline& overtime, Context& context) {
    const std::vector<ComponentSearch*> all = largest_first(/*solved_too=*/true);
    const auto effort = std::clamp<std::uint64_t>(kFullWork / (total_arcs(all) + 1), 1, kMaxEffort);
    const Deadline first_run = deadline.share(kFirstRunShare);
    for_each(all, context, [&](ComponentSearch& search) {
      if (!search.is_solved() && subsets_fit(search, kCheapSubsetWork)) {
        search.solve_by_subsets(first_run, context);
      }
      if (search.is_solved() || first_run.passed()) return search.restore(overtime, context);
      const auto sweeps = static_cast<double>(kFirstSweeps + (kFirstSweepsPerEffort * effort));
      search.try_depth_first(context);
      search.anneal_best({sweeps, first_run, 1}, context);
      search.restore(overtime, context);
    });
    for_each(largest_first(), context, [&](ComponentSearch& search) {
      const Deadline soon = deadline.share(kBoundShare);
      search.rotate_best(soon, context);
      const std::uint64_t work = kLeastBoundWork + (kBoundWork * (effort - 1));
      search.tighten_bound(work * search.num_arcs(), soon, context);
      if (!search.is_solved() && subsets_fit(search, kSubsetWork * effort)) {
        search.solve_by_subsets(soon, context);
      }
    });
    if (effort == 1) return;
    std::vector<Chain> chains;
    for (ComponentSearch* search : largest_first()) add_chains(chains, *search, kChains, 0);
    run_chains(chains, deadline, context, [&](Chain& chain) {
      const auto sweeps = static_cast<double>(kSweepsPerEffort * effort);
      chain.anneal({sweeps, deadline.share(kBoundShare), chain.leads ? 1 : kLeastHeat}, deadline,
                   context);
    });
  }

  /// Anneals on every thread, and tightens the bounds, until a finite deadline.
  void improve(const Deadline& deadline, Context& context) {
    const std::vector<ComponentSearch*> open = largest_first();
    const double threads = context.threads();
    const double threads_per_arc = threads / static_cast<double>(total_arcs(open) + 1);
    std::vector<Chain> chains;
    for (ComponentSearch* search : open) {
      const double share = threads_per_arc * search->num_arcs();
      const double count = std::ceil(share);
      add_chains(chains, *search, static_cast<std::size_t>(count),
                 deadline.seconds_left() * share / count);
    }
    run_chains(chains, deadline, context,
               [&](Chain& chain) { use_time(chain, deadline, context); });
  }

  /// Solves the components that are small enough to take milliseconds.
  void solve_by_subsets(const Deadline& deadline, Context& context) {
    for_each(largest_first(), context, [&](ComponentSearch& search) {
      if (subsets_fit(search, kMostSubsetWork)) search.solve_by_subsets(deadline, context);
    });
  }

  /// No solution weighs less; on the scale of `Column::get`.
  [[nodiscard]] HugeInt lower() const {
    HugeInt total = offset_;
    for (const ComponentSearch& search : searches_) {
      total += search.lower() * search.component().unit();
    }
    return total;
  }

  /// The best order of the graph's vertices.
  [[nodiscard]] Candidate best(Context& context) const {
    Candidate best{{}, true};
    for (const ComponentSearch& search : searches_) {
      const auto first = static_cast<Vertex>(best.ranks.size());
      for (const Vertex rank : search.best().ranks) best.ranks.push_back(first + rank);
      best.minimal = best.minimal && search.best().minimal;
    }
    best.ranks = lifting_.lift(std::move(best.ranks), context);
    return best;
  }

 private:
  // `settle` spends up to kMaxEffort times its least work on an arc, while that keeps effort times
  // arcs within kFullWork. The constants after them are per arc or vertex, and unit of effort.
  static constexpr std::uint64_t kFullWork = 600'000;
  static constexpr std::uint64_t kMaxEffort = 32;
  static constexpr std::uint64_t kFirstSweeps = 20;
  static constexpr std::uint64_t kFirstSweepsPerEffort = 4;
  static constexpr std::uint64_t kSweepsPerEffort = 24;
  static constexpr std::uint64_t kLeastBoundWork = 16;
  static constexpr std::uint64_t kBoundWork = 48;
  static constexpr std::uint64_t kSubsetWork = 1024;
  static constexpr std::uint64_t kCheapSubsetWork = 512;  // less than one run of the heuristics
  static constexpr std::uint64_t kMostSubsetWork = 1U << 17;
  static constexpr std::size_t kChains = 2;
  // Shares of the time that is left. The first run must leave enough to make its order minimal.
  static constexpr double kFirstRunShare = 0.3;
  static constexpr double kBoundShare = 0.3;
  // One long run from the top suits large kernels, and several reheatings suit rugged ones.
  static constexpr double kHotRunShare = 0.5;
  static constexpr double kMostSweeps = 1e5;
  static constexpr double kReheatShare = 0.1;
  static constexpr double kLeastSweeps = 256;
  static constexpr unsigned kSweepDoublings = 4;
  static constexpr double kLeastHeat = 0.6;
  static constexpr double kHeatRange = 0.6;
  // The time kept back after a run, in units of what `restore` last took.
  static constexpr double kRestoreReserve = 1.5;
  // Below this many arcs, starting threads costs more than it saves.
  static constexpr std::uint64_t kArcsForThreads = 2000;
  static constexpr std::uint64_t kAllWork = std::uint64_t{1} << 60;

  /// A line of annealing runs on one component, beside others.
  struct Chain {
    ComponentSearch* search;
    Candidate best;
    Random random;
    double seconds;
    bool leads;  // the first of its component

    void anneal(const Schedule& schedule, const Deadline& deadline, Context& context) {
      best = search->annealed(best, schedule, Random(random.next()), deadline, context);
    }
  };

  static void add_chains(std::vector<Chain>& chains, ComponentSearch& search, std::size_t count,
                         double seconds) {
    for (std::size_t k = 0; k < count; ++k) {
      chains.push_back({&search, search.best(), search.split_random(), seconds, k == 0});
    }
  }

  template <class Body>
  static void run_chains(std::vector<Chain>& chains, const Deadline& deadline, Context& context,
                         const Body& body) {
    std::erase_if(
        chains, [&](Chain& chain) { return !chain.search->prepare_annealing(deadline, context); });
    parallel_for(context, chains.size(), [&](std::size_t index, unsigned /*member*/) {
      if (chains[index].search->can_start(deadline)) body(chains[index]);
    });
    for (Chain& chain : chains) {
      context.poll();
      chain.search->absorb(chain.best, deadline, context);
    }
  }

  static void use_time(Chain& chain, const Deadline& deadline, Context& context) {
    ComponentSearch& search = *chain.search;
    const Deadline end = Deadline::after(std::min(chain.seconds, deadline.seconds_left()));
    const double reserve = kRestoreReserve * search.restore_seconds();
    const auto can_anneal = [&] { return end.seconds_left() > 2 * reserve; };
    if (chain.leads) {
      search.tighten_bound(kAllWork, can_anneal() ? end.share(kBoundShare) : end, context);
      chain.best = search.best();
    }
    const double seconds = end.seconds_left();
    for (unsigned run = 0; can_anneal() && !(chain.leads && search.is_solved()); ++run) {
      const double share = run == 0 ? kHotRunShare : kReheatShare;
      const Schedule schedule{
          run == 0 ? kMostSweeps : kLeastSweeps * (1U << chain.random.below(kSweepDoublings)),
          Deadline::after(
              std::min(std::max(seconds * share, reserve), end.seconds_left() - reserve)),
          run == 0 ? 1 : kLeastHeat + (kHeatRange * chain.random.uniform())};
      if (chain.leads && run % 2 == 1 && search.cover_is_close()) {
        search.anneal_near_cover(schedule, deadline, context);
      } else {
        chain.anneal(schedule, deadline, context);
      }
    }
  }

  static bool subsets_fit(const ComponentSearch& search, std::uint64_t work_per_arc) {
    const std::uint64_t n = search.component().edges().num_vertices;
    return n <= kMaxSubsetVertices && (n << n) <= work_per_arc * search.num_arcs();
  }

  static std::uint64_t total_arcs(const std::vector<ComponentSearch*>& searches) {
    std::uint64_t total = 0;
    for (const ComponentSearch* search : searches) total += search->num_arcs();
    return total;
  }

  std::vector<ComponentSearch*> largest_first(bool solved_too = false) {
    std::vector<ComponentSearch*> chosen;
    for (ComponentSearch& search : searches_) {
      if (solved_too || !search.is_solved()) chosen.push_back(&search);
    }
    std::ranges::sort(chosen, std::greater{}, [](ComponentSearch* search) {
      return std::pair(search->num_arcs(), search);
    });
    return chosen;
  }

  template <class Body>
  static void for_each(const std::vector<ComponentSearch*>& searches, Context& context,
                       const Body& body) {
    context.set_progress(0, total_arcs(searches));
    const auto visit = [&](std::size_t index, unsigned /*member*/) {
      body(*searches[index]);
      searches[index]->release_if_done();
      context.advance_progress(searches[index]->num_arcs());
    };
    if (total_arcs(searches) >= kArcsForThreads)
      return parallel_for(context, searches.size(), visit);
    for (std::size_t index = 0; index < searches.size(); ++index) visit(index, 0);
  }

  Lifting lifting_;
  HugeInt offset_{0};
  std::vector<ComponentSearch> searches_;
};

}  // namespace cyclekit::feedback
