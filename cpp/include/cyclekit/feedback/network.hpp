// The form in which the feedback solvers see a problem, and a solution to it.
//
// A solution is an order of the vertices. It cuts the loops and the arcs that point backward.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <optional>
#include <span>
#include <type_traits>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/numeric/wide_int.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::feedback {

/// An order of the vertices, given as the place of each one, from 0.
using Ranks = Buffer<Vertex>;

/// An order, and whether it is known to be minimal: no arc that it cuts can be put back.
struct Solution {
  Ranks ranks;
  bool minimal = false;
};

/// The cost of a protected arc, which may not be cut, and the budget of a vertex that has none.
inline constexpr int kUnlimited = -1;

template <class Cost>
bool is_unlimited(const Cost& value) {
  return value < Cost{0};
}

template <class Cost>
Cost add_costs(const Cost& left, const Cost& right) {
  return is_unlimited(left) || is_unlimited(right) ? Cost{kUnlimited} : left + right;
}

template <class Cost>
bool within_budget(const Cost& load, const Cost& budget) {
  return is_unlimited(budget) || load <= budget;
}

/// Returns the value or 0, without a branch that would be mispredicted.
template <class Cost>
Cost only_if(bool condition, const Cost& value) {
  if constexpr (std::is_class_v<Cost>) {
    return condition ? value : Cost{0};
  } else {
    return value & -Cost{condition};
  }
}

/// What a solution may not do.
struct Constraints {
  Buffer<EdgeId> protected_arcs;
  /// Empty, or for each vertex the most weight that may be cut from its entering arcs: an integer
  /// on the scale of `Column::get`, in `words_per_budget` words, least significant first.
  Buffer<std::uint64_t> budget_words;
  std::size_t words_per_budget = 1;

  /// Returns the budget of each vertex, or none at all if there are none.
  template <class Cost>
  [[nodiscard]] Buffer<Cost> budgets() const {
    Buffer<Cost> budgets(budget_words.size() / words_per_budget, Cost{0});
    const std::size_t bytes = std::min(sizeof(Cost), words_per_budget * sizeof(std::uint64_t));
    for (std::size_t v = 0; v < budgets.size(); ++v) {
      std::memcpy(&budgets[v], &budget_words[v * words_per_budget], bytes);
    }
    return budgets;
  }
};

/// Throws unless the weights are at least 0 and the constraints are for a graph of this size.
inline void check_problem(const Digraph& graph, const Constraints& constraints) {
  if (graph.weights().first_negative() < graph.num_edges())
    throw InputError("a weight is negative");
  const std::size_t budgets = constraints.budget_words.size() / constraints.words_per_budget;
  if (budgets != 0 && budgets != graph.num_vertices()) {
    throw InputError("the budgets are not one for each vertex");
  }
  for (const EdgeId arc : constraints.protected_arcs) {
    if (arc >= graph.num_edges()) throw InputError("a protected arc is out of range");
  }
}

/// Returns the number of bits that suffice for any sum of the graph's weights.
inline int total_bits(const Digraph& graph) {
  return graph.weights().bits() + bits_of(graph.num_edges());
}

/// Arcs with exact integer costs, whose total fits in `Cost`.
template <class Cost>
struct Network {
  Vertex num_vertices = 0;
  Buffer<Vertex> tails;
  Buffer<Vertex> heads;
  Buffer<Cost> costs;    ///< at least 0, or `kUnlimited`
  Buffer<Cost> budgets;  ///< by vertex, or empty

  [[nodiscard]] EdgeId num_arcs() const { return static_cast<EdgeId>(tails.size()); }
  [[nodiscard]] EdgeList edges() const { return {num_vertices, tails, heads}; }
  [[nodiscard]] bool is_protected(EdgeId arc) const { return is_unlimited(costs[arc]); }
  [[nodiscard]] bool has_budget(Vertex v) const {
    return !budgets.empty() && !is_unlimited(budgets[v]);
  }
  [[nodiscard]] bool cuts(const Ranks& ranks, EdgeId arc) const {
    return ranks[tails[arc]] >= ranks[heads[arc]];
  }

  void reserve(std::size_t arcs) {
    tails.reserve(arcs);
    heads.reserve(arcs);
    costs.reserve(arcs);
  }
  void add(Vertex tail, Vertex head, const Cost& cost) {
    tails.push_back(tail);
    heads.push_back(head);
    costs.push_back(cost);
  }
};

/// Returns the graph, whose weights must be at least 0, as a network with the same arc ids.
template <class Cost>
Network<Cost> make_network(const Digraph& graph, const Constraints& constraints, Context& context) {
  const EdgeList edges = graph.edges();
  Network<Cost> network{edges.num_vertices,
                        {edges.sources.begin(), edges.sources.end()},
                        {edges.targets.begin(), edges.targets.end()},
                        Buffer<Cost>(edges.num_edges()),
                        constraints.budgets<Cost>()};
  for_each_index(edges.num_edges(), context,
                 [&](EdgeId arc) { network.costs[arc] = graph.weights().get<Cost>(arc); });
  for (const EdgeId arc : constraints.protected_arcs) network.costs[arc] = Cost{kUnlimited};
  return network;
}

/// Returns the arcs that an order cuts, in rising order.
inline Buffer<EdgeId> cut_arcs(const EdgeList& edges, const Ranks& ranks, Context& context) {
  Buffer<EdgeId> cut(std::size_t{edges.num_edges()} + 1);
  std::size_t count = 0;
  for_each_index(edges.num_edges(), context, [&](EdgeId arc) {
    cut[count] = arc;
    count += ranks[edges.sources[arc]] >= ranks[edges.targets[arc]] ? 1 : 0;
  });
  return {cut.begin(), cut.begin() + static_cast<std::ptrdiff_t>(count)};
}

/// Returns the cost of an order, or nothing if it breaks a constraint.
template <class Cost>
std::optional<Cost> cost_of(const Network<Cost>& network, const Ranks& ranks, Context& context) {
  Cost total{0};
  Buffer<Cost> loads(network.budgets.size(), Cost{0});
  for (const EdgeId arc : cut_arcs(network.edges(), ranks, context)) {
    if (network.is_protected(arc)) return std::nullopt;
    total += network.costs[arc];
    const Vertex head = network.heads[arc];
    if (!network.has_budget(head)) continue;
    loads[head] += network.costs[arc];
    if (loads[head] > network.budgets[head]) return std::nullopt;
  }
  return total;
}

/// A solver that was promised feasible constraints calls this if it finds that they are not.
[[noreturn]] inline void refuse_constraints() {
  throw InputError("the protected arcs and the budgets leave no solution");
}

/// The costs of a kernel add up to less than 2^kKernelBits, so that a double holds any sum exactly.
inline constexpr int kKernelBits = 50;

/// What the heuristics work on: one component of a reduced network, with its costs and budgets
/// divided by 2^shift and rounded down.
struct Kernel : Network<std::int64_t> {
  int shift = 0;

  /// Returns what cutting an arc takes from a budget, rounded up.
  [[nodiscard]] std::int64_t load(EdgeId arc) const { return costs[arc] + (shift > 0 ? 1 : 0); }
};

}  // namespace cyclekit::feedback
