// Horton's candidates around one root, up to a bound on their weight.
//
// The search grows a tree of shortest paths to half the bound. Each edge outside the tree, a chord,
// closes a candidate. Any cycle through the root is the sum of the cycles that its chords close,
// and none of those is heavier, so ties between paths may fall either way. Cycles that miss the
// root are left to later roots, which search the graph without this one.
//
// Few chords close a candidate of a wanted weight, so only then are the signatures (witnesses.hpp)
// summed along the paths. A candidate whose signature is not zero is independent.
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
  BallSearch(Vertex num_vertices, const Witnesses& witnesses, const Signatures& signatures,
             Context& context)
      : witnesses_(witnesses),
        signatures_(signatures),
        slots_(num_vertices, kUnreached),
        ticker_(context) {}

  /// Makes later searches avoid these vertices and no others. Within one `round`, each list must
  /// extend the one before.
  void avoid(std::span<const Vertex> vertices, std::size_t round) {
    if (std::exchange(round_, round) != round) {
      for (const Vertex v : avoided_) slots_[v] = kUnreached;
      avoided_.clear();
    }
    for (const Vertex v : vertices.subspan(avoided_.size())) {
      slots_[v] = kAvoided;
      avoided_.push_back(v);
    }
  }

  /// Adds to `pool` the independent candidates that weigh from `floor` to `bound`, and returns the
  /// number of arcs scanned.
  std::uint64_t run(const WeightedKernel<Weight>& graph, Vertex root, const Weight& floor,
                    const Weight& bound, CyclePool<Weight>& pool) {
    const std::uint64_t work = grow_tree(graph, root, floor, bound);
    found_.clear();
    paths_.clear();
    for (std::size_t id = 0; id < chords_.size(); ++id) consider(id, floor, bound);
    drop_repeats(found_, ticker_, [&](std::size_t id, std::size_t other) {
      return !signatures_.exact && independent({id, other});
    });
    for (const FoundCycle<Weight>& cycle : found_) {
      pool.cycles.push_back({cycle.weight, cycle.signature, pool.edges.size()});
      trace(chords_[cycle.id], pool.edges);
    }
    for (const Visit& visit : std::span(visits_).subspan(kRoot)) slots_[visit.vertex] = kUnreached;
    return work;
  }

 private:
  /// The place of a vertex in `visits_`. That list is compact, so a small ball stays in the cache.
  using Slot = std::uint32_t;
  static constexpr Slot kUnreached = 0;
  static constexpr Slot kAvoided = 1;
  static constexpr Slot kRoot = 2;

  struct Visit {
    Weight distance;
    Vertex vertex;
    Slot parent;
    EdgeId via;
    Slot branch;  // the first vertex after the root
  };

  /// What the labels on the path from the root to a vertex amount to.
  struct Path {
    gf2::Word signature = 0;
    Slot anchor = kUnreached;  // where its last labelled edge arrives, or else the root
  };

  /// An edge that may close a candidate, as seen from the end that was scanned first.
  struct Chord {
    Weight through;  // the distance of the near end, plus the edge's weight
    Slot near;
    Vertex far;
    EdgeId edge;
  };

  /// Builds the tree to radius bound / 2, and lists the chords that may weigh enough.
  std::uint64_t grow_tree(const WeightedKernel<Weight>& graph, Vertex root, const Weight floor,
                          const Weight bound) {
    const Weight radius = bound >> 1;
    const Weight lightest = graph.lightest();
    // An avoided vertex looks like one that has been scanned, so it needs no test of its own.
    visits_.assign(kRoot, {Weight{-1}, kNoVertex, kUnreached, kNoEdge, kUnreached});
    visits_.push_back({Weight{}, root, kUnreached, kNoEdge, kRoot});
    slots_[root] = kRoot;
    chords_.clear();
    frontier_.clear();
    frontier_.push(Weight{}, kRoot);
    std::uint64_t work = 0;
    while (!frontier_.empty()) {
      const auto [distance, from] = frontier_.pop();
      if (visits_[from].distance < distance) continue;
      const Slot branch = visits_[from].branch;
      // Every chord that is still to be listed has both ends at least this far away.
      const Weight heaviest = bound - distance - distance;
      std::uint64_t scanned = 1;
      for (const auto& [weight, v, edge] : graph.arcs(visits_[from].vertex)) {
        if (weight > heaviest) break;
        ++scanned;
        const Weight through = distance + weight;
        Slot to = slots_[v];
        if (to == kUnreached) {
          if (through > radius) {
            // A shorter path may yet bring the far end into the ball.
            if (weight + lightest <= heaviest && distance + lightest <= radius) {
              chords_.push_back({through, from, v, edge});
            }
            continue;
          }
          to = slots_[v] = static_cast<Slot>(visits_.size());
          visits_.emplace_back();
        } else {
          const Visit& old = visits_[to];
          if (old.distance < distance) continue;
          const bool heavy_enough = through + old.distance >= floor;
          if (old.distance <= through) {
            if (heavy_enough && (old.distance > distance || to < from)) {
              chords_.push_back({through, from, v, edge});
            }
            continue;
          }
          if (heavy_enough) chords_.push_back({old.distance, old.parent, v, old.via});
        }
        visits_[to] = {through, v, from, edge, from == kRoot ? to : branch};
        if (through + through + lightest > bound) continue;  // none of its arcs is light enough
        prefetch(graph.arcs(v).data());
        frontier_.push(through, to);
      }
      work += scanned;
      ticker_.tick(scanned);
    }
    return work;
  }

  void consider(std::size_t id, const Weight& floor, const Weight& bound) {
    const Chord& chord = chords_[id];
    const Slot far = slots_[chord.far];
    if (far == kUnreached || visits_[far].branch == visits_[chord.near].branch) return;
    const Weight weight = chord.through + visits_[far].distance;
    if (weight < floor || weight > bound) return;
    const gf2::Word signature =
        path_to(chord.near).signature ^ signatures_.of_edge[chord.edge] ^ path_to(far).signature;
    if (signature == 0 && (signatures_.exact || !independent({id}))) return;
    found_.push_back({weight, signature, id});
  }

  /// Works out the paths to this vertex and its ancestors, as far as they are not known yet.
  Path path_to(Slot slot) {
    if (paths_.empty()) {
      paths_.resize(visits_.size());
      paths_[kRoot].anchor = kRoot;
    }
    for (; paths_[slot].anchor == kUnreached; slot = visits_[slot].parent) stack_.push_back(slot);
    Path path = paths_[slot];
    for (; !stack_.empty(); stack_.pop_back()) {
      const EdgeId via = visits_[stack_.back()].via;
      if (signatures_.labelled[via] != 0) {
        path = {path.signature ^ signatures_.of_edge[via], stack_.back()};
      }
      paths_[stack_.back()] = path;
    }
    return path;
  }

  /// Whether the sum of these chords' cycles is independent. Only labelled edges are visited.
  bool independent(std::initializer_list<std::size_t> ids) {
    labelled_.clear();
    for (const std::size_t id : ids) {
      const Chord& chord = chords_[id];
      if (signatures_.labelled[chord.edge] != 0) labelled_.push_back(chord.edge);
      for (const Slot end : {chord.near, slots_[chord.far]}) {
        for (Slot at = paths_[end].anchor; at != kRoot; at = paths_[visits_[at].parent].anchor) {
          labelled_.push_back(visits_[at].via);
        }
      }
    }
    ticker_.tick(1 + labelled_.size());
    return !labelled_.empty() && witnesses_.independent(labelled_, scratch_);
  }

  void trace(const Chord& chord, EdgeSets& cycles) {
    cycles.edges.push_back(chord.edge);
    for (const Slot end : {chord.near, slots_[chord.far]}) {
      for (Slot at = end; at != kRoot; at = visits_[at].parent) {
        cycles.edges.push_back(visits_[at].via);
        ticker_.tick();
      }
    }
    cycles.close();
  }

  const Witnesses& witnesses_;
  const Signatures& signatures_;
  Buffer<Slot> slots_;  // by vertex
  std::vector<Vertex> avoided_;
  std::size_t round_ = 0;
  Buffer<Visit> visits_;
  std::vector<Path> paths_;  // by slot; empty until a chord needs one
  std::vector<Slot> stack_;
  DijkstraQueue<Weight> frontier_;
  std::vector<Chord> chords_;
  std::vector<FoundCycle<Weight>> found_;  // each id is a place in `chords_`
  std::vector<EdgeId> labelled_;
  Witnesses::Scratch scratch_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
