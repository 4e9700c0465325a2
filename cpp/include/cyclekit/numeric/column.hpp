// One number for each edge, int64 or double, seen as exact integers on a common binary scale.
//
// A finite double is an integer times a power of two. So with `exponent` the lowest set bit of the
// whole column, value[i] = get(i) * 2^exponent exactly, and |get(i)| < 2^bits. A kernel adds the
// bits that its sums and products need and picks an integer type with `with_integer`.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "cyclekit/numeric/wide_int.hpp"
#include "cyclekit/runtime/errors.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

/// One edge of the input is not valid. A caller that knows the edge's labels can add them to the
/// message.
class EdgeError : public InputError {
 public:
  EdgeError(std::size_t edge, const std::string& problem)
      : InputError("edge " + std::to_string(edge) + ": " + problem),
        edge(edge),
        problem_start_(std::string_view(what()).size() - problem.size()) {}

  /// Returns the message without the edge's number.
  [[nodiscard]] const char* problem() const { return what() + problem_start_; }

  std::size_t edge;

 private:
  std::size_t problem_start_;
};

/// A double as mantissa * 2^exponent, read from its bits: no floating-point mode affects it.
struct BinaryFloat {
  std::int64_t mantissa;
  int exponent;

  explicit BinaryFloat(double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const auto biased = static_cast<int>((bits >> 52) & 0x7FF);
    const std::uint64_t hidden_bit = std::uint64_t{biased != 0} << 52;
    const auto magnitude = static_cast<std::int64_t>((bits << 12 >> 12) | hidden_bit);
    mantissa = (bits >> 63) != 0 ? -magnitude : magnitude;
    exponent = std::max(biased, 1) - 1075;
  }

  [[nodiscard]] bool finite() const { return exponent != 0x7FF - 1075; }

  /// floor(value / 2^scale), which must fit in `Number`.
  template <class Number>
  [[nodiscard]] Number scaled(int scale) const {
    const int shift = exponent - scale;
    if (shift <= 0 || mantissa == 0) return Number{mantissa >> std::clamp(-shift, 0, 63)};
    return Number{mantissa} << shift;
  }
};

class Values;

/// A view; `Values` owns the numbers.
class Column {
 public:
  Column() = default;

  explicit Column(std::span<const std::int64_t> values) : integers_(values) {
    // The loop has no comparison, so that it becomes vector code on every processor.
    std::uint64_t magnitudes = 0;
    std::uint64_t zeros = 0;  // the top bit says that some value is zero
    for (const std::int64_t value : values) {
      const auto word = static_cast<std::uint64_t>(value);
      const std::uint64_t negative = word >> 63;
      magnitudes |= (word ^ (0 - negative)) + negative;
      zeros |= ~word & (word - 1);
    }
    bits_ = bits_of(magnitudes);
    has_zero_ = (zeros >> 63) != 0;
  }

  /// Throws `EdgeError` at a NaN or an infinity, with a message that calls the numbers `what`.
  explicit Column(std::span<const double> values, const std::string& what = "weight")
      : floats_(values), is_float_(true) {
    // Without their signs, the bits of floats are in the same order as their magnitudes.
    std::uint64_t largest = 0;
    int lowest_bit = std::numeric_limits<int>::max();  // counted from 2^-1075
    bool has_zero = false;
    for (const double value : values) {
      const std::uint64_t word = std::bit_cast<std::uint64_t>(value) << 1 >> 1;
      if (word == 0) {
        has_zero = true;
        continue;
      }
      largest = std::max(largest, word);
      const int trailing_zeros = std::countr_zero(word | (std::uint64_t{1} << 52));
      lowest_bit = std::min(lowest_bit, std::max(static_cast<int>(word >> 52), 1) + trailing_zeros);
    }
    has_zero_ = has_zero;
    if (largest == 0) return;
    const BinaryFloat top(std::bit_cast<double>(largest));
    if (!top.finite()) refuse_non_finite(what);
    exponent_ = lowest_bit - 1075;
    bits_ = top.exponent + bits_of(static_cast<std::uint64_t>(top.mantissa)) - exponent_;
  }

