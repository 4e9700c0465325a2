// The cost of a walk whose rates multiply: an exact positive fraction, and the number of arcs.
//
// It is written additively, like the logarithm that it stands for, so that the search can treat it
// as it treats an integer: `+` multiplies the fractions, and the zero is 1. Of equal fractions, the
// one with fewer arcs is less. Every operation takes time and memory, so this type only settles
// what rounded logarithms cannot.
#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "cyclekit/numeric/wide_int.hpp"

namespace cyclekit::cycles {

class Product {
 public:
  /// A positive integer as words, least significant first. The last is not 0. No words stand for 1.
  using Natural = std::vector<std::uint64_t>;

  Product() = default;
  /// Makes the cost of one arc.
  Product(Natural numerator, Natural denominator)
      : numerator_(std::move(numerator)), denominator_(std::move(denominator)), length_(1) {}

  [[gnu::noinline]] friend Product operator+(const Product& left, const Product& right) {
    Product sum;
    multiply(left.numerator_, right.numerator_, sum.numerator_);
    multiply(left.denominator_, right.denominator_, sum.denominator_);
    sum.length_ = left.length_ + right.length_;
    return sum;
  }

  friend Product operator-(const Product& left, Product right) {
    std::swap(right.numerator_, right.denominator_);
    right.length_ = -right.length_;
    return left + right;
  }

  /// `count` must be at least 1.
  [[gnu::noinline]] friend Product operator*(const Product& cost, std::int64_t count) {
    Product total = cost;
    for (int bit = bits_of(static_cast<std::uint64_t>(count)) - 2; bit >= 0; --bit) {
      total = total + total;
      if (((count >> bit) & 1) != 0) total = total + cost;
    }
    return total;
  }

  [[gnu::noinline]] friend std::strong_ordering operator<=>(const Product& left,
                                                            const Product& right) {
    thread_local Natural first;
    thread_local Natural second;
    multiply(left.numerator_, right.denominator_, first);
    multiply(right.numerator_, left.denominator_, second);
    if (first.size() != second.size()) return first.size() <=> second.size();
    for (std::size_t k = first.size(); k-- > 0;) {
      if (first[k] != second[k]) return first[k] <=> second[k];
    }
    return left.length_ <=> right.length_;
  }

 private:
  static void multiply(const Natural& left, const Natural& right, Natural& product) {
    if (left.empty() || right.empty()) {
      product = left.empty() ? right : left;
      return;
    }
    product.assign(left.size() + right.size(), 0);
    for (std::size_t i = 0; i < left.size(); ++i) {
      Uint128 carry = 0;
      for (std::size_t j = 0; j < right.size(); ++j) {
        carry += (Uint128{left[i]} * right[j]) + product[i + j];
        product[i + j] = static_cast<std::uint64_t>(carry);
        carry >>= 64;
      }
      product[i + right.size()] = static_cast<std::uint64_t>(carry);
    }
    if (product.back() == 0) product.pop_back();
  }

  Natural numerator_;
  Natural denominator_;
  std::int64_t length_ = 0;
};

}  // namespace cyclekit::cycles
