#include "solvers.hpp"

namespace cyclekit::bench {

std::optional<mean::OptimalCycle> solve_optimal_cycle(const Digraph& graph,
                                                      const mean::Options& options,
                                                      unsigned threads) {
  Context context(threads);
  return mean::optimal_cycle(graph, options, context);
}

}  // namespace cyclekit::bench
