// Seeded random numbers that are the same on every platform, which <random>'s distributions are
// not.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "cyclekit/numeric/wide_int.hpp"

namespace cyclekit {

/// The SplitMix64 generator (Steele, Lea and Flood, OOPSLA 2014).
class Random {
 public:
  /// The sequences of one seed are unrelated, so that each component may have its own.
  explicit Random(std::uint64_t seed, std::uint64_t sequence = 0)
      : state_(mix(mix(seed) + sequence)) {}

  /// Scrambles all bits, and maps no two words to one. It also serves as a hash.
  static constexpr std::uint64_t mix(std::uint64_t word) {
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9;
    word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
    return word ^ (word >> 31);
  }

  std::uint64_t next() { return mix(state_ += 0x9E3779B97F4A7C15); }

  /// Draws uniformly from [0, bound), with a bias below bound / 2^64.
  template <class Integer>
  Integer below(Integer bound) {
    return static_cast<Integer>((Uint128{next()} * static_cast<std::uint64_t>(bound)) >> 64);
  }

  /// Draws uniformly from [0, 1).
  double uniform() {
    return static_cast<double>(static_cast<std::int64_t>(next() >> 11)) * 0x1p-53;
  }

  template <class Range>
  void shuffle(Range& items) {
    for (std::size_t k = items.size(); k > 1; --k) std::swap(items[k - 1], items[below(k)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace cyclekit
