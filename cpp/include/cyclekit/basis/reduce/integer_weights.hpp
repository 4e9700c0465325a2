// The weights as exact integers, of a type that no search can overflow.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>

#include "cyclekit/numeric/column.hpp"

namespace cyclekit::basis {

/// The bits that searches need beyond those of the graph's total weight. Their largest sum is of
/// two distances in a doubled graph and two edges.
inline constexpr int kSearchBits = 3;

/// Whether all weights other than zero are the same.
inline bool has_one_positive_weight(const Column& column) {
  const auto all_equal = [&](auto values) {
    const auto bits = [&](std::size_t edge) { return std::bit_cast<std::uint64_t>(values[edge]); };
    std::size_t first = 0;
    for (std::size_t edge = 0; edge < values.size(); ++edge) {
      if (column.sign(first) == 0) first = edge;
      if (column.sign(edge) != 0 && bits(edge) != bits(first)) return false;
    }
    return true;
  };
  return column.is_float() ? all_equal(column.floats()) : all_equal(column.integers());
}

/// Returns `task(weights)`, where `weights` is a span of integers. Where all positive weights are
/// equal they become 1, which orders the cycles alike. Throws `InputError` at a negative weight.
template <class Task>
auto with_integer_weights(const Column& column, const Task& task) {
  if (const std::size_t edge = column.first_negative(); edge < column.size()) {
    throw InputError("edge " + std::to_string(edge) + ": the weight is negative");
  }
  const bool unit = has_one_positive_weight(column);
  const int bits = (unit ? 1 : column.bits()) + bits_of(column.size()) + kSearchBits;
  return with_integer(bits, [&]<class Weight>(std::type_identity<Weight>) {
    Buffer<Weight> weights(column.size());
    for (std::size_t edge = 0; edge < column.size(); ++edge) {
      weights[edge] = unit ? Weight{column.sign(edge)} : column.get<Weight>(edge);
    }
    return task(std::span<const Weight>(weights));
  });
}

}  // namespace cyclekit::basis
