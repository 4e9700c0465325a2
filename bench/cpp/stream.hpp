// What the benchmarks of the stream methods share.
#pragma once

#include <cmath>
#include <cstdio>
#include <string>

#include "cyclekit/stream/solve.hpp"
#include "harness.hpp"

namespace cyclekit::bench {

/// Returns the mean of the cycle that a whole solve finds, from the survey to the proof. Throws
/// unless the proof is exact or leaves a gap of at most `epsilon`.
double solve_stream(stream::Stream arcs, stream::Method method, double epsilon, Context& context);

template <class Graph>
double solve_stream(const Graph& graph, stream::Method method, double epsilon, unsigned threads) {
  Context context(threads);
  return solve_stream(stream::Stream(graph, context), method, epsilon, context);
}

/// Whether a run of ours finished with a cycle whose mean is at most `allowed` above the optimum.
/// If not, it says so on the standard error.
bool is_right(const Measurement& run, double optimum, double allowed);

/// The gap that `karp` and `two_pass` may leave on float weights of moderate size.
inline constexpr double kRoundingGap = 1e-9;

inline double megabytes(const Measurement& measurement) { return measurement.peak_bytes / 1e6; }

}  // namespace cyclekit::bench
