// Reads numbers as people write them: 12, -0.5, 1E-3, 0,5, 1,234.5, 1 234,5, 2/3.
//
// No value is rounded here. A column keeps to one decimal mark, and "1,234", which is either a
// decimal or a thousand, is accepted only if the caller or another cell says which.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cyclekit/io/scan/integers.hpp"
#include "cyclekit/io/scan/parse_error.hpp"

namespace cyclekit::io {

/// This limit is above the 1,077 characters that the exact value of a double can take.
inline constexpr std::size_t kMaxNumberLength = 2000;

/// Its value is digits * 10^exponent / divisor, with a minus if `negative` is set.
struct WrittenNumber {
  bool negative = false;
  std::string digits;  ///< They have no zero at either end, so the number 0 has none.
  std::int64_t exponent = 0;
  std::int64_t divisor = 1;
};

struct NumberStyle {
  char decimal = 0;            ///< It is '.' or ',' if the caller knows the mark, or else 0.
  bool expect_commas = false;  ///< If set, "1,234" is a decimal, as in semicolon files.
};

/// Parses the cells of one column.
class NumberSyntax {
 public:
  /// `role` names the column in messages, such as "weight".
  NumberSyntax(std::string role, NumberStyle style)
      : role_(std::move(role)), style_(style), mark_(style.decimal) {}

  /// Returns the cell's value, which lasts until the next call.
  const WrittenNumber& parse(std::string_view cell, LineNumber line) {
    if (cell.empty()) throw ParseError(line, "the " + role_ + " is missing");
    cell_ = cell;
    line_ = line;
    if (cell.size() > kMaxNumberLength) {
      refuse("is longer than the limit of " + std::to_string(kMaxNumberLength) + " characters");
    }
    if (!parse_plain(cell) && !parse_typeset(cell)) refuse("is not a finite number");
    return number_;
  }

  /// Refuses a column whose commas never showed whether they mark decimals or thousands.
  void finish() const {
    if (mark_ == ',' && mark_in_doubt_ && !style_.expect_commas) {
      throw ParseError(mark_line_, "the comma in the " + role_ + " " + mark_cell_ +
                                       " may mark decimals or thousands" + kSettleHint);
    }
  }

  /// Returns the column's decimal mark, or 0 if none has been seen.
  [[nodiscard]] char decimal() const { return mark_; }

  /// Returns whether the decimal mark is certain, so that no later cell can show it to be wrong.
  [[nodiscard]] bool is_settled() const { return mark_ != 0 && !mark_in_doubt_; }

  [[nodiscard]] const std::string& role() const { return role_; }

 private:
  static constexpr const char* kSettleHint =
      "; name the decimal mark with decimal='.' or ',' (--decimal)";
  static constexpr std::size_t kGroupSize = 3;
  static constexpr std::size_t kFullWidthBytes = 3;

  [[noreturn]] void refuse(const std::string& fault) const {
    throw ParseError(line_, "the " + role_ + " " + excerpt(cell_) + " " + fault);
  }

  static std::string_view take_digits(std::string_view& text) {
    std::size_t count = 0;
    while (count < text.size() && is_digit(text[count])) ++count;
    const std::string_view digits = text.substr(0, count);
    text.remove_prefix(count);
    return digits;
  }

  /// Removes the next character and returns it if it is `a` or `b`; otherwise returns 0.
  static char take(std::string_view& text, char a, char b) {
    if (text.empty() || (text[0] != a && text[0] != b)) return 0;
    const char taken = text[0];
    text.remove_prefix(1);
    return taken;
  }

  static bool may_lead_groups(std::string_view digits) {
    return !digits.empty() && digits.size() <= kGroupSize && digits[0] != '0';
  }

  /// Takes the "-12" of "e-12". A huge exponent is capped, far outside the range of a double.
  static std::optional<std::int64_t> take_exponent(std::string_view& text) {
    constexpr std::int64_t kSaturation = 1'000'000;
    const bool negative = take(text, '-', '+') == '-';
    const std::string_view digits = take_digits(text);
    if (digits.empty()) return std::nullopt;
    std::int64_t value = 0;
    for (const char c : digits) value = std::min(kSaturation, (10 * value) + (c - '0'));
    return negative ? -value : value;
  }

  bool parse_plain(std::string_view text) {
    number_.negative = take(text, '-', '+') == '-';
    number_.exponent = 0;
    number_.divisor = 1;
    const std::string_view whole = take_digits(text);
    const char mark = take(text, '.', ',');
    const std::string_view fraction = take_digits(text);
    if (whole.empty() && fraction.empty()) return false;
    const bool may_be_group =
        may_lead_groups(whole) && fraction.size() == kGroupSize && text.empty();

    if (mark == 0 && text.starts_with('/')) {
      number_.divisor = integer_or(text.substr(1), 0);
      if (number_.divisor <= 0) return false;
    } else {
      const auto exponent = take(text, 'e', 'E') != 0 ? take_exponent(text) : 0;
      if (!exponent || !text.empty()) return false;
      number_.exponent = *exponent;
    }
    const bool is_group = may_be_group && style_.decimal != 0 && mark != style_.decimal;
    if (mark != 0 && !is_group) {
      settle_mark(mark, may_be_group);
      number_.exponent -= static_cast<std::int64_t>(fraction.size());
    }
    set_digits(whole, fraction);
    return true;
  }

