// Horton's candidates around one root, up to a bound on their weight.
//
// The search grows a tree of shortest paths to half the bound. Each edge outside the tree, a chord,
// closes a candidate. Any cycle through the root is the sum of the cycles that its chords close,
// and none of those is heavier, so ties between paths may fall either way. Cycles that miss the
// root are left to later roots, which search the graph without this one.
//
// Each path carries the sum of its edges' signatures (witnesses.hpp). A candidate whose signature
// is not zero is independent of the cycles taken, so most are judged in constant time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <tuple>
#include <vector>

#include "cyclekit/basis/reduce/weighted_kernel.hpp"
#include "cyclekit/basis/witnesses/witnesses.hpp"

namespace cyclekit::basis {

/// A candidate that a search has found. Its holder says what the `id` refers to.
template <class Weight>
struct FoundCycle {
  Weight weight;
  gf2::Word signature;
  std::size_t id;
};

/// A cycle is a repeat if it differs from a lighter one in the list by a sum of cycles taken. The
/// two then have the same signature, and `distinct(id, other_id)` is false.
template <class Weight, class Distinct>
void drop_repeats(std::vector<FoundCycle<Weight>>& cycles, Ticker& ticker,
                  const Distinct& distinct) {
  sort_ticking(cycles, ticker, [](const auto& left, const auto& right) {
    return std::tie(left.signature, left.weight, left.id) <
           std::tie(right.signature, right.weight, right.id);
  });
  std::size_t kept = 0;
  for (std::size_t k = 0, lightest = 0; k < cycles.size(); ++k) {
    if (k == 0 || cycles[k].signature != cycles[lightest].signature) {
      lightest = kept;
    } else if (!distinct(cycles[lightest].id, cycles[k].id)) {
      continue;
    }
    cycles[kept++] = cycles[k];
  }
  cycles.resize(kept);
}

/// Cycles with their edges: cycle c has the edges `edges[c.id]`.
template <class Weight>
struct CyclePool {
  std::vector<FoundCycle<Weight>> cycles;
  EdgeSets edges;

  void append(const CyclePool& other) {
    for (const FoundCycle<Weight>& cycle : other.cycles) {
      cycles.push_back({cycle.weight, cycle.signature, edges.size()});
      edges.add(other.edges[cycle.id]);
    }
  }
  /// Frees the edges of cycles that were dropped.
  void compact() {
    CyclePool kept;
    kept.append(*this);
    *this = std::move(kept);
  }
  void clear() {
    cycles.clear();
    edges.clear();
  }
};

template <class Weight>
class BallSearch {
 public:
  /// A search skips the vertices whose rank among the roots is below its own root's.
  BallSearch(const WeightedKernel<Weight>& graph, const Witnesses& witnesses,
             const Signatures& signatures, std::span<const Vertex> root_ranks, Context& context)
      : graph_(graph),
        witnesses_(witnesses),
        signatures_(signatures),
        root_ranks_(root_ranks),
        nodes_(graph.num_vertices(), Node{}),
        ticker_(context) {}

  /// Adds to `pool` the independent candidates that weigh from `floor` to `bound`, and reroot_ranks
  /// the number of arcs scanned.
  std::uint64_t run(Vertex root, const Weight& floor, const Weight& bound,
                    CyclePool<Weight>& pool) {
    floor_ = floor;
    bound_ = bound;
    found_.clear();
    const std::uint64_t work = grow_tree(root);
    for (const EdgeId chord : rim_) {
      const Node& left = nodes_[graph_.source(chord)];
      const Node& right = nodes_[graph_.target(chord)];
      if (left.stamp != stamp_ || right.stamp != stamp_) continue;
      if (left.via != chord && right.via != chord) consider(left, chord, right);
    }
    drop_repeats(found_, ticker_, [&](std::size_t chord, std::size_t other) {
      return !signatures_.exact && independent({chord, other});
    });
    for (const FoundCycle<Weight>& cycle : found_) {
      pool.cycles.push_back({cycle.weight, cycle.signature, pool.edges.size()});
      trace(static_cast<EdgeId>(cycle.id), pool.edges);
    }
    return work;
  }

 private:
  /// A vertex, and what matters of the path to it.
  struct Node {
    Weight distance;
    gf2::Word signature;
    EdgeId via;
    Vertex branch;        // the first vertex after the root
    Vertex anchor;        // the vertex at which the last labelled edge arrives
    std::uint32_t stamp;  // the node counts only in the run of this number
  };

