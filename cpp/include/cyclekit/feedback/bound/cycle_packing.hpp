// Searches for a good packing of cycles, and for the fractional cover that is its dual.
//
// The elements may be arcs or vertices, and the rows may be cliques as well as cycles (rows.hpp).
// The problem's own `RowSearch` finds the rows, and nothing else here knows the graph.
//
// The best packing is a linear program: give each row R a flow y(R) >= 0, load no element beyond
// its cost, and make the sum of y(R) times R's demand largest. The dual asks for the cheapest cover
// x >= 0 of the elements that adds up to each row's demand.
//
// Both come from the method of multipliers on a pool of rows, with one pass of coordinate ascent
// over the flows for each update of the cover. Between the passes, rows that the cover falls short
// on join the pool. All that is floating-point work and only steers. The bound comes from
// `fit_packing`, in integers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <unordered_set>
#include <utility>
#include <vector>

#include "cyclekit/feedback/bound/packing.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

/// Finds the rows that a fractional cover falls short on.
class RowSearch {
 public:
  virtual ~RowSearch() = default;

  /// Returns a row through `root` whose lengths, which are positive, add up to less than its
  /// demand. The row has no elements if none was found, and is valid until the next call.
  virtual Row violated_row(Element root, std::span<const double> lengths, Ticker& ticker) = 0;
  /// Returns the work of all searches so far, in arcs scanned.
  [[nodiscard]] virtual std::uint64_t work() const = 0;
};

class CyclePacking {
 public:
  /// `costs` are as for `fit_packing`, and outlive this object. `typical_cost` is that of an
  /// element in a good solution, and no row has more than `longest_row` elements.
  CyclePacking(std::span<const std::int64_t> costs, std::unique_ptr<RowSearch> search,
               double typical_cost, std::size_t longest_row)
      : costs_(costs),
        search_(std::move(search)),
        typical_cost_(std::max(typical_cost, 1.0)),
        longest_row_(static_cast<double>(longest_row)),
        cover_(costs.size(), 0.0) {}

  /// Puts a row into the pool with this flow, unless it is there already. Says whether it did.
  bool add(const Row& row, double flow = 0) {
    if (!fingerprints_.insert(fingerprint(row)).second) return false;
    pool_.add(row);
    flows_.push_back(flow);
    return true;
  }

  /// Adds violated rows through `roots`, a set that meets every row, and updates the flows. The
  /// searches stop when `work()` reaches `work_limit`, or at the deadline. Returns the packing of
  /// the new flows, which need not be better than the last.
  Packing run_round(std::span<const Element> roots, std::uint64_t work_limit,
                    const Deadline& deadline, Context& context) {
    const bool exhaustive = hop_length_ * longest_row_ < kLeastViolation;
    const bool added = add_violated_rows(roots, work_limit, deadline, context);
    if (!added && !exhaustive) hop_length_ /= kHopShrink;
    ascend(deadline, context);
    Packing packing = fit_packing(costs_, pool_, flows_, context);
    const bool gained = static_cast<double>(packing.bound - bound_) > kLeastGain * typical_cost_;
    bound_ = std::max(bound_, packing.bound);
    idle_rounds_ = gained || added || !exhaustive ? 0 : idle_rounds_ + 1;
    drop_slack_rows(context);
    return packing;
  }

  /// Returns the best bound of any round.
  [[nodiscard]] std::int64_t bound() const { return bound_; }
  /// Says whether more rounds are unlikely to help.
  [[nodiscard]] bool converged() const { return idle_rounds_ >= kPatience; }
  [[nodiscard]] std::uint64_t work() const { return search_->work() + pool_work_; }
  /// Returns the cover x, by element.
  [[nodiscard]] std::span<const double> cover() const { return cover_; }
  [[nodiscard]] const Rows& pool() const { return pool_; }

 private:
  // A round makes this many passes over the pool. More give a more accurate cover, and fewer bring
  // in new rows sooner.
  static constexpr int kPasses = 30;
  // An element's cover rises by 1 when its overload is this many times the geometric mean of its
  // cost and the typical one. A larger value makes the flows move faster and the cover slower.
  static constexpr double kPenalty = 2;
  // The searches add a small length to each element, which favours short rows and keeps them local.
  // That hides long rows, so the length shrinks whenever a round finds nothing.
  static constexpr double kFirstHopLength = 0.002;
  static constexpr double kHopShrink = 16;
  // This length is spread over each new row, so that the round's next searches look elsewhere.
  static constexpr double kDetour = 0.1;
  // Smaller violations and gains are not worth another round. No bound depends on these values.
  static constexpr double kLeastViolation = 0.01;
  static constexpr double kLeastGain = 1e-9;
  static constexpr int kPatience = 3;
  // A row without flow leaves the pool once its cover exceeds its demand by this much.
  static constexpr double kMostSlack = 0.3;
  // A pass handles this many elements of the pool in the time in which a search scans one arc.
  static constexpr std::uint64_t kPoolSpeed = 2;

