// Turns nearly balanced flows into a cycle, in O(n) memory. This is section 5 and appendix A.1 of
// Altschuler and Parrilo.
//
// The flows are rounded down to whole units. What is then left over at a vertex is sent to the root
// along one search tree, and from there along the other to the vertices that lack flow. The result
// is an exact circulation, because it is held in integers. A circulation is a sum of cycles, and
// the best of those is no worse than its own mean cost.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/stream/balancing/osborne.hpp"
#include "cyclekit/stream/balancing/trees.hpp"

namespace cyclekit::stream {

/// A circulation in whole units. Each vertex holds the flows of a few of its arcs, and computes the
/// next ones from its row when those are used up.
class Circulation {
 public:
  /// Returns the greatest resolution at which no sum overflows, given that no flow exceeds 1.
  static double finest(const Stream& stream) {
    return 0x1p60 / static_cast<double>(stream.num_arcs());
  }

  /// Rounds the flows as the paper's RoundQCirc does. A flow of 1 becomes `resolution` units.
  Circulation(const Stream& stream, Osborne& osborne, const SearchTrees& trees, double resolution,
              Context& context)
      : scale_(stream.scale()),
        osborne_(&osborne),
        resolution_(resolution),
        reader_(stream, context),
        ticker_(context),
        queues_(stream.num_vertices()) {
    const Vertex n = stream.num_vertices();
    make_queues(stream, trees);
    Buffer<std::int64_t> surplus(n, 0);
    for (Vertex u = 0; u < n; ++u) {
      for_each_unit_flow(u, n, [&](std::size_t j, const Flow& flow) {
        surplus[u] -= flow.units;
        surplus[flow.target] += flow.units;
        count(flow);
        enqueue(queues_[u], j, flow);
        return true;
      });
    }
    reroute(trees.in, surplus, 1);
    reroute(trees.out, surplus, -1);
  }

  /// Returns the mean cost of a unit of flow, or NaN if there is no flow.
  [[nodiscard]] double mean_cost() const { return cost_ / units_; }

  /// Cancels cycles, as the paper's RoundCycle does, until none is left or `visit(cycle, mean)`
  /// returns false. To cancel a cycle is to take its least flow off all its arcs. The search keeps
  /// its path from one cycle to the next, so the time is linear in the number of units.
  template <class Visit>
  void cancel(const Visit& visit) {
    Buffer<Vertex> step_of(queues_.size(), kNoVertex);
    std::vector<Flow*> path;
    ArcCycle cycle;
    for (Vertex start = 0; start < queues_.size(); ++start) {
      for (Vertex u = start; Flow* flow = front(u);) {
        step_of[u] = static_cast<Vertex>(path.size());
        path.push_back(flow);
        u = flow->target;
        if (step_of[u] == kNoVertex) continue;

        const std::span closed = std::span(path).subspan(step_of[u]);
        std::int64_t units = flow->units;
        for (const Flow* step : closed) units = std::min(units, step->units);
        double total = 0;
        cycle.clear();
        for (Flow* step : closed) {
          step->units -= units;
          step_of[step->target] = kNoVertex;
          total += step->cost;
          cycle.push_back({step->target, step->weight});
        }
        path.resize(path.size() - closed.size());
        ticker_.tick(cycle.size());
        if (!visit(cycle, total / static_cast<double>(cycle.size()))) return;
      }
      if (!path.empty()) throw_changed();  // a circulation leaves every vertex that it enters
    }
  }

 private:
  // A vertex of average degree holds about this many flows. More would take more memory, and fewer
  // would have its row read more often.
  static constexpr std::uint64_t kHeldArcs = 3;

  struct Flow {
    std::int64_t units;
    RawWeight weight;
    double cost;
    Vertex target;
  };

  /// The slots from `first` to `last` hold a vertex's flows; those before `next` are used up.
  struct Queue {
    std::size_t first = 0;
    std::size_t next = 0;
    std::size_t last = 0;
    std::size_t room = 0;    ///< for flows from the row; the tree arcs have their own
    std::size_t unread = 0;  ///< the first item of the row that did not fit, or 0
  };

