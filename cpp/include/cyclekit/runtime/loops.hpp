// Loops and counting sorts over vertex and edge ids that stay open to cancellation.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>

#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

/// Calls `body(index)` for every index below `count`, and stays open to cancellation.
template <class Body>
void for_each_index(std::size_t count, Context& context, const Body& body) {
  constexpr std::size_t kChunk = 1U << 16;  // indices between two polls
  for (std::size_t first = 0; first < count; first += kChunk) {
    if (count > kChunk) context.poll();
    const std::size_t last = std::min(count, first + kChunk);
    for (std::size_t index = first; index < last; ++index) body(static_cast<std::uint32_t>(index));
  }
}

/// Returns the ids from 0 to `count` - 1.
inline Buffer<std::uint32_t> identity(std::size_t count) {
  Buffer<std::uint32_t> items(count);
  std::iota(items.begin(), items.end(), 0);
  return items;
}

/// Turns an order into ranks, and ranks into an order.
inline Buffer<std::uint32_t> invert(std::span<const std::uint32_t> permutation) {
  Buffer<std::uint32_t> inverse(permutation.size());
  for (std::uint32_t k = 0; k < permutation.size(); ++k) inverse[permutation[k]] = k;
  return inverse;
}

/// Sorts by `key(item)`, which is at most `largest`, by counting. Equal keys keep their order.
template <class Key>
Buffer<std::uint32_t> sort_by_key(std::span<const std::uint32_t> items, std::size_t largest,
                                  Context& context, const Key& key) {
  Buffer<std::uint32_t> next(largest + 2, 0);
  for_each_index(items.size(), context, [&](std::uint32_t k) { ++next[key(items[k]) + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<std::uint32_t> sorted(items.size());
  for_each_index(items.size(), context,
                 [&](std::uint32_t k) { sorted[next[key(items[k])]++] = items[k]; });
  return sorted;
}

}  // namespace cyclekit
