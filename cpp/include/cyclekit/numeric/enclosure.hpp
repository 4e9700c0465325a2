// An exact quotient between its two neighbouring doubles, by directed rounding.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "cyclekit/numeric/rounding.hpp"
#include "cyclekit/numeric/wide_int.hpp"

namespace cyclekit {

/// One number rounded down, to nearest and up. Beyond the doubles, the outer bound is infinite.
struct Enclosure {
  double lower = 0;
  double nearest = 0;
  double upper = 0;
};

/// The leading bits of a quotient that decide all three roundings: 53, two more, and one in case
/// the first is zero.
inline constexpr int kQuotientBits = 56;

/// Encloses +-digits * 2^exponent. `digits` has 55 or 56 bits, and its last is set if any were cut
/// off.
inline Enclosure enclose_digits(std::uint64_t digits, int exponent, bool negative) {
  constexpr int kLeastExponent = -1076;  // two bits below the subnormals
  const int cut = std::min(std::max(exponent, kLeastExponent) - exponent, 63);
  digits = (digits >> cut) | std::uint64_t{(digits >> cut << cut) != digits};
  exponent = std::clamp(exponent, kLeastExponent, 2000);
  // The conversion is the one step that rounds. For a subnormal, a leading bit makes it round at
  // the right place. The scaling is exact, or overflows in the mode's direction.
  const std::int64_t lead = digits >> 54 == 0 ? std::int64_t{1} << 54 : 0;
  const auto power = [](int k) {
    return std::bit_cast<double>(static_cast<std::uint64_t>(k + 1023) << 52);
  };
  RoundingGuard guard(Rounding::nearest);
  const auto rounded = [&](Rounding mode) {
    guard.set(mode);
    const auto whole = static_cast<double>(pinned(static_cast<std::int64_t>(digits) + lead));
    const double size = std::abs(whole - static_cast<double>(lead));
    return pinned(size * power(exponent / 2) * power(exponent - (exponent / 2)));
  };
  const Enclosure size{rounded(Rounding::down), rounded(Rounding::nearest), rounded(Rounding::up)};
  return negative ? Enclosure{-size.upper, -size.nearest, -size.lower} : size;
}

/// Encloses numerator / denominator * 2^exponent, for a positive denominator.
template <std::size_t N>
Enclosure enclose(const WideInt<N>& numerator, const WideInt<N>& denominator, int exponent) {
  if (numerator == 0) return {};
  const WideInt<N> size = numerator.negative() ? -numerator : numerator;
  const int above = magnitude_bits(size);
  const int below = magnitude_bits(denominator);
  const int width = std::max(above, below);
  // Long division, after both are shifted to one length.
  const auto divide = [&]<class Number>(std::type_identity<Number>) {
    Number remainder = static_cast<Number>(size) << (width - above);
    const Number divisor = static_cast<Number>(denominator) << (width - below);
    std::uint64_t digits = 0;
    for (int bit = 0; bit < kQuotientBits; ++bit) {
      const bool fits = remainder >= divisor;
      digits = (digits << 1) | std::uint64_t{fits};
      remainder = (fits ? remainder - divisor : remainder) << 1;
    }
    return digits | std::uint64_t{remainder != 0};
  };
  return enclose_digits(with_integer<WideInt<N + 1>>(width + 1, divide),
                        exponent + above - below - (kQuotientBits - 1), numerator.negative());
}

}  // namespace cyclekit
