// A minimum cycle basis of an undirected graph with weights of at least 0.
//
// The pipeline, with the place of each step:
//
//   1. Turn the weights into integers so wide that no sum is rounded.  reduce/integer_weights.hpp
//   2. Contract the edges of weight zero.                              reduce/zero_clusters.hpp
//   3. Split the graph into blocks and contract their chains.          reduce/kernel.hpp
//   4. Solve each kernel that remains, by local searches (search/)
//      or from tables of all shortest paths (tables/).                 methods.hpp
//   5. Undo the contractions, sort the cycles and walk along each.     walks.hpp
//
// A graph as small as a molecule skips steps 3 and 4 (search/small.hpp).
// All methods but Horton's test cycles for independence with de Pina's witnesses (witnesses/).
// The result does not depend on the number of threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "cyclekit/basis/methods.hpp"
#include "cyclekit/basis/reduce/integer_weights.hpp"
#include "cyclekit/basis/reduce/zero_clusters.hpp"
#include "cyclekit/basis/search/small.hpp"
#include "cyclekit/basis/walks.hpp"
#include "cyclekit/graph/graph.hpp"

namespace cyclekit::basis {

using cyclekit::EdgeSets;

struct CycleBasis {
  /// The cycles, lightest first, each in walking order from the source of its lowest edge.
  EdgeSets cycles;
  /// For each entry of `cycles.edges`: 1 if the walk goes from source to target, else -1.
  Buffer<std::int8_t> signs;
  /// What `Method::automatic` chose.
  Choices choices;
};

namespace detail {

/// Returns the edge sets of a minimum basis, in no order. All weights are positive.
template <class Weight>
EdgeSets solve_positive(const EdgeList& edges, std::span<const Weight> weights, Method method,
                        Choices& choices, Context& context) {
  if constexpr (std::is_same_v<Weight, std::int64_t>) {
    if (method == Method::automatic && is_small(edges)) {
      choices.local_searches = true;
      return small_basis(edges, weights);
    }
  }
  Reduction reduction = reduce(edges, method == Method::automatic ? kBatchEdges : 1, context);
  const std::vector<Kernel>& kernels = reduction.kernels;
  require_tables<Weight>(kernels, method);

  std::vector<KernelBasis> bases(kernels.size());
  for_each_kernel(kernels, context, [&](std::size_t k, const Workers& workers) {
    WeightedKernel<Weight> graph(kernels[k], weights, context);
    bases[k] = solve_kernel(graph, method, workers);
  });

  EdgeSets cycles = std::move(reduction.lone_cycles);
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    const KernelBasis basis = std::move(bases[k]);
    (basis.from_tables ? choices.tables : choices.local_searches) = true;
    kernels[k].expand_chains(basis.cycles, cycles, context);
  }
  return cycles;
}

/// Returns the edge sets of a minimum basis, in no order.
template <class Weight>
EdgeSets solve(const Graph& graph, std::span<const Weight> weights, Method method, Choices& choices,
               Context& context) {
  if (!graph.weights().has_zero()) {
    return solve_positive(graph.edges(), weights, method, choices, context);
  }
  ZeroClusters clusters(graph.edges(), graph.weights(), context);
  Buffer<Weight> positive;
  for (const EdgeId edge : clusters.positive_edges()) positive.push_back(weights[edge]);
  const EdgeSets others =
      solve_positive<Weight>(clusters.contracted(), positive, method, choices, context);
  EdgeSets cycles = clusters.zero_cycles();
  for (std::size_t index = 0; index < others.size(); ++index) clusters.lift(others[index], cycles);
  return cycles;
}

}  // namespace detail

/// Throws `InputError` at a negative weight, and `TooLargeError` if a table would not fit in
/// memory.
inline CycleBasis min_cycle_basis(const Graph& graph, Method method, Context& context) {
  return with_integer_weights(graph.weights(), [&](auto weights) {
    Choices choices;
    const EdgeSets sets = detail::solve(graph, weights, method, choices, context);
    Walks walks =
        walk_cycles(graph.edges(), sets, order_by_weight(sets, weights, context), context);
    return CycleBasis{std::move(walks.cycles), std::move(walks.signs), choices};
  });
}

}  // namespace cyclekit::basis
