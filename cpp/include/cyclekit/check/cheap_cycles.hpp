// Lists every simple cycle up to a given cost, by a plain search with a budget. `verify` uses it to
// show that a list of the best cycles misses none.
//
// Beside its cost, each edge has a toll of at least 0. The caller promises that every cycle within
// the cost limit is also within the toll limit. Each vertex in turn is the root of a depth-first
// search and is then removed. The search is pruned by the least toll and by the fewest edges back
// to the root.
//
// Those two can be measured for only half the way, so that the search is not pruned on its first
// half. That is much faster where few paths lead to each vertex, and much slower where many do.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/dijkstra_queue.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/numeric/wide_int.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::check {

struct CheapCycleQuery {
  bool directed;
  Vertex through;  ///< or `kNoVertex`
  std::uint32_t max_length;
  bool measures_half_way;
  std::span<const std::int64_t> costs;
  std::int64_t max_cost;
  std::span<const std::int64_t> tolls;  ///< each from 0 to `max_toll`
  std::int64_t max_toll;                ///< below 2^61
  std::uint64_t max_steps;              ///< the search gives up after so many arcs
  std::uint64_t max_listed;             ///< or once its cycles have so many edges in all
};

class CheapCycles {
 public:
  CheapCycles(const EdgeList& edges, const CheapCycleQuery& query, Context& context)
      : query_(query),
        ticker_(context),
        out_(query.directed ? out_adjacency(edges, &context) : undirected_adjacency(edges)),
        in_(query.directed ? in_adjacency(edges, &context) : out_),
        vertices_(edges.num_vertices) {
    for (Vertex v = 0; v < edges.num_vertices; ++v) {
      vertices_[v].arcs_in = in_.degree(v);
      vertices_[v].arcs_out = out_.degree(v);
    }
    if (query.through != kNoVertex) {
      search(query.through);
      return;
    }
    for (Vertex v = 0; v < edges.num_vertices; ++v) {
      if (is_dead_end(v)) remove(v);
    }
    for (Vertex root = 0; root < edges.num_vertices && is_complete(); ++root) {
      if (vertices_[root].is_removed) continue;
      search(root);
      remove(root);
    }
  }

  /// Returns false if the search gave up, so that some cycles may be missing.
  [[nodiscard]] bool is_complete() const {
    return steps_ <= query_.max_steps && cycles.edges.size() <= query_.max_listed;
  }

  EdgeSets cycles;  ///< each in walking order

 private:
  static constexpr std::int64_t kFar = std::numeric_limits<std::int64_t>::max() / 2;

  struct State {
    std::int64_t toll_back = kFar;
    std::uint32_t edges_back = kNoEdge;
    EdgeId arcs_in = 0;
    EdgeId arcs_out = 0;
    bool is_removed = false;
    bool is_on_path = false;
  };

  void count_steps(std::uint64_t steps) {
    steps_ += steps;
    ticker_.tick(steps);
  }

  [[nodiscard]] bool is_dead_end(Vertex v) const {
    const EdgeId needed = query_.directed ? 1 : 2;
    return vertices_[v].arcs_in < needed || vertices_[v].arcs_out < needed;
  }

  /// Removes a vertex, and every vertex that this turns into a dead end.
  void remove(Vertex first) {
    for (std::vector<Vertex> waiting{first}; !waiting.empty();) {
      const Vertex u = waiting.back();
      waiting.pop_back();
      if (std::exchange(vertices_[u].is_removed, true)) continue;
      for (const Vertex v : out_.neighbors_of(u)) --vertices_[v].arcs_in;
      for (const Vertex v : in_.neighbors_of(u)) --vertices_[v].arcs_out;
      for (const Adjacency* lists : {&out_, &in_}) {
        for (const Vertex v : lists->neighbors_of(u)) {
          if (!vertices_[v].is_removed && is_dead_end(v)) waiting.push_back(v);
        }
      }
      ticker_.tick(out_.degree(u) + 1);
    }
  }

  /// Finds the fewest edges back to the root, up to `reach`. With `needs_toll` it passes only
  /// vertices whose tolls are known.
  std::vector<Vertex> count_edges_back(Vertex root, std::uint32_t reach, bool needs_toll) {
    std::vector<Vertex> reached{root};
    vertices_[root].edges_back = 0;
    for (std::size_t k = 0; k < reached.size(); ++k) {
      const std::uint32_t edges = vertices_[reached[k]].edges_back + 1;
      if (edges > reach) break;
      for (const Vertex v : in_.neighbors_of(reached[k])) {
        State& state = vertices_[v];
        if (state.is_removed || state.edges_back != kNoEdge) continue;
        if (needs_toll && state.toll_back == kFar) continue;
        state.edges_back = edges;
        reached.push_back(v);
      }
      count_steps(in_.degree(reached[k]) + 1);
    }
    return reached;
  }

