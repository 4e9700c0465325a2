// A spanning forest that grows one edge at a time.
#pragma once

#include <algorithm>
#include <numeric>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::basis {

/// The trees are kept as disjoint sets. Path halving alone gives O(log n) amortised steps.
class Forest {
 public:
  explicit Forest(Vertex num_vertices) : parent_(num_vertices) {
    std::iota(parent_.begin(), parent_.end(), Vertex{0});
  }

  /// Adds the edge and returns true, unless it would close a cycle.
  bool link(Vertex u, Vertex v) {
    u = root(u);
    v = root(v);
    parent_[std::max(u, v)] = std::min(u, v);
    return u != v;
  }

  Vertex root(Vertex v) {
    while (parent_[v] != v) v = parent_[v] = parent_[parent_[v]];
    return v;
  }

 private:
  Buffer<Vertex> parent_;
};

}  // namespace cyclekit::basis
