// A sparse matrix laid out for many min-plus products, y[u] = min over v of cost(u, v) + x[v].
//
// Rows are short in most graphs, so vectors run across rows. A slice of eight rows is padded to its
// longest row and stored column by column. Nearly all the time then goes into fetching x, and the
// matrix takes the cheapest of three layouts for that:
//
//   * Windows. If the targets of a slice lie within 32 consecutive places, as in banded and
//     geometric graphs, AVX-512 holds that window of x in registers and shuffles it. Such a
//     slice is called near, and any other far.
//   * Pairs. If rows lead to runs of consecutive targets, one load fetches two of them.
//   * Sorted. Otherwise the rows are sorted by length, which leaves the least padding.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "cyclekit/runtime/memory.hpp"
#include "cyclekit/runtime/sort.hpp"
#include "cyclekit/stream/simd/row_kernels.hpp"

namespace cyclekit {

/// Uninitialised numbers that start on a cache line, so that no group straddles two.
template <class T>
class AlignedArray {
 public:
  explicit AlignedArray(std::size_t size = 0) : room_(size + (kLine / sizeof(T))) {}
  AlignedArray(std::size_t size, T value) : room_(size + (kLine / sizeof(T)), value) {}

  [[nodiscard]] T* data() { return room_.data() + padding(); }
  [[nodiscard]] const T* data() const { return room_.data() + padding(); }

 private:
  static constexpr std::size_t kLine = 64;

  [[nodiscard]] std::size_t padding() const {
    return (0 - reinterpret_cast<std::uintptr_t>(room_.data())) % kLine / sizeof(T);
  }

  Buffer<T> room_;
};

class MinPlusMatrix {
 public:
  /// `for_each_arc(visit)` calls `visit(u, k, v, cost)` for the k-th arc of each u, k < degree(u),
  /// in that order. Every degree is at least 1.
  template <class Degree, class ForEachArc>
  MinPlusMatrix(std::uint32_t n, const Degree& degree, const ForEachArc& for_each_arc)
      : place_(n), slices_(whole_groups(n) / kGroup) {
    std::iota(place_.begin(), place_.end(), 0);
    const bool windows = has_windows() && whole_groups(n) >= kWindow;
    if (windows) find_windows(for_each_arc);
    const std::size_t columns = lay_out(degree);
    std::size_t arcs = 0;
    std::size_t near_columns = 0;
    for (std::uint32_t u = 0; u < n; ++u) arcs += degree(u);
    for (const Slice& slice : slices_) near_columns += slice.window != kFar ? slice.columns : 0;
    // The cost of a layout is counted in thirds of a far column, and a near column costs about one.
    // Sorted rows have almost no padding, so they cost 3 * arcs / kGroup.
    const std::size_t thirds = (3 * columns) - (2 * near_columns);
    if (try_pairs(std::min(thirds, 3 * arcs / kGroup), for_each_arc)) return;
    if (thirds * kGroup > 3 * arcs) {
      sort_by(degree);
      lay_out(degree);
    }
    fill(for_each_arc);
  }

  /// The length of x and y. The places from n on are padding.
  [[nodiscard]] std::size_t width() const { return slices_.size() * kGroup; }
  /// Where a vertex stands in x and y.
  [[nodiscard]] std::size_t place(std::uint32_t v) const { return place_[v]; }

  /// The first place of one of `parts` ranges of about equal work.
  [[nodiscard]] std::size_t split(unsigned part, unsigned parts) const {
    const std::size_t goal = (slices_.back().first + slices_.back().columns) * part / parts;
    const auto slice = std::ranges::lower_bound(slices_, goal, {}, &Slice::first);
    return static_cast<std::size_t>(slice - slices_.begin()) * kGroup;
  }

