// Osborne's balancing by itself. It finds a diagonal D for which each row of D A D^-1 has the same
// sum as its column.
//
// Such a D exists only if every entry lies on a cycle of non-zero entries. So each irreducible
// block, which is a strong component, is balanced by itself. That fixes the block's part of D up to
// a factor, which is chosen for the entries between blocks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "cyclekit/stream/balancing/osborne.hpp"
#include "cyclekit/stream/components.hpp"

namespace cyclekit::stream {

struct BalancedMatrix {
  Buffer<double> log_scaling;
  /// The largest imbalance of any block. It exceeds the tolerance if doubles were too coarse.
  double imbalance = 0;
  std::uint64_t sweeps = 0;
};

namespace detail {

/// A loop carries no flow. But the cost of a cheap one would become the base of the flows, and all
/// others would then round to 0 for ever.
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

/// Makes ever longer series of sweeps, until the imbalance is within the tolerance or rounding
/// errors keep it from falling. Returns that imbalance.
inline double balance_block(const Stream& block, Osborne& osborne, double tolerance,
                            Context& context) {
  // A series that lowers the imbalance by less than this factor is followed by a longer one.
  constexpr double kGoodGain = 4;
  FlowStats now{.imbalance = kInfinity};
  for (std::uint64_t series_length = kFirstSeriesLength; now.imbalance > tolerance;) {
    const FlowStats before = now;
    osborne.centre();
    osborne.set_flows(1, proven_bound(block, osborne.distances().data(), context));
    osborne.balance(series_length, std::max(tolerance / 2, before.rounding_error / 8));
    now = osborne.measure();
    // If nearly all flows have rounded to 0, the imbalance is unknown until the base is renewed.
    if (!(now.total > 0x1p-100)) now = {.imbalance = kInfinity};
    if (now.imbalance <= now.rounding_error && now.imbalance > before.imbalance / 2) break;
    if (now.imbalance > before.imbalance / kGoodGain) series_length *= 2;
  }
  return now.imbalance;
}

/// Lowers the logs of each block by one offset, so that no entry between blocks grows. The arcs of
/// a block lead only to blocks of lower numbers, whose logs are final by then.
inline void offset_blocks(const Stream& stream, const Components& blocks, Buffer<double>& logs,
                          Context& context) {
  // Offsets add up along a chain of blocks. To keep D within the doubles, they go below this only
  // where an entry would otherwise exceed e^kLargestEntry.
  constexpr double kLowestOffset = -300;
  constexpr double kLargestEntry = 700;
  Reader reader(stream, context);
  for (Vertex index = 1; index < blocks.count(); ++index) {
    double offset = 0;
    for (const Vertex u : blocks.members(index)) {
      const Row row = reader.row(u);
      for (std::size_t j = 0; j < row.size; ++j) {
        if (!row.present(j) || blocks.of(row.target(j)) == index) continue;
        const double unchanged = logs[row.target(j)] - logs[u];
        const double finite = unchanged + std::max(row.costs[j] + kLargestEntry, 0.0);
        offset = std::min({offset, std::max(unchanged, kLowestOffset), finite});
      }
    }
    for (const Vertex u : blocks.members(index)) logs[u] += offset;
  }
}

}  // namespace detail

/// Balances each irreducible block of the matrix whose entries are exp(-weight). The logs of a
/// block that no arc leaves are centred on 0. Throws `InputError` if an arc is a loop.
inline BalancedMatrix balance_matrix(Stream& stream, double tolerance, std::uint64_t seed,
                                     Context& context) {
  // No double has a logarithm beyond this. A sweep moves a distance by a few hundred at most, so
  // far larger weights would take for ever.
  constexpr double kLargestLog = 800;
  const CostScale& scale = stream.scale();
  if (scale.shift() != 0 || std::max(-scale.lowest(), scale.highest()) > kLargestLog) {
    throw InputError("the weights must be the logarithms of doubles");
  }
  if (!(tolerance > 0)) throw InputError("the tolerance must be positive");
  detail::refuse_loops(stream, context);
  const RoundingGuard nearest(Rounding::nearest);
  const Components blocks(stream, context);
  BalancedMatrix result{Buffer<double>(stream.num_vertices(), 0)};
  blocks.for_each_cyclic(context, [&](Vertex index, Stream& block) {
    block.keep(context);
    Osborne osborne(block, Random(seed, index), context);
    const double imbalance = detail::balance_block(block, osborne, tolerance, context);
    const auto [low, high] = std::ranges::minmax(osborne.distances());
    for (Vertex k = 0; k < block.num_vertices(); ++k) {
      result.log_scaling[blocks.members(index)[k]] = osborne.distances()[k] - ((low + high) / 2);
    }
    result.imbalance = std::max(result.imbalance, imbalance);
    result.sweeps = std::max(result.sweeps, osborne.sweeps());
  });
  detail::offset_blocks(stream, blocks, result.log_scaling, context);
  return result;
}

}  // namespace cyclekit::stream
