// The search for the cheapest feedback vertex set of one component.
//
// It holds the best cut so far and a lower bound, and the scheduler decides when each step runs:
//
//   1. The greedy cut is the first solution (search/greedy.hpp), and bound/first_bound.hpp has the
//      first bound.
//   2. A component of up to 20 vertices can be solved outright (bound/subsets.hpp).
//   3. Annealing (search/annealing.hpp) finds other cuts. Each is made minimal, rotated where
//      cycles are long (search/rotation.hpp), and recombined with the best one.
//   4. A packing of cycles and cliques raises the lower bound (bound/violated_rows.hpp). When it is
//      close, rounding its dual often gives the optimum.
//   5. An integer program proposes sets of vertices, which `review` completes to solutions.
//
// Steps 3 and 4 work on costs that are divided by a power of two and rounded down until they fit a
// machine word. No error follows from that: every cut is priced exactly before it is kept, and a
// lower bound for costs that were rounded down holds for the exact ones too. One scale serves for
// the whole search, because the greedy cut costs at most n^2 times the optimum.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <unordered_set>
#include <utility>

#include "cyclekit/feedback/cover_search.hpp"
#include "cyclekit/feedback/vertices/bound/first_bound.hpp"
#include "cyclekit/feedback/vertices/bound/subsets.hpp"
#include "cyclekit/feedback/vertices/bound/violated_rows.hpp"
#include "cyclekit/feedback/vertices/search/annealing.hpp"
#include "cyclekit/feedback/vertices/search/greedy.hpp"
#include "cyclekit/feedback/vertices/search/recombine.hpp"
#include "cyclekit/feedback/vertices/search/rotation.hpp"

namespace cyclekit::feedback::vertices {

class ComponentSearch final : public CoverSearch {
 public:
  ComponentSearch(Component component, Random random, Context& context)
      : CoverSearch(first_bound(component, context)),
        component_(std::move(component)),
        random_(random),
        best_{VertexSet(component_.size(), 0)} {
    complete_greedily(component_, best_.is_cut, context);
    set_upper(component_.cost_of(best_.is_cut));
  }

  [[nodiscard]] const Component& component() const { return component_; }
  [[nodiscard]] const Cut& best() const { return best_; }
  [[nodiscard]] EdgeId num_arcs() const override { return component_.num_arcs(); }

  void enumerate(std::uint64_t work_per_arc, const Deadline& deadline, Context& context) override {
    const std::uint64_t n = component_.size();
    if (n > kMaxSubsetVertices || (kWorkPerSubset << n) > work_per_arc * num_arcs()) return;
    const auto solve = [&](Context& timed) { offer({optimal_cut(component_, timed), true}); };
    if (finishes_by(deadline, context, solve)) certify_by_enumeration();
  }

  void first_run(const Schedule& schedule, Context& context) override {
    if (!can_start(schedule.deadline)) return;
    scale_costs(context);
    annealed_ = anneal(component_, real_costs_, best_.is_cut, schedule, split_random(), context);
  }

  void make_minimal(const Deadline& deadline, Context& context) override {
    const double start = Deadline::now();
    if (!annealed_.empty()) {
      offer(better_of(best_, std::exchange(annealed_, {}), deadline, context));
    } else if (!best_.minimal) {
      offer(vertices::make_minimal(component_, best_.is_cut, deadline, context));
    }
    seconds_to_make_minimal_ = Deadline::now() - start;
  }
  [[nodiscard]] double seconds_to_make_minimal() const override { return seconds_to_make_minimal_; }

  /// Tries the cuts of two traversals, if the component is deep.
  void polish(const Deadline& deadline, Context& context) override {
    if (!is_deep(component_, best_.is_cut) || !can_start(deadline)) return;
    scale_costs(context);
    // The vertices are numbered by a depth-first search.
    for (const Ranks& ranks :
         {identity(component_.size()), breadth_first_ranks(component_, context)}) {
      if (is_solved() || !can_start(deadline)) return;
      VertexSet is_cut = backward_cut(component_, costs_, ranks, context);
      complete_greedily(component_, is_cut, context);
      absorb(std::move(is_cut), deadline, context);
    }
  }

  void tighten_bound(std::uint64_t work, const Deadline& deadline, Context& context) override {
    if (is_solved() || !can_start(deadline)) return;
    const Buffer<Vertex> roots = members_of(best_.is_cut);
    if (!packing_ && !start_packing(roots.size(), deadline, context)) return;
    const std::uint64_t work_limit = packing_->work() + work;
    while (!packing_->converged() && !is_solved() && packing_->work() < work_limit &&
           can_start(deadline)) {
      certify(packing_->run_round(roots, work_limit, deadline, context), shift_);
      const bool is_close =
          upper() - (HugeInt{packing_->bound()} << shift_) <= upper() >> kCloseBits;
      if (is_solved() || (!is_close && !is_deep(component_, best_.is_cut))) continue;
      if (++rounds_ % kRoundsPerRounding == 0 || packing_->converged())
        round_cover(deadline, context);
    }
  }

