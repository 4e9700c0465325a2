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
#include <vector>

#include "cyclekit/cycles/question.hpp"
#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::cycles {

/// Some edges that are not loops, with a rough measure of their costs.
struct Selection {
  Buffer<EdgeId> ids;
  Buffer<std::uint8_t> levels;  ///< one for each of the ids
  std::uint8_t budget = 0;      ///< below 255; no cycle of interest has levels that add up to more
};

/// Those edges of a selection that may lie on a cycle of interest, with their ends numbered from 0.
class Core {
 public:
  Core(const EdgeList& graph, Selection selection, bool directed, Context& context)
      : directed_(directed),
        ids_(std::move(selection.ids)),
        levels_(std::move(selection.levels)),
        sources_(ids_.size()),
        targets_(ids_.size()) {
    for_each_index(ids_.size(), context, [&](EdgeId k) {
      sources_[k] = graph.sources[ids_[k]];
      targets_[k] = graph.targets[ids_[k]];
    });
    trim(graph.num_vertices, selection.budget, context);
    renumber(graph.num_vertices, context);
    out_ = directed ? out_adjacency(edges(), &context) : undirected_adjacency(edges());
    if (directed) {
      const Buffer<Vertex> component = strong_components(out_, context).component;
      const auto is_inner = [&](Vertex u, Vertex v, int /*level*/) {
        return component[u] == component[v];
      };
      if (keep_edges(context, is_inner) > 0) out_ = out_adjacency(edges(), &context);
      in_ = in_adjacency(edges(), &context);
    }
    for (Buffer<EdgeId>* slots : {&out_.edge_ids, &in_.edge_ids}) {
      for_each_index(slots->size(), context, [&](EdgeId k) { (*slots)[k] = ids_[(*slots)[k]]; });
    }
  }

  [[nodiscard]] bool directed() const { return directed_; }
  [[nodiscard]] bool empty() const { return ids_.empty(); }
  /// Returns the graph's number for each vertex, in rising order.
  [[nodiscard]] std::span<const Vertex> vertices() const { return vertices_; }
  /// These lists name the edges by their ids in the graph.
  [[nodiscard]] const Adjacency& out() const { return out_; }
  [[nodiscard]] const Adjacency& in() const { return directed_ ? in_ : out_; }

 private:
  [[nodiscard]] EdgeList edges() const {
    return {static_cast<Vertex>(vertices_.size()), sources_, targets_};
  }

  /// Drops the edges that fail a test of their ends and level, and returns their number.
  template <class Keep>
  std::size_t keep_edges(Context& context, const Keep& keep) {
    const std::size_t before = ids_.size();
    std::size_t kept = 0;
    for_each_index(before, context,
                   [&kept, keep, ids = ids_.data(), levels = levels_.data(),
                    sources = sources_.data(), targets = targets_.data()](EdgeId k) {
                     const std::size_t to = kept;
                     kept += static_cast<std::size_t>(keep(sources[k], targets[k], levels[k]));
                     sources[to] = sources[k];
                     targets[to] = targets[k];
                     ids[to] = ids[k];
                     levels[to] = levels[k];
                   });
    for (auto* column : {&ids_, &sources_, &targets_}) column->resize(kept);
    levels_.resize(kept);
    return before - kept;
  }

  /// Drops each edge that is over the budget together with the cheapest way on from one of its
  /// ends, or that has no way on. It repeats this while a pass drops a good share. These passes
  /// need no adjacency lists, and they leave little of a sparse selection.
  void trim(Vertex n, int budget, Context& context) {
    constexpr std::size_t kKeptForEachDropped = 8;
    // These are the least levels of an arc in and of an arc out, or the two least of the edges.
    struct Least {
      std::uint8_t first = 255;
      std::uint8_t second = 255;

      void add_edge(std::uint8_t level) {
        second = std::min(second, std::max(first, level));
        first = std::min(first, level);
      }
      [[nodiscard]] int beside(std::uint8_t level) const { return level == first ? second : first; }
    };
    std::vector<Least> by_vertex;
    for (std::size_t dropped = ids_.size(); dropped * kKeptForEachDropped > ids_.size();) {
      by_vertex.assign(n, {});
      Least* const least = by_vertex.data();
      const bool directed = directed_;
      for_each_index(ids_.size(), context,
                     [=, levels = levels_.data(), sources = sources_.data(),
                      targets = targets_.data()](EdgeId k) {
                       Least& source = least[sources[k]];
                       Least& target = least[targets[k]];
                       const std::uint8_t level = levels[k];
                       if (directed) {
                         source.second = std::min(source.second, level);
                         target.first = std::min(target.first, level);
                       } else {
                         source.add_edge(level);
                         target.add_edge(level);
                       }
                     });
      dropped = keep_edges(context, [=](Vertex u, Vertex v, std::uint8_t level) {
        const int before = directed ? least[u].first : least[u].beside(level);
        const int after = directed ? least[v].second : least[v].beside(level);
        return level + std::max(before, after) <= budget;  // In a cycle of two, they are one edge.
      });
    }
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
  Buffer<std::uint8_t> levels_;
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
  constexpr std::size_t kAhead = 4;  // candidates between a prefetch and its use
  for (std::size_t k = 0; k < n; ++k) {
    for (const Adjacency* lists : {&core.out(), &core.in()}) {
      for (const Vertex v :
           lists->neighbors_of(candidates[std::min<std::size_t>(k + kAhead, n - 1)])) {
        prefetch(&remaining[v]);
      }
    }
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
    if (is_removed[candidates[k]] != 0) continue;
    order.roots.push_back(static_cast<Vertex>(order.vertices.size()));
    remove(candidates[k]);
  }
  return order;
}

}  // namespace cyclekit::cycles
