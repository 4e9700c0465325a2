// From a floating-point estimate to the exact optimum and its proof.
//
// Let the estimate's cycle have weight P and time Q, as integers. Its labels, times Q and rounded
// down, are checked against the costs Q w - P t on every arc, in an integer type that cannot
// overflow. Label correction mends what rounding broke. It either ends with exact potentials, or
// finds a negative cycle, which is a better candidate: a step of Newton's method. If a few such
// steps do not suffice, each further one comes with a step of Lawler's bisection. Distinct ratios
// differ by at least 1 / Q^2, so the whole takes O(nm log(n W T)) operations for integers below W
// and T, whatever the estimate was.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/mean/proof/label_correcting.hpp"
#include "cyclekit/numeric/wide_int.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::mean {

using Integers = std::variant<Buffer<std::int64_t>, Buffer<Int128>, Buffer<Int256>, Buffer<HugeInt>,
                              Buffer<HugeProduct>>;

/// On the columns' integer scales, with s = -1 for a maximum and 1 otherwise, every arc has
/// s (time w(u,v) - weight t(u,v)) + potentials[u] - potentials[v] >= 0.
struct Certificate {
  SlotCycle cycle;  ///< empty if the graph has none
  HugeInt weight{};
  HugeInt time{};
  Integers potentials;
};

namespace detail {

/// Works as `with_integer`, with one more step between 256 bits and the widest type.
template <class Task>
decltype(auto) with_proof_integer(int bits, const Task& task) {
  if (bits <= kBits<HugeInt>) return with_integer(bits, task);
  return with_integer<HugeProduct>(bits, task);
}

inline HugeInt cycle_total(const Column* column, const SlotCycle& cycle) {
  if (column == nullptr) return static_cast<std::int64_t>(cycle.size());
  return with_integer(column->bits() + bits_of(cycle.size()), [&]<class T>(std::type_identity<T>) {
    return HugeInt(column->sum<T>(cycle));
  });
}

inline int time_bits(const Problem& problem) {
  return problem.times != nullptr ? problem.times->bits() : 1;
}

/// A path's cost is below 2^path_bits if the ratio's two parts have these many bits.
inline int path_bits(const Problem& problem, int numerator_bits, int denominator_bits) {
  const int arc_bits =
      std::max(denominator_bits + problem.weights.bits(), numerator_bits + time_bits(problem)) + 1;
  return arc_bits + bits_of(problem.out.num_vertices());
}

/// A label is a starting label plus at most two paths and one arc.
inline constexpr int kLabelHeadroom = 2;

/// `round_down` handles magnitudes up to about 2^kRoundedBits.
inline constexpr int kRoundedBits = 50;

/// Writes each estimate times `unit` as an integer. Returns a b such that all lie within +-2^b. If
/// that is above `kRoundedBits`, the integers mean nothing.
inline int round_down(std::span<const double> estimates, double unit, std::int64_t* integers) {
  // Two labels that differ by a whole number must round alike despite their rounding errors, so no
  // label should lie close to a point where the rounding jumps. Labels are mostly simple fractions.
  // This rounds down after adding 2 - phi, the number that simple fractions approximate worst.
  constexpr double kOffset = 0.381966 - 0.5;
  // Adding this leaves the nearest integer in the low bits, with instructions that all vectors
  // have.
  constexpr double kShifter = 0x1.8p52;
  std::uint64_t all_bits = 0;
  for (std::size_t k = 0; k < estimates.size(); ++k) {
    const std::uint64_t integer =
        std::bit_cast<std::uint64_t>(((estimates[k] * unit) + kOffset) + kShifter) -
        std::bit_cast<std::uint64_t>(kShifter);
    integers[k] = static_cast<std::int64_t>(integer);
    all_bits |= integer ^ (0 - (integer >> 63));
  }
  return bits_of(all_bits);
}

/// Decides whether any cycle is below one ratio, numerator / denominator, of the signed weights.
template <class Number>
class RatioTest {
 public:
  template <class Wide>
  RatioTest(const Problem& problem, const Wide& numerator, const Wide& denominator,
            Context& context)
      : problem_(problem),
        costs_{problem.weights, problem.times, static_cast<Number>(denominator),
               static_cast<Number>(numerator)},
        denominator_(denominator),
        context_(context),
        labels_(problem.out.num_vertices()) {
    if (problem.maximize) costs_.weight_factor = -costs_.weight_factor;
  }

