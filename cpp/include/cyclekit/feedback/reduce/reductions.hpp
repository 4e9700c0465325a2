// Rules that shrink a feedback arc set problem and keep its optimum.
//
//   merge     Every order cuts the loops, all or none of some parallel arcs, and one direction of
//             each pair of opposite arcs. So the lighter direction is paid for at once.
//   split     Arcs between strong components are never cut.
//   contract  If v has one entering arc, u -> v, that costs no less than all its leaving arcs, then
//             moving v to just after u never costs more: v becomes part of u. Likewise with the
//             arcs reversed. This bypasses chains, and with `merge` it cuts an arc that is a
//             minimum cut of the series-parallel cycles through it.
//
// The rules run in rounds of O(m) each, while they pay. An order of what is left lifts to one of
// the whole network that costs `offset` more. If it is minimal, so is the lifted one: the paths
// that close a cycle with each cut arc lift too.
//
// check/feedback_bound.hpp replays these rules from a certificate, and stored certificates must
// stay valid. So a new or changed rule needs a new kind of step there.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

/// Turns an order of the reduced network's vertices into one of the original's.
class Lifting {
 public:
  /// One renumbering of the vertices.
  struct Step {
    Buffer<Vertex> image;     ///< by old vertex: the new one, or kNoVertex if it was dropped
    Buffer<Vertex> sequence;  ///< the old vertices; those of one image keep this order
    Buffer<Vertex> block;     ///< by old vertex, or empty: lower blocks come first
  };

  void push(Step step) { steps_.push_back(std::move(step)); }

  [[nodiscard]] Ranks lift(Ranks ranks, Context& context) const {
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      Buffer<Vertex> order = sort_by_key(step->sequence, ranks.size(), context, [&](Vertex v) {
        return step->image[v] == kNoVertex ? 0 : ranks[step->image[v]];
      });
      if (!step->block.empty()) {
        order = sort_by_key(order, order.size(), context, [&](Vertex v) { return step->block[v]; });
      }
      ranks = invert(order);
    }
    return ranks;
  }

 private:
  std::vector<Step> steps_;
};

/// What the rules did. The vertices that are left are numbered through, component by component.
struct History {
  Lifting lifting;
  Buffer<Vertex>
      names;  ///< by vertex that is left: the original one that the others were merged into
  EdgeSets contractions;  ///< as in `Certificate`
};

template <class Cost>
struct Reduction {
  /// Each is strongly connected, has no loops or parallel arcs, and has its vertices in reverse
  /// postorder.
  std::vector<Network<Cost>> components;
  Cost offset{0};  ///< the weight that the rules have cut
  History history;
};

namespace detail {

template <class Cost>
class Reducer {
 public:
  Reducer(Network<Cost> network, Context& context)
      : network_(std::move(network)), context_(&context) {
    result_.history.names = identity(network_.num_vertices);
  }

  Reduction<Cost> run(const Deadline& last_round) && {
    for (std::uint64_t work = 0;;) {
      work += network_.num_arcs();
      merge();
      split();
      tighten_budgets();
      const Vertex least_gain = work < kFreeWork ? 1 : 1 + (network_.num_arcs() / kLeastShare);
      if (last_round.passed()) break;
      const bool entering = contract(/*reversed=*/false, least_gain);
      const bool leaving = contract(/*reversed=*/true, least_gain);
      if (!entering && !leaving) break;
      for (Buffer<Vertex>& vertices : contracted_) {
        result_.history.contractions.add(std::exchange(vertices, {}));
      }
    }
    separate_components();
    return std::move(result_);
  }

 private:
  // Once the rounds have handled kFreeWork arcs, a further one runs only if it removes at least one
  // in kLeastShare of the arcs. That keeps the time linear, at the price of larger components.
  static constexpr std::uint64_t kFreeWork = 4'000'000;
  static constexpr Vertex kLeastShare = 32;

  void cut_loop(Vertex v, const Cost& cost) {
    if (is_unlimited(cost)) refuse_constraints();
    result_.offset += cost;
    if (network_.has_budget(v)) network_.budgets[v] -= cost;
  }

