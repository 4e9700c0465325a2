// What the methods on streams return: a cycle, and distances that prove a bound on all cycles.
//
// Distances d prove a bound if cost(u, v) + d[v] - d[u] >= bound on every arc. The left side is the
// arc's reduced cost. Around a cycle the distances cancel, so no cycle has a mean below the bound.
// The potentials that users see are the distances negated.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "cyclekit/stream/depth_first.hpp"

namespace cyclekit::stream {

/// Proves that the cycle is optimal. Distance v is the two's-complement integer in the `width`
/// words from v * width on, in units of 2^scale.exponent() / denominator.
struct ExactProof {
  Buffer<std::uint64_t> words;
  std::size_t width = 1;
  std::uint32_t denominator = 1;

  ExactProof() = default;

  template <class Number>
  ExactProof(const Buffer<Number>& distances, std::uint32_t denominator)
      : width(sizeof(Number) / sizeof(std::uint64_t)), denominator(denominator) {
    words.resize(distances.size() * width);
    if (!words.empty()) std::memcpy(words.data(), distances.data(), words.size() * sizeof words[0]);
  }
};

/// Proves a lower bound on the mean cost. Distance v is the exact sum distances[v] + offsets[v].
/// The two are kept apart because the offset of a component can be so large that adding it in
/// doubles would erase the differences within the component.
struct FloatProof {
  double lower;
  Buffer<double> distances;
  Buffer<double> offsets;  ///< empty if all are 0
};

struct Solution {
  ArcCycle cycle;  ///< empty if the graph has none
  std::variant<ExactProof, FloatProof> proof;
};

/// The number total / length, where the length is positive.
template <class Number>
struct Quotient {
  Number total;
  Number length;

  friend bool operator<(const Quotient& left, const Quotient& right) {
    return left.total * right.length < right.total * left.length;
  }
};

/// A single pass uses one thread for each so many arcs.
inline constexpr std::uint64_t kArcsPerPassThread = 1U << 18;

/// Returns the least reduced cost, which is the bound that the distances prove. Every operation
/// rounds down, so the result is never too high.
inline double proven_bound(const Stream& stream, const double* distances, Context& context) {
  const unsigned threads = stream.threads(context, kArcsPerPassThread);
  std::vector<double> bounds(threads, kInfinity);
  const RoundingGuard down(Rounding::down);
  run_team(context, threads, [&](Team& team, unsigned member) {
    Reader reader(stream, context);
    double bound = kInfinity;
    scan_rows(reader, stream.split(member, team.size()), stream.split(member + 1, team.size()),
              [&](Vertex u, const Row& row, auto lanes) {
                bound = least(least_key<lanes>(row, distances) - distances[u], bound);
              });
    bounds[member] = bound;
  });
  return std::ranges::min(bounds);
}

/// Returns a double that is at least the mean cost of the cycle, or infinity for an empty cycle.
///
/// A sum in doubles would lose digits on a long cycle. So the costs are rounded up to whole units,
/// of which the largest cost has about 2^kDigits, and are added as integers.
inline double mean_above(const CostScale& scale, std::span<const Arc> cycle) {
  constexpr int kDigits = 93;  // leaves room for 2^32 terms in an Int128
  constexpr int kDoubleDigits = std::numeric_limits<double>::digits;
  constexpr int kLeastExponent = -1074;  // of the least positive double
  double largest = 0;
  for (const Arc& arc : cycle) largest = std::max(largest, std::abs(scale.cost_above(arc.weight)));
  if (cycle.empty() || !std::isfinite(largest)) return kInfinity;
  const int unit = BinaryFloat(largest).exponent + kDoubleDigits - kDigits;
  Int128 total = 0;
  for (const Arc& arc : cycle) {
    const BinaryFloat cost(scale.cost_above(arc.weight));
    const int places = cost.exponent - unit;
    total +=
        places >= 0 ? Int128{cost.mantissa} << places : -(-cost.mantissa >> std::min(-places, 63));
  }
  // The quotient is rounded up, and then rounded up again to the digits that a double has there.
  const auto length = static_cast<Int128>(cycle.size());
  const Int128 mean = (total + (total > 0 ? length - 1 : 0)) / length;
  const auto high_bits = static_cast<std::uint64_t>((mean < 0 ? -mean : mean) >> kDoubleDigits);
  const int dropped = std::max(bits_of(high_bits), kLeastExponent - unit);
  const auto digits = static_cast<std::int64_t>(-(-mean >> dropped));
  return std::ldexp(static_cast<double>(digits), unit + dropped);
}

/// Returns the position of each arc of the cycle among all arcs of the stream, listed row by row.
inline Buffer<std::int64_t> arc_ids(const Stream& stream, const ArcCycle& cycle, Context& context) {
  Reader reader(stream, context);
  Buffer<std::int64_t> ids(cycle.size());
  for (std::size_t k = 0; k < cycle.size(); ++k) {
    const Vertex u = cycle[k == 0 ? cycle.size() - 1 : k - 1].target;
    auto id = static_cast<std::int64_t>(stream.offset(u));
    ids[k] = -1;
    for_each_arc(reader.row(u), [&](const Arc& arc) {
      if (ids[k] < 0 && arc == cycle[k]) ids[k] = id;
      ++id;
    });
    if (ids[k] < 0) throw_changed();
  }
  return ids;
}

}  // namespace cyclekit::stream
