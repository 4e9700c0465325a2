// The default method on sparse kernels. It uses memory in proportion to the graph, as long as the
// witnesses stay short.
//
// De Pina's step is valid for any witness, in any order. So the short ones go first: each costs a
// few searches that reach no further than the cycle that they find. That settles nearly all of a
// mesh, a molecule or a power grid. Witnesses that overlap much, or whose searches are dear, are
// left to the outward search, which serves all of them at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "cyclekit/basis/search/odd_cycle.hpp"
#include "cyclekit/basis/search/outward.hpp"

namespace cyclekit::basis {
namespace detail {

// A witness is taken by itself only up to this size, and while each of its edges is in this many
// witnesses on average. Both trade searches that are repeated for several witnesses against the
// outward search's common bound, which is loose for most.
inline constexpr std::size_t kMaxSupport = 16;
inline constexpr std::size_t kMaxOverlap = 3;
// Nor is a cycle taken early if its labels hold more entries than this, which limits the fill-in.
inline constexpr std::size_t kMaxCycleEntries = 64;

/// Sweeps over the witnesses with a doubling limit on the size of their supports.
template <class Weight>
void take_short_witnesses(WeightedKernel<Weight>& graph, SparseWitnesses& witnesses,
                          const Workers& workers, EdgeSets& basis) {
  OddCycleFinder<Weight> finder(graph, workers);
  const SearchLimits limits{.work = graph.num_edges(), .degree = kHubDegree};
  // Returns whether the witness should be tried again under a higher limit.
  const auto try_witness = [&](WitnessId witness, std::size_t max_size) {
    while (witnesses.alive(witness)) {
      const std::span<const EdgeId> support = witnesses.support(witness);
      if (support.size() > max_size) return true;
      if (witnesses.num_entries(support) > kMaxOverlap * support.size()) return true;
      if (!finder.find(support, limits)) break;
      // No other cycle needs an edge that is at least as heavy as a path between its ends.
      const Weight& own = graph.weight(support[0]);
      if (support.size() == 1 && finder.weight() <= own + own) {
        finder.remove(support[0]);
        witnesses.take_and_remove_edge(witness);
      } else if (witnesses.num_entries(finder.cycle()) <= kMaxCycleEntries) {
        witnesses.take(finder.cycle());
      } else {
        break;
      }
      basis.add(finder.cycle());
      workers.context.advance_progress();
    }
    return false;
  };

  std::vector<WitnessId> waiting(witnesses.num_ids());
  std::iota(waiting.begin(), waiting.end(), WitnessId{0});
  for (std::size_t max_size = 1; max_size <= kMaxSupport; max_size *= 2) {
    std::size_t kept = 0;
    for (const WitnessId witness : waiting) {
      if (try_witness(witness, max_size)) waiting[kept++] = witness;
    }
    waiting.resize(kept);
  }
  if (witnesses.dimension() > 0) {
    graph.remove_edges_if([&](EdgeId edge) { return finder.removed(edge); });
  }
}

}  // namespace detail

template <class Weight>
EdgeSets sparse_basis(WeightedKernel<Weight>& graph, const Workers& workers) {
  auto lists = std::make_unique<SparseWitnesses>(
      graph.num_edges(), graph.cotree_edges(workers.context), workers.context);
  EdgeSets basis;
  detail::take_short_witnesses(graph, *lists, workers, basis);
  if (lists->dimension() > 0) {
    Witnesses witnesses(std::move(lists), workers);
    complete_outward(graph, witnesses, workers, basis);
  }
  return basis;
}

}  // namespace cyclekit::basis
