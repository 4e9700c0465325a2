// Checks for the formats that state the size of their graph, and count its vertices from 1.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/io/scan/integers.hpp"
#include "cyclekit/io/scan/parse_error.hpp"

namespace cyclekit::io {

/// Refuses counts of vertices and edges, both at least 0, that no graph may have.
inline void check_stated_size(std::int64_t n, std::int64_t m, LineNumber line) {
  try {
    check_graph_size(static_cast<std::uint64_t>(n), static_cast<std::uint64_t>(m));
  } catch (const InputError& error) {
    throw ParseError(line, error.what());
  }
}

/// Returns the vertex, counted from 0, whose number from 1 to n stands in the cell.
inline Vertex parse_vertex(std::string_view cell, Vertex n, LineNumber line) {
  const std::int64_t number = integer_or(cell, 0);
  if (number < 1 || number > n) {
    throw ParseError(
        line, "the vertex " + excerpt(cell) + " is not a number from 1 to " + std::to_string(n));
  }
  return static_cast<Vertex>(number - 1);
}

}  // namespace cyclekit::io
