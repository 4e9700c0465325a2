// Horton's candidates around one root, up to a bound on their weight.
//
// The search grows a ball (ball.hpp), in which each chord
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

#include "cyclekit/basis/search/ball.hpp"
#include "cyclekit/basis/witnesses/witnesses.hpp"
#include "cyclekit/runtime/sort.hpp"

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
        ball_(num_vertices, context),
        ticker_(context) {}

  void avoid(std::span<const Vertex> vertices, std::size_t round) { ball_.avoid(vertices, round); }

  /// Adds to `pool` the independent candidates that weigh from `floor` to `bound`, and returns the
  /// number of arcs scanned.
  std::uint64_t run(const WeightedKernel<Weight>& graph, Vertex root, const Weight& floor,
                    const Weight& bound, CyclePool<Weight>& pool) {
    const std::uint64_t work = ball_.grow(graph, root, floor, bound);
    found_.clear();
    paths_.clear();
    for (std::size_t id = 0; id < ball_.chords().size(); ++id) consider(id, floor, bound);
    drop_repeats(found_, ticker_, [&](std::size_t id, std::size_t other) {
      return !signatures_.exact && independent({id, other});
    });
    for (const FoundCycle<Weight>& cycle : found_) {
      pool.cycles.push_back({cycle.weight, cycle.signature, pool.edges.size()});
      trace(ball_.chords()[cycle.id], pool.edges);
    }
    return work;
  }

 private:
  using Chord = typename Ball<Weight>::Chord;

  /// What the labels on the path from the root to a vertex amount to.
  struct Path {
    gf2::Word signature = 0;
    Slot anchor = kUnreached;  // where its last labelled edge arrives, or else the root
  };

  void consider(std::size_t id, const Weight& floor, const Weight& bound) {
    const Chord& chord = ball_.chords()[id];
    const Slot far = ball_.far_end(chord);
    if (far == kUnreached || ball_[far].branch == ball_[chord.near].branch) return;
    const Weight weight = chord.through + ball_[far].distance;
    if (weight < floor || weight > bound) return;
    const gf2::Word signature =
        path_to(chord.near).signature ^ signatures_.of_edge[chord.edge] ^ path_to(far).signature;
    if (signature == 0 && (signatures_.exact || !independent({id}))) return;
    found_.push_back({weight, signature, id});
  }

  /// Works out the paths to this vertex and its ancestors, as far as they are not known yet.
  Path path_to(Slot slot) {
    if (paths_.empty()) {
      paths_.resize(ball_.size());
      paths_[kRoot].anchor = kRoot;
    }
    for (; paths_[slot].anchor == kUnreached; slot = ball_[slot].parent) stack_.push_back(slot);
    Path path = paths_[slot];
    for (; !stack_.empty(); stack_.pop_back()) {
      const EdgeId via = ball_[stack_.back()].via;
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
      const Chord& chord = ball_.chords()[id];
      if (signatures_.labelled[chord.edge] != 0) labelled_.push_back(chord.edge);
      for (const Slot end : {chord.near, ball_.far_end(chord)}) {
        for (Slot at = paths_[end].anchor; at != kRoot; at = paths_[ball_[at].parent].anchor) {
          labelled_.push_back(ball_[at].via);
        }
      }
    }
    ticker_.tick(1 + labelled_.size());
    return !labelled_.empty() && witnesses_.independent(labelled_, scratch_);
  }

  void trace(const Chord& chord, EdgeSets& cycles) {
    cycles.edges.push_back(chord.edge);
    for (const Slot end : {chord.near, ball_.far_end(chord)}) {
      for (Slot at = end; at != kRoot; at = ball_[at].parent) {
        cycles.edges.push_back(ball_[at].via);
        ticker_.tick();
      }
    }
    cycles.close();
  }

  const Witnesses& witnesses_;
  const Signatures& signatures_;
  Ball<Weight> ball_;
  std::vector<Path> paths_;  // by slot; empty until a chord needs one
  std::vector<Slot> stack_;
  std::vector<FoundCycle<Weight>> found_;  // each id is a place among the ball's chords
  std::vector<EdgeId> labelled_;
  Witnesses::Scratch scratch_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
