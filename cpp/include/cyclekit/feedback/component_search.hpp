// The search for the lightest feedback arc set of one strong component.
//
// The search holds the best order found so far, whose cost is the upper bound, and a proven lower
// bound. It is finished when the two meet. The scheduler decides when each step runs:
//
//   1. The greedy order is the first solution, and the lightest arc the first bound.
//   2. A component of up to 20 vertices can be solved outright (bound/subsets.hpp).
//   3. Annealing moves one vertex at a time (anneal/annealing.hpp). Each result is made minimal,
//      and is recombined with the best order so that the better parts of both survive. Given time,
//      a dense component breeds a population of such orders (anneal/evolution.hpp).
//   4. Where cycles are long, annealing gets stuck, and rotations move whole sets of vertices
//      (anneal/rotation.hpp).
//   5. A packing of cycles raises the lower bound (bound/greedy_packing.hpp, and from there
//      bound/cycle_packing.hpp). Its dual, the cover,
//      gives each arc a number from 0 to 1 that says how much it should be cut. Once the bound is
//      close, rounding the cover often gives the optimum, and annealing is steered towards it.
//   6. An integer program proposes sets of arcs, and `review` treats each as such a cover.
//
// There are two sets of costs. The `Component` has the exact ones, which can be thousands of bits
// long. Steps 3 to 6 work on a `Kernel`, a copy whose costs are divided by a power of two and
// rounded down until they fit a machine word. No error follows from that: `offer` prices every
// order exactly and checks it against the constraints before it is kept, and a lower bound for
// costs that were rounded down holds for the exact ones too.
//
// When the best cost falls far, the kernel is scaled afresh. Chains on other threads may be reading
// the old one just then, so they share its ownership, and nothing in it ever changes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <unordered_set>
#include <utility>
#include <vector>

#include "cyclekit/feedback/anneal/annealing.hpp"
#include "cyclekit/feedback/anneal/evolution.hpp"
#include "cyclekit/feedback/anneal/improver.hpp"
#include "cyclekit/feedback/bound/cycle_packing.hpp"
#include "cyclekit/feedback/bound/greedy_packing.hpp"
#include "cyclekit/feedback/bound/short_cycles.hpp"
#include "cyclekit/feedback/cover_search.hpp"

namespace cyclekit::feedback {

class ComponentSearch final : public CoverSearch {
 public:
  ComponentSearch(std::unique_ptr<Component> component, Random random, Context& context)
      : CoverSearch(component->least_cost()), component_(std::move(component)), random_(random) {
    offer({component_->greedy_order(context), false}, context);
  }

  [[nodiscard]] const Component& component() const { return *component_; }
  [[nodiscard]] const Solution& best() const { return best_; }

  /// Takes an order from elsewhere if it is allowed and cheaper, though it may not be minimal.
  void adopt(Ranks ranks, Context& context) {
    const std::optional<HugeInt> cost = component_->cost_of(ranks, context);
    if (!cost || *cost >= upper()) return;
    best_ = {std::move(ranks), false};
    set_upper(*cost);
  }

  [[nodiscard]] EdgeId num_arcs() const override { return component_->edges().num_edges(); }

  void enumerate(std::uint64_t work_per_arc, const Deadline& deadline, Context& context) override {
    const std::uint64_t n = component_->edges().num_vertices;
    if (n > kMaxSubsetVertices || (n << n) > work_per_arc * num_arcs()) return;
    Ranks ranks;
    const auto solve = [&](Context& timed) { ranks = component_->optimal_order(timed); };
    if (!finishes_by(deadline, context, solve)) return;
    best_.minimal = false;  // an optimal order may still cut arcs of no cost needlessly
    offer({std::move(ranks), false}, context);
    certify_by_enumeration();
    make_minimal({}, context);
  }

  void first_run(const Schedule& schedule, Context& context) override {
    // The vertices are numbered by a depth-first search, whose order beats greedy on a deep graph.
    offer({identity(best_.ranks.size())}, context);
    if (!lay_out_moves(schedule.deadline, context)) return;
    offer({anneal(kernel(), *work_->moves, best_.ranks, schedule, split_random(), context)},
          context);
  }