  void set_digits(std::string_view whole, std::string_view fraction) {
    std::string& digits = number_.digits;
    digits.assign(whole).append(fraction);
    const std::size_t kept = digits.find_last_not_of('0') + 1;  // 0 if all are zeros
    number_.exponent += static_cast<std::int64_t>(digits.size() - kept);
    digits.resize(kept);
    digits.erase(0, digits.find_first_not_of('0'));
  }

  /// Parses the rarer forms: typographic and full-width characters, and digits in groups of three.
  bool parse_typeset(std::string_view cell) {
    const std::string ascii = to_ascii(cell);
    std::string_view text = ascii;
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
    text = text.substr(0, text.find_last_not_of(' ') + 1);
    if (parse_plain(text)) return true;

    std::string joined = take(text, '-', '+') == '-' ? "-" : "";
    const std::string_view lead = take_digits(text);
    if (!may_lead_groups(lead) || text.empty()) return false;
    const char separator = text[0];
    if (std::string_view(" '.,").find(separator) == std::string_view::npos) return false;
    joined += lead;
    while (take(text, separator, separator) != 0) {
      const std::string_view group = take_digits(text);
      if (group.size() != kGroupSize) return false;
      joined += group;
    }
    if (!parse_plain(joined.append(text))) return false;
    if (separator == '.' || separator == ',') settle_mark(separator == '.' ? ',' : '.', false);
    return true;
  }

  /// Returns the ASCII character whose full-width form starts the text, or 0. Unicode has those
  /// forms from U+FF01 to U+FF5E, in the order of ASCII from '!' to '~'.
  static char from_full_width(std::string_view text) {
    if (text.size() < kFullWidthBytes || text[0] != '\xEF') return 0;
    const int second = static_cast<unsigned char>(text[1]);
    const int third = static_cast<unsigned char>(text[2]);
    if (third < 0x80 || third > 0xBF) return 0;
    const int ascii = ((second - 0xBC) * 0x40) + (third - 0x80) + ' ';
    return ascii > ' ' && ascii <= '~' ? static_cast<char>(ascii) : '\0';
  }

  static std::string to_ascii(std::string_view cell) {
    constexpr std::array<std::pair<std::string_view, char>, 8> kReplacements{{
        {"\xE2\x88\x92", '-'},   // minus sign
        {"\xE2\x80\x93", '-'},   // en dash
        {"\xE2\x80\x99", '\''},  // apostrophe
        {"\xE2\x80\x89", ' '},   // thin space
        {"\xE2\x80\xAF", ' '},   // narrow no-break space
        {"\xE3\x80\x80", ' '},   // ideographic space
        {"\xC2\xA0", ' '},       // no-break space
        {"\xA0", ' '},           // the same in the Windows code pages
    }};
    std::string ascii;
    while (!cell.empty()) {
      if (const char narrow = from_full_width(cell); narrow != 0) {
        ascii += narrow;
        cell.remove_prefix(kFullWidthBytes);
        continue;
      }
      const auto* const match =
          std::find_if(kReplacements.data(), kReplacements.data() + kReplacements.size(),
                       [&](const auto& pair) { return cell.starts_with(pair.first); });
      const bool found = match != kReplacements.data() + kReplacements.size();
      ascii += found ? match->second : cell[0];
      cell.remove_prefix(found ? match->first.size() : 1);
    }
    return ascii;
  }

  void settle_mark(char mark, bool in_doubt) {
    if (mark_ == 0) {
      mark_ = mark;
      mark_in_doubt_ = true;
      mark_line_ = line_;
      mark_cell_ = excerpt(cell_);
    } else if (mark != mark_ && style_.decimal != 0) {
      refuse(std::string("does not have the decimal mark '") + mark_ + "'");
    } else if (mark != mark_) {
      refuse("has another decimal mark than " + mark_cell_ + " on line " +
             std::to_string(mark_line_) + kSettleHint);
    }
    mark_in_doubt_ = mark_in_doubt_ && in_doubt;
  }

  std::string role_;
  NumberStyle style_;

  // These hold the decimal mark, and the cell that first showed it.
  char mark_;
  bool mark_in_doubt_ = false;
  LineNumber mark_line_ = 0;
  std::string mark_cell_;

  // These describe the cell that is being parsed.
  std::string_view cell_;
  LineNumber line_ = 0;
  WrittenNumber number_;
};

}  // namespace cyclekit::io
