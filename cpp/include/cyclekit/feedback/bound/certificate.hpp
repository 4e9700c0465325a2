// The proof of a lower bound on the weight of a feedback arc set.
//
// It lists the reductions that were applied, and gives a proof for each component that they leave.
// check/feedback_bound.hpp replays it, and defines what each field means. All vertices are those of
// the input: a contracted vertex goes by the name of the one that it became part of.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "cyclekit/feedback/cover_search.hpp"

namespace cyclekit::feedback {

struct Certificate {
  /// Two lists for each round: the vertices contracted along their entering arc, and then those
  /// contracted along their leaving arc.
  EdgeSets contractions;
  Buffer<Vertex> enumerated;  ///< one vertex of each component that was enumerated
  EdgeSets cycles;            ///< the vertices of each packed cycle, in walking order
  Buffer<std::int64_t> shares;
  Buffer<std::int64_t> packing_offsets{0};  ///< where each component's cycles start, and the end
  Buffer<std::int64_t> shifts;              ///< by packing
  Buffer<std::int64_t> fraction_bits;       ///< by packing

  /// Adds the proof for a component with these arcs, whose vertices have these names.
  void add(const BoundProof& proof, const EdgeList& edges, std::span<const Vertex> names) {
    if (proof.enumerated) enumerated.push_back(names.front());
    const Packing& packing = proof.packing;
    if (packing.rows.size() == 0) return;
    for (std::size_t index = 0; index < packing.rows.size(); ++index) {
      for (const EdgeId arc : packing.rows.elements[index]) {
        cycles.edges.push_back(names[edges.sources[arc]]);
      }
      cycles.close();
    }
    shares.insert(shares.end(), packing.shares.begin(), packing.shares.end());
    packing_offsets.push_back(static_cast<std::int64_t>(cycles.size()));
    shifts.push_back(proof.shift);
    fraction_bits.push_back(packing.fraction_bits);
  }
};

}  // namespace cyclekit::feedback
