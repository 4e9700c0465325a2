// Turns the weights of a stream, which are int64 or double, into the costs that its methods
// minimise.
//
// A cost is a weight, negated for a maximum, times a power of two that keeps sums far from
// overflow, and rounded down to a double. Since it is rounded down, a lower bound on the mean cost
// is also a bound on the mean weight. The exact methods use `CostScale::exact`, which does not
// round.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>

#include "cyclekit/numeric/column.hpp"
#include "cyclekit/numeric/rounding.hpp"
#include "cyclekit/stream/simd/row_kernels.hpp"

namespace cyclekit::stream {

/// A weight as its eight bytes, so that one code serves both int64 and double.
using RawWeight = std::uint64_t;

/// The extremes of the weights seen so far.
struct WeightRange {
  bool is_float;
  FloatSummary floats{};
  bool has_nan = false;
  bool has_minus_infinity = false;
  std::int64_t lowest = std::numeric_limits<std::int64_t>::max();
  std::int64_t highest = std::numeric_limits<std::int64_t>::min();

  /// Takes in some weights, and returns how many of them are arcs.
  std::size_t add(const std::byte* weights, std::size_t size) {
    if (!is_float) {
      const auto* items = reinterpret_cast<const std::int64_t*>(weights);
      with_simd([&](auto) {
        std::int64_t low = lowest;
        std::int64_t high = highest;
        for (std::size_t j = 0; j < size; ++j) {
          low = std::min(low, items[j]);
          high = std::max(high, items[j]);
        }
        lowest = low;
        highest = high;
      });
      return size;
    }
    const auto* items = reinterpret_cast<const double*>(weights);
    floats.finite = floats.absent = 0;
    with_simd([&](auto lanes) { summarise<lanes>(items, size, floats); });
    if (floats.finite + floats.absent < static_cast<double>(size)) {
      has_nan |= std::any_of(items, items + size, [](double x) { return std::isnan(x); });
      // The odd weight is -infinity or NaN. A NaN ends the survey, so this flag is then unused.
      has_minus_infinity = true;
    }
    return static_cast<std::size_t>(floats.finite);
  }

  void merge(const WeightRange& other) {
    floats.lowest = std::min(floats.lowest, other.floats.lowest);
    floats.highest = std::max(floats.highest, other.floats.highest);
    floats.grain = std::min(floats.grain, other.floats.grain);
    has_minus_infinity |= other.has_minus_infinity;
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
  }
};

/// Every weight is an integer times 2^exponent, and its cost is +-weight * 2^shift, rounded down.
class CostScale {
 public:
  CostScale() = default;

  CostScale(const WeightRange& range, bool maximize)
      : is_float_(range.is_float), maximize_(maximize) {
    if (is_float_ ? range.floats.lowest > range.floats.highest : range.lowest > range.highest) {
      return;
    }
    auto low = bits_as<RawWeight>(range.lowest);
    auto high = bits_as<RawWeight>(range.highest);
    if (is_float_) {
      low = bits_as<RawWeight>(range.floats.lowest);
      high = bits_as<RawWeight>(range.floats.highest);
      measure_floats(std::max(-range.floats.lowest, range.floats.highest), range.floats.grain);
      in_place_ = shift_ == 0 && !maximize && !range.has_minus_infinity;
    } else {
      const std::array extremes{range.lowest, range.highest};
      bits_ = Column(std::span<const std::int64_t>(extremes)).bits();
      rounds_ = bits_ > std::numeric_limits<double>::digits;
    }
    factor_ = std::ldexp(maximize ? -1.0 : 1.0, shift_);
    lowest_ = cost(maximize ? high : low);
    highest_ = cost(maximize ? low : high);
  }

  [[nodiscard]] bool is_float() const { return is_float_; }
  [[nodiscard]] int exponent() const { return exponent_; }
  [[nodiscard]] int shift() const { return shift_; }
  /// Every `exact` cost is below 2^bits in magnitude.
  [[nodiscard]] int bits() const { return bits_; }
  /// An `exact` cost of 1 stands for a cost of 2^unit_exponent.
  [[nodiscard]] int unit_exponent() const { return exponent_ + shift_; }
  [[nodiscard]] double lowest() const { return lowest_; }
  [[nodiscard]] double highest() const { return highest_; }