  void merge() {
    struct Pair {
      Vertex high;
      bool has_up = false, has_down = false;
      Cost up{0}, down{0};  // from the lower vertex to the higher, and back
    };
    const auto low_end = [&](EdgeId arc) {
      return std::min(network_.tails[arc], network_.heads[arc]);
    };
    const Vertex n = network_.num_vertices;
    const Buffer<EdgeId> arcs = sort_by_key(identity(network_.num_arcs()), n, *context_, low_end);
    Network<Cost> merged;
    merged.reserve(arcs.size());
    std::vector<Pair> pairs;  // of the vertex `low`
    Buffer<Vertex> pair_of(n, 0);
    Vertex low = 0;
    const auto emit = [&] {
      for (Pair& pair : pairs) {
        if (pair.has_up && pair.has_down && !network_.has_budget(low) &&
            !network_.has_budget(pair.high)) {
          cancel(pair.up, pair.down);
          pair.has_up = pair.up != Cost{0};
          pair.has_down = pair.down != Cost{0};
        }
        if (pair.has_up) merged.add(low, pair.high, pair.up);
        if (pair.has_down) merged.add(pair.high, low, pair.down);
      }
      pairs.clear();
    };
    for_each_index(arcs.size(), *context_, [&](EdgeId k) {
      constexpr EdgeId kAhead = 16;  // arcs between a prefetch and its use
      if (k + kAhead < arcs.size()) {
        prefetch(&network_.tails[arcs[k + kAhead]]);
        prefetch(&network_.heads[arcs[k + kAhead]]);
        prefetch(&network_.costs[arcs[k + kAhead]]);
      }
      const EdgeId arc = arcs[k];
      if (low_end(arc) != low) emit();
      low = low_end(arc);
      const Vertex high = std::max(network_.tails[arc], network_.heads[arc]);
      if (high == low) return cut_loop(low, network_.costs[arc]);
      if (pair_of[high] >= pairs.size() || pairs[pair_of[high]].high != high) {
        pair_of[high] = static_cast<Vertex>(pairs.size());
        pairs.push_back({high});
      }
      Pair& pair = pairs[pair_of[high]];
      const bool up = network_.tails[arc] == low;
      (up ? pair.has_up : pair.has_down) = true;
      Cost& total = up ? pair.up : pair.down;
      total = add_costs(total, network_.costs[arc]);
    });
    emit();
    merged.num_vertices = n;
    merged.budgets = std::move(network_.budgets);
    network_ = std::move(merged);
  }

  void cancel(Cost& up, Cost& down) {
    if (is_unlimited(up) && is_unlimited(down)) refuse_constraints();
    const Cost paid = within_budget(up, down) && !is_unlimited(up) ? up : down;
    result_.offset += paid;
    if (!is_unlimited(up)) up -= paid;
    if (!is_unlimited(down)) down -= paid;
  }

  /// Numbers the vertices of each component consecutively, and drops those on no cycle.
  void split() {
    const Adjacency out = out_adjacency(network_.edges());
    StrongComponents components = strong_components(out, *context_);
    Buffer<Vertex> image(network_.num_vertices, kNoVertex);
    Vertex count = 0;
    component_ends_.clear();
    for (Vertex index = 0; index < components.count(); ++index) {
      if (components.members(index).size() == 1) continue;
      for (const Vertex v : components.members(index)) image[v] = count++;
      component_ends_.push_back(count);
    }
    rename(image, count, [&](Vertex v) { return image[v] != kNoVertex; });
    renumber(image, count, [&](EdgeId arc) {
      return components.component[network_.tails[arc]] == components.component[network_.heads[arc]];
    });
    result_.history.lifting.push(
        {std::move(image), std::move(components.vertices), std::move(components.component)});
  }

  /// Protects the arcs that exceed a budget, and lifts the budgets that cannot bind.
  void tighten_budgets() {
    if (network_.budgets.empty()) return;
    Buffer<Cost> entering(network_.num_vertices, Cost{0});
    for_each_index(network_.num_arcs(), *context_, [&](EdgeId arc) {
      const Vertex head = network_.heads[arc];
      Cost& cost = network_.costs[arc];
      if (!within_budget(cost, network_.budgets[head])) cost = Cost{kUnlimited};
      if (!is_unlimited(cost)) entering[head] += cost;
    });
    for (Vertex v = 0; v < network_.num_vertices; ++v) {
      if (entering[v] <= network_.budgets[v]) network_.budgets[v] = Cost{kUnlimited};
    }
  }

  /// Returns for each vertex the arc along which it can be contracted, or kNoEdge.
  [[nodiscard]] Buffer<EdgeId> contractible_arcs(const Buffer<Vertex>& from,
                                                 const Buffer<Vertex>& to) const {
    constexpr EdgeId kRuledOut = kNoEdge - 1;
    Buffer<EdgeId> via(network_.num_vertices, kNoEdge);
    Buffer<Cost> onward(network_.num_vertices, Cost{0});
    for_each_index(network_.num_arcs(), *context_, [&](EdgeId arc) {
      via[to[arc]] = via[to[arc]] == kNoEdge ? arc : kRuledOut;
      onward[from[arc]] = add_costs(onward[from[arc]], network_.costs[arc]);
      // Moving either end could shift weight onto a vertex that has no room for it.
      if (network_.has_budget(network_.heads[arc])) via[from[arc]] = via[to[arc]] = kRuledOut;
    });
    for (Vertex v = 0; v < network_.num_vertices; ++v) {
      const bool heavy =
          via[v] < kRuledOut && (network_.is_protected(via[v]) ||
                                 (!is_unlimited(onward[v]) && onward[v] <= network_.costs[via[v]]));
      if (!heavy) via[v] = kNoEdge;
    }
    return via;
  }

