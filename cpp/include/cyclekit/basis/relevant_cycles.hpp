// The relevant cycles of an undirected graph with positive weights: those of all minimum bases.
//
// The pipeline starts from one minimum basis (min_cycle_basis.hpp):
//
//   1. Split the graph into kernels, and the basis with it.           reduce/kernel.hpp
//   2. Find witnesses for the basis, which tell the relevant cycles.  relevant/classes.hpp
//   3. Search around the witnesses for prototypes of those cycles.    relevant/prototype_search.hpp
//   4. Join the prototypes into families, and mark the essential.     relevant/families.hpp
//   5. Sort the families of all kernels, and count their cycles.      relevant/result.hpp
//
// No step lists the cycles, of which there can be exponentially many. The result does not depend on
// the number of threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cyclekit/basis/reduce/integer_weights.hpp"
#include "cyclekit/basis/relevant/result.hpp"
#include "cyclekit/graph/graph.hpp"

namespace cyclekit::basis {
namespace detail {

/// The cycles of the basis that lie in one kernel, lightest first, as sets of its edges.
struct KernelShare {
  EdgeSets cycles;
  Buffer<std::uint32_t> weight_ranks;  ///< by cycle: the place of its weight among all weights
};

/// Hands each cycle of the basis to its kernel, or to the collector if it is a block by itself.
inline std::vector<KernelShare> share_out(const EdgeSets& basis,
                                          std::span<const std::uint32_t> weight_ranks,
                                          const std::vector<Kernel>& kernels, EdgeId num_edges,
                                          FamilyCollector& collector, Context& context) {
  struct Place {
    std::uint32_t kernel;
    EdgeId edge;  // only the first edge of a chain has the chain's id here
  };
  constexpr std::uint32_t kNoKernel = UINT32_MAX;
  Buffer<Place> places(num_edges, {kNoKernel, kNoEdge});
  for (std::uint32_t k = 0; k < kernels.size(); ++k) {
    for (EdgeId edge = 0; edge < kernels[k].num_edges(); ++edge) {
      for (const EdgeId link : kernels[k].chains[edge]) places[link].kernel = k;
      places[kernels[k].chains[edge][0]].edge = edge;
    }
  }
  std::vector<KernelShare> shares(kernels.size());
  Ticker ticker(context);
  for (std::size_t index = 0; index < basis.size(); ++index) {
    const std::uint32_t kernel = places[basis[index][0]].kernel;
    ticker.tick(basis[index].size());
    if (kernel == kNoKernel) {
      collector.add_lone_cycle(basis[index], weight_ranks[index]);
      continue;
    }
    for (const EdgeId edge : basis[index]) {
      if (places[edge].edge != kNoEdge) shares[kernel].cycles.edges.push_back(places[edge].edge);
    }
    shares[kernel].cycles.close();
    shares[kernel].weight_ranks.push_back(weight_ranks[index]);
  }
  return shares;
}

/// Numbers the different weights of the basis's cycles, and lists them in `distinct`.
template <class Weight>
Buffer<std::uint32_t> rank_weights(const EdgeSets& basis, std::span<const Weight> weights,
                                   Buffer<Weight>& distinct, Context& context) {
  Buffer<std::uint32_t> ranks(basis.size());
  for_each_index(basis.size(), context, [&](std::uint32_t index) {
    Weight total{};
    for (const EdgeId edge : basis[index]) total += weights[edge];
    if (distinct.empty() || distinct.back() != total) distinct.push_back(total);
    ranks[index] = static_cast<std::uint32_t>(distinct.size() - 1);
  });
  return ranks;
}

}  // namespace detail

/// `basis` holds the cycles that `min_cycle_basis` found for this graph, in their order. Throws
/// `InputError` unless all weights are positive, and `TooLargeError` if the families would not fit
/// in memory.
inline RelevantCycles relevant_cycles(const Graph& graph, const EdgeSets& basis, Context& context) {
  if (graph.weights().has_zero()) throw InputError("relevant cycles need positive weights");
  const std::vector<Kernel> kernels = reduce(graph.edges(), kBatchEdges, context).kernels;
  detail::FamilyCollector collector(context);
  std::vector<detail::KernelShare> shares;
  std::vector<KernelFamilies> families(kernels.size());

  with_integer_weights(graph.weights(), [&]<class Weight>(std::span<const Weight> weights) {
    Buffer<Weight> distinct;
    const Buffer<std::uint32_t> ranks = detail::rank_weights(basis, weights, distinct, context);
    shares = detail::share_out(basis, ranks, kernels, graph.num_edges(), collector, context);
    for_each_kernel(kernels, context, [&](std::size_t k, const Workers& workers) {
      const Kernel& kernel = kernels[k];
      const Levels levels({kernel.num_vertices, kernel.sources, kernel.targets}, shares[k].cycles,
                          shares[k].weight_ranks, context);
      Buffer<Weight> cycle_weights;
      for (const std::uint32_t rank : shares[k].weight_ranks)
        cycle_weights.push_back(distinct[rank]);
      ClassifiedPrototypes found =
          find_prototypes<Weight>({kernel, weights, context}, levels, cycle_weights, workers);
      families[k] = join_families(std::move(found), levels, kernel.num_edges(), context);
    });
  });

  for (std::size_t k = 0; k < kernels.size(); ++k) {
    collector.add_kernel(kernels[k], std::exchange(families[k], {}), shares[k].weight_ranks);
  }
  return collector.finish(graph.edges());
}

}  // namespace cyclekit::basis
