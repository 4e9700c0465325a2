// Vector loops over one row of arcs. Each is called inside `with_simd`, with its lane count. The
// key of an arc is its cost plus a value of its target, such as its distance.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "cyclekit/stream/simd/exponential.hpp"
#include "cyclekit/stream/simd/packs.hpp"

namespace cyclekit {

/// The costs of the arcs that leave one vertex; +infinity is no arc.
struct CostRow {
  const std::uint32_t* targets;  ///< null for a full row, whose item j leads to vertex j
  const double* costs;
  std::size_t size;

  [[nodiscard]] std::uint32_t target(std::size_t j) const {
    return targets != nullptr ? targets[j] : static_cast<std::uint32_t>(j);
  }
};

/// Calls `visit(keys, j, pack)` with the keys cost + values[target] of the items from j on, which
/// belong to that pack of a `Group`. The last group is filled up with infinities.
template <std::size_t Count, class Visit>
[[gnu::always_inline]] inline void for_each_key(const CostRow& row, const double* values,
                                                const Visit& visit) {
  const auto visit_group = [&](std::size_t first, const auto& keys) __attribute__((always_inline)) {
    if constexpr (Count == 1) {
      // Eight forced copies of a large visitor would only lengthen the build.
      for (std::size_t pack = 0; pack < kGroup; ++pack)
        visit(keys(first + pack), first + pack, pack);
    } else {
#pragma GCC unroll 4
      for (std::size_t pack = 0; pack < kGroup / Count; ++pack) {
        const std::size_t j = first + (pack * Count);
        visit(keys(j), j, pack);
      }
    }
  };
  const std::size_t whole = row.size / kGroup * kGroup;
  const double* costs = row.costs;
  const std::uint32_t* targets = row.targets;
  if (targets == nullptr) {
    for (std::size_t first = 0; first < whole; first += kGroup) {
      visit_group(first, [&](std::size_t j) __attribute__((always_inline)) {
        return load_pack<Count>(costs + j) + load_pack<Count>(values + j);
      });
    }
  } else {
    for (std::size_t first = 0; first < whole; first += kGroup) {
      visit_group(first, [&](std::size_t j) __attribute__((always_inline)) {
        return load_pack<Count>(costs + j) + gather<Count>(values, targets + j);
      });
    }
  }
  if (whole == row.size) return;
  std::array<double, kGroup> rest{};
  rest.fill(kInfinity);
  for (std::size_t j = whole; j < row.size; ++j) rest[j - whole] = costs[j] + values[row.target(j)];
  visit_group(whole, [&](std::size_t j) __attribute__((always_inline)) {
    return load_pack<Count>(&rest[j - whole]);
  });
}

/// Returns the least key of a row, rounded in the current mode.
template <std::size_t Count>
[[gnu::always_inline]] inline double least_key(const CostRow& row, const double* values) {
  if (row.size < 2 * kGroup) {
    double best = kInfinity;
    for (std::size_t j = 0; j < row.size; ++j) {
      best = least(best, row.costs[j] + values[row.target(j)]);
    }
    return best;
  }
  Group<Count> best(kInfinity);
  for_each_key<Count>(
      row, values,
      [&](const Pack<Count>& keys, std::size_t, std::size_t pack)
          __attribute__((always_inline)) { best.packs[pack] = least(best.packs[pack], keys); });
  return best.min();
}

/// Item j of a row has the place j % kGroup. This holds the first item of least key for each place.
struct Shortlist {
  std::array<double, kGroup> keys;  ///< infinite where the place has no arc
  std::array<std::size_t, kGroup> items;
  std::size_t below_limit;  ///< how many keys of the whole row are below the limit
};

template <std::size_t Count>
[[gnu::always_inline]] inline Shortlist shortlist(const CostRow& row, const double* values,
                                                  double limit) {
  Group<Count> best(kInfinity);
  Group<Count> where(0);
  Group<Count> at(0);
  Group<Count> below(0);
  const Pack<Count> limits = broadcast<Count>(limit);
  for_each_key<Count>(
      row, values,
      [&](const Pack<Count>& keys, std::size_t, std::size_t pack) __attribute__((always_inline)) {
        where.packs[pack] = keys < best.packs[pack] ? at.packs[pack] : where.packs[pack];
        best.packs[pack] = least(keys, best.packs[pack]);
        below.packs[pack] += keys < limits ? broadcast<Count>(1) : Pack<Count>{};
        at.packs[pack] += static_cast<double>(kGroup);
      });
  Shortlist list{best.values(), {}, static_cast<std::size_t>(below.sum())};
  const auto firsts = where.values();
  for (std::size_t place = 0; place < kGroup; ++place) {
    list.items[place] = static_cast<std::size_t>(firsts[place]) + place;
  }
  return list;
}

/// For each target, the least score so far, with the row and the payload of the item that had it.
struct ColumnMinima {
  double* scores;
  double* rows;
  double* payloads;  ///< any eight bytes, which are only copied
};

/// Offers each item of row number `index` to its target, with the score cost - own. An earlier row
/// wins a tie.
template <std::size_t Count>
[[gnu::always_inline]] inline void offer_to_columns(const CostRow& row, const std::byte* payloads,
                                                    double index, double own, ColumnMinima minima) {
  const auto offer = [&](auto lanes, std::size_t j, std::size_t v) __attribute__((always_inline)) {
    const Pack<lanes> score = load_pack<lanes>(row.costs + j) - own;
    const Pack<lanes> best = load_pack<lanes>(minima.scores + v);
    if constexpr (lanes == 1) {
      if (!(score < best)) return;
    }
    Pack<lanes> payload;
    std::memcpy(&payload, payloads + (j * sizeof(double)), sizeof payload);
    store_pack(minima.scores + v, least(score, best));
    store_pack(minima.rows + v,
               score < best ? broadcast<lanes>(index) : load_pack<lanes>(minima.rows + v));
    store_pack(minima.payloads + v, score < best ? payload : load_pack<lanes>(minima.payloads + v));
  };
  std::size_t j = 0;
  for (; row.targets == nullptr && j + Count <= row.size; j += Count) offer(Lanes<Count>{}, j, j);
  for (; j < row.size; ++j) offer(Lanes<1>{}, j, row.target(j));
}

struct FlowSums {
  double total;
  double exponents;  ///< the sum of flow * exponent
};

/// Sets flows[j] = exp(-exponent), with exponent = rate * (cost + values[target] - base), for a
/// whole number of groups. A flow below e^-600 is 0, and none is above e^300.
template <std::size_t Count>
[[gnu::always_inline]] inline FlowSums row_flows(const CostRow& row, const double* values,
                                                 double base, double rate, double* flows) {
  Group<Count> total(0);
  Group<Count> exponents(0);
  for_each_key<Count>(
      row, values,
      [&](const Pack<Count>& keys, std::size_t j, std::size_t pack) __attribute__((always_inline)) {
        const Pack<Count> floor = broadcast<Count>(-600);
        const Pack<Count> x = least(greatest((base - keys) * rate, floor), broadcast<Count>(300));
        const Pack<Count> flow = x > floor ? exponential<Count>(x) : Pack<Count>{};
        store_pack(flows + j, flow);
        total.packs[pack] += flow;
        exponents.packs[pack] -= flow * x;
      });
  return {total.sum(), exponents.sum()};
}

/// Adds factor * flows[j] to sums[target] for every item j.
template <std::size_t Count>
[[gnu::always_inline]] inline void spread(const CostRow& row, const double* flows, double factor,
                                          double* sums) {
  std::size_t j = 0;
  for (; row.targets == nullptr && j + Count <= row.size; j += Count) {
    store_pack(sums + j, load_pack<Count>(sums + j) + (load_pack<Count>(flows + j) * factor));
  }
  for (; j < row.size; ++j) sums[row.target(j)] += flows[j] * factor;
}

/// What a survey needs to know of some doubles.
struct FloatSummary {
  double lowest = kInfinity;    ///< of the finite ones
  double highest = -kInfinity;  ///< of the finite ones
  double grain = kInfinity;     ///< the greatest power of two that divides them all
  double finite = 0;            ///< how many are finite
  double absent = 0;            ///< how many are +infinity
};

template <std::size_t Count>
[[gnu::always_inline]] inline void summarise(const double* items, std::size_t size,
                                             FloatSummary& summary) {
  using P = Pack<Count>;
  using Words = Pack<Count, std::uint64_t>;
  const P infinity = broadcast<Count>(kInfinity);
  const P one = broadcast<Count>(1);
  P lowest = infinity;
  P highest = -infinity;
  P grain = infinity;
  P finite{};
  P absent{};
  std::size_t j = 0;
  for (; j + Count <= size; j += Count) {
    const P x = load_pack<Count>(items + j);
    const Words bits = bits_as<Words>(x) << 1 >> 1;
    const P magnitude = bits_as<P>(bits);
    lowest = least(magnitude < infinity ? x : infinity, lowest);
    highest = greatest(magnitude < infinity ? x : -infinity, highest);
    finite += magnitude < infinity ? one : P{};
    absent += x == infinity ? one : P{};
    // A number's grain is what it loses when the lowest set bit of its fraction is cleared. A power
    // of two has no such bit, and is its own grain.
    const P power = bits_as<P>(Words(bits >> 52 << 52));
    const P cleared = magnitude == power ? P{} : bits_as<P>(Words(bits & (bits - 1)));
    grain = least(magnitude > P{} ? magnitude - cleared : infinity, grain);
  }
  const auto lanes = [](const P& pack) __attribute__((always_inline)) {
    return bits_as<std::array<double, Count>>(pack);
  };
  for (std::size_t lane = 0; lane < Count; ++lane) {
    summary.lowest = least(summary.lowest, lanes(lowest)[lane]);
    summary.highest = greatest(summary.highest, lanes(highest)[lane]);
    summary.grain = least(summary.grain, lanes(grain)[lane]);
    summary.finite += lanes(finite)[lane];
    summary.absent += lanes(absent)[lane];
  }
  if constexpr (Count > 1) summarise<1>(items + j, size - j, summary);
}

}  // namespace cyclekit
