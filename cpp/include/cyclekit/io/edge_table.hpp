// Parses the rows of an edge list, once the caller has found its delimiter, header and columns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/io/scan/row_scanner.hpp"
#include "cyclekit/io/values/edge_values.hpp"
#include "cyclekit/io/values/vertex_names.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::io {

struct TableLayout {
  Dialect dialect;
  NumberStyle style;
  LineNumber first_line = 1;    ///< The first block starts on this line.
  LineNumber skip_through = 0;  ///< Rows that start on or before this line are title or header.
  std::size_t least_cells = 2;  ///< A shorter row is refused.
  std::size_t most_cells = 2;   ///< A filled cell beyond these is refused; 0 allows any.
  std::size_t source = 0;
  std::size_t target = 1;
  ValueColumns values;
  std::uint64_t expected_bytes = 0;  ///< The text has about this size; 0 means unknown.
};

struct ParsedTable {
  NamedEnds ends;
  ParsedValues values;
  LineNumber last_comment = 0;  ///< This is the last comment line below the header, or 0.
  std::vector<RowLikeComment> row_like_comments;
};

class TableParser {
 public:
  explicit TableParser(TableLayout layout)
      : layout_(std::move(layout)),
        scanner_(layout_.dialect, layout_.first_line),
        values_(layout_.values, layout_.style) {}

  void feed(std::string_view block, Context& context) {
    Ticker ticker(context);
    const std::size_t width = std::max(layout_.least_cells, layout_.most_cells);
    const std::size_t last =
        std::max({layout_.source, layout_.target, layout_.values.weight.value_or(0),
                  layout_.values.time.value_or(0)});
    const bool fits = last < width && (layout_.most_cells == 0 || layout_.most_cells == width);
    scanner_.feed(
        block, [&](const Row& row) { add(row, ticker); }, fits && names_.are_integers() ? width : 0,
        [&](const IntegerRow& row, LineNumber line) { return add(row, line); });
    plan_growth(block.size());
  }

  ParsedTable finish(Context& context) {
    Ticker ticker(context);
    scanner_.finish([&](const Row& row) { add(row, ticker); });
    const LineNumber comment = scanner_.last_comment();
    return {names_.finish(ticker), values_.finish(), comment > layout_.skip_through ? comment : 0,
            scanner_.row_like_comments()};
  }

 private:
  /// Arrays grow by at most this factor at once. A larger one would save copies, but a wrong
  /// estimate would then reserve more address space.
  static constexpr std::uint64_t kMaxGrowth = 16;

  /// Makes room for the rows that the rest of the text has, if it is like the part so far.
  void plan_growth(std::size_t new_bytes) {
    bytes_ += new_bytes;
    if (bytes_ <= next_plan_ || bytes_ >= layout_.expected_bytes) return;
    const std::size_t rows =
        values_.size() * std::min(kMaxGrowth, 1 + (layout_.expected_bytes / bytes_));
    values_.reserve(rows);
    names_.reserve(rows);
    next_plan_ = bytes_ * (kMaxGrowth / 2);
  }

  void add(const Row& row, Ticker& ticker) {
    if (row.line <= layout_.skip_through) return;
    ticker.tick();
    if (row.cells.size() != layout_.most_cells) check_width(row);
    const std::string_view source = cell_at(row, layout_.source);
    const std::string_view target = cell_at(row, layout_.target);
    if (source.empty()) throw ParseError(row.line, "the source is missing");
    if (target.empty()) throw ParseError(row.line, "the target is missing");
    values_.append(row);
    names_.add_edge(source, target, row.line, ticker);
  }

  bool add(const IntegerRow& row, LineNumber line) {
    if (line <= layout_.skip_through || !names_.are_integers() || !values_.append(row, line)) {
      return false;
    }
    names_.add_edge(row[layout_.source], row[layout_.target]);
    return true;
  }

  /// A row may leave out unused cells at its end, or add empty ones, unless that hides a fault.
  void check_width(const Row& row) const {
    std::size_t width = row.cells.size();
    while (width > layout_.most_cells && row.cells[width - 1].empty()) --width;
    const auto refuse = [&](const char* advice) {
      throw ParseError(row.line,
                       "expected " +
                           std::to_string(std::max(layout_.least_cells, layout_.most_cells)) +
                           " cells but found " + std::to_string(width) + advice);
    };
    if (layout_.most_cells != 0 && width > layout_.most_cells) {
      refuse(
          "; put quotes around a cell that holds the delimiter, put # before a title, or set "
          "delimiter= (--delimiter)");
    }
    if (width < layout_.most_cells && !row.ended) refuse("; is the file cut off?");
    if (width < layout_.least_cells) refuse("");
  }

  TableLayout layout_;
  RowScanner scanner_;
  VertexNames names_;
  EdgeValues values_;
  std::uint64_t bytes_ = 0;
  std::uint64_t next_plan_ = 0;
};

}  // namespace cyclekit::io
