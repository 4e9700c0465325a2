// The view in doubles that the searches take of a problem, and the estimate that they hand on.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>

#include "cyclekit/mean/problem.hpp"
#include "cyclekit/mean/tree.hpp"

namespace cyclekit::mean {

/// The searches scale the largest value of a column to about 2^kSearchBits, where neither sums nor
/// ratios overflow.
inline constexpr int kSearchBits = 200;

/// Returns the power of two by which the searches multiply a column.
inline int search_shift(const Column& column) {
  return std::min(kSearchBits - (column.exponent() + column.bits()), 1000);
}

/// Integers or floats, read in place as scaled doubles.
struct ScaledColumn {
  const std::int64_t* integers = nullptr;
  const double* floats = nullptr;
  double scale = 1;

  static ScaledColumn of(const Column& column, double sign) {
    return {column.integers().data(), column.floats().data(),
            std::ldexp(sign, search_shift(column))};
  }

  [[nodiscard]] double operator[](EdgeId slot) const {
    return (floats != nullptr ? floats[slot] : static_cast<double>(integers[slot])) * scale;
  }
};

/// A problem's arcs as doubles, scaled and signed for a minimum.
struct SearchArcs {
  Vertex num_vertices;
  const EdgeId* offsets;
  const Vertex* tails;
  const Vertex* heads;
  ScaledColumn weights;
  ScaledColumn times;
  bool unit_times;

  static SearchArcs of(const Problem& problem) {
    const bool unit_times = problem.times == nullptr;
    return {problem.out.num_vertices(),
            problem.out.offsets.data(),
            problem.tails.data(),
            problem.out.neighbors.data(),
            ScaledColumn::of(problem.weights, problem.maximize ? -1 : 1),
            unit_times ? ScaledColumn{} : ScaledColumn::of(*problem.times, 1),
            unit_times};
  }

  [[nodiscard]] EdgeId num_arcs() const { return offsets[num_vertices]; }
  [[nodiscard]] EdgeId begin(Vertex v) const { return offsets[v]; }
  [[nodiscard]] EdgeId end(Vertex v) const { return offsets[v + 1]; }
  [[nodiscard]] double weight(EdgeId slot) const { return weights[slot]; }
  [[nodiscard]] double time(EdgeId slot) const { return unit_times ? 1 : times[slot]; }
  [[nodiscard]] double cost(EdgeId slot, double ratio) const {
    return weight(slot) - (ratio * time(slot));
  }
};

/// The best cycle that a search has seen.
struct BestCycle {
  SlotCycle cycle;
  /// This lies just below the cycle's ratio, so that rounding errors do not make the cycle itself
  /// negative.
  double ratio = std::numeric_limits<double>::infinity();

  /// Takes `other` if it is better, and returns whether it did.
  bool offer(const SearchArcs& arcs, std::span<const EdgeId> other) {
    return offer(arcs, other.size(), [other](std::size_t k) { return other[k]; });
  }

  /// Offers the cycle whose k-th arc is in `slot_at(k)`.
  template <class SlotAt>
  bool offer(const SearchArcs& arcs, std::size_t length, const SlotAt& slot_at) {
    CompensatedSum weight;
    CompensatedSum time;
    double magnitude = 0;
    for (std::size_t k = 0; k < length; ++k) {
      const EdgeId slot = slot_at(k);
      const double term = arcs.weight(slot);
      weight.add(term);
      magnitude += std::abs(term);
      if (!arcs.unit_times) time.add(arcs.times[slot]);
    }
    if (arcs.unit_times) time.add(static_cast<double>(length));
    // Times far below the largest can vanish in the scaling; the floor keeps all labels finite.
    const double lowered =
        (weight.total() - (kMargin * magnitude)) / std::max(time.total(), 0x1p-500);
    if (lowered >= ratio) return false;
    ratio = lowered;
    // A long cycle gets room for the longest at once, as growing would leave holes in the heap.
    if (length > arcs.num_vertices / 8) cycle.reserve(arcs.num_vertices);
    cycle.resize(length);
    for (std::size_t k = 0; k < length; ++k) cycle[k] = slot_at(k);
    return true;
  }

 private:
  static constexpr double kMargin = 0x1p-50;  // a few rounding errors

  /// Knuth's two-sum keeps the error of a long cycle's total at one rounding.
  struct CompensatedSum {
    double sum = 0;
    double error = 0;

    void add(double term) {
      const double next = sum + term;
      const double taken = next - sum;
      error += (sum - (next - taken)) + (term - taken);
      sum = next;
    }
    [[nodiscard]] double total() const { return sum + error; }
  };
};

/// What a search hands to the proof: a cycle, and labels that are nearly feasible potentials at its
/// ratio.
struct Estimate {
  BestCycle best;
  Buffer<double> labels;  ///< in the units of `SearchArcs::weight`
  Buffer<TreeArc> tree;

  Estimate(Vertex n, BestCycle start)
      : best(std::move(start)), labels(n, 0.0), tree(n, kNoTreeArc) {}
};

}  // namespace cyclekit::mean
