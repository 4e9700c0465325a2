// The reductions that need no weights, and the kernels that they leave.
//
// Every simple cycle lies in one block (a biconnected component), so the blocks are solved apart.
// A block that is a single cycle is its own basis. In any other block, a chain of vertices of
// degree 2 acts as one edge. What remains after contracting the chains is called a kernel.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/graph/biconnected_components.hpp"
#include "cyclekit/graph/edge_sets.hpp"

namespace cyclekit::basis {

/// The default method puts smaller blocks together, to share the cost of setting up a kernel.
inline constexpr std::size_t kBatchEdges = 1024;

/// One or more blocks on disjoint vertices, with their chains contracted. It has no loops.
///
/// Vertices and edges are numbered in breadth-first order from a vertex of high degree. That keeps
/// searches local in memory, and makes ties favour the cycles that are cheapest to test.
struct Kernel {
  Vertex num_vertices = 0;
  Vertex num_blocks = 0;
  Buffer<Vertex> sources;  ///< in rising order; each is lower than its edge's target
  Buffer<Vertex> targets;
  EdgeSets chains;  ///< by edge: the edges of the input that it stands for

  [[nodiscard]] EdgeId num_edges() const { return static_cast<EdgeId>(sources.size()); }
  [[nodiscard]] EdgeId dimension() const { return num_edges() - num_vertices + num_blocks; }
  [[nodiscard]] Vertex other_end(EdgeId edge, Vertex v) const {
    return sources[edge] ^ targets[edge] ^ v;
  }

  /// Appends each of these sets of the kernel's edges to `expanded`, as edges of the input.
  void expand_chains(const EdgeSets& sets, EdgeSets& expanded, Context& context) const {
    Ticker ticker(context);
    for (std::size_t index = 0; index < sets.size(); ++index) {
      for (const EdgeId edge : sets[index]) expanded.extend(chains[edge]);
      expanded.close();
      ticker.tick(sets[index].size());
    }
  }
};

struct Reduction {
  EdgeSets lone_cycles;  ///< the blocks that are a single cycle, loops included
  std::vector<Kernel> kernels;
};

namespace detail {

/// Collects blocks, each on vertices of its own, and turns them into a kernel.
class KernelBuilder {
 public:
  KernelBuilder(const EdgeList& graph, Context& context)
      : graph_(graph), local_(graph.num_vertices, kNoVertex), ticker_(context) {}

  [[nodiscard]] std::size_t num_edges() const { return edges_.size(); }

  /// Takes the block and returns true, unless it is a single cycle.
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

  /// Returns the kernel of the blocks taken since the last call.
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
          if (number[lists.neighbors[slot]] < u) continue;  // its other end has listed it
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
  /// vertices get the number 0, so that the far end skips the chain as one that is listed already.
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

/// Splits the graph into lone cycles and kernels, and drops its bridges.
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
    if (!builder.add(block)) reduction.lone_cycles.add(block);
    if (builder.num_edges() >= batch) finish_kernel();
  }
  finish_kernel();
  return reduction;
}

}  // namespace cyclekit::basis
