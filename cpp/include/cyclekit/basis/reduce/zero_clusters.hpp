// Contracts the edges of weight zero, so that the methods see positive weights only.
//
// A cluster is a component of the zero edges. Any basis of its cycles weighs nothing, and a cycle
// of the contracted graph becomes one of the input, of equal weight, along paths within clusters.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/numeric/column.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::basis {

class ZeroClusters {
 public:
  ZeroClusters(const EdgeList& graph, const Column& weights, Context& context)
      : graph_(graph), nodes_(graph.num_vertices), ticker_(context) {
    Buffer<EdgeId> zero_edges;
    for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) {
      (weights.sign(edge) == 0 ? zero_edges : positive_edges_).push_back(edge);
    }
    set_ends(zero_edges, [](Vertex v) { return v; });
    lists_ = undirected_adjacency({graph.num_vertices, sources_, targets_});
    for (EdgeId& edge : lists_.edge_ids) edge = zero_edges[edge];
    grow_trees();
    set_ends(positive_edges_, [&](Vertex v) { return nodes_[v].cluster; });
    entries_.assign(num_clusters_, kNoVertex);
  }

  /// The graph of the clusters. Its edge k is `positive_edges()[k]`.
  [[nodiscard]] EdgeList contracted() const { return {num_clusters_, sources_, targets_}; }
  [[nodiscard]] std::span<const EdgeId> positive_edges() const { return positive_edges_; }

  /// Returns a basis of the cycles of weight zero. Each is an edge outside the clusters' spanning
  /// trees, with a path of tree edges and edges that earlier cycles have closed.
  EdgeSets zero_cycles() {
    EdgeSets cycles;
    for (const Vertex u : order_) {
      for (EdgeId slot = lists_.begin(u); slot < lists_.end(u); ++slot) {
        const EdgeId edge = lists_.edge_ids[slot];
        if (usable_[edge]) continue;
        append_path(u, lists_.neighbors[slot], cycles.edges);
        cycles.edges.push_back(edge);
        cycles.close();
        usable_[edge] = true;
      }
    }
    return cycles;
  }

  /// Adds to `cycles` the cycle of the input that a cycle of the contracted graph stands for.
  void lift(std::span<const EdgeId> cycle, EdgeSets& cycles) {
    for (const EdgeId contracted_edge : cycle) {
      const EdgeId edge = positive_edges_[contracted_edge];
      cycles.edges.push_back(edge);
      for (const Vertex v : {graph_.sources[edge], graph_.targets[edge]}) {
        Vertex& entry = entries_[nodes_[v].cluster];
        if (entry != kNoVertex) append_path(entry, v, cycles.edges);
        entry = entry == kNoVertex ? v : kNoVertex;
      }
    }
    cycles.close();
  }

 private:
  struct Node {
    Vertex cluster = kNoVertex;
    Vertex depth = 0;
    EdgeId tree_edge = kNoEdge;
    EdgeId reached_by = kNoEdge;  // set only during `append_searched_path`
  };

  // A path in the tree is taken at once if it has at most this many edges. A lower limit gives a
  // smaller result, but more searches for shorter paths.
  static constexpr std::size_t kShortPath = 24;
  // A search may scan this many arcs for each edge of the tree path that was given up.
  static constexpr std::size_t kArcsPerTreeStep = 8;

  template <class Rename>
  void set_ends(std::span<const EdgeId> edges, const Rename& rename) {
    sources_.clear();
    targets_.clear();
    for (const EdgeId edge : edges) {
      sources_.push_back(rename(graph_.sources[edge]));
      targets_.push_back(rename(graph_.targets[edge]));
    }
  }

  [[nodiscard]] Vertex other_end(EdgeId edge, Vertex v) const {
    return graph_.sources[edge] ^ graph_.targets[edge] ^ v;
  }

  void grow_trees() {
    usable_.assign(graph_.num_edges(), false);
    for (Vertex root = 0; root < graph_.num_vertices; ++root) {
      if (nodes_[root].cluster != kNoVertex) continue;
      nodes_[root].cluster = num_clusters_++;
      order_.push_back(root);
      for (std::size_t next = order_.size() - 1; next < order_.size(); ++next) {
        const Vertex u = order_[next];
        ticker_.tick(1 + lists_.degree(u));
        for (EdgeId slot = lists_.begin(u); slot < lists_.end(u); ++slot) {
          const Vertex v = lists_.neighbors[slot];
          if (nodes_[v].cluster != kNoVertex) continue;
          nodes_[v] = {nodes_[u].cluster, nodes_[u].depth + 1, lists_.edge_ids[slot]};
          usable_[lists_.edge_ids[slot]] = true;
          order_.push_back(v);
        }
      }
    }
  }

  /// Appends a path from u to v within their cluster.
  ///
  /// Tree paths alone would fill a grid's basis with n^1.5 edges, and searches alone would be slow
  /// on an expander. So the two take turns, with doubling effort.
  void append_path(Vertex u, Vertex v, Buffer<EdgeId>& path) {
    for (std::size_t steps = kShortPath;; steps *= 2) {
      if (append_tree_path(u, v, steps, path)) return;
      if (append_searched_path(u, v, steps * kArcsPerTreeStep, path)) return;
    }
  }

  bool append_tree_path(Vertex u, Vertex v, std::size_t steps, Buffer<EdgeId>& path) {
    const std::size_t before = path.size();
    while (u != v && path.size() - before < steps) {
      Vertex& deeper = nodes_[u].depth > nodes_[v].depth ? u : v;
      path.push_back(nodes_[deeper].tree_edge);
      deeper = other_end(path.back(), deeper);
    }
    ticker_.tick(1 + path.size() - before);
    if (u != v) path.resize(before);
    return u == v;
  }

  bool append_searched_path(Vertex u, Vertex v, std::size_t arcs, Buffer<EdgeId>& path) {
    const auto found = [&] { return nodes_[v].reached_by != kNoEdge; };
    queue_.assign(1, u);
    for (std::size_t next = 0; next < queue_.size() && arcs > 0 && !found(); ++next) {
      const Vertex from = queue_[next];
      for (EdgeId slot = lists_.begin(from); slot < lists_.end(from) && arcs > 0; ++slot, --arcs) {
        ticker_.tick();
        const Vertex to = lists_.neighbors[slot];
        if (to == u || nodes_[to].reached_by != kNoEdge || !usable_[lists_.edge_ids[slot]])
          continue;
        nodes_[to].reached_by = lists_.edge_ids[slot];
        queue_.push_back(to);
      }
    }
    const bool success = found();
    for (Vertex at = v; success && at != u; at = other_end(path.back(), at)) {
      path.push_back(nodes_[at].reached_by);
    }
    for (const Vertex reached : queue_) nodes_[reached].reached_by = kNoEdge;
    return success;
  }

  EdgeList graph_;
  Adjacency lists_;  // the lists hold only the zero edges
  std::vector<Node> nodes_;
  std::vector<bool> usable_;  // by edge: whether paths may take it
  std::vector<Vertex> order_;
  std::vector<Vertex> queue_;
  std::vector<Vertex> entries_;  // by cluster: where the cycle being lifted first met it
  Vertex num_clusters_ = 0;
  Buffer<EdgeId> positive_edges_;
  Buffer<Vertex> sources_;
  Buffer<Vertex> targets_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
