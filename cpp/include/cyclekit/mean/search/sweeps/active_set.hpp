// The vertices whose label has fallen since their arcs were last scanned, and by how much.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/numeric/random.hpp"

namespace cyclekit::mean {

/// A priority is 0 for a vertex that is not active. Otherwise it grows with the logarithm of the
/// largest fall of its label, from 1 to 127. As an enum it cannot alias other data, as a plain byte
/// could, so that the inner loops keep their pointers in registers.
enum Priority : std::uint8_t { kInactive = 0, kLeastPriority = 1, kGreatestPriority = 127 };

inline Priority priority_of(double fall) {
  // Falls from 2^-100 to 2^26 times the largest weight are told apart.
  constexpr int kLeastExponent = 1023 + kSearchBits - 100;
  const auto exponent = static_cast<int>(std::bit_cast<std::uint64_t>(fall) >> 52);
  return static_cast<Priority>(
      std::clamp<int>(exponent - kLeastExponent, kLeastPriority, kGreatestPriority));
}

/// Holds one priority for each vertex, and tests a group of eight at a time.
class ActiveSet {
 public:
  static constexpr Vertex kGroup = 8;

  /// Every vertex starts active.
  explicit ActiveSet(Vertex n) : priorities_((n + kGroup - 1) / kGroup * kGroup, kLeastPriority) {
    std::fill(priorities_.begin() + n, priorities_.end(), kInactive);
  }

  /// The number of vertices, rounded up to whole groups.
  [[nodiscard]] Vertex end() const { return static_cast<Vertex>(priorities_.size()); }
  [[nodiscard]] Priority* priorities() { return priorities_.data(); }

  /// The eight priorities from vertex `first`, as the bytes of one word.
  [[nodiscard]] std::uint64_t group(Vertex first) const {
    static_assert(std::endian::native == std::endian::little);
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, &priorities_[first], sizeof bytes);
    return bytes;
  }

  /// Returns a bit for each of the vertices from `first` that has at least this priority. `count`
  /// is a multiple of eight, up to 64.
  [[nodiscard]] std::uint64_t at_least(Priority least, Vertex first, Vertex count) const {
    constexpr std::uint64_t kEachByte = 0x0101010101010101;
    // The sum carries into the top bit of each byte that qualifies, and the product gathers those.
    const auto test = [&](Vertex offset) {
      const std::uint64_t tops = (group(first + offset) + ((128 - least) * kEachByte)) >> 7;
      return (((tops & kEachByte) * 0x0102040810204080) >> 56) << offset;
    };
    std::uint64_t bits = 0;
    if (count == 64) {
      for (Vertex offset = 0; offset < 64; offset += kGroup) bits |= test(offset);
    } else {
      for (Vertex offset = 0; offset < count; offset += kGroup) bits |= test(offset);
    }
    return bits;
  }

  /// Replaces `list` by all active vertices, in rising order.
  void list_all(Buffer<Vertex>& list) const {
    list.clear();
    for (Vertex first = 0; first < end(); first += 64) {
      append(first, at_least(kLeastPriority, first, std::min(end() - first, 64U)), list);
    }
  }

  /// Replaces `list` by the active vertices of some random groups, and returns an estimate of the
  /// number of all active vertices.
  std::size_t sample(Random& random, Buffer<Vertex>& list) const {
    constexpr std::size_t kEnough = 96;
    const Vertex groups = end() / kGroup;
    const Vertex most_tries = std::min((groups / 16) + 16, 2048U);
    list.clear();
    Vertex tries = 0;
    for (; tries < most_tries && list.size() < kEnough; ++tries) {
      const Vertex first = random.below(groups) * kGroup;
      append(first, at_least(kLeastPriority, first, kGroup), list);
    }
    return list.size() * groups / tries;
  }

  /// The vertices of at least some priority, and their share of all active ones.
  struct Selection {
    Priority least = kLeastPriority;
    double share = 1;
  };

  /// Selects about the most urgent sixth of the active vertices, judging by some of them.
  [[nodiscard]] Selection most_urgent(std::span<const Vertex> some) const {
    // A smaller share saves little more work, and takes more sweeps.
    constexpr std::size_t kShare = 6;
    std::array<std::uint8_t, kGreatestPriority + 1> counts{};
    const std::size_t stride = 1 + (some.size() / 128);
    std::size_t counted = 0;
    int level = kLeastPriority;
    for (std::size_t k = 0; k < some.size(); k += stride, ++counted) {
      ++counts[priorities_[some[k]]];
      level = std::max<int>(level, priorities_[some[k]]);
    }
    std::size_t selected = counts[level];
    while (kShare * selected < counted) selected += counts[--level];
    return {static_cast<Priority>(level),
            static_cast<double>(selected) / static_cast<double>(counted)};
  }

 private:
  static void append(Vertex first, std::uint64_t bits, Buffer<Vertex>& list) {
    for (; bits != 0; bits &= bits - 1) list.push_back(first + std::countr_zero(bits));
  }

  Buffer<Priority> priorities_;
};

}  // namespace cyclekit::mean
