// The directed benchmark families of the cycle mean problem.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/numeric/rounding.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::generators {

/// The arcs of a graph while it is being generated.
template <class Weight>
struct Arcs {
  Vertex num_vertices;
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  Buffer<Weight> weights;

  /// Refuses a size that is beyond the limits or the memory, before any arc is made.
  Arcs(std::uint64_t n, std::uint64_t expected_arcs) : num_vertices(static_cast<Vertex>(n)) {
    check_graph_size(n, expected_arcs);
    constexpr double kBytesPerArc = 48;  // these arrays and the graph made of them
    require_memory(kBytesPerArc * static_cast<double>(expected_arcs), "this graph", "ask for less");
    sources.reserve(expected_arcs);
    targets.reserve(expected_arcs);
    weights.reserve(expected_arcs);
  }

  void add(Vertex u, Vertex v, Weight weight) {
    sources.push_back(u);
    targets.push_back(v);
    weights.push_back(weight);
  }

  [[nodiscard]] Digraph build() && {
    return {num_vertices, std::move(sources), std::move(targets), Values(std::move(weights))};
  }
};

using IntegerArcs = Arcs<std::int64_t>;

namespace detail {

inline constexpr std::int64_t kHeavyWeight = 10'000;
inline constexpr std::int64_t kPlantedWeight = 100;
inline constexpr std::int64_t kPlantedPotential = 200;

/// Adds a cycle through all vertices in random order, with weights from `next_weight()`.
template <class NextWeight>
void add_tour(IntegerArcs& arcs, Random& random, NextWeight next_weight) {
  Buffer<Vertex> order = identity(arcs.num_vertices);
  random.shuffle(order);
  for (std::size_t k = 0; k < order.size(); ++k) {
    arcs.add(order[k], order[(k + 1) % order.size()], next_weight());
  }
}

/// Adds a random tour and `extra` random arcs for each vertex, with weights from 1 to `heaviest`.
inline void add_random_arcs(IntegerArcs& arcs, Random& random, std::uint64_t extra,
                            std::int64_t heaviest, Context& context) {
  const auto next_weight = [&] { return 1 + random.below(heaviest); };
  add_tour(arcs, random, next_weight);
  const Vertex n = arcs.num_vertices;
  Ticker ticker(context);
  for (std::uint64_t k = 0; k < extra * n; ++k) {
    const Vertex u = random.below(n);
    const Vertex step = 1 + random.below(n - 1);  // no loops, which would decide the optimum
    arcs.add(u, (u + step) % n, next_weight());
    ticker.tick();
  }
}

/// Plants a tour of total weight -1, and hides it by random potentials and a random arc order.
inline void plant_tour(IntegerArcs& arcs, Random& random, Context& context) {
  add_tour(arcs, random,
           [weight = std::int64_t{-1}]() mutable { return std::exchange(weight, 0); });
  Buffer<std::int64_t> potential(arcs.num_vertices);
  for (std::int64_t& value : potential) value = 1 + random.below(kPlantedPotential);
  Ticker ticker(context);
  for (std::size_t k = 0; k < arcs.weights.size(); ++k) {
    arcs.weights[k] += potential[arcs.sources[k]] - potential[arcs.targets[k]];
    const std::size_t other = random.below(k + 1);
    std::swap(arcs.sources[k], arcs.sources[other]);
    std::swap(arcs.targets[k], arcs.targets[other]);
    std::swap(arcs.weights[k], arcs.weights[other]);
    ticker.tick();
  }
}

}  // namespace detail

/// A random Hamiltonian cycle and 4n random arcs, with weights from 1 to 10,000.
inline IntegerArcs random_digraph(Vertex n, std::uint64_t seed, Context& context) {
  IntegerArcs arcs(n, 5 * std::uint64_t{n});
  Random random(seed);
  detail::add_random_arcs(arcs, random, 4, detail::kHeavyWeight, context);
  return arcs;
}

/// A k by k torus with arcs to the right and down, and weights from 1 to 10,000.
inline IntegerArcs directed_torus(Vertex k, std::uint64_t seed, Context& context) {
  const std::uint64_t n = std::uint64_t{k} * k;
  IntegerArcs arcs(n, 2 * n);
  Random random(seed);
  for (Vertex row = 0; row < k; ++row) {
    for (Vertex column = 0; column < k; ++column) {
      const Vertex v = (row * k) + column;
      arcs.add(v, (row * k) + ((column + 1) % k), 1 + random.below(detail::kHeavyWeight));
      arcs.add(v, (((row + 1) % k) * k) + column, 1 + random.below(detail::kHeavyWeight));
    }
    context.poll();
  }
  return arcs;
}

