// Parses the rows of a square table, in which the cell of row i and column j is the arc from i to
// j.
//
// The caller has found the header. It also matches the names of the rows with those of the columns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/io/scan/row_scanner.hpp"
#include "cyclekit/io/values/number_column.hpp"

namespace cyclekit::io {

struct SquareLayout {
  Dialect dialect;
  NumberStyle style;
  LineNumber first_line = 1;      ///< The first block starts on this line.
  LineNumber skip_through = 0;    ///< Rows that start on or before this line are title or header.
  std::size_t size = 0;           ///< The table has this many rows and columns of entries.
  bool has_names = true;          ///< If set, each row starts with its name.
  std::vector<std::string> gaps;  ///< These cells are no arc, and nor is an empty one.
};

/// Entry k stands in `rows[k]` and `columns[k]`, both counted from 0 in the order of the file.
struct ParsedSquare {
  std::vector<std::string> names;
  std::vector<LineNumber> lines;
  Buffer<Vertex> rows;
  Buffer<Vertex> columns;
  ParsedNumbers entries;
};

class SquareParser {
 public:
  explicit SquareParser(SquareLayout layout)
      : layout_(std::move(layout)),
        scanner_(layout_.dialect, layout_.first_line),
        entries_("weight", layout_.style) {}

  void feed(std::string_view block) {
    scanner_.feed(block, [this](const Row& row) { add(row); });
  }

  ParsedSquare finish() {
    scanner_.finish([this](const Row& row) { add(row); });
    if (table_.lines.size() < layout_.size) {
      throw ParseError(scanner_.next_line() - 1,
                       "the matrix ends after " + std::to_string(table_.lines.size()) + " of its " +
                           std::to_string(layout_.size) + " rows; is the file cut off?");
    }
    table_.entries = entries_.finish();
    return std::move(table_);
  }

 private:
  void add(const Row& row) {
    if (row.line <= layout_.skip_through) return;
    if (table_.lines.size() == layout_.size) {
      throw ParseError(row.line, "the matrix has more rows than its " +
                                     std::to_string(layout_.size) + " columns");
    }
    const auto cells = row.cells.subspan(layout_.has_names ? 1 : 0);
    check_width(cells, row);
    for (std::size_t column = 0; column < cells.size(); ++column) {
      if (is_gap(cells[column])) continue;
      entries_.append(cells[column], row.line);
      table_.rows.push_back(static_cast<Vertex>(table_.lines.size()));
      table_.columns.push_back(static_cast<Vertex>(column));
    }
    if (layout_.has_names) table_.names.emplace_back(row.cells[0]);
    table_.lines.push_back(row.line);
  }

  /// A row may leave out the gaps at its end. It may not where blanks part the cells, since a gap
  /// could then be anywhere, nor if it is the only short row and the file ends inside it.
  void check_width(std::span<const std::string_view> cells, const Row& row) {
    std::size_t width = cells.size();
    while (width > layout_.size && cells[width - 1].empty()) --width;
    if (width == layout_.size) return;
    const bool is_cut_off = width < layout_.size && !row.ended && !has_short_rows_;
    if (width > layout_.size || is_cut_off || layout_.dialect.delimiter == ' ') {
      throw ParseError(row.line, "expected " + std::to_string(layout_.size) +
                                     " entries of the matrix but found " + std::to_string(width) +
                                     (is_cut_off ? "; is the file cut off?" : ""));
    }
    has_short_rows_ = true;
  }

  [[nodiscard]] bool is_gap(std::string_view cell) const {
    if (cell.empty()) return true;
    return !is_digit(cell.back()) &&
           std::find(layout_.gaps.begin(), layout_.gaps.end(), cell) != layout_.gaps.end();
  }

  SquareLayout layout_;
  RowScanner scanner_;
  NumberColumn entries_;
  bool has_short_rows_ = false;
  ParsedSquare table_;
};

}  // namespace cyclekit::io
