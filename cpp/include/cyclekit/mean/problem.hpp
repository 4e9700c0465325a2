// The optimal cycle problem on a stored graph.
//
// The ratio of a cycle is its weight over its time; its mean is the ratio under unit times. A ratio
// r is a lower bound on all cycles exactly if there are potentials p with
//
//     w(u,v) - r t(u,v) + p(u) - p(v) >= 0    on every arc,
//
// so a cycle of ratio r with such potentials is optimal. We call w - r t the cost of an arc, and an
// arc on which the inequality holds feasible. The searches in search/ look for the cycle and the
// potentials in doubles, and promise nothing. proof/certificate.hpp turns their estimate into exact
// integers, and corrects it where it is wrong.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/numeric/column.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/crew.hpp"

namespace cyclekit::mean {

/// A cycle as the slots of its arcs, in walking order.
using SlotCycle = std::vector<EdgeId>;

/// The tails and the columns are indexed by slot. Every cycle has a positive time.
struct Problem {
  const Adjacency& out;
  std::span<const Vertex> tails;
  const Column& weights;
  const Column* times;  ///< null for unit times
  bool maximize;        ///< a maximum is solved as the minimum of the negated weights
  Crew& crew;           ///< the threads that solve it
};

/// A graph gets one thread for each so many arcs. With fewer, the threads would spend more time
/// passing labels between their caches than they save.
inline constexpr EdgeId kArcsPerThread = 1U << 19;

/// Runs `task()` while the crew has as many helpers as a graph of m arcs can use.
template <class Task>
void with_threads(Crew& crew, EdgeId m, Context& context, const Task& task) {
  constexpr unsigned kMostThreads = 16;
  const unsigned useful = std::min(m / kArcsPerThread, kMostThreads);
  if (useful < 2) return task();
  crew.with_helpers(std::min(useful, context.threads()), task);
}

/// Loops over all arcs or vertices work in chunks of this many.
inline constexpr std::uint32_t kChunk = 1U << 14;

/// Calls `body(first, last)` for each chunk of the indices below `count`, on the crew's threads.
template <class Body>
void for_each_chunk(Crew& crew, std::uint32_t count, const Body& body) {
  crew.for_each((count + kChunk - 1) / kChunk, [&](std::uint32_t chunk) {
    body(chunk * kChunk, std::min(count, (chunk + 1) * kChunk));
  });
}

}  // namespace cyclekit::mean
