// Chooses the number type for Karp's method and the two-pass method, and runs either of them on
// each strong component.
//
// Doubles are fastest, and are exact while all sums are integers of moderate size. Larger integer
// weights use Int128. Other floats use doubles with directed rounding, and get an enclosure of the
// optimum.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "cyclekit/stream/findings.hpp"
#include "cyclekit/stream/karp/formula.hpp"

namespace cyclekit::stream {

/// Whether doubles are exact on n vertices. With w the largest cost, sums and distances are
/// integers of at most 2 n^2 w, and the spare bits let `as_fraction` tell all quotients apart.
inline bool exact_in_doubles(const CostScale& scale, Vertex n) {
  return scale.bits() + (2 * bits_of(n)) <= 46;
}

/// Recovers the exact optimum from a double within 2^-49 w of it, where `exact_in_doubles` holds.
/// Multiplied by any length up to n, the optimum is either whole or at least 1/n away from a whole
/// number, while the error stays below 1/(8n).
inline Quotient<double> as_fraction(const Quotient<double>& mean, const Stream& stream) {
  const CostScale& scale = stream.scale();
  const Vertex n = stream.num_vertices();
  const double units = std::ldexp(mean.total, -scale.unit_exponent());
  for (Vertex length = 1; length <= n; ++length) {
    const double total = std::round(units * length);
    if (std::abs(total - (units * length)) * n < 0.5) {
      return {std::ldexp(total, scale.unit_exponent()), static_cast<double>(length)};
    }
  }
  throw_changed();
}

inline Quotient<Int128> as_fraction(const Quotient<Int128>& mean, const Stream& /*stream*/) {
  return mean;
}

/// What a method finds in one component.
template <class Number>
struct ComponentAnswer {
  ArcCycle cycle;
  Quotient<Number> mean;
  Buffer<Number> distances;  ///< in units of 1 / mean.length
};

/// A method for one component, in both number types. `exact` is false only for floats that doubles
/// cannot add exactly, and the mean that is returned is then an estimate.
struct LevelMethod {
  unsigned passes;  ///< how often it computes all levels, for the progress report
  ComponentAnswer<double> (*in_doubles)(const Levels<double>&, bool exact, Context&);
  ComponentAnswer<Int128> (*in_integers)(const Levels<Int128>&, bool exact, Context&);
};

/// Runs the method on each component, in the cheapest number type that is exact.
inline Solution solve_components(Stream& stream, const Components& components,
                                 const LevelMethod& method, Context& context) {
  const CostScale& scale = stream.scale();
  const RoundingGuard nearest(Rounding::nearest);
  std::uint64_t steps = 0;
  for (Vertex index = 0; index < components.count(); ++index) {
    if (components.has_cycle(index)) steps += method.passes * components.members(index).size();
  }
  context.set_progress(0, steps);

  if (scale.is_float() && !exact_in_doubles(scale, components.largest())) {
    FloatFindings findings(stream, components);
    components.for_each_cyclic(context, [&](Vertex index, Stream& part) {
      ComponentAnswer<double> found = method.in_doubles({part, context}, false, context);
      const double lower = proven_bound(part, found.distances.data(), context);
      findings.add(index, std::move(found.cycle), found.distances, lower);
    });
    return std::move(findings).finish(context);
  }

  ExactFindings findings(stream, components);
  const auto in_units = [&](double cost) {
    const double units = std::ldexp(cost, -scale.unit_exponent());
    if (!(std::abs(units) <= 0x1p53)) throw_changed();
    return Int128{static_cast<std::int64_t>(units)};
  };
  components.for_each_cyclic(context, [&](Vertex index, Stream& part) {
    if (!exact_in_doubles(scale, part.num_vertices())) {
      ComponentAnswer<Int128> found = method.in_integers({part, context}, true, context);
      return findings.add(index, std::move(found.cycle), found.distances, found.mean);
    }
    ComponentAnswer<double> found = method.in_doubles({part, context}, true, context);
    Buffer<Int128> distances(found.distances.size());
    std::ranges::transform(found.distances, distances.begin(), in_units);
    findings.add(index, std::move(found.cycle), distances,
                 {in_units(found.mean.total), static_cast<std::int64_t>(found.mean.length)});
  });
  return std::move(findings).finish(context);
}

}  // namespace cyclekit::stream
