// The number of candidates that a trimming leaves, which is the usual measure of its strength.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/basis/methods.hpp"
#include "cyclekit/basis/reduce/integer_weights.hpp"
#include "cyclekit/graph/graph.hpp"

namespace cyclekit::basis {

/// Counts the candidates of Horton's method or of an isometric one on all of the graph's kernels.
/// The weights must be positive.
inline std::uint64_t count_candidates(const Graph& graph, Method method, Context& context) {
  return with_integer_weights(graph.weights(), [&]<class Weight>(std::span<const Weight> weights) {
    if (graph.weights().has_zero()) throw InputError("a weight is zero");
    const Reduction reduction = reduce(graph.edges(), 1, context);
    require_tables<Weight>(reduction.kernels, Method::horton);
    std::uint64_t count = reduction.lone_cycles.size();
    for (const Kernel& kernel : reduction.kernels) {
      const WeightedKernel<Weight> weighted(kernel, weights, context);
      Candidates<Weight> candidates(weighted, trimming_of(method), {context, context.threads()});
      const std::vector<std::uint8_t> spent(kernel.num_edges(), 0);
      while (!candidates.exhausted()) count += candidates.next_band(spent).size();
    }
    return count;
  });
}

}  // namespace cyclekit::basis
