// The last step of a solve: cycles that were sets of edges are sorted and become closed walks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>

#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

struct Walks {
  /// Each cycle is in walking order from the source of its lowest edge.
  EdgeSets cycles;
  /// For each entry of `cycles.edges`: 1 if the walk goes from source to target, else -1.
  Buffer<std::int8_t> signs;
};

/// Returns the indices of the cycles, lightest first. Ties keep their order.
template <class Weight>
Buffer<std::uint32_t> order_by_weight(const EdgeSets& cycles, std::span<const Weight> weights,
                                      Context& context) {
  Buffer<std::pair<Weight, std::uint32_t>> keys(cycles.size());
  Ticker ticker(context);
  for (std::uint32_t index = 0; index < keys.size(); ++index) {
    keys[index] = {Weight{}, index};
    ticker.tick(cycles[index].size());
    for (const EdgeId edge : cycles[index]) keys[index].first += weights[edge];
  }
  if (!std::ranges::is_sorted(keys)) sort_ticking(keys, ticker);
  Buffer<std::uint32_t> order(keys.size());
  std::ranges::transform(keys, order.begin(), [](const auto& key) { return key.second; });
  return order;
}

/// Each of the sets is a simple cycle. Walk k follows the set `order[k]`.
inline Walks walk_cycles(const EdgeList& graph, const EdgeSets& sets,
                         std::span<const std::uint32_t> order, Context& context) {
  Walks walks;
  Buffer<std::int64_t> starts(sets.size());
  walks.cycles.offsets.reserve(sets.size() + 1);
  for (const std::uint32_t index : order) {
    starts[index] = walks.cycles.offsets.back();
    walks.cycles.offsets.push_back(starts[index] + std::ssize(sets[index]));
  }
  walks.cycles.edges.resize(sets.edges.size());
  walks.signs.resize(sets.edges.size());

  // Each vertex holds the XOR of its two edges on the cycle, so either edge gives the other.
  Buffer<EdgeId> both_edges(graph.num_vertices, 0);
  Ticker ticker(context);
  for (std::size_t index = 0; index < sets.size(); ++index) {
    const std::span<const EdgeId> set = sets[index];
    ticker.tick(set.size());
    for (const EdgeId edge : set) {
      both_edges[graph.sources[edge]] ^= edge;
      both_edges[graph.targets[edge]] ^= edge;
    }
    EdgeId edge = std::ranges::min(set);
    Vertex v = graph.sources[edge];
    const auto start = static_cast<std::size_t>(starts[index]);
    for (std::size_t place = start; place < start + set.size(); ++place) {
      walks.cycles.edges[place] = edge;
      walks.signs[place] = v == graph.sources[edge] ? 1 : -1;
      v ^= graph.sources[edge] ^ graph.targets[edge];
      edge ^= std::exchange(both_edges[v], 0);
    }
  }
  return walks;
}

}  // namespace cyclekit::basis
