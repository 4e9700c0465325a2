// Simulated annealing over an order of the kept vertices.
//
// The order proves that no cycle is left. In a directed graph every kept arc points forward in it
// (Galinier, Lemamou and Bouzidi, Journal of Heuristics 19, 2013). In an undirected graph each kept
// vertex has at most one earlier neighbour, its parent (Qin and Zhou, Eur. Phys. J. B 87, 2014).
//
// A move puts a cut vertex into the order, and cuts the vertices that are then in conflict with it.
// It is made if those cost no more than the vertex itself plus a random allowance, whose mean is
// the temperature. Kept vertices drift within the gaps that their neighbours leave them, which
// opens room for later moves.
//
// Only the order among neighbours matters, so there is no list. Each kept vertex has a 64-bit
// position, and a vertex that moves draws a new one from its gap.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/cover_search.hpp"
#include "cyclekit/feedback/vertices/search/minimal.hpp"
#include "cyclekit/numeric/logarithm.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::feedback::vertices {
namespace detail {

class KeptOrder {
 public:
  /// `is_cut` must meet every cycle, and hold no vertex of infinite cost.
  KeptOrder(const Component& component, std::span<const double> costs, const VertexSet& is_cut,
            Random random, Context& context)
      : component_(&component),
        costs_(costs),
        random_(random),
        ticker_(context),
        positions_(component.size(), kCut),
        savings_(costs.begin(), costs.end()),
        cut_(members_of(is_cut)),
        parents_(component.directed() ? 0 : component.size(), kNoVertex) {
    Buffer<Vertex> order = component.directed()
                               ? invert(topological_ranks(component.out(), is_cut, context))
                               : root_trees(is_cut);
    std::erase_if(order, [&](Vertex v) { return is_cut[v] != 0; });
    spread_out(order);
    for (const Vertex v : order) add_to_pairs(v, -costs_[v]);
  }

  /// Returns by how much the cost has changed since the start.
  [[nodiscard]] double change() const { return change_; }

  [[nodiscard]] const Buffer<Vertex>& cut() const { return cut_; }

  /// Makes one pass, of as many tries as there are cut vertices. Each picks its vertex at random,
  /// because in a fixed order a move would often be undone by the vertex that it has just cut.
  void try_moves(double temperature) {
    const auto& exponential = exponential_quantiles();
    for (std::size_t moves = cut_.size(); moves > 0 && !cut_.empty(); --moves) {
      ticker_.tick();
      const std::uint64_t draw = random_.next();
      const std::size_t index = ((draw >> 32) * cut_.size()) >> 32;
      const Vertex v = cut_[index];
      const double allowance = savings_[v] + (temperature * exponential[draw % kQuantiles]);
      if (allowance < 0) continue;
      const bool coin = (draw & kQuantiles) != 0;
      if (!(component_->directed() ? place(v, allowance, coin) : attach(v, allowance))) continue;
      cut_[index] = cut_.back();
      cut_.pop_back();
    }
    if (std::exchange(is_crowded_, false)) spread_out(kept_in_order());
  }

  /// Moves each kept vertex within its gap.
  void drift() {
    for (Vertex v = 0; v < positions_.size(); ++v) {
      if (positions_[v] == kCut || component_->out().degree(v) == 0) continue;
      component_->directed() ? place(v, 0, flip_coin()) : attach(v, 0);
    }
  }

 private:
  using Position = std::uint64_t;
  static constexpr Position kCut = 0;
  static constexpr Position kEnd = std::numeric_limits<Position>::max();
  static constexpr std::size_t kQuantiles = 4096;
  // A vertex takes a position in the first or last 2^-8 of its gap. One drawn from the whole gap
  // gives cuts that are about 2% larger on random graphs.
  static constexpr int kClosenessBits = 8;

  /// These do not come from the C library, whose logarithm differs between platforms.
  static const std::array<float, kQuantiles>& exponential_quantiles() {
    static const auto quantiles = [] {
      std::array<float, kQuantiles> made{};
      for (std::size_t k = 0; k < kQuantiles; ++k) {
        const std::int64_t logarithm = fixed_log((2 * k) + 1, -bits_of(kQuantiles));
        made[k] = std::ldexp(static_cast<float>(-logarithm), -kLogBits);
      }
      return made;
    }();
    return quantiles;
  }

  /// Returns the kept vertices, each tree in breadth-first order, and sets their parents.
  Buffer<Vertex> root_trees(const VertexSet& is_cut) {
    Buffer<Vertex> order;
    VertexSet is_reached = is_cut;
    for (Vertex root = 0, next = 0; root < is_cut.size(); ++root) {
      if (std::exchange(is_reached[root], 1) == 0) order.push_back(root);
      for (; next < order.size(); ++next) {
        ticker_.tick(component_->out().degree(order[next]) + 1);
        for (const Vertex w : component_->out().neighbors_of(order[next])) {
          if (std::exchange(is_reached[w], 1) != 0) continue;
          parents_[w] = order[next];
          order.push_back(w);
        }
      }
    }
    return order;
  }

