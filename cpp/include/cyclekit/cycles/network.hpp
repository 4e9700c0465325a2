// The graph as the search sees it: arcs that carry their costs, between vertices that are numbered
// in the order of their removal. The search from a root ignores every vertex of a lower number.
//
// A cost is an integer or a `Product`. All that the search needs of it is a zero, sums,
// differences, multiples and a total order that sums preserve.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/cycles/root_order.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::cycles {

/// Below this many arcs, a second thread seldom earns the time that it takes to start.
inline constexpr std::size_t kArcsForThreads = 1024;

/// The most that a cycle may cost and still be of interest.
template <class Cost>
struct Limit {
  Cost cost{};
  bool is_finite = false;
  bool is_strict = false;  ///< whether `cost` itself is too much

  [[nodiscard]] bool admits(const Cost& total) const {
    return !is_finite || (is_strict ? total < cost : total <= cost);
  }
};

/// Returns the least that a walk of 1 to `arcs` arcs can cost, if no arc costs less than `floor`.
template <class Cost>
Cost least_cost(const Cost& floor, std::uint32_t arcs) {
  return floor < Cost{} ? floor * std::int64_t{arcs} : floor;
}

template <class Cost>
struct Arc {
  Cost cost;
  Vertex neighbor;
  EdgeId edge;  ///< the id in the graph
};

/// One list of arcs for each vertex. The neighbours fall within a list, so that a scan can stop at
/// the first one that has been removed.
template <class Cost>
class ArcLists {
 public:
  ArcLists() = default;

  /// `opposite` lists the same arcs under their other ends.
  ArcLists(const Adjacency& lists, const Adjacency& opposite, const RemovalOrder& order,
           std::span<const Cost> costs, Context& context)
      : offsets_(order.vertices.size() + 1, 0), arcs_(lists.num_slots()) {
    const auto n = static_cast<Vertex>(order.vertices.size());
    Buffer<EdgeId> next_slot(n);
    for (Vertex v = 0; v < n; ++v) {
      next_slot[order.vertices[v]] = offsets_[v];
      offsets_[v + 1] = offsets_[v] + lists.degree(order.vertices[v]);
    }
    Ticker ticker(context);
    for (Vertex neighbor = n; neighbor-- > 0;) {
      const Vertex soon = order.vertices[neighbor - std::min(neighbor, kAhead)];
      for (EdgeId slot = opposite.begin(soon); slot < opposite.end(soon); ++slot) {
        prefetch(&next_slot[opposite.neighbors[slot]]);
        prefetch(&costs[opposite.edge_ids[slot]]);
      }
      const Vertex later = order.vertices[neighbor - std::min(neighbor, 2 * kAhead)];
      prefetch(opposite.neighbors.data() + opposite.begin(later));
      prefetch(opposite.edge_ids.data() + opposite.begin(later));
      const Vertex u = order.vertices[neighbor];
      for (EdgeId slot = opposite.begin(u); slot < opposite.end(u); ++slot) {
        const EdgeId edge = opposite.edge_ids[slot];
        arcs_[next_slot[opposite.neighbors[slot]]++] = {costs[edge], neighbor, edge};
      }
      ticker.tick(opposite.degree(u) + 1);
    }
  }

  void prefetch_list(Vertex v) const { prefetch(&offsets_[v]); }
  [[nodiscard]] std::span<const Arc<Cost>> all() const { return arcs_; }
  [[nodiscard]] std::span<const Arc<Cost>> of(Vertex v) const {
    return {arcs_.data() + offsets_[v], arcs_.data() + offsets_[v + 1]};
  }

 private:
  static constexpr Vertex kAhead = 6;  // vertices between a prefetch and its use

  Buffer<EdgeId> offsets_;
  Buffer<Arc<Cost>> arcs_;
};

template <class Cost>
class Network {
 public:
  Network() = default;

  /// `costs` is indexed by the graph's edge ids.
  Network(const Core& core, const RemovalOrder& order, std::span<const Cost> costs,
          Context& context)
      : directed_(core.directed()), roots_(order.roots), cheapest_(order.vertices.size()) {
    const bool is_shared = directed_ && core.out().num_slots() > 64 * kArcsForThreads;
    run_team(context, is_shared ? std::min(context.threads(), 2U) : 1,
             [&](Team& team, unsigned member) {
               if (member == 0) out_ = ArcLists<Cost>(core.out(), core.in(), order, costs, context);
               if (directed_ && member + 1 == team.size()) {
                 in_ = ArcLists<Cost>(core.in(), core.out(), order, costs, context);
               }
             });
    const auto leads_on = [](const ArcLists<Cost>& lists, Vertex v) {
      return !lists.of(v).empty() && lists.of(v).front().neighbor > v;
    };
    std::erase_if(roots_, [&](Vertex v) { return !leads_on(out(), v) || !leads_on(in(), v); });
    const Cost* cheapest = nullptr;
    for_each_index(num_vertices(), context, [&](Vertex k) {
      const Vertex v = num_vertices() - 1 - k;
      for (const ArcLists<Cost>* lists : {&out(), &in()}) {
        for (const Arc<Cost>& arc : lists->of(v)) {
          if (arc.neighbor < v) break;
          if (cheapest == nullptr || arc.cost < *cheapest) cheapest = &arc.cost;
        }
      }
      cheapest_[v] = cheapest;
    });
  }
  Network(Network&&) noexcept = default;
  Network& operator=(Network&&) noexcept = default;

  [[nodiscard]] bool directed() const { return directed_; }
  [[nodiscard]] Vertex num_vertices() const { return static_cast<Vertex>(cheapest_.size()); }
  [[nodiscard]] std::span<const Vertex> roots() const { return roots_; }
  [[nodiscard]] const ArcLists<Cost>& out() const { return out_; }
  [[nodiscard]] const ArcLists<Cost>& in() const { return directed_ ? in_ : out_; }
  /// Returns the least cost of an arc that is left when this root has its turn.
  [[nodiscard]] const Cost& floor(Vertex root) const { return *cheapest_[root]; }

 private:
  bool directed_ = true;
  Buffer<Vertex> roots_;
  ArcLists<Cost> out_;
  ArcLists<Cost> in_;
  std::vector<const Cost*> cheapest_;
};

}  // namespace cyclekit::cycles
