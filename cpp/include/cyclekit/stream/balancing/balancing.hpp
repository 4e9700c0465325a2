// Finds a cycle whose mean is within epsilon of the least, by matrix balancing, in O(n) memory. The
// method is Algorithm 4 (AMMC) of Altschuler and Parrilo, "Approximating min-mean-cycle for
// low-diameter graphs in near-optimal time and memory", arXiv:2004.03114.
//
// The idea. A circulation is a flow on the arcs for which each vertex has as much inflow as
// outflow. It is a sum of cycles, so the least cycle mean mu is also the least mean cost <P, W> of
// a circulation P of total 1, where W holds the costs. For a rate eta > 0, give each arc the flow
//
//   A(u, v) = exp(-eta * (W(u, v) + d[v] - d[u])),
//
// which falls steeply with the arc's reduced cost. To balance the matrix K = exp(-eta W) is to
// choose the distances d (the paper's x / eta) so that A is a circulation. That bounds mu from both
// sides:
//
//   * Whatever the distances are, their least reduced cost is a lower bound on mu.
//   * The mean cost of P = A / sum(A) is an upper bound. P is spread over at most m arcs, so its
//     entropy is at most ln m, and the two bounds are at most ln(m) / eta apart (Lemma 4.1).
//
// So a high rate gives a small gap between the bounds, but it also makes balancing slow.
//
// The steps, for each strong component:
//
//   1. Osborne's method balances A until its imbalance is at most delta (osborne.hpp).
//   2. The flows are rounded to multiples of a quantum, and repaired to an exact circulation
//      along two search trees (trees.hpp, cycle_cancelling.hpp).
//   3. The circulation is split into cycles. The best of them is no worse than its mean cost.
//
// The stages. The paper runs these steps once, with eta, delta and the quantum fixed for the worst
// case (`PaperParameters`). Most graphs need far less. So here the steps run in stages, each from
// the distances of the one before, and the method ends as soon as the proven gap is at most
// epsilon. After a stage, the gap is compared with the one expected at its rate. If it is no
// larger, more sweeps will not help, and the rate rises. Otherwise the stage is repeated with twice
// the sweeps and half the quantum. docs/mean-methods.md lists all departures from the paper.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "cyclekit/stream/balancing/cycle_cancelling.hpp"
#include "cyclekit/stream/findings.hpp"

namespace cyclekit::stream {

/// The parameters of the paper's Algorithms 3 and 4, which guarantee epsilon on any graph. The
/// range of the costs stands for w_max, since adding a constant to all costs changes nothing.
struct PaperParameters {
  double rate;       ///< eta
  double imbalance;  ///< delta
  double quantum;    ///< the unit of rounded flow, as a share of the total flow

  PaperParameters(const Stream& stream, double diameter, double epsilon) {
    const auto m = static_cast<double>(stream.num_arcs());
    const double longest_path = diameter * (stream.scale().highest() - stream.scale().lowest());
    rate = 2.5 * rough_log(m) / epsilon;
    imbalance = epsilon / (16 * longest_path);
    quantum = epsilon / (40 * m * longest_path);
  }
};

namespace detail {

/// The search in one strong component.
class Balancer {
 public:
  /// `best_elsewhere` is at least the mean of some cycle in another component. A lower bound within
  /// epsilon of it is enough, however poor this component's own cycles are.
  Balancer(const Stream& stream, double epsilon, double best_elsewhere, Random random,
           Context& context)
      : stream_(stream),
        context_(context),
        epsilon_(epsilon),
        best_elsewhere_(best_elsewhere),
        osborne_(stream, random, context) {}

  /// Adds a cycle and a bound to the findings. Their gap exceeds epsilon only if doubles are too
  /// coarse for it.
  void solve(Vertex index, FloatFindings& findings) {
    update_lower();
    find_first_cycle();
    if (!done() && stream_.num_vertices() > 1) search();
    findings.add(index, std::move(cycle_), osborne_.distances(), lower_);
  }