  void make_minimal(const Deadline& deadline, Context& context) override {
    if (best_.minimal || !can_start(deadline)) return;
    const double start = Deadline::now();
    rescale_if_needed();
    offer(feedback::make_minimal(kernel(), best_.ranks, deadline, context), context);
    seconds_to_make_minimal_ = Deadline::now() - start;
  }
  [[nodiscard]] double seconds_to_make_minimal() const override { return seconds_to_make_minimal_; }

  void polish(const Deadline& deadline, Context& context) override {
    if (is_solved() || !best_.minimal || !can_start(deadline)) return;
    rescale_if_needed();
    offer(work_->improver->rotated(best_, deadline, context), context);
  }

  /// Packs cycles, and rounds the cover every few rounds.
  void tighten_bound(std::uint64_t work, const Deadline& deadline, Context& context) override {
    if (is_solved() || !can_start(deadline)) return;
    rescale_if_needed();
    Buffer<EdgeId> roots = best_elements(context);
    const auto scaled_upper =
        static_cast<double>(static_cast<std::int64_t>(upper() >> kernel().shift));
    const double typical_cost = scaled_upper / static_cast<double>(roots.size());
    if (!work_->packing && !start_packing(roots.size(), typical_cost, work, deadline, context))
      return;
    CyclePacking& packing = *work_->packing;
    if (packing.converged()) return;
    const auto is_deep = [&] { return work_->improver->is_deep(roots.size()); };
    const std::uint64_t work_limit = packing.work() + (is_deep() ? kDeepBoundWork * work : work);
    for (bool last = false; !last;) {
      certify(packing.run_round(roots, work_limit, deadline, context), kernel().shift);
      if (is_solved()) return;
      last = packing.converged() || packing.work() >= work_limit || !can_start(deadline);
      if (++work_->rounds % kRoundsPerRounding != 0 && !last) continue;
      const bool is_weak = static_cast<double>(packing.bound()) < kMinBoundShare * scaled_upper;
      if (is_weak && !is_deep()) continue;
      if (!can_start(deadline)) return;
      follow_cover(packing.cover(), deadline, context);
      if (is_solved()) return;
      roots = best_elements(context);
    }
    // Rounding breaks ties at random, so where little is missing it is worth more tries.
    for (int tries = 0; tries < kExtraRoundings && !is_solved() && can_start(deadline); ++tries) {
      const auto gap = static_cast<std::int64_t>((upper() - lower()) >> kernel().shift);
      if (static_cast<double>(gap) > kLastGap * typical_cost || !cover_is_close()) return;
      follow_cover(packing.cover(), deadline, context);
    }
  }

  std::unique_ptr<Chain> start_chain(bool leads, const Deadline& deadline,
                                     Context& context) override {
    if (!lay_out_moves(deadline, context)) return nullptr;
    return std::make_unique<AnnealingChain>(*this, leads);
  }

  void release_if_done() override {
    if (is_solved() && best_.minimal) work_.reset();
  }

  [[nodiscard]] Element num_elements() const override { return num_arcs(); }
  [[nodiscard]] std::optional<HugeInt> cost(Element arc) const override {
    return component_->cost(arc);
  }

  [[nodiscard]] std::vector<Budget> budgets() const override {
    const Adjacency in = in_adjacency(component_->edges());
    std::vector<Budget> budgets;
    for (Vertex v = 0; v < in.num_vertices(); ++v) {
      const std::optional<HugeInt> amount = component_->budget(v);
      if (!amount || *amount > upper()) continue;
      budgets.push_back(
          {{in.edge_ids.begin() + in.begin(v), in.edge_ids.begin() + in.end(v)}, *amount});
    }
    return budgets;
  }

  [[nodiscard]] Buffer<Element> best_elements(Context& context) const override {
    return cut_arcs(component_->edges(), best_.ranks, context);
  }

  [[nodiscard]] Rows known_rows() const override {
    return work_ && work_->packing ? work_->packing->pool() : Rows{};
  }

