// Collects a column of written numbers without rounding them, for as long as that is possible.
//
// The values are 64-bit integers over one denominator. A cell with more decimals multiplies the
// earlier integers, which at least doubles them, so that happens to non-zero values at most 63
// times. When an integer would overflow, the whole column becomes correctly rounded doubles.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "cyclekit/io/scan/parse_error.hpp"
#include "cyclekit/io/values/number_syntax.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::io {

/// Value i is numerators[i] / (divisor * 10^decimals), or floats[i] if the column is rounded.
struct ParsedNumbers {
  Buffer<std::int64_t> numerators;
  std::int64_t divisor = 1;
  std::int64_t decimals = 0;
  Buffer<double> floats;
  LineNumber rounded_from = 0;  ///< This line made the column floats; it is 0 if none did.
  char decimal_mark = 0;        ///< It is '.' or ',', or 0 if no cell had one.
};

/// The caller must round to nearest while it appends.
class NumberColumn {
 public:
  enum class Sign : std::uint8_t { any, not_negative };

  NumberColumn(std::string role, NumberStyle style, Sign sign = Sign::any)
      : syntax_(std::move(role), style), sign_(sign) {}

  void append(std::string_view cell, LineNumber line) {
    std::int64_t value = 0;
    if (all_integers_ && parse_integer(cell, value) && takes(value)) {
      append(value);
    } else if (!append_short_decimal(cell)) {
      append_written(cell, line);
    }
  }

  /// Returns whether this integer can be appended as it is.
  [[nodiscard]] bool takes(std::int64_t value) const {
    return all_integers_ && (value >= 0 || sign_ == Sign::any);
  }

  void append(std::int64_t value) { numbers_.numerators.push_back(value); }

  void reserve(std::size_t count) {
    if (numbers_.rounded_from == 0) {
      numbers_.numerators.reserve(count);
    } else {
      numbers_.floats.reserve(count);
    }
  }

  ParsedNumbers finish() {
    syntax_.finish();
    numbers_.decimal_mark = syntax_.decimal();
    return std::move(numbers_);
  }

 private:
  /// A number with no more zeros than this after the point is well inside the range of a double.
  static constexpr std::int64_t kSafeDecimals = 300;

  /// Appends a cell like -12.5 quickly, if it needs no more decimals than the column has.
  bool append_short_decimal(std::string_view cell) {
    if (numbers_.rounded_from != 0 || !syntax_.is_settled()) return false;
    const bool negative = sign_ == Sign::any && cell.starts_with('-');
    cell.remove_prefix(negative ? 1 : 0);
    const std::size_t mark = cell.find(syntax_.decimal());
    if (mark == std::string_view::npos) return false;
    const auto places = static_cast<std::int64_t>(cell.size() - mark - 1);
    std::int64_t value = parse_digits(cell.substr(0, mark));
    const std::int64_t fraction = parse_digits(cell.substr(mark + 1));
    if (value < 0 || fraction < 0 || places > numbers_.decimals || !scale(value, 1, places) ||
        __builtin_add_overflow(value, fraction, &value) ||
        !scale(value, numbers_.divisor, numbers_.decimals - places)) {
      return false;
    }
    numbers_.numerators.push_back(negative ? -value : value);
    return true;
  }

  void append_written(std::string_view cell, LineNumber line) {
    const auto refuse = [&](const char* fault) {
      throw ParseError(line, "the " + syntax_.role() + " " + excerpt(cell) + fault);
    };
    const WrittenNumber& number = syntax_.parse(cell, line);
    const bool zero = number.digits.empty();
    if (number.negative && !zero && sign_ == Sign::not_negative) refuse(" is negative");
    text_.assign(number.negative && !zero ? "-" : "").append(zero ? "0" : number.digits);
    const std::int64_t exponent = zero ? 0 : number.exponent;

    bool exact = numbers_.rounded_from == 0;
    if (exact) {
      std::int64_t mantissa = 0;
      exact = parse_integer(text_, mantissa) && -exponent <= kSafeDecimals &&
              append_exact(mantissa, exponent, number.divisor);
    }
    if (!exact) {
      if (number.divisor != 1 || numbers_.divisor != 1) {
        refuse(" and the fractions of its column do not fit in 64 bits over one denominator");
      }
      const double value = nearest_double(text_, exponent);
      if (std::isinf(value) || (value == 0 && !zero)) {
        refuse(" is outside the range of a float, 5e-324 to 1.8e308 in size");
      }
      if (numbers_.rounded_from == 0) round_all(line);
      numbers_.floats.push_back(value);
    }
    all_integers_ = exact && numbers_.decimals == 0 && numbers_.divisor == 1;
  }

  /// Multiplies `value` by factor * 10^power. Returns false on overflow.
  static bool scale(std::int64_t& value, std::int64_t factor, std::int64_t power) {
    if (__builtin_mul_overflow(value, factor, &value)) return false;
    for (; power > 0 && value != 0; --power) {
      if (__builtin_mul_overflow(value, 10, &value)) return false;
    }
    return true;
  }

  /// Appends mantissa * 10^exponent / divisor, or returns false, with nothing changed, on overflow.
  bool append_exact(std::int64_t mantissa, std::int64_t exponent, std::int64_t divisor) {
    const std::int64_t decimals = std::max(numbers_.decimals, -exponent);
    std::int64_t common = numbers_.divisor;
    const std::int64_t factor = divisor == 1 ? 1 : divisor / std::gcd(divisor, common);
    if (!scale(common, factor, 0)) return false;
    if (!scale(mantissa, common == 1 ? 1 : common / divisor, decimals + exponent)) return false;
    if ((factor != 1 || decimals != numbers_.decimals) &&
        !scale_all(factor, decimals - numbers_.decimals)) {
      return false;
    }
    numbers_.divisor = common;
    numbers_.decimals = decimals;
    numbers_.numerators.push_back(mantissa);
    return true;
  }

  bool scale_all(std::int64_t factor, std::int64_t power) {
    Buffer<std::int64_t>& values = numbers_.numerators;
    if (values.empty()) return true;
    const auto extremes = std::minmax_element(values.begin(), values.end());
    for (std::int64_t extreme : {*extremes.first, *extremes.second}) {
      if (!scale(extreme, factor, power)) return false;
    }
    for (std::int64_t& value : values) scale(value, factor, power);
    return true;
  }

  void round_all(LineNumber line) {
    numbers_.floats.reserve(numbers_.numerators.size() + 1);
    for (const std::int64_t numerator : numbers_.numerators) {
      text_ = std::to_string(numerator);
      numbers_.floats.push_back(nearest_double(text_, -numbers_.decimals));
    }
    numbers_.numerators = Buffer<std::int64_t>();
    numbers_.decimals = 0;
    numbers_.rounded_from = line;
  }

  /// Returns the double nearest to digits * 10^exponent. Without a point, no locale matters.
  static double nearest_double(std::string& digits, std::int64_t exponent) {
    digits.append("e").append(std::to_string(exponent));
#ifdef __cpp_lib_to_chars
    // This is faster than strtod, but it declines some subnormals and not every library has it.
    double value = 0;
    const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (parsed.ec == std::errc{}) return value;
#endif
    return std::strtod(digits.c_str(), nullptr);
  }

  NumberSyntax syntax_;
  Sign sign_;
  ParsedNumbers numbers_;
  bool all_integers_ = true;
  std::string text_;
};

}  // namespace cyclekit::io
