// A lower bound from a packing of cycles, and the linear relaxation that is its dual.
//
// Give each cycle C a flow y(C) >= 0, so that no arc carries more than its cost. Every solution
// cuts each cycle, so it costs at least the sum of the flows. The dual asks for a cover x >= 0 of
// the arcs, of least cost, that adds up to 1 on each cycle.
//
// Both come from the method of multipliers on a pool of cycles, with one pass of coordinate ascent
// over the flows for each update of the cover. Shortest cycles under the cover refill the pool.
// That is floating-point work and only steers: the bound is a packing in integers, checked arc by
// arc.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_set>
#include <vector>

#include "cyclekit/feedback/bound/short_cycles.hpp"
#include "cyclekit/feedback/network.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

/// Sets of arcs, end to end.
struct CycleList {
  std::vector<std::int64_t> offsets{0};
  std::vector<EdgeId> arcs;

  [[nodiscard]] std::size_t size() const { return offsets.size() - 1; }
  [[nodiscard]] std::span<const EdgeId> operator[](std::size_t index) const {
    return {arcs.begin() + offsets[index], arcs.begin() + offsets[index + 1]};
  }
  void add(std::span<const EdgeId> cycle) {
    arcs.insert(arcs.end(), cycle.begin(), cycle.end());
    offsets.push_back(static_cast<std::int64_t>(arcs.size()));
  }
};

/// A hash that ignores the order of the arcs.
inline std::uint64_t fingerprint(std::span<const EdgeId> arcs) {
  std::uint64_t sum = 0;
  for (const EdgeId arc : arcs) sum += Random::mix(std::uint64_t{arc} + 1);
  return sum;
}

class CyclePacking {
 public:
  /// `typical_cost` is that of a cut arc in a good solution. The kernel outlives this.
  CyclePacking(const Kernel& kernel, double typical_cost)
      : kernel_(&kernel),
        search_(kernel.edges()),
        typical_cost_(std::max(typical_cost, 1.0)),
        cover_(kernel.num_arcs(), 0.0) {}

  /// Adds the short cycles through `roots`, a set that meets every cycle, and updates the flows.
  /// The searches stop when `work()` reaches `work_limit`, or at the deadline.
  void run_round(std::span<const EdgeId> roots, std::uint64_t work_limit, const Deadline& deadline,
                 Context& context) {
    const bool exhaustive = hop_length_ * kernel_->num_vertices < kLeastViolation;
    const bool added = add_short_cycles(roots, work_limit, deadline, context);
    if (!added && !exhaustive) hop_length_ /= kHopShrink;
    ascend(deadline, context);
    const std::int64_t before = bound_;
    bound_ = std::max(bound_, integer_bound(context));
    const bool gained = static_cast<double>(bound_ - before) > kLeastGain * typical_cost_;
    idle_rounds_ = gained || added || !exhaustive ? 0 : idle_rounds_ + 1;
    drop_slack_cycles(context);
  }

  /// No solution costs less.
  [[nodiscard]] std::int64_t bound() const { return bound_; }
  /// Whether more rounds are unlikely to help.
  [[nodiscard]] bool converged() const { return idle_rounds_ >= kPatience; }
  [[nodiscard]] std::uint64_t work() const { return search_.work() + pool_work_; }
  /// By arc.
  [[nodiscard]] std::span<const double> cover() const { return cover_; }
  [[nodiscard]] const CycleList& cycles() const { return pool_; }

 private:
  // Passes over the pool in a round: trades the accuracy of the cover against fresher cycles.
  static constexpr int kPasses = 30;
  // The overload that moves an arc's cover by 1, in units of the geometric mean of its cost and a
  // typical one. Larger favours the flows.
  static constexpr double kPenalty = 2;
  // A length added to each arc favours cycles of few arcs, and keeps the searches local. It hides
  // long cycles, so it shrinks whenever none is found.
  static constexpr double kFirstHopLength = 0.002;
  static constexpr double kHopShrink = 16;
  // Spread over a new cycle's arcs, this steers the next searches of the round elsewhere.
  static constexpr double kDetour = 0.1;
  // Smaller violations and gains are not worth a round. No bound depends on either.
  static constexpr double kLeastViolation = 0.01;
  static constexpr double kLeastGain = 1e-9;
  static constexpr int kPatience = 3;
  // A cycle without flow leaves the pool once it is covered this much.
  static constexpr double kSlackCover = 1.3;
  // Arcs of the pool that a pass handles in the time that a search scans one.
  static constexpr std::uint64_t kPoolSpeed = 2;

  bool add_short_cycles(std::span<const EdgeId> roots, std::uint64_t work_limit,
                        const Deadline& deadline, Context& context) {
    Buffer<double> lengths(cover_.size());
    std::ranges::transform(cover_, lengths.begin(), [&](double x) { return x + hop_length_; });
    const std::size_t before = pool_.size();
    Ticker ticker(context);
    for (std::size_t k = 0; k < roots.size() && work() < work_limit && !deadline.passed(); ++k) {
      const EdgeId root = roots[next_root_++ % roots.size()];
      std::span<const EdgeId> cycle = search_.triangle_through(root, lengths, 1, ticker);
      if (cycle.empty()) cycle = search_.through(root, lengths, 1, ticker);
      if (cycle.empty() || !fingerprints_.insert(fingerprint(cycle)).second) continue;
      pool_.add(cycle);
      flows_.push_back(0);
      for (const EdgeId arc : cycle) lengths[arc] += kDetour / static_cast<double>(cycle.size());
    }
    return pool_.size() > before;
  }

