// A sweep that scans many vertices at once, on any number of threads with the same result.
//
// The vertices are cut into pieces, and a few consecutive pieces make a round. In the first half of
// a round the threads take pieces and collect the updates that scanning them would make. Nobody
// writes a label meanwhile. In the second half the vertices are dealt out among the threads, and
// each applies the updates to its own, in the order of the pieces. The cuts depend only on the
// graph and the labels, so every vertex receives the same updates in the same order, however many
// threads there are.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/mean/search/sweeps/active_set.hpp"
#include "cyclekit/mean/search/sweeps/relaxation.hpp"
#include "cyclekit/runtime/crew.hpp"

namespace cyclekit::mean {

class BatchedSweep {
 public:
  BatchedSweep(const SearchArcs& arcs, const Labelling& state, const ActiveSet& active, Crew& crew)
      : arcs_(arcs), state_(state), active_(active), crew_(crew) {}

  /// Scans the vertices that have at least the priority `least`, of which there are about `count`.
  /// Returns the work.
  std::uint64_t run(double ratio, Priority least, double count, Ticker& ticker) {
    const std::uint32_t pieces = pieces_per_round();
    // Deferred updates cost a copy, which pays only for threads or for fetching their heads ahead.
    const bool in_place = pieces == 1 && arcs_.num_vertices <= kCachedVertices;
    pieces_.resize(pieces);
    const std::uint64_t length = piece_length(count);
    const auto within = [&](std::uint64_t v) {
      return static_cast<Vertex>(std::min<std::uint64_t>(v, active_.end()));
    };
    std::uint64_t work = 0;
    for (std::uint64_t start = 0; start < active_.end(); start += pieces * length) {
      crew_.for_each(pieces, [&](std::uint32_t k) {
        pieces_[k].work = with_relaxation(arcs_, ratio, state_, [&](const auto& relaxation) {
          return collect(relaxation, least, within(start + (k * length)),
                         within(start + ((k + 1) * length)),
                         in_place ? nullptr : &pieces_[k].updates);
        });
      });
      const unsigned owners = crew_.size();
      crew_.for_each(owners, [&](std::uint32_t owner) {
        for (const Piece& piece : pieces_) apply_own(piece.updates, owner, owners);
      });
      for (const Piece& piece : pieces_) {
        work += piece.work;
        ticker.tick(piece.work + 1);
      }
    }
    return work;
  }

 private:
  /// Different threads fill neighbouring pieces, so padding keeps them off each other's cache
  /// lines.
  struct Piece {
    Buffer<Update> updates;
    std::uint64_t work = 0;
    std::array<char, 96> padding{};
  };

  /// A larger round keeps more threads busy, but its labels leave the cache between its halves. A
  /// graph that is too small for threads needs no rounds.
  [[nodiscard]] std::uint32_t pieces_per_round() const {
    const EdgeId m = arcs_.num_arcs();
    return m < 2 * kArcsPerThread ? 1 : std::clamp(m >> 20, 16U, 64U);
  }

  /// Returns the number of vertices in a piece, if so many of all vertices are to be scanned.
  [[nodiscard]] Vertex piece_length(double count) const {
    constexpr double kWorkPerPiece = 2048;
    const double work = count * (1 + (static_cast<double>(arcs_.num_arcs()) / arcs_.num_vertices));
    const double length = active_.end() * std::min(kWorkPerPiece / work, 1.0);
    const Vertex step = length >= 32 ? 64 : ActiveSet::kGroup;
    return (std::max(static_cast<Vertex>(length), 1U) + step - 1) / step * step;
  }

  /// Tells whether so many of the 64 vertices from `first` are selected that it is faster to scan
  /// them all, as one run of arcs.
  [[nodiscard]] bool is_crowded(Vertex first, std::uint64_t selected) const {
    constexpr int kCrowded = 36;
    // The first test spares most words the count, which is a library call on some targets.
    return (selected & (selected >> 1) & (selected >> 2)) != 0 &&
           std::popcount(selected) >= kCrowded && first + 64 <= arcs_.num_vertices &&
           arcs_.begin(first + 64) - arcs_.begin(first) <= 64 * kHighDegree;
  }

  /// Makes the selected vertices of one piece inactive, and replaces `updates` by theirs. If that
  /// is null, it applies them at once.
  template <class AnyRelaxation>
  std::uint64_t collect(const AnyRelaxation& relaxation, Priority least, Vertex first, Vertex last,
                        Buffer<Update>* updates) const {
    constexpr std::size_t kListed = 256;
    std::array<Vertex, kListed + 64> list;
    std::size_t size = 0;
    std::uint64_t work = 0;
    if (updates != nullptr) updates->clear();
    Vertex crowded_from = first;  // A run of crowded vertices is scanned when it ends.
    const auto finish_crowded = [&](Vertex end) {
      if (crowded_from >= end) return;
      std::fill(state_.priorities + crowded_from, state_.priorities + end, kInactive);
      work += relaxation.collect_range(crowded_from, end, updates);
    };
    for (Vertex base = first; base < last; base += 64) {
      std::uint64_t bits = active_.at_least(least, base, std::min(last - base, 64U));
      if (base + 64 <= last && is_crowded(base, bits)) continue;
      finish_crowded(base);
      crowded_from = base + 64;
      for (; bits != 0; bits &= bits - 1) {
        const Vertex u = base + std::countr_zero(bits);
        prefetch(arcs_.offsets + u);
        state_.priorities[u] = kInactive;
        list[size++] = u;
      }
      if (size >= kListed)
        work += relaxation.collect({list.data(), std::exchange(size, 0)}, updates);
    }
    finish_crowded(last);
    return work + relaxation.collect({list.data(), size}, updates);
  }

  /// Applies the updates to the vertices that belong to one of several owners.
  void apply_own(std::span<const Update> updates, unsigned owner, unsigned owners) const {
    constexpr std::size_t kBatch = 256;
    const Labelling state = state_;
    std::array<const Update*, kBatch> own;
    for (std::size_t first = 0; first < updates.size(); first += kBatch) {
      std::size_t count = 0;
      for (const Update& update :
           updates.subspan(first, std::min(kBatch, updates.size() - first))) {
        // Runs of 256 vertices are dealt out by a hash, so owners seldom share a cache line.
        const std::uint32_t hash = (update.head >> 8) * 0x9E3779B1U;
        own[count] = &update;
        count += (std::uint64_t{hash} * owners) >> 32 == owner ? 1 : 0;
      }
      for (std::size_t k = 0; k < count; ++k) {
        prefetch(state.tree + own[k]->head);
        prefetch(state.labels + own[k]->head);
        prefetch(state.priorities + own[k]->head);
      }
      for (std::size_t k = 0; k < count; ++k) state.apply(*own[k]);
    }
  }

  const SearchArcs& arcs_;
  Labelling state_;
  const ActiveSet& active_;
  Crew& crew_;
  std::vector<Piece> pieces_;
};

}  // namespace cyclekit::mean
