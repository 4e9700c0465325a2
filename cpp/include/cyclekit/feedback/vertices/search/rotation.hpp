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

/// A directed component is deep if few of its vertices are cut, so that its cycles are long.
inline bool is_deep(const Component& component, const VertexSet& is_cut) {
  constexpr std::ptrdiff_t kVerticesPerCutVertex = 12;
  return component.directed() &&
         std::ranges::count(is_cut, 1) * kVerticesPerCutVertex <= std::ssize(is_cut);
}

/// Returns the order in which a breadth-first search finds the vertices.
inline Ranks breadth_first_ranks(const Component& component, Context& context) {
  Buffer<Vertex> order{0};
  VertexSet is_found = set_of(component.size(), order);
  Ticker ticker(context);
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const Adjacency* lists : {&component.out(), &component.pairs()}) {
      ticker.tick(lists->degree(order[next]));
      for (const Vertex v : lists->neighbors_of(order[next])) {
        if (std::exchange(is_found[v], 1) == 0) order.push_back(v);
      }
    }
  }
  return invert(order);
}

/// Returns an end of each arc that points backward, apart from the pairs, unless both ends have
/// unlimited costs. The order of a traversal winds around a deep graph evenly. Its cut may be
/// large, but it rotates into one wall where a greedy cut leaves several.
inline VertexSet backward_cut(const Component& component, std::span<const std::int64_t> costs,
                              const Ranks& ranks, Context& context) {
  VertexSet is_cut(component.size(), 0);
  const EdgeList arcs = component.singles();
  for (const EdgeId arc : cut_arcs(arcs, ranks, context)) {
    const Vertex head = arcs.targets[arc];
    const Vertex end = is_unlimited(costs[head]) ? arcs.sources[arc] : head;
    if (!is_unlimited(costs[end])) is_cut[end] = 1;
  }
  return is_cut;
}

/// Rotates a minimal cut of a deep component for as long as that pays, and keeps it minimal.
/// `costs` are as for `fit_packing`.
inline Cut rotated(const Component& component, std::span<const std::int64_t> costs, Cut cut,
                   const Deadline& deadline, Context& context) {
  constexpr std::uint64_t kWorkPerArc = 2000;
  const Vertex n = component.size();
  Buffer<Vertex> members = members_of(cut.is_cut);
  if (!cut.minimal || !is_deep(component, cut.is_cut)) return cut;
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
