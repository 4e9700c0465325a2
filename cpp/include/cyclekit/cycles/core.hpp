// The part of a set of edges that can lie on cycles, and the order in which its vertices are
// searched. Nothing here depends on the type of the costs.
//
// The search takes one vertex as its root, finds the cycles through it, and removes it. A vertex
// that is then left without a way in or a way out is removed too, and never becomes a root. So a
// long ring costs one search, not one for each vertex.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "cyclekit/cycles/question.hpp"
#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::cycles {

/// Some edges of a graph, with their ends numbered from 0. It has no loops.
class Core {
 public:
  /// Keeps those of the edges `ids` that may lie on a cycle of such edges.
  Core(const EdgeList& graph, Buffer<EdgeId> ids, bool directed, Context& context)
      : directed_(directed), ids_(std::move(ids)), sources_(ids_.size()), targets_(ids_.size()) {
    for_each_index(ids_.size(), context, [&](EdgeId k) {
      sources_[k] = graph.sources[ids_[k]];
      targets_[k] = graph.targets[ids_[k]];
    });
    trim(graph.num_vertices, context);
    renumber(graph.num_vertices, context);
    out_ = directed ? out_adjacency(edges(), &context) : undirected_adjacency(edges());
    if (!directed) return;
    const Buffer<Vertex> component = strong_components(out_, context).component;
    if (keep_edges(context, [&](Vertex u, Vertex v) { return component[u] == component[v]; }) > 0) {
      out_ = out_adjacency(edges(), &context);
    }
    in_ = in_adjacency(edges(), &context);
  }

  [[nodiscard]] bool directed() const { return directed_; }
  [[nodiscard]] bool empty() const { return ids_.empty(); }
  /// Returns the graph's number for each vertex, in rising order.
  [[nodiscard]] std::span<const Vertex> vertices() const { return vertices_; }
  /// Returns the graph's id for an edge id of `out()` or `in()`.
  [[nodiscard]] EdgeId graph_edge(EdgeId edge) const { return ids_[edge]; }
  [[nodiscard]] const Adjacency& out() const { return out_; }
  [[nodiscard]] const Adjacency& in() const { return directed_ ? in_ : out_; }

 private:
  [[nodiscard]] EdgeList edges() const {
    return {static_cast<Vertex>(vertices_.size()), sources_, targets_};
  }

  /// Drops the edges whose ends fail the test, and returns their number.
  template <class Keep>
  std::size_t keep_edges(Context& context, const Keep& keep) {
    const std::size_t before = ids_.size();
    std::size_t kept = 0;
    for_each_index(before, context, [&](EdgeId k) {
      const Vertex u = sources_[kept] = sources_[k];
      const Vertex v = targets_[kept] = targets_[k];
      ids_[kept] = ids_[k];
      kept += static_cast<std::size_t>(keep(u, v));
    });
    for (auto* column : {&ids_, &sources_, &targets_}) column->resize(kept);
    return before - kept;
  }

  /// Drops edges at dead ends, for as long as a pass drops a good share. These passes need no
  /// adjacency lists, and they leave little of a sparse set of edges.
  void trim(Vertex n, Context& context) {
    constexpr std::size_t kKeptForEachDropped = 8;
    // A vertex can be passed once it has both bits: for an arc in and one out, or for two edges.
    constexpr std::uint8_t kPassable = 3;
    Buffer<std::uint8_t> ends;
    std::size_t dropped = 0;
    do {
      ends.assign(n, 0);
      for_each_index(ids_.size(), context, [&](EdgeId k) {
        std::uint8_t& source = ends[sources_[k]];
        std::uint8_t& target = ends[targets_[k]];
        source |= directed_ ? 1 : ((source << 1) | 1) & kPassable;
        target |= directed_ ? 2 : ((target << 1) | 1) & kPassable;
      });
      dropped =
          keep_edges(context, [&](Vertex u, Vertex v) { return (ends[u] & ends[v]) == kPassable; });
    } while (dropped * kKeptForEachDropped > ids_.size());
  }

  void renumber(Vertex n, Context& context) {
    if (empty()) return;
    Buffer<Vertex> number(n, 0);
    for_each_index(ids_.size(), context,
                   [&](EdgeId k) { number[sources_[k]] = number[targets_[k]] = 1; });
    for (Vertex v = 0; v < n; ++v) {
      if (std::exchange(number[v], static_cast<Vertex>(vertices_.size())) != 0) {
        vertices_.push_back(v);
      }
    }
    if (vertices_.size() == n) return;
    for_each_index(ids_.size(), context, [&](EdgeId k) {
      sources_[k] = number[sources_[k]];
      targets_[k] = number[targets_[k]];
    });
  }

  bool directed_;
  Buffer<EdgeId> ids_;
  Buffer<Vertex> sources_;
  Buffer<Vertex> targets_;
  Buffer<Vertex> vertices_;
  Adjacency out_;
  Adjacency in_;
};

struct RemovalOrder {
  Buffer<Vertex> vertices;  ///< all vertices of a core
  Buffer<Vertex> roots;     ///< the positions in `vertices` that need a search
};

/// Removes the vertices of a core, and takes the roots from `candidates` in that order.
inline RemovalOrder removal_order(const Core& core, std::span<const Vertex> candidates,
                                  Context& context) {
  struct Remaining {
    EdgeId in;
    EdgeId out;
  };
  const Vertex n = core.out().num_vertices();
  // An undirected core counts a vertex's edges in `in` alone, and a cycle needs two of them.
  const EdgeId needed = core.directed() ? 1 : 2;
  Buffer<Remaining> remaining(n);
  Buffer<std::uint8_t> is_removed(n, 0);
  RemovalOrder order;
  const auto remove = [&](Vertex v) {
    if (std::exchange(is_removed[v], 1) == 0) order.vertices.push_back(v);
  };
  for (Vertex v = 0; v < n; ++v) {
    remaining[v] = {core.in().degree(v), core.out().degree(v)};
    if (remaining[v].in < needed || remaining[v].out < needed) remove(v);
  }
  Ticker ticker(context);
  std::size_t done = 0;
  for (const Vertex candidate : candidates) {
    for (; done < order.vertices.size(); ++done) {
      const Vertex u = order.vertices[done];
      for (const Vertex v : core.out().neighbors_of(u)) {
        if (--remaining[v].in < needed) remove(v);
      }
      ticker.tick(core.out().degree(u) + 1);
      if (!core.directed()) continue;
      for (const Vertex v : core.in().neighbors_of(u)) {
        if (--remaining[v].out < needed) remove(v);
      }
    }
    if (is_removed[candidate] != 0) continue;
    order.roots.push_back(static_cast<Vertex>(order.vertices.size()));
    remove(candidate);
  }
  return order;
}

}  // namespace cyclekit::cycles
