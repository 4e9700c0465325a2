// Tests the arcs of one vertex eight at a time, with the gather instruction of AVX-512.
//
// The compiler's generic vectors cannot express a gather, and loading the lanes one by one is no
// faster than a plain loop. Where vertices have few arcs, gathers gain nothing either.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <algorithm>
#include <bit>
#include <cstddef>
#include <span>
#include <type_traits>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/numeric/simd.hpp"

namespace cyclekit::mean {

#ifdef __x86_64__

/// On Intel's processors before Sapphire Rapids, a microcode update has made gathers very slow.
/// None of those has both of these extensions.
inline bool has_fast_gather() {
  static const bool fast = simd_level() == SimdLevel::avx512 &&
                           __builtin_cpu_supports("avx512bf16") &&
                           __builtin_cpu_supports("avx512vbmi2");
  return fast;
}

/// Lists each k with start + (weights[k] * scale - ratio) < labels[heads[k]], and returns their
/// number. It rounds exactly as the plain loop does. `found` needs room for seven entries more than
/// `heads`.
template <class Weight>
[[gnu::target("avx512f,avx512dq,avx512vl,popcnt")]] std::size_t gather_improving(
    double start, const Weight* weights, double scale, double ratio, std::span<const Vertex> heads,
    const double* labels, EdgeId* found) {
  std::size_t count = 0;
  __m256i indices = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  for (std::size_t k = 0; k < heads.size(); k += 8) {
    const auto lanes =
        static_cast<__mmask8>((1U << std::min<std::size_t>(heads.size() - k, 8)) - 1);
    __m512d weight;
    if constexpr (std::is_same_v<Weight, double>) {
      weight = _mm512_maskz_loadu_pd(lanes, weights + k);
    } else {
      weight = _mm512_cvtepi64_pd(_mm512_maskz_loadu_epi64(lanes, weights + k));
    }
    const __m512d former = _mm512_mask_i32gather_pd(
        _mm512_setzero_pd(), lanes, _mm256_maskz_loadu_epi32(lanes, &heads[k]), labels, 8);
    const __mmask8 falls =
        _mm512_mask_cmp_pd_mask(lanes, start + ((weight * scale) - ratio), former, _CMP_LT_OQ);
    _mm256_storeu_epi32(found + count, _mm256_maskz_compress_epi32(falls, indices));
    count += std::popcount(unsigned{falls});
    indices = _mm256_add_epi32(indices, _mm256_set1_epi32(8));
  }
  return count;
}

#endif

}  // namespace cyclekit::mean
