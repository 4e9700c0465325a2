// A tree of shortest paths around a root, and the edges that close cycles in it.
//
// A cycle of weight w through the root lies within distance w / 2 of it. So the ball for a bound on
// the weight has half that radius. An edge outside its tree is called a chord.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/basis/reduce/weighted_kernel.hpp"

namespace cyclekit::basis {

/// A vertex with more edges than this is a hub. Searches through a hub cost its degree, so it is
/// made an early root, which takes it out of all later searches.
inline constexpr EdgeId kHubDegree = 128;

/// The place of a vertex in a ball's list of visits. That list is compact, so a small ball stays in
/// the cache.
using Slot = std::uint32_t;
inline constexpr Slot kUnreached = 0;
inline constexpr Slot kAvoided = 1;
inline constexpr Slot kRoot = 2;

template <class Weight>
class Ball {
 public:
  struct Visit {
    Weight distance;
    Vertex vertex;
    Slot parent;
    EdgeId via;
    Slot branch;  // the first vertex after the root
  };

  /// An edge that may close a candidate, as seen from the end that was scanned first.
  struct Chord {
    Weight through;  // the distance of the near end, plus the edge's weight
    Slot near;
    Vertex far;
    EdgeId edge;
  };

  Ball(Vertex num_vertices, Context& context)
      : slots_(num_vertices, kUnreached), ticker_(context) {}

  /// Makes later searches avoid these vertices and no others. Within one `round`, each list must
  /// extend the one before.
  void avoid(std::span<const Vertex> vertices, std::size_t round) {
    forget_visits();
    if (std::exchange(round_, round) != round) {
      for (const Vertex v : avoided_) slots_[v] = kUnreached;
      avoided_.clear();
    }
    for (const Vertex v : vertices.subspan(avoided_.size())) {
      slots_[v] = kAvoided;
      avoided_.push_back(v);
    }
  }

  /// Builds the tree to radius bound / 2, and lists the chords that may close a cycle of
  /// at least `floor`. Returns the number of arcs scanned.
  std::uint64_t grow(const WeightedKernel<Weight>& graph, Vertex root, const Weight floor,
                     const Weight bound) {
    const Weight radius = bound >> 1;
    const Weight lightest = graph.lightest();
    forget_visits();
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

  /// One more than the last slot in use.
  [[nodiscard]] std::size_t size() const { return visits_.size(); }
  [[nodiscard]] const Visit& operator[](Slot slot) const { return visits_[slot]; }
  [[nodiscard]] std::span<const Chord> chords() const { return chords_; }
  /// It is `kUnreached` if the chord leaves the ball.
  [[nodiscard]] Slot far_end(const Chord& chord) const { return slots_[chord.far]; }

 private:
  void forget_visits() {
    for (std::size_t slot = kRoot; slot < visits_.size(); ++slot)
      slots_[visits_[slot].vertex] = kUnreached;
    visits_.clear();
  }

  Buffer<Slot> slots_;  // by vertex
  std::vector<Vertex> avoided_;
  std::size_t round_ = 0;
  Buffer<Visit> visits_;
  DijkstraQueue<Weight> frontier_;
  std::vector<Chord> chords_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
