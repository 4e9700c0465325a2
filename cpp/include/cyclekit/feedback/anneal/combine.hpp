// New orders from two old ones, or from an order and a fractional cover.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/feedback/minimal/restore.hpp"
#include "cyclekit/feedback/network.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/numeric/random.hpp"

namespace cyclekit::feedback {

/// An order that costs no more than either parent, and meets the constraints if both do. Without
/// the arcs that both cut, the kernel falls into strong components; each takes its cheaper parent.
inline Ranks recombine(const Kernel& kernel, const Ranks& first, const Ranks& second,
                       Context& context) {
  const Adjacency out = out_adjacency(kernel.edges());
  const StrongComponents parts = strong_components(out, context, [&](EdgeId slot) {
    return !kernel.cuts(first, out.edge_ids[slot]) || !kernel.cuts(second, out.edge_ids[slot]);
  });
  std::vector<std::int64_t> saving(parts.count());  // of the second parent
  for_each_index(kernel.num_arcs(), context, [&](EdgeId arc) {
    const Vertex part = parts.component[kernel.tails[arc]];
    if (part != parts.component[kernel.heads[arc]]) return;
    saving[part] +=
        kernel.costs[arc] * (int{kernel.cuts(first, arc)} - int{kernel.cuts(second, arc)});
  });
  const Buffer<Vertex> within =
      sort_by_key(parts.vertices, kernel.num_vertices, context,
                  [&](Vertex v) { return saving[parts.component[v]] >= 0 ? second[v] : first[v]; });
  return invert(
      sort_by_key(within, parts.count(), context, [&](Vertex v) { return parts.component[v]; }));
}

/// Keeps the arcs in rising order of `cover`, each unless it closes a cycle. Where the cover is a
/// solution, or close to one, that is what comes out. Budgets are ignored. `guide` is any order
/// that cuts no locked arc.
inline Candidate round_cover(const Kernel& kernel, std::span<const double> cover,
                             const Ranks& guide, Random& random, const Deadline& deadline,
                             Context& context) {
  constexpr std::size_t kLevels = 1024;  // covers that differ by less are taken in random order
  const auto level = [&](EdgeId arc) {
    return static_cast<std::size_t>(std::min(cover[arc], 1.0) * kLevels);
  };
  Buffer<EdgeId> pending;
  for_each_index(kernel.num_arcs(), context, [&](EdgeId arc) {
    if (kernel.cuts(guide, arc) || (level(arc) > 0 && !kernel.is_locked(arc)))
      pending.push_back(arc);
  });
  random.shuffle(pending);
  pending = sort_by_key(pending, kLevels, context, level);
  return restore_arcs(kernel.edges(), guide, pending, deadline, context);
}

/// The kernel with each arc cheaper by `discount` times its cover, and without budgets. Annealing
/// on it is drawn to the solutions near the cover, which may lie in too narrow a valley otherwise.
inline Kernel discounted(const Kernel& kernel, std::span<const double> cover, double discount) {
  constexpr double kResolution = 1 << 8;  // steps of the discount; sums stay below 2^63
  constexpr double kLeastShare = 0.02;    // keeps covered arcs from being cut for nothing
  Kernel cheaper{{kernel.num_vertices, kernel.tails, kernel.heads, kernel.costs, {}}};
  for (EdgeId arc = 0; arc < kernel.num_arcs(); ++arc) {
    if (kernel.is_locked(arc)) continue;
    const double share = std::max(kLeastShare, 1 - (discount * cover[arc]));
    cheaper.costs[arc] *= static_cast<std::int64_t>(kResolution * share);
  }
  return cheaper;
}

}  // namespace cyclekit::feedback
