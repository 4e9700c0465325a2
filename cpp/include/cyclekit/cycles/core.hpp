// The part of a selection of edges that can lie on cycles. It knows the costs only roughly, so that
// it is compiled once for all their types.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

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
  /// If it is `thorough`, it also drops the arcs between strong components.
  Core(const EdgeList& graph, Selection selection, bool directed, bool thorough, Context& context)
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
    if (directed && thorough) {
      const Buffer<Vertex> component = strong_components(out_, context).component;
      const auto is_inner = [&](Vertex u, Vertex v, int /*level*/) {
        return component[u] == component[v];
      };
      if (keep_edges(context, is_inner) > 0) out_ = out_adjacency(edges(), &context);
    }
    if (directed) in_ = in_adjacency(edges(), &context);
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

}  // namespace cyclekit::cycles
