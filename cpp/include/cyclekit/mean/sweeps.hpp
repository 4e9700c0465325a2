// The default search: Bellman-Ford sweeps under the costs w - r t, with r lowered on the way.
//
// All labels start at 0 and r is the ratio of the best cycle so far. A sweep scans, in index order,
// the vertices whose label has fallen since their last scan. While r is too high some cycle is
// negative, and it soon shows among the tree arcs; it becomes the best cycle. Lowering r only
// raises costs, so every arc that was feasible stays so and no work is repeated. When no vertex is
// left to scan, the labels are the potentials. This is the cycle-based method of Georgiadis,
// Goldberg, Tarjan and Werneck, "An experimental study of minimum mean cycle algorithms" (ALENEX
// 2009), with sweeps in memory order in place of a queue. It has no good worst case, so it runs
// under a budget.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

#include "cyclekit/mean/active_set.hpp"
#include "cyclekit/mean/problem.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/numeric/simd.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::mean {

/// How a sweep takes the vertices.
enum class SweepOrder : std::uint8_t {
  forward,      ///< one by one, so that a new label travels on within the sweep
  backward,     ///< the same, from the last vertex
  alternating,  ///< both in turn
  batched,      ///< many at once, which overlaps the cache misses and avoids branches
};

/// Chooses by a sample of arcs: going one by one pays where many lead to a vertex close ahead.
template <class Arcs>
SweepOrder choose_sweep_order(const Arcs& arcs) {
  constexpr Vertex kSamples = 256;
  constexpr Vertex kClose = 64;
  if (arcs.num_vertices < kSamples) return SweepOrder::forward;
  Random random(0);
  Vertex ahead = 0;
  Vertex behind = 0;
  for (Vertex k = 0; k < kSamples; ++k) {
    const Vertex u = random.below(arcs.num_vertices);
    if (arcs.begin(u) == arcs.end(u)) continue;
    const Vertex v = arcs.heads[arcs.begin(u) + random.below(arcs.end(u) - arcs.begin(u))];
    ahead += static_cast<Vertex>(v > u && v - u < kClose);
    behind += static_cast<Vertex>(v < u && u - v < kClose);
  }
  if (ahead + behind < kSamples / 8) return SweepOrder::batched;
  if (ahead > 4 * behind) return SweepOrder::forward;
  return behind > 4 * ahead ? SweepOrder::backward : SweepOrder::alternating;
}

template <class Arcs>
class Sweeps {
 public:
  Sweeps(const Arcs& arcs, Estimate& estimate, Context& context)
      : arcs_(arcs),
        order_(choose_sweep_order(arcs)),
        estimate_(estimate),
        ticker_(context),
        active_(arcs.num_vertices),
        visits_(arcs.num_vertices, 0) {}

  /// Returns whether the labels settled. It gives up where the sweeps stay full for long: then
  /// labels creep along paths, one arc a sweep, and a method that follows paths is faster.
  bool run() {
    const double n = arcs_.num_vertices;
    const double m = arcs_.begin(arcs_.num_vertices);
    // The fewer arcs a vertex has, the longer the paths tend to be.
    const double most_sweeps =
        std::clamp(kSweepsOfAPath * (m / n) * (m / n), kSweepsOfAPath, kMostSweeps);
    active_.insert_all();
    std::uint64_t next_look = 0;
    bool forward = order_ != SweepOrder::backward;
    for (double sweeps = 0; !active_.empty(); ++sweeps) {
      const double allowed = std::min(most_sweeps, kSlowestDecay * std::sqrt(sweeps));
      if (static_cast<double>(work_) > (allowed * (n + m)) + kAlwaysAllowed) return false;
      const std::uint64_t before = work_;
      if (order_ == SweepOrder::batched) {
        sweep_in_batches();
      } else if (forward) {
        sweep_in_order<true>(0);
      } else {
        sweep_in_order<false>(arcs_.num_vertices);
      }
      if (order_ == SweepOrder::alternating) forward = !forward;
      if (work_ >= next_look && !active_.empty()) {
        next_look = work_ + (kWorkPerStep * look_for_cycles(work_ - before));
      }
    }
    return true;
  }

