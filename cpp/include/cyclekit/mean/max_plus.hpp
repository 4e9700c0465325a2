// What max-plus spectral theory needs beyond the optimal cycles themselves.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <variant>

#include "cyclekit/graph/dijkstra_queue.hpp"
#include "cyclekit/mean/optimal_cycle.hpp"

namespace cyclekit::mean {

/// The weights of the heaviest paths from one vertex of the maximum mean cycle, when that mean is
/// taken off every arc.
struct Eigenvector {
  Buffer<std::uint8_t> reached;
  Integers entries;  ///< times the cycle's length, on the weights' integer scale; 0 if not reached
};

/// Runs Dijkstra's search, as the potentials make every cost nonnegative. Each entry is the cost of
/// a simple path, so it fits wherever the potentials did.
inline Eigenvector eigenvector(const Digraph& graph, const OptimalCycle& maximum,
                               Context& context) {
  const Adjacency& out = graph.out();
  const auto search = [&]<class Number>(const Buffer<Number>& potentials) {
    const ExactCosts<Number> costs{graph.out_weights(), nullptr, -static_cast<Number>(maximum.time),
                                   -static_cast<Number>(maximum.weight)};
    Buffer<std::uint8_t> reached(out.num_vertices(), 0);
    Buffer<Number> distance(out.num_vertices(), Number{});
    DijkstraQueue<Number> queue;
    const Vertex source = graph.edges().sources[maximum.edge_ids.front()];
    reached[source] = 1;
    queue.push(-potentials[source], source);
    Ticker ticker(context);
    while (!queue.empty()) {
      const auto [key, u] = queue.pop();
      if (key != distance[u] - potentials[u]) continue;
      for (EdgeId slot = out.begin(u); slot < out.end(u); ++slot) {
        const Vertex v = out.neighbors[slot];
        const Number through = distance[u] + costs(slot);
        if (std::exchange(reached[v], 1) != 0 && through >= distance[v]) continue;
        distance[v] = through;
        queue.push(through - potentials[v], v);
      }
      ticker.tick(out.degree(u) + 1);
    }
    for (Number& entry : distance) entry = -entry;
    return Eigenvector{std::move(reached), std::move(distance)};
  };
  return std::visit(search, maximum.potentials);
}

/// Raises each vertex's rank to the greatest among the vertices that it reaches.
inline void spread_greatest_rank(const Adjacency& out, std::span<std::int32_t> ranks,
                                 Context& context) {
  const StrongComponents components = strong_components(out, context);
  Ticker ticker(context);
  for (Vertex component = components.count(); component-- > 0;) {
    std::int32_t greatest = ranks[components.members(component).front()];
    for (const Vertex u : components.members(component)) {
      for (const Vertex v : out.neighbors_of(u)) greatest = std::max(greatest, ranks[v]);
      ticker.tick(out.degree(u) + 1);
    }
    for (const Vertex u : components.members(component)) ranks[u] = greatest;
  }
}

}  // namespace cyclekit::mean
