// Many short lists of edges in two flat arrays: cycles, blocks, chains and the like.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

/// Set k is edges[offsets[k]] to edges[offsets[k + 1] - 1], in the order in which they were added.
struct EdgeSets {
  Buffer<std::int64_t> offsets{0};
  Buffer<EdgeId> edges;

  [[nodiscard]] std::size_t size() const { return offsets.size() - 1; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] std::span<const EdgeId> operator[](std::size_t k) const {
    return {edges.data() + offsets[k], edges.data() + offsets[k + 1]};
  }

  /// Appends edges to the set under construction. They must not be a view of this object.
  void extend(std::span<const EdgeId> more) {
    for (const EdgeId edge : more) edges.push_back(edge);
  }
  /// Ends the set under construction, which holds all edges appended since the last one ended.
  void close() { offsets.push_back(static_cast<std::int64_t>(edges.size())); }
  /// Appends a whole set.
  void add(std::span<const EdgeId> set) {
    extend(set);
    close();
  }
  void clear() {
    offsets.resize(1);
    edges.clear();
  }
};

}  // namespace cyclekit