 private:
  // The budget, in full sweeps: on a path, on any graph, and after k sweeps in units of sqrt(k). It
  // trades work lost here against the cost of finding the components.
  static constexpr double kSweepsOfAPath = 3;
  static constexpr double kMostSweeps = 200;
  static constexpr double kSlowestDecay = 4;
  static constexpr double kAlwaysAllowed = 4096;  // arc scans
  // Arcs scanned for each step along the tree: trades late cycles against pointer chasing.
  static constexpr std::uint64_t kWorkPerStep = 32;
  // A scan starts a few rounding errors above its label, so that they cannot add up around a cycle.
  static constexpr double kShrink = 1 - 0x1p-51;
  // A batch's arrays stay in the first-level cache.
  static constexpr std::size_t kBatchVertices = 128;
  static constexpr std::size_t kBatchArcs = 1024;
  // Above this degree a plain loop predicts well enough; below this count a batch does not pay.
  static constexpr EdgeId kBatchDegree = 32;
  static constexpr std::size_t kLeastBatch = 4;

  void count(std::uint64_t work) {
    work_ += work;
    ticker_.tick(work);
  }

  /// The hot loops' state, in a local copy that the compiler keeps in registers.
  struct Relaxer {
    Arcs arcs;
    double ratio;
    double* labels;
    TreeArc* tree;
    ActiveSet* active;

    [[nodiscard]] double start(Vertex u) const {
      return Arcs::kUnitTimes ? (labels[u] * kShrink) - ratio : labels[u] * kShrink;
    }
    [[nodiscard]] double reach(double start, EdgeId slot) const {
      return start + (Arcs::kUnitTimes ? arcs.weight(slot) : arcs.cost(slot, ratio));
    }
    void relax(Vertex u, EdgeId slot, double label) const {
      const Vertex v = arcs.heads[slot];
      if (label < labels[v]) {
        labels[v] = label;
        tree[v] = {u, slot};
        active->insert(v);
      }
    }
    /// Returns the work done.
    EdgeId scan(Vertex u) const {  // NOLINT(modernize-use-nodiscard)
      const double from = start(u);
      const EdgeId begin = arcs.begin(u);
      const EdgeId end = arcs.end(u);
      for (EdgeId slot = begin; slot < end; ++slot) relax(u, slot, reach(from, slot));
      return end - begin + 1;
    }
  };

  Relaxer relaxer() {
    return {arcs_, estimate_.best.ratio, estimate_.labels.data(), estimate_.tree.data(), &active_};
  }

  template <bool Forward>
  void sweep_in_order(Vertex from) {
    const Relaxer hot = relaxer();
    std::size_t word = active_.find_word<Forward>(from / 64);
    while (word != ActiveSet::kNoWord) {
      std::uint64_t& bits = active_.word(word);
      std::uint64_t work = 0;
      for (std::uint64_t ahead = bits; ahead != 0;) {
        const unsigned index = ActiveSet::first_bit<Forward>(ahead);
        bits &= ~ActiveSet::bit(index);
        work += hot.scan(static_cast<Vertex>((word * 64) + index));
        ahead = bits & ActiveSet::bits_from<Forward>(index) & ~ActiveSet::bit(index);
      }
      count(work);
      word = active_.find_word<Forward>(Forward ? word + 1 : word - 1);
    }
  }

  void sweep_in_batches() {
    std::array<Vertex, kBatchVertices + 64> batch;
    std::size_t size = 0;
    for (std::size_t word = active_.find_word<true>(0); word != ActiveSet::kNoWord;
         word = active_.find_word<true>(word + 1)) {
      for (std::uint64_t bits = std::exchange(active_.word(word), 0); bits != 0; bits &= bits - 1) {
        batch[size++] = static_cast<Vertex>((word * 64) + std::countr_zero(bits));
      }
      if (size >= kBatchVertices) scan_batch({batch.data(), std::exchange(size, 0)});
    }
    scan_batch({batch.data(), size});
  }