  /// The rows are the shortest missed cycle through each arc, for as long as that is cheap.
  Rows review(std::span<const Element> chosen, const Deadline& deadline,
              Context& context) override {
    rescale_if_needed();
    const EdgeList edges = component_->edges();
    Buffer<double> cover(num_arcs(), 0.0);
    for (const EdgeId arc : chosen) cover[arc] = 1;
    follow_cover(cover, deadline, context);

    const Adjacency out = out_adjacency(edges);
    const auto is_kept = [&](EdgeId slot) { return cover[out.edge_ids[slot]] == 0; };
    const Buffer<Vertex> part = strong_components(out, context, is_kept).component;
    // With these lengths, a cycle is shorter than 1 just when it has no chosen arc.
    for (double& length : cover) length += 1.0 / (edges.num_vertices + 1.0);
    ShortCycles search(edges);
    Rows missed;
    std::unordered_set<std::uint64_t> seen;
    Ticker ticker(context);
    for (EdgeId arc = 0; arc < num_arcs(); ++arc) {
      if (part[edges.sources[arc]] != part[edges.targets[arc]]) continue;
      const Row cycle{search.through(arc, cover, 1, ticker)};
      if (!cycle.elements.empty() && seen.insert(fingerprint(cycle)).second) missed.add(cycle);
      if (missed.size() > 0 && search.work() > kReviewWorkPerArc * num_arcs()) break;
    }
    return missed;
  }

 private:
  // Rounding the cover more often meets a tight bound sooner, but takes time from the packing.
  static constexpr int kRoundsPerRounding = 4;
  // The last cover is rounded this many more times, while the gap is within kLastGap typical costs.
  static constexpr int kExtraRoundings = 8;
  static constexpr double kLastGap = 1.5;
  // A rounded cover cannot rival annealing until its bound is this share of the best cost.
  static constexpr double kMinBoundShare = 0.6;
  // Annealing is steered by the cover once the gap is within the best cost over 2^kCloseBits.
  static constexpr int kCloseBits = 4;
  // A deep component gets this many times the work on its bound, because its cycles are long.
  static constexpr std::uint64_t kDeepBoundWork = 3;
  // A component with this many arcs starts from a greedy packing, unless it is deep. That gets a
  // quarter of the work that the scheduler allows, but within these limits for each arc.
  static constexpr EdgeId kLeastGreedyArcs = 1000;
  static constexpr std::uint64_t kLeastGreedyWork = 48;
  static constexpr std::uint64_t kMostGreedyWork = 400;
  // A review that searches longer finds more rows, so that fewer programs have to be solved.
  static constexpr std::uint64_t kReviewWorkPerArc = 1000;

  /// All that depends on one scaling of the costs.
  struct Workspace {
    std::shared_ptr<const Improver> improver;
    std::shared_ptr<const Moves> moves;
    std::unique_ptr<CyclePacking> packing;
    int rounds = 0;
  };

  class AnnealingChain final : public Chain {
   public:
    AnnealingChain(ComponentSearch& search, bool leads)
        : search_(&search),
          improver_(search.work_->improver),
          moves_(search.work_->moves),
          best_(search.best_),
          random_(search.split_random()),
          leads_(leads) {}

    void catch_up() override { best_ = search_->best_; }

    void run(const Schedule& schedule, const Deadline& deadline, Context& context) override {
      if (leads_ && runs_++ % 2 == 1 && search_->cover_is_close()) {
        return search_->anneal_near_cover(schedule, deadline, context);
      }
      const Kernel& kernel = improver_->kernel();
      const Ranks ranks =
          anneal(kernel, *moves_, best_.ranks, schedule, Random(random_.next()), context);
      const Solution fresh = improver_->rotated(
          feedback::make_minimal(kernel, ranks, deadline, context), deadline, context);
      best_ = improver_->better_of(best_, fresh, deadline, context);
    }

    bool use_all_time(const Deadline& end, const Deadline& deadline, Context& context) override {
      if (!moves_->is_dense()) return false;
      const Kernel& kernel = improver_->kernel();
      const auto is_done = [&] { return search_->is_solved(); };
      const Ranks ranks =
          evolve(kernel, *moves_, best_.ranks, end, is_done, Random(random_.next()), context);
      const Solution fresh = feedback::make_minimal(kernel, ranks, deadline, context);
      best_ = improver_->better_of(best_, fresh, deadline, context);
      return true;
    }

    void hand_in(const Deadline& deadline, Context& context) override {
      search_->absorb(best_, deadline, context);
    }