  void make_queues(const Stream& stream, const SearchTrees& trees) {
    const Vertex n = stream.num_vertices();
    for (Vertex v = 1; v < n; ++v) {
      ++queues_[v].last;
      ++queues_[trees.out.parent[v]].last;
    }
    const std::uint64_t mean_degree = std::max<std::uint64_t>(stream.num_arcs() / n, 1);
    std::size_t slots = 0;
    for (Vertex u = 0; u < n; ++u) {
      const std::uint64_t degree = stream.degree(u);
      const std::size_t room = std::min(degree, 1 + (kHeldArcs * degree / mean_degree));
      const std::size_t tree_arcs = queues_[u].last;
      queues_[u] = {slots, slots, slots, room, 0};
      slots += room + tree_arcs;
    }
    flows_.resize(slots);
  }

  /// Visits the arcs of u that carry at least one unit, from the first unread one on, for as long
  /// as `visit` returns true.
  template <class Visit>
  void for_each_unit_flow(Vertex u, Vertex read_ahead, const Visit& visit) {
    const Row row = reader_.row(u, read_ahead);
    const std::span<const double> flows = osborne_->flows(u, row);
    for (std::size_t j = std::exchange(queues_[u].unread, 0); j < row.size; ++j) {
      const double units = flows[j] * resolution_;
      if (!(units >= 1)) continue;
      const Arc arc = row.arc(j);
      const auto whole = static_cast<std::int64_t>(std::min(units, resolution_));
      if (!visit(j, Flow{whole, arc.weight, row.costs[j], arc.target})) return;
    }
  }

  /// Adds the flow of item j of the row to the queue, and returns whether there was room for it.
  bool enqueue(Queue& queue, std::size_t j, const Flow& flow) {
    const bool fits = queue.last - queue.first < queue.room;
    if (fits) flows_[queue.last++] = flow;
    if (!fits && queue.unread == 0) queue.unread = j;
    return fits;
  }

  void count(const Flow& flow) {
    units_ += static_cast<double>(flow.units);
    cost_ += static_cast<double>(flow.units) * flow.cost;
  }

  /// Carries each surplus to the root (sign 1), or makes up each deficit from it (sign -1). A tree
  /// arc carries the sum over the subtree below it.
  void reroute(const SearchTree& tree, const Buffer<std::int64_t>& surplus, std::int64_t sign) {
    Buffer<std::int64_t> carried(surplus.size(), 0);
    for (std::size_t k = tree.order.size(); k-- > 1;) {
      const Vertex v = tree.order[k];
      carried[v] += std::max<std::int64_t>(sign * surplus[v], 0);
      if (carried[v] == 0) continue;
      const Vertex parent = tree.parent[v];
      carried[parent] += carried[v];
      const Flow flow{carried[v], tree.weight[v], scale_.cost(tree.weight[v]),
                      sign > 0 ? parent : v};
      count(flow);
      flows_[queues_[sign > 0 ? v : parent].last++] = flow;
    }
  }

  /// Returns the first flow out of u that is not used up, or null if there is none.
  Flow* front(Vertex u) {
    Queue& queue = queues_[u];
    while (queue.next < queue.last && flows_[queue.next].units == 0) ++queue.next;
    if (queue.next == queue.last && queue.unread != 0) {
      queue.next = queue.last = queue.first;
      for_each_unit_flow(u, 0,
                         [&](std::size_t j, const Flow& flow) { return enqueue(queue, j, flow); });
    }
    return queue.next < queue.last ? &flows_[queue.next] : nullptr;
  }

  CostScale scale_;
  Osborne* osborne_;
  double resolution_;
  Reader reader_;
  Ticker ticker_;
  std::vector<Queue> queues_;
  Buffer<Flow> flows_;
  double units_ = 0;
  double cost_ = 0;
};

}  // namespace cyclekit::stream
