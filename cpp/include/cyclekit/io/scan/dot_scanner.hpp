// Splits the text of a DOT file into tokens, as https://graphviz.org/doc/info/lang.html defines
// them.
//
// An ID is a word, a numeral, text in double quotes, or HTML in angle brackets. Within quotes, \"
// is a quote and a backslash before a line end joins the lines. Every other backslash stays.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "cyclekit/io/scan/integers.hpp"
#include "cyclekit/io/scan/parse_error.hpp"
#include "cyclekit/io/scan/row_scanner.hpp"

namespace cyclekit::io {

/// A `mark` is any other single character, such as a brace.
enum class DotToken : std::uint8_t {
  end,
  id,
  mark,
  arrow,
  dashes,
  strict,
  graph,
  digraph,
  subgraph,
  node,
  edge
};

/// The scanner stands on one token, and `advance` moves it to the next.
class DotScanner {
 public:
  DotScanner(std::string_view source, LineNumber first_line) : rest_(source), line_(first_line) {
    advance();
  }

  [[nodiscard]] DotToken token() const { return token_; }
  [[nodiscard]] bool is_mark(char mark) const {
    return token_ == DotToken::mark && text_[0] == mark;
  }
  [[nodiscard]] bool is_html() const { return is_html_; }
  [[nodiscard]] LineNumber line() const { return token_line_; }

  /// Returns the token's text without its quotes. It lasts until the next call of `advance`.
  [[nodiscard]] std::string_view text() const { return text_; }

  /// Returns the first line on which a numeral runs into a word, as in 2nd, or else 0. Graphviz
  /// takes those for two IDs, and so does this scanner.
  [[nodiscard]] LineNumber first_split_numeral() const { return first_split_numeral_; }

  void advance() {
    const bool follows_equals = is_mark('=');
    skip_blanks_and_comments();
    token_line_ = line_;
    is_html_ = false;
    const char first = peek(0);
    if (rest_.empty()) {
      take(DotToken::end, 0);
    } else if (first == '"' || first == '<') {
      take_strings();
    } else if (is_letter(first)) {
      take_word();
    } else if (first == '-' && (peek(1) == '>' || peek(1) == '-')) {
      take(peek(1) == '>' ? DotToken::arrow : DotToken::dashes, 2);
    } else if (!take_numeral(follows_equals)) {
      take(DotToken::mark, 1);
    }
    if (text_.size() > kMaxLineBytes) {
      throw ParseError(token_line_, "a name or value is longer than the limit of " +
                                        std::to_string(kMaxLineBytes) + " bytes");
    }
  }

 private:
  static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           static_cast<unsigned char>(c) >= 0x80;
  }

  [[nodiscard]] char peek(std::size_t k) const { return k < rest_.size() ? rest_[k] : '\0'; }

  [[nodiscard]] std::size_t after_digits(std::size_t k) const {
    while (is_digit(peek(k))) ++k;
    return k;
  }

  void take(DotToken token, std::size_t size) {
    token_ = token;
    text_ = rest_.substr(0, size);
    rest_.remove_prefix(size);
  }

  /// Moves over text that may hold line ends.
  void skip(std::size_t size) {
    for (std::size_t k = 0; k < size; ++k) {
      if (rest_[k] == '\n' || (rest_[k] == '\r' && peek(k + 1) != '\n')) ++line_;
    }
    rest_.remove_prefix(size);
  }

  void skip_blanks_and_comments() {
    while (true) {
      const char first = peek(0);
      if (first == ' ' || first == '\t' || first == '\n' || first == '\r') {
        skip(1);
      } else if (first == '#' || (first == '/' && peek(1) == '/')) {
        skip(std::min(rest_.size(), rest_.find_first_of("\r\n")));
      } else if (first == '/' && peek(1) == '*') {
        const std::size_t stop = rest_.find("*/", 2);
        if (stop == std::string_view::npos) refuse_unclosed("a comment");
        skip(stop + 2);
      } else {
        return;
      }
    }
  }