  /// Contracts every vertex that can be, if there are at least `least_gain`. Doing so at once
  /// equals doing so one by one: a contraction only lowers the leaving cost of the vertex that
  /// stays.
  bool contract(bool reversed, Vertex least_gain) {
    const Buffer<Vertex>& from = reversed ? network_.heads : network_.tails;
    const Buffer<Vertex>& to = reversed ? network_.tails : network_.heads;
    const Vertex n = network_.num_vertices;
    Buffer<EdgeId> via = contractible_arcs(from, to);
    if (n - std::ranges::count(via, kNoEdge) < least_gain) return false;

    constexpr Vertex kOnPath = kNoVertex - 1;
    Lifting::Step step{Buffer<Vertex>(n, kNoVertex), {}, {}};
    std::vector<Vertex> path;
    Vertex count = 0;
    for_each_index(n, *context_, [&](Vertex v) {
      for (; step.image[v] == kNoVertex; v = from[via[v]]) {
        step.image[v] = kOnPath;
        path.push_back(v);
        if (via[v] == kNoEdge) break;
      }
      Vertex image = step.image[v];
      if (image == kOnPath) {  // the path ends at a root, or closes a cycle and is its root
        via[path.back()] = kNoEdge;
        image = count++;
      }
      for (; !path.empty(); path.pop_back()) {
        step.image[path.back()] = image;
        step.sequence.push_back(path.back());
      }
    });
    if (reversed) std::ranges::reverse(step.sequence);
    for (Vertex v = 0; v < n; ++v) {
      if (via[v] != kNoEdge) contracted_[reversed ? 1 : 0].push_back(result_.history.names[v]);
    }
    rename(step.image, count, [&](Vertex v) { return via[v] == kNoEdge; });
    renumber(step.image, count, [&](EdgeId arc) { return via[to[arc]] != arc; });
    result_.history.lifting.push(std::move(step));
    return true;
  }

  /// Passes on the name of each vertex that `stays` to its image.
  template <class Stays>
  void rename(const Buffer<Vertex>& image, Vertex count, const Stays& stays) {
    Buffer<Vertex> names(count);
    for (Vertex v = 0; v < image.size(); ++v) {
      if (stays(v)) names[image[v]] = result_.history.names[v];
    }
    result_.history.names = std::move(names);
  }

  /// Replaces each vertex by its image, and drops the arcs for which `keep` does not hold.
  template <class Keep>
  void renumber(const Buffer<Vertex>& image, Vertex count, const Keep& keep) {
    if (!network_.budgets.empty()) {
      Buffer<Cost> budgets(count, Cost{kUnlimited});
      for (Vertex v = 0; v < network_.num_vertices; ++v) {
        if (image[v] != kNoVertex && network_.has_budget(v))
          budgets[image[v]] = network_.budgets[v];
      }
      network_.budgets = std::move(budgets);
    }
    EdgeId kept = 0;
    for_each_index(network_.num_arcs(), *context_, [&](EdgeId arc) {
      if (!keep(arc)) return;
      const Vertex tail = image[network_.tails[arc]];
      const Vertex head = image[network_.heads[arc]];
      if (tail == head) return cut_loop(tail, network_.costs[arc]);
      network_.tails[kept] = tail;
      network_.heads[kept] = head;
      network_.costs[kept++] = network_.costs[arc];
    });
    network_.num_vertices = count;
    network_.tails.resize(kept);
    network_.heads.resize(kept);
    network_.costs.resize(kept);
  }

  void separate_components() {
    auto& components = result_.components;
    if (component_ends_.size() == 1) return components.push_back(std::move(network_));
    Buffer<Vertex> owner;
    for (const Vertex end : component_ends_) {
      const auto first = static_cast<Vertex>(owner.size());
      owner.resize(end, static_cast<Vertex>(components.size()));
      components.emplace_back().num_vertices = end - first;
      if (network_.budgets.empty()) continue;
      components.back().budgets.assign(network_.budgets.begin() + first,
                                       network_.budgets.begin() + end);
    }
    for_each_index(network_.num_arcs(), *context_, [&](EdgeId arc) {
      const Vertex index = owner[network_.tails[arc]];
      const Vertex first = component_ends_[index] - components[index].num_vertices;
      components[index].add(network_.tails[arc] - first, network_.heads[arc] - first,
                            network_.costs[arc]);
    });
  }

  Network<Cost> network_;
  Context* context_;
  Reduction<Cost> result_;
  std::vector<Vertex> component_ends_;
  std::array<Buffer<Vertex>, 2> contracted_;  // in this round: along entering and leaving arcs
};

}  // namespace detail

/// Reduces a network whose constraints can be met. No round but the first starts after
/// `last_round`.
template <class Cost>
Reduction<Cost> reduce(Network<Cost> network, const Deadline& last_round, Context& context) {
  return detail::Reducer<Cost>(std::move(network), context).run(last_round);
}

}  // namespace cyclekit::feedback
