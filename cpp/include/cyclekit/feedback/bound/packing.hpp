// A packing of rows in exact integers, which is the proof of a lower bound.
//
// Give each row a share, so that the shares of the rows that hold an element add up to no more than
// its cost. A solution then pays for each row's share as often as the row demands, so it costs at
// least the sum of share times demand. The elements may be arcs or vertices; see rows.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "cyclekit/feedback/bound/rows.hpp"
#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

struct Packing {
  Rows rows;
  Buffer<std::int64_t> shares;  ///< by row, in units of 2^-fraction_bits; all are above 0
  int fraction_bits = 0;
  std::int64_t bound = 0;  ///< the sum of share times demand, rounded up because costs are integers
};

/// Turns flows, which may overload some elements, into a packing. Each row first gets as much of
/// its flow as still fits, and then all the room that is left.
///
/// The costs add up to less than 2^kKernelBits, and are `kUnlimited` for protected elements. The
/// other elements must be able to cover every row.
inline Packing fit_packing(std::span<const std::int64_t> costs, const Rows& rows,
                           std::span<const double> flows, Context& context) {
  // With this many bits beyond those of the number of rows, rounding loses under 1/256 in all.
  constexpr int kSpareBits = 8;
  std::int64_t total = 1;  // no packing is worth more
  for (const std::int64_t cost : costs) total += std::max<std::int64_t>(cost, 0);
  Packing packing;
  packing.fraction_bits = std::min(62 - bits_of(total), bits_of(rows.size()) + kSpareBits);
  Buffer<std::int64_t> room(costs.size());
  std::ranges::transform(costs, room.begin(), [&](std::int64_t cost) {
    return (is_unlimited(cost) ? total : cost) << packing.fraction_bits;
  });
  const auto take = [&](const Row& row, std::int64_t share) {
    for (const Element element : row.elements) share = std::min(share, room[element]);
    for (const Element element : row.elements) room[element] -= share;
    return share;
  };

  const double one = std::ldexp(1.0, packing.fraction_bits);
  Buffer<std::int64_t> shares(rows.size());
  for_each_index(rows.size(), context, [&](std::size_t index) {
    const double flow = flows[index] > 0 ? std::min(flows[index], static_cast<double>(total)) : 0;
    shares[index] = take(rows[index], static_cast<std::int64_t>(flow * one));
  });
  std::int64_t sum = 0;
  for_each_index(rows.size(), context, [&](std::size_t index) {
    const std::int64_t share = shares[index] + take(rows[index], total << packing.fraction_bits);
    if (share == 0) return;
    packing.rows.add(rows[index]);
    packing.shares.push_back(share);
    sum += share * rows.demands[index];
  });
  packing.bound = -(-sum >> packing.fraction_bits);
  return packing;
}

}  // namespace cyclekit::feedback
