// The problems that spectral_descent.hpp solves, with the weights, budgets and protected arcs of
// the paper's Problems 1 to 3.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/feedback/peeling.hpp"
#include "cyclekit/feedback/spectral/knapsack.hpp"
#include "cyclekit/feedback/spectral/spectral_descent.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::feedback {

struct LeastRadius {
  double radius = 0;
  Buffer<EdgeId> cut;
  /// By vertex: the logarithm of its entry in the eigenvector of its strong component.
  Buffer<double> potentials;
};

namespace detail {

/// Eigenvectors take the time here, so two widths of exact cost will do.
template <class Task>
auto with_network(const Digraph& graph, const Constraints& constraints, Context& context,
                  const Task& task) {
  if (total_bits(graph) <= kBits<Int128>)
    return task(make_network<Int128>(graph, constraints, context));
  return task(make_network<HugeInt>(graph, constraints, context));
}

/// Chooses a row's arcs to cut. That is a knapsack problem, in which an arc's profit is its weight
/// times the eigenvector's entry at its tail.
template <class Cost>
void choose_best(const Network<Cost>& network, const Cost& budget, double accuracy,
                 const RowEntries& entries, std::vector<bool>& cut, Ticker& ticker) {
  std::vector<Item<Cost>> items;
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const auto [value, arc] = entries[k];
    if (network.is_protected(arc) || !within_budget(network.costs[arc], budget)) continue;
    items.push_back({network.costs[arc], value});
    places.push_back(k);
  }
  const std::vector<bool> taken = is_unlimited(budget)
                                      ? std::vector<bool>(items.size(), true)
                                      : best_knapsack(items, budget, accuracy, ticker);
  for (std::size_t k = 0; k < places.size(); ++k) cut[places[k]] = taken[k];
}

/// Chooses them by the paper's rule. That empties a row whenever that is possible, which is all
/// that radius 0 needs.
template <class Cost>
void choose_greedily(const Network<Cost>& network, Cost room, const RowEntries& entries,
                     std::vector<bool>& cut) {
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const EdgeId arc = entries[k].second;
    cut[k] = !network.is_protected(arc) && network.costs[arc] <= room;
    if (cut[k]) room -= network.costs[arc];
  }
}

/// Returns the least load with which a vertex can come first in the set, or unlimited if none can.
template <class Cost>
Cost least_first_load(const Network<Cost>& network, const std::vector<Vertex>& set,
                      Context& context) {
  std::vector<bool> inside(network.num_vertices);
  for (const Vertex v : set) inside[v] = true;
  Buffer<Cost> loads(network.num_vertices, Cost{0});
  for_each_index(network.num_arcs(), context, [&](EdgeId arc) {
    Cost& load = loads[network.heads[arc]];
    if (inside[network.tails[arc]]) load = add_costs(load, network.costs[arc]);
  });
  Cost least{kUnlimited};
  for (const Vertex v : set) {
    if (is_unlimited(loads[v]) || (network.has_budget(v) && loads[v] > network.budgets[v]))
      continue;
    if (within_budget(loads[v], least)) least = loads[v];
  }
  return least;
}

/// Bisects on the most that a vertex may lose. Each trial moves its end of the interval on to a
/// load that it proves, so weights of any width take few trials.
template <class Cost>
MinMax bisect_budget(const Digraph& graph, const Network<Cost>& network, Context& context) {
  Cost trial{0};
  const auto choose = [&](Vertex v, const RowEntries& entries, std::vector<bool>& cut) {
    const Cost room = network.has_budget(v) ? std::min(trial, network.budgets[v]) : trial;
    choose_greedily(network, room, entries, cut);
  };
  SpectralDescent descent(graph, /*decide=*/true, choose, context);
  MinMax result;
  Cost lower{0};
  Cost upper =
      static_cast<Cost>(totals_of(graph, identity(graph.num_edges()), context).largest_load);
  while (result.ranks.size() < graph.num_vertices() || lower < upper) {
    trial = lower + ((upper - lower) >> 1);
    if (descent.minimise() > 0) {
      result.witness.assign(descent.support().begin(), descent.support().end());
      sort_items(result.witness);
      lower = least_first_load(network, descent.support(), context);
      result.feasible = !is_unlimited(lower);
      if (!result.feasible) return result;
      continue;
    }
    // Algorithm 2: sort what is left, and keep every arc that points forward.
    const auto is_left = [&](EdgeId slot) { return !descent.cut()[graph.out().edge_ids[slot]]; };
    result.ranks = strong_components(graph.out(), context, is_left).component;
    upper = static_cast<Cost>(
        totals_of(graph, cut_arcs(graph.edges(), result.ranks, context), context).largest_load);
  }
  result.peak = static_cast<HugeInt>(upper);
  return result;
}

/// Returns the double with the fewest binary digits that an iteration's upper bound may stand for,
/// so that a radius of 6 is reported as 6.
inline double simplest_within(double upper, double accuracy) {
  constexpr double kRoundingError = 1e-15;  // the upper bound itself may be this much too low
  const double highest = std::min(upper * (1 + kRoundingError), std::numeric_limits<double>::max());
  for (int dropped = std::numeric_limits<double>::digits - 1; dropped > 0; --dropped) {
    const auto value =
        std::bit_cast<double>(std::bit_cast<std::uint64_t>(highest) >> dropped << dropped);
    if (value > upper * (1 - accuracy)) return value;
  }
  return upper;
}

}  // namespace detail

/// Returns the same optimum as `peel`, with a witness of the same kind.
inline MinMax spectral_min_max(const Digraph& graph, const Constraints& constraints,
                               Context& context) {
  check_problem(graph, constraints);
  return detail::with_network(graph, constraints, context, [&](const auto& network) {
    return detail::bisect_budget(graph, network, context);
  });
}

/// Returns the least spectral radius of the weighted adjacency matrix, and the arcs whose loss
/// gives it.
inline LeastRadius min_spectral_radius(const Digraph& graph, const Constraints& constraints,
                                       Context& context) {
  check_problem(graph, constraints);
  return detail::with_network(
      graph, constraints, context, [&]<class Cost>(const Network<Cost>& network) {
        Ticker ticker(context);
        double accuracy = 0;
        const auto choose = [&](Vertex v, const detail::RowEntries& entries,
                                std::vector<bool>& cut) {
          const Cost budget = network.has_budget(v) ? network.budgets[v] : Cost{kUnlimited};
          detail::choose_best(network, budget, accuracy, entries, cut, ticker);
        };
        detail::SpectralDescent descent(graph, /*decide=*/false, choose, context);
        accuracy = descent.accuracy();
        const auto radius = static_cast<double>(descent.minimise());
        LeastRadius result{detail::simplest_within(radius, accuracy), {}, {}};
        for (const Real entry : descent.block_vectors()) {
          result.potentials.push_back(log(entry));
        }
        for (EdgeId arc = 0; arc < graph.num_edges(); ++arc) {
          if (descent.cut()[arc]) result.cut.push_back(arc);
        }
        return result;
      });
}

}  // namespace cyclekit::feedback
