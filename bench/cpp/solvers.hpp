// Our exact solver behind a plain function, so that the benchmark compiles it only once.
#pragma once

#include <optional>

#include "cyclekit/mean/optimal_cycle.hpp"

namespace cyclekit::bench {

/// Calls `mean::optimal_cycle`. 0 threads means all cores.
std::optional<mean::OptimalCycle> solve_optimal_cycle(const Digraph& graph,
                                                      const mean::Options& options,
                                                      unsigned threads);

}  // namespace cyclekit::bench
