// A floating-point number with the precision of a double and an exponent that does not run out.
//
// The entries of an eigenvector fall geometrically along a path, so a ring of a thousand arcs
// already needs more range than a double has. A `Real` is a double of moderate size times a power
// of 2^512. Numbers of like size share that power, and then cost little more than doubles do.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <numbers>

namespace cyclekit::feedback {

class Real {
 public:
  Real() = default;
  /// The value must be finite.
  Real(double value) : Real(value, 0) {}

  /// Returns 2^exponent.
  static Real power_of_two(std::int64_t exponent) {
    return {std::ldexp(1.0, static_cast<int>(exponent % kStepBits)), exponent / kStepBits};
  }

  /// Gives 0 or an infinity if the value is beyond the range of a double.
  explicit operator double() const {
    return std::ldexp(mantissa_, kStepBits * static_cast<int>(std::clamp<Steps>(steps_, -4, 4)));
  }

  friend Real operator-(Real value) {
    value.mantissa_ = -value.mantissa_;
    return value;
  }
  friend Real operator+(const Real& left, const Real& right) {
    if (left.steps_ == right.steps_) return {left.mantissa_ + right.mantissa_, left.steps_};
    const Real& large = left.steps_ > right.steps_ ? left : right;
    const Real& small = left.steps_ > right.steps_ ? right : left;
    if (large.steps_ > small.steps_ + 1) return large;
    return {large.mantissa_ + (small.mantissa_ / kStep), large.steps_};
  }
  friend Real operator-(const Real& left, const Real& right) { return left + -right; }
  friend Real operator*(const Real& left, const Real& right) {
    return {left.mantissa_ * right.mantissa_, left.steps_ + right.steps_};
  }
  /// The divisor must not be 0.
  friend Real operator/(const Real& left, const Real& right) {
    return {left.mantissa_ / right.mantissa_, left.steps_ - right.steps_};
  }
  Real& operator+=(const Real& other) { return *this = *this + other; }
  Real& operator-=(const Real& other) { return *this = *this - other; }

  friend bool operator==(const Real&, const Real&) = default;
  friend std::partial_ordering operator<=>(const Real& left, const Real& right) {
    if (left.steps_ == right.steps_) return left.mantissa_ <=> right.mantissa_;
    return left.steps_ > right.steps_ ? left.mantissa_ <=> 0.0 : 0.0 <=> right.mantissa_;
  }

  friend Real sqrt(const Real& value) {
    const Steps odd = value.steps_ & 1;
    return {std::sqrt(value.mantissa_ * (odd != 0 ? kStep : 1)), (value.steps_ - odd) / 2};
  }
  /// Returns the natural logarithm of a positive number.
  friend double log(const Real& value) {
    return std::log(value.mantissa_) +
           (static_cast<double>(value.steps_ * kStepBits) * std::numbers::ln2);
  }

 private:
  using Steps = std::int64_t;
  static constexpr int kStepBits = 512;
  static constexpr double kStep = 0x1p512;
  // A mantissa's magnitude is at least 1 / kLimit and below kLimit, so each value has one form.
  static constexpr double kLimit = 0x1p256;
  // Zero has fewer steps than any other number, so that sums and comparisons need no test for it.
  static constexpr Steps kStepsOfZero = -(Steps{1} << 60);

  Real(double mantissa, Steps steps) : mantissa_(mantissa), steps_(steps) {
    const double magnitude = std::abs(mantissa);
    if (magnitude >= kLimit || magnitude < 1 / kLimit) [[unlikely]] {
      normalise();
    }
  }

  [[gnu::noinline]] void normalise() {
    if (mantissa_ == 0) {
      steps_ = kStepsOfZero;
      return;
    }
    for (; std::abs(mantissa_) >= kLimit && std::isfinite(mantissa_); ++steps_) mantissa_ /= kStep;
    for (; std::abs(mantissa_) < 1 / kLimit; --steps_) mantissa_ *= kStep;
  }

  double mantissa_ = 0;
  Steps steps_ = kStepsOfZero;
};

}  // namespace cyclekit::feedback
