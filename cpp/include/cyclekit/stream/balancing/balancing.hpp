// A cycle within epsilon of the least mean, by matrix balancing, in O(n) memory. Altschuler and
// Parrilo, "Approximating min-mean-cycle for low-diameter graphs in near-optimal time and memory".
//
// Balanced, the flows exp(-rate * cost) are a circulation whose mean cost is within ln(m) / rate of
// the least reduced cost, which is a lower bound. Rounding turns them into a cycle no worse.
//
// The paper fixes the rate, the imbalance and the quantum in advance, for the worst case. Here they
// are only limits. The rate rises in stages, each starting from the last solution; a stage that
// leaves a gap which its rate does not explain is repeated with twice the sweeps and half the
// quantum; and the method ends as soon as the proven gap is at most epsilon.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "cyclekit/stream/balancing/cycle_cancelling.hpp"

namespace cyclekit::stream {

/// The parameters of the paper's Algorithms 3 and 4, which guarantee epsilon on any graph.
struct WorstCase {
  double rate;
  double imbalance;
  double quantum;  ///< as a share of the total flow

  WorstCase(const Stream& stream, double diameter, double epsilon) {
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
  /// `rival` is at least the mean of a cycle elsewhere, which spares this component a tighter
  /// bound.
  Balancer(const Stream& stream, double epsilon, double rival, Random random, Context& context)
      : stream_(stream),
        context_(context),
        epsilon_(epsilon),
        rival_(rival),
        osborne_(stream, random, context) {}

  /// Ends with a gap above epsilon only if doubles cannot resolve it.
  void solve(Vertex index, FloatFindings& findings) {
    update_lower();
    find_first_cycle();
    if (!done() && stream_.num_vertices() > 1) search();
    findings.add(index, std::move(cycle_), osborne_.distances(), lower_);
  }

 private:
  // What the rate grows by in a stage. Trades the number of stages against the sweeps in each.
  static constexpr double kRateGrowth = 4;
  // A gap of this over the rate counts as explained. Trades the same.
  static constexpr double kUsualGap = 4;
  // The units of the largest flow, for each sweep of a stage. Trades the time of cancelling against
  // the flow that is lost.
  static constexpr double kUnitsPerSweep = 4;
  // What the first gap must shrink by for a new start. Trades lost digits against lost work.
  static constexpr double kRestartGain = 1024;
  static constexpr double kHighestRate = 0x1p1000;

  [[nodiscard]] double gap() const {
    const RoundingGuard up(Rounding::up);
    return pinned(std::min(upper_, rival_) - lower_);
  }
  [[nodiscard]] bool done() const { return gap() <= epsilon_; }

  /// Whether neighbouring doubles near the optimum are further apart than epsilon.
  [[nodiscard]] bool hopeless() const { return std::max(lower_, -upper_) * 0x1p-53 > epsilon_; }

  void update_lower() { lower_ = proven_bound(stream_, osborne_.distances().data(), context_); }

  void offer(std::span<const Arc> cycle) {
    const double upper = mean_above(stream_.scale(), cycle);
    if (upper < upper_) cycle_.assign(cycle.begin(), cycle.end());
    upper_ = std::min(upper_, upper);
  }

  /// The best loop, which no flow will find, or the cycle that the cheapest arcs lead to.
  void find_first_cycle() {
    const Vertex n = stream_.num_vertices();
    Reader reader(stream_, context_);
    Buffer<Arc> cheapest(n);
    for (Vertex u = 0; u < n; ++u) {
      const Row row = reader.row(u, n);
      double least_cost = kInfinity;
      for (std::size_t j = 0; j < row.size; ++j) {
        if (row.costs[j] < least_cost)
          std::tie(least_cost, cheapest[u]) = std::pair(row.costs[j], row.arc(j));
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

  /// A first cycle through some enormous arc makes the first stages move the distances so far that
  /// their last digits are lost. So the stages start again when a far better cycle turns up.
  void search() {
    const SearchTrees trees(stream_, context_);
    const double least_cost = lower_;
    while (!run_stages(trees, least_cost)) {
      osborne_.reset();
      lower_ = least_cost;
    }
  }

  /// Returns false to start again.
  bool run_stages(const SearchTrees& trees, double least_cost) {
    const WorstCase limits(stream_, trees.diameter(), epsilon_);
    const double last_rate = std::min(kRateGrowth * limits.rate, kHighestRate);
    const double first_gap = upper_ - least_cost;
    double rate = std::min(kUsualGap / gap(), last_rate);
    std::uint64_t count = kFirstSweeps;
    for (Sweep sweep; !done() && !hopeless();) {
      if (upper_ - least_cost < std::min(first_gap / kRestartGain, gap())) return false;
      const double base = lower_;
      const double goal = std::max(limits.imbalance, sweep.noise);
      osborne_.set_flows(rate, base);
      sweep = osborne_.balance(count, goal);
      osborne_.centre();
      update_lower();

      // The flows' mean reduced cost is this far above the bound, and rounding aims at that mean.
      const double excess = base + (sweep.exponent / rate) - lower_;
      const double explained = std::max(2 * excess, kUsualGap / rate);
      const bool balanced = sweep.imbalance <= std::max(goal, sweep.noise);
      const bool premature =
          excess > 2 * epsilon_ && (gap() <= explained || diffuse(sweep, rate, base));
      if (!premature && !done()) {
        osborne_.set_flows(rate, lower_);
        round_to_cycle(trees,
                       balanced ? 1 / limits.quantum : kUnitsPerSweep * static_cast<double>(count));
      }
      if (premature || balanced || gap() <= explained) {
        if (rate >= last_rate || !(sweep.noise < 1)) break;
        rate = std::min(kRateGrowth * rate, last_rate);
        count = std::max(kFirstSweeps, count / 2);
      } else {
        count *= 2;
      }
    }
    return true;
  }

  /// Whether the flow is fairly balanced yet spread over so many arcs that cancelling would be
  /// slow.
  [[nodiscard]] bool diffuse(const Sweep& sweep, double rate, double base) const {
    const double log_total = rough_log(sweep.total) + ((lower_ - base) * rate);
    return sweep.imbalance < 0.25 && log_total > rough_log(2.0 * stream_.num_vertices());
  }

  /// The best cycle of a full decomposition is far better than the mean (section 7.2), so
  /// cancelling goes on past a good one, for about the time of a few sweeps.
  void round_to_cycle(const SearchTrees& trees, double resolution) {
    constexpr std::uint64_t kSpareSteps = 16;
    std::uint64_t steps = 0;
    Circulation circulation(stream_, osborne_, trees,
                            std::min(resolution, Circulation::finest(stream_)), context_);
    circulation.cancel([&](const ArcCycle& cycle, double mean) {
      if (mean < upper_) offer(cycle);
      steps += cycle.size();
      const bool good = upper_ <= circulation.mean_cost() || upper_ - lower_ < epsilon_;
      return !good || steps < kSpareSteps * stream_.num_vertices();
    });
  }

  const Stream& stream_;
  Context& context_;
  double epsilon_;
  double rival_;
  Osborne osborne_;
  ArcCycle cycle_;
  double lower_ = -kInfinity;
  double upper_ = kInfinity;
};

}  // namespace detail

/// A cycle and a lower bound that are at most `epsilon` apart, in the units of the weights. If
/// doubles are too coarse for that, the enclosure is as tight as they allow: the caller checks.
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
