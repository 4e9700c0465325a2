// Rows over GF(2) that store only their non-zero 64-bit words. One form thus serves both the many
// rows that have a few bits and the few rows that elimination has filled in.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <queue>
#include <span>
#include <vector>

#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::check {

inline constexpr std::size_t kWordBits = 64;

/// The positions from 64 * index to 64 * index + 63 of a row. At least one of them is set.
struct Word {
  std::size_t index;
  std::uint64_t bits;

  /// The word that has only this position.
  static Word at(std::size_t position) {
    return {position / kWordBits, std::uint64_t{1} << (position % kWordBits)};
  }
  [[nodiscard]] std::size_t lowest() const { return (kWordBits * index) + std::countr_zero(bits); }
  [[nodiscard]] std::size_t highest() const {
    return (kWordBits * index) + (kWordBits - 1) - std::countl_zero(bits);
  }
};

using BitRow = std::span<const Word>;

/// Row k is words[offsets[k]] to words[offsets[k + 1] - 1].
struct BitRows {
  Buffer<std::size_t> offsets{0};
  Buffer<Word> words;

  [[nodiscard]] std::size_t size() const { return offsets.size() - 1; }
  [[nodiscard]] BitRow operator[](std::size_t k) const {
    return {words.data() + offsets[k], words.data() + offsets[k + 1]};
  }
};

/// A sum of rows. Each step takes time for the words that it touches, not for the whole width.
class RowSum {
 public:
  explicit RowSum(std::size_t width)
      : bits_((width / kWordBits) + 1, 0), is_queued_(bits_.size(), 0) {}

  void add(const Word& word) {
    bits_[word.index] ^= word.bits;
    if (is_queued_[word.index] != 0) return;
    is_queued_[word.index] = 1;
    queue_.push(word.index);
  }

  /// The lowest position that is set. The sum must not be zero.
  std::size_t lowest() {
    while (bits_[queue_.top()] == 0) pop();
    return Word{queue_.top(), bits_[queue_.top()]}.lowest();
  }

  /// Appends the sum to `rows`, lowest word first, and starts again from zero.
  void move_to(BitRows& rows) {
    for (; !queue_.empty(); pop()) {
      const std::size_t index = queue_.top();
      if (bits_[index] != 0) rows.words.push_back({index, bits_[index]});
      bits_[index] = 0;
    }
    rows.offsets.push_back(rows.words.size());
  }

 private:
  void pop() {
    is_queued_[queue_.top()] = 0;
    queue_.pop();
  }

  std::vector<std::uint64_t> bits_;
  std::vector<std::uint8_t> is_queued_;
  /// Holds the index of every word that is not zero, the lowest on top.
  std::priority_queue<std::size_t, std::vector<std::size_t>, std::greater<>> queue_;
};

}  // namespace cyclekit::check
