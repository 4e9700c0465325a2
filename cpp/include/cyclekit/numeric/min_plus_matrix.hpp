// A sparse matrix laid out for many min-plus products: y[u] = least cost(u, v) + x[v].
//
// Rows are short in most graphs, so vectors run across rows: a slice of eight rows is stored column
// by column, and padded to its longest. Fetching x is then the whole cost. Where the targets of a
// slice lie within a window of 32, as in banded and geometric graphs, AVX-512 holds that window in
// registers and shuffles it. Otherwise rows are sorted by length, which leaves the least padding.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "cyclekit/numeric/row_kernels.hpp"
#include "cyclekit/runtime/memory.hpp"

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
  /// `for_each_arc(visit)` calls `visit(u, k, v, cost)` for the k-th arc of each u, k < degree(u).
  /// Every degree is at least 1.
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
    // A column from a window costs about a third of another, and sorting leaves little padding.
    if (((3 * columns) - (2 * near_columns)) * kGroup > 3 * arcs) {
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
    with_simd([&, costs = costs_.data(), targets = targets_.data(), near = near_.data(),
               slices = slices_.data(), x, y, begin, end](auto lanes) {
      for (std::size_t place = begin; place < end; place += kGroup) {
        const Slice slice = slices[place / kGroup];
        const std::size_t first = slice.first * kGroup;
#ifdef __x86_64__
        if constexpr (lanes == kGroup) {
          if (slice.window != kFar) {
            multiply_near(costs + first, near + first, slice.columns, x + slice.window, y + place);
            continue;
          }
        }
#endif
        // Wider vectors only add shuffles to the same loads.
        constexpr std::size_t kLanes = std::min<std::size_t>(lanes, 4);
        multiply_far<kLanes>(costs + first, targets + first, slice.columns, x, y + place);
      }
    });
  }

 private:
  static constexpr std::uint32_t kWindow = 4 * kGroup;
  static constexpr std::uint32_t kFar = ~std::uint32_t{0};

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
    std::ranges::sort(order, {}, [&](std::uint32_t u) { return std::pair(degree(u), u); });
    for (std::uint32_t k = 0; k < order.size(); ++k) place_[order[k]] = k;
    std::ranges::fill(slices_, Slice{});
  }

  /// Returns the number of columns.
  template <class Degree>
  std::size_t lay_out(const Degree& degree) {
    for (std::uint32_t u = 0; u < place_.size(); ++u) {
      std::uint32_t& columns = slices_[place_[u] / kGroup].columns;
      columns = std::max(columns, static_cast<std::uint32_t>(degree(u)));
    }
    std::size_t total = 0;
    for (Slice& slice : slices_) slice.first = std::exchange(total, total + slice.columns);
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
};

}  // namespace cyclekit
