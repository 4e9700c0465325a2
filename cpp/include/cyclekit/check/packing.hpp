// Adds up the lower bound that a packing proves.
//
// A solution is a set of elements, which may be arcs or vertices. A row is a list of elements and a
// demand, such that every solution holds at least that many of them: 1 of a cycle, or all but one
// of a clique. The caller has checked that of each row. This file checks the arithmetic.
//
// Each row has a share, and an element's load is the sum of the shares of its rows. A solution none
// of whose elements is loaded beyond its cost costs at least the sum of share times demand. Any
// other solution costs at least as much as an overloaded element. The bound is the lesser of the
// two.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cyclekit/numeric/wide_int.hpp"
#include "cyclekit/runtime/errors.hpp"

namespace cyclekit::check {

/// Rejects a certificate, by an `InputError` with this reason, unless the condition holds.
inline void require_of_certificate(bool condition, const char* reason) {
  if (!condition) throw InputError(std::string("the certificate ") + reason);
}

/// Sums up one packing, row by row.
class PackingSum {
 public:
  /// Shares count in units of 2^(shift - fraction_bits). They are compared with the costs rounded
  /// down to multiples of 2^shift, so the bound is rounded up to such a multiple.
  PackingSum(std::size_t num_elements, std::int64_t shift, std::int64_t fraction_bits)
      : loads_(num_elements, 0),
        shift_(static_cast<int>(shift)),
        fraction_bits_(static_cast<int>(fraction_bits)) {
    require_of_certificate(shift >= 0 && shift <= kBits<HugeInt> - kShareBits &&
                               fraction_bits >= 0 && fraction_bits < kShareBits,
                           "has a packing whose unit is out of range");
  }

  /// The elements must be below `num_elements`. One that is listed twice counts twice.
  void add_row(std::span<const std::uint32_t> elements, std::size_t demand, std::int64_t share) {
    require_of_certificate(demand <= elements.size(), "has a row that is too short");
    require_of_certificate(share >= 0, "has a negative share");
    for (const std::uint32_t element : elements) loads_[element] += share;
    sum_ += Int128{share} * demand;
  }

  /// `cost(element)` returns a `std::optional` of an integer, which is empty if it is protected.
  template <class CostOf>
  [[nodiscard]] HugeInt bound(const CostOf& cost_of) const {
    require_of_certificate(whole(sum_) >> kShareBits == 0, "has shares that are too large");
    HugeInt bound = HugeInt{whole(sum_)} << shift_;
    for (std::uint32_t element = 0; element < loads_.size(); ++element) {
      const auto cost = cost_of(element);
      if (cost && is_overloaded(element, *cost)) bound = std::min(bound, HugeInt(*cost));
    }
    return bound;
  }

 private:
  static constexpr int kShareBits = 63;

  [[nodiscard]] Int128 whole(Int128 shares) const { return -(-shares >> fraction_bits_); }

  template <class Cost>
  [[nodiscard]] bool is_overloaded(std::uint32_t element, const Cost& cost) const {
    return whole(loads_[element]) > (shift_ < kBits<Cost> ? cost >> shift_ : Cost{0});
  }

  std::vector<Int128> loads_;
  Int128 sum_ = 0;
  int shift_;
  int fraction_bits_;
};

}  // namespace cyclekit::check
