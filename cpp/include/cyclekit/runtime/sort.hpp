// The comparison sort of the core.
//
// It differs from `std::sort` in three ways. Ctrl-C can stop it, which matters because ten million
// items take over a second. It orders equal items alike on every platform. And it compiles to much
// less code, which shortens the build, since each type of item and comparison gets its own copy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

#include "cyclekit/runtime/context.hpp"

namespace cyclekit {

namespace detail {

inline constexpr std::ptrdiff_t kMostInserted = 20;  // longer ranges are split first

template <class Item, class Less>
void insertion_sort(Item* first, Item* last, const Less& less) {
  for (Item* next = first; next != last; ++next) {
    Item item = std::move(*next);
    Item* hole = next;
    for (; hole != first && less(item, hole[-1]); --hole) *hole = std::move(hole[-1]);
    *hole = std::move(item);
  }
}

/// Hoare's quicksort. Each pivot is the median of a random item from each third of the range, so
/// no order of the input is a bad case, and the expected time is O(n log n).
template <class Item, class Less>
[[gnu::noinline]] void quicksort(Item* first, Item* last, Ticker* ticker, const Less less) {
  auto draws = static_cast<std::uint64_t>(last - first);
  while (last - first > kMostInserted) {
    const auto third = static_cast<std::uint64_t>(last - first) / 3;
    const auto item_of_third = [&](std::uint64_t k) {
      draws = (draws * 6364136223846793005U) + 1442695040888963407U;  // Knuth's generator
      return first + (k * third) + (((draws >> 32) * (third & 0xFFFFFFFF)) >> 32);
    };
    Item* least = item_of_third(0);
    Item* median = item_of_third(1);
    Item* other = item_of_third(2);
    if (less(*median, *least)) std::swap(least, median);
    if (less(*other, *median)) median = less(*other, *least) ? least : other;

    // The scans need no bounds. The pivot stops the one from the right, and the greatest of the
    // three items, or one that was swapped since, stops the one from the left.
    std::swap(*first, *median);
    const Item pivot = *first;
    Item* left = first;
    Item* right = last;
    while (true) {
      while (less(*++left, pivot)) continue;
      while (less(pivot, *--right)) continue;
      if (left >= right) break;
      std::swap(*left, *right);
      if (ticker != nullptr) ticker->tick();
    }
    std::swap(*first, *right);
    if (ticker != nullptr) ticker->tick(static_cast<std::uint64_t>(last - first));

    // Only the shorter side is a recursive call, so the depth is at most log n.
    if (right - first < last - right) {
      quicksort(std::exchange(first, right + 1), right, ticker, less);
    } else {
      quicksort(right + 1, std::exchange(last, right), ticker, less);
    }
  }
  insertion_sort(first, last, less);
}

}  // namespace detail

/// Sorts a vector or a span, and counts the work on the ticker.
template <class Range, class Less = std::less<>>
void sort_ticking(Range&& items, Ticker& ticker, const Less& less = {}) {
  ticker.tick(items.size());
  detail::quicksort(items.data(), items.data() + items.size(), &ticker, less);
}

/// Sorts a vector or a span without a ticker, so Ctrl-C waits until it is done.
template <class Range, class Less = std::less<>>
void sort_items(Range&& items, const Less& less = {}) {
  detail::quicksort(items.data(), items.data() + items.size(), nullptr, less);
}

}  // namespace cyclekit
