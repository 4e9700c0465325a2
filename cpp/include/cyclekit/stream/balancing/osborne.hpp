// Osborne's matrix balancing on logarithms, in O(n) memory. See Osborne, JACM 7 (1960), and section
// 4 of Altschuler and Parrilo.
//
// The matrix is never stored. Its entry for the arc (u, v), which we call the arc's flow, is
//
//   exp(-rate * (cost(u, v) + d[v] - d[u] - base)).
//
// In the paper's symbols this is A = diag(e^x) K diag(e^-x) with K = exp(-eta W), where eta is the
// rate and x = eta d. The base only scales all flows alike, and keeps them within the doubles.
//
// A visit to u moves d[u] so that as much flows out of u as into it, which minimises the total flow
// over that one coordinate. A sweep visits every vertex once, and a series is a number of sweeps in
// one order.
//
// A visit reads only the arcs that leave u. That is why the order is fixed within a series: between
// two visits to v every other vertex is then visited exactly once, and adds its new flow to the
// inflow of v.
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

/// What a sweep measured of the flows. Each vertex is measured just before it moves.
struct FlowStats {
  double total = 0;
  double imbalance = 0;       ///< the sum of |outflow - inflow|, over the total
  double mean_exponent = 0;   ///< of rate * (reduced cost - base), weighted by flow
  double rounding_error = 0;  ///< the imbalance that rounding errors alone may cause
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

  /// Sets the rate and the base of the flows. If the base is the least reduced cost, the largest
  /// flow is 1.
  void set_flows(double rate, double base) {
    rate_ = rate;
    base_ = base;
  }

  /// Makes a series of `count` sweeps in a new random order, and ends early once the imbalance is
  /// at most `goal`. One more sweep comes first, which moves nothing and collects the inflows.
  ///
  /// As a function of d[u] the total flow is symmetric about its minimum, so a step up to twice as
  /// long as Osborne's still lowers it. Such over-relaxation evens out an error along a path of k
  /// arcs in about k sweeps instead of k^2. It also needs about k sweeps to settle, so a longer
  /// series gets a larger factor.
  FlowStats balance(std::uint64_t count, double goal) {
    random_.shuffle(runs_);
    std::ranges::fill(inflows_, 0);
    sweep(0);
    const double relaxation = std::max(1.0, 2 / (1 + (2 / static_cast<double>(count))));
    // The last sweeps take plain steps, which damp the oscillation that longer steps leave.
    const std::uint64_t relaxed = count - 1 - (count / 8);
    FlowStats last;
    for (std::uint64_t k = 0; k < count; ++k) {
      last = sweep(k < relaxed ? relaxation : 1);
      if (last.imbalance <= goal) break;
    }
    return last;
  }

  /// Measures the flows as `balance` left them, by a sweep that moves nothing.
  FlowStats measure() { return sweep(0); }

  /// Shifts all distances so that the vertex of greatest outflow has distance 0. Doubles are finest
  /// near 0, and the distances around that vertex matter most.
  void centre() {
    const double origin = distances_[heaviest_];
    for (double& distance : distances_) distance -= origin;
  }

  /// Returns the flows on the arcs of a row, which are valid until the next call.
  std::span<const double> flows(Vertex u, const Row& row) {
    with_simd([&](auto lanes) { compute_flows<lanes>(u, row); });
    return std::span(flows_).first(row.size);
  }

  [[nodiscard]] std::uint64_t sweeps() const { return sweeps_; }

 private:
  // The vertices are cut into this many runs of consecutive numbers, and only the runs are
  // shuffled. The paper shuffles single vertices, but a source is read much faster in long runs.
  static constexpr Vertex kRuns = 64;

  template <std::size_t Count>
  [[gnu::always_inline]] FlowSums compute_flows(Vertex u, const Row& row) {
    if (flows_.size() < whole_groups(row.size)) make_room(row.size);
    // An infinite distance gives the loops at u no flow.
    const double own = std::exchange(distances_[u], kInfinity);
    const FlowSums sums =
        row_flows<Count>(row, distances_.data(), own + base_, rate_, flows_.data());
    distances_[u] = own;
    return sums;
  }

  [[gnu::noinline]] void make_room(std::size_t size) { flows_.resize(whole_groups(size)); }

  /// Visits each vertex once, and moves it by `relaxation` times Osborne's step.
  FlowStats sweep(double relaxation) {
    // This is just below e^-600, the least flow that is not taken for 0. Adding it keeps the step
    // finite where the inflow or the outflow of a vertex is 0.
    constexpr double kLeastFlow = 0x1p-880;
    constexpr double kLongestStep = 600;  // keeps e^step within the doubles
    FlowStats sums{.total = kLeastFlow};
    double largest = 0;
    const double spacing = 1 / rate_;
    const auto visit = [&](Vertex u, const Row& row, auto lanes) {
      const FlowSums out = compute_flows<lanes>(u, row);
      const double inflow = std::exchange(inflows_[u], 0);
      const double ratio =
          std::clamp((inflow + kLeastFlow) / (out.total + kLeastFlow), kLeastFlow, 1 / kLeastFlow);
      const double step = least(relaxation / 2 * rough_log(ratio), kLongestStep);
      spread<lanes>(row, flows_.data(), exponential<1>(step), inflows_.data());
      distances_[u] += step * spacing;

      sums.total += out.total;
      sums.imbalance += std::abs(out.total - inflow);
      sums.mean_exponent += out.exponents;
      sums.rounding_error += (out.total + inflow) * std::abs(distances_[u]);
      if (out.total > largest) std::tie(largest, heaviest_) = std::pair(out.total, u);
    };
    for (const Vertex run : runs_) {
      const Vertex start = run * run_length_;
      scan_rows(reader_, start, std::min(start + run_length_, n_), visit);
    }
    ++sweeps_;
    // An exponent errs by the rate times the last digit of a distance, and `exponential` adds a few
    // units in the last place.
    const double magnitude = (sums.rounding_error / sums.total) + std::abs(base_);
    return {sums.total, sums.imbalance / sums.total, sums.mean_exponent / sums.total,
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
  Vertex heaviest_ = 0;
  std::uint64_t sweeps_ = 0;
};

/// The number of sweeps in a first series. A longer one could over-relax more, but would delay the
/// first check of the result.
inline constexpr std::uint64_t kFirstSeriesLength = 4;

}  // namespace cyclekit::stream
