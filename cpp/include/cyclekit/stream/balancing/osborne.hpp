// Osborne's matrix balancing in the log domain, in O(n) memory.
//
// Distances d stand for the matrix of flows exp(-rate * (cost(u, v) + d[v] - d[u] - base)), which
// is never stored. A visit to u moves d[u] so that as much flows out of u as into it, which
// minimises the total flow along that coordinate. Osborne, JACM 7 (1960); section 4 of Altschuler
// and Parrilo.
//
// A visit reads only the arcs that leave u. Sweeps go round in a fixed order, so between two visits
// to v every other vertex is visited once, and adds its final flow to v's inflow.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/numeric/random.hpp"
#include "cyclekit/stream/solution.hpp"

namespace cyclekit::stream {

/// The flows as a sweep met them, each just before its vertex moved.
struct Sweep {
  double total = 0;
  double imbalance = 0;  ///< the sum of |outflow - inflow|, over the total
  double exponent = 0;   ///< the mean of rate * (reduced cost - base), weighted by flow
  double noise = 0;      ///< the imbalance that rounding errors alone may cause
};

/// Balances a strongly connected stream. Loops, which are always balanced, carry no flow.
class Osborne {
 public:
  Osborne(const Stream& stream, Random random, Context& context)
      : n_(stream.num_vertices()),
        reader_(stream, context),
        random_(random),
        distances_(n_, 0),
        inflows_(n_, 0),
        run_length_(1 + ((n_ - 1) / kRuns)),
        runs_(1 + ((n_ - 1) / run_length_)) {
    std::iota(runs_.begin(), runs_.end(), 0);
  }

  [[nodiscard]] const Buffer<double>& distances() const { return distances_; }

  void reset() { std::ranges::fill(distances_, 0); }

  /// Sets what the distances stand for. With the least reduced cost as base the largest flow is 1.
  void set_flows(double rate, double base) {
    rate_ = rate;
    base_ = base;
  }

  /// Makes up to `count` sweeps in a new random order, fewer once the imbalance is at most `goal`.
  ///
  /// The total flow is symmetric in d[u] about its minimum, so a step up to twice as long still
  /// lowers it. Such over-relaxation carries an error along a path of k arcs in about k sweeps, not
  /// k^2. It takes a series as long to settle, so its factor grows with `count`.
  Sweep balance(std::uint64_t count, double goal) {
    random_.shuffle(runs_);
    std::ranges::fill(inflows_, 0);
    sweep(0);
    const double relaxation = std::max(1.0, 2 / (1 + (2 / static_cast<double>(count))));
    const std::uint64_t relaxed = count - 1 - (count / 8);  // plain sweeps smooth what those leave
    Sweep last;
    for (std::uint64_t k = 0; k < count; ++k) {
      last = sweep(k < relaxed ? relaxation : 1);
      if (last.imbalance <= goal) break;
    }
    return last;
  }

  /// The state after `balance`, exactly: a sweep that moves nothing.
  Sweep measure() { return sweep(0); }

  /// Shifts all distances to put 0 where the most flows, for there they need the most digits.
  void centre() {
    const double origin = distances_[busiest_];
    for (double& distance : distances_) distance -= origin;
  }

  /// The flows on the arcs of a row, valid until the next call.
  std::span<const double> flows(Vertex u, const Row& row) {
    with_simd([&](auto lanes) { compute_flows<lanes>(u, row); });
    return std::span(flows_).first(row.size);
  }

  [[nodiscard]] std::uint64_t sweeps() const { return sweeps_; }

 private:
  // The order is a shuffle of this many runs of vertices. More are more random, but a stream is
  // read faster in long runs.
  static constexpr Vertex kRuns = 64;

  template <std::size_t Count>
  [[gnu::always_inline]] FlowSums compute_flows(Vertex u, const Row& row) {
    if (flows_.size() < whole_groups(row.size)) make_room(row.size);
    const double own = std::exchange(distances_[u], kInfinity);  // silences the loops
    const FlowSums sums =
        row_flows<Count>(row, distances_.data(), own + base_, rate_, flows_.data());
    distances_[u] = own;
    return sums;
  }

  [[gnu::noinline]] void make_room(std::size_t size) { flows_.resize(whole_groups(size)); }

  Sweep sweep(double relaxation) {
    // Just below the least flow. Where one side of a vertex has vanished the step falls short.
    constexpr double kTrickle = 0x1p-880;
    constexpr double kLongestStep = 600;
    Sweep sums{.total = kTrickle};
    double largest = 0;
    const double spacing = 1 / rate_;
    const auto visit = [&](Vertex u, const Row& row, auto lanes) {
      const FlowSums out = compute_flows<lanes>(u, row);
      const double inflow = std::exchange(inflows_[u], 0);
      const double ratio =
          std::clamp((inflow + kTrickle) / (out.total + kTrickle), kTrickle, 1 / kTrickle);
      const double step = least(relaxation / 2 * rough_log(ratio), kLongestStep);
      spread<lanes>(row, flows_.data(), exponential<1>(step), inflows_.data());
      distances_[u] += step * spacing;

      sums.total += out.total;
      sums.imbalance += std::abs(out.total - inflow);
      sums.exponent += out.exponents;
      sums.noise += (out.total + inflow) * std::abs(distances_[u]);
      if (out.total > largest) std::tie(largest, busiest_) = std::pair(out.total, u);
    };
    for (const Vertex run : runs_) {
      const Vertex start = run * run_length_;
      scan_rows(reader_, start, std::min(start + run_length_, n_), visit);
    }
    ++sweeps_;
    // An exponent errs by the rate times the last digit of a distance, and exp by a few digits
    // more.
    const double magnitude = (sums.noise / sums.total) + std::abs(base_);
    return {sums.total, sums.imbalance / sums.total, sums.exponent / sums.total,
            ((magnitude * rate_) + 4) * 0x1p-49};
  }

  Vertex n_;
  Reader reader_;
  Random random_;
  Buffer<double> distances_;
  Buffer<double> inflows_;  ///< from the vertices visited since the last visit to this one
  Buffer<double> flows_;
  Vertex run_length_;
  std::vector<Vertex> runs_;
  double rate_ = 1;
  double base_ = 0;
  Vertex busiest_ = 0;
  std::uint64_t sweeps_ = 0;
};

/// The sweeps of a first call of `Osborne::balance`. Trades over-relaxation against early checks.
inline constexpr std::uint64_t kFirstSweeps = 4;

}  // namespace cyclekit::stream
