// Among solutions of equal weight, chooses the one that is closest to a preferred order.
//
// That has two steps. First the cut: wherever the preferred order cuts no more than the solution
// does, its cut is taken. Then the order: the vertices come in the preferred order, except that
// each waits until the tails of all its kept arcs have come.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "cyclekit/feedback/minimal/parts.hpp"
#include "cyclekit/feedback/minimal/restore.hpp"
#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

struct Preference {
  Ranks ranks;
  /// Whether the order is an earlier solution, for a graph that may have changed since. It is then
  /// made minimal before it is compared, so that one needless cut does not lose it every tie.
  bool is_earlier_solution = false;
};

/// Returns the order that keeps every arc that `ranks` keeps, and always places next the vertex
/// that comes first in `preferred` among those that it may place.
inline Ranks closest_order(const Digraph& graph, const Ranks& ranks, const Ranks& preferred,
                           Context& context) {
  const EdgeList edges = graph.edges();
  const Adjacency& out = graph.out();
  struct State {
    Vertex rank;
    EdgeId waits_for;  // the kept arcs that enter it from vertices without a place
  };
  Buffer<State> states(edges.num_vertices);
  for (Vertex v = 0; v < states.size(); ++v) states[v] = {ranks[v], 0};
  for_each_index(edges.num_edges(), context, [&](EdgeId arc) {
    State& head = states[edges.targets[arc]];
    head.waits_for += ranks[edges.sources[arc]] < head.rank ? 1 : 0;
  });
  // A scan goes through the preferred order once. Only the vertices that it had to pass over go
  // through the heap, when they become free.
  const Buffer<Vertex> by_preference = invert(preferred);
  std::priority_queue<Vertex, std::vector<Vertex>, std::greater<>> passed_over;
  Ranks closest(edges.num_vertices);
  Vertex placed = 0;
  Ticker ticker(context);
  for (Vertex scanned = 0; scanned < edges.num_vertices; ++scanned) {
    if (states[by_preference[scanned]].waits_for == 0) passed_over.push(scanned);
    while (!passed_over.empty()) {
      const Vertex u = by_preference[passed_over.top()];
      passed_over.pop();
      closest[u] = placed++;
      ticker.tick(out.degree(u) + 1);
      for (const Vertex v : out.neighbors_of(u)) {
        const bool is_kept = states[u].rank < states[v].rank;
        states[v].waits_for -= is_kept ? 1 : 0;
        if (is_kept && states[v].waits_for == 0 && preferred[v] < scanned) {
          passed_over.push(preferred[v]);
        }
      }
    }
  }
  return closest;
}

namespace detail {

/// Says for each part whether the preferred order meets the constraints at its vertices, and cuts
/// no more weight within it than `ranks` does.
template <class Cost>
std::vector<bool> parts_to_prefer(const Digraph& graph, const Constraints& constraints,
                                  const StrongComponents& parts, const Ranks& ranks,
                                  const Ranks& preferred, Context& context) {
  const EdgeList edges = graph.edges();
  const auto cuts = [&](const Ranks& order, EdgeId arc) {
    return order[edges.sources[arc]] >= order[edges.targets[arc]];
  };
  Buffer<Cost> savings(parts.count(), Cost{0});
  const Buffer<Cost> budgets = constraints.budgets<Cost>();
  Buffer<Cost> loads(budgets.size(), Cost{0});
  for_each_index(edges.num_edges(), context, [&](EdgeId arc) {
    const Vertex part = parts.component[edges.targets[arc]];
    const bool inside = part == parts.component[edges.sources[arc]];
    const Cost weight = graph.weights().get<Cost>(arc);
    savings[part] +=
        only_if(inside & cuts(ranks, arc), weight) - only_if(inside & cuts(preferred, arc), weight);
    // Between two parts, only an arc that both orders cut can end up cut.
    if (!loads.empty() && cuts(preferred, arc) && (inside || cuts(ranks, arc))) {
      loads[edges.targets[arc]] += weight;
    }
  });
  std::vector<bool> chosen(parts.count());
  for (Vertex part = 0; part < parts.count(); ++part) chosen[part] = savings[part] >= Cost{0};
  for (Vertex v = 0; v < loads.size(); ++v) {
    if (!within_budget(loads[v], budgets[v])) chosen[parts.component[v]] = false;
  }
  for (const EdgeId arc : constraints.protected_arcs) {
    const Vertex part = parts.component[edges.targets[arc]];
    if (part == parts.component[edges.sources[arc]] && cuts(preferred, arc)) chosen[part] = false;
  }
  return chosen;
}

}  // namespace detail

/// Returns an order that takes the parts in turn, and arranges each as `preferred` does if that is
/// allowed and no heavier, or else as `ranks` does. Only arcs that both orders cut may run from a
/// part to an earlier one. The result then weighs no more than either order.
inline Ranks prefer_by_part(const Digraph& graph, const Constraints& constraints,
                            const StrongComponents& parts, const Ranks& ranks,
                            const Ranks& preferred, Context& context) {
  const std::vector<bool> chosen =
      with_integer(total_bits(graph), [&]<class Cost>(std::type_identity<Cost>) {
        return detail::parts_to_prefer<Cost>(graph, constraints, parts, ranks, preferred, context);
      });
  return order_by_part(parts, context, [&](Vertex v) {
    return chosen[parts.component[v]] ? preferred[v] : ranks[v];
  });
}

/// Takes both steps, on the smallest parts in which the two orders can be compared. A minimal
/// solution stays minimal, unless that takes until the deadline.
inline Solution follow_preference(const Digraph& graph, const Constraints& constraints,
                                  Solution solution, const Preference& preference,
                                  const Deadline& deadline, Context& context) {
  const EdgeList edges = graph.edges();
  const Ranks preferred = preference.is_earlier_solution
                              ? make_minimal(graph, preference.ranks, deadline, context).ranks
                              : preference.ranks;
  const StrongComponents parts = contested_parts(graph.out(), solution.ranks, preferred, context);
  Solution mixed{prefer_by_part(graph, constraints, parts, solution.ranks, preferred, context)};
  if (!solution.minimal) {
    solution = std::move(mixed);
  } else if (const Buffer<EdgeId> cut = cut_arcs(edges, mixed.ranks, context);
             cut != cut_arcs(edges, solution.ranks, context)) {
    solution = make_minimal(graph, mixed.ranks, deadline, context);
  }
  solution.ranks = closest_order(graph, solution.ranks, preference.ranks, context);
  return solution;
}

}  // namespace cyclekit::feedback
