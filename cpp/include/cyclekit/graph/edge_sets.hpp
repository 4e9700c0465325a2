// Many short lists of edges in two flat arrays.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::basis {

/// Set k is edges[offsets[k]] to edges[offsets[k + 1] - 1]. The methods keep a cycle as a set, in
/// no order; only the final result is put in walking order.
struct EdgeSets {
  Buffer<std::int64_t> offsets{0};
  Buffer<EdgeId> edges;

  [[nodiscard]] std::size_t size() const { return offsets.size() - 1; }
  [[nodiscard]] std::span<const EdgeId> operator[](std::size_t k) const {
    return {edges.data() + offsets[k], edges.data() + offsets[k + 1]};
  }

  /// Appends to the set under construction, which `close` ends.
  void extend(std::span<const EdgeId> more) {
    for (const EdgeId edge : more) edges.push_back(edge);
  }
  void close() { offsets.push_back(static_cast<std::int64_t>(edges.size())); }
  void add(std::span<const EdgeId> set) {
    extend(set);
    close();
  }
  void clear() {
    offsets.resize(1);
    edges.clear();
  }
};

}  // namespace cyclekit::basis
