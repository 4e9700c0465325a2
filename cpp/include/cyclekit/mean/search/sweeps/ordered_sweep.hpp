// A sweep that scans the active vertices one by one, in the order of their numbers. A label that
// falls ahead of the sweep travels on at once, so one sweep can carry it through the whole graph.
#pragma once

#include <algorithm>
#include <cstdint>

#include "cyclekit/mean/search/sweeps/active_set.hpp"
#include "cyclekit/mean/search/sweeps/relaxation.hpp"

namespace cyclekit::mean {

/// Sweeps from the first vertex to the last, or with `Forward` false the other way. Returns the
/// work.
template <bool Forward, class AnyRelaxation>
std::uint64_t ordered_sweep(const AnyRelaxation relaxation, ActiveSet& active, Ticker& ticker) {
  constexpr Vertex kGroup = ActiveSet::kGroup;
  const Priority* const priorities = active.priorities();
  const Vertex end = active.end();
  std::uint64_t total = 0;
  for (Vertex passed = 0; passed < end; passed += kGroup) {
    const Vertex first = Forward ? passed : end - kGroup - passed;
    if (active.group(first) == 0) continue;
    std::uint64_t work = 0;
    for (Vertex k = 0; k < kGroup; ++k) {
      const Vertex u = Forward ? first + k : first + kGroup - 1 - k;
      if (priorities[u] != kInactive) work += relaxation.scan_without_branches(u);
    }
    total += work;
    ticker.tick(work);
  }
  return total;
}

}  // namespace cyclekit::mean
