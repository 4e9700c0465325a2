// From the levels F_k to the least cycle mean, and to distances that prove it.
//
// In a strong component of n vertices (Karp, Discrete Mathematics 23, 1978),
//
//   the least cycle mean = min over v of max over 0 <= k < n of (F_n(v) - F_k(v)) / (n - k).
//
// For any mean up to that one, the distances d(v) = min over k of F_k(v) - k * mean prove that no
// cycle is better. Both formulas take in one level at a time, so the levels need not be kept.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "cyclekit/stream/karp/levels.hpp"

namespace cyclekit::stream {

/// Evaluates Karp's formula, given F_n and then each level from F_0 to F_(n-1).
template <class Number>
class KarpFormula {
 public:
  /// `longest` is F_n.
  KarpFormula(Vertex n, const Number* longest) : n_(n), longest_(longest), worst_(n) {}

  void add(const Level<Number>& level) {
    for (std::size_t j = level.begin; j < level.end; ++j) {
      const Quotient<Number> quotient{longest_[j] - level.costs[j], n_ - level.k};
      if (level.k == 0 || worst_[j] < quotient) worst_[j] = quotient;
    }
  }

  /// Returns the place of a vertex that attains the minimum.
  [[nodiscard]] std::size_t minimiser() const {
    return static_cast<std::size_t>(std::min_element(worst_.begin(), worst_.end()) -
                                    worst_.begin());
  }
  [[nodiscard]] Quotient<Number> optimum() const { return worst_[minimiser()]; }

 private:
  Vertex n_;
  const Number* longest_;
  Buffer<Quotient<Number>> worst_;
};

/// In doubles the quotients must err downward, but the second pass computes its levels under upward
/// rounding. So the quotients are held negated, and one rounding mode serves both.
template <>
class KarpFormula<double> {
 public:
  KarpFormula(Vertex n, const double* longest) : n_(n), longest_(longest), negated_(n, kInfinity) {}

  void add(const Level<double>& level) {
    for_each_pack(level.begin, level.end,
                  [reciprocal = 1 / static_cast<double>(n_ - level.k), costs = level.costs,
                   longest = longest_, negated = negated_.data()](auto lanes, std::size_t j) {
                    const auto rise = load_pack<lanes>(costs + j) - load_pack<lanes>(longest + j);
                    store_pack(negated + j,
                               least(rise * reciprocal, load_pack<lanes>(negated + j)));
                  });
  }

  [[nodiscard]] std::size_t minimiser() const {
    const double* negated = negated_.data();
    return static_cast<std::size_t>(std::max_element(negated, negated + n_) - negated);
  }

  /// `add` multiplies by reciprocals, which err by less than 2^-52 of their size in either
  /// direction. Taking off 2^-51 of the result keeps it a lower bound.
  [[nodiscard]] Quotient<double> optimum() const {
    const double negated = negated_.data()[minimiser()];
    return {-pinned(negated + (std::abs(negated) * 0x1p-51)), 1};
  }

 private:
  Vertex n_;
  const double* longest_;
  AlignedArray<double> negated_;
};

/// Computes the distances d(v), in units of 1 / mean.length, from one level at a time.
template <class Number>
class Distances {
 public:
  Distances(Vertex n, const Quotient<Number>& mean) : mean_(mean), distances_(n, 0) {}

  /// Returns whether this level lowers some distance. Once a whole level lowers none, no later
  /// level will.
  bool add(const Level<Number>& level) {
    bool lowered = level.k == 0;
    const Number rebate = mean_.total * static_cast<Number>(level.k);
    with_simd([&, length = mean_.length, level, rebate, distances = distances_.data()](auto) {
      std::size_t count = 0;
      for (std::size_t j = level.begin; j < level.end; ++j) {
        const Number distance = (level.costs[j] * length) - rebate;
        count += distance < distances[j] ? 1 : 0;
        distances[j] = least(distance, distances[j]);
      }
      lowered |= count > 0;
    });
    return lowered;
  }

  [[nodiscard]] Buffer<Number> by_vertex(const Levels<Number>& levels) const {
    Buffer<Number> distances(distances_.size());
    for (Vertex v = 0; v < distances.size(); ++v) distances[v] = distances_[levels.place(v)];
    return distances;
  }

 private:
  Quotient<Number> mean_;
  Buffer<Number> distances_;
};

}  // namespace cyclekit::stream
