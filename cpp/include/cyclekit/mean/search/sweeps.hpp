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

#include "cyclekit/mean/problem.hpp"
#include "cyclekit/mean/search/active_set.hpp"
#include "cyclekit/mean/search/relaxation.hpp"
#include "cyclekit/numeric/random.hpp"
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
  constexpr Vertex kClose = 16;
  constexpr Vertex kLeastVertices = 512;  // below this, many arcs are short by chance
  if (arcs.num_vertices < kLeastVertices) return SweepOrder::batched;
  const Vertex samples = std::min<Vertex>(arcs.num_vertices / 16, 256);
  Random random(0);
  Vertex ahead = 0;
  Vertex behind = 0;
  for (Vertex k = 0; k < samples; ++k) {
    const Vertex u = random.below(arcs.num_vertices);
    if (arcs.begin(u) == arcs.end(u)) continue;
    const Vertex v = arcs.heads[arcs.begin(u) + random.below(arcs.end(u) - arcs.begin(u))];
    ahead += static_cast<Vertex>(v > u && v - u < kClose);
    behind += static_cast<Vertex>(v < u && u - v < kClose);
  }
  if (ahead + behind < samples / 4) return SweepOrder::batched;
  if (ahead > 4 * behind) return SweepOrder::forward;
  return behind > 4 * ahead ? SweepOrder::backward : SweepOrder::alternating;
}

template <class Arcs>
class Sweeps {
 public:
  Sweeps(const Arcs& arcs, Estimate& estimate, Context& context)
      : arcs_(arcs),
        estimate_(estimate),
        ticker_(context),
        active_(arcs.num_vertices),
        visits_(arcs.num_vertices, 0) {}

  /// Returns whether the labels settled within the budget.
  bool run() {
    const SweepOrder order = choose_sweep_order(arcs_);
    const std::uint64_t full = std::uint64_t{arcs_.num_vertices} + arcs_.begin(arcs_.num_vertices);
    std::uint64_t next_look = 0;
    std::uint64_t next_descent = kSweepsBeforeDescent * full;
    bool forward = order != SweepOrder::backward;
    active_.insert_all();
    for (std::uint64_t sweeps = 0; !active_.empty(); ++sweeps) {
      if (work_ > kAlwaysAllowed &&
          static_cast<double>(work_) > allowed(sweeps) * static_cast<double>(full))
        return false;
      const std::uint64_t before = work_;
      if (order == SweepOrder::batched) {
        sweep_in_batches();
      } else if (forward) {
        sweep_in_order<true>(0);
      } else {
        sweep_in_order<false>(arcs_.num_vertices);
      }
      if (order == SweepOrder::alternating) forward = !forward;
      const std::uint64_t swept = work_ - before;
      if (work_ >= next_descent && swept < full / kThinSweep) {
        descend_tree();
        next_descent = work_ + full;
      }
      if (work_ >= next_look && !active_.empty()) {
        next_look = work_ + (kWorkPerFirstStep * look_for_cycles(swept));
      }
    }
    return true;
  }

 private:
  // Work that any graph may take: about the cost of finding its components at all.
  static constexpr std::uint64_t kAlwaysAllowed = 8192;
  // Arcs scanned for each step along the tree: they trade late cycles against pointer chasing. The
  // first walk of a look is the likeliest to find a cycle, so it may cost more.
  static constexpr std::uint64_t kWorkPerStep = 48;
  static constexpr std::uint64_t kWorkPerFirstStep = 8;
  // A descent costs about a full sweep, so it waits for a long run of thin ones.
  static constexpr std::uint64_t kSweepsBeforeDescent = 12;
  static constexpr std::uint64_t kThinSweep = 12;
  // With this many of a word's 64 vertices active, it is faster to scan them all.
  static constexpr int kCrowded = 52;
  static constexpr std::size_t kBatchVertices = 128;

  /// The budget after so many sweeps, in full ones. Sweeps that stay full mean that labels creep
  /// along paths, one arc at a time, and the fewer arcs a vertex has, the longer those tend to be.
  /// The constants trade work lost here against the cost of the search by components.
  [[nodiscard]] double allowed(std::uint64_t sweeps) const {
    constexpr double kOnAPath = 3;
    constexpr double kAtMost = 200;
    constexpr double kSlowestDecay = 4;
    const EdgeId m = arcs_.begin(arcs_.num_vertices);
    const double degree = static_cast<double>(m) / arcs_.num_vertices;
    const double decaying = (kSlowestDecay * std::sqrt(static_cast<double>(sweeps))) +
                            (2 * bits_of(m / arcs_.num_vertices));
    return std::min(decaying, std::clamp(kOnAPath * degree * degree, kOnAPath, kAtMost));
  }

  void count(std::uint64_t work) {
    work_ += work;
    ticker_.tick(work);
  }