 private:
  // The rate rises by this factor from one stage to the next. A larger one would need fewer stages,
  // and more sweeps in each.
  static constexpr double kRateGrowth = 4;
  // At rate eta a balanced matrix still leaves a gap of about this / eta. Once the gap is that
  // small, more sweeps will not help and eta must rise.
  static constexpr double kGapTimesRate = 4;
  // The largest flow is rounded to this many units for each sweep of the series. More units lose
  // less flow, and take longer to cancel.
  static constexpr double kUnitsPerSweep = 4;
  // The stages start again if the best cycle comes this many times closer to the least cost. See
  // `search`.
  static constexpr double kRestartGain = 1024;
  static constexpr double kHighestRate = 0x1p1000;

  [[nodiscard]] double gap() const {
    const RoundingGuard up(Rounding::up);
    return pinned(std::min(upper_, best_elsewhere_) - lower_);
  }
  [[nodiscard]] bool done() const { return gap() <= epsilon_; }

  /// Whether neighbouring doubles near the optimum are further apart than epsilon.
  [[nodiscard]] bool beyond_precision() const {
    return std::max(lower_, -upper_) * 0x1p-53 > epsilon_;
  }

  void update_lower() { lower_ = proven_bound(stream_, osborne_.distances().data(), context_); }

  void offer(std::span<const Arc> cycle) {
    const double upper = mean_above(stream_.scale(), cycle);
    if (upper < upper_) cycle_.assign(cycle.begin(), cycle.end());
    upper_ = std::min(upper_, upper);
  }

  /// Takes the best loop as a first cycle, since loops carry no flow and would be missed, or the
  /// cycle that the cheapest arcs lead to if that is better.
  void find_first_cycle() {
    const Vertex n = stream_.num_vertices();
    Reader reader(stream_, context_);
    Buffer<Arc> cheapest(n);
    for (Vertex u = 0; u < n; ++u) {
      const Row row = reader.row(u, n);
      double least_cost = kInfinity;
      for (std::size_t j = 0; j < row.size; ++j) {
        if (row.costs[j] < least_cost) {
          least_cost = row.costs[j];
          cheapest[u] = row.arc(j);
        }
        if (row.target(j) == u && row.costs[j] < upper_) offer(std::array{row.arc(j)});
      }
      if (least_cost == kInfinity) throw_changed();
    }
    Vertex start = 0;
    for (Vertex step = 0; step < n; ++step) start = cheapest[start].target;
    ArcCycle cycle{cheapest[start]};
    while (cycle.back().target != start) cycle.push_back(cheapest[cycle.back().target]);
    offer(cycle);
  }

  /// If the first cycle has an enormous arc, the first rate is tiny, and the distances move so far
  /// that their last digits are lost. So the stages start again when a far better cycle turns up.
  void search() {
    const SearchTrees trees(stream_, context_);
    const double least_cost = lower_;
    while (!run_stages(trees, least_cost)) {
      osborne_.reset();
      lower_ = least_cost;
    }
  }

