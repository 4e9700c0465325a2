// Run-time choice of the vector width, so that one portable binary uses what the processor has.
//
// A kernel is written once, over `Vector<T, lanes>` (the compiler's generic vectors), and handed to
// `with_simd`, which compiles a copy for each instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string_view>
#include <type_traits>

namespace cyclekit {

/// The value is the number of 64-bit lanes.
enum class SimdLevel : std::uint8_t { scalar = 1, baseline = 2, avx2 = 4, avx512 = 8 };

/// The widest level that the processor has, capped by CYCLEKIT_SIMD (off, baseline or avx2).
inline SimdLevel simd_level() {
  static const SimdLevel level = [] {
    const char* setting = std::getenv("CYCLEKIT_SIMD");
    const std::string_view cap = setting != nullptr ? setting : "";
    if (cap == "off") return SimdLevel::scalar;
#ifdef __x86_64__
    if (cap == "baseline" || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) {
      return SimdLevel::baseline;
    }
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
    return avx512 && cap != "avx2" ? SimdLevel::avx512 : SimdLevel::avx2;
#else
    return SimdLevel::baseline;
#endif
  }();
  return level;
}

inline std::string_view simd_name() {
  if (simd_level() == SimdLevel::scalar) return "off";
#ifdef __x86_64__
  if (simd_level() == SimdLevel::baseline) return "sse2";
  return simd_level() == SimdLevel::avx2 ? "avx2" : "avx512";
#elif defined(__aarch64__)
  return "neon";
#else
  return "baseline";
#endif
}

template <std::size_t Count>
using Lanes = std::integral_constant<std::size_t, Count>;

namespace detail {

template <class T, std::size_t Count>
struct VectorOf {
  using Type [[gnu::vector_size(sizeof(T) * Count)]] = T;
};

#ifdef __x86_64__
template <class Kernel>
[[gnu::target("avx2,bmi,bmi2,popcnt"), gnu::flatten]] decltype(auto) run_avx2(Kernel& kernel) {
  return kernel(Lanes<4>{});
}

template <class Kernel>
[[gnu::target("avx512f,avx512dq,avx512bw,avx512vl,bmi,bmi2,popcnt"), gnu::flatten]]
decltype(auto) run_avx512(Kernel& kernel) {
  return kernel(Lanes<8>{});
}
#endif

}  // namespace detail

template <class T, std::size_t Count>
using Vector = detail::VectorOf<T, Count>::Type;

/// Reads a vector from memory of any alignment.
template <std::size_t Count, class T>
[[gnu::always_inline]] inline Vector<T, Count> load(const T* source) {
  Vector<T, Count> vector;
  std::memcpy(&vector, source, sizeof vector);
  return vector;
}

template <class T, class V>
[[gnu::always_inline]] inline void store(T* target, const V& vector) {
  std::memcpy(target, &vector, sizeof vector);
}

/// Calls `kernel(Lanes<k>{})`, with k the number of 64-bit lanes, compiled for that instruction
/// set. All that the kernel calls is inlined into each copy, so keep it to the hot loop. A function
/// that takes or returns a vector by value must be always_inline: the calling conventions differ.
template <class Kernel>
decltype(auto) with_simd(Kernel kernel) {
#ifdef __x86_64__
  if (simd_level() == SimdLevel::avx512) return detail::run_avx512(kernel);
  if (simd_level() == SimdLevel::avx2) return detail::run_avx2(kernel);
#endif
  if (simd_level() == SimdLevel::baseline) return kernel(Lanes<2>{});
  return kernel(Lanes<1>{});
}

}  // namespace cyclekit
