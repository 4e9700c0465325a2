// A set of vertices that is walked in index order, at a cost that follows its size and not n.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::mean {

/// One bit a vertex, under two levels of bits that say which words below may be nonzero.
class ActiveSet {
 public:
  static constexpr std::size_t kNoWord = std::numeric_limits<std::size_t>::max();

  explicit ActiveSet(Vertex n)
      : n_(n),
        starts_{0, words_for(n), words_for(n) + words_for(words_for(n))},
        end_(starts_[2] + words_for(starts_[2] - starts_[1])),
        words_(end_, 0) {}

  /// Word k holds the vertices from 64 k. The caller may clear its bits.
  std::uint64_t& word(std::size_t index) { return words_[index]; }

  void insert(Vertex v) {
    mark(v / 64);
    words_[v / 64] |= bit(v);
  }

  /// For where the set is dense: it has no branch on `wanted`, and seldom writes the upper levels.
  void insert_if(Vertex v, bool wanted) {
    std::uint64_t& bits = words_[v / 64];
    if (bits == 0) mark(v / 64);
    bits |= std::uint64_t{wanted} << (v % 64);
  }

  void insert_all() {
    std::ranges::fill(words_, ~std::uint64_t{0});
    const std::array<std::size_t, 3> counts{n_, starts_[1], starts_[2] - starts_[1]};
    for (std::size_t level = 0; level < 3; ++level) {
      words_[starts_[level] + (counts[level] / 64)] = bit(counts[level]) - 1;
    }
  }

  /// Empties each marked word in rising order, and calls `visit(index, bits)`. What `visit` inserts
  /// into a word that is still to come is seen in this call; the rest stays for the next.
  template <class Visit>
  void drain(const Visit& visit) {
    const auto take = [&](std::size_t level, std::size_t index) {
      return std::exchange(words_[starts_[level] + index], 0);
    };
    for (std::size_t top = 0; top < end_ - starts_[2]; ++top) {
      for (std::uint64_t upper = take(2, top); upper != 0; upper &= upper - 1) {
        const std::size_t middle = (top * 64) + first_bit<true>(upper);
        for (std::uint64_t marks = take(1, middle); marks != 0; marks &= marks - 1) {
          const std::size_t index = (middle * 64) + first_bit<true>(marks);
          visit(index, take(0, index));
        }
      }
    }
  }

  bool empty() { return find_word<true>(0) == kNoWord; }

  /// The first nonzero word at or after `from`, or with `Forward` false at or before it.
  template <bool Forward>
  std::size_t find_word(std::size_t from) {
    return find<Forward, 0>(from);
  }

  /// The index of the first set bit in the direction of the walk.
  template <bool Forward>
  static unsigned first_bit(std::uint64_t bits) {
    return Forward ? std::countr_zero(bits) : 63 - std::countl_zero(bits);
  }

  /// The bits from `index` on, in the direction of the walk.
  template <bool Forward>
  static std::uint64_t bits_from(std::size_t index) {
    return Forward ? ~std::uint64_t{0} << (index % 64) : ~std::uint64_t{0} >> (63 - (index % 64));
  }

  /// `std::popcount` is a library call unless the whole build assumes the instruction.
  static int count_bits(std::uint64_t bits) {
    bits -= (bits >> 1) & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
    return static_cast<int>((((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >>
                            56);
  }

  static std::uint64_t bit(std::size_t index) { return std::uint64_t{1} << (index % 64); }

 private:
  static std::size_t words_for(std::size_t bits) { return (bits / 64) + 1; }

  void mark(std::size_t index) {
    words_[starts_[1] + (index / 64)] |= bit(index);
    words_[starts_[2] + (index / 4096)] |= bit(index / 64);
  }

  /// The first nonzero word of a level. Marks of words that have become zero are cleared on the
  /// way.
  template <bool Forward, std::size_t Level>
  std::size_t find(std::size_t index) {
    const auto step = [](std::size_t k) { return Forward ? k + 1 : k - 1; };
    if constexpr (Level == 2) {
      while (index < end_ - starts_[2] && words_[starts_[2] + index] == 0) index = step(index);
      return index < end_ - starts_[2] ? index : kNoWord;
    } else {
      while (index < starts_[Level + 1] - starts_[Level]) {
        std::uint64_t& marks = words_[starts_[Level + 1] + (index / 64)];
        for (std::uint64_t ahead = marks & bits_from<Forward>(index); ahead != 0; ahead &= marks) {
          const std::size_t marked = (index / 64 * 64) + first_bit<Forward>(ahead);
          if (words_[starts_[Level] + marked] != 0) return marked;
          marks &= ~bit(marked);
        }
        const std::size_t above = find<Forward, Level + 1>(step(index / 64));
        if (above == kNoWord) break;
        index = Forward ? above * 64
                        : std::min((above * 64) + 63, starts_[Level + 1] - starts_[Level] - 1);
      }
      return kNoWord;
    }
  }

  Vertex n_;
  std::array<std::size_t, 3> starts_;
  std::size_t end_;
  Buffer<std::uint64_t> words_;
};

}  // namespace cyclekit::mean
