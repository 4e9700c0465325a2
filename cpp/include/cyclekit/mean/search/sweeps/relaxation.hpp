// The inner loops of the sweeps.
//
// To relax an arc is to lower the label of its head to the label of its tail plus its cost, if that
// is less. To scan a vertex is to relax all the arcs that leave it. On random weights the time goes
// to mispredicted branches and cache misses, so these loops avoid the first and overlap the second.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/mean/search/sweeps/active_set.hpp"
#include "cyclekit/mean/search/sweeps/gather.hpp"
#include "cyclekit/numeric/simd.hpp"

namespace cyclekit::mean {

/// A lower label for `head` that has been found, but not yet written.
struct Update {
  double label;
  TreeArc arc;
  Vertex head;
};

/// The arrays that a search writes, by vertex.
struct Labelling {
  double* labels;
  TreeArc* tree;
  Priority* priorities;

  /// Writes an update if it still lowers the label. Returns whether that made the vertex active.
  [[gnu::always_inline]] bool apply(const Update& update) const {
    const double former = labels[update.head];
    if (update.label >= former) return false;
    labels[update.head] = update.label;
    tree[update.head] = update.arc;
    const Priority priority = priorities[update.head];
    priorities[update.head] = std::max(priority, priority_of(former - update.label));
    return priority == kInactive;
  }
};

/// Above this degree a plain loop over a vertex's arcs predicts well enough.
inline constexpr EdgeId kHighDegree = 32;

/// Beyond these sizes the labels, and the arcs, leave the second-level cache. Then it pays to fetch
/// them ahead.
inline constexpr Vertex kCachedVertices = 1U << 18;
inline constexpr EdgeId kCachedArcs = 1U << 16;

/// The arrays of a batch of this many arcs stay in the first-level cache.
inline constexpr EdgeId kBatchArcs = 1024;

/// The loops for one type of weight, and for means or ratios. It is a view that is copied by value,
/// so that it stays in registers. Each scan returns its work, which counts arcs and vertices.
template <class Weight, bool UnitTimes>
class Relaxation {
 public:
  Relaxation(const SearchArcs& arcs, const Weight* weights, double ratio, const Labelling& state)
      : arcs_(arcs), weights_(weights), ratio_(ratio), state_(state) {}

  /// Relaxes the tree arcs of these vertices, in this order.
  void relax_tree_arcs(std::span<const Vertex> vertices) const {
    for (const Vertex v : vertices) {
      const TreeArc arc = state_.tree[v];
      state_.apply({reach(start(arc.tail), arc.slot), arc, v});
    }
  }

  /// Scans u, and appends the vertices that become active to the list.
  [[nodiscard, gnu::always_inline]] EdgeId scan(Vertex u, Buffer<Vertex>& activated) const {
    const double from = start(u);
    const EdgeId begin = arcs_.begin(u);
    const EdgeId end = arcs_.end(u);
    state_.priorities[u] = kInactive;
    for (EdgeId slot = begin; slot < end; ++slot) {
      const Vertex v = arcs_.heads[slot];
      if (state_.apply({reach(from, slot), {u, slot}, v})) activated.push_back(v);
    }
    return end - begin + 1;
  }

  /// Scans u without a branch on the labels, which is faster where about half of them fall. It does
  /// not grade the priorities.
  [[nodiscard, gnu::always_inline]] EdgeId scan_without_branches(Vertex u) const {
    const double from = start(u);
    const EdgeId begin = arcs_.begin(u);
    const EdgeId end = arcs_.end(u);
    state_.priorities[u] = kInactive;
    for (EdgeId slot = begin; slot < end; ++slot) {
      const Vertex v = arcs_.heads[slot];
      const double label = reach(from, slot);
      const double former = state_.labels[v];
      const std::uint64_t falls = label < former ? 1 : 0;
      state_.labels[v] = std::min(former, label);
      const auto kept = std::bit_cast<std::uint64_t>(state_.tree[v]);
      const std::uint64_t change = kept ^ std::bit_cast<std::uint64_t>(TreeArc{u, slot});
      state_.tree[v] = std::bit_cast<TreeArc>(kept ^ (change & (0 - falls)));
      state_.priorities[v] = static_cast<Priority>(state_.priorities[v] | falls);
    }
    return end - begin + 1;
  }

  /// Works as `collect`, for the vertices from `first` to `last` - 1.
  [[nodiscard]] std::uint64_t collect_range(Vertex first, Vertex last,
                                            Buffer<Update>* updates) const {
    const EdgeId end = arcs_.begin(last);
    for (EdgeId begin = arcs_.begin(first); begin < end; begin += kBatchArcs) {
      collect_batch(std::min(kBatchArcs, end - begin), updates,
                    [tails = arcs_.tails, begin](std::size_t k) {
                      return TreeArc{tails[begin + k], static_cast<EdgeId>(begin + k)};
                    });
    }
    return std::uint64_t{end - arcs_.begin(first)} + last - first;
  }

