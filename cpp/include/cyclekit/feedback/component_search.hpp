// The best order and the best lower bound known for one component, and the steps that move them.
//
// The heuristics run on scaled costs. Every order that they propose is priced and checked against
// the constraints exactly before it is kept, and scaling rounds down, so bounds carry over.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <unordered_set>
#include <utility>

#include "cyclekit/feedback/anneal/annealing.hpp"
#include "cyclekit/feedback/anneal/combine.hpp"
#include "cyclekit/feedback/anneal/rotation.hpp"
#include "cyclekit/feedback/bound/cycle_packing.hpp"
#include "cyclekit/feedback/component.hpp"
#include "cyclekit/feedback/minimal/restore.hpp"

namespace cyclekit::feedback {

class ComponentSearch {
 public:
  /// Starts from the greedy order.
  ComponentSearch(std::unique_ptr<Component> component, Random random, Context& context)
      : component_(std::move(component)), random_(random), lower_(component_->least_cost()) {
    offer({component_->greedy_order(context), false}, context);
  }

  [[nodiscard]] const Component& component() const { return *component_; }
  [[nodiscard]] EdgeId num_arcs() const { return component_->edges().num_edges(); }
  [[nodiscard]] const Candidate& best() const { return best_; }
  [[nodiscard]] const HugeInt& upper() const { return upper_; }
  [[nodiscard]] const HugeInt& lower() const { return lower_; }
  [[nodiscard]] bool is_solved() const { return lower_ >= upper_; }
  [[nodiscard]] Random split_random() { return Random(random_.next()); }

  /// The cycles behind the bound.
  [[nodiscard]] CycleList cycles() const {
    return work_ && work_->packing ? work_->packing->cycles() : CycleList{};
  }

  /// Whether a step can be set up in time; that takes a few passes, which no deadline interrupts.
  [[nodiscard]] bool can_start(const Deadline& deadline) const {
    return deadline.seconds_left() > kSetupSeconds * num_arcs();
  }

  /// The caller vouches for `bound`.
  void raise_lower(const HugeInt& bound) { lower_ = std::max(lower_, std::min(bound, upper_)); }

  /// Makes the best order minimal, if there is time.
  void restore(const Deadline& deadline, Context& context) {
    if (best_.minimal || !can_start(deadline)) return;
    const double start = Deadline::now();
    offer(make_minimal(kernel(), best_.ranks, deadline, context), context);
    restore_seconds_ = Deadline::now() - start;
  }
  [[nodiscard]] double restore_seconds() const { return restore_seconds_; }

  /// For at most `kMaxSubsetVertices`.
  void solve_by_subsets(const Deadline& deadline, Context& context) {
    Ranks ranks;
    if (!finishes_by(deadline, context,
                     [&](Context& c) { ranks = component_->optimal_order(c); })) {
      return;
    }
    best_.minimal = false;  // arcs of no cost may be cut needlessly
    offer({std::move(ranks), false}, context);
    lower_ = upper_;
    restore({}, context);
  }

  /// Lays the kernel out for `annealed`, if there is time.
  bool prepare_annealing(const Deadline& deadline, Context& context) {
    if (!can_start(deadline)) return false;
    const Kernel& scaled = kernel();
    return work_->moves || finishes_by(deadline, context, [&](Context& c) {
             work_->moves = std::make_unique<Moves>(scaled, c);
           });
  }

  /// The vertices are numbered by a depth-first search, which beats greedy on a deep graph.
  void try_depth_first(Context& context) { offer({identity(best_.ranks.size())}, context); }

  /// One run from the best order, before it is made minimal.
  void anneal_best(const Schedule& schedule, Context& context) {
    if (!prepare_annealing(schedule.deadline, context)) return;
    const Kernel& scaled = work_->kernel;
    offer({anneal(scaled, *work_->moves, best_.ranks, schedule, split_random(), context)}, context);
  }

  /// Moves whole sets of vertices in the best order, once it is minimal.
  void rotate_best(const Deadline& deadline, Context& context) {
    if (is_solved() || !best_.minimal || !can_start(deadline)) return;
    kernel();
    offer(rotated(best_, deadline, context), context);
  }

  /// One run from `start`, made minimal and recombined with it; `start` if time runs out. After
  /// `prepare_annealing`, several threads may call this beside one `tighten_bound`.
  [[nodiscard]] Candidate annealed(const Candidate& start, const Schedule& schedule, Random random,
                                   const Deadline& deadline, Context& context) const {
    const Kernel& scaled = work_->kernel;
    const Ranks ranks = anneal(scaled, *work_->moves, start.ranks, schedule, random, context);
    const Candidate fresh =
        rotated(make_minimal(scaled, ranks, deadline, context), deadline, context);
    return better_of(start, fresh, deadline, context);
  }