  /// Runs stages until the gap is small enough or cannot shrink. Returns false if they should start
  /// again from distances of 0.
  bool run_stages(const SearchTrees& trees, double least_cost) {
    const PaperParameters limits(stream_, trees.diameter(), epsilon_);
    // At the paper's rate the expected gap below can still exceed epsilon, so that a stage may end
    // too soon. One more rise is allowed, after which a balanced stage expects less than epsilon.
    const double last_rate = std::min(kRateGrowth * limits.rate, kHighestRate);
    const double first_gap = upper_ - least_cost;
    double rate = std::min(kGapTimesRate / gap(), last_rate);
    std::uint64_t series_length = kFirstSeriesLength;
    for (FlowStats flows; !done() && !beyond_precision();) {
      if (upper_ - least_cost < std::min(first_gap / kRestartGain, gap())) return false;
      const double base = lower_;
      const double goal = std::max(limits.imbalance, flows.rounding_error);
      osborne_.set_flows(rate, base);
      flows = osborne_.balance(series_length, goal);
      osborne_.centre();
      update_lower();

      // The mean reduced cost of the flows is `excess` above the lower bound, and rounding finds a
      // cycle about as good as that mean. While the excess is well above epsilon such a cycle
      // cannot end the search, so rounding is skipped unless it is needed to judge the stage.
      const double excess = base + (flows.mean_exponent / rate) - lower_;
      const double expected_gap = std::max(2 * excess, kGapTimesRate / rate);
      const bool balanced = flows.imbalance <= std::max(goal, flows.rounding_error);
      const bool skip_rounding =
          excess > 2 * epsilon_ && (gap() <= expected_gap || is_spread_out(flows, rate, base));
      if (!skip_rounding && !done()) {
        osborne_.set_flows(rate, lower_);
        round_to_cycle(trees, balanced ? 1 / limits.quantum
                                       : kUnitsPerSweep * static_cast<double>(series_length));
      }
      if (skip_rounding || balanced || gap() <= expected_gap) {
        if (rate >= last_rate || !(flows.rounding_error < 1)) break;
        rate = std::min(kRateGrowth * rate, last_rate);
        series_length = std::max(kFirstSeriesLength, series_length / 2);
      } else {
        series_length *= 2;
      }
    }
    return true;
  }

  /// Whether the flow is fairly balanced, yet spread over so many arcs that cancelling would be
  /// slow. That is so if its total is more than 2n times the largest flow.
  [[nodiscard]] bool is_spread_out(const FlowStats& flows, double rate, double base) const {
    const double log_total = rough_log(flows.total) + ((lower_ - base) * rate);
    return flows.imbalance < 0.25 && log_total > rough_log(2.0 * stream_.num_vertices());
  }

  /// Rounds the flows and offers their cycles. The best of all cycles is usually far better than
  /// their mean (section 7.2 of the paper). So cancelling goes on past the first good cycle, for
  /// about the time of a few sweeps.
  void round_to_cycle(const SearchTrees& trees, double resolution) {
    constexpr std::uint64_t kStepsPerVertex = 16;
    std::uint64_t steps = 0;
    Circulation circulation(stream_, osborne_, trees,
                            std::min(resolution, Circulation::finest(stream_)), context_);
    circulation.cancel([&](const ArcCycle& cycle, double mean) {
      if (mean < upper_) offer(cycle);
      steps += cycle.size();
      const bool good = upper_ <= circulation.mean_cost() || upper_ - lower_ < epsilon_;
      return !good || steps < kStepsPerVertex * stream_.num_vertices();
    });
  }

  const Stream& stream_;
  Context& context_;
  double epsilon_;
  double best_elsewhere_;
  Osborne osborne_;
  ArcCycle cycle_;
  double lower_ = -kInfinity;
  double upper_ = kInfinity;
};

}  // namespace detail

/// Returns a cycle and a lower bound that are at most `epsilon` apart, in the units of the weights.
/// If doubles are too coarse for that, the gap is as small as they allow, so the caller must check
/// it.
inline Solution balancing(Stream& stream, double epsilon, std::uint64_t seed, Context& context) {
  if (!(epsilon > 0)) throw InputError("epsilon must be positive");
  const RoundingGuard nearest(Rounding::nearest);
  const double in_costs = std::ldexp(epsilon, stream.scale().shift());
  const Components components(stream, context);
  FloatFindings findings(stream, components);
  components.for_each_cyclic(context, [&](Vertex index, Stream& part) {
    part.keep(context);
    detail::Balancer(part, in_costs, findings.upper(), Random(seed, index), context)
        .solve(index, findings);
  });
  return std::move(findings).finish(context);
}

}  // namespace cyclekit::stream