   private:
    ComponentSearch* search_;
    std::shared_ptr<const Improver> improver_;
    std::shared_ptr<const Moves> moves_;
    Solution best_;
    Random random_;
    bool leads_;
    unsigned runs_ = 0;
  };

  [[nodiscard]] Random split_random() { return Random(random_.next()); }
  [[nodiscard]] const Kernel& kernel() const { return work_->improver->kernel(); }

  /// Makes sure that there is a workspace, and that its costs are fine enough.
  void rescale_if_needed() {
    if (work_ && !work_->improver->is_too_coarse(upper())) return;
    work_ = std::make_unique<Workspace>();
    work_->improver = std::make_shared<Improver>(*component_, upper());
  }

  /// Prepares the kernel for annealing, and says whether there was time for that.
  bool lay_out_moves(const Deadline& deadline, Context& context) {
    if (!can_start(deadline)) return false;
    rescale_if_needed();
    return work_->moves || finishes_by(deadline, context, [&](Context& timed) {
             work_->moves = std::make_shared<Moves>(kernel(), timed);
           });
  }

  /// Sets the packing up, from a greedy one where that helps. Returns false, with no packing set
  /// up, if the greedy one has left too little of the work or the time.
  bool start_packing(std::size_t cut_arcs, double typical_cost, std::uint64_t work,
                     const Deadline& deadline, Context& context) {
    std::optional<GreedyPacking> greedy;
    if (num_arcs() >= kLeastGreedyArcs && !work_->improver->is_deep(cut_arcs)) {
      const std::uint64_t least_work = kLeastGreedyWork * num_arcs();
      greedy.emplace(kernel(), best_.ranks, context);
      greedy->pack_triangles(deadline);
      greedy->pack_wide_cycles(std::clamp(work / 4, least_work, kMostGreedyWork * num_arcs()),
                               deadline);
      certify(fit_packing(kernel().costs, greedy->cycles(), greedy->flows(), context),
              kernel().shift);
      if (is_solved() || work / 4 <= least_work || !can_start(deadline)) return false;
    }
    work_->packing = std::make_unique<CyclePacking>(kernel().costs,
                                                    std::make_unique<ShortCycles>(kernel().edges()),
                                                    typical_cost, kernel().num_vertices);
    for_each_index(greedy ? greedy->cycles().size() : 0, context, [&](std::size_t index) {
      work_->packing->add(greedy->cycles()[index], greedy->flows()[index]);
    });
    return true;
  }

  /// Keeps an order that is allowed and no worse, unless it would replace a minimal order by one
  /// that is not.
  void offer(Solution order, Context& context) {
    if (best_.minimal && !order.minimal) return;
    const std::optional<HugeInt> cost = component_->cost_of(order.ranks, context);
    if (!cost || (!best_.ranks.empty() && *cost > upper())) return;
    best_ = std::move(order);
    set_upper(*cost);
  }

  /// Takes over the parts of a minimal order that are better than those of the best one.
  void absorb(const Solution& order, const Deadline& deadline, Context& context) {
    if (!component_->cost_of(order.ranks, context)) return;
    const Solution previous = best_;
    offer(order, context);
    offer(work_->improver->better_of(previous, order, deadline, context), context);
  }

  void follow_cover(std::span<const double> cover, const Deadline& deadline, Context& context) {
    Solution rounded = round_cover(kernel(), cover, best_.ranks, random_, deadline, context);
    absorb(work_->improver->rotated(std::move(rounded), deadline, context), deadline, context);
  }

  [[nodiscard]] bool cover_is_close() const {
    return work_->packing && kernel().budgets.empty() &&
           upper() - lower() <= (upper() >> kCloseBits);
  }

  /// Makes one run on costs that favour the arcs of the cover.
  void anneal_near_cover(const Schedule& schedule, const Deadline& deadline, Context& context) {
    const Kernel cheaper = discounted(kernel(), work_->packing->cover(), random_.uniform());
    const Ranks ranks =
        anneal(cheaper, Moves(cheaper, context), best_.ranks, schedule, split_random(), context);
    absorb(feedback::make_minimal(kernel(), ranks, deadline, context), deadline, context);
  }

  std::unique_ptr<Component> component_;
  Random random_;
  Solution best_;
  std::unique_ptr<Workspace> work_;
  double seconds_to_make_minimal_ = 0;
};

}  // namespace cyclekit::feedback
