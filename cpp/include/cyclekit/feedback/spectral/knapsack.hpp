// The 0-1 knapsack problem, exactly, by dynamic programming outward from the greedy solution, after
// Pisinger, "A minimal algorithm for the 0-1 knapsack problem", Operations Research 45 (1997).
//
// It is NP-hard. This takes a few steps when the densities differ, and is exponential for many
// items of one density and unrelated weights.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <vector>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/feedback/spectral/real.hpp"

namespace cyclekit::feedback {

/// Rounds an integer of at least 0.
template <class Cost>
Real to_real(const Cost& value) {
  const LeadingBits leading(value);
  return leading.exponent == 0 ? leading.mantissa
                               : leading.mantissa * Real::power_of_two(leading.exponent);
}

template <class Cost>
struct Item {
  Cost weight;
  Real density;  ///< profit for a unit of weight
};

/// Says which items, given in falling density, make the most profit within the capacity. Gains
/// below `accuracy` times the profit that the greedy solution leaves out are not sought.
template <class Cost>
std::vector<bool> best_knapsack(const std::vector<Item<Cost>>& items, const Cost& capacity,
                                double accuracy, Ticker& ticker) {
  struct State {
    Cost weight;
    Real gain;           // over the greedy solution
    std::size_t change;  // the index of its last change in `changes`
  };
  struct Change {
    std::size_t item, previous;
  };
  const auto profit = [&](std::size_t k) { return to_real(items[k].weight) * items[k].density; };

  std::vector<bool> taken(items.size());
  State best{Cost{0}, 0, 0};
  std::size_t right = 0;  // the items from `left` to before `right` have been decided afresh
  for (; right < items.size() && best.weight + items[right].weight <= capacity; ++right) {
    best.weight += items[right].weight;
    taken[right] = true;
  }
  std::size_t left = right;
  Real least_gain = 0;
  for (std::size_t k = right; k < items.size(); ++k) least_gain += accuracy * profit(k);

  const auto may_beat_best = [&](const State& state) {
    if (state.weight > capacity) {
      return left > 0 && state.gain - (to_real(state.weight - capacity) * items[left - 1].density) >
                             best.gain + least_gain;
    }
    return right < items.size() &&
           state.gain + (to_real(capacity - state.weight) * items[right].density) >
               best.gain + least_gain;
  };
  std::vector<Change> changes(1);
  std::vector<State> states{best};  // rising in weight and in gain
  std::vector<State> changed;
  std::vector<State> merged;
  for (bool adds = true; !states.empty(); adds = !adds) {
    if (adds ? right == items.size() : left == 0) {
      std::erase_if(states, [&](const State& state) { return !may_beat_best(state); });
      continue;
    }
    const std::size_t k = adds ? right++ : --left;
    const Cost weight = adds ? items[k].weight : -items[k].weight;
    const Real gain = adds ? profit(k) : -profit(k);
    changed.clear();
    for (const State& state : states) {
      ticker.tick();
      changed.push_back({state.weight + weight, state.gain + gain, changes.size()});
      changes.push_back({k, state.change});
    }
    merged.clear();
    std::ranges::merge(states, changed, std::back_inserter(merged), {}, &State::weight,
                       &State::weight);
    states.clear();
    for (const State& state : merged) {
      ticker.tick();
      if (state.weight <= capacity && state.gain > best.gain) best = state;
      if ((states.empty() || state.gain > states.back().gain) && may_beat_best(state)) {
        states.push_back(state);
      }
    }
    require_memory(4.0 * ((states.size() * sizeof(State)) + (changes.size() * sizeof(Change))),
                   "choosing among the weighted arcs into one vertex", "round the weights");
  }
  for (std::size_t k = best.change; k != 0; k = changes[k].previous) taken[changes[k].item].flip();
  return taken;
}

}  // namespace cyclekit::feedback