  /// Lists the arcs of some vertices, keeps those that improve a label, and relaxes these. The
  /// first two loops have no branch that depends on a degree or a label.
  void scan_batch(std::span<const Vertex> vertices) {
    constexpr EdgeId kStride = 8;
    const Relaxer hot = relaxer();
    std::array<EdgeId, kBatchArcs + kBatchDegree + kStride> slots;
    std::array<Vertex, slots.size()> tails;
    std::array<std::uint32_t, slots.size()> improving;
    for (std::size_t next = 0; next < vertices.size();) {
      std::uint32_t listed = 0;
      std::uint64_t work = 0;
      for (; next < vertices.size() && listed < kBatchArcs; ++next) {
        const Vertex u = vertices[next];
        const EdgeId begin = hot.arcs.begin(u);
        const EdgeId degree = hot.arcs.end(u) - begin;
        if (degree > kBatchDegree || vertices.size() < kLeastBatch) {
          work += hot.scan(u);
          continue;
        }
        prefetch(hot.arcs.heads + begin);
        prefetch(hot.arcs.weights + begin);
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
        ++work;
      }
      std::uint32_t kept = 0;
      for (std::uint32_t k = 0; k < listed; ++k) {
        const double label = hot.reach(hot.start(tails[k]), slots[k]);
        improving[kept] = k;
        kept += static_cast<std::uint32_t>(label < hot.labels[hot.arcs.heads[slots[k]]]);
      }
      for (std::uint32_t k = 0; k < kept; ++k)
        prefetch(hot.tree + hot.arcs.heads[slots[improving[k]]]);
      for (std::uint32_t k = 0; k < kept; ++k) {
        const Vertex u = tails[improving[k]];
        const EdgeId slot = slots[improving[k]];
        hot.relax(u, slot, hot.reach(hot.start(u), slot));
      }
      count(work + listed);
    }
  }

  /// Follows the tree arcs back from a sample of the active vertices, the lowest label first, and
  /// offers each cycle met. Returns the number of steps.
  std::uint64_t look_for_cycles(std::uint64_t sweep_work) {
    constexpr std::uint64_t kMostCompared = 256;
    const auto sample = [&] {
      std::size_t word = active_.find_word<true>(random_.below(arcs_.num_vertices) / 64);
      if (word == ActiveSet::kNoWord) word = active_.find_word<true>(0);
      const int turn = random_.below(64);
      const int index = (std::countr_zero(std::rotr(active_.word(word), turn)) + turn) % 64;
      return static_cast<Vertex>((word * 64) + index);
    };
    const std::uint64_t allowed = sweep_work / kWorkPerStep;
    Vertex start = sample();
    for (std::uint64_t k = 0; k < std::min(allowed, kMostCompared); ++k) {
      const Vertex other = sample();
      if (estimate_.labels[other] < estimate_.labels[start]) start = other;
    }
    if (walks_ > kMaxCount) {
      std::ranges::fill(visits_, 0);
      walks_ = 0;
    }
    const std::uint32_t earlier = walks_;
    std::uint64_t steps = walk_back(start, earlier);
    while (steps < allowed) steps += walk_back(sample(), earlier);
    return steps;
  }

  /// Stops at a root, or at a vertex that a walk numbered above `earlier` has seen.
  std::uint64_t walk_back(Vertex v, std::uint32_t earlier) {
    constexpr std::uint64_t kStartCost = 4;  // of drawing the vertex, in steps
    const std::uint32_t walk = ++walks_;
    std::uint64_t steps = kStartCost;
    for (; v != kNoVertex && visits_[v] <= earlier; v = estimate_.tree[v].tail, ++steps) {
      visits_[v] = walk;
      ticker_.tick();
    }
    if (v != kNoVertex && visits_[v] == walk) {
      estimate_.best.offer(arcs_, tree_cycle(estimate_.tree, v));
    }
    return steps;
  }

  Arcs arcs_;
  SweepOrder order_;
  Estimate& estimate_;
  Ticker ticker_;
  ActiveSet active_;
  Buffer<std::uint32_t> visits_;
  std::uint32_t walks_ = 0;
  std::uint64_t work_ = 0;
  Random random_{0};
};

}  // namespace cyclekit::mean
