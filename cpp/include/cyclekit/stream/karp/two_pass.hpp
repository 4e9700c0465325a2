// Karp's formula in O(nm) time and O(n) memory, from Pilarczyk, "A space-efficient algorithm for
// computing the minimum cycle mean in a directed graph", J. Math. Computer Sci. 20 (2020).
//
// The first pass computes all levels only to find F_n. The second computes them again and feeds
// each to the formula, so two levels are kept at a time. The paper's Algorithm 3.1 leaves out the
// term k = 0, which is restored here.
//
// The paper gives only the value. A third pass, which ends as soon as it can, finds the distances
// for that value. The cycle is then found among the arcs whose reduced cost equals the value.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>

#include "cyclekit/stream/karp/arithmetic.hpp"

namespace cyclekit::stream {

/// Pilarczyk's Algorithm 3.1. In doubles it gives a lower bound (his Remark 3.2), because no
/// quotient can be too large if F_n is rounded down and F_k up. Other directions give an estimate.
template <class Number>
Quotient<Number> two_pass_mean(const Levels<Number>& levels, Rounding first = Rounding::down,
                               Rounding second = Rounding::up) {
  const Vertex n = levels.num_vertices();
  AlignedArray<Number> table(2 * levels.width());
  AlignedArray<Number> longest(n);
  {
    const RoundingGuard guard(first);
    levels.extend(n, table.data(), 2, [](const Level<Number>&) { return true; });
    std::copy_n(table.data() + (n % 2 * levels.width()), n, longest.data());
  }
  const RoundingGuard guard(second);
  KarpFormula<Number> formula(n, longest.data());
  levels.extend(n - 1, table.data(), 2, [&](const Level<Number>& level) {
    formula.add(level);
    return true;
  });
  return formula.optimum();
}

namespace detail {

/// Returns a cycle of arcs that have no slack, which is the reduced cost less the mean. If the mean
/// is only a bound, even the optimal cycle has a little slack. So the slack that is allowed grows
/// from the size of one rounding error until a cycle appears.
template <class Number>
ArcCycle tight_cycle(const Stream& stream, const Quotient<Number>& mean,
                     const Buffer<Number>& distances, Context& context) {
  // Faster growth would need fewer searches, but could accept a worse cycle.
  constexpr int kGrowth = 4;
  Number allowed = 0;
  while (true) {
    std::optional<Number> least_refused;
    ArcCycle cycle = find_cycle(stream, context, [&](Vertex u, const Row& row, std::size_t j) {
      const Number slack = (cost_as<Number>(stream.scale(), row, j) * mean.length) - mean.total +
                           (distances[row.target(j)] - distances[u]);
      if (slack > allowed) least_refused = std::min(least_refused.value_or(slack), slack);
      return slack <= allowed;
    });
    if (!cycle.empty()) return cycle;
    if (!least_refused || !std::is_same_v<Number, double>) throw_changed();
    allowed = *least_refused * kGrowth;
  }
}

template <class Number>
ComponentAnswer<Number> two_pass_component(const Levels<Number>& levels, bool exact,
                                           Context& context) {
  const Vertex n = levels.num_vertices();
  ComponentAnswer<Number> result{{}, two_pass_mean(levels), {}};
  if (exact) result.mean = as_fraction(result.mean, levels.stream());
  {
    AlignedArray<Number> table(2 * levels.width());
    Distances<Number> distances(n, result.mean);
    levels.extend(n - 1, table.data(), 2,
                  [&](const Level<Number>& level) { return distances.add(level); });
    result.distances = distances.by_vertex(levels);
  }
  result.cycle = tight_cycle(levels.stream(), result.mean, result.distances, context);
  return result;
}

}  // namespace detail

/// Returns the exact optimum for integers, and for floats a cycle and a rigorous bound.
inline Solution two_pass(Stream& stream, Context& context) {
  const LevelMethod method{2, detail::two_pass_component<double>,
                           detail::two_pass_component<Int128>};
  return solve_components(stream, Components(stream, context), method, context);
}

}  // namespace cyclekit::stream
