// The order of the "greedy" method: the greedy order within the strong components, local moves, and
// a simple bound. It has none of the set-up of search.hpp, which would take most of its time.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "cyclekit/feedback/greedy/greedy.hpp"
#include "cyclekit/feedback/greedy/incidence.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

struct QuickOrder {
  Ranks ranks;
  HugeInt lower{0};             ///< no solution weighs less; on the scale of `Column::get`
  StrongComponents components;  ///< `ranks` is the order within each, and says nothing across them
};

namespace detail {

/// Moves each vertex in turn to a place that cuts no more, in time linear in its degree.
///
/// The vertex of rank r starts with the key 2r + 1. A move gives it an even key, which puts it
/// behind all that have this key already, so one stable sort ends the pass.
template <class Cost>
class LocalMoves {
 public:
  LocalMoves(const Network<Cost>& network, const Incidence<Cost>& lists, bool constrained)
      : network_(&network),
        lists_(&lists),
        constrained_(constrained),
        last_key_(2 * network.num_vertices),
        keys_(network.num_vertices) {}

  /// Moves every vertex once. The argument and the result list the vertices in their order.
  Buffer<Vertex> pass(const Buffer<Vertex>& order, Context& context) {
    for (Vertex rank = 0; rank < order.size(); ++rank) keys_[order[rank]] = (2 * rank) + 1;
    room_ = network_->budgets;
    Ticker ticker(context);
    for (Vertex v = 0; v < room_.size(); ++v) {
      ticker.tick((*lists_)[v].size() + 1);
      if (!network_->has_budget(v)) room_[v] = Cost{0};
      for (const ArcEnd<Cost>& end : (*lists_)[v]) {
        if (!end.leaves && keys_[end.neighbor] > keys_[v]) room_[v] += end.change;
      }
    }
    for (const Vertex v : order) {
      ticker.tick((*lists_)[v].size() + 1);
      move(v);
    }
    return sort_by_key(order, last_key_, context, [&](Vertex v) { return std::size_t{keys_[v]}; });
  }

 private:
  using Key = std::uint32_t;
  // Up to this degree, trying a place beside each neighbour beats counting into buckets.
  static constexpr std::size_t kSmallDegree = 10;
  // A move uses at most this many buckets for each arc. More place the vertex better, but slower.
  static constexpr std::size_t kBucketsPerArc = 2;

  void move(Vertex v) {
    const auto ends = (*lists_)[v];
    const Key own = keys_[v];
    // Each place's cost is counted relative to that of the very first place.
    Cost least{0};
    bool cuts = false;
    for (const ArcEnd<Cost>& end : ends) {
      const bool behind = keys_[end.neighbor] < own;
      least += only_if(behind, end.change);
      cuts |= behind == end.leaves;
    }
    if (!cuts) return;

    Key low = 0;
    Key high = last_key_;
    if (constrained_) {
      for (const ArcEnd<Cost>& end : ends) {
        if (end.is_protected && end.leaves) high = std::min(high, keys_[end.neighbor] - 1);
        if (end.is_protected && !end.leaves) low = std::max(low, keys_[end.neighbor]);
      }
    }
    Key best = own;
    const auto offer = [&](Key key, const Cost& cost) {
      const bool better = (cost <= least) & (key - low <= high - low);
      best = better ? key : best;
      least = better ? cost : least;
    };
    if (ends.size() <= kSmallDegree) {
      for (const ArcEnd<Cost>& anchor : ends) {
        // The place is just before the arc's head, or just behind its tail.
        const Key near = keys_[anchor.neighbor];
        const Key key = (anchor.leaves ? std::max(near, Key{1}) - 1 : near + 1) & ~Key{1};
        Cost cost{0};
        for (const ArcEnd<Cost>& end : ends)
          cost += only_if(keys_[end.neighbor] <= key, end.change);
        offer(key, cost);
      }
    } else {
      // Bucket b holds the keys up to b << shift.
      const int shift = std::max(1, bits_of(last_key_ / (kBucketsPerArc * ends.size())));
      const auto bucket = [&](std::uint64_t key) { return (key + (1ULL << shift) - 1) >> shift; };
      buckets_.assign(bucket(last_key_) + 1, Cost{0});
      for (const ArcEnd<Cost>& end : ends) buckets_[bucket(keys_[end.neighbor])] += end.change;
      Cost cost{0};
      for (std::uint64_t b = 0; b < buckets_.size(); ++b) {
        cost += buckets_[b];
        offer(static_cast<Key>(std::min<std::uint64_t>(b << shift, last_key_)), cost);
      }
    }
    if (!room_.empty() && !shift_loads(v, own, best)) {
      shift_loads(v, best, own);
      return;
    }
    keys_[v] = best;
  }

  /// Updates the room in the budgets for a move of v, and says whether they allow it.
  bool shift_loads(Vertex v, Key from, Key to) {
    const auto ends = (*lists_)[v];
    const auto head = [&](const ArcEnd<Cost>& end) { return end.leaves ? end.neighbor : v; };
    for (const ArcEnd<Cost>& end : ends) {
      const Key key = keys_[end.neighbor];
      room_[head(end)] += only_if(key <= from, end.change) - only_if(key <= to, end.change);
    }
    return std::ranges::none_of(ends, [&](const ArcEnd<Cost>& end) {
      return network_->has_budget(head(end)) && room_[head(end)] < Cost{0};
    });
  }

