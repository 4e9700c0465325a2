// Collects the weights and times of edges that stand one in a row, and checks that they fit in
// memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/io/scan/row_scanner.hpp"
#include "cyclekit/io/values/number_column.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::io {

/// These cells of a row, counted from 0, hold its numbers.
struct ValueColumns {
  std::optional<std::size_t> weight;
  std::optional<std::size_t> time;
};

/// A column is absent if the file lacks it or it was not asked for.
struct ParsedValues {
  std::optional<ParsedNumbers> weights;
  std::optional<ParsedNumbers> times;
};

/// Returns a row's cell, which is empty if the row is too short to have it.
inline std::string_view cell_at(const Row& row, std::size_t column) {
  return column < row.cells.size() ? row.cells[column] : std::string_view();
}

class EdgeValues {
 public:
  EdgeValues(ValueColumns columns, NumberStyle style)
      : columns_(columns),
        weights_("weight", style),
        times_("time", style, NumberColumn::Sign::not_negative) {}

  void append(const Row& row) {
    if (++count_ == next_check_) check_size(row.line);
    if (columns_.weight) weights_.append(cell_at(row, *columns_.weight), row.line);
    if (columns_.time) times_.append(cell_at(row, *columns_.time), row.line);
  }

  /// Returns false, with nothing changed, if the row must come as text. It must have all columns.
  bool append(const IntegerRow& row, LineNumber line) {
    if (columns_.weight && !weights_.takes(row[*columns_.weight])) return false;
    if (columns_.time && !times_.takes(row[*columns_.time])) return false;
    if (++count_ == next_check_) check_size(line);
    if (columns_.weight) weights_.append(row[*columns_.weight]);
    if (columns_.time) times_.append(row[*columns_.time]);
    return true;
  }

  [[nodiscard]] std::size_t size() const { return count_; }

  void reserve(std::size_t count) {
    if (columns_.weight) weights_.reserve(count);
    if (columns_.time) times_.reserve(count);
  }

  ParsedValues finish() {
    ParsedValues values;
    if (columns_.weight) values.weights = weights_.finish();
    if (columns_.time) values.times = times_.finish();
    return values;
  }

 private:
  /// Asking the system for its free memory is slow, so it is done once for this many edges.
  static constexpr std::uint64_t kEdgesPerCheck = std::uint64_t{1} << 24;
  /// An edge takes at least this much in the parser and then in the graph.
  static constexpr double kBytesPerEdge = 40;

  void check_size(LineNumber line) {
    if (count_ > kMaxCount) {
      throw ParseError(line, "more edges than the limit of " + std::to_string(kMaxCount));
    }
    require_memory(kBytesPerEdge * static_cast<double>(count_),
                   "line " + std::to_string(line) + ": the graph so far", "read less of it");
    next_check_ += kEdgesPerCheck;
  }

  ValueColumns columns_;
  NumberColumn weights_;
  NumberColumn times_;
  std::uint64_t count_ = 0;
  std::uint64_t next_check_ = kEdgesPerCheck;
};

}  // namespace cyclekit::io
