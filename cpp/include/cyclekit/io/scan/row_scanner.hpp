// Splits text into rows of cells, as it arrives in blocks of any size.
//
// The grammar is RFC 4180 with the liberties that real files take: any of the three line ends,
// padding around cells, comment lines, and runs of blanks as the delimiter. The scanner holds only
// the current block and the unfinished row before it, so memory does not grow with the file.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/io/scan/integers.hpp"
#include "cyclekit/io/scan/parse_error.hpp"

namespace cyclekit::io {

/// This limit bounds the memory of one row, and the work of scanning an unfinished row again.
inline constexpr std::size_t kMaxLineBytes = std::size_t{1} << 20;

struct Dialect {
  char delimiter = ' ';  ///< A space stands for any run of spaces and tabs.
  std::string comments;  ///< A line that starts with one of these characters is skipped.
  bool quotes = true;    ///< If set, "..." protects delimiters and line ends.
};

/// A row has at least one cell that is not empty. The cells last until the callback returns.
struct Row {
  std::span<const std::string_view> cells;
  LineNumber line;
  bool ended;  ///< It is false for a last row without a line end, which may be cut off.
};

/// This line was skipped as a comment, but it has cells and so may be a row of data.
struct RowLikeComment {
  LineNumber line;
  std::string text;
};

using IntegerRow = std::array<std::int64_t, 8>;

class RowScanner {
 public:
  explicit RowScanner(Dialect dialect, LineNumber first_line = 1)
      : dialect_(std::move(dialect)), line_(first_line) {
    mark(" \t", kBlank);
    if (dialect_.delimiter == ' ') {
      mark(" \t", kEndsCell);
    } else {
      kinds_[static_cast<unsigned char>(dialect_.delimiter)] = kEndsCell;
    }
    mark("\r\n", kEndsCell | kEndsLine);
    mark(dialect_.comments, kStartsComment);
    digits_are_marks_ =
        (dialect_.comments + dialect_.delimiter).find_first_of("-0123456789") != std::string::npos;
  }

  /// Calls `on_row(const Row&)` for each row that this block completes.
  template <class OnRow>
  void feed(std::string_view block, OnRow&& on_row) {
    feed(block, on_row, 0, kDecline);
  }

  /// Does the same, but first offers each row of just `width` plain integers, already parsed, to
  /// `on_integers(const IntegerRow&, LineNumber)`, which returns whether it took the row.
  template <class OnRow, class OnIntegers>
  void feed(std::string_view block, OnRow&& on_row, std::size_t width, OnIntegers&& on_integers) {
    text_.append(block);
    const bool is_offered = width <= IntegerRow().size() && !digits_are_marks_;
    scan(false, on_row, is_offered ? width : 0, on_integers);
  }

  /// Ends the text, and reports a last row that has no line end.
  template <class OnRow>
  void finish(OnRow&& on_row) {
    scan(true, on_row, 0, kDecline);
  }

  /// Returns the line on which the next row starts.
  [[nodiscard]] LineNumber next_line() const { return line_; }

  /// Returns the last comment line so far, or 0.
  [[nodiscard]] LineNumber last_comment() const { return last_comment_; }

  [[nodiscard]] std::uint64_t num_comments() const { return num_comments_; }

  /// Returns the first comments that may be rows, up to `kMaxLineBytes` of text in all.
  [[nodiscard]] const std::vector<RowLikeComment>& row_like_comments() const {
    return row_like_comments_;
  }

 private:
  static constexpr std::uint8_t kBlank = 1;
  static constexpr std::uint8_t kEndsCell = 2;
  static constexpr std::uint8_t kEndsLine = 4;
  static constexpr std::uint8_t kStartsComment = 8;
  static constexpr std::size_t kMaxRowLikeComments = 1000;
  static constexpr auto kDecline = [](const IntegerRow&, LineNumber) { return false; };

  void mark(std::string_view characters, std::uint8_t kind) {
    for (const char c : characters) kinds_[static_cast<unsigned char>(c)] |= kind;
  }

  [[nodiscard]] bool is(char c, std::uint8_t kind) const {
    return (kinds_[static_cast<unsigned char>(c)] & kind) != 0;
  }

  [[nodiscard]] const char* skip_blanks(const char* at) const {
    while (is(*at, kBlank)) ++at;
    return at;
  }

  [[nodiscard]] const char* find(const char* at, std::uint8_t kind) const {
    while (!is(*at, kind)) ++at;
    return at;
  }

  template <class OnRow, class OnIntegers>
  void scan(bool at_end, OnRow& on_row, std::size_t width, OnIntegers& on_integers) {
    // Line ends after the text stop every inner loop without a bounds check.
    const std::size_t size = text_.size();
    text_.append(kIntegerReach + 1, '\n');
    const char* at = text_.data();
    const char* const end = at + size;
    IntegerRow integers{};
    while (at < end) {
      if (const char* const next = width == 0 ? nullptr : take_integers(at, width, integers);
          next != nullptr && next <= end && on_integers(integers, line_)) {
        at = next;
        ++line_;
        continue;
      }
      const char* const stop = split_row(at, end);
      if (static_cast<std::size_t>(stop - at) > kMaxLineBytes) refuse_long_row();
      // A carriage return at the end of a block may be half of a line end.
      if (!at_end && (stop == end || (*stop == '\r' && stop + 1 == end))) break;
      if (quote_is_open_) throw ParseError(line_, "a quote is never closed; is the file cut off?");
      if (cells_.empty()) record_comment(skip_blanks(at), stop);
      if (!escaped_.empty()) unescape_quotes();
      const auto filled = [](std::string_view cell) { return !cell.empty(); };
      if (std::any_of(cells_.begin(), cells_.end(), filled)) {
        on_row(Row{cells_, line_, stop != end});
      }
      line_ += 1 + quoted_line_ends_;
      at = stop == end ? end : std::min(end, stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1));
    }
    text_.resize(size);
    text_.erase(0, static_cast<std::size_t>(at - text_.data()));
  }

