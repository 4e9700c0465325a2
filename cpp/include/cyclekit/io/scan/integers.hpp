// Parses decimal integers eight characters at a time, in one 64-bit word. A loop over the digits
// would mispredict its end on nearly every number.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <system_error>

namespace cyclekit::io {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

namespace detail {

static_assert(std::endian::native == std::endian::little);

inline constexpr std::uint64_t kEachByte = 0x0101010101010101;
/// An exclusive or with this turns each digit into its value, and any other byte into more than 9.
inline constexpr std::uint64_t kZeros = '0' * kEachByte;

template <class Word>
std::uint64_t load(const char* at) {
  Word word = 0;
  std::memcpy(&word, at, sizeof word);
  return word;
}

/// Returns a word whose lowest set bit is in the first byte above 9, or 0 if there is no such byte.
inline std::uint64_t non_digits(std::uint64_t values) {
  return (values | (values + (6 * kEachByte))) & (0xF0 * kEachByte);
}

/// Returns the number that the first `count` bytes spell, which are 1 to 8 values of digits.
inline std::int64_t combine_digits(std::uint64_t values, std::size_t count) {
  values <<= 8 * (8 - count);
  values = ((values * 10) + (values >> 8)) & 0x00FF00FF00FF00FF;
  values = ((values * 100) + (values >> 16)) & 0x0000FFFF0000FFFF;
  return static_cast<std::int64_t>(((values * 10000) + (values >> 32)) & 0xFFFFFFFF);
}

/// Returns the value of 1 to 8 digits, or -1 if a character is no digit.
inline std::int64_t parse_short_digits(const char* at, std::size_t size) {
  // Overlapping loads read each character and nothing beyond the last.
  const auto piece = [at]<class Word>(Word, std::size_t k) {
    return load<Word>(at + k) << (8 * k);
  };
  const std::uint64_t word = size >= 4
                                 ? piece(std::uint32_t{}, 0) | piece(std::uint32_t{}, size - 4)
                                 : piece(std::uint8_t{}, 0) | piece(std::uint8_t{}, size / 2) |
                                       piece(std::uint8_t{}, size - 1);
  const std::uint64_t values = word ^ kZeros;
  return (non_digits(values) << (8 * (8 - size))) != 0 ? -1 : combine_digits(values, size);
}

}  // namespace detail

/// Returns the value of 1 to 16 digits, or -1 for any other text.
inline std::int64_t parse_digits(std::string_view text) {
  if (text.size() - 1 < 8) return detail::parse_short_digits(text.data(), text.size());
  if (text.size() - 1 >= 16) return -1;
  const std::int64_t high = detail::parse_short_digits(text.data(), text.size() - 8);
  const std::int64_t low = detail::parse_short_digits(text.data() + text.size() - 8, 8);
  return high < 0 || low < 0 ? -1 : (high * 100'000'000) + low;
}

/// Sets `value` and returns true if the cell is an optional minus and digits that fit in it.
[[gnu::always_inline]] inline bool parse_integer(std::string_view cell, std::int64_t& value) {
  if (cell.size() > 16) {
    const auto [stop, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
    return error == std::errc{} && stop == cell.data() + cell.size();
  }
  const bool negative = !cell.empty() && cell[0] == '-';
  cell.remove_prefix(negative ? 1 : 0);
  const std::int64_t size = parse_digits(cell);
  value = negative ? -size : size;
  return size >= 0;
}

/// Returns the integer in a cell, or `otherwise` if it holds none.
inline std::int64_t integer_or(std::string_view cell, std::int64_t otherwise) {
  std::int64_t value = 0;
  return parse_integer(cell, value) ? value : otherwise;
}

/// `take_plain_integer` may read this many bytes from where it starts.
inline constexpr std::size_t kIntegerReach = 17;

/// Reads an optional minus and up to 16 digits, and returns where they end. Returns null unless
/// the integer would print as exactly that text, which "007" and "-0" would not.
[[gnu::always_inline]] inline const char* take_plain_integer(const char* at, std::int64_t& value) {
  static constexpr std::array<std::int64_t, 9> kPowers{
      1, 10, 100, 1000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  const auto count_digits = [](std::uint64_t values) {
    return static_cast<std::size_t>(std::countr_zero(detail::non_digits(values))) / 8;
  };
  std::uint64_t first = detail::load<std::uint64_t>(at) ^ detail::kZeros;
  std::size_t count = count_digits(first);
  // With a branch here, the search for the next cell need not wait for the test of the sign.
  const bool negative = count == 0;
  if (negative) [[unlikely]] {
    if (*at != '-' || at[1] == '0') return nullptr;
    first = detail::load<std::uint64_t>(++at) ^ detail::kZeros;
    count = count_digits(first);
    if (count == 0) return nullptr;
  }
  if (*at == '0' && count > 1) return nullptr;
  value = detail::combine_digits(first, count);
  if (count == 8) {
    const std::uint64_t second = detail::load<std::uint64_t>(at + 8) ^ detail::kZeros;
    const std::size_t more = count_digits(second);
    if (more != 0) value = (value * kPowers[more]) + detail::combine_digits(second, more);
    count += more;
  }
  if (negative) value = -value;
  return at + count;
}

}  // namespace cyclekit::io
