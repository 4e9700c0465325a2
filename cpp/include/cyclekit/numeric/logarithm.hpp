// Natural logarithms with a proven error, in integer arithmetic: they owe nothing to the C library
// and are the same on every platform.
#pragma once

#include <cstdint>
#include <cstdlib>

#include "cyclekit/numeric/wide_int.hpp"

namespace cyclekit {

/// The finest unit of `fixed_log` is 2^-kLogBits. It leaves room for the logarithm of any double.
inline constexpr int kLogBits = 53;

/// Whether `fixed_log` can count in units of 2^-bits for this exponent and any mantissa.
inline bool log_fits(int exponent, int bits) {
  if (bits < 33 || bits > kLogBits) return false;
  return std::abs(std::int64_t{exponent}) + 64 <= std::int64_t{1200} << (kLogBits - bits);
}

/// Returns ln(mantissa * 2^exponent) in units of 2^-bits, with an error below 0.7 units. The
/// mantissa must be positive, and `log_fits` must hold.
///
/// Write the number as x 2^k with 1 <= x < 2, and z = (x - 1) / (x + 1) < 1/3. Then ln x is
/// 2 (z + z^3/3 + z^5/5 + ...). The sum is kept in units of 2^-64; each of its at most 21 terms is
/// cut by under 3 of them and the tail is below 2, so ln x errs by under 2^-56. The constant ln 2
/// errs by under 2^-96, and the last rounding by half a unit.
inline std::int64_t fixed_log(std::uint64_t mantissa, int exponent, int bits = kLogBits) {
  constexpr Int128 kLn2 = (Int128{0xB17217F7D1CF79AB} << 32) | 0xC9E3B398;  // times 2^96
  const int length = bits_of(mantissa);
  const Uint128 one = Uint128{1} << (length - 1);
  const auto z = static_cast<std::uint64_t>(((mantissa - one) << 64) / (mantissa + one));
  const auto square = static_cast<std::uint64_t>((Uint128{z} * z) >> 64);
  std::uint64_t half_log = 0;
  for (std::uint64_t power = z, odd = 1; power != 0; odd += 2) {
    half_log += power / odd;
    power = static_cast<std::uint64_t>((Uint128{power} * square) >> 64);
  }
  const Int128 logarithm = (Int128{half_log} << 33) + (kLn2 * (exponent + length - 1));
  const int dropped = 96 - bits;
  return static_cast<std::int64_t>((logarithm + (Int128{1} << (dropped - 1))) >> dropped);
}

}  // namespace cyclekit
