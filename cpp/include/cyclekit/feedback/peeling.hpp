// The order that cuts the least weight into any one vertex, exactly, in O(m log m).
//
// A vertex's load is the weight that enters it from vertices with no place yet, itself included.
// Place next any vertex whose load is within the peak so far, and whose constraints allow it. When
// there is none, raise the peak to the least load that they allow.
//
// Let S be the vertices without a place when the peak last rose. In any order, the first vertex of
// S has all its arcs from S cut. For each vertex of S that breaks a constraint or cuts at least the
// peak, so no order does better. If the constraints allow no vertex of S, they cannot be met.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

struct MinMax {
  bool feasible = true;
  Ranks ranks;             ///< if feasible
  HugeInt peak{0};         ///< if feasible: the optimum, on the scale of `Column::get`
  Buffer<Vertex> witness;  ///< the set S, in rising order; empty if the peak is 0
};

namespace detail {

template <class Cost>
class Peeling {
 public:
  Peeling(const Digraph& graph, const Constraints& constraints, Context& context)
      : graph_(&graph),
        ticker_(context),
        loads_(graph.num_vertices(), Cost{0}),
        budgets_(constraints.budgets<Cost>()) {
    const Adjacency& out = graph.out();
    for_each_index(out.num_slots(), context, [&](EdgeId slot) {
      if (slot + kAhead < out.num_slots()) prefetch(&loads_[out.neighbors[slot + kAhead]]);
      loads_[out.neighbors[slot]] += graph.out_weights().get<Cost>(slot);
    });
    if (!constraints.protected_arcs.empty()) {
      is_protected_.resize(graph.num_edges());
      protected_in_degree_.assign(graph.num_vertices(), 0);
    }
    for (const EdgeId arc : constraints.protected_arcs) {
      if (!is_protected_[arc]) ++protected_in_degree_[graph.edges().targets[arc]];
      is_protected_[arc] = true;
    }
    order_.reserve(graph.num_vertices());
  }

  MinMax run() && {
    const Vertex n = graph_->num_vertices();
    MinMax result;
    std::size_t witness_start = n;
    for (Vertex v = 0; v < n; ++v) consider(v);
    for (std::size_t next = 0; next < n; ++next) {
      if (next == order_.size()) {
        const Cost before = peak_;
        result.feasible = raise_peak();
        if (!result.feasible || peak_ > before) witness_start = next;
        if (!result.feasible) break;
      }
      release_arcs(next);
    }
    result.ranks.assign(n, kNoVertex);
    for (Vertex rank = 0; rank < order_.size(); ++rank) result.ranks[order_[rank]] = rank;
    for (Vertex v = 0; v < n; ++v) {
      if (result.ranks[v] >= witness_start) result.witness.push_back(v);
    }
    result.peak = static_cast<HugeInt>(peak_);
    return result;
  }

 private:
  static constexpr std::size_t kAhead = 16;  // steps between a prefetch and its use
  // The heap holds only the loads within a window, which widens in this many steps to hold all.
  // Most vertices fall below the peak without ever entering it.
  static constexpr std::size_t kWindows = 32;
  static constexpr std::size_t kSampleSize = 512;  // loads from which the next window is chosen
  static constexpr int kPlaced = -1;               // the load of a vertex that has its place

  [[nodiscard]] bool is_allowed(Vertex v) const {
    return (protected_in_degree_.empty() || protected_in_degree_[v] == 0) &&
           (budgets_.empty() || within_budget(loads_[v], budgets_[v]));
  }

  void place(Vertex v) {
    loads_[v] = Cost{kPlaced};
    order_.push_back(v);
  }

  [[gnu::always_inline]] void consider(Vertex v) {
    const Cost& load = loads_[v];
    if (load > window_ || load == Cost{kPlaced} || !is_allowed(v)) return;
    if (load <= peak_) return place(v);
    heap_.emplace(load, v);
  }