  /// Computes the places from `begin` to `end` of y, rounding in the current mode.
  void multiply(const double* x, double* y, std::size_t begin, std::size_t end) const {
    if (begin == end) return;
    if (paired_) return multiply_pairs(x, y, begin, end);
    with_simd([&](auto lanes) {
      // These local copies stay in registers, because the stores to y cannot alias them.
      const Slice* slice = &slices_[begin / kGroup];
      const double* costs = costs_.data();
      const std::uint32_t* targets = targets_.data();
      [[maybe_unused]] const std::uint8_t* near = near_.data();
      const double* values = x;
      for (double *out = y + begin, *stop = y + end; out < stop; out += kGroup, ++slice) {
        const std::size_t first = slice->first * kGroup;
#ifdef __x86_64__
        if constexpr (lanes == kGroup) {
          if (slice->window != kFar) {
            multiply_near(costs + first, near + first, slice->columns, values + slice->window, out);
            continue;
          }
        }
#endif
        // More than four lanes would need the same loads, and more shuffles.
        constexpr std::size_t kLanes = std::min<std::size_t>(lanes, 4);
        multiply_far<kLanes>(costs + first, targets + first, slice->columns, values, out);
      }
    });
  }

 private:
  static constexpr std::uint32_t kWindow = 4 * kGroup;
  static constexpr std::uint32_t kFar = ~std::uint32_t{0};
  /// Where the pair of each row stands in a column. In this order the shuffles of `least_of_pairs`
  /// need not cross the middle of a vector, which is slow.
  static constexpr std::array<std::uint8_t, kGroup> kPairOrder{0, 2, 1, 3, 4, 6, 5, 7};

  struct Slice {
    std::size_t first = 0;  ///< its first column among all
    std::uint32_t columns = 0;
    std::uint32_t window = kFar;  ///< the first place of its window
  };

  static bool has_windows() { return simd_level() == SimdLevel::avx512; }

  template <class ForEachArc>
  void find_windows(const ForEachArc& for_each_arc) {
    std::vector<std::uint32_t> highest(slices_.size(), 0);
    for_each_arc([&](std::uint32_t u, std::size_t, std::uint32_t v, double) {
      slices_[u / kGroup].window = std::min(slices_[u / kGroup].window, v);
      highest[u / kGroup] = std::max(highest[u / kGroup], v);
    });
    for (std::size_t k = 0; k < slices_.size(); ++k) {
      std::uint32_t& window = slices_[k].window;
      window = std::min(window, static_cast<std::uint32_t>(width() - kWindow));
      const std::uint32_t aligned = window / kGroup * kGroup;
      if (highest[k] - aligned < kWindow) window = aligned;
      if (highest[k] - window >= kWindow) window = kFar;
    }
  }

  template <class Degree>
  void sort_by(const Degree& degree) {
    Buffer<std::uint32_t> order = place_;
    sort_items(order, [&](std::uint32_t u, std::uint32_t v) {
      return std::pair(degree(u), u) < std::pair(degree(v), v);
    });
    for (std::uint32_t k = 0; k < order.size(); ++k) place_[order[k]] = k;
    std::ranges::fill(slices_, Slice{});
  }

  /// Gives each slice as many columns as its longest row has arcs, and returns their total.
  template <class Degree>
  std::size_t lay_out(const Degree& degree) {
    for (std::uint32_t u = 0; u < place_.size(); ++u) {
      std::uint32_t& columns = slices_[place_[u] / kGroup].columns;
      columns = std::max(columns, static_cast<std::uint32_t>(degree(u)));
    }
    return number_columns(slices_);
  }

  static std::size_t number_columns(std::vector<Slice>& slices) {
    std::size_t total = 0;
    for (Slice& slice : slices) slice.first = std::exchange(total, total + slice.columns);
    return total;
  }

  template <class ForEachArc>
  void fill(const ForEachArc& for_each_arc) {
    const std::size_t size = (slices_.back().first + slices_.back().columns) * kGroup;
    costs_ = AlignedArray<double>(size, kInfinity);
    targets_.assign(size, 0);
    near_.assign(has_windows() ? size : 0, 0);
    for_each_arc([&](std::uint32_t u, std::size_t k, std::uint32_t v, double cost) {
      const Slice& slice = slices_[place_[u] / kGroup];
      const std::size_t at = ((slice.first + k) * kGroup) + (place_[u] % kGroup);
      costs_.data()[at] = cost;
      targets_[at] = place_[v];
      if (slice.window != kFar) near_[at] = static_cast<std::uint8_t>(v - slice.window);
    });
  }