  /// Returns such a cycle. If it returns an empty one, `take_potentials` proves that there is none.
  SlotCycle run(const Estimate& estimate, int path_bits) {
    if (!round_labels(estimate.labels, path_bits)) tighten_tree_arcs(estimate.tree);
    const Buffer<Vertex> unsettled = infeasible_tails();
    SlotCycle best;
    if (unsettled.empty()) return best;
    double best_gain = 0;
    LabelCorrecting<Number>(problem_.out, costs_, labels_, context_)
        .run(unsettled, [&](const SlotCycle& cycle) {
          const double gain = log_gain(cycle);
          if (best.empty() || gain > best_gain) std::tie(best, best_gain) = std::tie(cycle, gain);
          return true;
        });
    return best;
  }

  Buffer<Number> take_potentials() { return std::move(labels_); }

 private:
  /// Scales the search's labels to the costs, within +-2^path_bits. Rounding them all down keeps
  /// them feasible, because the costs are integers. Returns whether the search's errors are far
  /// below one unit.
  bool round_labels(std::span<const double> estimates, int path_bits) {
    const int shift =
        denominator_.exponent - search_shift(problem_.weights) - problem_.weights.exponent();
    if (problem_.weights.bits() < 53 && std::abs(shift) < 900) {
      constexpr int kPreciseBits = 36;
      const int bits = round_small_labels(estimates, std::ldexp(denominator_.mantissa, shift));
      if (bits <= std::min(path_bits, kRoundedBits)) return bits <= kPreciseBits;
    }
    const double limit = std::ldexp(1.0, std::clamp(path_bits - shift, -1100, 1000));
    for_each_chunk(problem_.crew, problem_.out.num_vertices(), [&](Vertex first, Vertex last) {
      for (Vertex v = first; v < last; ++v) {
        const double scaled = std::clamp(estimates[v] * denominator_.mantissa, -limit, limit);
        labels_[v] = BinaryFloat(scaled).scaled<Number>(-shift);
      }
    });
    return false;
  }

  /// Calls `round_down` on all labels, and returns its greatest result.
  int round_small_labels(std::span<const double> estimates, double unit) {
    std::atomic<int> most_bits{0};
    for_each_chunk(problem_.crew, problem_.out.num_vertices(), [&](Vertex first, Vertex last) {
      int known = most_bits.load(std::memory_order_relaxed);
      if (known > kRoundedBits) return;
      const std::span<const double> part = estimates.subspan(first, last - first);
      int bits = 0;
      if constexpr (std::is_same_v<Number, std::int64_t>) {
        bits = round_down(part, unit, &labels_[first]);
      } else {
        Buffer<std::int64_t> narrow(part.size());
        bits = round_down(part, unit, narrow.data());
        std::ranges::transform(narrow, &labels_[first], [](std::int64_t k) { return Number{k}; });
      }
      while (known < bits && !most_bits.compare_exchange_weak(known, bits)) {
      }
    });
    return most_bits;
  }

  /// Relaxes the tree arcs from the roots down. Left to label correction, the rounding errors along
  /// a deep tree would each start a wave of their own.
  void tighten_tree_arcs(std::span<const TreeArc> tree) {
    const ExactCosts<Number> costs = costs_;
    Ticker ticker(context_);
    TreeClimber(tree).for_each_path(
        ticker, [&, labels = labels_.data()](const TreeClimber::Path& path) {
          for (const Vertex v : path.vertices) {
            labels[v] = std::min(labels[v], labels[tree[v].tail] + costs(tree[v].slot));
          }
        });
  }

  /// Returns the first slot from `slot` on whose arc is not feasible, or one that is at least
  /// `end`.
  [[nodiscard]] EdgeId first_infeasible(EdgeId slot, EdgeId end) const {
    const Number* labels = labels_.data();
    const Vertex* tails = problem_.tails.data();
    const Vertex* heads = problem_.out.neighbors.data();
    const auto search = [&](const auto& cost) {
      while (slot < end && labels[tails[slot]] + cost(slot) >= labels[heads[slot]]) ++slot;
      return slot;
    };
    // The mean of small integers is the usual case, and gets a loop without a test of the types.
    if constexpr (std::is_same_v<Number, std::int64_t>) {
      if (problem_.times == nullptr && !problem_.weights.is_float()) {
        return search(
            [weights = problem_.weights.integers().data(), factor = costs_.weight_factor,
             charge = costs_.time_factor](EdgeId arc) { return (factor * weights[arc]) - charge; });
      }
    }
    return search(ExactCosts<Number>(costs_));
  }

  /// Returns the vertices that have an arc on which the labels are not feasible, in rising order.
  /// If there are none, this pass is the proof.
  [[nodiscard]] Buffer<Vertex> infeasible_tails() const {
    Buffer<Vertex> all;
    std::mutex mutex;
    for_each_chunk(problem_.crew, problem_.out.num_slots(), [&](EdgeId slot, EdgeId end) {
      Buffer<Vertex> found;
      while ((slot = first_infeasible(slot, end)) < end) {
        found.push_back(problem_.tails[slot]);
        slot = problem_.out.end(found.back());
      }
      if (found.empty()) return;
      const std::scoped_lock lock(mutex);
      all.insert(all.end(), found.begin(), found.end());
    });
    Ticker ticker(context_);
    if (!std::ranges::is_sorted(all)) sort_ticking(all, ticker);
    return all;
  }

