// New orders from two old ones, or from an order and a fractional cover.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/feedback/minimal/parts.hpp"
#include "cyclekit/feedback/minimal/restore.hpp"
#include "cyclekit/feedback/network.hpp"
#include "cyclekit/numeric/random.hpp"

namespace cyclekit::feedback {

/// Returns an order that costs no more than either parent, and meets the constraints if both do.
/// Each part in which they differ is taken from the parent that is cheaper there.
inline Ranks recombine(const Kernel& kernel, const Ranks& first, const Ranks& second,
                       Context& context) {
  const StrongComponents parts =
      contested_parts(out_adjacency(kernel.edges()), first, second, context);
  std::vector<std::int64_t> saving(parts.count());  // of the second parent
  for_each_index(kernel.num_arcs(), context, [&](EdgeId arc) {
    const Vertex part = parts.component[kernel.tails[arc]];
    if (part != parts.component[kernel.heads[arc]]) return;
    saving[part] +=
        kernel.costs[arc] * (int{kernel.cuts(first, arc)} - int{kernel.cuts(second, arc)});
  });
  return order_by_part(parts, context, [&](Vertex v) {
    return saving[parts.component[v]] >= 0 ? second[v] : first[v];
  });
}

/// Keeps the arcs in rising order of `cover`, each unless it closes a cycle. Where the cover is a
/// solution, or close to one, that is what comes out. Budgets are ignored. `guide` is any order
/// that cuts no protected arc.
inline Solution round_cover(const Kernel& kernel, std::span<const double> cover, const Ranks& guide,
                            Random& random, const Deadline& deadline, Context& context) {
  constexpr std::size_t kLevels = 1024;  // covers that differ by less are taken in random order
  const auto level = [&](EdgeId arc) {
    return static_cast<std::size_t>(std::min(cover[arc], 1.0) * kLevels);
  };
  Buffer<EdgeId> pending;
  for_each_index(kernel.num_arcs(), context, [&](EdgeId arc) {
    if (kernel.cuts(guide, arc) || (level(arc) > 0 && !kernel.is_protected(arc)))
      pending.push_back(arc);
  });
  random.shuffle(pending);
  pending = sort_by_key(pending, kLevels, context, level);
  return restore_arcs(kernel.edges(), guide, pending, deadline, context);
}

/// Returns the kernel with each arc cheaper by `discount` times its cover, and without budgets.
/// Annealing on it is drawn to the solutions near the cover, which may lie in too narrow a valley
/// otherwise.
inline Kernel discounted(const Kernel& kernel, std::span<const double> cover, double discount) {
  constexpr double kResolution = 1 << 8;  // steps of the discount; sums stay below 2^63
  constexpr double kLeastShare = 0.02;    // keeps covered arcs from being cut for nothing
  Kernel cheaper{{kernel.num_vertices, kernel.tails, kernel.heads, kernel.costs, {}}};
  for (EdgeId arc = 0; arc < kernel.num_arcs(); ++arc) {
    if (kernel.is_protected(arc)) continue;
    const double share = std::max(kLeastShare, 1 - (discount * cover[arc]));
    cheaper.costs[arc] *= static_cast<std::int64_t>(kResolution * share);
  }
  return cheaper;
}

}  // namespace cyclekit::feedback
