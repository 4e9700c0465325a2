// Shortest paths between all pairs of vertices, with ties broken consistently.
//
// Of two equally heavy paths the better is the one that avoids the highest vertex on which they
// differ, as if vertex k cost 2^k infinitesimals; of parallel edges, the first. So every part of a
// chosen path is a chosen path, and the path from u to v is that from v to u.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <vector>

#include "cyclekit/basis/reduce/weighted_kernel.hpp"
#include "cyclekit/basis/workers.hpp"

namespace cyclekit::basis {

/// The kernel must be connected.
template <class Weight>
class PathTable {
 public:
  PathTable(const WeightedKernel<Weight>& graph, const Workers& workers)
      : graph_(graph), n_(graph.num_vertices()), distances_(n_ * n_), first_edges_(n_ * n_) {
    PerThread<Scratch> scratch(workers);
    workers.for_each(n_, n_ * graph.num_edges(), [&](std::size_t root, unsigned member) {
      workers.context.poll();
      fill_row(static_cast<Vertex>(root), scratch.get(member));
    });
  }

  static double bytes_for(const Kernel& kernel) {
    const double n = kernel.num_vertices;
    return n * n * (sizeof(Weight) + sizeof(EdgeId));
  }

  [[nodiscard]] const Weight& distance(Vertex u, Vertex v) const {
    return distances_[(u * n_) + v];
  }
  /// The edge by which the path from u to v leaves u; `kNoEdge` if they are equal.
  [[nodiscard]] EdgeId first_edge(Vertex u, Vertex v) const { return first_edges_[(u * n_) + v]; }

  /// Lists the cycle of `chord` and the paths from its ends to `root`, which meet only there.
  void trace(Vertex root, EdgeId chord, std::vector<EdgeId>& cycle) const {
    cycle.assign(1, chord);
    for (Vertex v : {graph_.source(chord), graph_.target(chord)}) {
      for (; v != root; v = graph_.other_end(cycle.back(), v)) cycle.push_back(first_edge(v, root));
    }
  }

 private:
  struct Scratch {
    DijkstraQueue<Weight> frontier;
    /// By vertex: one more than the highest inner vertex of its path, or 0 for a single edge.
    std::vector<Vertex> peaks;
  };

  /// Runs Dijkstra's algorithm. Among equally heavy paths the best has the lowest peak.
  /// It begins as the best path to that peak does, which is nearer and so already known.
  void fill_row(Vertex root, Scratch& scratch) {
    auto& [frontier, peaks] = scratch;
    Weight* const distances = distances_.data() + (root * n_);
    EdgeId* const first = first_edges_.data() + (root * n_);
    std::fill_n(distances, n_, graph_.infinity());
    peaks.resize(n_);
    distances[root] = Weight{};
    first[root] = kNoEdge;
    frontier.clear();
    for (const auto& [weight, v, edge] : graph_.arcs(root)) {
      if (distances[v] <= weight) continue;
      distances[v] = weight;
      first[v] = edge;
      peaks[v] = 0;
      frontier.push(weight, v);
    }
    Weight reach{};  // no vertex is further away
    for (Vertex settled = 0; !frontier.empty();) {
      const auto [distance, u] = frontier.pop();
      if (distances[u] < distance) continue;
      if (std::has_single_bit(++settled)) reach = *std::max_element(distances, distances + n_);
      if (peaks[u] != 0) first[u] = first[peaks[u] - 1];
      const Vertex peak = std::max(peaks[u], u + 1);
      for (const auto& arc : graph_.arcs(u)) {
        const Weight through = distance + arc.weight;
        if (through > reach) break;
        if (through > distances[arc.head]) continue;
        if (through == distances[arc.head]) {
          peaks[arc.head] = std::min(peaks[arc.head], peak);
          continue;
        }
        frontier.push(through, arc.head);
        distances[arc.head] = through;
        peaks[arc.head] = peak;
      }
    }
  }

  const WeightedKernel<Weight>& graph_;
  std::size_t n_;
  Buffer<Weight> distances_;
  Buffer<EdgeId> first_edges_;
};

}  // namespace cyclekit::basis
