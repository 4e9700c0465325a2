// Whole numbers of any size, for counting paths and cycles.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/numeric/wide_int.hpp"

namespace cyclekit {

class Natural {
 public:
  explicit Natural(std::uint64_t value = 0) : words_(value != 0 ? 1 : 0, value) {}

  /// The 64-bit digits, least significant first. The last is not zero.
  [[nodiscard]] std::span<const std::uint64_t> words() const { return words_; }

  /// Adds `left` times `right`, neither of which may be this number.
  void add_product(std::span<const std::uint64_t> left, std::span<const std::uint64_t> right) {
    words_.resize(std::max(words_.size(), left.size() + right.size()) + 1, 0);
    for (std::size_t shift = 0; shift < right.size(); ++shift) {
      Uint128 carry = 0;
      for (std::size_t k = 0; k < left.size() || carry != 0; ++k) {
        carry += words_[shift + k];
        if (k < left.size()) carry += Uint128{left[k]} * right[shift];
        words_[shift + k] = static_cast<std::uint64_t>(carry);
        carry >>= 64;
      }
    }
    while (!words_.empty() && words_.back() == 0) words_.pop_back();
  }

  /// Adds the number that has these digits.
  void add(std::span<const std::uint64_t> other) {
    const std::uint64_t one = 1;
    add_product(other, {&one, 1});
  }

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace cyclekit
