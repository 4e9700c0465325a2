// The language that the arc and the vertex problem share: elements that cover rows.
//
// A solution is a set of elements, which are arcs in one problem and vertices in the other. A row
// is a set of elements and a demand: every solution holds at least that many of them. A cycle is a
// row with demand 1, and k vertices that all have arcs both ways are a row with demand k - 1.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/numeric/random.hpp"

namespace cyclekit::feedback {

/// An arc or a vertex of one component, numbered from 0.
using Element = std::uint32_t;

/// A view of one row. Its elements are distinct, and nothing here changes their order.
struct Row {
  std::span<const Element> elements;
  std::uint32_t demand = 1;
};

struct Rows {
  EdgeSets elements;
  Buffer<std::uint32_t> demands;

  [[nodiscard]] std::size_t size() const { return demands.size(); }
  [[nodiscard]] Row operator[](std::size_t index) const {
    return {elements[index], demands[index]};
  }
  void add(const Row& row) {
    elements.add(row.elements);
    demands.push_back(row.demand);
  }
};

/// Returns a hash of a row that does not depend on the order of its elements.
inline std::uint64_t fingerprint(const Row& row) {
  std::uint64_t sum = row.demand;
  for (const Element element : row.elements) sum += Random::mix(std::uint64_t{element} + 1);
  return sum;
}

}  // namespace cyclekit::feedback