  void take_word() {
    static constexpr std::array<std::pair<std::string_view, DotToken>, 6> kKeywords{{
        {"strict", DotToken::strict},
        {"graph", DotToken::graph},
        {"digraph", DotToken::digraph},
        {"subgraph", DotToken::subgraph},
        {"node", DotToken::node},
        {"edge", DotToken::edge},
    }};
    std::size_t size = 1;
    while (is_letter(peek(size)) || is_digit(peek(size))) ++size;
    take(DotToken::id, size);
    const auto equal_in_any_case = [](char lower, char c) { return lower == (c | ('a' - 'A')); };
    for (const auto& [word, keyword] : kKeywords) {
      if (word.size() == size &&
          std::equal(word.begin(), word.end(), text_.begin(), equal_in_any_case)) {
        token_ = keyword;
      }
    }
  }

  /// The grammar has no exponents, but programs write values such as 1e-05 without quotes.
  bool take_numeral(bool may_have_exponent) {
    const std::size_t start = peek(0) == '-' ? 1 : 0;
    if (!is_digit(peek(start)) && (peek(start) != '.' || !is_digit(peek(start + 1)))) return false;
    std::size_t size = after_digits(start);
    if (peek(size) == '.') size = after_digits(size + 1);
    if (may_have_exponent && (peek(size) == 'e' || peek(size) == 'E')) {
      const std::size_t digits = size + (peek(size + 1) == '-' || peek(size + 1) == '+' ? 2 : 1);
      if (is_digit(peek(digits))) size = after_digits(digits);
    }
    if (first_split_numeral_ == 0 && (is_letter(peek(size)) || peek(size) == '.')) {
      first_split_numeral_ = line_;
    }
    take(DotToken::id, size);
    return true;
  }

  /// Takes one string, or several that + joins.
  void take_strings() {
    joined_.clear();
    is_html_ = peek(0) == '<';
    while (true) {
      if (peek(0) == '"') {
        append_quoted();
      } else if (peek(0) == '<') {
        append_html();
      } else {
        throw ParseError(line_, "expected text in quotes after '+'");
      }
      skip_blanks_and_comments();
      if (peek(0) != '+') break;
      skip(1);
      skip_blanks_and_comments();
    }
    token_ = DotToken::id;
    text_ = joined_;
  }

  void append_quoted() {
    std::size_t k = 1;
    while (k < rest_.size() && rest_[k] != '"') {
      const std::size_t start = k;
      while (k < rest_.size() && rest_[k] != '"' && rest_[k] != '\\') ++k;
      joined_.append(rest_.substr(start, k - start));
      if (peek(k) != '\\') continue;
      const char escaped = peek(k + 1);
      if (escaped == '"') {
        joined_ += '"';
      } else if (escaped != '\n' && escaped != '\r') {
        joined_.append(rest_.substr(k, 2));
      }
      k += escaped == '\r' && peek(k + 2) == '\n' ? std::size_t{3} : std::size_t{2};
    }
    if (k >= rest_.size()) refuse_unclosed("a quote");
    skip(k + 1);
  }

  void append_html() {
    std::size_t k = 1;
    for (std::size_t depth = 1; depth != 0; ++k) {
      if (k == rest_.size()) refuse_unclosed("a '<'");
      if (rest_[k] == '<') ++depth;
      if (rest_[k] == '>') --depth;
    }
    joined_.append(rest_.substr(1, k - 2));
    skip(k);
  }

  [[noreturn]] void refuse_unclosed(const std::string& what) const {
    throw ParseError(line_, what + " is never closed; is the file cut off?");
  }

  std::string_view rest_;
  LineNumber line_;
  LineNumber first_split_numeral_ = 0;

  // These describe the current token.
  DotToken token_ = DotToken::end;
  std::string_view text_;
  std::string joined_;
  LineNumber token_line_ = 0;
  bool is_html_ = false;
};

}  // namespace cyclekit::io
