// De Pina's algorithm: for each witness in turn, take the lightest cycle that is odd with it, and
// add the witness to the later ones that are odd with that cycle.
//
// It takes O(m^3 + m n^2 log n) time, and the witnesses take (m - n + 1)^2 bits.
// J. C. de Pina, Applications of Shortest Path Methods, thesis, University of Amsterdam, 1995.
#pragma once

#include <vector>

#include "cyclekit/basis/search/odd_cycle.hpp"
#include "cyclekit/basis/witnesses/packed_witnesses.hpp"

namespace cyclekit::basis {

inline double de_pina_bytes(const Kernel& kernel) {
  return PackedWitnesses::bytes_for(kernel.dimension(), kernel.dimension());
}

template <class Weight>
EdgeSets de_pina_basis(const WeightedKernel<Weight>& graph, const Workers& workers) {
  const std::vector<EdgeId> cotree = graph.cotree_edges(workers.context);
  PackedWitnesses witnesses(graph.num_edges(), cotree.size(), cotree.size(), workers);
  for (std::size_t k = 0; k < cotree.size(); ++k) witnesses.flip(cotree[k], cotree.size() - 1 - k);

  OddCycleFinder<Weight> finder(graph, workers.context);
  EdgeSets cycles;
  std::vector<EdgeId> support;
  while (witnesses.dimension() > 0) {
    witnesses.last_support(support);
    finder.find(support, {}, /*in_groups=*/false);
    witnesses.take(finder.cycle());
    cycles.add(finder.cycle());
    workers.context.advance_progress();
  }
  return cycles;
}

}  // namespace cyclekit::basis