  const Network<Cost>* network_;
  const Incidence<Cost>* lists_;
  bool constrained_;
  Key last_key_;
  Buffer<Key> keys_;
  Buffer<Cost> room_;  // by vertex, or empty: what is left of its budget
  Buffer<Cost> buckets_;
};

/// Removes the loops and the arcs between components. Returns the cost of the loops, which it also
/// takes from the budgets.
template <class Cost>
Cost keep_inner_arcs(Network<Cost>& network, std::span<const Vertex> component, Context& context) {
  Cost loops{0};
  EdgeId kept = 0;
  for_each_index(network.num_arcs(), context, [&](EdgeId arc) {
    const Vertex tail = network.tails[kept] = network.tails[arc];
    const Vertex head = network.heads[kept] = network.heads[arc];
    const Cost cost = network.costs[kept] = network.costs[arc];
    if (tail != head) {
      kept += component[tail] == component[head] ? 1 : 0;
      return;
    }
    if (is_unlimited(cost)) refuse_constraints();
    loops += cost;
    if (!network.has_budget(head)) return;
    if (network.budgets[head] < cost) refuse_constraints();
    network.budgets[head] -= cost;
  });
  network.tails.resize(kept);
  network.heads.resize(kept);
  network.costs.resize(kept);
  return loops;
}

/// Returns a lower bound. Each component loses at least its lightest arc, and two vertices with
/// arcs both ways lose all the arcs of one way.
template <class Cost>
Cost simple_bound(const Incidence<Cost>& lists, const StrongComponents& parts, Context& context) {
  Cost bound{0};
  Buffer<Cost> net(parts.vertices.size(), Cost{0});  // by neighbour
  Ticker ticker(context);
  for (Vertex part = 0; part < parts.count(); ++part) {
    Cost lightest{kUnlimited};
    Cost pairs{0};  // each pair is counted at both its vertices
    for (const Vertex v : parts.members(part)) {
      ticker.tick(lists[v].size() + 1);
      for (const ArcEnd<Cost>& end : lists[v]) {
        net[end.neighbor] += end.change;
        const Cost cost = std::max(end.change, -end.change);
        pairs += only_if(end.leaves, cost);
        if (within_budget(cost, lightest) && !end.is_protected) lightest = cost;
      }
      // The lighter way is what leaves, less any excess of that over what enters.
      for (const ArcEnd<Cost>& end : lists[v]) {
        const Cost excess = std::exchange(net[end.neighbor], Cost{0});
        pairs -= only_if(excess > Cost{0}, excess);
      }
    }
    bound += std::max(lightest, pairs >> 1);
  }
  return bound;
}

}  // namespace detail

/// The constraints must have a solution. A pass of moves that is under way at `end_of_moves` is
/// dropped.
inline QuickOrder quick_order(const Digraph& graph, const Constraints& constraints,
                              const Deadline& end_of_moves, Context& context) {
  // Up to this many pairs of vertices for each arc, scanning for a vertex beats keeping a heap.
  constexpr std::uint64_t kPairsPerArc = 64;
  // On such a graph the order costs little more than a pass of moves, so the passes stop once they
  // have visited this many arcs for each vertex.
  constexpr std::uint64_t kVisitsPerVertex = 8;
  constexpr std::uint64_t kMostPasses = 3;
  check_problem(graph, constraints);
  QuickOrder result{{}, 0, strong_components(graph.out(), context)};
  const StrongComponents& parts = result.components;
  Buffer<Vertex> order;
  with_integer(total_bits(graph), [&]<class Cost>(std::type_identity<Cost>) {
    Network<Cost> network = make_network<Cost>(graph, constraints, context);
    const Cost loops = detail::keep_inner_arcs(network, parts.component, context);
    const Incidence<Cost> lists(network, context);
    result.lower = static_cast<HugeInt>(loops + detail::simple_bound(lists, parts, context));
    const std::uint64_t n = network.num_vertices;
    const std::uint64_t m = network.num_arcs();
    const bool dense = n * n <= kPairsPerArc * m;
    order = invert(dense ? detail::Greedy<Cost, true>(network, lists, context).run()
                         : detail::Greedy<Cost>(network, lists, context).run());
    detail::LocalMoves<Cost> moves(network, lists, !constraints.protected_arcs.empty());
    const std::uint64_t passes =
        dense ? std::clamp<std::uint64_t>(kVisitsPerVertex * n / (m + 1), 1, kMostPasses)
              : kMostPasses;
    finishes_by(end_of_moves, context, [&](Context& timed) {
      for (std::uint64_t pass = 0; pass < passes; ++pass) order = moves.pass(order, timed);
    });
  });
  result.ranks = invert(order);
  return result;
}

}  // namespace cyclekit::feedback
