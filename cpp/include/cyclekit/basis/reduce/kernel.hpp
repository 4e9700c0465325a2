// The reductions that need no weights: blocks, rings and chains.
//
// Every simple cycle lies in one block, so the blocks are solved apart. A block that is a ring or a
// loop is its own basis. In any other, a chain of vertices of degree 2 acts as one edge.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/graph/biconnected_components.hpp"
#include "cyclekit/graph/edge_sets.hpp"

namespace cyclekit::basis {

/// One or more blocks, disjoint and with their chains contracted. It has no loops.
///
/// Vertices and edges are numbered in breadth-first order from a vertex of high degree. That keeps
/// searches local in memory, and makes ties favour the cycles that are cheapest to test.
struct Kernel {
  Vertex num_vertices = 0;
  Vertex num_blocks = 0;
  Buffer<Vertex> sources;  ///< rising, and each below its edge's target
  Buffer<Vertex> targets;
  EdgeSets chains;  ///< by edge: the edges of the input that it stands for

  [[nodiscard]] EdgeId num_edges() const { return static_cast<EdgeId>(sources.size()); }
  [[nodiscard]] EdgeId dimension() const { return num_edges() - num_vertices + num_blocks; }
  [[nodiscard]] Vertex other_end(EdgeId edge, Vertex v) const {
    return sources[edge] ^ targets[edge] ^ v;
  }
};

struct Reduction {
  EdgeSets rings;
  std::vector<Kernel> kernels;
};

namespace detail {

/// Collects blocks, each on vertices of its own, and turns them into a kernel.
class KernelBuilder {
 public:
  KernelBuilder(const EdgeList& graph, Context& context)
      : graph_(graph), local_(graph.num_vertices, kNoVertex), ticker_(context) {}

  [[nodiscard]] std::size_t num_edges() const { return edges_.size(); }

  /// Takes the block and returns true, unless it is a ring.
  bool add(std::span<const EdgeId> block) {
    const Vertex first = num_vertices_;
    const std::size_t edges_before = edges_.size();
    const auto number = [&](Vertex v) {
      if (local_[v] == kNoVertex) local_[v] = num_vertices_++;
      return local_[v];
    };
    for (const EdgeId edge : block) {
      ticker_.tick();
      sources_.push_back(number(graph_.sources[edge]));
      targets_.push_back(number(graph_.targets[edge]));
      edges_.push_back(edge);
    }
    for (const EdgeId edge : block) {
      local_[graph_.sources[edge]] = local_[graph_.targets[edge]] = kNoVertex;
    }
    if (num_vertices_ - first < block.size()) {
      block_ends_.push_back(num_vertices_);
      return true;
    }
    truncate(first, edges_before);
    return false;
  }

  /// The kernel of the blocks taken since the last call.
  Kernel build() {
    const Adjacency lists = undirected_adjacency({num_vertices_, sources_, targets_});
    Kernel kernel;
    kernel.num_blocks = static_cast<Vertex>(block_ends_.size());
    kernel.sources.reserve(edges_.size());
    kernel.targets.reserve(edges_.size());
    kernel.chains.offsets.reserve(edges_.size() + 1);
    kernel.chains.edges.reserve(edges_.size());
    Buffer<Vertex> number(num_vertices_, kNoVertex);
    Buffer<Vertex> order;
    order.reserve(num_vertices_);
    const auto visit = [&](Vertex v) {
      if (number[v] == kNoVertex) {
        number[v] = kernel.num_vertices++;
        order.push_back(v);
      }
      return number[v];
    };

    Vertex next = 0;
    for (const Vertex end : block_ends_) {
      Vertex root = next;
      for (; next < end; ++next) root = lists.degree(next) > lists.degree(root) ? next : root;
      for (Vertex u = visit(root); u < kernel.num_vertices; ++u) {
        for (EdgeId slot = lists.begin(order[u]); slot < lists.end(order[u]); ++slot) {
          if (number[lists.neighbors[slot]] < u) continue;  // met from its other end
          kernel.sources.push_back(u);
          kernel.targets.push_back(visit(follow_chain(lists, slot, number, kernel.chains)));
        }
      }
    }
    truncate(0, 0);
    block_ends_.clear();
    return kernel;
  }

 private:
  /// Records the chain that begins at `slot`, and returns the vertex where it ends. Its inner
  /// vertices get the number 0, which the far end takes for an earlier vertex.
  Vertex follow_chain(const Adjacency& lists, EdgeId slot, Buffer<Vertex>& number,
                      EdgeSets& chains) {
    for (;;) {
      ticker_.tick();
      const EdgeId edge = lists.edge_ids[slot];
      const Vertex v = lists.neighbors[slot];
      chains.edges.push_back(edges_[edge]);
      if (lists.degree(v) > 2) {
        chains.close();
        return v;
      }
      number[v] = 0;
      slot = lists.begin(v) + (lists.edge_ids[lists.begin(v)] == edge ? 1 : 0);
    }
  }

  void truncate(Vertex num_vertices, std::size_t num_edges) {
    num_vertices_ = num_vertices;
    sources_.resize(num_edges);
    targets_.resize(num_edges);
    edges_.resize(num_edges);
  }

  EdgeList graph_;
  Buffer<Vertex> local_;  // by vertex of the graph; kNoVertex between calls
  Vertex num_vertices_ = 0;
  Buffer<Vertex> sources_;
  Buffer<Vertex> targets_;
  Buffer<EdgeId> edges_;
  std::vector<Vertex> block_ends_;
  Ticker ticker_;
};

}  // namespace detail

/// Blocks of fewer than `batch` edges share kernels, of about that many edges each.
inline Reduction reduce(const EdgeList& graph, std::size_t batch, Context& context) {
  const EdgeSets blocks = biconnected_components(graph, context);
  detail::KernelBuilder builder(graph, context);
  Reduction reduction;
  const auto finish_kernel = [&] {
    if (builder.num_edges() > 0) reduction.kernels.push_back(builder.build());
  };
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    const std::span<const EdgeId> block = blocks[k];
    if (block.size() == 1 && graph.sources[block[0]] != graph.targets[block[0]]) continue;
    if (block.size() >= batch) finish_kernel();
    if (!builder.add(block)) reduction.rings.add(block);
    if (builder.num_edges() >= batch) finish_kernel();
  }
  finish_kernel();
  return reduction;
}

}  // namespace cyclekit::basis
