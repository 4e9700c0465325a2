// Cycles that explain a result: why each vertex was cut, or why no cut is possible.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/broken_cycles.hpp"
#include "cyclekit/feedback/vertices/problem.hpp"

namespace cyclekit::feedback::vertices {

/// Lists of edges in walking order, and beside each edge the vertex that it leaves.
struct Cycles {
  EdgeSets edges;
  Buffer<Vertex> vertices;

  void add_step(Vertex from, EdgeId edge) {
    vertices.push_back(from);
    edges.edges.push_back(edge);
  }
};

/// Returns one cycle that has only protected vertices, or none if there is none.
inline Cycles protected_cycle(const EdgeList& edges, bool directed, const VertexSet& is_protected,
                              Context& context) {
  enum State : std::uint8_t { kClosed, kUnseen, kOnPath };
  struct Frame {
    Vertex vertex;
    EdgeId next_slot;
    EdgeId entered_by;
  };
  Cycles cycle;
  if (std::ranges::count(is_protected, 1) == 0) return cycle;
  const Adjacency out = ways_out(edges, directed);
  VertexSet states = is_protected;
  std::vector<Frame> path;
  Ticker ticker(context);
  const auto enter = [&](Vertex v, EdgeId edge) {
    states[v] = kOnPath;
    path.push_back({v, out.begin(v), edge});
    ticker.tick(out.degree(v) + 1);
  };
  for (Vertex root = 0; root < edges.num_vertices; ++root) {
    if (states[root] == kUnseen) enter(root, kNoEdge);
    while (!path.empty()) {
      Frame& top = path.back();
      if (top.next_slot == out.end(top.vertex)) {
        states[top.vertex] = kClosed;
        path.pop_back();
        continue;
      }
      const EdgeId edge = out.edge_ids[top.next_slot];
      const Vertex v = out.neighbors[top.next_slot++];
      if (states[v] == kUnseen) {
        enter(v, edge);
      } else if (states[v] == kOnPath && edge != top.entered_by) {
        for (auto at = std::ranges::find(path, v, &Frame::vertex); at != path.end(); ++at) {
          cycle.add_step(at->vertex, out.edge_ids[at->next_slot - 1]);
        }
        cycle.edges.close();
        return cycle;
      }
    }
  }
  return cycle;
}

namespace detail {

/// The trees that an undirected cut leaves. A shortest cycle through a cut vertex joins its two
/// nearest neighbours in one tree. Walkers climb from all its neighbours in step, until they meet.
class KeptForest {
 public:
  KeptForest(const EdgeList& edges, const VertexSet& is_cut, Context& context)
      : lists_(undirected_adjacency(edges)),
        is_cut_(&is_cut),
        ticker_(context),
        up_(edges.num_vertices, Step{kNoVertex, kNoEdge}),
        visits_(edges.num_vertices, Visit{0, 0, 0}) {
    VertexSet is_reached = is_cut;
    std::vector<Vertex> open;
    for (Vertex root = 0; root < edges.num_vertices; ++root) {
      if (std::exchange(is_reached[root], 1) == 0) open.push_back(root);
      while (!open.empty()) {
        const Vertex u = open.back();
        open.pop_back();
        ticker_.tick(lists_.degree(u) + 1);
        for (EdgeId slot = lists_.begin(u); slot < lists_.end(u); ++slot) {
          const Vertex v = lists_.neighbors[slot];
          if (std::exchange(is_reached[v], 1) != 0) continue;
          up_[v] = {u, lists_.edge_ids[slot]};
          open.push_back(v);
        }
      }
    }
  }

  /// Appends the steps of a shortest cycle that has no cut vertex but v, if there is one.
  void add_cycle_through(Vertex v, Cycles& cycles) {
    std::vector<Walker> walkers;
    for (EdgeId slot = lists_.begin(v); slot < lists_.end(v); ++slot) {
      const Vertex w = lists_.neighbors[slot];
      if (w == v) return cycles.add_step(v, lists_.edge_ids[slot]);
      if ((*is_cut_)[w] == 0) walkers.push_back({w, slot});
    }
    const Walker last = meet(std::move(walkers));
    if (last.at == kNoVertex) return;
    cycles.add_step(v, lists_.edge_ids[last.slot]);
    for (Vertex u = lists_.neighbors[last.slot]; u != last.at; u = up_[u].to) {
      cycles.add_step(u, up_[u].edge);
    }
    const EdgeId first_slot = visits_[last.at].slot;
    std::vector<Step> way_back{{lists_.neighbors[first_slot], lists_.edge_ids[first_slot]}};
    while (way_back.back().to != last.at) way_back.push_back(up_[way_back.back().to]);
    std::ranges::reverse(way_back);
    for (const Step& step : way_back) cycles.add_step(step.to, step.edge);
  }

 private:
  struct Step {
    Vertex to;
    EdgeId edge;
  };
  struct Walker {
    Vertex at;
    EdgeId slot;  // by which it left the cut vertex
  };
  /// The first walker of a search that came to a vertex.
  struct Visit {
    std::uint32_t search;
    EdgeId slot;
    Vertex steps;
  };

  /// Returns the later walker of the nearest two, at the vertex where it met the other's trail.
  Walker meet(std::vector<Walker> walkers) {
    ++searches_;
    Walker nearest{kNoVertex, kNoEdge};
    Vertex least = std::numeric_limits<Vertex>::max();
    for (Vertex steps = 0; steps < least && !walkers.empty(); ++steps) {
      ticker_.tick(walkers.size());
      for (Walker& walker : walkers) {
        Visit& visit = visits_[walker.at];
        if (visit.search != searches_) {
          visit = {searches_, walker.slot, steps};
          walker.at = up_[walker.at].to;
          continue;
        }
        if (steps + visit.steps < least) nearest = walker;
        least = std::min(least, steps + visit.steps);
        walker.at = kNoVertex;
      }
      std::erase_if(walkers, [](const Walker& walker) { return walker.at == kNoVertex; });
    }
    return nearest;
  }

  Adjacency lists_;
  const VertexSet* is_cut_;
  Ticker ticker_;
  std::vector<Step> up_;  // by vertex: the way to its parent
  std::vector<Visit> visits_;
  std::uint32_t searches_ = 0;
};

}  // namespace detail

/// Returns for each vertex of `asked`, which is part of `cut`, a cycle of fewest edges that starts
/// at it and has no other vertex of `cut`. The cycle is empty if there is none.
inline Cycles broken_cycles(const EdgeList& edges, bool directed, std::span<const Vertex> cut,
                            std::span<const Vertex> asked, Context& context) {
  const Vertex n = edges.num_vertices;
  Cycles cycles;
  if (directed) {
    const Arcs split = split_vertices(edges);
    const EdgeSets found = feedback::broken_cycles(split.edges(), cut, asked, context);
    for (std::size_t k = 0; k < found.size(); ++k) {
      for (const EdgeId arc : found[k]) {
        if (arc >= n) cycles.add_step(edges.sources[arc - n], arc - n);
      }
      cycles.edges.close();
    }
    return cycles;
  }
  const VertexSet is_cut = set_of(n, cut);
  detail::KeptForest forest(edges, is_cut, context);
  context.set_progress(0, asked.size());
  for (const Vertex v : asked) {
    forest.add_cycle_through(v, cycles);
    cycles.edges.close();
    context.advance_progress();
  }
  return cycles;
}

}  // namespace cyclekit::feedback::vertices
