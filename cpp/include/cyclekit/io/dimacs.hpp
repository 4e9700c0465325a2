// Parses DIMACS graphs: `p NAME n m`, then m lines `a u v [weight [time]]` or `e u v [weight]`.
//
// That covers the shortest-path form (`p sp`), the undirected form (`p edge`) and the circuit form
// of A. Dasdan, ACM TODAES 9(4), 2004. Vertices count from 1 in the file and from 0 in the result.
// Nothing is allocated on the word of the `p` line.
#pragma once

#include <cstddef>
#include <cstdint>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/io/scan/row_scanner.hpp"
#include "cyclekit/io/values/edge_values.hpp"
#include "cyclekit/numeric/rounding.hpp"

namespace cyclekit::io {

struct DimacsOptions {
  bool weights = true;  ///< Whether to read the column, where the file has it.
  bool times = true;
  bool directed = true;  ///< Whether to refuse `e` lines, which have no direction.
  char decimal = 0;
  LineNumber first_line = 1;  ///< The line that the first block starts on.
};

struct ParsedDimacs {
  Vertex num_vertices = 0;
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  ParsedValues values;
};

class DimacsParser {
 public:
  explicit DimacsParser(DimacsOptions options = {})
      : options_(options),
        scanner_({.delimiter = ' ', .comments = "c#%", .quotes = false}, options.first_line) {}

  void feed(std::string_view block) {
    scanner_.feed(block, [this](const Row& row) { add(row); });
  }

  ParsedDimacs finish() {
    scanner_.finish([this](const Row& row) { add(row); });
    if (problem_line_ == 0) throw ParseError(1, "there is no line 'p NAME VERTICES EDGES'");
    if (graph_.sources.size() < num_edges_) {
      throw ParseError(last_line_, "the file ends after " + std::to_string(graph_.sources.size()) +
                                       " of " + promise() + "; is it cut off?");
    }
    if (values_) graph_.values = values_->finish();
    return std::move(graph_);
  }

 private:
  static constexpr std::size_t kWeightCell = 3;
  static constexpr std::size_t kTimeCell = 4;

  [[nodiscard]] std::string promise() const {
    return "the " + std::to_string(num_edges_) + " edges that line " +
           std::to_string(problem_line_) + " promises";
  }

  void add(const Row& row) {
    last_line_ = row.line;
    const std::string_view kind = row.cells[0];
    if (kind == "a" || (kind == "e" && !options_.directed)) {
      add_edge(row);
    } else if (kind == "p") {
      set_problem(row);
    } else if (kind == "e") {
      throw ParseError(row.line,
                       "an 'e' line has no direction; only an undirected graph "
                       "(directed=False, or the basis command) can be read from it");
    } else {
      throw ParseError(row.line, "a DIMACS line starts with c, p, a or e, not " + excerpt(kind) +
                                     "; for another format, set format= (--format)");
    }
  }

  void set_problem(const Row& row) {
    if (problem_line_ != 0) throw ParseError(row.line, "a second 'p' line");
    const std::size_t size = row.cells.size();
    const std::int64_t n = size < 3 ? -1 : integer_or(row.cells[size - 2], -1);
    const std::int64_t m = integer_or(row.cells[size - 1], -1);
    if (n < 0 || m < 0) {
      throw ParseError(row.line, "expected 'p NAME VERTICES EDGES', with two counts from 0 to " +
                                     std::to_string(kMaxCount));
    }
    try {
      check_graph_size(static_cast<std::uint64_t>(n), static_cast<std::uint64_t>(m));
    } catch (const InputError& error) {
      throw ParseError(row.line, error.what());
    }
    graph_.num_vertices = static_cast<Vertex>(n);
    num_edges_ = static_cast<EdgeId>(m);
    problem_line_ = row.line;
  }

  void add_edge(const Row& row) {
    if (problem_line_ == 0) {
      throw ParseError(row.line, "an edge stands before the line 'p NAME VERTICES EDGES'");
    }
    if (graph_.sources.size() == num_edges_) throw ParseError(row.line, "more than " + promise());
    const std::size_t width = row.cells.size();
    if (width < kWeightCell || width > kTimeCell + 1 || (values_ && width != width_)) {
      const std::string expected = values_ ? std::to_string(width_ - 1) + " numbers, as above,"
                                           : "2 to 4 numbers (source, target, weight, time)";
      throw ParseError(row.line, "expected " + expected + " but found " +
                                     std::to_string(width - 1) +
                                     (row.ended ? "" : "; is the file cut off?"));
    }
    if (!values_) {
      width_ = width;
      ValueColumns columns;
      if (options_.weights && width > kWeightCell) columns.weight = kWeightCell;
      if (options_.times && width > kTimeCell) columns.time = kTimeCell;
      values_.emplace(columns, NumberStyle{.decimal = options_.decimal});
    }
    values_->append(row);
    graph_.sources.push_back(vertex(row.cells[1], row.line));
    graph_.targets.push_back(vertex(row.cells[2], row.line));
  }

  [[nodiscard]] Vertex vertex(std::string_view cell, LineNumber line) const {
    const std::int64_t number = integer_or(cell, 0);
    if (number < 1 || number > graph_.num_vertices) {
      throw ParseError(line, "the vertex " + excerpt(cell) + " is not a number from 1 to " +
                                 std::to_string(graph_.num_vertices));
    }
    return static_cast<Vertex>(number - 1);
  }

  DimacsOptions options_;
  RowScanner scanner_;
  LineNumber problem_line_ = 0;
  LineNumber last_line_ = 0;
  EdgeId num_edges_ = 0;
  std::size_t width_ = 0;
  std::optional<EdgeValues> values_;  ///< Made at the first edge, which shows the columns.
  ParsedDimacs graph_;
};

/// Reads a directed graph whose weights and times are 64-bit integers. Absent weights are 1.
///
/// For decimals and fractions use `DimacsParser`, which returns their denominator too.
inline Digraph read_dimacs(std::istream& input) {
  const RoundingGuard nearest(Rounding::nearest);
  DimacsParser parser;
  std::string block(std::size_t{1} << 16, '\0');
  while (input.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    parser.feed({block.data(), static_cast<std::size_t>(input.gcount())});
  }
  ParsedDimacs file = parser.finish();
  const auto integers = [](ParsedNumbers& numbers) {
    if (numbers.rounded_from != 0 || numbers.decimals != 0 || numbers.divisor != 1) {
      throw InputError("read_dimacs takes only weights and times that are 64-bit integers");
    }
    return Values(std::move(numbers.numerators));
  };
  Values weights = file.values.weights ? integers(*file.values.weights)
                                       : Values(Buffer<std::int64_t>(file.sources.size(), 1));
  std::optional<Values> times;
  if (file.values.times) times = integers(*file.values.times);
  return {file.num_vertices, std::move(file.sources), std::move(file.targets), std::move(weights),
          std::move(times)};
}

}  // namespace cyclekit::io
