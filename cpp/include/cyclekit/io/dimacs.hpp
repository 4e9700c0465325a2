// Parses DIMACS graphs: `p NAME n m`, then m lines `a u v [weight [time]]` or `e u v [weight]`.
//
// That covers the shortest-path form (`p sp`), the undirected form (`p edge`) and the circuit form
// of A. Dasdan, ACM TODAES 9(4), 2004. The PACE challenges leave out the `e`. Vertices count from 1
// in the file and from 0 in the result. The counts of the `p` line are checked, but no memory is
// reserved for them, since they may be false.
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
#include "cyclekit/io/values/vertex_numbers.hpp"
#include "cyclekit/numeric/rounding.hpp"

namespace cyclekit::io {

struct DimacsOptions {
  bool weights = true;  ///< If set, the column is read where the file has it.
  bool times = true;
  bool directed = true;  ///< If set, `e` lines are refused, because they have no direction.
  char decimal = 0;
  LineNumber first_line = 1;  ///< The first block starts on this line.
};

struct ParsedDimacs {
  Vertex num_vertices = 0;
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  ParsedValues values;
  bool has_undirected_edges = false;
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
  // These are positions among the numbers of an edge's line.
  static constexpr std::size_t kWeightCell = 2;
  static constexpr std::size_t kTimeCell = 3;

  [[nodiscard]] std::string promise() const {
    return "the " + std::to_string(num_edges_) + " edges that line " +
           std::to_string(problem_line_) + " promises";
  }

  void add(const Row& row) {
    last_line_ = row.line;
    const std::string_view kind = row.cells[0];
    const Row numbers{row.cells.subspan(1), row.line, row.ended};
    // The format for colourings also gives vertices a value (n) and a position (d, v, x).
    const bool describes_vertices = kind == "n" || kind == "d" || kind == "v" || kind == "x";
    if (kind == "a") {
      add_edge(numbers);
    } else if (kind == "e") {
      add_undirected_edge(numbers);
    } else if (kind == "p") {
      set_problem(row);
    } else if (omits_letters_ && !kind.empty() && is_digit(kind[0])) {
      add_undirected_edge(row);
    } else if (!describes_vertices || is_flow_problem_ || problem_line_ == 0) {
      throw ParseError(row.line,
                       "a DIMACS line starts with c, p, a or e, not " + excerpt(kind) +
                           (is_flow_problem_ ? "; flow and assignment problems are not read"
                                             : "; for another format, set format= (--format)"));
    }
  }

  void add_undirected_edge(const Row& numbers) {
    if (options_.directed) {
      throw ParseError(numbers.line,
                       "this edge has no direction; only an undirected graph "
                       "(directed=False, or the basis command) can be read from it");
    }
    graph_.has_undirected_edges = true;
    add_edge(numbers);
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
    check_stated_size(n, m, row.line);
    graph_.num_vertices = static_cast<Vertex>(n);
    num_edges_ = static_cast<EdgeId>(m);
    problem_line_ = row.line;
    const std::string_view name = row.cells[1];
    is_flow_problem_ = name == "min" || name == "max" || name == "asn";
    omits_letters_ = name == "tw" || name == "td" || name == "tdp" || name == "cep" ||
                     name == "tww" || name == "ds";
  }

  /// The row holds the numbers of an edge's line, without its letter.
  void add_edge(const Row& row) {
    if (problem_line_ == 0) {
      throw ParseError(row.line, "an edge stands before the line 'p NAME VERTICES EDGES'");
    }
    if (graph_.sources.size() == num_edges_) throw ParseError(row.line, "more than " + promise());
    const std::size_t width = row.cells.size();
    if (width < kWeightCell || width > kTimeCell + 1 || (values_ && width != width_)) {
      const std::string expected = values_ ? std::to_string(width_) + " numbers, as above,"
                                           : "2 to 4 numbers (source, target, weight, time)";
      throw ParseError(row.line, "expected " + expected + " but found " + std::to_string(width) +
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
    graph_.sources.push_back(parse_vertex(row.cells[0], graph_.num_vertices, row.line));
    graph_.targets.push_back(parse_vertex(row.cells[1], graph_.num_vertices, row.line));
  }

  DimacsOptions options_;
  RowScanner scanner_;
  LineNumber problem_line_ = 0;
  LineNumber last_line_ = 0;
  EdgeId num_edges_ = 0;
  bool is_flow_problem_ = false;
  bool omits_letters_ = false;
  std::size_t width_ = 0;
  std::optional<EdgeValues> values_;  ///< It is made at the first edge, which shows the columns.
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