  std::unique_ptr<Chain> start_chain(bool /*leads*/, const Deadline& deadline,
                                     Context& context) override {
    if (!can_start(deadline)) return nullptr;
    scale_costs(context);
    return std::make_unique<AnnealingChain>(*this);
  }

  void release_if_done() override {
    if (is_solved()) packing_.reset();
  }

  [[nodiscard]] Element num_elements() const override { return component_.size(); }
  [[nodiscard]] std::optional<HugeInt> cost(Element v) const override {
    if (component_.is_protected(v)) return std::nullopt;
    return component_.cost(v);
  }
  [[nodiscard]] Buffer<Element> best_elements(Context& /*context*/) const override {
    return members_of(best_.is_cut);
  }

  /// The packing drops the rows that are slack, but an integer program soon needs every pair.
  [[nodiscard]] Rows known_rows() const override {
    Rows rows = cliques_;
    if (!packing_) return rows;
    std::unordered_set<std::uint64_t> seen;
    for (std::size_t k = 0; k < rows.size(); ++k) seen.insert(fingerprint(rows[k]));
    for (std::size_t k = 0; k < packing_->pool().size(); ++k) {
      if (!seen.contains(fingerprint(packing_->pool()[k]))) rows.add(packing_->pool()[k]);
    }
    return rows;
  }

  /// The rows are a missed one through each vertex, for as long as that is cheap.
  Rows review(std::span<const Element> chosen, const Deadline& deadline,
              Context& context) override {
    const Vertex n = component_.size();
    VertexSet is_cut = set_of(n, chosen);
    // With these lengths, a row is violated just when too few of its vertices are chosen.
    Buffer<double> lengths(n);
    for (Vertex v = 0; v < n; ++v) lengths[v] = is_cut[v] + (0.25 / n);
    Buffer<Vertex> roots = complete_greedily(component_, is_cut, context);
    for (Vertex v = 0; v < n && !roots.empty(); ++v) {
      if (is_cut[v] == 0) roots.push_back(v);
    }
    absorb(std::move(is_cut), deadline, context);

    ViolatedRows search(component_);
    Rows missed;
    std::unordered_set<std::uint64_t> seen;
    Ticker ticker(context);
    for (const Vertex root : roots) {
      const Row row = search.violated_row(root, lengths, ticker);
      if (!row.elements.empty() && seen.insert(fingerprint(row)).second) missed.add(row);
      if (missed.size() > 0 && search.work() > kReviewWorkPerArc * num_arcs()) break;
    }
    return missed;
  }

 private:
  // The dual of the packing is rounded every few rounds, once the gap is within the best cost over
  // 2^kCloseBits. In a deep component it can beat annealing long before that.
  static constexpr int kRoundsPerRounding = 4;
  static constexpr int kCloseBits = 3;
  static constexpr double kMostSweeps = 1e5;  // of one run of a chain
  static constexpr std::uint64_t kWorkPerSubset =
      4;  // most sets are settled by their first vertices
  // A review that searches longer finds more rows, so that fewer programs have to be solved.
  static constexpr std::uint64_t kReviewWorkPerArc = 300;

  /// While it runs, it reads only the parts of the search that no longer change.
  class AnnealingChain final : public Chain {
   public:
    explicit AnnealingChain(ComponentSearch& search)
        : search_(&search), best_(search.best_), random_(search.split_random()) {}

    void catch_up() override { best_ = search_->best_; }

    void run(const Schedule& schedule, const Deadline& deadline, Context& context) override {
      VertexSet fresh = anneal(search_->component_, search_->real_costs_, best_.is_cut, schedule,
                               Random(random_.next()), context);
      best_ = search_->better_of(best_, std::move(fresh), deadline, context);
    }

    /// One slow run beats several quick ones, until it is long enough to have settled.
    bool use_all_time(const Deadline& end, const Deadline& deadline, Context& context) override {
      while (!end.passed() && !search_->is_solved()) run({kMostSweeps, end, 1}, deadline, context);
      return true;
    }

    void hand_in(const Deadline& deadline, Context& context) override {
      VertexSet previous = search_->best_.is_cut;
      search_->offer(best_);
      if (previous == best_.is_cut || !search_->can_start(deadline)) return;
      const bool was_taken = search_->best_.is_cut == best_.is_cut;
      search_->absorb(was_taken ? std::move(previous) : best_.is_cut, deadline, context);
    }

