// Simulated annealing over vertex orders.
//
// A move takes one vertex out and puts it back in a place drawn by its Boltzmann weight, which is
// the place of least cost plus Gumbel noise. The temperature falls geometrically.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "cyclekit/feedback/anneal/dense_order.hpp"
#include "cyclekit/feedback/anneal/moves.hpp"
#include "cyclekit/feedback/anneal/sparse_order.hpp"
#include "cyclekit/feedback/cover_search.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

namespace detail {

/// Returns the cost of an order that cuts no protected arc.
inline std::int64_t price(const Kernel& kernel, const Ranks& ranks, Context& context) {
  std::int64_t total = 0;
  for_each_index(kernel.num_arcs(), context,
                 [&](EdgeId arc) { total += only_if(kernel.cuts(ranks, arc), kernel.costs[arc]); });
  return total;
}

/// The temperatures that suit a kernel, and the loop of a run.
class Cooling {
 public:
  /// `typical` is a good order.
  Cooling(const Kernel& kernel, const Moves& moves, const Ranks& typical, Context& context)
      : kernel_(&kernel), context_(&context), is_dense_(moves.is_dense()) {
    // Arcs that are heavier than any cut one set no scale: they are never cut.
    std::int64_t heaviest = 1;
    for (const EdgeId arc : cut_arcs(kernel.edges(), typical, context)) {
      heaviest = std::max(heaviest, kernel.costs[arc]);
    }
    const auto heavy = static_cast<double>(std::min(moves.heavy_cost, heaviest));
    const double degree = 2.0 * kernel.num_arcs() / kernel.num_vertices;
    double hot = kHot * std::sqrt(std::max(1.0, degree / kSparseDegree)) * heavy;
    cold_ = kCold * static_cast<double>(std::min(moves.middling_cost, heaviest));
    if (is_dense_) {
      hot *= kDenseHeating;
      cold_ = std::max(cold_, kDenseCold * heavy);
    }
    halvings_ = rough_log2(hot / cold_);
  }

  /// Cools the order down, and returns the best that it was on the way.
  template <class Order>
  Ranks run(Order order, const Schedule& schedule) const {
    const double seconds = schedule.deadline.seconds_left();
    Ranks best;
    std::int64_t best_cost = std::numeric_limits<std::int64_t>::max();
    double progress = 0;
    for (std::uint64_t sweep = 1; progress < 1; ++sweep) {
      context_->poll();
      progress = static_cast<double>(sweep) / schedule.sweeps;
      if (schedule.deadline.is_finite()) {
        const double left = schedule.deadline.seconds_left();
        progress = std::max(progress, left > 0 ? 1 - (left / seconds) : 1);
      }
      order.sweep(static_cast<float>(temperature(progress, schedule.heat)),
                  (sweep / kSweepsPerPhase) % 2 == 0);
      // Pricing a dense order takes longer than a sweep, and its last one is nearly always its
      // best.
      if (progress < 1 && (is_dense_ || sweep % kSweepsPerPhase != 0)) continue;
      const Ranks& ranks = order.read_ranks();
      if (is_dense_) return ranks;
      if (progress < kLateProgress) continue;
      if (const std::int64_t cost = price(*kernel_, ranks, *context_); cost <= best_cost) {
        best_cost = cost;
        best = ranks;
      }
    }
    return best;
  }

 private:
  // After this many sweeps a sparse order is read and priced, which takes as long as two sweeps,
  // and the favoured end of a gap changes (see sparse_order.hpp).
  static constexpr std::uint64_t kSweepsPerPhase = 8;
  // A run starts at kHot times a heavy cost and ends at kCold times a middling one. Hotter only
  // scrambles the order, and colder freezes it. The last sweep, at kQuench, takes no step uphill.
  static constexpr double kHot = 0.33;
  static constexpr double kCold = 0.08;
  static constexpr double kQuench = 0.01;
  // Beyond this mean degree, the costs of places differ more and the order freezes sooner.
  static constexpr double kSparseDegree = 24;
  // On a dense kernel the heavy arcs fix the outline of the order early. So a run starts hotter,
  // and ends by kDenseCold times a heavy cost. A tail of faster cooling then settles the light
  // arcs.
  static constexpr double kDenseHeating = 2.5;
  static constexpr double kDenseCold = 0.045;
  static constexpr double kTailShare = 0.25;
  static constexpr double kTailHalvings = 6;
  // Orders from before this point are seldom the best, so they are not priced.
  static constexpr double kLateProgress = 0.5;

  // These are piecewise linear, because the C library's log2 and exp2 differ between processors.
  static double rough_log2(double value) {
    int exponent = 0;
    const double mantissa = std::frexp(value, &exponent);
    return exponent + (2 * mantissa) - 2;
  }
  static double rough_exp2(double exponent) {
    return std::ldexp(1 + exponent - std::floor(exponent), static_cast<int>(std::floor(exponent)));
  }

  [[nodiscard]] double temperature(double progress, double heat) const {
    if (progress >= 1) return kQuench;
    const double end = is_dense_ ? 1 - kTailShare : 1;
    return cold_ * rough_exp2(progress < end ? heat * halvings_ * (1 - (progress / end))
                                             : kTailHalvings * (end - progress) / kTailShare);
  }

  const Kernel* kernel_;
  Context* context_;
  bool is_dense_;
  double cold_ = 0;
  double halvings_ = 0;
};

}  // namespace detail

/// Anneals from `start`, which must meet the constraints. The result meets them too, but it may
/// cost more.
inline Ranks anneal(const Kernel& kernel, const Moves& moves, const Ranks& start,
                    const Schedule& schedule, Random random, Context& context) {
  const detail::Cooling cooling(kernel, moves, start, context);
  if (!moves.is_dense()) {
    return cooling.run(detail::SparseOrder(kernel, moves, start, random, context), schedule);
  }
  // Sweeps over a large matrix are so much cheaper for each arc that a run can afford more of them.
  constexpr double kVerticesPerFactor = 64;
  constexpr double kLargestFactor = 6;
  const double factor = std::clamp(kernel.num_vertices / kVerticesPerFactor, 1.0, kLargestFactor);
  return cooling.run(detail::DenseOrder(moves.matrix, start, random, context),
                     {factor * schedule.sweeps, schedule.deadline, schedule.heat});
}

}  // namespace cyclekit::feedback
