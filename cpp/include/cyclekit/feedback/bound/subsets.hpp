// The best order of a few vertices, by dynamic programming over subsets, in O(n 2^n).
//
// The vertex that follows a set S pays for its arcs from the vertices outside S, whatever the order
// within S. So one number for each S will do: the least cost of putting it first.
#pragma once

#include <bit>
#include <cstdint>

#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

/// The tables have a number for each subset of this many vertices.
inline constexpr Vertex kMaxSubsetVertices = 20;

/// Returns an optimal order. The network must have no loops, and its constraints a solution.
template <class Cost>
Ranks optimal_order(const Network<Cost>& network, Context& context) {
  using Set = std::uint32_t;
  const Vertex n = network.num_vertices;
  const Set all = (Set{1} << n) - 1;

  // The weight into v from a set is the sum of two entries, one for each half of the set's bits.
  const Vertex half = (n + 1) / 2;
  const Set half_sets = Set{1} << half;
  Buffer<Cost> entering(std::size_t{2} * n * half_sets, Cost{0});
  Buffer<Set> protected_tails(n, 0);
  for (EdgeId arc = 0; arc < network.num_arcs(); ++arc) {
    const Vertex u = network.tails[arc];
    const Vertex v = network.heads[arc];
    if (network.is_protected(arc)) {
      protected_tails[v] |= Set{1} << u;
      continue;
    }
    const Set bit = Set{1} << (u % half);
    Cost* table = &entering[((2 * v) + (u / half)) * half_sets];
    for (Set set = bit; set < half_sets; set = (set + 1) | bit) table[set] += network.costs[arc];
  }

  Buffer<Cost> best(all + 1, Cost{kUnlimited});
  Buffer<std::uint8_t> last(all + 1);
  best[0] = Cost{0};
  Ticker ticker(context);
  for (Set placed = 0; placed < all; ++placed) {
    if (is_unlimited(best[placed])) continue;
    ticker.tick(n);
    const Set rest = all ^ placed;
    for (Set choices = rest; choices != 0; choices &= choices - 1) {
      const auto v = static_cast<Vertex>(std::countr_zero(choices));
      if ((protected_tails[v] & rest) != 0) continue;
      const Cost* tables = &entering[2 * v * half_sets];
      const Cost load = tables[rest & (half_sets - 1)] + tables[half_sets + (rest >> half)];
      if (network.has_budget(v) && load > network.budgets[v]) continue;
      const Set next = placed | (Set{1} << v);
      const Cost cost = best[placed] + load;
      if (is_unlimited(best[next]) || cost < best[next]) {
        best[next] = cost;
        last[next] = static_cast<std::uint8_t>(v);
      }
    }
  }
  if (is_unlimited(best[all])) refuse_constraints();

  Ranks ranks(n);
  for (Set placed = all; placed != 0; placed ^= Set{1} << last[placed]) {
    ranks[last[placed]] = static_cast<Vertex>(std::popcount(placed) - 1);
  }
  return ranks;
}

}  // namespace cyclekit::feedback