  /// Whether the bound is so close that its cover should lead `anneal_near_cover`.
  [[nodiscard]] bool cover_is_close() const {
    return work_->packing && work_->kernel.budgets.empty() &&
           upper_ - lower_ <= (upper_ >> kCloseBits);
  }

  /// One run on costs that favour the covered arcs.
  void anneal_near_cover(const Schedule& schedule, const Deadline& deadline, Context& context) {
    const Kernel cheaper = discounted(work_->kernel, work_->packing->cover(), random_.uniform());
    const Ranks ranks =
        anneal(cheaper, Moves(cheaper, context), best_.ranks, schedule, split_random(), context);
    absorb(make_minimal(work_->kernel, ranks, deadline, context), deadline, context);
  }

  /// Takes what is better in a minimal order.
  void absorb(const Candidate& candidate, const Deadline& deadline, Context& context) {
    if (!component_->cost_of(candidate.ranks, context)) return;
    const Candidate previous = best_;
    offer(candidate, context);
    offer(better_of(previous, candidate, deadline, context), context);
  }

  /// Packs cycles, and rounds the cover now and then, for about `work` steps.
  void tighten_bound(std::uint64_t work, const Deadline& deadline, Context& context) {
    if (is_solved() || !can_start(deadline)) return;
    const Kernel& scaled = kernel();
    Buffer<EdgeId> roots = cut_arcs(scaled.edges(), best_.ranks, context);
    const auto scaled_upper =
        static_cast<double>(static_cast<std::int64_t>(upper_ >> work_->shift));
    if (!work_->packing) {
      work_->packing =
          std::make_unique<CyclePacking>(scaled, scaled_upper / static_cast<double>(roots.size()));
    }
    CyclePacking& packing = *work_->packing;
    if (packing.converged()) return;
    const std::uint64_t work_limit =
        packing.work() + (is_deep(roots.size()) ? kDeepBoundWork * work : work);
    for (bool last = false; !last;) {
      packing.run_round(roots, work_limit, deadline, context);
      raise_lower(HugeInt{packing.bound()} << work_->shift);
      if (is_solved()) return;
      last = packing.converged() || packing.work() >= work_limit || !can_start(deadline);
      if (++work_->rounds % kRoundsPerRounding != 0 && !last) continue;
      if (!is_deep(roots.size()) && static_cast<double>(packing.bound()) < kTelling * scaled_upper)
        continue;
      if (!can_start(deadline)) return;
      follow_cover(packing.cover(), deadline, context);
      if (is_solved()) return;
      roots = cut_arcs(scaled.edges(), best_.ranks, context);
    }
  }

  /// Takes a set of arcs that is meant to meet every cycle, and keeps what is good in it. Returns
  /// the shortest cycle that it misses through each arc, without repeats.
  CycleList review(std::span<const EdgeId> chosen, Context& context) {
    const Kernel& scaled = kernel();
    Buffer<double> cover(scaled.num_arcs(), 0.0);
    for (const EdgeId arc : chosen) cover[arc] = 1;
    follow_cover(cover, {}, context);

    const Adjacency out = out_adjacency(scaled.edges());
    const auto is_left = [&](EdgeId slot) { return cover[out.edge_ids[slot]] == 0; };
    const Buffer<Vertex> part = strong_components(out, context, is_left).component;
    for (double& length : cover) length += 1.0 / (scaled.num_vertices + 1.0);
    ShortCycles search(scaled.edges());
    CycleList missed;
    std::unordered_set<std::uint64_t> seen;
    Ticker ticker(context);
    for (EdgeId arc = 0; arc < scaled.num_arcs(); ++arc) {
      if (part[scaled.tails[arc]] != part[scaled.heads[arc]]) continue;
      const std::span<const EdgeId> cycle = search.through(arc, cover, 1, ticker);
      if (!cycle.empty() && seen.insert(fingerprint(cycle)).second) missed.add(cycle);
      if (missed.size() > 0 && search.work() > kReviewWork * scaled.num_arcs()) break;
    }
    return missed;
  }

  /// Frees the heuristics' memory once nothing is left to do.
  void release_if_done() {
    if (is_solved() && best_.minimal) work_.reset();
  }

