// What the benchmarks of karp, two_pass, balancing and streamed graphs share.
#pragma once

#include <cmath>
#include <cstdio>
#include <functional>
#include <string>

#include "cyclekit/stream/solution.hpp"
#include "harness.hpp"

namespace cyclekit::bench {

using StreamMethod = std::function<stream::Solution(stream::Stream&, Context&)>;

/// karp, two_pass, balancing or howard.
StreamMethod stream_method(const std::string& name, double epsilon);

/// The mean of the cycle found, in a whole solve from the survey to the proof. Throws unless the
/// proof is exact or leaves a gap of at most `epsilon`.
template <class Graph>
double solve_stream(const Graph& graph, const StreamMethod& method, double epsilon,
                    unsigned threads) {
  Context context(threads);
  stream::Stream arcs(graph, context);
  const stream::Solution solution = method(arcs, context);
  const double mean = stream::mean_above(arcs.scale(), solution.cycle);
  const auto* enclosure = std::get_if<stream::FloatProof>(&solution.proof);
  if (enclosure != nullptr && !(mean - enclosure->lower <= epsilon)) {
    throw InputError("the proof leaves a gap of " + std::to_string(mean - enclosure->lower));
  }
  return mean;
}

/// The gap that the quadratic methods may leave on float weights of moderate size.
inline constexpr double kRoundingGap = 1e-9;

inline double megabytes(const Measurement& measurement) { return measurement.peak_bytes / 1e6; }

}  // namespace cyclekit::bench
