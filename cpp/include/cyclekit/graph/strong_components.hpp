// Strong components in O(n + m), without recursion.
//
// Tarjan's depth-first search in the one-array form of Pearce, "A space-efficient algorithm for
// finding strongly connected components", IPL 116 (2016).
#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit {

/// Numbered in topological order: every arc has component[source] <= component[target].
struct StrongComponents {
  Buffer<Vertex> component;  ///< by vertex
  Buffer<Vertex> vertices;   ///< grouped by component; within one, in reverse postorder
  Buffer<Vertex> offsets;    ///< where each component starts in `vertices`, and the end

  [[nodiscard]] Vertex count() const { return static_cast<Vertex>(offsets.size() - 1); }
  [[nodiscard]] std::span<const Vertex> members(Vertex index) const {
    return std::span(vertices).subspan(offsets[index], offsets[index + 1] - offsets[index]);
  }
};

/// The components of the subgraph of the slots for which `keep(slot)` holds.
template <class Keep>
StrongComponents strong_components(const Adjacency& out, Context& context, const Keep& keep) {
  struct Frame {
    Vertex vertex;
    EdgeId slot;
    Vertex preorder;
    Vertex low;
  };
  const Vertex n = out.num_vertices();
  // rank[v] is 0 before the search reaches v, then the least preorder number known to be reachable,
  // and at last kNoVertex minus its component's finishing number, which is above all of those.
  Buffer<Vertex> rank(n, 0);
  // Vertices that wait for their root stack up from the front; finished ones fill it from the back.
  Buffer<Vertex> vertices(n);
  Buffer<Vertex> offsets{n};
  Buffer<Frame> path(n);
  Vertex waiting = 0;
  Vertex unfinished = n;
  Vertex reached = 0;
  Ticker ticker(context);

  const auto enter = [&](Vertex v) {
    rank[v] = ++reached;
    for (const Vertex next : out.neighbors_of(v)) {
      prefetch(&rank[next]);
      prefetch(&out.offsets[next]);
    }
    ticker.tick(out.degree(v) + 1);
    return Frame{v, out.begin(v), reached, reached};
  };
  const auto close_component = [&](const Frame& root) {
    const Vertex mark = kNoVertex - static_cast<Vertex>(offsets.size() - 1);
    Vertex first = waiting - 1;
    while (first > 0 && rank[vertices[first - 1]] >= root.preorder) --first;
    std::reverse(vertices.begin() + first, vertices.begin() + waiting);
    while (waiting > first) {
      const Vertex v = vertices[--waiting];
      rank[v] = mark;
      vertices[--unfinished] = v;
    }
    offsets.push_back(unfinished);
  };

  for (Vertex start = 0; start < n; ++start) {
    if (rank[start] != 0) continue;
    Vertex depth = 0;
    Frame top = enter(start);
    while (true) {
      if (top.slot < out.end(top.vertex)) {
        const EdgeId slot = top.slot++;
        if (!keep(slot)) continue;
        const Vertex v = out.neighbors[slot];
        if (rank[v] == 0) {
          path[depth++] = std::exchange(top, enter(v));
        } else {
          top.low = std::min(top.low, rank[v]);
        }
        continue;
      }
      rank[top.vertex] = top.low;
      vertices[waiting++] = top.vertex;
      if (top.low == top.preorder) close_component(top);
      if (depth == 0) break;
      const Vertex low = top.low;
      top = path[--depth];
      top.low = std::min(top.low, low);
    }
  }

  std::ranges::reverse(offsets);
  const Vertex first_mark = kNoVertex - static_cast<Vertex>(offsets.size() - 2);
  for (Vertex& mark : rank) mark -= first_mark;
  return {std::move(rank), std::move(vertices), std::move(offsets)};
}

inline StrongComponents strong_components(const Adjacency& out, Context& context) {
  return strong_components(out, context, [](EdgeId /*slot*/) { return true; });
}

}  // namespace cyclekit