  /// Returns roughly the logarithm of how far a negative cycle's ratio is below the one tested,
  /// plus a constant. It serves to pick the best of several cycles.
  [[nodiscard]] double log_gain(const SlotCycle& cycle) const {
    Number cost{};
    for (const EdgeId slot : cycle) cost += costs_(slot);
    const LeadingBits gain(-cost);
    const LeadingBits time(cycle_total(problem_.times, cycle));
    int exponent = 0;
    const double mantissa = std::frexp(gain.mantissa / time.mantissa, &exponent);
    return exponent + gain.exponent - time.exponent + (2 * mantissa);  // linear between powers of 2
  }

  const Problem& problem_;
  ExactCosts<Number> costs_;
  LeadingBits denominator_;
  Context& context_;
  Buffer<Number> labels_;
};

/// Returns a cycle below the ratio. If there is none, it returns an empty one and sets
/// `potentials`.
template <class Wide>
SlotCycle test_ratio(const Problem& problem, const Wide& numerator, const Wide& denominator,
                     const Estimate& estimate, Integers& potentials, Context& context) {
  const int bits = path_bits(problem, magnitude_bits(numerator), magnitude_bits(denominator));
  return with_proof_integer(bits + kLabelHeadroom, [&]<class Number>(std::type_identity<Number>) {
    RatioTest<Number> test(problem, numerator, denominator, context);
    SlotCycle cycle = test.run(estimate, bits);
    if (cycle.empty()) potentials = test.take_potentials();
    return cycle;
  });
}

/// Keeps an interval that holds the optimum. It reaches 2^exponent to either side of
/// middle * 2^exponent.
class Bisection {
 public:
  explicit Bisection(const Problem& problem)
      : exponent_(problem.weights.bits() + bits_of(problem.out.num_vertices())) {}

  /// Halves the interval, and keeps `cycle` inside it.
  void step(const Problem& problem, const Estimate& estimate, SlotCycle& cycle, Context& context) {
    const HugeProduct numerator = middle_ << std::max(exponent_, 0);
    const HugeProduct denominator = HugeProduct(1) << std::max(-exponent_, 0);
    const HugeProduct weight(cycle_total(&problem.weights, cycle));
    const HugeProduct time(cycle_total(problem.times, cycle));
    bool below = (problem.maximize ? -weight : weight) * denominator < numerator * time;
    if (!below) {
      Integers unused;
      SlotCycle better = test_ratio(problem, numerator, denominator, estimate, unused, context);
      below = !better.empty();
      if (below) cycle = std::move(better);
    }
    middle_ = (middle_ << 1) + HugeProduct(below ? -1 : 1);
    --exponent_;
  }

 private:
  HugeProduct middle_{};
  int exponent_;
};

}  // namespace detail

/// Bisection joins in after this many Newton steps. A good estimate needs one step, or two where
/// cycles nearly tie.
inline constexpr int kNewtonSteps = 6;

/// Returns the exact optimum, from any estimate that has a cycle.
inline Certificate prove(const Problem& problem, Estimate estimate, Context& context,
                         int newton_steps) {
  Certificate result{.cycle = std::move(estimate.best.cycle), .potentials = {}};
  std::optional<detail::Bisection> bisection;
  for (int step = 0;; ++step) {
    if (step == newton_steps) bisection.emplace(problem);
    if (bisection) bisection->step(problem, estimate, result.cycle, context);
    result.weight = detail::cycle_total(&problem.weights, result.cycle);
    result.time = detail::cycle_total(problem.times, result.cycle);
    SlotCycle better =
        detail::test_ratio(problem, problem.maximize ? -result.weight : result.weight, result.time,
                           estimate, result.potentials, context);
    if (better.empty()) return result;
    result.cycle = std::move(better);
  }
}

/// Returns a cycle of negative weight, or else potentials under which no weight is negative. The
/// problem must be a minimum under unit times. The certificate stands for the ratio 0 / 1.
inline Certificate prove_sign(const Problem& problem, Estimate estimate, Context& context) {
  Certificate result{.cycle = std::move(estimate.best.cycle), .time = 1, .potentials = {}};
  if (!detail::cycle_total(&problem.weights, result.cycle).negative()) {
    result.cycle = detail::test_ratio(problem, result.weight, result.time, estimate,
                                      result.potentials, context);
  }
  return result;
}

}  // namespace cyclekit::mean