  [[nodiscard]] std::size_t size() const { return is_float_ ? floats_.size() : integers_.size(); }
  [[nodiscard]] bool is_float() const { return is_float_; }
  [[nodiscard]] std::span<const std::int64_t> integers() const { return integers_; }
  [[nodiscard]] std::span<const double> floats() const { return floats_; }
  [[nodiscard]] int exponent() const { return exponent_; }
  [[nodiscard]] int bits() const { return bits_; }
  [[nodiscard]] bool has_zero() const { return has_zero_; }

  /// value[index] / 2^exponent, exactly. `Number` must hold `bits()` bits.
  template <class Number>
  [[nodiscard]] Number get(std::size_t index) const {
    return is_float_ ? BinaryFloat(floats_[index]).scaled<Number>(exponent_)
                     : Number{integers_[index]};
  }

  /// The value as a double, rounded in the current mode: for heuristics.
  [[nodiscard]] double approximate(std::size_t index) const {
    return is_float_ ? floats_[index] : static_cast<double>(integers_[index]);
  }

  /// -1, 0 or 1.
  [[nodiscard, gnu::always_inline]] int sign(std::size_t index) const {
    const std::int64_t value = is_float_ ? BinaryFloat(floats_[index]).mantissa : integers_[index];
    return static_cast<int>(value > 0) - static_cast<int>(value < 0);
  }

  /// The index of the first value below zero, or `size()`.
  [[nodiscard]] std::size_t first_negative() const {
    std::size_t index = 0;
    while (index < size() && sign(index) >= 0) ++index;
    return index;
  }

  /// The exact sum of `get` over some indices.
  template <class Number = HugeInt>
  [[nodiscard]] Number sum(std::span<const std::uint32_t> indices) const {
    Number total{};
    for (const std::uint32_t index : indices) total += get<Number>(index);
    return total;
  }

  /// A copy of the values at `indices`, in that order.
  [[nodiscard]] Values gather(std::span<const std::uint32_t> indices) const;

 private:
  friend class Values;

  [[noreturn, gnu::cold]] void refuse_non_finite(const std::string& what) const {
    std::size_t edge = 0;
    while (BinaryFloat(floats_[edge]).finite()) ++edge;
    const bool is_infinite = std::bit_cast<std::uint64_t>(floats_[edge]) << 12 == 0;
    throw EdgeError(edge, "the " + what + " is " + (is_infinite ? "infinite" : "NaN"));
  }

  std::span<const std::int64_t> integers_;
  std::span<const double> floats_;
  bool is_float_ = false;
  bool has_zero_ = false;
  int exponent_ = 0;
  int bits_ = 0;
};

/// Owns the numbers behind a `Column`. Moving it keeps the column valid.
class Values {
 public:
  explicit Values(Buffer<std::int64_t> values)
      : integers_(std::move(values)), column_(std::span<const std::int64_t>(integers_)) {}
  explicit Values(Buffer<double> values, const std::string& what = "weight")
      : floats_(std::move(values)), column_(std::span<const double>(floats_), what) {}
  /// `values` must hold the numbers of `original` in another order by the time that they are read.
  /// That spares scanning them.
  Values(Buffer<std::int64_t> values, const Column& original)
      : integers_(std::move(values)), column_(original) {
    column_.integers_ = integers_;
  }
  Values(Buffer<double> values, const Column& original)
      : floats_(std::move(values)), column_(original) {
    column_.floats_ = floats_;
  }
  Values(Values&&) = default;
  Values& operator=(Values&&) = default;

  [[nodiscard]] const Column& column() const { return column_; }

 private:
  Buffer<std::int64_t> integers_;
  Buffer<double> floats_;
  Column column_;
};

inline Values Column::gather(std::span<const std::uint32_t> indices) const {
  const auto pick = [&]<class T>(std::span<const T> values) {
    Buffer<T> picked(indices.size());
    for (std::size_t k = 0; k < indices.size(); ++k) picked[k] = values[indices[k]];
    return Values(std::move(picked));
  };
  return is_float_ ? pick(floats_) : pick(integers_);
}

}  // namespace cyclekit
