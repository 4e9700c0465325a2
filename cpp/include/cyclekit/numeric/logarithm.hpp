// Natural logarithms with a proven error, in integer arithmetic: they owe nothing to the C library
// and are the same on every platform.
#pragma once

#include <cstdint>

#include "cyclekit/numeric/wide_int.hpp"

namespace cyclekit {

/// `fixed_log` counts in units of 2^-kLogBits, which leaves room for the logarithm of any double.
inline constexpr int kLogBits = 53;

/// ln(mantissa * 2^exponent) for mantissa > 0 and |exponent| < 1100, in error by less than one
/// unit.
///
/// Write the number as x 2^k with 1 <= x < 2, and z = (x - 1) / (x + 1) < 1/3. Then ln x is
/// 2 (z + z^3/3 + z^5/5 + ...). The sum is kept in units of 2^-64; each of its at most 21 terms is
/// cut by under 3 of them and the tail is below 2, so ln x errs by under 2^-56. The constant ln 2
/// errs by under 2^-96, and the last rounding by half a unit.
inline std::int64_t fixed_log(std::uint64_t mantissa, int exponent) {
  constexpr Int128 kLn2 = (Int128{0xB17217F7D1CF79AB} << 32) | 0xC9E3B398;  // times 2^96
  const int bits = bits_of(mantissa);
  const Uint128 one = Uint128{1} << (bits - 1);
  const auto z = static_cast<std::uint64_t>(((mantissa - one) << 64) / (mantissa + one));
  const auto square = static_cast<std::uint64_t>((Uint128{z} * z) >> 64);
  std::uint64_t half_log = 0;
  for (std::uint64_t power = z, odd = 1; power != 0; odd += 2) {
    half_log += power / odd;
    power = static_cast<std::uint64_t>((Uint128{power} * square) >> 64);
  }
  const Int128 logarithm = (Int128{half_log} << 33) + (kLn2 * (exponent + bits - 1));
  constexpr int kDropped = 96 - kLogBits;
  return static_cast<std::int64_t>((logarithm + (Int128{1} << (kDropped - 1))) >> kDropped);
}

}  // namespace cyclekit
