// Among solutions of equal weight, chooses the one that is closest to a preferred order.
//
// That has two steps. First the cut: wherever the preferred order cuts no more than the solution
// does, its cut is taken. Then the order: the vertices come in the preferred order, except that
// each waits until the tails of all its kept arcs have come.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "cyclekit/feedback/minimal/parts.hpp"
#include "cyclekit/feedback/minimal/restore.hpp"
#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

struct Preference {
  Ranks ranks;
  /// Whether the order is an earlier solution, for a graph that may have changed since. It is then
  /// made minimal before it is compared, so that one needless cut does not lose it every tie.
  bool is_earlier_solution = false;
};

namespace detail {

/// A set of ranks that gives up its least one, several times faster than a heap does. It is a tree
/// of words, in which a bit says whether the word below it has any bit set.
class RankQueue {
 public:
  explicit RankQueue(std::size_t n) {
    do {
      n = (n / 64) + 1;
      starts_[levels_++] = words_.size();
      words_.resize(words_.size() + n, 0);
    } while (n > 1);
  }

  [[nodiscard]] bool empty() const { return words_.back() == 0; }

  void push(Vertex rank) {
    for (std::size_t level = 0; level < levels_; ++level, rank /= 64) {
      words_[starts_[level] + (rank / 64)] |= std::uint64_t{1} << (rank % 64);
    }
  }

  Vertex pop() {
    Vertex least = 0;
    for (std::size_t level = levels_; level-- > 0;) {
      least = (64 * least) + std::countr_zero(words_[starts_[level] + least]);
    }
    std::uint64_t is_gone = 1;
    for (std::size_t level = 0, index = least / 64; level < levels_; ++level, index /= 64) {
      std::uint64_t& word = words_[starts_[level] + index];
      word &= word - is_gone;  // the bit on the way to the least rank is the lowest
      is_gone = word == 0 ? 1 : 0;
    }
    return least;
  }

 private:
  std::vector<std::uint64_t> words_;     // level by level, from the bottom
  std::array<std::size_t, 6> starts_{};  // 64^6 exceeds any number of vertices
  std::size_t levels_ = 0;
};

}  // namespace detail

/// Returns the order that keeps every arc that `ranks` keeps, and always places next the vertex
/// that comes first in `preferred` among those that it may place.
inline Ranks closest_order(const Digraph& graph, const Ranks& ranks, const Ranks& preferred,
                           Context& context) {
  const EdgeList edges = graph.edges();
  const Adjacency& out = graph.out();
  struct State {
    Vertex rank;
    EdgeId waits_for;  // the kept arcs that enter it from vertices without a place
  };
  Buffer<State> states(edges.num_vertices);
  for (Vertex v = 0; v < states.size(); ++v) states[v] = {ranks[v], 0};
  for_each_index(edges.num_edges(), context, [&](EdgeId arc) {
    State& head = states[edges.targets[arc]];
    head.waits_for += ranks[edges.sources[arc]] < head.rank ? 1 : 0;
  });
  detail::RankQueue free(edges.num_vertices);
  for (Vertex v = 0; v < states.size(); ++v) {
    if (states[v].waits_for == 0) free.push(preferred[v]);
  }
  const Buffer<Vertex> by_preference = invert(preferred);
  Ranks closest(edges.num_vertices);
  Ticker ticker(context);
  for (Vertex placed = 0; !free.empty(); ++placed) {
    const Vertex u = by_preference[free.pop()];
    closest[u] = placed;
    ticker.tick(out.degree(u) + 1);
    const Vertex rank = states[u].rank;
    for (const Vertex v : out.neighbors_of(u)) {
      const bool is_kept = rank < states[v].rank;
      states[v].waits_for -= is_kept ? 1 : 0;
      if (is_kept & (states[v].waits_for == 0)) free.push(preferred[v]);
    }
  }
  return closest;
}