  /// Calls `visit(u, k, first, half, cost)` for each arc, which leads to `first + half` and belongs
  /// to the k-th pair of u.
  template <class ForEachArc, class Visit>
  void for_each_half(const ForEachArc& for_each_arc, const Visit& visit) const {
    std::uint32_t pair = 0;
    std::uint32_t first = 0;
    bool open = false;
    for_each_arc([&](std::uint32_t u, std::size_t k, std::uint32_t v, double cost) {
      const bool joins = k > 0 && open && v == first + 1;
      if (!joins) {
        pair = k == 0 ? 0 : pair + 1;
        first = std::min(v, static_cast<std::uint32_t>(width() - 2));
      }
      open = v == first;
      visit(u, pair, first, v - first, cost);
    });
  }

  /// Takes the layout in pairs, and returns true, if that costs less than `thirds`.
  template <class ForEachArc>
  bool try_pairs(std::size_t thirds, const ForEachArc& for_each_arc) {
    // A column of pairs loads from x as often as a far column, but has twice as many costs.
    constexpr std::size_t kThirdsPerColumn = 4;
    if (simd_level() == SimdLevel::scalar) return false;
    std::vector<Slice> slices(slices_.size());
    for_each_half(for_each_arc, [&](std::uint32_t u, std::uint32_t k, auto...) {
      slices[u / kGroup].columns = std::max(slices[u / kGroup].columns, k + 1);
    });
    const std::size_t columns = number_columns(slices);
    if (kThirdsPerColumn * columns >= thirds) return false;

    paired_ = true;
    slices_ = std::move(slices);
    costs_ = AlignedArray<double>(2 * columns * kGroup, kInfinity);
    targets_.assign(columns * kGroup, 0);
    for_each_half(for_each_arc, [&](std::uint32_t u, std::uint32_t k, std::uint32_t first,
                                    std::uint32_t half, double cost) {
      const std::size_t at = ((slices_[u / kGroup].first + k) * kGroup) + kPairOrder[u % kGroup];
      costs_.data()[(2 * at) + half] = cost;
      targets_[at] = first;
    });
    return true;
  }

  void multiply_pairs(const double* x, double* y, std::size_t begin, std::size_t end) const {
    with_simd([&](auto lanes) {
      if (lanes == 1) return;  // scalar code never takes this layout
      const Slice* slice = &slices_[begin / kGroup];
      const double* costs = costs_.data() + (2 * slice->first * kGroup);
      const std::uint32_t* targets = targets_.data() + (slice->first * kGroup);
      const double* values = x;
      for (double *out = y + begin, *stop = y + end; out < stop; out += kGroup, ++slice) {
        multiply_paired<(lanes < 4 ? 2 : 4)>(costs, targets, slice->columns, values, out);
      }
    });
  }

  /// The keys of the `Count / 2` pairs from the j-th on.
  template <std::size_t Count>
  [[gnu::always_inline]] static Pack<Count> pair_keys(const double* costs,
                                                      const std::uint32_t* targets, std::size_t j,
                                                      const double* x) {
    const Pack<2> low = load_pack<2>(x + targets[j]);
    if constexpr (Count == 2) {
      return load_pack<2>(costs + (2 * j)) + low;
    } else {
      const Pack<2> high = load_pack<2>(x + targets[j + 1]);
      return load_pack<4>(costs + (2 * j)) + shuffle<0, 1, 2, 3>(low, high);
    }
  }

