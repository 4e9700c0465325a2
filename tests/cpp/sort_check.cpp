// Compares the core's sort with the standard one, and counts its comparisons on the orders that are
// bad for a plain quicksort. `.ci/rounding` runs it.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>
#include <vector>

#include "cyclekit/runtime/sort.hpp"

namespace {

/// Returns random items, few distinct ones, equal ones, a rising, a falling, a rising and falling,
/// and a saw-toothed sequence.
std::vector<std::vector<unsigned>> sequences(unsigned n, std::mt19937& random) {
  std::vector<std::vector<unsigned>> all(7);
  for (unsigned k = 0; k < n; ++k) {
    const auto drawn = static_cast<unsigned>(random());
    const unsigned items[] = {drawn, drawn % 3, 7, k, n - k, std::min(k, n - k), k % 64};
    for (std::size_t kind = 0; kind < all.size(); ++kind) all[kind].push_back(items[kind]);
  }
  return all;
}

bool sorts_quickly(std::vector<unsigned> items) {
  std::vector<unsigned> expected = items;
  std::sort(expected.begin(), expected.end());
  double comparisons = 0;
  cyclekit::sort_items(items, [&](unsigned left, unsigned right) {
    ++comparisons;
    return left < right;
  });
  const auto n = static_cast<double>(items.size());
  if (items == expected && comparisons <= n * (10 + (1.5 * std::log2(n + 1)))) return true;
  std::printf("%g items: %g comparisons, sorted: %d\n", n, comparisons, items == expected);
  return false;
}

bool stops_when_cancelled(std::vector<unsigned> items) {
  cyclekit::Context context;
  cyclekit::Ticker ticker(context);
  std::size_t comparisons = 0;
  try {
    cyclekit::sort_ticking(items, ticker, [&](unsigned left, unsigned right) {
      if (++comparisons == 1000) context.cancel();
      return left < right;
    });
  } catch (const cyclekit::Cancelled&) {
    return comparisons < 2 * items.size();
  }
  return false;
}

}  // namespace

int main() {
  std::mt19937 random(1);
  bool holds = std::ranges::all_of(sequences(200'000, random), stops_when_cancelled);
  for (unsigned n = 0; n < 300'000; n += n < 300 ? 1 : n) {
    holds = std::ranges::all_of(sequences(n, random), sorts_quickly) && holds;
  }
  return holds ? 0 : 1;
}