  /// Whether to scan all of a word's vertices, active or not.
  [[nodiscard]] bool crowded(std::size_t word, std::uint64_t bits) const {
    const auto first = static_cast<Vertex>(word * 64);
    return ActiveSet::count_bits(bits) >= kCrowded && first + 64 <= arcs_.num_vertices &&
           arcs_.begin(first + 64) - arcs_.begin(first) <= 64 * Relaxation<Arcs>::kHighDegree;
  }

  template <bool Forward>
  void sweep_in_order(Vertex from) {
    const Relaxation<Arcs> relaxation(arcs_, estimate_, active_);
    std::size_t word = active_.find_word<Forward>(from / 64);
    for (; word != ActiveSet::kNoWord;
         word = active_.find_word<Forward>(Forward ? word + 1 : word - 1)) {
      std::uint64_t& bits = active_.word(word);
      const auto first = static_cast<Vertex>(word * 64);
      std::uint64_t work = 0;
      if (crowded(word, bits)) {
        for (Vertex k = 0; k < 64; ++k) {
          const Vertex index = Forward ? k : 63 - k;
          bits &= ~ActiveSet::bit(index);
          work += relaxation.scan_evenly(first + index);
        }
      } else {
        for (std::uint64_t ahead = bits; ahead != 0;) {
          const Vertex index = ActiveSet::first_bit<Forward>(ahead);
          bits &= ~ActiveSet::bit(index);
          work += relaxation.scan(first + index);
          ahead = bits & ActiveSet::bits_from<Forward>(index) & ~ActiveSet::bit(index);
        }
      }
      count(work);
    }
  }

  void sweep_in_batches() {
    const Relaxation<Arcs> relaxation(arcs_, estimate_, active_);
    std::array<Vertex, kBatchVertices + 64> batch;
    std::size_t size = 0;
    active_.drain([&](std::size_t word, std::uint64_t bits) {
      const auto first = static_cast<Vertex>(word * 64);
      if (crowded(word, bits)) {
        count(relaxation.scan_range(first, first + 64));
        return;
      }
      for (; bits != 0; bits &= bits - 1) batch[size++] = first + std::countr_zero(bits);
      if (size >= kBatchVertices)
        count(relaxation.scan_list({batch.data(), std::exchange(size, 0)}));
    });
    count(relaxation.scan_list({batch.data(), size}));
  }

  /// Relaxes the tree arcs from the roots down, which carries a new label along a whole path at
  /// once.
  void descend_tree() {
    const Relaxation<Arcs> relaxation(arcs_, estimate_, active_);
    const std::span<const TreeArc> tree = estimate_.tree;
    for_each_top_down(tree, ticker_,
                      [&](Vertex v) { relaxation.relax(tree[v].tail, tree[v].slot); });
  }

  /// Follows the tree arcs back from some active vertices and offers each cycle met. The lowest
  /// label of a sample goes first. Returns the number of steps.
  std::uint64_t look_for_cycles(std::uint64_t sweep_work) {
    constexpr std::size_t kMostCompared = 256;
    // In a small graph a step is cheap, and a sweep's share would allow next to none.
    constexpr std::uint64_t kFreeSteps = 256;
    const std::uint64_t allowed =
        (sweep_work / kWorkPerStep) + std::min(sweep_work / 4, kFreeSteps);
    // The sample has one vertex from every few words.
    std::array<Vertex, kMostCompared> sample;
    std::size_t size = 0;
    const std::size_t stride = 1 + (arcs_.num_vertices / 64 / kMostCompared);
    const int turn = random_.below(64);
    for (std::size_t word = active_.find_word<true>(0);
         word != ActiveSet::kNoWord && size < kMostCompared;
         word = active_.find_word<true>(word + 1 + random_.below(2 * stride - 1))) {
      const int index = (std::countr_zero(std::rotr(active_.word(word), turn)) + turn) % 64;
      sample[size++] = static_cast<Vertex>((word * 64) + index);
    }
    const std::span starts(sample.data(), size);
    std::swap(starts[0],
              *std::ranges::min_element(starts, {}, [&](Vertex v) { return estimate_.labels[v]; }));
    if (walks_ > kMaxCount) {
      std::ranges::fill(visits_, 0);
      walks_ = 0;
    }
    const std::uint32_t earlier = walks_;
    std::uint64_t steps = size;
    for (const Vertex start : starts) {
      steps += walk_back(start, earlier);
      if (steps > allowed + size) break;
    }
    return steps;
  }

  /// Stops at a root, or at a vertex that a walk numbered above `earlier` has seen.
  std::uint64_t walk_back(Vertex v, std::uint32_t earlier) {
    const std::uint32_t walk = ++walks_;
    std::uint64_t steps = 0;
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
  Estimate& estimate_;
  Ticker ticker_;
  ActiveSet active_;
  Buffer<std::uint32_t> visits_;
  std::uint32_t walks_ = 0;
  std::uint64_t work_ = 0;
  Random random_{0};
};

}  // namespace cyclekit::mean
