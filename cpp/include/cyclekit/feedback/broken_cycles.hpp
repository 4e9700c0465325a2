// Why each arc of a cut was cut: a shortest cycle that only this arc breaks.
#pragma once

#include <span>
#include <vector>

#include "cyclekit/feedback/bound/fewest_arcs.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/graph/strong_components.hpp"

namespace cyclekit::feedback {

/// Returns for each arc of `asked`, which is part of `cut`, a cycle of fewest arcs that starts with
/// it and has no other arc of `cut`. The cycle is empty if there is none.
inline EdgeSets broken_cycles(const EdgeList& edges, std::span<const EdgeId> cut,
                              std::span<const EdgeId> asked, Context& context) {
  std::vector<bool> is_cut(edges.num_edges());
  for (const EdgeId arc : cut) is_cut[arc] = true;
  // No kept arc leads to an earlier component, which confines each search to a range of them.
  const Adjacency out = out_adjacency(edges);
  const auto is_kept = [&](EdgeId slot) { return !is_cut[out.edge_ids[slot]]; };
  const Buffer<Vertex> place = strong_components(out, context, is_kept).component;

  FewestArcs search(edges);
  EdgeSets cycles;
  std::vector<EdgeId> cycle;
  Ticker ticker(context);
  context.set_progress(0, asked.size());
  for (const EdgeId first : asked) {
    const Vertex tail = edges.sources[first];
    const Vertex head = edges.targets[first];
    const auto may_follow = [&](EdgeId arc, Vertex v) {
      return !is_cut[arc] && place[v] >= place[head] && place[v] <= place[tail];
    };
    cycle.assign(1, first);
    if (tail == head || search.find(head, tail, may_follow, cycle, ticker)) cycles.extend(cycle);
    cycles.close();
    context.advance_progress();
  }
  return cycles;
}

}  // namespace cyclekit::feedback