  void release_arcs(std::size_t rank) {
    const Adjacency& out = graph_->out();
    const Column& weights = graph_->out_weights();
    if (rank + kAhead < order_.size()) {
      prefetch(&out.offsets[order_[rank + kAhead]]);
      const EdgeId soon = out.begin(order_[rank + (kAhead / 2)]);
      prefetch(out.neighbors.data() + soon);
      prefetch(weights.is_float() ? static_cast<const void*>(weights.floats().data() + soon)
                                  : weights.integers().data() + soon);
      for (const Vertex v : out.neighbors_of(order_[rank + (kAhead / 4)])) prefetch(&loads_[v]);
    }
    const Vertex u = order_[rank];
    ticker_.tick(out.degree(u) + 1);
    for (EdgeId slot = out.begin(u); slot < out.end(u); ++slot) {
      const Vertex v = out.neighbors[slot];
      if (loads_[v] == Cost{kPlaced}) continue;
      loads_[v] -= weights.get<Cost>(slot);
      if (!is_protected_.empty() && is_protected_[out.edge_ids[slot]]) --protected_in_degree_[v];
      consider(v);
    }
  }

  /// Places the allowed vertex of least load, and says whether there was one.
  bool raise_peak() {
    while (true) {
      for (; !heap_.empty(); heap_.pop()) {
        ticker_.tick();
        const Vertex v = heap_.top().second;
        if (loads_[v] == Cost{kPlaced}) continue;
        peak_ = loads_[v];  // loads only fall, so the least entry of a vertex is its current one
        place(v);
        return true;
      }
      if (windows_ == kWindows) return false;
      widen_window();
    }
  }

  void widen_window() {
    const Vertex n = graph_->num_vertices();
    const bool last = ++windows_ == kWindows;
    const std::size_t stride = last ? 1 : 1 + ((n - order_.size()) / kSampleSize);
    std::vector<Cost> sample{window_};
    for (std::size_t v = 0; v < n; v += stride) {
      if (loads_[v] > window_) sample.push_back(loads_[v]);
    }
    const auto quantile = sample.begin() + ((sample.size() - 1) * windows_ / kWindows);
    std::ranges::nth_element(sample, quantile);
    window_ = *quantile;
    for (Vertex v = 0; v < n; ++v) {
      ticker_.tick();
      consider(v);
    }
  }

  using Entry = std::pair<Cost, Vertex>;

  const Digraph* graph_;
  Ticker ticker_;
  Buffer<Cost> loads_;
  Buffer<Cost> budgets_;
  std::vector<bool> is_protected_;
  Buffer<EdgeId> protected_in_degree_;
  Buffer<Vertex> order_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap_;
  Cost peak_{0};
  Cost window_{0};
  std::size_t windows_ = 0;
};

}  // namespace detail

/// Returns the order with the least peak. The graph's weights must be at least 0.
inline MinMax peel(const Digraph& graph, const Constraints& constraints, Context& context) {
  check_problem(graph, constraints);
  return with_integer(total_bits(graph), [&]<class Cost>(std::type_identity<Cost>) {
    return detail::Peeling<Cost>(graph, constraints, context).run();
  });
}

/// What a set of arcs weighs, on the scale of `Column::get`.
struct Totals {
  HugeInt weight;
  HugeInt largest_load;  ///< the most weight that enters one vertex
};

/// Adds up the weights of these arcs, which must be distinct.
inline Totals totals_of(const Digraph& graph, std::span<const EdgeId> arcs, Context& context) {
  return with_integer(total_bits(graph), [&]<class Cost>(std::type_identity<Cost>) {
    Buffer<Cost> loads(std::size_t{graph.num_vertices()} + 1, Cost{0});
    Cost total{0};
    for_each_index(arcs.size(), context, [&](std::size_t k) {
      const Cost weight = graph.weights().get<Cost>(arcs[k]);
      loads[graph.edges().targets[arcs[k]]] += weight;
      total += weight;
    });
    return Totals{static_cast<HugeInt>(total), static_cast<HugeInt>(std::ranges::max(loads))};
  });
}

}  // namespace cyclekit::feedback
