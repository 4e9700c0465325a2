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

#include "cyclekit/feedback/anneal/moves.hpp"
#include "cyclekit/feedback/anneal/sparse_order.hpp"
#include "cyclekit/feedback/cover_search.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

namespace detail {

/// The moves on a dense kernel: a scan along the order itself.
class DenseOrder {
 public:
  DenseOrder(const Moves& moves, const Ranks& start, Random random, Context& context)
      : moves_(&moves), random_(random), ticker_(context), order_(invert(start)) {}

  void sweep(float temperature, bool /*favour_front*/) {
    const auto& gumbel = Variates::get().gumbel;
    const std::size_t n = order_.size();
    for (std::size_t move = 0; move < n; ++move) {
      const auto from = order_.begin() + static_cast<std::ptrdiff_t>(random_.below(n));
      const Vertex v = *from;
      order_.erase(from);
      const std::int64_t* changes = &moves_->changes[v * n];
      const std::uint64_t draw = random_.next();
      const auto noise = [&](std::size_t place) {
        return temperature * gumbel[(draw + place) % Variates::kOffsets];
      };
      std::int64_t cost = 0;
      std::size_t best_place = 0;
      double best = noise(0);
      for (std::size_t place = 1; place < n; ++place) {
        cost += changes[order_[place - 1]];
        const double score = static_cast<double>(cost) + noise(place);
        best_place = score < best ? place : best_place;
        best = std::min(best, score);
      }
      order_.insert(order_.begin() + static_cast<std::ptrdiff_t>(best_place), v);
      ticker_.tick(n);
    }
  }

  [[nodiscard]] Ranks read_ranks() const { return invert(order_); }

 private:
  const Moves* moves_;
  Random random_;
  Ticker ticker_;
  Buffer<Vertex> order_;
};

class Cooling {
 public:
  Cooling(const Kernel& kernel, const Moves& moves, const Ranks& start, const Schedule& schedule,
          Context& context)
      : kernel_(&kernel), schedule_(schedule), context_(&context) {
    // Arcs that are heavier than any cut one set no scale: they are never cut.
    std::int64_t heaviest = 1;
    for (const EdgeId arc : cut_arcs(kernel.edges(), start, context)) {
      heaviest = std::max(heaviest, kernel.costs[arc]);
    }
    const double degree = 2.0 * kernel.num_arcs() / kernel.num_vertices;
    const double hot = kHot * std::sqrt(std::max(1.0, degree / kSparseDegree)) *
                       static_cast<double>(std::min(moves.heavy_cost, heaviest));
    cold_ = kCold * static_cast<double>(std::min(moves.middling_cost, heaviest));
    halvings_ = schedule.heat * rough_log2(hot / cold_);
  }

  /// Cools the order down, and returns the best that it was on the way.
  template <class Order>
  Ranks run(Order order) const {
    const double seconds = schedule_.deadline.seconds_left();
    Ranks best;
    std::int64_t best_cost = std::numeric_limits<std::int64_t>::max();
    double progress = 0;
    for (std::uint64_t sweep = 1; progress < 1; ++sweep) {
      context_->poll();
      progress = static_cast<double>(sweep) / schedule_.sweeps;
      if (schedule_.deadline.is_finite()) {
        const double left = schedule_.deadline.seconds_left();
        progress = std::max(progress, left > 0 ? 1 - (left / seconds) : 1);
      }
      const double temperature =
          progress < 1 ? cold_ * rough_exp2(halvings_ * (1 - progress)) : kQuench;
      order.sweep(static_cast<float>(temperature), (sweep / kSweepsPerPhase) % 2 == 0);
      if (sweep % kSweepsPerPhase != 0 && progress < 1) continue;
      const Ranks& ranks = order.read_ranks();
      if (progress < kLateProgress) continue;
      if (const std::int64_t cost = price(ranks); cost <= best_cost) {
        best_cost = cost;
        best = ranks;
      }
    }
    return best;
  }

 private:
  // After this many sweeps the order is read and priced, which takes as long as two sweeps, and the
  // favoured end of a gap changes (see sparse_order.hpp).
  static constexpr std::uint64_t kSweepsPerPhase = 8;
  // A run starts at kHot times a heavy cost and ends at kCold times a middling one. Hotter only
  // scrambles the order, and colder freezes it. The last sweep, at kQuench, takes no step uphill.
  static constexpr double kHot = 0.33;
  static constexpr double kCold = 0.08;
  static constexpr double kQuench = 0.01;
  // Beyond this mean degree, the costs of places differ more and the order freezes sooner.
  static constexpr double kSparseDegree = 24;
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

  [[nodiscard]] std::int64_t price(const Ranks& ranks) const {
    std::int64_t total = 0;
    for_each_index(kernel_->num_arcs(), *context_, [&](EdgeId arc) {
      total += kernel_->costs[arc] * std::int64_t{kernel_->cuts(ranks, arc)};
    });
    return total;
  }

  const Kernel* kernel_;
  Schedule schedule_;
  Context* context_;
  double cold_ = 0;
  double halvings_ = 0;
};

}  // namespace detail

/// Anneals from `start`, which must meet the constraints. The result meets them too, but it may
/// cost more.
inline Ranks anneal(const Kernel& kernel, const Moves& moves, const Ranks& start,
                    const Schedule& schedule, Random random, Context& context) {
  const detail::Cooling cooling(kernel, moves, start, schedule, context);
  if (!moves.changes.empty()) return cooling.run(detail::DenseOrder(moves, start, random, context));
  return cooling.run(detail::SparseOrder(kernel, moves, start, random, context));
}

}  // namespace cyclekit::feedback