   private:
    ComponentSearch* search_;
    Cut best_;
    Random random_;
  };

  [[nodiscard]] Random split_random() { return Random(random_.next()); }

  /// A vertex that costs more than the best cut counts as protected, since it would use up the
  /// bits.
  void scale_costs(Context& context) {
    if (!costs_.empty()) return;
    const auto is_usable = [&](Vertex v) {
      return !component_.is_protected(v) && component_.cost(v) <= upper();
    };
    VertexSet usable(component_.size());
    for_each_index(usable.size(), context, [&](Vertex v) { usable[v] = is_usable(v) ? 1 : 0; });
    shift_ = std::max(magnitude_bits(component_.cost_of(usable)) - kKernelBits, 0);
    for_each_index(usable.size(), context, [&](Vertex v) {
      const bool fits = usable[v] != 0;
      costs_.push_back(fits ? static_cast<std::int64_t>(component_.cost(v) >> shift_) : kUnlimited);
      real_costs_.push_back(fits ? static_cast<double>(costs_[v])
                                 : std::numeric_limits<double>::infinity());
    });
  }

  /// Starts the packing with cliques that hold all pairs, and says whether there was time for that.
  bool start_packing(std::size_t cut_size, const Deadline& deadline, Context& context) {
    scale_costs(context);
    auto search = std::make_unique<ViolatedRows>(component_);
    const bool finished = finishes_by(deadline, context, [&](Context& timed) {
      Ticker ticker(timed);
      cliques_ = search->cover_pairs(ticker);
    });
    if (!finished) return false;
    const auto scaled_upper = static_cast<double>(static_cast<std::int64_t>(upper() >> shift_));
    packing_ = std::make_unique<CyclePacking>(
        costs_, std::move(search), scaled_upper / static_cast<double>(cut_size), component_.size());
    for_each_index(cliques_.size(), context, [&](std::size_t k) { packing_->add(cliques_[k]); });
    return true;
  }

  void round_cover(const Deadline& deadline, Context& context) {
    VertexSet is_cut(component_.size());
    for (Vertex v = 0; v < is_cut.size(); ++v) {
      is_cut[v] = packing_->cover()[v] > 0 && !is_unlimited(costs_[v]) ? 1 : 0;
    }
    complete_greedily(component_, is_cut, context);
    Cut rounded =
        vertices::make_minimal(component_, std::move(is_cut), deadline, context, packing_->cover());
    absorb(std::move(rounded.is_cut), deadline, context);
  }

  /// Says whether a cut may replace one of this cost. A minimal cut is replaced only by another.
  [[nodiscard]] bool may_replace(const Cut& cut, const Cut& old, const HugeInt& old_cost) const {
    return (cut.minimal || !old.minimal) && component_.cost_of(cut.is_cut) <= old_cost;
  }

  void offer(Cut cut) {
    if (!may_replace(cut, best_, upper())) return;
    best_ = std::move(cut);
    set_upper(component_.cost_of(best_.is_cut));
  }

  void absorb(VertexSet fresh, const Deadline& deadline, Context& context) {
    scale_costs(context);
    offer(better_of(best_, std::move(fresh), deadline, context));
  }

  /// Returns a cut that is as good as both, if there is time to make it minimal.
  [[nodiscard]] Cut better_of(const Cut& old, VertexSet fresh, const Deadline& deadline,
                              Context& context) const {
    Cut cut = vertices::make_minimal(component_, std::move(fresh), deadline, context);
    cut = rotated(component_, costs_, std::move(cut), deadline, context);
    if (cut.minimal && can_start(deadline)) {
      VertexSet child = recombine(component_, real_costs_, old.is_cut, cut.is_cut, context);
      if (child != old.is_cut && child != cut.is_cut) {
        Cut mixed = vertices::make_minimal(component_, std::move(child), deadline, context);
        if (may_replace(mixed, cut, component_.cost_of(cut.is_cut))) cut = std::move(mixed);
      }
    }
    return may_replace(cut, old, component_.cost_of(old.is_cut)) ? cut : old;
  }

  Component component_;
  Random random_;
  Cut best_;
  VertexSet annealed_;  // the result of the first run, until it is made minimal
  double seconds_to_make_minimal_ = 0;
  int shift_ = 0;
  Buffer<std::int64_t> costs_;  // divided by 2^shift_, or `kUnlimited`
  Buffer<double> real_costs_;   // the same, or infinite
  Rows cliques_;
  std::unique_ptr<CyclePacking> packing_;
  int rounds_ = 0;
};

}  // namespace cyclekit::feedback::vertices
