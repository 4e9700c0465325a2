// The inner loops of the sweeps: ways to relax the arcs of many vertices.
//
// On random weights the time goes to mispredicted branches and cache misses, so these loops avoid
// the first and overlap the second. Gather instructions measured slower than the plain loads used
// here.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "cyclekit/mean/problem.hpp"
#include "cyclekit/mean/search/active_set.hpp"
#include "cyclekit/numeric/simd.hpp"

namespace cyclekit::mean {

/// A view of a search's state, copied by value so that it stays in registers. A vertex whose label
/// falls becomes active. Each scan returns its work: the arcs and vertices that it saw.
template <class Arcs>
class Relaxation {
 public:
  /// Above this degree a plain loop predicts well enough.
  static constexpr EdgeId kHighDegree = 32;

  Relaxation(const Arcs& arcs, Estimate& estimate, ActiveSet& active)
      : arcs_(arcs),
        ratio_(estimate.best.ratio),
        labels_(estimate.labels.data()),
        tree_(estimate.tree.data()),
        active_(&active) {}

  void relax(Vertex u, EdgeId slot) const { lower(u, slot, reach(start(u), slot)); }

  [[nodiscard]] std::uint64_t scan(Vertex u) const {
    const double from = start(u);
    const EdgeId begin = arcs_.begin(u);
    const EdgeId end = arcs_.end(u);
    for (EdgeId slot = begin; slot < end; ++slot) lower(u, slot, reach(from, slot));
    return end - begin + 1;
  }

  /// The same without a branch on the labels, for where about half of them fall.
  [[nodiscard]] std::uint64_t scan_evenly(Vertex u) const {
    const double from = start(u);
    const EdgeId begin = arcs_.begin(u);
    const EdgeId end = arcs_.end(u);
    for (EdgeId slot = begin; slot < end; ++slot) {
      const Vertex v = arcs_.heads[slot];
      const double label = reach(from, slot);
      const bool falls = label < labels_[v];
      labels_[v] = falls ? label : labels_[v];
      const auto former = std::bit_cast<std::uint64_t>(tree_[v]);
      const std::uint64_t change = former ^ std::bit_cast<std::uint64_t>(TreeArc{u, slot});
      tree_[v] = std::bit_cast<TreeArc>(former ^ (change & (0 - std::uint64_t{falls})));
      active_->insert_if(v, falls);
    }
    return end - begin + 1;
  }

  /// Scans consecutive vertices, whose arcs are consecutive too, in batches.
  [[nodiscard]] std::uint64_t scan_range(Vertex first, Vertex last) const {
    const EdgeId end = arcs_.begin(last);
    for (EdgeId begin = arcs_.begin(first); begin < end; begin += kBatchArcs) {
      relax_batch(std::min(kBatchArcs, end - begin),
                  [&](EdgeId k) { return TreeArc{arcs_.tails[begin + k], begin + k}; });
    }
    return end - arcs_.begin(first) + last - first;
  }

  /// Scans any vertices in batches. Their arcs are listed eight at a time, whatever the degree.
  [[nodiscard]] std::uint64_t scan_list(std::span<const Vertex> vertices) const {
    constexpr EdgeId kStride = 8;
    constexpr std::size_t kLeastBatch = 12;  // fewer vertices do not repay the extra loops
    std::array<EdgeId, kBatchArcs + kStride> slots;
    std::array<Vertex, kBatchArcs + kStride> tails;
    std::uint64_t work = 0;
    for (std::size_t next = 0; next < vertices.size();) {
      EdgeId listed = 0;
      for (; next < vertices.size() && listed <= kBatchArcs - kHighDegree; ++next) {
        const Vertex u = vertices[next];
        const EdgeId begin = arcs_.begin(u);
        const EdgeId degree = arcs_.end(u) - begin;
        if (degree > kHighDegree || vertices.size() < kLeastBatch) {
          work += scan(u);
          continue;
        }
        prefetch(arcs_.heads + begin);
        prefetch(arcs_.weights + begin);
        EdgeId done = 0;
        do {
          const auto four = Vector<EdgeId, 4>{0, 1, 2, 3} + (begin + done);
          store(&slots[listed + done], four);
          store(&slots[listed + done + 4], four + 4);
          store(&tails[listed + done], Vector<Vertex, 4>{} + u);
          store(&tails[listed + done + 4], Vector<Vertex, 4>{} + u);
          done += kStride;
        } while (done < degree);
        listed += degree;
        work += degree + 1;
      }
      relax_batch(listed, [&](EdgeId k) { return TreeArc{tails[k], slots[k]}; });
    }
    return work;
  }

 private:
  // A batch's arrays stay in the first-level cache.
  static constexpr EdgeId kBatchArcs = 1024;
  // A scan starts a few rounding errors above its label, so that they cannot add up around a cycle.
  static constexpr double kShrink = 1 - 0x1p-51;

  [[nodiscard]] double start(Vertex u) const {
    return Arcs::kUnitTimes ? (labels_[u] * kShrink) - ratio_ : labels_[u] * kShrink;
  }
  [[nodiscard]] double reach(double start, EdgeId slot) const {
    return start + (Arcs::kUnitTimes ? arcs_.weight(slot) : arcs_.cost(slot, ratio_));
  }

  void lower(Vertex u, EdgeId slot, double label) const {
    const Vertex v = arcs_.heads[slot];
    if (label < labels_[v]) {
      labels_[v] = label;
      tree_[v] = {u, slot};
      active_->insert(v);
    }
  }

  /// Picks out the arcs that lower a label, with no branch, and then relaxes those.
  template <class ArcAt>
  void relax_batch(EdgeId count, const ArcAt& arc_at) const {
    const Relaxation local = *this;
    std::array<EdgeId, kBatchArcs> improving;
    EdgeId kept = 0;
    if (arcs_.num_vertices > kNearVertices) {
      for (EdgeId k = 0; k < count; ++k) prefetch(labels_ + arcs_.heads[arc_at(k).slot]);
    }
    for (EdgeId k = 0; k < count; ++k) {
      const auto [u, slot] = arc_at(k);
      improving[kept] = k;
      kept += static_cast<EdgeId>(local.reach(local.start(u), slot) <
                                  local.labels_[local.arcs_.heads[slot]]);
    }
    if (arcs_.num_vertices > kCachedVertices) {
      for (EdgeId k = 0; k < kept; ++k) prefetch(tree_ + arcs_.heads[arc_at(improving[k]).slot]);
    }
    for (EdgeId k = 0; k < kept; ++k) {
      const auto [u, slot] = arc_at(improving[k]);
      local.relax(u, slot);
    }
  }

  // Up to this many vertices the tree stays in the second-level cache.
  static constexpr Vertex kCachedVertices = 1U << 16;
  // Beyond this many the labels miss every cache, and a loop that only fetches them pays.
  static constexpr Vertex kNearVertices = 1U << 19;

  Arcs arcs_;
  double ratio_;
  double* labels_;
  TreeArc* tree_;
  ActiveSet* active_;
};

}  // namespace cyclekit::mean
