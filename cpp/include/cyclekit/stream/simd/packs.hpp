// Vectors of doubles for kernels whose result must not depend on the vector width.
//
// A pack is one vector of the processor, with 1, 2, 4 or 8 lanes. A group is always eight doubles,
// held in as many packs as that takes. A kernel keeps eight running sums and adds them in a fixed
// order at the end, so it rounds in the same way at every width.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

#include "cyclekit/numeric/simd.hpp"

namespace cyclekit {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Item j of a row is always accumulated in place j % kGroup, whatever the number of lanes.
inline constexpr std::size_t kGroup = 8;

constexpr std::size_t whole_groups(std::size_t count) {
  return (count + kGroup - 1) / kGroup * kGroup;
}

/// A `Vector`, or for one lane the plain type, which compilers treat far better.
template <std::size_t Count, class T = double>
using Pack = std::conditional_t<Count == 1, T, Vector<T, Count>>;

template <std::size_t Count>
[[gnu::always_inline]] inline Pack<Count> load_pack(const double* source) {
  if constexpr (Count == 1) {
    return *source;
  } else {
    return load<Count>(source);
  }
}

/// A single double is stored by assignment. If it were copied as bytes, the compiler would turn a
/// minimum before the store into a branch.
template <class P>
[[gnu::always_inline]] inline void store_pack(double* target, P pack) {
  if constexpr (std::is_same_v<P, double>) {
    *target = pack;
  } else {
    store(target, pack);
  }
}

template <std::size_t Count>
[[gnu::always_inline]] inline Pack<Count> broadcast(double value) {
  if constexpr (Count == 1) {
    return value;
  } else {
    Pack<Count> pack{};
    for (std::size_t lane = 0; lane < Count; ++lane) pack[lane] = value;
    return pack;
  }
}

/// Returns the chosen lanes of two packs, which are numbered through `left` and then `right`.
template <std::size_t... Lane, class P>
[[gnu::always_inline]] inline Pack<sizeof...(Lane)> shuffle(P left, P right) {
#if __has_builtin(__builtin_shufflevector)
  return __builtin_shufflevector(left, right, Lane...);
#else  // GCC 11
  constexpr std::size_t kCount = sizeof(P) / sizeof(double);
  return Pack<sizeof...(Lane)>{(Lane < kCount ? left : right)[Lane % kCount]...};
#endif
}

/// Returns values[at[0]], values[at[1]] and so on. Plain loads are faster here than the gather
/// instruction. Their number limits the speed, so two indices are fetched with one load.
template <std::size_t Count>
[[gnu::always_inline]] inline Pack<Count> gather(const double* values, const std::uint32_t* at) {
  static_assert(std::endian::native == std::endian::little);
  if constexpr (Count == 1) {
    return values[at[0]];
  } else if constexpr (Count == 2) {
    std::uint64_t both = 0;
    std::memcpy(&both, at, sizeof both);
    return Pack<2>{values[both & 0xFFFFFFFF], values[both >> 32]};
  } else {
    const Pack<Count / 2> low = gather<Count / 2>(values, at);
    const Pack<Count / 2> high = gather<Count / 2>(values, at + (Count / 2));
    if constexpr (Count == 4) {
      return shuffle<0, 1, 2, 3>(low, high);
    } else {
      return shuffle<0, 1, 2, 3, 4, 5, 6, 7>(low, high);
    }
  }
}

template <class P>
[[gnu::always_inline]] inline P least(P left, P right) {
  return left < right ? left : right;
}

template <class P>
[[gnu::always_inline]] inline P greatest(P left, P right) {
  return left > right ? left : right;
}

/// The same bytes as another type.
template <class To, class From>
[[gnu::always_inline]] inline To bits_as(From from) {
  return __builtin_bit_cast(To, from);
}

/// Calls `step(lanes, j)` for whole packs from `begin` on, and with one lane for what is left.
template <class Step>
void for_each_pack(std::size_t begin, std::size_t end, const Step& step) {
  with_simd([=](auto lanes) {
    // Local copies stay in registers; a store might alias the originals.
    const Step local = step;
    const std::size_t stop = end;
    std::size_t j = begin;
    for (; j + lanes <= stop; j += lanes) local(lanes, j);
    for (; j < stop; ++j) local(Lanes<1>{}, j);
  });
}

/// A group of kGroup accumulators, held as packs of `Count` lanes.
template <std::size_t Count>
struct Group {
  static constexpr std::size_t kPacks = kGroup / Count;

  Pack<Count> packs[kPacks];

  [[gnu::always_inline]] explicit Group(double value) {
    for (Pack<Count>& pack : packs) pack = broadcast<Count>(value);
  }

  [[nodiscard, gnu::always_inline]] std::array<double, kGroup> values() const {
    std::array<double, kGroup> all{};
    for (std::size_t pack = 0; pack < kPacks; ++pack) store_pack(&all[pack * Count], packs[pack]);
    return all;
  }

  [[nodiscard, gnu::always_inline]] double sum() const {
    const auto x = values();
    return ((x[0] + x[1]) + (x[2] + x[3])) + ((x[4] + x[5]) + (x[6] + x[7]));
  }

  [[nodiscard, gnu::always_inline]] double min() const {
    const auto x = values();
    return least(least(least(x[0], x[1]), least(x[2], x[3])),
                 least(least(x[4], x[5]), least(x[6], x[7])));
  }
};

}  // namespace cyclekit
