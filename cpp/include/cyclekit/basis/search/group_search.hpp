// De Pina's step for a long witness: branch and bound over groups of roots.
//
// A cycle is odd if it has an odd number of edges in the witness. Every odd cycle passes through a
// root, as the roots cover the witness's edges. A search from one root finds the lightest odd cycle
// through it, but it must go half as far as that cycle is long. On a torus or in a glass, that is a
// search of most of the graph from each of hundreds of roots.
//
// So we search from a whole group of roots at once, which costs little more than from one. Each
// vertex v gets its distance d(v) to the nearest root, and a side: the parity of the witness's
// edges on that path, plus a bit that is chosen for each root so that neighbouring roots agree. An
// edge is a conflict if the sides of its ends differ although it is not in the witness, or the
// reverse. Around any cycle the sides cancel, so an odd cycle has a conflict (x, y). If the cycle
// passes through the group, it weighs at least d(x) + w(x, y) + d(y).
//
// A second search runs back from the conflicts. It gives each vertex a bound r(v) on the way to the
// group that passes a conflict. An odd cycle through the group and v weighs at least d(v) + r(v).
// So only the region where that sum is below the best weight so far can hold a lighter cycle. Roots
// outside the region are done. The others are split in two groups, which are searched in the same
// way, but only within the region. Smaller groups give tighter bounds, so the regions shrink fast.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/basis/reduce/weighted_kernel.hpp"
#include "cyclekit/basis/search/even_path.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis::detail {

/// Chooses a bit for each root of a group, so that the sides agree where two roots' searches first
/// meet. These are disjoint sets, in which each member knows its bit relative to its parent's.
/// A cell is twice a root's index in the group, plus a parity.
class RootSides {
 public:
  void reset(std::size_t num_roots) {
    parents_.resize(num_roots);
    for (std::uint32_t root = 0; root < num_roots; ++root) parents_[root] = 2 * root;
  }

  /// Puts the two cells on the same side and returns true, unless they are on different sides.
  bool join(std::uint32_t left, std::uint32_t right) {
    left = find(left);
    right = find(right);
    if (left / 2 == right / 2) return left == right;
    if (left < right) std::swap(left, right);
    parents_[left / 2] = right ^ (left % 2);
    return true;
  }

 private:
  std::uint32_t find(std::uint32_t cell) {
    for (;;) {
      std::uint32_t& parent = parents_[cell / 2];
      if (parent / 2 == cell / 2) return cell;
      parent = parents_[parent / 2] ^ (parent % 2);
      cell = parent ^ (cell % 2);
    }
  }

  std::vector<std::uint32_t> parents_;
};

template <class Weight>
class GroupSearch {
 public:
  GroupSearch(const WeightedKernel<Weight>& graph, std::span<const EdgeId> ranks, Context& context)
      : graph_(graph), ranks_(ranks), nodes_(graph.num_vertices(), Node{}), ticker_(context) {}

  /// Sets `weight` and `cycle` to the lightest odd cycle and returns true, unless the search passes
  /// its limits. `ranks` must mark the edges of `support`.
  bool run(std::span<const EdgeId> support, const SearchLimits& limits, Weight& weight,
           std::vector<EdgeId>& cycle) {
    limits_ = limits;
    work_ = 0;
    gave_up_ = false;
    best_ = graph_.infinity();
    choose_roots(support);
    // The first search stops at the lightest conflict. A root next to it gives a good first bound.
    grow(roots_, true);
    const std::span<Vertex> rest = search_nearest_root(roots_);
    search_group(rest);
    for (const Vertex root : roots_) nodes_[root].depth = 0;
    weight = best_;
    cycle.swap(cycle_);
    return !gave_up_;
  }