 private:
  // For each arc, on a graph far larger than the caches.
  static constexpr double kSetupSeconds = 1e-7;
  // Trades the time spent on rounding against how soon a tight bound is met.
  static constexpr int kRoundsPerRounding = 4;
  // A cover cannot rival annealing until its bound is this share of the best cost.
  static constexpr double kTelling = 0.6;
  static constexpr int kCloseBits = 4;  // a close bound is within 1/16
  // A component is deep if its cut arcs are this rare. Its cycles are then long, which defeats
  // annealing: it needs rotations, and more of the longer searches for cycles.
  static constexpr std::size_t kArcsPerCutArc = 16;
  static constexpr std::uint64_t kRotationWork = 2000;  // for each arc
  static constexpr std::uint64_t kDeepBoundWork = 3;    // times that of other components
  // Search work in one review, for each arc: trades its time against the number of reviews.
  static constexpr std::uint64_t kReviewWork = 1000;
  // Rounded costs are scaled afresh once the best cost has lost this many bits.
  static constexpr int kRescaleBits = 8;

  struct Workspace {
    HugeInt upper{0};  // when the kernel was scaled
    int shift = 0;
    Kernel kernel;
    std::unique_ptr<Moves> moves;
    std::unique_ptr<CyclePacking> packing;
    int rounds = 0;
  };

  [[nodiscard]] bool is_deep(std::size_t cut_arcs) const {
    return cut_arcs * kArcsPerCutArc <= num_arcs();
  }

  const Kernel& kernel() {
    if (work_ && (work_->shift == 0 || (work_->upper >> kRescaleBits) < upper_)) {
      return work_->kernel;
    }
    work_ = std::make_unique<Workspace>();
    work_->upper = upper_;
    work_->kernel = component_->scaled(upper_, work_->shift);
    return work_->kernel;
  }

  /// Keeps an order that is allowed and no worse, but never gives up a minimal one for another
  /// kind.
  void offer(Candidate candidate, Context& context) {
    if (best_.minimal && !candidate.minimal) return;
    const std::optional<HugeInt> cost = component_->cost_of(candidate.ranks, context);
    if (!cost || (!best_.ranks.empty() && *cost > upper_)) return;
    best_ = std::move(candidate);
    upper_ = *cost;
  }

  /// Rotates a minimal order for as long as that pays, and keeps it minimal.
  [[nodiscard]] Candidate rotated(Candidate order, const Deadline& deadline,
                                  Context& context) const {
    const Kernel& scaled = work_->kernel;
    const std::size_t cut = cut_arcs(scaled.edges(), order.ranks, context).size();
    if (!order.minimal || !is_deep(cut)) return order;
    std::uint64_t work = kRotationWork * num_arcs();
    while (can_start(deadline)) {
      std::optional<Ranks> ranks;
      finishes_by(deadline, context,
                  [&](Context& c) { ranks = rotate(scaled, order.ranks, work, c); });
      if (!ranks) break;
      Candidate next = make_minimal(scaled, *ranks, deadline, context);
      if (!next.minimal || !component_->cost_of(next.ranks, context)) break;
      order = std::move(next);
    }
    return order;
  }

  /// A minimal order as good as both, or the better of those that are minimal.
  [[nodiscard]] Candidate better_of(const Candidate& old, const Candidate& fresh,
                                    const Deadline& deadline, Context& context) const {
    if (!fresh.minimal) return old;
    const Kernel& scaled = work_->kernel;
    const auto price = [&](const Ranks& ranks) {
      constexpr std::int64_t kForbidden = std::numeric_limits<std::int64_t>::max();
      return cost_of(scaled, ranks, context).value_or(kForbidden);
    };
    if (can_start(deadline)) {
      const Ranks child = recombine(scaled, old.ranks, fresh.ranks, context);
      if (price(child) < std::min(price(old.ranks), price(fresh.ranks))) {
        Candidate minimal = make_minimal(scaled, child, deadline, context);
        if (minimal.minimal) return minimal;
      }
    }
    return price(fresh.ranks) <= price(old.ranks) ? fresh : old;
  }

  void follow_cover(std::span<const double> cover, const Deadline& deadline, Context& context) {
    Candidate rounded = round_cover(work_->kernel, cover, best_.ranks, random_, deadline, context);
    absorb(rotated(std::move(rounded), deadline, context), deadline, context);
  }

  std::unique_ptr<Component> component_;
  Random random_;
  Candidate best_;
  HugeInt upper_{0};
  HugeInt lower_;
  std::unique_ptr<Workspace> work_;
  double restore_seconds_ = 0;
};

}  // namespace cyclekit::feedback
