// A quick packing of cycles. It is the start for cycle_packing.hpp, and all there is time for on
// the largest components.
//
// Each cycle that is found takes all the room that its fullest arc has left, and keeps it. The
// cycles go through the arcs that a good order cuts, and are found in two ways:
//
//   triangles   On a dense graph most of the bound comes from triangles of one cut arc and two kept
//               ones. The cut arcs of short span have the fewest of those, so they choose first.
//   wide cycles On a large sparse graph a search is dear, so each should bring a large share. The
//               first searches use only arcs with much room left, and later ones ask for less.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/feedback/bound/fewest_arcs.hpp"
#include "cyclekit/feedback/bound/rows.hpp"
#include "cyclekit/feedback/network.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

class GreedyPacking {
 public:
  /// The kernel and the order outlive this object.
  GreedyPacking(const Kernel& kernel, const Ranks& ranks, Context& context)
      : kernel_(&kernel), ranks_(&ranks), context_(&context), room_(kernel.costs) {
    std::ranges::replace(room_, kUnlimited, std::int64_t{1} << kKernelBits);
    roots_ = sort_by_key(
        cut_arcs(kernel.edges(), ranks, context), ranks.size(), context,
        [&](EdgeId arc) { return ranks[kernel.tails[arc]] - ranks[kernel.heads[arc]]; });
  }

  /// Does nothing unless the kernel is dense, since this takes tables of n^2 entries and O(nm)
  /// time.
  void pack_triangles(const Deadline& deadline) {
    constexpr std::size_t kPairsPerArc = 8;
    const Ranks& ranks = *ranks_;
    const std::size_t n = ranks.size();
    if (n * n > kPairsPerArc * kernel_->num_arcs()) return;
    // For each kept arc, by the ranks of its ends in either order: its id, and about its room.
    Buffer<EdgeId> arcs(n * n, kNoEdge);
    Buffer<float> rooms(n * n, 0);
    const auto update = [&](EdgeId arc) {
      const std::size_t tail = ranks[kernel_->tails[arc]];
      const std::size_t head = ranks[kernel_->heads[arc]];
      if (tail > head) return;
      arcs[(tail * n) + head] = arcs[(head * n) + tail] = arc;
      rooms[(tail * n) + head] = rooms[(head * n) + tail] = static_cast<float>(room_[arc]);
    };
    for_each_index(kernel_->num_arcs(), *context_, update);
    Ticker ticker(*context_);
    for (const EdgeId root : roots_) {
      if (deadline.passed()) return;
      const std::size_t first = ranks[kernel_->heads[root]];
      const std::size_t last = ranks[kernel_->tails[root]];
      while (room_[root] > 0) {
        ticker.tick(last - first);
        std::size_t widest = 0;
        float width = 0;
        for (std::size_t middle = first + 1; middle < last; ++middle) {
          const float both = std::min(rooms[(first * n) + middle], rooms[(last * n) + middle]);
          if (both <= width) continue;
          width = both;
          widest = middle;
        }
        if (width == 0) break;
        const std::array triangle{root, arcs[(first * n) + widest], arcs[(last * n) + widest]};
        take(triangle);
        for (const EdgeId arc : triangle) update(arc);
      }
    }
  }

  /// Searches for about `work` steps.
  void pack_wide_cycles(std::uint64_t work, const Deadline& deadline) {
    std::vector<std::int64_t> rooms;
    for (const EdgeId root : roots_) {
      if (room_[root] > 0) rooms.push_back(room_[root]);
    }
    if (rooms.empty()) return;
    // The first width is a little below the median room of a cut arc. A greater one makes the
    // cycles so long that they waste more room than their larger shares gain.
    const auto first = rooms.begin() + static_cast<std::ptrdiff_t>(rooms.size() * 2 / 5);
    std::ranges::nth_element(rooms, first);
    const std::int64_t negligible = *first >> kMostHalvings;
    std::uint64_t done = 0;
    for (std::int64_t width = *first; width > negligible && done < work && !deadline.passed();
         width /= 2) {
      done += pack_cycles_of_width(width, work - done, deadline);
    }
  }

  [[nodiscard]] const Rows& cycles() const { return cycles_; }
  /// Returns each cycle's share.
  [[nodiscard]] std::span<const double> flows() const { return flows_; }

 private:
  static constexpr int kMostHalvings = 10;

  void take(std::span<const EdgeId> cycle) {
    const std::int64_t share =
        room_[std::ranges::min(cycle, {}, [&](EdgeId arc) { return room_[arc]; })];
    for (const EdgeId arc : cycle) room_[arc] -= share;
    cycles_.add({cycle});
    flows_.push_back(static_cast<double>(share));
  }

  /// Packs shortest cycles among the arcs with this much room. Returns the work that it did.
  std::uint64_t pack_cycles_of_width(std::int64_t width, std::uint64_t work,
                                     const Deadline& deadline) {
    Buffer<EdgeId> wide;
    Buffer<Vertex> tails;
    Buffer<Vertex> heads;
    for_each_index(kernel_->num_arcs(), *context_, [&](EdgeId arc) {
      if (room_[arc] < width) return;
      wide.push_back(arc);
      tails.push_back(kernel_->tails[arc]);
      heads.push_back(kernel_->heads[arc]);
    });
    std::vector<bool> is_spent(wide.size());
    const auto may_follow = [&](EdgeId index, Vertex /*to*/) { return !is_spent[index]; };
    FewestArcs search({kernel_->num_vertices, tails, heads});
    std::vector<EdgeId> path;
    std::vector<EdgeId> cycle;
    Ticker ticker(*context_);
    for (const EdgeId root : roots_) {
      while (room_[root] >= width && search.work() < work && !deadline.passed()) {
        path.assign(1, static_cast<EdgeId>(std::ranges::lower_bound(wide, root) - wide.begin()));
        if (!search.find(kernel_->heads[root], kernel_->tails[root], may_follow, path, ticker))
          break;
        cycle.clear();
        for (const EdgeId index : path) cycle.push_back(wide[index]);
        take(cycle);
        for (const EdgeId index : path) is_spent[index] = room_[wide[index]] < width;
      }
    }
    return search.work() + kernel_->num_arcs();
  }

  const Kernel* kernel_;
  const Ranks* ranks_;
  Context* context_;
  Buffer<std::int64_t> room_;  // by arc
  Buffer<EdgeId> roots_;       // the cut arcs, by rising span
  Rows cycles_;
  std::vector<double> flows_;
};

}  // namespace cyclekit::feedback