  /// Returns the costs of some weights. If no conversion is needed these are the weights
  /// themselves, and otherwise they are written to `room`.
  const double* costs(const std::byte* weights, std::size_t size, Buffer<double>& room) const {
    if (in_place_) return reinterpret_cast<const double*>(weights);
    if (room.size() < size) room.resize(size);
    std::optional<RoundingGuard> down;
    if (rounds_) down.emplace(Rounding::down);
    if (is_float_) {
      convert<double>(weights, factor_, {room.data(), size});
    } else {
      convert<std::int64_t>(weights, maximize_, {room.data(), size});
    }
    return room.data();
  }

  [[nodiscard]] double cost(RawWeight weight) const {
    std::optional<RoundingGuard> down;
    if (rounds_) down.emplace(Rounding::down);
    weight = pinned(weight);
    return pinned(is_float_ ? convert(bits_as<double>(weight), factor_)
                            : convert(bits_as<std::int64_t>(weight), maximize_));
  }

  /// Returns a double that is at least the cost before it was rounded down.
  [[nodiscard]] double cost_above(RawWeight weight) const {
    return rounds_ ? std::nextafter(cost(weight), kInfinity) : cost(weight);
  }

  /// Returns factor * +-weight / 2^exponent exactly. `Number` must hold `bits()` more bits than
  /// `factor` has.
  template <class Number>
  [[nodiscard]] Number exact(RawWeight weight, std::uint32_t factor = 1) const {
    using Narrow = std::conditional_t<std::is_same_v<Number, std::int64_t>, Number, Int128>;
    const std::int64_t signed_factor = maximize_ ? -std::int64_t{factor} : factor;
    if (!is_float_) return Number{Narrow{bits_as<std::int64_t>(weight)} * signed_factor};
    const BinaryFloat value(bits_as<double>(weight));
    const int places = value.mantissa == 0 ? 0 : value.exponent - exponent_;
    const Narrow mantissa = value.mantissa >> std::clamp(-places, 0, 63);
    return Number{mantissa * signed_factor} << std::max(places, 0);
  }

  /// Whether a weight is within the surveyed range, as `exact` requires.
  [[nodiscard]] bool covers(RawWeight weight) const {
    const double value = cost(weight);
    return lowest_ <= value && value <= highest_;
  }

 private:
  void measure_floats(double largest, double grain) {
    // The shift brings the largest cost between 2^-kRange and 2^kRange. Then a sum of 2^64 costs
    // cannot overflow, and neither can the reciprocal of a difference in its last digit.
    constexpr int kRange = 800;
    if (largest == 0) return;
    const int top = std::ilogb(largest) + 1;
    exponent_ = std::ilogb(grain);
    bits_ = top - exponent_;
    shift_ = std::clamp(top, -kRange, kRange) - top;
    rounds_ = unit_exponent() < std::ilogb(std::numeric_limits<double>::denorm_min());
  }

  /// An infinite weight of either sign is no arc, and gets the cost +infinity.
  static double convert(double weight, double factor) {
    const double cost = weight * factor;
    return cost > -kInfinity ? cost : kInfinity;
  }

  /// Negates as ~weight + 1, with the addition in doubles, because -weight can overflow.
  static double convert(std::int64_t weight, bool negate) {
    return negate ? static_cast<double>(~weight) + 1 : static_cast<double>(weight);
  }

  template <class Weight, class Setting>
  static void convert(const std::byte* weights, Setting setting, std::span<double> costs) {
    const auto* items = reinterpret_cast<const Weight*>(weights);
    with_simd([=](auto) {
      for (std::size_t j = 0; j < costs.size(); ++j) costs[j] = convert(items[j], setting);
    });
  }

  bool is_float_ = false;
  bool maximize_ = false;
  bool in_place_ = false;  ///< whether the weights are their own costs
  bool rounds_ = false;    ///< whether some cost may be inexact
  int exponent_ = 0;
  int shift_ = 0;
  int bits_ = 0;
  double factor_ = 1;
  double lowest_ = 0;
  double highest_ = 0;
};

}  // namespace cyclekit::stream
