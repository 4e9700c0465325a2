// The k simple cycles of least or greatest weight, exactly, in a directed or undirected graph.
//
//   1. Turn the weights into integer costs. A maximum becomes a minimum. Potentials move cost
//      between arcs without changing any cycle's total, so that no arc is needlessly negative. The
//      lowest bits count the arcs, so that of equally heavy cycles the shorter is the better.
//   2. Look for k cycles within a limit that only the cheapest arcs can meet (rounds.hpp).
//   3. While there are fewer, raise the limit and look again.
//
// A low limit leaves a small graph and short searches, so the last round takes most of the time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>

#include "cyclekit/cycles/product.hpp"
#include "cyclekit/cycles/rounds.hpp"
#include "cyclekit/graph/graph.hpp"

namespace cyclekit::cycles {

/// An integer p for each vertex of a directed graph, or none at all. The arc from u to v then costs
/// `scale` times its weight, negated for a maximum, plus p[u] - p[v]. Weights count as in `Column`.
/// The potentials of an optimal mean cycle are the best choice, with its length as the scale.
struct Potentials {
  std::span<const std::uint64_t> words;  ///< two's complement, least significant word first
  std::size_t width = 1;                 ///< the words of each potential
  std::uint32_t scale = 1;

  /// Returns a b such that no potential is greater than 2^b in magnitude.
  [[nodiscard]] int bits() const {
    int most = 0;
    for (std::size_t first = 0; first < words.size(); first += width) {
      const std::uint64_t sign = 0 - (words[first + width - 1] >> 63);
      std::size_t top = width - 1;
      while (top > 0 && words[first + top] == sign) --top;
      most = std::max(most, (64 * static_cast<int>(top)) + bits_of(words[first + top] ^ sign));
    }
    return most;
  }