  /// Appends the updates that scanning these vertices would make, and writes nothing else. If
  /// `updates` is null, it applies them instead. The caller makes the vertices inactive beforehand.
  ///
  /// The arcs are listed eight at a time, so that the loop seldom branches on a degree.
  [[nodiscard]] std::uint64_t collect(std::span<const Vertex> vertices,
                                      Buffer<Update>* updates) const {
    constexpr EdgeId kStride = 8;
    std::array<EdgeId, kBatchArcs + kStride> slots;
    std::array<Vertex, kBatchArcs + kStride> tails;
    const EdgeId* const offsets = arcs_.offsets;
    const bool fetch = arcs_.num_arcs() > kCachedArcs;
    std::uint64_t work = 0;
    for (std::size_t next = 0; next < vertices.size();) {
      EdgeId listed = 0;
      for (; next < vertices.size() && listed <= kBatchArcs - kHighDegree; ++next) {
        const Vertex u = vertices[next];
        const EdgeId begin = offsets[u];
        const EdgeId degree = offsets[u + 1] - begin;
        work += degree + 1;
        if (degree > kHighDegree) {
          collect_one(u, updates);
          continue;
        }
        if (fetch) {
          prefetch(state_.labels + u);
          prefetch(arcs_.heads + begin);
          prefetch(weights_ + begin);
          prefetch(weights_ + begin + degree);
        }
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
      }
      collect_batch(listed, updates, [&](std::size_t k) { return TreeArc{tails[k], slots[k]}; });
    }
    return work;
  }

 private:
  // A scan starts from its vertex's label times this. No label is positive, so that raises it by a
  // few rounding errors, and such errors cannot add up to a fall around a cycle.
  static constexpr double kShrink = 1 - 0x1p-51;

  /// Along a path each label waits for the one before, so as little as possible is done to that.
  [[nodiscard]] double start(Vertex u) const { return state_.labels[u] * kShrink; }
  [[nodiscard]] double reach(double start, EdgeId slot) const {
    const double weight = static_cast<double>(weights_[slot]) * arcs_.weights.scale;
    return start + (weight - (UnitTimes ? ratio_ : ratio_ * arcs_.times[slot]));
  }

  /// Collects from a vertex of high degree, of whose arcs few lower a label.
  void collect_one(Vertex u, Buffer<Update>* updates) const {
    const Relaxation local = *this;
    const double from = start(u);
    std::array<EdgeId, kBatchArcs + 8> improving;
    for (EdgeId first = arcs_.begin(u), end = arcs_.end(u); first < end; first += kBatchArcs) {
      const std::span heads(arcs_.heads + first, std::min(kBatchArcs, end - first));
      const std::size_t kept = local.find_improving(from, first, heads, improving.data());
      append({improving.data(), kept}, updates, [=](EdgeId k) { return TreeArc{u, first + k}; });
    }
  }

  /// Lists each k for which the arc in slot `first` + k lowers a label, and returns their number.
  std::size_t find_improving(double from, EdgeId first, std::span<const Vertex> heads,
                             EdgeId* improving) const {
#ifdef __x86_64__
    if (UnitTimes && has_fast_gather()) {
      return gather_improving(from, weights_ + first, arcs_.weights.scale, ratio_, heads,
                              state_.labels, improving);
    }
#endif
    std::size_t kept = 0;
    for (EdgeId k = 0; k < heads.size(); ++k) {
      if (reach(from, first + k) < state_.labels[heads[k]]) [[unlikely]]
        improving[kept++] = k;
    }
    return kept;
  }

  /// Picks out the arcs that lower a label, without a branch, and then makes their updates.
  template <class ArcAt>
  [[gnu::always_inline]] void collect_batch(EdgeId count, Buffer<Update>* updates,
                                            const ArcAt& arc_at) const {
    const Relaxation local = *this;
    const Vertex* const heads = arcs_.heads;
    const double* const labels = state_.labels;
    std::array<EdgeId, kBatchArcs> improving;
    std::size_t kept = 0;
    if (arcs_.num_vertices > kCachedVertices) {
      for (std::size_t k = 0; k < count; ++k) prefetch(labels + heads[arc_at(k).slot]);
    }
    for (std::size_t k = 0; k < count; ++k) {
      const auto [u, slot] = arc_at(k);
      improving[kept] = static_cast<EdgeId>(k);
      kept += local.reach(local.start(u), slot) < labels[heads[slot]] ? 1 : 0;
    }
    append({improving.data(), kept}, updates, arc_at);
  }

  /// Appends or applies the updates of the arcs `arc_at(k)`, for these k.
  template <class ArcAt>
  void append(std::span<const EdgeId> chosen, Buffer<Update>* updates, const ArcAt& arc_at) const {
    const Relaxation local = *this;
    const auto update = [&](EdgeId k) {
      const TreeArc arc = arc_at(k);
      return Update{local.reach(local.start(arc.tail), arc.slot), arc, local.arcs_.heads[arc.slot]};
    };
    if (updates == nullptr) {
      for (const EdgeId k : chosen) local.state_.apply(update(k));
    } else {
      updates->resize(updates->size() + chosen.size());
      std::ranges::transform(chosen, updates->data() + (updates->size() - chosen.size()), update);
    }
  }

  SearchArcs arcs_;
  const Weight* weights_;
  double ratio_;
  Labelling state_;
};

/// Calls `task` with the `Relaxation` that fits the arcs.
template <class Task>
decltype(auto) with_relaxation(const SearchArcs& arcs, double ratio, const Labelling& state,
                               const Task& task) {
  const auto with_weights = [&]<class Weight>(const Weight* weights) {
    if (arcs.unit_times) return task(Relaxation<Weight, true>(arcs, weights, ratio, state));
    return task(Relaxation<Weight, false>(arcs, weights, ratio, state));
  };
  return arcs.weights.floats != nullptr ? with_weights(arcs.weights.floats)
                                        : with_weights(arcs.weights.integers);
}

}  // namespace cyclekit::mean
