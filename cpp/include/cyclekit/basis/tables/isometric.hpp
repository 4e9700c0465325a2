// The hybrid algorithm: isometric candidates lightest first, under an adaptive independence test.
//
// The test is de Pina's, but it builds its spanning tree as it goes. A cycle with an edge that no
// earlier one had is independent, and taking it changes no other label. Witnesses exist only for
// the holes: the dimensions of the cycle space of the edges seen so far that the cycles taken do
// not span. These are few.
//
// It takes O(m^2 n) time, memory for the n * n paths, and a bit for each edge and hole.
// Amaldi, Iuliano, Jurkiewicz, Mehlhorn and Rizzi, ESA 2009.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/basis/reduce/forest.hpp"
#include "cyclekit/basis/tables/candidates.hpp"
#include "cyclekit/basis/witnesses/packed_witnesses.hpp"

namespace cyclekit::basis {
namespace detail {

class AdaptiveTest {
 public:
  AdaptiveTest(const Kernel& kernel, const Workers& workers)
      : kernel_(kernel),
        tree_(kernel.num_vertices),
        seen_(kernel.num_edges(), 0),
        spent_(kernel.num_edges()),
        witnesses_(kernel.num_edges(), 0, 0, workers) {}

  /// Takes the cycle and returns true, if it is independent.
  bool take(std::span<const EdgeId> cycle) {
    EdgeId cotree_edge = kNoEdge;
    for (const EdgeId edge : cycle) {
      if (std::exchange(seen_[edge], 1) != 0) continue;
      if (tree_.link(kernel_.sources[edge], kernel_.targets[edge])) continue;
      if (cotree_edge != kNoEdge) witnesses_.add_witness(cotree_edge);
      cotree_edge = edge;
    }
    // A cycle with new edges has one outside the tree: the tree spans the edges seen before.
    if (cotree_edge == kNoEdge) return witnesses_.take(cycle);
    witnesses_.take_by_new_edge(cycle, cotree_edge);
    return true;
  }

  /// Marks the seen edges without a label. A cycle of such edges is dependent.
  std::span<const std::uint8_t> spent_edges() {
    witnesses_.flush();
    for (EdgeId edge = 0; edge < spent_.size(); ++edge) {
      spent_[edge] = witnesses_.labelled(edge) ? 0 : seen_[edge];
    }
    return spent_;
  }

 private:
  const Kernel& kernel_;
  Forest tree_;
  std::vector<std::uint8_t> seen_;
  std::vector<std::uint8_t> spent_;
  PackedWitnesses witnesses_;
};

}  // namespace detail

template <class Weight>
EdgeSets isometric_basis(const WeightedKernel<Weight>& graph, Trimming trimming,
                         const Workers& workers) {
  Candidates<Weight> candidates(graph, trimming, workers);
  detail::AdaptiveTest test(graph.kernel(), workers);
  EdgeSets basis;
  std::vector<EdgeId> cycle;
  while (!candidates.exhausted()) {
    for (const auto& candidate : candidates.next_band(test.spent_edges())) {
      candidates.trace(candidate, cycle);
      if (!test.take(cycle)) continue;
      basis.add(cycle);
      workers.context.advance_progress();
      if (basis.size() == graph.kernel().dimension()) return basis;
    }
  }
  return basis;
}

}  // namespace cyclekit::basis
