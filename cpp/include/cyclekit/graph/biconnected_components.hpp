// The blocks of an undirected graph, by Hopcroft and Tarjan's depth-first search in O(n + m).
//
// Two edges share a block when some simple cycle holds both. A bridge or a loop is a block alone.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit {

/// Returns the edges of each block.
inline EdgeSets biconnected_components(const EdgeList& graph, Context& context) {
  struct Frame {
    Vertex vertex;
    Vertex low;          // the least depth that an edge from the vertex's subtree reaches
    EdgeId next_slot;    // where the scan of its edges resumes
    EdgeId tree_edge;    // the edge from its parent
    EdgeId open_before;  // how many edges were open before that one
  };

  EdgeSets blocks;
  blocks.edges.reserve(graph.num_edges());
  Buffer<EdgeId> open;  // the edges that were seen but are not yet in a block
  open.reserve(graph.num_edges());
  const auto close_block = [&](std::size_t first) {
    blocks.add(std::span(open).subspan(first));
    open.resize(first);
  };
  for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) {
    if (graph.sources[edge] != graph.targets[edge]) continue;
    open.push_back(edge);
    close_block(0);
  }

  const Adjacency lists = undirected_adjacency(graph);
  Buffer<Vertex> depth(graph.num_vertices, kNoVertex);
  Buffer<Frame> path;
  path.reserve(graph.num_vertices);
  Ticker ticker(context);
  for (Vertex root = 0; root < graph.num_vertices; ++root) {
    if (depth[root] != kNoVertex) continue;
    depth[root] = 0;
    path.push_back({root, 0, lists.begin(root), kNoEdge, 0});
    while (!path.empty()) {
      ticker.tick();
      Frame& top = path.back();
      const auto level = static_cast<Vertex>(path.size() - 1);
      if (top.next_slot == lists.end(top.vertex)) {
        const Frame done = top;
        path.pop_back();
        if (level == 0) break;
        if (done.low + 1 >= level) close_block(done.open_before);
        path.back().low = std::min(path.back().low, done.low);
        continue;
      }
      const Vertex v = lists.neighbors[top.next_slot];
      const EdgeId edge = lists.edge_ids[top.next_slot++];
      if (depth[v] == kNoVertex) {
        depth[v] = level + 1;
        path.push_back({v, level + 1, lists.begin(v), edge, static_cast<EdgeId>(open.size())});
        open.push_back(edge);
      } else if (depth[v] < level && edge != top.tree_edge) {
        top.low = std::min(top.low, depth[v]);
        open.push_back(edge);
      }
    }
  }
  return blocks;
}

}  // namespace cyclekit
