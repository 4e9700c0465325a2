// exp and log from basic operations only, so that every processor and library gives the same bits.
// Both expect rounding to nearest.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "cyclekit/stream/simd/packs.hpp"

namespace cyclekit {

/// Returns e^x within a few units in the last place, for |x| <= 700. It writes x = k ln 2 + r with
/// a whole k, and multiplies e^r by 2^k.
template <std::size_t Count>
[[gnu::always_inline]] inline Pack<Count> exponential(Pack<Count> x) {
  using Words = Pack<Count, std::uint64_t>;
  // Adding this leaves the nearest integer k, plus the exponent's bias, in the low bits.
  constexpr double kShifter = 0x1.8p52 + 1023;
  // This is ln 2 in two parts. The first has so few digits that its product with k is exact.
  constexpr double kLn2High = 0x1.62e42fee00000p-1;
  constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
  const Pack<Count> shifted = (x * std::numbers::log2e) + kShifter;
  const Pack<Count> k = shifted - kShifter;
  const Pack<Count> r = (x - (k * kLn2High)) - (k * kLn2Low);

  // Taylor's series to degree 12 on |r| <= ln(2) / 2, grouped for a short dependency chain.
  constexpr auto c = [] {
    std::array<double, 13> inverse_factorials{1};
    for (std::size_t j = 1; j < 13; ++j) {
      inverse_factorials[j] = inverse_factorials[j - 1] / static_cast<double>(j);
    }
    return inverse_factorials;
  }();
  const Pack<Count> r2 = r * r;
  const Pack<Count> r4 = r2 * r2;
  const Pack<Count> low = (r + 1.0) + (r2 * ((r * c[3]) + c[2]));
  const Pack<Count> middle = ((r * c[5]) + c[4]) + (r2 * ((r * c[7]) + c[6]));
  const Pack<Count> high = ((r * c[9]) + c[8]) + (r2 * ((r * c[11]) + c[10])) + (r4 * c[12]);
  return (low + (r4 * (middle + (r4 * high)))) *
         bits_as<Pack<Count>>(Words(bits_as<Words>(shifted) << 52));
}

/// Returns ln x with a relative error below 1e-5, for a positive normal x.
inline double rough_log(double x) {
  // x = 2^k * y with y between sqrt(1/2) and sqrt(2); then ln y = 2 artanh((y - 1) / (y + 1)).
  constexpr std::uint64_t kRootOfHalf = 0x3FE6A09E667F3BCD;
  const auto bits = bits_as<std::uint64_t>(x);
  const std::int64_t k = static_cast<std::int64_t>(bits - kRootOfHalf) >> 52;
  const auto y = bits_as<double>(bits - (static_cast<std::uint64_t>(k) << 52));
  const double z = (y - 1) / (y + 1);
  constexpr double kTwoThirds = 0x1.5555555555555p-1;
  return (static_cast<double>(k) * std::numbers::ln2) +
         (z * (2 + (z * z * (kTwoThirds + (z * z * 0.4)))));
}

}  // namespace cyclekit
