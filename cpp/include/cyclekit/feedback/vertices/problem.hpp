// The feedback vertex set problem, and the form of a solution to it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/numeric/column.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::feedback::vertices {

/// A set of vertices, as 1 or 0 for each.
using VertexSet = Buffer<std::uint8_t>;

inline VertexSet set_of(Vertex n, std::span<const Vertex> members) {
  VertexSet set(n, 0);
  for (const Vertex v : members) set[v] = 1;
  return set;
}

/// Returns the members in rising order.
inline Buffer<Vertex> members_of(const VertexSet& set) {
  Buffer<Vertex> members;
  for (Vertex v = 0; v < set.size(); ++v) {
    if (set[v] != 0) members.push_back(v);
  }
  return members;
}

/// Vertices that meet every cycle, and whether it is known that none of them can be put back.
struct Cut {
  VertexSet is_cut;
  bool minimal = false;
};

/// The edges and the costs are views, and outlive every solver that is given the problem.
struct Problem {
  EdgeList edges;
  bool directed = true;
  Column costs;  ///< by vertex, and at least 0
  VertexSet is_protected;

  /// Says whether u costs no more than v. A protected vertex counts as infinitely costly.
  [[nodiscard]] bool costs_no_more(Vertex u, Vertex v) const {
    if (is_protected[u] != 0 || is_protected[v] != 0) return is_protected[v] != 0;
    return costs.is_float() ? costs.floats()[u] <= costs.floats()[v]
                            : costs.integers()[u] <= costs.integers()[v];
  }

  /// Returns the exact cost of some vertices, on the scale of `Column::get`.
  [[nodiscard]] HugeInt cost_of(std::span<const Vertex> vertices) const {
    const bool is_short = costs.bits() + bits_of(vertices.size()) <= kBits<Int128>;
    return is_short ? HugeInt{costs.sum<Int128>(vertices)} : costs.sum<HugeInt>(vertices);
  }

  void check() const {
    if (costs.size() != edges.num_vertices || is_protected.size() != edges.num_vertices) {
      throw InputError("the costs are not one for each vertex");
    }
    if (costs.first_negative() < costs.size()) throw InputError("a cost is negative");
  }
};

/// Returns the edges by which a walk can leave each vertex.
inline Adjacency ways_out(const EdgeList& edges, bool directed) {
  return directed ? out_adjacency(edges) : undirected_adjacency(edges);
}

/// A list of arcs that owns their ends.
struct Arcs {
  Vertex num_vertices = 0;
  Buffer<Vertex> tails{};
  Buffer<Vertex> heads{};

  [[nodiscard]] EdgeList edges() const { return {num_vertices, tails, heads}; }
  void add(Vertex tail, Vertex head) {
    tails.push_back(tail);
    heads.push_back(head);
  }
};

/// Splits each vertex v into an arc from v to n + v, so that the methods for arcs apply to it. That
/// arc has the id v, and the graph's arc k gets the id n + k.
inline Arcs split_vertices(const EdgeList& edges) {
  const Vertex n = edges.num_vertices;
  if (n > kMaxCount / 2 || edges.num_edges() > kMaxCount - n) {
    throw InputError("the graph has too many vertices and edges for a feedback vertex set");
  }
  Arcs split{2 * n};
  for (Vertex v = 0; v < n; ++v) split.add(v, n + v);
  for (EdgeId k = 0; k < edges.num_edges(); ++k) split.add(n + edges.sources[k], edges.targets[k]);
  return split;
}

}  // namespace cyclekit::feedback::vertices
