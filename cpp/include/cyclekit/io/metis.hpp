// Parses METIS graphs, and the directed form that the PACE challenge of 2022 gave them.
//
// The first line is `n m [flags [count]]`. After it, line i lists the neighbours of vertex i, and
// is blank if there are none. The flags are up to three binary digits. From the left they say that
// each line starts with its vertex's size, that `count` weights of the vertex come next, and that
// each neighbour is followed by the weight of its edge.
//
// A directed file lists m neighbours in all. An undirected file lists each edge at both of its
// ends, and so has 2m. Either way the result has one arc for each neighbour.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cyclekit/io/scan/row_scanner.hpp"
#include "cyclekit/io/values/number_column.hpp"
#include "cyclekit/io/values/vertex_numbers.hpp"

namespace cyclekit::io {

struct ParsedMetis {
  Vertex num_vertices = 0;
  EdgeId num_edges = 0;         ///< The first line states this count.
  std::uint64_t num_lists = 0;  ///< This many lines follow the first, without the comments.
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  std::optional<ParsedNumbers> weights;
};

class MetisParser {
 public:
  void feed(std::string_view block) {
    scanner_.feed(block, [this](const Row& row) { add(row); });
  }

  ParsedMetis finish() {
    scanner_.finish([this](const Row& row) { add(row); });
    if (header_line_ == 0) throw ParseError(1, "there is no line 'VERTICES EDGES'");
    const std::uint64_t count = graph_.sources.size();
    if (count != graph_.num_edges && count != 2 * std::uint64_t{graph_.num_edges}) {
      throw ParseError(scanner_.next_line() - 1, "the file lists " + std::to_string(count) +
                                                     " neighbours for " + promise() +
                                                     "; is it cut off?");
    }
    graph_.num_lists = lists_before(scanner_.next_line());
    if (has_weights_) graph_.weights = weights_.finish();
    return std::move(graph_);
  }

 private:
  [[nodiscard]] std::string promise() const {
    return "the " + std::to_string(graph_.num_edges) + " edges that line " +
           std::to_string(header_line_) + " promises";
  }

  /// The scanner passes over blank lines, so the lists are counted from the line numbers.
  [[nodiscard]] std::uint64_t lists_before(LineNumber line) const {
    return line - header_line_ - 1 - (scanner_.num_comments() - comments_above_header_);
  }

  void add(const Row& row) {
    if (header_line_ == 0) {
      set_header(row);
    } else {
      add_list(row);
    }
  }

  void set_header(const Row& row) {
    const std::size_t size = row.cells.size();
    const std::int64_t n = integer_or(row.cells[0], -1);
    const std::int64_t m = size < 2 ? -1 : integer_or(row.cells[1], -1);
    const std::string_view flags = size < 3 ? "0" : row.cells[2];
    const std::int64_t vertex_weights = size < 4 ? 1 : integer_or(row.cells[3], -1);
    if (n < 0 || m < 0 || vertex_weights < 0 || size > 4 || flags.size() > 3 ||
        flags.find_first_not_of("01") != std::string_view::npos) {
      throw ParseError(row.line, "a METIS file starts with the line 'VERTICES EDGES [FLAGS]'");
    }
    check_stated_size(n, m, row.line);
    const std::int64_t digits = integer_or(flags, 0);
    has_weights_ = digits % 10 == 1;
    vertex_cells_ = static_cast<std::size_t>(digits / 100) +
                    static_cast<std::size_t>((digits / 10) % 10 * vertex_weights);
    graph_.num_vertices = static_cast<Vertex>(n);
    graph_.num_edges = static_cast<EdgeId>(m);
    header_line_ = row.line;
    comments_above_header_ = scanner_.num_comments();
  }

  void add_list(const Row& row) {
    const std::uint64_t source = lists_before(row.line);
    if (source >= graph_.num_vertices) {
      throw ParseError(row.line, "there are more lists of neighbours than the " +
                                     std::to_string(graph_.num_vertices) + " vertices");
    }
    const std::size_t step = has_weights_ ? 2 : 1;
    if (row.cells.size() < vertex_cells_ || (row.cells.size() - vertex_cells_) % step != 0) {
      throw ParseError(row.line, "a weight is missing that the flags of the first line promise");
    }
    for (std::size_t k = vertex_cells_; k < row.cells.size(); k += step) {
      if (graph_.sources.size() == 2 * std::uint64_t{graph_.num_edges}) {
        throw ParseError(row.line, "there are too many neighbours for " + promise());
      }
      graph_.sources.push_back(static_cast<Vertex>(source));
      graph_.targets.push_back(parse_vertex(row.cells[k], graph_.num_vertices, row.line));
      if (has_weights_) weights_.append(row.cells[k + 1], row.line);
    }
  }

  RowScanner scanner_{{.delimiter = ' ', .comments = "%#", .quotes = false}};
  NumberColumn weights_{"weight", {}};
  LineNumber header_line_ = 0;
  std::uint64_t comments_above_header_ = 0;
  std::size_t vertex_cells_ = 0;  ///< Each list starts with this many numbers about its vertex.
  bool has_weights_ = false;
  ParsedMetis graph_;
};

}  // namespace cyclekit::io
