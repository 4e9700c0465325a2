// Some cycle to start from, or the news that there is none, by depth-first search in O(n + m).
#pragma once

#include <cstdint>
#include <vector>

#include "cyclekit/mean/problem.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::mean {

/// Searches the arcs for which `keep(slot)` holds. At each vertex it tries `first_slot(vertex)`,
/// then the others. It hands each cycle to `found`, and goes on from a fresh root while that
/// returns true.
template <class Keep, class FirstSlot, class Found>
void search_cycles(const Adjacency& out, Context& context, const Keep& keep,
                   const FirstSlot& first_slot, const Found& found) {
  enum class State : std::uint8_t { fresh, on_path, done };
  struct Frame {
    Vertex vertex;
    EdgeId slot;  // the last one tried
    EdgeId untried;
  };
  const Vertex n = out.num_vertices();
  Buffer<State> state(n, State::fresh);
  Buffer<Frame> path;
  path.reserve(std::min(n, kUsualLength));
  Ticker ticker(context);

  const auto enter = [&](Vertex v) {
    ticker.tick(out.degree(v) + 1);
    state[v] = out.degree(v) == 0 ? State::done : State::on_path;
    if (out.degree(v) > 0) path.push_back({v, first_slot(v) - 1, out.degree(v)});
  };
  const auto search_from = [&](Vertex root) {
    if (state[root] == State::fresh) enter(root);
    while (!path.empty()) {
      Frame& top = path.back();
      if (top.untried-- == 0) {
        state[top.vertex] = State::done;
        path.pop_back();
        continue;
      }
      if (++top.slot == out.end(top.vertex)) top.slot = out.begin(top.vertex);
      if (!keep(top.slot)) continue;
      const Vertex v = out.neighbors[top.slot];
      if (state[v] == State::fresh) {
        enter(v);
      } else if (state[v] == State::on_path) {
        SlotCycle cycle;
        cycle.reserve(path.size());
        for (const Frame& frame : path) {
          if (frame.vertex == v || !cycle.empty()) cycle.push_back(frame.slot);
          state[frame.vertex] = State::fresh;
        }
        path.clear();
        return found(cycle);
      }
    }
    return true;
  };

  // Roots that lie far apart come first, for a varied sample.
  constexpr Vertex kSpreadRoots = 16;
  for (Vertex k = 0; k < kSpreadRoots && n > kSpreadRoots; ++k) {
    if (!search_from(k * (n / kSpreadRoots))) return;
  }
  for (Vertex root = 0; root < n; ++root) {
    if (!search_from(root)) return;
  }
}

/// The best of a few cycles that prefer light arcs. It is empty only if the graph has no cycle.
template <class Arcs>
Candidate greedy_cycle(const Adjacency& out, const Arcs& arcs, Context& context) {
  // A better start saves sweeps, but a step here is a cache miss that nothing overlaps.
  constexpr int kMostCycles = 16;
  const Vertex n = out.num_vertices();
  const std::size_t most_steps = std::min(n / 6, 1000 + (n / 256));
  Candidate best;
  int cycles = 0;
  std::size_t steps = 0;
  const auto lightest = [&](Vertex v) {
    ++steps;
    EdgeId least = arcs.begin(v);
    for (EdgeId slot = least + 1; slot < arcs.end(v); ++slot) {
      if (arcs.weight(slot) * arcs.time(least) < arcs.weight(least) * arcs.time(slot)) least = slot;
    }
    return least;
  };
  search_cycles(
      out, context, [](EdgeId /*slot*/) { return true; }, lightest,
      [&](const SlotCycle& cycle) {
        best.offer(arcs, cycle);
        return ++cycles < kMostCycles && steps < most_steps;
      });
  return best;
}

/// A cycle whose arcs all take no time, or an empty one.
inline SlotCycle zero_time_cycle(const Adjacency& out, const Column& times, Context& context) {
  SlotCycle found;
  if (!times.has_zero()) return found;
  search_cycles(
      out, context, [&](EdgeId slot) { return times.sign(slot) == 0; },
      [&](Vertex v) { return out.begin(v); },
      [&](const SlotCycle& cycle) {
        found = cycle;
        return false;
      });
  return found;
}

}  // namespace cyclekit::mean