  Buffer<Vertex> kept_in_order() {
    Buffer<Vertex> order = identity(positions_.size());
    std::erase_if(order, [&](Vertex v) { return positions_[v] == kCut; });
    sort_ticking(order, ticker_, [&](Vertex u, Vertex v) {
      return std::pair(positions_[u], u) < std::pair(positions_[v], v);
    });
    return order;
  }

  bool flip_coin() { return random_.next() % 2 == 0; }

  void spread_out(std::span<const Vertex> order) {
    const Position step = kEnd / (order.size() + 1);
    for (std::size_t k = 0; k < order.size(); ++k) positions_[order[k]] = (k + 1) * step;
  }

  /// Returns the last position before `ceiling`, or `kCut`.
  [[nodiscard]] Position last_of(std::span<const Vertex> vertices, Position ceiling = kEnd) const {
    Position last = kCut;
    for (const Vertex w : vertices) {
      last = std::max(last, only_if(positions_[w] < ceiling, positions_[w]));
    }
    return last;
  }

  /// Returns the first position beyond `floor`, or `kEnd`. Those up to `floor` wrap around.
  [[nodiscard]] Position first_of(std::span<const Vertex> vertices, Position floor = kCut) const {
    Position offset = kEnd - floor - 1;
    for (const Vertex w : vertices) offset = std::min(offset, positions_[w] - floor - 1);
    return floor + 1 + offset;
  }

  void add_to_pairs(Vertex v, double saving) {
    ticker_.tick(component_->pairs().degree(v));
    for (const Vertex w : component_->pairs().neighbors_of(v)) savings_[w] += saving;
  }

  void evict(Vertex v) {
    if (std::exchange(positions_[v], kCut) == kCut) return;
    cut_.push_back(v);
    change_ += costs_[v];
    add_to_pairs(v, costs_[v]);
    if (component_->directed()) return;
    for (const Vertex w : component_->out().neighbors_of(v)) {
      if (parents_[w] == v) parents_[w] = kNoVertex;
    }
  }

  /// Keeps v close to one end of a gap, and cuts its conflicts and its pairs. If the gap is too
  /// narrow it returns false, and all positions are spread out after this pass.
  bool keep(Vertex v, Position low, Position high, bool near_low) {
    if (high - low < 2) {
      is_crowded_ = true;
      return false;
    }
    if (positions_[v] == kCut) {
      for (const Vertex w : conflicts_) evict(w);
      for (const Vertex w : component_->pairs().neighbors_of(v)) evict(w);
      change_ -= costs_[v];
      add_to_pairs(v, -costs_[v]);
    }
    const Position offset = 1 + random_.below((high - low - 1) >> kClosenessBits);
    positions_[v] = near_low ? low + offset : high - offset;
    return true;
  }

  /// Lists as conflicts the vertices from `low` to `high`, and says whether the allowance pays.
  bool can_cut(std::span<const Vertex> vertices, Position low, Position high, double allowance) {
    conflicts_.clear();
    for (const Vertex w : vertices) {
      if (positions_[w] - low > high - low) continue;
      allowance -= costs_[w];
      if (allowance < 0) return false;
      conflicts_.push_back(w);
    }
    return true;
  }

  /// The move in a directed graph: v goes just behind its last predecessor, or just before its
  /// first successor. `behind` says which of those is tried first.
  bool place(Vertex v, double allowance, bool behind) {
    const std::span<const Vertex> before = component_->in().neighbors_of(v);
    const std::span<const Vertex> after = component_->out().neighbors_of(v);
    ticker_.tick(before.size() + after.size());
    const Position last = last_of(before);
    const Position first = first_of(after);
    conflicts_.clear();
    if (last < first) return keep(v, last, first, behind);
    if (!can_cut(behind ? after : before, first, last, allowance)) {
      behind = !behind;
      if (!can_cut(behind ? after : before, first, last, allowance)) return false;
    }
    return behind ? keep(v, last, first_of(after, last), true)
                  : keep(v, last_of(before, first), first, false);
  }