  void record_comment(const char* start, const char* stop) {
    last_comment_ = line_;
    ++num_comments_;
    const std::string_view text(start, static_cast<std::size_t>(stop - start));
    // Where blanks part the cells, a mark that stands alone cannot be the start of a name.
    const bool has_cells = dialect_.delimiter == ' '
                               ? !is(start[1], kEndsCell)
                               : text.find(dialect_.delimiter) != std::string_view::npos;
    if (has_cells && row_like_comments_.size() < kMaxRowLikeComments &&
        row_like_bytes_ < kMaxLineBytes) {
      row_like_comments_.push_back({line_, std::string(text)});
      row_like_bytes_ += text.size();
    }
  }

  /// Returns the start of the next row if this one is `width` bare integers, and otherwise null.
  [[gnu::always_inline]] const char* take_integers(const char* at, std::size_t width,
                                                   IntegerRow& integers) const {
    for (std::size_t column = 0;; ++at) {
      at = take_plain_integer(at, integers[column]);
      if (at == nullptr) return nullptr;
      if (++column == width) break;
      if (!is(*at, kEndsCell) || is(*at, kEndsLine)) return nullptr;
    }
    if (*at == '\r') ++at;
    return *at == '\n' ? at + 1 : nullptr;
  }

  /// Fills `cells_` from the row at `at`, and returns its line end. Only a comment has no cells.
  const char* split_row(const char* at, const char* end) {
    cells_.clear();
    escaped_.clear();
    quoted_line_ends_ = 0;
    quote_is_open_ = false;
    at = skip_blanks(at);
    if (is(*at, kStartsComment)) return find(at, kEndsLine);
    while (true) {
      at = *at == '"' && dialect_.quotes ? take_quoted(at, end) : take_plain(at);
      if (is(*at, kEndsLine)) return at;
      at = skip_blanks(at + 1);
      if (dialect_.delimiter == ' ') {
        if (is(*at, kEndsLine)) return at;
        // A remark after the cells is set off by a blank, so that "#tag" is still a name.
        if (is(at[0], kStartsComment) && is(at[1], kEndsCell)) return find(at, kEndsLine);
      }
    }
  }

  const char* take_plain(const char* start) {
    const char* const stop = find(start, kEndsCell);
    const char* last = stop;
    while (last != start && is(last[-1], kBlank)) --last;
    cells_.emplace_back(start, static_cast<std::size_t>(last - start));
    return stop;
  }

  const char* take_quoted(const char* quote, const char* end) {
    LineNumber line_ends = 0;
    bool escaped = false;
    const char* at = quote + 1;
    for (; at != end && (at[0] != '"' || at[1] == '"'); ++at) {
      if (*at == '"') {
        escaped = true;
        ++at;
      } else if (*at == '\n' || (*at == '\r' && at[1] != '\n')) {
        ++line_ends;
      }
    }
    if (at == end) {
      quote_is_open_ = true;
      return end;
    }
    const char* const stop = dialect_.delimiter == ' ' ? at + 1 : skip_blanks(at + 1);
    if (!is(*stop, kEndsCell)) {
      if (line_ends == 0) return take_plain(quote);  // as in: "big" adder
      throw ParseError(line_, "a quote is not closed at the end of its cell");
    }
    if (escaped) escaped_.push_back(cells_.size());
    quoted_line_ends_ += line_ends;
    cells_.emplace_back(quote + 1, static_cast<std::size_t>(at - quote - 1));
    return stop;
  }

  /// Turns "" into " in place, which is safe only once the row will not be scanned again.
  void unescape_quotes() {
    for (const std::size_t column : escaped_) {
      std::string_view& cell = cells_[column];
      char* const start = text_.data() + (cell.data() - text_.data());
      std::size_t size = 0;
      for (std::size_t from = 0; from < cell.size(); ++size) {
        const char c = start[from];
        start[size] = c;
        from += c == '"' ? 2 : 1;
      }
      cell = {start, size};
    }
  }

  [[noreturn]] void refuse_long_row() const {
    throw ParseError(line_, "the row is longer than the limit of " + std::to_string(kMaxLineBytes) +
                                " bytes" + (quote_is_open_ ? "; is a closing quote missing?" : ""));
  }

  Dialect dialect_;
  std::array<std::uint8_t, 256> kinds_{};
  bool digits_are_marks_ = false;
  std::string text_;
  LineNumber line_;
  LineNumber last_comment_ = 0;
  std::uint64_t num_comments_ = 0;
  std::vector<RowLikeComment> row_like_comments_;
  std::size_t row_like_bytes_ = 0;

  // These describe the row that is being split.
  std::vector<std::string_view> cells_;
  std::vector<std::size_t> escaped_;
  LineNumber quoted_line_ends_ = 0;
  bool quote_is_open_ = false;
};

}  // namespace cyclekit::io
