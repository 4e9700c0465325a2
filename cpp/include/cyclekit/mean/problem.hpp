// The optimal cycle problem on a stored graph, and the floating-point view that the searches take.
//
// The ratio of a cycle is its weight over its time; its mean is the ratio under unit times. A ratio
// r is a lower bound on all cycles exactly if there are potentials p with
//
//     w(u,v) - r t(u,v) + p(u) - p(v) >= 0    on every arc,
//
// so a cycle of ratio r with such potentials is optimal. The searches (sweeps.hpp, howard.hpp,
// parametric.hpp) look for both in doubles and promise nothing. certificate.hpp turns their
// estimate into exact integers, and corrects it where it is wrong.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/numeric/column.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::mean {

/// A cycle as the slots of its arcs, in walking order.
using SlotCycle = std::vector<EdgeId>;
/// Room reserved for a cycle or a path: growing step by step would dominate a small solve.
inline constexpr Vertex kUsualLength = 64;

/// The tails and the columns are by slot. Every cycle has a positive time.
struct Problem {
  const Adjacency& out;
  std::span<const Vertex> tails;
  const Column& weights;
  const Column* times;  ///< null for unit times
  bool maximize;        ///< solved as the minimum of the negated weights
};

/// The arc through which a vertex got its label.
struct TreeArc {
  Vertex tail;
  EdgeId slot;
};
inline constexpr TreeArc kNoTreeArc{kNoVertex, kNoEdge};

/// The power of two by which the searches multiply a column. It brings the largest value near
/// 2^200, where neither sums nor ratios overflow.
inline int search_shift(const Column& column) {
  return std::min(200 - (column.exponent() + column.bits()), 1000);
}

struct UnitTime {};

/// A problem's arcs as doubles, scaled and signed for a minimum, and read in place.
template <class Weight, class Time>
struct SearchArcs {
  static constexpr bool kUnitTimes = std::is_same_v<Time, UnitTime>;

  Vertex num_vertices;
  const EdgeId* offsets;
  const Vertex* tails;
  const Vertex* heads;
  const Weight* weights;
  const Time* times;
  double weight_scale;
  double time_scale;

  [[nodiscard]] EdgeId begin(Vertex v) const { return offsets[v]; }
  [[nodiscard]] EdgeId end(Vertex v) const { return offsets[v + 1]; }
  [[nodiscard]] double weight(EdgeId slot) const {
    return static_cast<double>(weights[slot]) * weight_scale;
  }
  [[nodiscard]] double time(EdgeId slot) const {
    if constexpr (kUnitTimes) {
      return 1;
    } else {
      return static_cast<double>(times[slot]) * time_scale;
    }
  }
  [[nodiscard]] double cost(EdgeId slot, double ratio) const {
    return weight(slot) - (ratio * time(slot));
  }
};

/// Calls `task` with the `SearchArcs` of the problem's number types.
template <class Task>
decltype(auto) with_search_arcs(const Problem& problem, const Task& task) {
  const auto view = [&]<class Weight, class Time>(const Weight* weights, const Time* times) {
    const double sign = problem.maximize ? -1 : 1;
    return task(SearchArcs<Weight, Time>{
        problem.out.num_vertices(), problem.out.offsets.data(), problem.tails.data(),
        problem.out.neighbors.data(), weights, times,
        std::ldexp(sign, search_shift(problem.weights)),
        problem.times != nullptr ? std::ldexp(1.0, search_shift(*problem.times)) : 1});
  };
  const auto with_times = [&](const auto* weights) {
    if (problem.times == nullptr) return view(weights, static_cast<const UnitTime*>(nullptr));
    if (problem.times->is_float()) return view(weights, problem.times->floats().data());
    return view(weights, problem.times->integers().data());
  };
  return problem.weights.is_float() ? with_times(problem.weights.floats().data())
                                    : with_times(problem.weights.integers().data());
}

/// The best cycle that a search has seen.
struct Candidate {
  SlotCycle cycle;
  /// Just below the cycle's ratio, so that rounding errors do not make the cycle itself negative.
  double ratio = std::numeric_limits<double>::infinity();

  /// Takes `other` if it is better.
  template <class Arcs>
  bool offer(const Arcs& arcs, const SlotCycle& other) {
    CompensatedSum weight;
    CompensatedSum time;
    double magnitude = 0;
    for (const EdgeId slot : other) {
      weight.add(arcs.weight(slot));
      time.add(arcs.time(slot));
      magnitude += std::abs(arcs.weight(slot));
    }
    // Times far below the largest can vanish in the scaling; the floor keeps all labels finite.
    const double lowered =
        (weight.total() - (kMargin * magnitude)) / std::max(time.total(), 0x1p-500);
    if (lowered >= ratio) return false;
    ratio = lowered;
    cycle = other;
    return true;
  }

 private:
  static constexpr double kMargin = 0x1p-50;  // a few rounding errors

  /// Knuth's two-sum: the error of a long cycle's total stays at one rounding.
  struct CompensatedSum {
    double sum = 0;
    double error = 0;

    void add(double term) {
      const double next = sum + term;
      const double taken = next - sum;
      error += (sum - (next - taken)) + (term - taken);
      sum = next;
    }
    [[nodiscard]] double total() const { return sum + error; }
  };
};

/// What a search hands to the proof: a cycle, and potentials that are nearly feasible at its ratio.
struct Estimate {
  Candidate best;
  Buffer<double> labels;  ///< the potentials, in the units of `SearchArcs::weight`
  Buffer<TreeArc> tree;   ///< may hold cycles

  explicit Estimate(Vertex n) : labels(n, 0.0), tree(n, kNoTreeArc) {}
};

/// The cycle that the tree arcs close through `start`.
inline SlotCycle tree_cycle(std::span<const TreeArc> tree, Vertex start) {
  SlotCycle cycle;
  cycle.reserve(kUsualLength);
  Vertex v = start;
  do {
    cycle.push_back(tree[v].slot);
    v = tree[v].tail;
  } while (v != start);
  std::ranges::reverse(cycle);
  return cycle;
}

/// Calls `visit(v)` for every vertex that has a tree arc, after it has for that arc's tail. A cycle
/// is entered anywhere.
template <class Visit>
void for_each_top_down(std::span<const TreeArc> tree, Ticker& ticker, const Visit& visit) {
  Buffer<std::uint8_t> seen(tree.size(), 0);
  Buffer<Vertex> path(tree.size());
  for (Vertex start = 0; start < tree.size(); ++start) {
    Vertex depth = 0;
    for (Vertex v = start; tree[v].tail != kNoVertex && seen[v] == 0; v = tree[v].tail) {
      seen[v] = 1;
      path[depth++] = v;
      ticker.tick();
    }
    for (; depth > 0; ticker.tick()) visit(path[--depth]);
  }
}

}  // namespace cyclekit::mean
