// The default method on sparse kernels, called "local" because its searches stay near the cycles
// that they find. Its memory is in proportion to the graph as long as the witnesses stay short.
//
// De Pina's step (odd_cycle.hpp) is valid for any witness, in any order. So the short witnesses go
// first, and each costs a few searches that reach no further than its cycle. That settles nearly
// all of a mesh, a molecule or a power grid. Witnesses that overlap much, or whose searches are
// expensive, are left to the outward search (outward.hpp), which serves all of them at once.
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

// A witness gets searches of its own only if it has at most `kMaxSupport` edges, which on average
// lie in at most `kMaxOverlap` witnesses. Higher limits repeat the same searches for several
// witnesses. Lower ones leave more to the outward search, whose common bound is loose for most.
inline constexpr std::size_t kMaxSupport = 16;
inline constexpr std::size_t kMaxOverlap = 3;
// A cycle whose labels hold more entries than this is not taken early, as it would lengthen many
// witnesses.
inline constexpr std::size_t kMaxCycleEntries = 64;

/// Applies de Pina's step to the short witnesses, in passes that double the limit on their size.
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
EdgeSets local_basis(WeightedKernel<Weight>& graph, const Workers& workers) {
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
