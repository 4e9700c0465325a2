// Depth-first searches in O(n + m) for a cycle to start from, and for a cycle that takes no time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::mean {

namespace detail {

/// Searches the arcs for which `keep(slot)` holds. At each vertex it tries `first_slot(vertex)`,
/// then the others. It hands each cycle to `found`, and goes on from a fresh root while that
/// returns true. It gives up and returns false if its path grows beyond `deepest` arcs.
template <class Keep, class FirstSlot, class Found>
bool search_cycles(const SearchArcs arcs, Vertex deepest, Context& context, const Keep& keep,
                   const FirstSlot& first_slot, const Found& found) {
  enum class State : std::uint8_t { fresh, on_path, done };
  const Vertex n = arcs.num_vertices;
  Buffer<State> states(n, State::fresh);
  State* const state = states.data();
  // The path holds the arc that each of its vertices tries now, and the one that it tried first.
  const std::size_t room = std::min(n, deepest);
  Buffer<EdgeId> slots(2 * room);
  EdgeId* const path = slots.data();
  EdgeId* const tried_first = path + room;
  Ticker ticker(context);

  // Roots that lie far apart come first, for a varied sample.
  const Vertex spread = n > 16 ? 16 : 0;
  for (Vertex turn = 0; turn < spread + n; ++turn) {
    Vertex v = turn < spread ? turn * (n / spread) : turn - spread;
    Vertex depth = 0;
    while (v == kNoVertex || state[v] != State::on_path) {
      if (v != kNoVertex && state[v] == State::fresh && arcs.begin(v) < arcs.end(v)) {
        if (depth == deepest) return false;
        ticker.tick(arcs.end(v) - arcs.begin(v));
        state[v] = State::on_path;
        path[depth] = tried_first[depth] = first_slot(v);
        ++depth;
      } else {
        // The last arc leads nowhere new. Its tail tries its next arc, or leaves the path.
        for (; depth > 0; --depth) {
          EdgeId& slot = path[depth - 1];
          const Vertex u = arcs.tails[slot];
          if (++slot == arcs.end(u)) slot = arcs.begin(u);
          if (slot != tried_first[depth - 1]) break;
          state[u] = State::done;
        }
        if (depth == 0) break;
      }
      v = keep(path[depth - 1]) ? arcs.heads[path[depth - 1]] : kNoVertex;
    }
    if (depth == 0) continue;
    Vertex first = 0;
    while (arcs.tails[path[first]] != v) ++first;
    if (!found(std::span<const EdgeId>(path + first, path + depth))) break;
    for (Vertex k = 0; k < depth; ++k) state[arcs.tails[path[k]]] = State::fresh;
  }
  return true;
}

}  // namespace detail

/// Returns the best of a few cycles that prefer light arcs. Its cycle is empty only if the graph
/// has none. It returns nothing if it has found no cycle yet when its path grows beyond `deepest`
/// arcs.
inline std::optional<BestCycle> greedy_cycle(const Problem& problem, Vertex deepest,
                                             Context& context) {
  // A better start saves sweeps, but each step here is a cache miss that nothing overlaps.
  constexpr int kMostCycles = 16;
  const SearchArcs arcs = SearchArcs::of(problem);
  const Vertex n = arcs.num_vertices;
  const std::size_t most_steps = std::min(n / 6, 1000 + (n / 256));
  BestCycle best;
  int cycles = 0;
  std::size_t steps = 0;
  const auto lightest = [&steps, arcs](Vertex v) {
    ++steps;
    EdgeId least = arcs.begin(v);
    for (EdgeId slot = least + 1; slot < arcs.end(v); ++slot) {
      const bool lighter = arcs.unit_times ? arcs.weight(slot) < arcs.weight(least)
                                           : arcs.weight(slot) * arcs.times[least] <
                                                 arcs.weight(least) * arcs.times[slot];
      if (lighter) least = slot;
    }
    return least;
  };
  const bool finished = detail::search_cycles(
      arcs, deepest, context, [](EdgeId /*slot*/) { return true; }, lightest,
      [&](std::span<const EdgeId> cycle) {
        best.offer(arcs, cycle);
        return ++cycles < kMostCycles && steps < most_steps;
      });
  if (!finished && best.cycle.empty()) return std::nullopt;
  return best;
}

/// Returns a cycle whose arcs all take no time, or an empty one. The problem must have times.
inline SlotCycle zero_time_cycle(const Problem& problem, Context& context) {
  SlotCycle found;
  if (!problem.times->has_zero()) return found;
  detail::search_cycles(
      SearchArcs::of(problem), kNoVertex, context,
      [&](EdgeId slot) { return problem.times->sign(slot) == 0; },
      [&](Vertex v) { return problem.out.begin(v); },
      [&](std::span<const EdgeId> cycle) {
        found.assign(cycle.begin(), cycle.end());
        return false;
      });
  return found;
}

}  // namespace cyclekit::mean