  /// `pressure` is the cover that the next update would give an arc, before it is clipped at 0;
  /// `rate` is its change for a unit of flow.
  void ascend(const Deadline& deadline, Context& context) {
    std::vector<EdgeId> used;
    Buffer<double> rate(cover_.size(), 0.0);
    Buffer<double> pressure(cover_.size());
    Buffer<double> stride(pool_.size());
    for_each_index(pool_.size(), context, [&](std::size_t index) {
      double total_rate = 0;
      for (const EdgeId arc : pool_[index]) {
        if (rate[arc] == 0) {
          const auto cost = static_cast<double>(capacity(arc));
          rate[arc] = 1 / (kPenalty * std::sqrt(std::max(cost, 1.0) * typical_cost_));
          used.push_back(arc);
          pressure[arc] = cover_[arc] - (cost * rate[arc]);
        }
        pressure[arc] += flows_[index] * rate[arc];
        total_rate += rate[arc];
      }
      stride[index] = 1 / total_rate;
    });
    Ticker ticker(context);
    for (int pass = 0; pass < kPasses && (pass == 0 || !deadline.passed()); ++pass) {
      for (std::size_t index = 0; index < pool_.size(); ++index) {
        const std::span<const EdgeId> cycle = pool_[index];
        ticker.tick(cycle.size());
        double covered = 0;
        for (const EdgeId arc : cycle) covered += std::max(pressure[arc], 0.0);
        const double step = std::max((1 - covered) * stride[index], -flows_[index]);
        if (step == 0) continue;
        flows_[index] += step;
        for (const EdgeId arc : cycle) pressure[arc] += step * rate[arc];
      }
      for (const EdgeId arc : used) {
        const double cover = std::max(pressure[arc], 0.0);
        pressure[arc] += cover - cover_[arc];
        cover_[arc] = cover;
      }
    }
    for (EdgeId arc = 0; arc < cover_.size(); ++arc) {
      if (rate[arc] == 0) cover_[arc] = 0;
    }
    pool_work_ += cover_.size() + (kPasses * pool_.arcs.size() / kPoolSpeed);
  }

  /// Less than unlimited is safe for a locked arc.
  [[nodiscard]] std::int64_t capacity(EdgeId arc) const {
    return kernel_->is_locked(arc) ? std::int64_t{1} << kKernelBits : kernel_->costs[arc];
  }

  /// Packs the flows in fixed point as far as they fit, then fills each cycle up.
  [[nodiscard]] std::int64_t integer_bound(Context& context) const {
    // As many bits as the costs allow; the sum of any packing is at most their total.
    std::uint64_t total = 1;
    for (const std::int64_t cost : kernel_->costs) total += std::max<std::int64_t>(cost, 0);
    const int fraction_bits = 62 - bits_of(total);
    const auto most = static_cast<std::int64_t>(total);
    Buffer<std::int64_t> room(cover_.size());
    for (EdgeId arc = 0; arc < room.size(); ++arc) {
      room[arc] = std::min(capacity(arc), most) << fraction_bits;
    }
    std::int64_t packed = 0;
    for (const bool fill : {false, true}) {
      for_each_index(pool_.size(), context, [&](std::size_t index) {
        const auto limit = static_cast<double>(total);
        const double wanted = fill ? limit : std::min(limit, flows_[index]);
        auto flow = static_cast<std::int64_t>(std::ldexp(wanted, fraction_bits));
        for (const EdgeId arc : pool_[index]) flow = std::min(flow, room[arc]);
        for (const EdgeId arc : pool_[index]) room[arc] -= flow;
        packed += flow;
      });
    }
    return -(-packed >> fraction_bits);  // costs are integers, so the bound rounds up
  }

  void drop_slack_cycles(Context& context) {
    CycleList kept;
    for_each_index(pool_.size(), context, [&](std::size_t index) {
      double covered = 0;
      for (const EdgeId arc : pool_[index]) covered += cover_[arc];
      if (flows_[index] == 0 && covered >= kSlackCover) {
        fingerprints_.erase(fingerprint(pool_[index]));
        return;
      }
      flows_[kept.size()] = flows_[index];
      kept.add(pool_[index]);
    });
    flows_.resize(kept.size());
    pool_ = std::move(kept);
  }

  const Kernel* kernel_;
  ShortCycles search_;
  double typical_cost_;
  Buffer<double> cover_;
  CycleList pool_;
  std::vector<double> flows_;  // by cycle of the pool
  std::unordered_set<std::uint64_t> fingerprints_;
  double hop_length_ = kFirstHopLength;
  std::size_t next_root_ = 0;
  std::uint64_t pool_work_ = 0;
  std::int64_t bound_ = 0;
  int idle_rounds_ = 0;
};

}  // namespace cyclekit::feedback