  /// The move in an undirected graph: v goes behind its first neighbour, and becomes the parent of
  /// the others. Where one has a parent already, the cheaper of those two is cut.
  bool attach(Vertex v, double allowance) {
    const std::span<const Vertex> neighbors = component_->out().neighbors_of(v);
    ticker_.tick(neighbors.size());
    const Position earliest = first_of(neighbors);
    const auto has_parent = [&](Vertex w) { return parents_[w] != kNoVertex && parents_[w] != v; };
    Vertex first = kNoVertex;
    Position high = kEnd;
    conflicts_.clear();
    for (const Vertex w : neighbors) {
      if (positions_[w] == kCut) continue;
      if (positions_[w] == earliest && first == kNoVertex) {
        first = w;
        continue;
      }
      if (has_parent(w)) {
        const Vertex parent = parents_[w];
        const bool cuts_parent =
            costs_[parent] == costs_[w] ? flip_coin() : costs_[parent] < costs_[w];
        conflicts_.push_back(cuts_parent ? parent : w);
        allowance -= costs_[conflicts_.back()];
        if (allowance < 0) return false;
        if (!cuts_parent) continue;
      }
      high = std::min(high, positions_[w]);
    }
    // If the first neighbour is a root, v may also go before it and become the root itself.
    const bool is_root = first == kNoVertex || (!has_parent(first) && flip_coin());
    if (!(is_root ? keep(v, kCut, earliest, false) : keep(v, earliest, high, flip_coin())))
      return false;
    parents_[v] = kNoVertex;
    for (const Vertex w : neighbors) {
      if (positions_[w] == kCut) continue;
      if (positions_[w] < positions_[v]) {
        parents_[v] = w;
        if (parents_[w] == v) parents_[w] = kNoVertex;
      } else {
        parents_[w] = v;
      }
    }
    return true;
  }

  const Component* component_;
  std::span<const double> costs_;
  Random random_;
  Ticker ticker_;
  Buffer<Position> positions_;
  Buffer<double>
      savings_;  // by vertex: its cost, less that of the kept vertices that it pairs with
  Buffer<Vertex> cut_;
  Buffer<Vertex> parents_;
  std::vector<Vertex> conflicts_;
  double change_ = 0;
  bool is_crowded_ = false;
};

}  // namespace detail

/// Anneals from a set that meets every cycle, and returns the best such set that it met late in the
/// run, which may cost more. The costs are whole numbers with an exact sum, or infinite for
/// vertices that may not be cut.
inline VertexSet anneal(const Component& component, std::span<const double> costs,
                        const VertexSet& start, const Schedule& schedule, Random random,
                        Context& context) {
  // A run starts at kHot times a high cost of the cut, and ends at kCold times a low one. Forests
  // freeze later than acyclic digraphs do, so their runs are cooler throughout.
  constexpr double kHot = 0.27;
  constexpr double kCold = 0.11;
  constexpr double kUndirectedScale = 0.7;
  // A pass moves only the cut vertices, so a sweep of the schedule is several of them.
  constexpr double kPassesPerSweep = 8;
  constexpr std::uint64_t kPassesPerDrift = 4;
  // Cuts from before this point of the run are seldom the best, so they are not kept.
  constexpr double kLateProgress = 0.5;
  constexpr int kStageBits = 8;  // the temperature falls by one factor in each of 2^8 stages

  std::vector<double> cut_costs;
  for (const Vertex v : members_of(start)) {
    if (costs[v] > 0) cut_costs.push_back(costs[v]);
  }
  if (cut_costs.empty()) return start;
  sort_items(cut_costs);
  const double scale = component.directed() ? 1 : kUndirectedScale;
  const double cold = scale * kCold * cut_costs[cut_costs.size() / 8];
  double temperature = scale * kHot * cut_costs[cut_costs.size() * 3 / 4];
  double factor = cold / temperature;
  for (int bit = 0; bit < kStageBits; ++bit) factor = std::sqrt(factor);

  detail::KeptOrder order(component, costs, start, random, context);
  Buffer<Vertex> best;
  double best_change = std::numeric_limits<double>::infinity();
  const double seconds = schedule.deadline.seconds_left();
  double progress = 0;
  int stage = 0;
  for (std::uint64_t pass = 1; progress < 1; ++pass) {
    progress = static_cast<double>(pass) / (kPassesPerSweep * schedule.sweeps);
    if (schedule.deadline.is_finite()) {
      const double left = schedule.deadline.seconds_left();
      progress = std::max(progress, left > 0 ? 1 - (left / seconds) : 1);
    }
    const double due = (1 - (schedule.heat * (1 - progress))) * (1 << kStageBits);
    for (; stage < due - 1; ++stage) temperature *= factor;
    for (; stage > due; --stage) temperature /= factor;
    order.try_moves(progress < 1 ? temperature : 0);
    if (pass % kPassesPerDrift == 0) order.drift();
    if (progress < kLateProgress || order.change() > best_change) continue;
    best_change = order.change();
    best = order.cut();
  }
  return set_of(component.size(), best);
}

}  // namespace cyclekit::feedback::vertices