  bool add_violated_rows(std::span<const Element> roots, std::uint64_t work_limit,
                         const Deadline& deadline, Context& context) {
    Buffer<double> lengths(cover_.size());
    std::ranges::transform(cover_, lengths.begin(), [&](double x) { return x + hop_length_; });
    const std::size_t before = pool_.size();
    Ticker ticker(context);
    for (std::size_t k = 0; k < roots.size() && work() < work_limit && !deadline.passed(); ++k) {
      const Row row = search_->violated_row(roots[next_root_++ % roots.size()], lengths, ticker);
      if (row.elements.empty() || !add(row)) continue;
      const double detour = kDetour / static_cast<double>(row.elements.size());
      for (const Element element : row.elements) lengths[element] += detour;
    }
    return pool_.size() > before;
  }

  /// Makes the passes of one round. An element's `pressure` is the cover that the next update would
  /// give it, before that is clipped at 0, and its `rate` is how much a unit of flow raises that.
  void ascend(const Deadline& deadline, Context& context) {
    std::vector<Element> used;
    Buffer<double> rate(cover_.size(), 0.0);
    Buffer<double> pressure(cover_.size());
    Buffer<double> stride(pool_.size());
    for_each_index(pool_.size(), context, [&](std::size_t index) {
      double total_rate = 0;
      for (const Element element : pool_.elements[index]) {
        if (rate[element] == 0) {
          const double cost = capacity(element);
          rate[element] = 1 / (kPenalty * std::sqrt(std::max(cost, 1.0) * typical_cost_));
          used.push_back(element);
          pressure[element] = cover_[element] - (cost * rate[element]);
        }
        pressure[element] += flows_[index] * rate[element];
        total_rate += rate[element];
      }
      stride[index] = 1 / total_rate;
    });
    Ticker ticker(context);
    for (int pass = 0; pass < kPasses && (pass == 0 || !deadline.passed()); ++pass) {
      for (std::size_t index = 0; index < pool_.size(); ++index) {
        const Row row = pool_[index];
        ticker.tick(row.elements.size());
        double covered = 0;
        for (const Element element : row.elements) covered += std::max(pressure[element], 0.0);
        const double step = std::max((row.demand - covered) * stride[index], -flows_[index]);
        if (step == 0) continue;
        flows_[index] += step;
        for (const Element element : row.elements) pressure[element] += step * rate[element];
      }
      for (const Element element : used) {
        const double cover = std::max(pressure[element], 0.0);
        pressure[element] += cover - cover_[element];
        cover_[element] = cover;
      }
    }
    for (Element element = 0; element < cover_.size(); ++element) {
      if (rate[element] == 0) cover_[element] = 0;
    }
    pool_work_ += cover_.size() + (kPasses * pool_.elements.edges.size() / kPoolSpeed);
  }

  /// A protected element could carry any flow, and it is safe to give it less.
  [[nodiscard]] double capacity(Element element) const {
    const std::int64_t cost = costs_[element];
    return static_cast<double>(is_unlimited(cost) ? std::int64_t{1} << kKernelBits : cost);
  }

  void drop_slack_rows(Context& context) {
    Rows kept;
    for_each_index(pool_.size(), context, [&](std::size_t index) {
      const Row row = pool_[index];
      double covered = 0;
      for (const Element element : row.elements) covered += cover_[element];
      if (flows_[index] == 0 && covered >= row.demand + kMostSlack) {
        fingerprints_.erase(fingerprint(row));
        return;
      }
      flows_[kept.size()] = flows_[index];
      kept.add(row);
    });
    flows_.resize(kept.size());
    pool_ = std::move(kept);
  }

  std::span<const std::int64_t> costs_;
  std::unique_ptr<RowSearch> search_;
  double typical_cost_;
  double longest_row_;
  Buffer<double> cover_;
  Rows pool_;
  std::vector<double> flows_;  // by row of the pool
  std::unordered_set<std::uint64_t> fingerprints_;
  double hop_length_ = kFirstHopLength;
  std::size_t next_root_ = 0;
  std::uint64_t pool_work_ = 0;
  std::int64_t bound_ = 0;
  int idle_rounds_ = 0;
};

}  // namespace cyclekit::feedback
