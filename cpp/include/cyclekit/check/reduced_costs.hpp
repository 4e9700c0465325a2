// Tests the potentials that prove a cycle mean or ratio, in exact integers.
//
// The reduced cost of an arc from u to v is w + p[u] - p[v] - bound * t. The potentials cancel
// around a cycle, so if no reduced cost is negative, no cycle has a ratio below the bound. The
// caller multiplies the whole expression by a common denominator, which leaves
//
//   weight_factor * w + potential_factor * (p[u] - p[v]) + time_factor * t
//
// with integers throughout; w and t are the integers of the graph's columns. One pass over the arcs
// evaluates it, in a type that is wide enough for these numbers.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>
#include <vector>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/runtime/loops.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::check {

/// Integers in two's complement, each of `width` words with the least significant one first.
struct LongIntegers {
  Buffer<std::int64_t> words;
  std::size_t width = 1;

  [[nodiscard]] std::size_t size() const { return words.size() / width; }
  [[nodiscard]] bool is_negative(std::size_t k) const { return words[((k + 1) * width) - 1] < 0; }

  /// A b such that no magnitude exceeds 2^b.
  [[nodiscard]] std::size_t bits() const {
    for (std::size_t place = width; place-- > 0;) {
      std::int64_t used = 0;
      for (std::size_t k = 0, count = size(); k < count; ++k) {
        used |= words[(k * width) + place] ^ -static_cast<std::int64_t>(is_negative(k));
      }
      if (used != 0) return (64 * place) + bits_of(static_cast<std::uint64_t>(used));
    }
    return 0;
  }

  /// All the integers, which must fit in `Number`.
  template <class Number>
  [[nodiscard]] Buffer<Number> as(Context& context) const {
    static_assert(std::endian::native == std::endian::little);
    Buffer<Number> numbers(size());
    for_each_index(numbers.size(), context, [&](std::size_t k) {
      std::array<std::int64_t, (kBits<Number> + 1) / 64> parts{};
      for (std::size_t place = 0; place < parts.size(); ++place) {
        parts[place] =
            place < width ? words[(k * width) + place] : -static_cast<std::int64_t>(is_negative(k));
      }
      numbers[k] = std::bit_cast<Number>(parts);
    });
    return numbers;
  }
};

/// The terms of the reduced costs. With `component`, only the arcs inside a component count, and
/// each component has its own weight factor and time factor.
struct CostTerms {
  LongIntegers potentials;         ///< by vertex
  LongIntegers potential_factor;   ///< one number
  LongIntegers weight_factors;     ///< by component, or one number
  LongIntegers time_factors;       ///< as many as `weight_factors`
  Buffer<std::int32_t> component;  ///< empty, or by vertex, with -1 for a vertex that is in none
  const Column* times = nullptr;   ///< null if every time is 1
};

/// Where to store the reduced costs as doubles, each divided by divisor * 2^exponent.
struct CostOutput {
  std::span<double> costs;  ///< by edge; empty if they are not wanted
  double divisor = 1;
  int exponent = 0;
};

/// The most bits that a reduced cost may have.
inline constexpr std::size_t kMaxCostBits = kBits<HugeProduct>;

/// The bits that every reduced cost and each of its partial sums fit in.
inline std::size_t cost_bits(const Graph& graph, const CostTerms& terms) {
  const int time_bits = terms.times != nullptr ? terms.times->bits() : 0;
  return 3 + std::max({terms.weight_factors.bits() + graph.weights().bits(),
                       terms.potential_factor.bits() + terms.potentials.bits(),
                       terms.time_factors.bits() + time_bits});
}

namespace detail {

/// A cost of at least 0 as a double, which is 0 only if the cost is.
template <class Number>
double to_double(const Number& cost, const CostOutput& output) {
  double mantissa = 0;
  int exponent = -output.exponent;
  if constexpr (std::is_same_v<Number, std::int64_t>) {
    mantissa = static_cast<double>(cost);
  } else {
    const LeadingBits leading(cost);
    mantissa = leading.mantissa;
    exponent += leading.exponent;
  }
  const double quotient = mantissa / output.divisor;
  // Within this range the product cannot underflow, and multiplying is much faster than ldexp.
  if (std::abs(exponent) < 900) {
    return quotient * std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52);
  }
  if (cost == Number{}) return 0;
  return std::max(std::ldexp(quotient, exponent), std::numeric_limits<double>::denorm_min());
}

template <class Number>
EdgeId first_negative_cost_in(const Graph& graph, const CostTerms& terms, const CostOutput& output,
                              Context& context) {
  const Buffer<Number> weight_factors = terms.weight_factors.as<Number>(context);
  const Buffer<Number> time_factors = terms.time_factors.as<Number>(context);
  const Number potential_factor = terms.potential_factor.as<Number>(context)[0];
  Buffer<Number> potentials = terms.potentials.as<Number>(context);
  for_each_index(potentials.size(), context,
                 [&](Vertex v) { potentials[v] = potentials[v] * potential_factor; });

  // The arcs are split into blocks, between which the threads look for Ctrl-C.
  constexpr std::size_t kBlock = (std::size_t{1} << 20) / sizeof(Number);
  constexpr std::size_t kAhead = 16;  // arcs between a prefetch and its use
  const EdgeList arcs = graph.edges();
  const std::size_t m = arcs.num_edges();
  std::vector<EdgeId> first_in_block((m / kBlock) + 1, kNoEdge);
  parallel_for(context, first_in_block.size(), [&](std::size_t block, unsigned /*member*/) {
    const Column weights = graph.weights();
    for (std::size_t edge = block * kBlock; edge < std::min(m, (block + 1) * kBlock); ++edge) {
      prefetch(&potentials[arcs.sources[std::min(edge + kAhead, m - 1)]]);
      prefetch(&potentials[arcs.targets[std::min(edge + kAhead, m - 1)]]);
      const Vertex u = arcs.sources[edge];
      const Vertex v = arcs.targets[edge];
      const std::int32_t k = terms.component.empty() ? 0 : terms.component[u];
      if (!terms.component.empty() && (k < 0 || k != terms.component[v])) continue;
      Number cost = (weight_factors[k] * weights.get<Number>(edge)) + potentials[u] - potentials[v];
      cost += terms.times != nullptr ? time_factors[k] * terms.times->get<Number>(edge)
                                     : time_factors[k];
      if (cost < Number{}) {
        first_in_block[block] = static_cast<EdgeId>(edge);
        return;
      }
      if (!output.costs.empty()) output.costs[edge] = to_double(cost, output);
    }
  });
  return *std::min_element(first_in_block.begin(), first_in_block.end());
}

}  // namespace detail

/// The first arc whose reduced cost is negative, or `kNoEdge`; only then is `output` complete.
/// `bits` is `cost_bits`, which must be at most `kMaxCostBits`.
inline EdgeId first_negative_cost(const Graph& graph, const CostTerms& terms, std::size_t bits,
                                  const CostOutput& output, Context& context) {
  const auto run = [&]<class Number>(std::type_identity<Number>) {
    require_memory(static_cast<double>(graph.num_vertices()) * sizeof(Number),
                   "checking these potentials", "round the weights to a narrower range");
    return detail::first_negative_cost_in<Number>(graph, terms, output, context);
  };
  return bits <= kBits<HugeInt> ? with_integer(static_cast<int>(bits), run)
                                : run(std::type_identity<HugeProduct>{});
}

}  // namespace cyclekit::check