  /// Multiplies one slice of pairs, and advances `costs` and `targets` to the next slice.
  template <std::size_t Count>
  [[gnu::always_inline]] static void multiply_paired(const double*& costs,
                                                     const std::uint32_t*& targets,
                                                     std::size_t columns, const double* x,
                                                     double* y) {
    constexpr std::size_t kPairs = Count / 2;
    constexpr std::size_t kPacks = kGroup / kPairs;
    std::array<Pack<Count>, kPacks> best{};
#pragma GCC unroll 8
    for (std::size_t pack = 0; pack < kPacks; ++pack) {
      best[pack] = pair_keys<Count>(costs, targets, pack * kPairs, x);
    }
    while (true) {
      costs += 2 * kGroup;
      targets += kGroup;
      if (--columns == 0) break;
#pragma GCC unroll 8
      for (std::size_t pack = 0; pack < kPacks; ++pack) {
        best[pack] = least(best[pack], pair_keys<Count>(costs, targets, pack * kPairs, x));
      }
    }
#pragma GCC unroll 2
    for (std::size_t row = 0; row < kGroup; row += 4) {
      if constexpr (Count == 2) {
        store_pack(y + row, least_of_pairs(best[row], best[row + 2]));
        store_pack(y + row + 2, least_of_pairs(best[row + 1], best[row + 3]));
      } else {
        store_pack(y + row, least_of_pairs(best[row / 2], best[(row / 2) + 1]));
      }
    }
  }

  /// The minima of the pairs, taken from `even` and `odd` in turn.
  template <class P>
  [[gnu::always_inline]] static P least_of_pairs(P even, P odd) {
    if constexpr (sizeof(P) == sizeof(Pack<2>)) {
      return least(shuffle<0, 2>(even, odd), shuffle<1, 3>(even, odd));
    } else {
      return least(shuffle<0, 4, 2, 6>(even, odd), shuffle<1, 5, 3, 7>(even, odd));
    }
  }

  template <std::size_t Count>
  [[gnu::always_inline]] static void multiply_far(const double* costs, const std::uint32_t* targets,
                                                  std::size_t columns, const double* x, double* y) {
    Group<Count> best(kInfinity);
    for (std::size_t first = 0; first < columns * kGroup; first += kGroup) {
#pragma GCC unroll 8
      for (std::size_t pack = 0; pack < kGroup / Count; ++pack) {
        const std::size_t j = first + (pack * Count);
        const Pack<Count> keys = load_pack<Count>(costs + j) + gather<Count>(x, targets + j);
        best.packs[pack] = least(best.packs[pack], keys);
      }
    }
#pragma GCC unroll 8
    for (std::size_t pack = 0; pack < kGroup / Count; ++pack) {
      store_pack(y + (pack * Count), best.packs[pack]);
    }
  }

#ifdef __x86_64__
  [[gnu::target("avx512f")]] static void multiply_near(const double* costs,
                                                       const std::uint8_t* near,
                                                       std::size_t columns, const double* window,
                                                       double* y) {
    constexpr __mmask8 kAll = 0xFF;  // the unmasked forms trip a false warning in GCC 12
    const __m512d first = _mm512_loadu_pd(window);
    const __m512d second = _mm512_loadu_pd(window + kGroup);
    const __m512d third = _mm512_loadu_pd(window + (2 * kGroup));
    const __m512d fourth = _mm512_loadu_pd(window + (3 * kGroup));
    __m512d best = _mm512_set1_pd(kInfinity);
    for (std::size_t j = 0; j < columns * kGroup; j += kGroup) {
      const __m512i at = _mm512_maskz_cvtepu8_epi64(kAll, _mm_loadu_si64(near + j));
      const __mmask8 upper = _mm512_test_epi64_mask(at, _mm512_set1_epi64(kWindow / 2));
      const __m512d values = _mm512_mask_blend_pd(upper, _mm512_permutex2var_pd(first, at, second),
                                                  _mm512_permutex2var_pd(third, at, fourth));
      best = _mm512_maskz_min_pd(kAll, best, values + _mm512_loadu_pd(costs + j));
    }
    _mm512_storeu_pd(y, best);
  }
#endif

  Buffer<std::uint32_t> place_;
  std::vector<Slice> slices_;
  AlignedArray<double> costs_;
  Buffer<std::uint32_t> targets_;
  Buffer<std::uint8_t> near_;  ///< the targets, counted from the slice's window
  bool paired_ = false;        ///< whether each target has a second cost, for the place after it
};

}  // namespace cyclekit