  /// The arcs that the last run scanned.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  struct Node {
    Weight distance;  // d(v)
    Weight way_back;  // r(v)
    EdgeId via;
    std::uint32_t cell;   // as in `RootSides`: the nearest root, and the parity of the path to it
    std::uint32_t stamp;  // the fields above count only in the search of this number
    std::int32_t depth;   // how many of the nested regions hold the vertex, or `kDone`
  };

  /// Marks a root whose cycles have all been seen, so that later searches avoid it.
  static constexpr std::int32_t kDone = -1;

  void choose_roots(std::span<const EdgeId> support) {
    next_stamp();
    roots_.clear();
    for (const EdgeId edge : support) {
      Node& source = nodes_[graph_.source(edge)];
      if (source.stamp == stamp_ || nodes_[graph_.target(edge)].stamp == stamp_) continue;
      source.stamp = stamp_;
      roots_.push_back(graph_.source(edge));
    }
  }

  void next_stamp() {
    if (++stamp_ != 0) return;
    for (Node& node : nodes_) node.stamp = 0;
    stamp_ = 1;
  }

  void search_group(std::span<Vertex> group) {
    if (gave_up_) return;
    if (group.size() <= 2) {
      for (const Vertex root : group) search_root(root);
      return;
    }
    const std::uint64_t work_before = work_;
    grow(group, false);
    // Where the roots' balls hardly overlap, as in an expander, smaller groups would gain nothing.
    const bool overlapping = 2 * (work_ - work_before) < group.size() * root_work_;
    const std::size_t region_start = regions_.size();
    enter_region();

    const auto done =
        std::ranges::partition(group, [&](Vertex v) { return nodes_[v].depth == depth_; });
    for (const Vertex root : done) nodes_[root].depth = kDone;
    if (done.size() < group.size()) {
      const std::span<Vertex> rest = search_nearest_root(group.first(group.size() - done.size()));
      if (!overlapping) {
        for (const Vertex root : rest) search_root(root);
      } else if (2 * rest.size() <= group.size()) {
        search_group(rest);
      } else {
        split_by_distance(rest);
        search_group(rest.first(rest.size() / 2));
        search_group(rest.subspan(rest.size() / 2));
      }
    }
    leave_region(region_start);
  }

  /// Searches from the root of the lightest conflict, and returns the other roots of the group.
  std::span<Vertex> search_nearest_root(std::span<Vertex> group) {
    const auto nearest = std::ranges::find(group, nearest_root_);
    if (nearest != group.end()) std::iter_swap(group.begin(), nearest);
    search_root(group[0]);
    return group.subspan(1);
  }

  void search_root(Vertex root) {
    const std::uint64_t work_before = work_;
    grow({&root, 1}, false);
    root_work_ = work_ - work_before;
    nodes_[root].depth = kDone;
  }

  /// Moves the roots that the last search found nearest into the first half of the group.
  void split_by_distance(std::span<Vertex> group) {
    const auto key = [&](Vertex v) {
      return std::pair(nodes_[v].stamp == stamp_ ? nodes_[v].distance : best_, v);
    };
    sort_ticking(group, ticker_, [&](Vertex u, Vertex v) { return key(u) < key(v); });
  }

  /// Dijkstra's algorithm from all roots of the group, to half the best weight. It lists the
  /// conflicts, and keeps any lighter cycle that a conflict closes on the paths of a single root.
  void grow(std::span<const Vertex> group, bool stop_at_conflict) {
    next_stamp();
    sides_.reset(group.size());
    conflicts_.clear();
    frontier_.clear();
    for (std::uint32_t k = 0; k < group.size(); ++k) {
      Node& node = nodes_[group[k]];
      node = {Weight{}, best_, kNoEdge, 2 * k, stamp_, node.depth};
      frontier_.push(Weight{}, group[k]);
    }
    Weight lightest = best_;
    EdgeId closing = kNoEdge;
    while (!frontier_.empty() && !gave_up_) {
      const auto [distance, u] = frontier_.pop();
      const Node from = nodes_[u];
      if (from.distance < distance) continue;
      if (distance + distance >= (stop_at_conflict ? lightest : best_)) break;
      std::uint64_t scanned = 1;
      for (const auto& [weight, v, edge] : graph_.arcs(u)) {
        const Weight through = distance + weight;
        if (through >= best_ || ++scanned > limits_.degree) break;
        Node& to = nodes_[v];
        const EdgeId rank = ranks_[edge];
        if (to.depth < depth_ || rank == kRemovedRank) continue;
        const std::uint32_t cell = from.cell ^ (rank != kPlainRank ? 1 : 0);
        if (to.stamp != stamp_ || through < to.distance) {
          if (through + through >= best_) continue;
          to = {through, best_, edge, cell, stamp_, to.depth};
          frontier_.push(through, v);
        } else if (to.cell != cell && to.distance <= distance) {
          const Weight bound = through + to.distance;
          if (bound >= best_ || sides_.join(cell, to.cell)) continue;
          conflicts_.push_back(edge);
          if (bound < lightest) {
            lightest = bound;
            nearest_root_ = group[std::min(cell, to.cell) / 2];
          }
          if (cell / 2 == to.cell / 2) {
            best_ = bound;
            closing = edge;
          }
        }
      }
      work_ += scanned;
      ticker_.tick(scanned);
      gave_up_ = scanned > limits_.degree || work_ > limits_.work;
    }
    if (closing != kNoEdge) keep_cycle(closing);
  }

  /// Follows the paths from the chord's ends until they meet, which may be before their root.
  void keep_cycle(EdgeId chord) {
    cycle_.assign(1, chord);
    best_ = graph_.weight(chord);
    for (Vertex u = graph_.source(chord), v = graph_.target(chord); u != v;) {
      Vertex& farther = nodes_[u].distance > nodes_[v].distance ? u : v;
      cycle_.push_back(nodes_[farther].via);
      best_ += graph_.weight(cycle_.back());
      farther = graph_.other_end(cycle_.back(), farther);
    }
  }

  /// Searches back from the conflicts of `grow`, and confines later searches to what it reaches.
  void enter_region() {
    ++depth_;
    frontier_.clear();
    const auto offer = [&](Vertex v, const Weight& way_back) {
      Node& node = nodes_[v];
      if (node.stamp != stamp_ || way_back >= node.way_back || way_back + node.distance >= best_)
        return;
      node.way_back = way_back;
      frontier_.push(way_back, v);
    };
    for (const EdgeId edge : conflicts_) {
      const Vertex x = graph_.source(edge);
      const Vertex y = graph_.target(edge);
      offer(x, nodes_[y].distance + graph_.weight(edge));
      offer(y, nodes_[x].distance + graph_.weight(edge));
    }
    while (!frontier_.empty() && !gave_up_) {
      const auto [way_back, u] = frontier_.pop();
      if (nodes_[u].way_back < way_back) continue;
      nodes_[u].depth = depth_;
      regions_.push_back(u);
      std::uint64_t scanned = 1;
      for (const auto& arc : graph_.arcs(u)) {
        if (way_back + arc.weight >= best_) break;
        ++scanned;
        offer(arc.head, way_back + arc.weight);
      }
      work_ += scanned;
      ticker_.tick(scanned);
    }
  }

  void leave_region(std::size_t start) {
    --depth_;
    for (const Vertex v : std::span(regions_).subspan(start)) {
      nodes_[v].depth = std::min(nodes_[v].depth, depth_);
    }
    regions_.resize(start);
  }

  const WeightedKernel<Weight>& graph_;
  std::span<const EdgeId> ranks_;
  Buffer<Node> nodes_;
  std::uint32_t stamp_ = 0;
  std::int32_t depth_ = 0;
  std::vector<Vertex> roots_;
  std::vector<Vertex> regions_;  // the vertices of the nested regions, the innermost last
  std::vector<EdgeId> conflicts_;
  RootSides sides_;
  DijkstraQueue<Weight> frontier_;
  Vertex nearest_root_ = kNoVertex;  // a root of the lightest conflict of the last search
  Weight best_{};                    // the weight of `cycle_`
  std::vector<EdgeId> cycle_;
  SearchLimits limits_;
  std::uint64_t work_ = 0;
  std::uint64_t root_work_ = 0;  // the work of the last search from a single root
  bool gave_up_ = false;
  Ticker ticker_;
};

}  // namespace cyclekit::basis::detail
