// The lower bound that a component has before any search. The checker finds it unaided.
//
// A component with a cycle costs at least its cheapest vertex. An undirected one has a second
// bound. A forest has fewer edges than vertices, so the cut vertices' degrees, less one each, add
// up to at least m - n + 1. The cheapest way to reach that sum with fractions of vertices takes
// them in the order of cost per degree. On grids and sparse random graphs it is nearly tight.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "cyclekit/feedback/vertices/component.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::feedback::vertices {

inline HugeInt first_bound(const Component& component, Context& context) {
  constexpr int kCostBits = 62;  // longer costs are rounded down to this length
  Buffer<Vertex> allowed = identity(component.size());
  std::erase_if(allowed, [&](Vertex v) { return component.is_protected(v); });
  if (allowed.empty()) return {0};
  const auto [cheapest, costliest] =
      std::ranges::minmax(allowed, [&](Vertex u, Vertex v) { return component.costs_less(u, v); });
  if (component.directed()) return component.cost(cheapest);

  std::int64_t excess = (component.out().num_slots() / 2) + component.pairs().num_slots() + 1 -
                        std::int64_t{component.size()};
  if (excess <= 0) return {0};
  struct Item {
    std::int64_t cost, gain;
  };
  const int shift = std::max(magnitude_bits(component.cost(costliest)) - kCostBits, 0);
  std::vector<Item> items;
  for_each_index(allowed.size(), context, [&](std::size_t k) {
    const Vertex v = allowed[k];
    const std::int64_t gain = component.out().degree(v) + (2 * component.pairs().degree(v)) - 1;
    if (gain > 0) items.push_back({static_cast<std::int64_t>(component.cost(v) >> shift), gain});
  });
  Ticker ticker(context);
  sort_ticking(items, ticker, [](const Item& left, const Item& right) {
    return Int128{left.cost} * right.gain < Int128{right.cost} * left.gain;
  });
  Int128 total = 0;
  for (const Item& item : items) {
    const std::int64_t used = std::min(item.gain, excess);
    total += ((Int128{item.cost} * used) + item.gain - 1) / item.gain;
    excess -= used;
  }
  return std::max(HugeInt{total} << shift, component.cost(cheapest));
}

}  // namespace cyclekit::feedback::vertices