/// 7n arcs, whose one minimum mean cycle is Hamiltonian and has mean -1/n (Altschuler and Parrilo,
/// "Approximating min-mean-cycle for low-diameter graphs", appendix A.4).
inline IntegerArcs planted_sparse(Vertex n, std::uint64_t seed, Context& context) {
  IntegerArcs arcs(n, 7 * std::uint64_t{n});
  Random random(seed);
  detail::add_random_arcs(arcs, random, 5, detail::kPlantedWeight, context);
  detail::plant_tour(arcs, random, context);
  return arcs;
}

/// The cycle of `planted_sparse`, hidden in a graph that has each arc with probability 1/2.
inline IntegerArcs planted_dense(Vertex n, std::uint64_t seed, Context& context) {
  IntegerArcs arcs(n, (std::uint64_t{n} * n / 2) + (4 * std::uint64_t{n}));
  Random random(seed);
  for (Vertex u = 0; u < n; ++u) {
    for (Vertex v = 0; v < n; ++v) {
      if (u != v && random.below(2) == 0) arcs.add(u, v, 1 + random.below(detail::kPlantedWeight));
    }
    context.poll();
  }
  detail::plant_tour(arcs, random, context);
  return arcs;
}

/// Returns the same arcs, with the weights shifted and scaled to floats in [0, 1].
inline Arcs<double> scaled(IntegerArcs arcs) {
  Arcs<double> floats(arcs.num_vertices, arcs.weights.size());
  if (arcs.weights.empty()) return floats;
  const auto [lightest, heaviest] = std::ranges::minmax(arcs.weights);
  const auto range = static_cast<double>(std::max<std::int64_t>(heaviest - lightest, 1));
  for (const std::int64_t weight : arcs.weights) {
    floats.weights.push_back(static_cast<double>(weight - lightest) / range);
  }
  floats.sources = std::move(arcs.sources);
  floats.targets = std::move(arcs.targets);
  return floats;
}

/// The transitions of f(x) = a - x^2 between n >= 2 intervals that cover [-2, -delta] and
/// [delta, 2], for 0 < delta < 2. There is an arc where the outward-rounded image of one interval
/// meets another, weighted by a lower bound on log |f'| over the first. That bound assumes that
/// `std::log` errs by less than two units in the last place.
inline Arcs<double> quadratic_map(Vertex n, double a, double delta, Context& context) {
  if (n < 2 || !std::isfinite(a) || !std::isfinite(delta) || delta <= 0 || delta >= 2) {
    throw InputError("the quadratic map needs n >= 2, a finite a and 0 < delta < 2");
  }
  Arcs<double> arcs(n, (3 * std::uint64_t{n}) + 16);
  const RoundingGuard nearest(Rounding::nearest);
  Buffer<double> left(n);
  Buffer<double> right(n);
  const auto cut = [&](Vertex first, Vertex count, double from, double to) {
    for (Vertex k = 0; k < count; ++k) {
      left[first + k] = k == 0 ? from : right[first + k - 1];
      right[first + k] = k + 1 == count ? to : from + ((to - from) * (k + 1) / count);
    }
  };
  cut(0, n / 2, -2, -delta);
  cut(n / 2, n - (n / 2), delta, 2);

  Buffer<double> image_left(n);
  Buffer<double> image_right(n);
  const auto inner = [&](Vertex v) { return std::min(std::abs(left[v]), std::abs(right[v])); };
  {
    // Rounding down makes (-x) * x at most -x^2, and x * x - a at most -f(x).
    const RoundingGuard down(Rounding::down);
    for (Vertex v = 0; v < n; ++v) {
      const double outer = std::max(std::abs(left[v]), std::abs(right[v]));
      image_left[v] = a + (pinned(-outer) * outer);
      image_right[v] = -pinned((inner(v) * inner(v)) - a);
    }
  }
  constexpr double kBelow = -std::numeric_limits<double>::infinity();
  Ticker ticker(context);
  for (Vertex u = 0; u < n; ++u) {
    const double weight = std::nextafter(std::nextafter(std::log(2 * inner(u)), kBelow), kBelow);
    // log 1 is exactly 0; the floats below 0 would only stretch the weights' common scale.
    const double bound = 2 * inner(u) == 1 ? 0 : weight;
    auto v = static_cast<Vertex>(std::ranges::lower_bound(right, image_left[u]) - right.begin());
    for (; v < n && left[v] <= image_right[u]; ++v) arcs.add(u, v, bound);
    ticker.tick();
  }
  return arcs;
}

}  // namespace cyclekit::generators
