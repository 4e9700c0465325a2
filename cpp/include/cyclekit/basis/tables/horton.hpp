// Horton's algorithm: cycles form a matroid, so take the candidates lightest first, each if
// Gaussian elimination finds it independent of those before.
//
// It takes O(m^3 n) time, and memory for the n * n paths and up to (m - n + 1)^2 / 2 bits.
// J. D. Horton, SIAM Journal on Computing 16(2), 1987.
#pragma once

#include <cstdint>
#include <vector>

#include "cyclekit/basis/tables/candidates.hpp"
#include "cyclekit/numeric/gf2.hpp"

namespace cyclekit::basis {

template <class Weight>
EdgeSets horton_basis(const WeightedKernel<Weight>& graph, const Workers& workers) {
  Candidates<Weight> candidates(graph, Trimming::none, workers);
  // A cycle is determined by its edges outside a spanning tree. These get their columns in order
  // of appearance, so that a cycle with a new edge has a new pivot.
  std::vector<bool> in_cotree(graph.num_edges(), false);
  for (const EdgeId edge : graph.cotree_edges(workers.context)) in_cotree[edge] = true;
  std::vector<std::uint32_t> column_of(graph.num_edges(), kNoEdge);
  std::uint32_t num_columns = 0;
  gf2::Echelon echelon(graph.kernel().dimension(), workers.context,
                       Candidates<Weight>::bytes_for(graph.kernel()), kAdviceForTables);
  std::vector<std::uint8_t> spent(graph.num_edges());

  EdgeSets basis;
  std::vector<EdgeId> cycle;
  std::vector<std::uint32_t> columns;
  while (!candidates.exhausted()) {
    for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) {
      const std::uint32_t column = column_of[edge];
      spent[edge] = !in_cotree[edge] || (column != kNoEdge && echelon.eliminated(column)) ? 1 : 0;
    }
    for (const auto& candidate : candidates.next_band(spent)) {
      candidates.trace(candidate, cycle);
      columns.clear();
      for (const EdgeId edge : cycle) {
        if (!in_cotree[edge]) continue;
        if (column_of[edge] == kNoEdge) column_of[edge] = num_columns++;
        columns.push_back(column_of[edge]);
      }
      if (!echelon.insert(columns)) continue;
      basis.add(cycle);
      workers.context.advance_progress();
      if (basis.size() == graph.kernel().dimension()) return basis;
    }
  }
  return basis;
}

}  // namespace cyclekit::basis