  template <class Number>
  [[nodiscard]] Number get(Vertex v) const {
    const auto own = words.subspan(v * width, width);
    Number value{-static_cast<std::int64_t>(own.back() >> 63)};
    std::memcpy(static_cast<void*>(&value), own.data(), std::min(sizeof value, own.size_bytes()));
    return value;
  }
};

namespace detail {

template <class Cost>
Buffer<Cost> integer_costs(const Graph& graph, bool maximize, const Potentials& potentials,
                           int length_bits, Context& context) {
  // The costs stand once by edge, and up to twice in the network.
  require_memory(3.0 * sizeof(Arc<Cost>) * graph.num_edges(), "the search for cycles",
                 "round the weights to fewer digits");
  const EdgeList edges = graph.edges();
  const Column weights = graph.weights();
  const Cost scale{maximize ? -std::int64_t{potentials.scale} : std::int64_t{potentials.scale}};
  Buffer<Cost> costs(edges.num_edges());
  for_each_index(costs.size(), context, [&](EdgeId edge) {
    Cost cost = weights.get<Cost>(edge) * scale;
    if (!potentials.words.empty()) {
      cost += potentials.get<Cost>(edges.sources[edge]) - potentials.get<Cost>(edges.targets[edge]);
    }
    costs[edge] = (cost << length_bits) + Cost{1};
  });
  return costs;
}

/// Returns some edges from all over the graph, the cheapest first.
template <class Cost>
Buffer<EdgeId> sorted_sample(std::span<const Cost> costs, Context& context) {
  constexpr std::uint64_t kSize = 1024;
  constexpr std::uint64_t kStride = 2'654'435'761;  // a prime, so the sample follows no pattern
  const std::uint64_t m = costs.size();
  Buffer<EdgeId> sample(std::min(m, kSize));
  for (std::size_t k = 0; k < sample.size(); ++k) sample[k] = static_cast<EdgeId>(k * kStride % m);
  sort_ids(sample, context, [&](EdgeId left, EdgeId right) { return costs[left] < costs[right]; });
  return sample;
}

/// Returns a cost that no cycle of the network exceeds.
template <class Cost>
Cost highest_total(const Network<Cost>& network, std::uint32_t max_length) {
  Cost highest{};
  for (const Arc<Cost>& arc : network.out().all()) highest = std::max(highest, arc.cost);
  return highest * std::int64_t{std::min(max_length, network.num_vertices())};
}

template <class Cost>
EdgeSets cheapest_cycles(const EdgeList& edges, std::span<const Cost> costs,
                         const Question& question, Context& context) {
  Rounds<Cost> rounds(edges, costs, question, context);
  if (rounds.floor() == nullptr || question.count == kAllCycles) return rounds.run({});
  // The limit is the least that a cycle can cost, plus a margin. It admits the arcs that are within
  // that margin of the floor.
  const Cost floor = *rounds.floor();
  const Cost least = floor + rounds.least_rest();
  const Cost widest = rounds.ceiling() - floor;
  const Buffer<EdgeId> sample = sorted_sample(costs, context);
  const auto excess = [&](std::size_t k) {
    return k < sample.size() ? std::clamp(costs[sample[k]] - floor, Cost{}, widest) : widest;
  };
  // At first it admits about one edge for each vertex, and at most half of them. So few edges form
  // few cycles.
  std::size_t place =
      std::min(sample.size() * edges.num_vertices / costs.size(), sample.size() / 2);
  for (Cost margin = excess(place);;) {
    EdgeSets found = rounds.run({least + margin, true});
    if (found.size() == question.count) return found;
    const bool is_exhausted =
        rounds.network().roots().empty() ||
        highest_total(rounds.network(), question.max_length) <= least + margin;
    if (is_exhausted && rounds.has_all_arcs()) return rounds.run({});
    // The margin doubles. It also grows enough to admit more arcs, or cycles of another length.
    while (place < sample.size() && excess(place) <= margin) ++place;
    Cost useful = std::max(floor, -floor);
    if (margin < widest && (is_exhausted || excess(place) < useful)) useful = excess(place);
    margin = std::max(margin + margin, useful);
  }
}

}  // namespace detail

/// Returns the best cycles by total weight. Of equally good ones, those with fewer edges come
/// first.
///
/// Without a `max_length`, no edge but a loop may cost less than 0, or it throws `InputError`. It
/// throws `TooLargeError` if the answer would pass `question.max_listed`.
inline Cycles best_cycles(const Graph& graph, const Question& question, bool maximize,
                          const Potentials& potentials, Context& context) {
  const int length_bits = bits_of(question.longest(graph.num_vertices()));
  const int weight_bits = graph.weights().bits() + bits_of(potentials.scale);
  // A cost has three terms. The search adds up two walks and a bound, and doubles the margin.
  const int bits = std::max(weight_bits, potentials.bits()) + 2 + (2 * length_bits) + 4;
  EdgeSets walks = with_integer<WideInt<36>>(bits, [&]<class Cost>(std::type_identity<Cost>) {
    const Buffer<Cost> costs =
        detail::integer_costs<Cost>(graph, maximize, potentials, length_bits, context);
    return detail::cheapest_cycles<Cost>(graph.edges(), costs, question, context);
  });
  return detail::as_answer(graph.edges(), question, std::move(walks), context);
}

/// Returns the cycles of least product, among those that are no worse than the edges `last`.
///
/// It is slow, and runs one round only. So `last` should be a cycle that is known to be about as
/// good as the last of the answer. Without a `max_length`, no rate but a loop's may be below 1.
inline Cycles least_products(const EdgeList& edges, std::span<const Product> rates,
                             const Question& question, std::span<const EdgeId> last,
                             Context& context) {
  Limit<Product> limit{{}, true};
  for (const EdgeId edge : last) limit.cost = limit.cost + rates[edge];
  EdgeSets walks = Rounds<Product>(edges, rates, question, context).run(limit);
  return detail::as_answer(edges, question, std::move(walks), context);
}

}  // namespace cyclekit::cycles