namespace detail {

/// Says for each part whether the preferred order meets the constraints at its vertices, and cuts
/// no more weight within it than `ranks` does.
template <class Cost>
std::vector<bool> parts_to_prefer(const Digraph& graph, const Constraints& constraints,
                                  const StrongComponents& parts, const Ranks& ranks,
                                  const Ranks& preferred, Context& context) {
  const EdgeList edges = graph.edges();
  const auto cuts = [&](const Ranks& order, EdgeId arc) {
    return order[edges.sources[arc]] >= order[edges.targets[arc]];
  };
  Buffer<Cost> savings(parts.count(), Cost{0});
  const Buffer<Cost> budgets = constraints.budgets<Cost>();
  Buffer<Cost> loads(budgets.size(), Cost{0});
  for_each_index(edges.num_edges(), context, [&](EdgeId arc) {
    const Vertex part = parts.component[edges.targets[arc]];
    const bool inside = part == parts.component[edges.sources[arc]];
    const Cost weight = graph.weights().get<Cost>(arc);
    savings[part] +=
        only_if(inside & cuts(ranks, arc), weight) - only_if(inside & cuts(preferred, arc), weight);
    // Between two parts, only an arc that both orders cut can end up cut.
    if (!loads.empty() && cuts(preferred, arc) && (inside || cuts(ranks, arc))) {
      loads[edges.targets[arc]] += weight;
    }
  });
  std::vector<bool> chosen(parts.count());
  for (Vertex part = 0; part < parts.count(); ++part) chosen[part] = savings[part] >= Cost{0};
  for (Vertex v = 0; v < loads.size(); ++v) {
    if (!within_budget(loads[v], budgets[v])) chosen[parts.component[v]] = false;
  }
  for (const EdgeId arc : constraints.protected_arcs) {
    const Vertex part = parts.component[edges.targets[arc]];
    if (part == parts.component[edges.sources[arc]] && cuts(preferred, arc)) chosen[part] = false;
  }
  return chosen;
}

}  // namespace detail

/// Returns an order that takes the parts in turn, and arranges each as `preferred` does if that is
/// allowed and no heavier, or else as `ranks` does. Only arcs that both orders cut may run from a
/// part to an earlier one. The result then weighs no more than either order.
inline Ranks prefer_by_part(const Digraph& graph, const Constraints& constraints,
                            const StrongComponents& parts, const Ranks& ranks,
                            const Ranks& preferred, Context& context) {
  const std::vector<bool> chosen =
      with_integer(total_bits(graph), [&]<class Cost>(std::type_identity<Cost>) {
        return detail::parts_to_prefer<Cost>(graph, constraints, parts, ranks, preferred, context);
      });
  return order_by_part(parts, context, [&](Vertex v) {
    return chosen[parts.component[v]] ? preferred[v] : ranks[v];
  });
}

/// Takes both steps, on the smallest parts in which the two orders can be compared. A minimal
/// solution stays minimal, unless that takes until the deadline.
inline Solution follow_preference(const Digraph& graph, const Constraints& constraints,
                                  Solution solution, const Preference& preference,
                                  const Deadline& deadline, Context& context) {
  const EdgeList edges = graph.edges();
  const Ranks preferred = preference.is_earlier_solution
                              ? make_minimal(graph, preference.ranks, deadline, context).ranks
                              : preference.ranks;
  const StrongComponents parts = contested_parts(graph.out(), solution.ranks, preferred, context);
  Solution mixed{prefer_by_part(graph, constraints, parts, solution.ranks, preferred, context)};
  if (!solution.minimal) {
    solution = std::move(mixed);
  } else if (const Buffer<EdgeId> cut = cut_arcs(edges, mixed.ranks, context);
             cut != cut_arcs(edges, solution.ranks, context)) {
    solution = make_minimal(graph, mixed.ranks, deadline, context);
  }
  solution.ranks = closest_order(graph, solution.ranks, preference.ranks, context);
  return solution;
}

}  // namespace cyclekit::feedback
