// Karp's formula in O(n) memory: one pass over the levels of walks.hpp for F_n, and a second for
// the quotients. O(nm) time. Pilarczyk, "A space-efficient algorithm for computing the minimum
// cycle mean in a directed graph", J. Math. Computer Sci. 20 (2020), with the term k = 0 restored.
//
// The paper gives the value only. A third pass, which ends as soon as it can, finds the distances
// at that value, and the arcs that are tight under them hold the cycle.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>

#include "cyclekit/stream/karp/levels.hpp"

namespace cyclekit::stream {

/// Pilarczyk's Algorithm 3.1. In doubles it gives a lower bound (his Remark 3.2): each quotient is
/// too small if F_n is rounded down and F_k up. Other directions give an estimate.
template <class Number>
Quotient<Number> two_pass_mean(const Walks<Number>& walks, Rounding first = Rounding::down,
                               Rounding second = Rounding::up) {
  const Vertex n = walks.num_vertices();
  AlignedArray<Number> levels(2 * walks.width());
  AlignedArray<Number> longest(n);
  {
    const RoundingGuard guard(first);
    walks.extend(n, levels.data(), 2, [](const Level<Number>&) { return true; });
    std::copy_n(levels.data() + (n % 2 * walks.width()), n, longest.data());
  }
  const RoundingGuard guard(second);
  KarpFormula<Number> formula(n, longest.data());
  walks.extend(n - 1, levels.data(), 2, [&](const Level<Number>& level) {
    formula.add(level);
    return true;
  });
  return formula.optimum();
}

namespace detail {

/// A cycle of arcs with no slack. Where the mean is only a bound, the optimal cycle has a little,
/// so the slack allowed grows from the size of one rounding error until a cycle appears.
template <class Number>
ArcCycle tight_cycle(const Stream& stream, const Quotient<Number>& mean,
                     const Buffer<Number>& distances, Context& context) {
  // Trades the number of searches against the slack of the cycle found.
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

struct TwoPass {
  static constexpr unsigned kPasses = 2;

  Context& context;

  template <class Number>
  WalkResult<Number> operator()(const Walks<Number>& walks, bool exact) const {
    const Vertex n = walks.num_vertices();
    WalkResult<Number> result{{}, two_pass_mean(walks), {}};
    if (exact) result.mean = as_fraction(result.mean, walks.stream());
    {
      AlignedArray<Number> levels(2 * walks.width());
      Distances<Number> distances(n, result.mean);
      walks.extend(n - 1, levels.data(), 2,
                   [&](const Level<Number>& level) { return distances.add(level); });
      result.distances = distances.by_vertex(walks);
    }
    result.cycle = tight_cycle(walks.stream(), result.mean, result.distances, context);
    return result;
  }
};

}  // namespace detail

inline Solution two_pass(Stream& stream, Context& context) {
  return solve_by_walks(stream, Components(stream, context), context, detail::TwoPass{context});
}

}  // namespace cyclekit::stream
