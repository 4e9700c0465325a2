// Osborne's balancing by itself: a diagonal D for which each row of D A D^-1 has the sum of its
// column.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>

#include "cyclekit/stream/balancing/osborne.hpp"

namespace cyclekit::stream {

struct BalancedMatrix {
  Buffer<double> log_scaling;
  double imbalance =
      0;  ///< the largest of any component; above the tolerance if doubles fell short
  std::uint64_t sweeps = 0;
};

namespace detail {

/// A loop carries no flow, yet could set the base of all flows, which would then vanish for good.
inline void refuse_loops(const Stream& stream, Context& context) {
  const Vertex n = stream.num_vertices();
  Reader reader(stream, context);
  for (Vertex u = 0; u < n; ++u) {
    const Row row = reader.row(u, n);
    for (std::size_t j = 0; j < row.size; ++j) {
      if (row.target(j) == u && row.costs[j] < kInfinity) {
        throw InputError("the weights must leave out the diagonal");
      }
    }
  }
}

}  // namespace detail

/// Balances the matrix whose entries are exp(-weight). The logs of the scaling centre on 0 in each
/// strong component. Throws `InputError` if an arc joins two of those, or is a loop.
inline BalancedMatrix balance_matrix(Stream& stream, double tolerance, std::uint64_t seed,
                                     Context& context) {
  // A series that gains less than this factor was too short for the slowest errors.
  constexpr double kGoodGain = 4;
  // The logs of all doubles lie within this. A sweep moves a distance by a few hundred at most.
  constexpr double kLargestLog = 800;
  const CostScale& scale = stream.scale();
  if (scale.shift() != 0 || std::max(-scale.lowest(), scale.highest()) > kLargestLog) {
    throw InputError("the weights must be the logarithms of doubles");
  }
  detail::refuse_loops(stream, context);
  const RoundingGuard nearest(Rounding::nearest);
  const Components components(stream, context);
  if (const auto arc = components.crossing_arc(context)) {
    const std::string u = std::to_string(arc->first);
    const std::string v = std::to_string(arc->second);
    throw InputError("the matrix cannot be balanced: entry [" + u + ", " + v +
                     "] is not zero, but no chain of such entries leads back from " + v + " to " +
                     u);
  }
  BalancedMatrix result{Buffer<double>(stream.num_vertices(), 0)};
  components.for_each_cyclic(context, [&](Vertex index, Stream& part) {
    part.keep(context);
    Osborne osborne(part, Random(seed, index), context);
    Sweep state{.imbalance = kInfinity};
    for (std::uint64_t count = kFirstSweeps; state.imbalance > tolerance;) {
      const Sweep before = state;
      osborne.centre();
      osborne.set_flows(1, proven_bound(part, osborne.distances().data(), context));
      osborne.balance(count, std::max(tolerance / 2, before.noise / 8));
      state = osborne.measure();
      // If the flows have all but vanished, nothing is known of them until the base has followed.
      if (!(state.total > 0x1p-100)) state = {.imbalance = kInfinity};
      if (state.imbalance <= state.noise && state.imbalance > before.imbalance / 2) break;
      if (state.imbalance > before.imbalance / kGoodGain) count *= 2;
    }
    const auto [low, high] = std::ranges::minmax(osborne.distances());
    for (Vertex k = 0; k < part.num_vertices(); ++k) {
      result.log_scaling[components.members(index)[k]] =
          osborne.distances()[k] - ((low + high) / 2);
    }
    result.imbalance = std::max(result.imbalance, state.imbalance);
    result.sweeps = std::max(result.sweeps, osborne.sweeps());
  });
  return result;
}

}  // namespace cyclekit::stream
