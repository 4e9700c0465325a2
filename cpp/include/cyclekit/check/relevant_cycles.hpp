// Tests whether cycles are relevant: whether they are no sums of strictly lighter cycles.
//
// Write a cycle as a sum of the cycles of a minimum basis. No term is heavier than the cycle, and
// the cycle is relevant exactly if some term is as heavy, because it can then replace that term.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "cyclekit/check/witnesses.hpp"

namespace cyclekit::check {

/// For each of the cycles, the last term of its sum in the basis, or -1 if the sum is empty. Throws
/// `InputError` unless `basis` is one.
inline Buffer<std::int64_t> last_terms(const EdgeList& graph, const EdgeSets& basis,
                                       const EdgeSets& cycles, Context& context) {
  const BitRows by_edge = find_witnesses(graph, basis, context).by_edge;
  if (by_edge.size() != graph.num_edges()) throw InputError("the cycles are not a basis");
  Buffer<std::uint64_t> sum((basis.size() / kWordBits) + 1, 0);
  Buffer<std::int64_t> terms(cycles.size(), -1);
  Ticker ticker(context);
  for (std::size_t k = 0; k < cycles.size(); ++k) {
    for (const EdgeId edge : cycles[k]) {
      for (const Word& word : by_edge[edge]) sum[word.index] ^= word.bits;
      ticker.tick(by_edge[edge].size() + 1);
    }
    for (const EdgeId edge : cycles[k]) {
      for (const Word& word : by_edge[edge]) {
        const Word odd{word.index, sum[word.index]};
        if (odd.bits != 0) terms[k] = std::max(terms[k], static_cast<std::int64_t>(odd.highest()));
        sum[word.index] = 0;
      }
    }
  }
  return terms;
}

}  // namespace cyclekit::check
