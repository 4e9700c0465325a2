// Shifts whole walls of cut vertices in a directed graph, by the minimum cuts of
// anneal/rotation.hpp.
//
// Every cycle has a stretch of kept vertices that leads from one cut vertex to the next. So any set
// that meets all those paths is a solution too, and the cheapest is a minimum cut. Where cycles are
// long, that finds what no series of single moves does.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "cyclekit/feedback/anneal/rotation.hpp"
#include "cyclekit/feedback/vertices/search/minimal.hpp"

namespace cyclekit::feedback::vertices {

/// Rotates a minimal cut for as long as that pays, and keeps it minimal. It does nothing where so
/// many vertices are cut that the cycles must be short. `costs` are as for `fit_packing`.
inline Cut rotated(const Component& component, std::span<const std::int64_t> costs, Cut cut,
                   const Deadline& deadline, Context& context) {
  constexpr std::size_t kVerticesPerCutVertex = 12;
  constexpr std::uint64_t kWorkPerArc = 4000;
  const Vertex n = component.size();
  Buffer<Vertex> members = members_of(cut.is_cut);
  if (!component.directed() || !cut.minimal || members.size() * kVerticesPerCutVertex > n)
    return cut;
  if (std::ranges::any_of(members, [&](Vertex v) { return is_unlimited(costs[v]); })) return cut;

  Arcs split = split_vertices(component.arcs_within([](Vertex) { return true; }, context).edges());
  Kernel kernel{
      {2 * n, std::move(split.tails), std::move(split.heads), {costs.begin(), costs.end()}, {}}};
  kernel.costs.resize(kernel.num_arcs(), kUnlimited);
  std::uint64_t work = kWorkPerArc * kernel.num_arcs();
  while (leaves_time_for(kernel.num_arcs(), deadline)) {
    std::optional<Ranks> ranks;
    finishes_by(deadline, context, [&](Context& timed) {
      ranks = rotate(kernel, split_ranks(component, cut.is_cut, members, timed), work, timed);
    });
    if (!ranks) break;
    Cut next = make_minimal(component, set_of(n, cut_arcs(kernel.edges(), *ranks, context)),
                            deadline, context);
    if (!next.minimal) break;
    cut = std::move(next);
    members = members_of(cut.is_cut);
  }
  return cut;
}

}  // namespace cyclekit::feedback::vertices
