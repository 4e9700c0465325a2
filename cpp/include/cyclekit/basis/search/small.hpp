// The default method on a graph as small as a molecule.
//
// Here the reductions and the witnesses would spend more time on allocating memory than on the
// solve. So this is the outward search (outward.hpp) in its plainest form: a single round without
// a bound, in fixed arrays, with each path and cycle as a mask that has a bit for each edge.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/numeric/wide_int.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {
namespace detail {

// NOLINTBEGIN(*-member-init): clearing the arrays in full would be a large part of the solve.
class SmallSolver {
 public:
  using Mask = Uint128;
  static constexpr std::size_t kMaxSize = 128;

  SmallSolver(const EdgeList& graph, std::span<const std::int64_t> weights)
      : graph_(graph), weights_(weights) {}

  EdgeSets solve() {
    list_arcs();
    candidates_.reserve(graph_.num_edges());
    // Every cycle has an edge outside a spanning forest, so one end of each such edge is a root.
    std::array<Index, kMaxSize> parents;
    std::iota(parents.begin(), parents.begin() + graph_.num_vertices, Index{0});
    const auto tree_of = [&](Vertex v) {
      while (parents[v] != v) v = parents[v] = parents[parents[v]];
      return v;
    };
    std::size_t dimension = 0;
    for (EdgeId edge = 0; edge < graph_.num_edges(); ++edge) {
      const Vertex u = graph_.sources[edge];
      const Vertex v = graph_.targets[edge];
      if (tree_of(u) != tree_of(v)) {
        parents[tree_of(v)] = static_cast<Index>(tree_of(u));
        continue;
      }
      ++dimension;
      if (u == v) {
        candidates_.push_back({Mask{1} << edge, weights_[edge]});
      } else if (start_[u] != kAvoided && start_[v] != kAvoided) {
        search_from(u);
      }
    }
    return take_lightest(dimension);
  }

 private:
  using Index = std::uint8_t;  // a vertex or an edge
  struct Candidate {
    Mask edges;
    std::int64_t weight;
  };

  static constexpr std::int64_t kUnreached = std::numeric_limits<std::int64_t>::max();
  static constexpr std::int64_t kAvoided = -1;
  static constexpr std::int16_t kNoArc = -1;

  /// Arcs 2e and 2e + 1 are the two directions of edge e. Those of a vertex form a linked list.
  void list_arcs() {
    std::fill_n(first_arc_.begin(), graph_.num_vertices, kNoArc);
    std::fill_n(start_.begin(), graph_.num_vertices, kUnreached);
    std::int16_t arc = 0;
    const auto add_arc = [&](Vertex tail, Vertex head) {
      heads_[arc] = static_cast<Index>(head);
      next_arc_[arc] = first_arc_[tail];
      first_arc_[tail] = arc++;
    };
    for (EdgeId edge = 0; edge < graph_.num_edges(); ++edge) {
      add_arc(graph_.sources[edge], graph_.targets[edge]);
      add_arc(graph_.targets[edge], graph_.sources[edge]);
    }
  }

  /// Lists the root's candidates by Dijkstra's algorithm, and takes the root out of the graph.
  void search_from(Vertex root) {
    std::array<std::int64_t, kMaxSize> distances;
    std::array<Mask, kMaxSize> paths;
    std::array<Index, kMaxSize> order;  // the vertices reached so far, nearest first
    std::array<Index, kMaxSize> places;
    std::copy_n(start_.begin(), graph_.num_vertices, distances.begin());
    start_[root] = kAvoided;
    distances[root] = 0;
    paths[root] = 0;
    order[0] = static_cast<Index>(root);
    places[root] = 0;
    for (std::size_t next = 0, size = 1; next < size; ++next) {
      const Vertex u = order[next];
      for (std::int16_t arc = first_arc_[u]; arc != kNoArc; arc = next_arc_[arc]) {
        const Index v = heads_[arc];
        const std::int64_t through = distances[u] + weights_[arc / 2];
        const Mask path = paths[u] ^ (Mask{1} << (arc / 2));
        if (through < distances[v]) {
          std::size_t place = distances[v] == kUnreached ? size++ : places[v];
          for (; distances[order[place - 1]] > through; --place) {
            order[place] = order[place - 1];
            places[order[place]] = static_cast<Index>(place);
          }
          order[place] = v;
          places[v] = static_cast<Index>(place);
          distances[v] = through;
          paths[v] = path;
        } else if (distances[v] != kAvoided && places[v] < next && path != paths[v] &&
                   (paths[u] & paths[v]) == 0) {
          // The edge is not in the tree, and the two paths meet only at the root.
          candidates_.push_back({path | paths[v], through + distances[v]});
        }
      }
    }
  }

  static std::size_t lowest_edge(Mask edges) {
    const auto low = static_cast<std::uint64_t>(edges);
    const auto high = static_cast<std::uint64_t>(edges >> 64);
    return static_cast<std::size_t>(low != 0 ? std::countr_zero(low) : 64 + std::countr_zero(high));
  }

  /// Takes the candidates lightest first, each if Gaussian elimination finds it independent.
  EdgeSets take_lightest(std::size_t dimension) {
    sort_items(candidates_, [](const Candidate& left, const Candidate& right) {
      return left.weight != right.weight ? left.weight < right.weight : left.edges < right.edges;
    });
    std::array<Mask, kMaxSize> by_pivot;
    Mask pivots = 0;
    EdgeSets basis;
    basis.offsets.reserve(dimension + 1);
    basis.edges.reserve(2 * std::size_t{graph_.num_edges()});
    for (const Candidate& candidate : candidates_) {
      if (basis.size() == dimension) break;
      Mask rest = candidate.edges;
      while ((rest & pivots) != 0) rest ^= by_pivot[lowest_edge(rest & pivots)];
      if (rest == 0) continue;
      by_pivot[lowest_edge(rest)] = rest;
      pivots |= Mask{1} << lowest_edge(rest);
      for (Mask edges = candidate.edges; edges != 0; edges &= edges - 1) {
        basis.edges.push_back(static_cast<EdgeId>(lowest_edge(edges)));
      }
      basis.close();
    }
    return basis;
  }

  EdgeList graph_;
  std::span<const std::int64_t> weights_;
  std::array<std::int16_t, kMaxSize> first_arc_;
  std::array<std::int16_t, 2 * kMaxSize> next_arc_;
  std::array<Index, 2 * kMaxSize> heads_;
  std::array<std::int64_t, kMaxSize> start_;  // by vertex: its distance when a search starts
  std::vector<Candidate> candidates_;
};
// NOLINTEND(*-member-init)

}  // namespace detail

inline bool is_small(const EdgeList& graph) {
  return std::max(graph.num_vertices, graph.num_edges()) <= detail::SmallSolver::kMaxSize;
}

/// The graph must be small, and its weights positive.
inline EdgeSets small_basis(const EdgeList& graph, std::span<const std::int64_t> weights) {
  return detail::SmallSolver(graph, weights).solve();
}

}  // namespace cyclekit::basis
