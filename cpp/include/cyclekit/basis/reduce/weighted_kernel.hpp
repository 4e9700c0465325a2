// A kernel made ready for shortest-path searches.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/basis/reduce/forest.hpp"
#include "cyclekit/basis/reduce/kernel.hpp"
#include "cyclekit/basis/workers.hpp"
#include "cyclekit/graph/dijkstra_queue.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

/// `Weight` is an integer type, and every weight is positive.
template <class Weight>
class WeightedKernel {
 public:
  struct Arc {
    Weight weight;
    Vertex head;
    EdgeId edge;
  };

  WeightedKernel(const Kernel& kernel, std::span<const Weight> input_weights, Context& context)
      : kernel_(&kernel), weights_(kernel.num_edges()), offsets_(kernel.num_vertices + 2, 0) {
    Ticker ticker(context);
    for (EdgeId edge = 0; edge < num_edges(); ++edge) {
      ticker.tick();
      weights_[edge] = Weight{};
      for (const EdgeId link : kernel.chains[edge]) weights_[edge] += input_weights[link];
      total_ += weights_[edge];
      ++offsets_[source(edge) + 2];
      ++offsets_[target(edge) + 2];
    }
    lightest_ = std::ranges::min(weights_);
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    arcs_.resize(offsets_.back());
    for (EdgeId edge = 0; edge < num_edges(); ++edge) {
      ticker.tick();
      arcs_[offsets_[source(edge) + 1]++] = {weights_[edge], target(edge), edge};
      arcs_[offsets_[target(edge) + 1]++] = {weights_[edge], source(edge), edge};
    }
    for (Vertex v = 0; v < num_vertices(); ++v) {
      sort_ticking(std::span(arcs_).subspan(offsets_[v], degree(v)), ticker, lighter);
    }
  }

  [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
  [[nodiscard]] Vertex num_vertices() const { return kernel_->num_vertices; }
  [[nodiscard]] EdgeId num_edges() const { return kernel_->num_edges(); }
  [[nodiscard]] Vertex source(EdgeId edge) const { return kernel_->sources[edge]; }
  [[nodiscard]] Vertex target(EdgeId edge) const { return kernel_->targets[edge]; }
  [[nodiscard]] Vertex other_end(EdgeId edge, Vertex v) const {
    return kernel_->other_end(edge, v);
  }
  [[nodiscard]] const Weight& weight(EdgeId edge) const { return weights_[edge]; }
  [[nodiscard]] const Weight& lightest() const { return lightest_; }
  [[nodiscard]] bool equal_weights() const { return std::ranges::max(weights_) == lightest_; }
  /// A weight above that of every simple path and cycle.
  [[nodiscard]] Weight infinity() const { return total_ + Weight{1}; }
  [[nodiscard]] EdgeId degree(Vertex v) const { return offsets_[v + 1] - offsets_[v]; }
  /// The arcs that leave v come lightest first, so that a bounded search can stop early.
  [[nodiscard]] std::span<const Arc> arcs(Vertex v) const {
    return {arcs_.data() + offsets_[v], degree(v)};
  }

  /// Takes arcs out of the lists. All edges keep their ids.
  template <class Predicate>
  void remove_arcs_if(const Predicate& removed) {
    EdgeId kept = 0;
    for (Vertex v = 0, slot = 0; v < num_vertices(); ++v) {
      for (; slot < offsets_[v + 1]; ++slot) {
        if (!removed(arcs_[slot])) arcs_[kept++] = arcs_[slot];
      }
      offsets_[v + 1] = kept;
    }
  }

  /// Returns the edges outside a minimum spanning forest, in rising order (Boruvka's algorithm).
  [[nodiscard]] std::vector<EdgeId> cotree_edges(Context& context) const {
    Ticker ticker(context);
    Forest forest(num_vertices());
    std::vector<bool> in_tree(num_edges(), false);
    std::vector<EdgeId> open(num_edges());  // the edges that may still join two trees
    std::iota(open.begin(), open.end(), EdgeId{0});
    std::vector<EdgeId> exits(num_vertices(), kNoEdge);  // by root: the lightest edge out
    std::vector<Vertex> roots;
    while (!open.empty()) {
      std::erase_if(open, [&](EdgeId edge) {
        ticker.tick();
        const Vertex u = forest.root(source(edge));
        const Vertex v = forest.root(target(edge));
        if (u == v) return true;
        for (const Vertex root : {u, v}) {
          if (exits[root] == kNoEdge) roots.push_back(root);
          if (exits[root] == kNoEdge || weight(edge) < weight(exits[root])) exits[root] = edge;
        }
        return false;
      });
      for (const Vertex root : roots) {
        const EdgeId edge = std::exchange(exits[root], kNoEdge);
        if (forest.link(source(edge), target(edge))) in_tree[edge] = true;
      }
      roots.clear();
    }
    for (EdgeId edge = 0; edge < num_edges(); ++edge) {
      if (!in_tree[edge]) open.push_back(edge);
    }
    return open;
  }

 private:
  static constexpr auto lighter = [](const Arc& left, const Arc& right) {
    return left.weight != right.weight ? left.weight < right.weight : left.edge < right.edge;
  };

  const Kernel* kernel_;
  Buffer<Weight> weights_;
  Buffer<EdgeId> offsets_;
  Buffer<Arc> arcs_;
  Weight lightest_{};
  Weight total_{};
};

}  // namespace cyclekit::basis