  /// Builds the tree to radius bound / 2. A chord is considered when its farther end is scanned.
  /// If that scan may stop before so heavy an edge, the nearer end lists the chord in `rim_`.
  std::uint64_t grow_tree(Vertex root) {
    if (++stamp_ == 0) {
      std::ranges::fill(nodes_, Node{});
      stamp_ = 1;
    }
    const Weight radius = bound_ >> 1;
    const Vertex rank = root_ranks_[root];
    nodes_[root] = {Weight{}, 0, kNoEdge, root, kNoVertex, stamp_};
    rim_.clear();
    frontier_.clear();
    frontier_.push(Weight{}, root);
    std::uint64_t work = 0;
    while (!frontier_.empty()) {
      const auto [distance, u] = frontier_.pop();
      const Node from = nodes_[u];
      if (from.distance < distance) continue;
      // A heavier edge closes no cycle within the bound, unless it leads to a nearer vertex.
      const Weight heaviest = bound_ - distance - distance;
      std::uint64_t scanned = 1;
      for (const auto& [weight, v, edge] : graph_.arcs(u)) {
        if (weight > heaviest) break;
        ++scanned;
        if (root_ranks_[v] < rank || edge == from.via) continue;
        Node& to = nodes_[v];
        const bool reached = to.stamp == stamp_;
        if (reached && to.distance <= distance) {
          if (to.distance < distance || v < u) consider(from, edge, to);
          continue;
        }
        const Weight through = distance + weight;
        if (weight + weight + weight > heaviest) rim_.push_back(edge);
        if (through > radius || (reached && to.distance <= through)) continue;
        const bool labelled = signatures_.labelled[edge] != 0;
        to = {through,
              labelled ? from.signature ^ signatures_.of_edge[edge] : from.signature,
              edge,
              u == root ? v : from.branch,
              labelled ? v : from.anchor,
              stamp_};
        frontier_.push(through, v);
      }
      work += scanned;
      ticker_.tick(scanned);
    }
    return work;
  }

  void consider(const Node& left, EdgeId chord, const Node& right) {
    if (left.branch == right.branch) return;
    const Weight weight = left.distance + graph_.weight(chord) + right.distance;
    if (weight < floor_ || weight > bound_) return;
    const gf2::Word signature = left.signature ^ signatures_.of_edge[chord] ^ right.signature;
    if (signature == 0 && (signatures_.exact || !independent({chord}))) return;
    found_.push_back({weight, signature, chord});
  }

  /// Whether the sum of these chords' cycles is independent. Only labelled edges are visited.
  bool independent(std::initializer_list<std::size_t> chords) {
    labelled_.clear();
    for (const std::size_t id : chords) {
      const auto chord = static_cast<EdgeId>(id);
      if (signatures_.labelled[chord] != 0) labelled_.push_back(chord);
      for (const Vertex end : {graph_.source(chord), graph_.target(chord)}) {
        for (Vertex v = nodes_[end].anchor; v != kNoVertex;) {
          labelled_.push_back(nodes_[v].via);
          v = nodes_[graph_.other_end(nodes_[v].via, v)].anchor;
        }
      }
    }
    ticker_.tick(1 + labelled_.size());
    return !labelled_.empty() && witnesses_.independent(labelled_, scratch_);
  }

  void trace(EdgeId chord, EdgeSets& cycles) {
    cycles.edges.push_back(chord);
    for (Vertex v : {graph_.source(chord), graph_.target(chord)}) {
      for (; nodes_[v].via != kNoEdge; v = graph_.other_end(nodes_[v].via, v)) {
        cycles.edges.push_back(nodes_[v].via);
        ticker_.tick();
      }
    }
    cycles.close();
  }

  const WeightedKernel<Weight>& graph_;
  const Witnesses& witnesses_;
  const Signatures& signatures_;
  std::span<const Vertex> root_ranks_;
  Buffer<Node> nodes_;
  std::uint32_t stamp_ = 0;
  DijkstraQueue<Weight> frontier_;
  Weight floor_{};
  Weight bound_{};
  std::vector<EdgeId> rim_;
  std::vector<FoundCycle<Weight>> found_;  // each id is a chord
  std::vector<EdgeId> labelled_;
  Witnesses::Scratch scratch_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