  /// Finds the least toll back to the root by Dijkstra's algorithm, up to `reach`.
  std::vector<Vertex> measure_tolls_back(Vertex root, std::int64_t reach) {
    std::vector<Vertex> reached;
    vertices_[root].toll_back = 0;
    queue_.clear();
    for (queue_.push(0, root); !queue_.empty();) {
      const auto [toll, u] = queue_.pop();
      if (toll > vertices_[u].toll_back) continue;
      reached.push_back(u);
      for (EdgeId slot = in_.begin(u); slot < in_.end(u); ++slot) {
        State& state = vertices_[in_.neighbors[slot]];
        const std::int64_t further = toll + query_.tolls[in_.edge_ids[slot]];
        if (state.is_removed || further > reach || further >= state.toll_back) continue;
        state.toll_back = further;
        queue_.push(further, in_.neighbors[slot]);
      }
      count_steps(in_.degree(u) + 1);
    }
    return reached;
  }

  void search(Vertex root) {
    const bool is_half = query_.measures_half_way;
    const bool has_tolls = query_.max_toll > 0;  // If not, all tolls are 0 and tell nothing.
    std::vector<Vertex> measured;
    std::vector<Vertex> counted;
    std::int64_t toll_beyond = 0;
    std::uint32_t edges_beyond = 0;
    if (has_tolls) {
      const std::int64_t reach = is_half ? query_.max_toll / 2 : query_.max_toll;
      measured = measure_tolls_back(root, reach);
      toll_beyond = reach + 1;
    }
    if (!has_tolls || !is_half) {
      const std::uint32_t reach = is_half ? query_.max_length / 2 : query_.max_length - 1;
      counted = count_edges_back(root, reach, has_tolls);
      edges_beyond = reach + 1;
    }
    walk_from(root, toll_beyond, edges_beyond);
    for (const Vertex v : measured) vertices_[v].toll_back = kFar;
    for (const Vertex v : counted) vertices_[v].edges_back = kNoEdge;
  }

  /// The last two arguments are what it takes at least to get back from a vertex out of reach.
  void walk_from(Vertex root, std::int64_t toll_beyond, std::uint32_t edges_beyond) {
    struct Frame {
      Vertex vertex;
      EdgeId slot;
      std::int64_t toll;
      Int128 cost;
    };
    std::vector<Frame> path{{root, out_.begin(root), 0, 0}};
    std::vector<EdgeId> edges;
    while (!path.empty() && is_complete()) {
      Frame& top = path.back();
      if (top.slot == out_.end(top.vertex)) {
        vertices_[top.vertex].is_on_path = false;
        path.pop_back();
        continue;
      }
      count_steps(1);
      const Vertex v = out_.neighbors[top.slot];
      const EdgeId edge = out_.edge_ids[top.slot++];
      State& state = vertices_[v];
      const std::int64_t toll = top.toll + query_.tolls[edge];
      const std::uint32_t edges_back =
          v == root ? 0 : std::max(std::min(state.edges_back, edges_beyond), 1U);
      if (state.is_on_path || state.is_removed ||
          toll + std::min(state.toll_back, toll_beyond) > query_.max_toll ||
          path.size() + edges_back > query_.max_length) {
        continue;
      }
      edges.resize(path.size());
      edges.back() = edge;
      const Int128 cost = top.cost + query_.costs[edge];
      if (v != root) {
        state.is_on_path = true;
        path.push_back({v, out_.begin(v), toll, cost});
        continue;
      }
      // An undirected cycle counts in one direction. A loop stands in two slots, one after the
      // other.
      if (!query_.directed && edges.size() == 1) ++top.slot;
      const bool counts = query_.directed || edges.size() == 1 || edges.front() < edge;
      if (counts && cost <= query_.max_cost) cycles.add(edges);
    }
  }

  CheapCycleQuery query_;
  Ticker ticker_;
  Adjacency out_;
  Adjacency in_;
  std::vector<State> vertices_;
  DijkstraQueue<std::int64_t> queue_;
  std::uint64_t steps_ = 0;
};

}  // namespace cyclekit::check
