// Puts cut arcs back, one by one, unless they close a cycle. What stays cut is then minimal.
//
// The kept arcs stay in a topological order. For a backward arc, the ordered two-way search of
// Haeupler, Kavitha, Mathew, Sen and Tarjan, "Incremental cycle detection, topological ordering,
// and strong component maintenance", TALG 8 (2012), finds a cycle or repairs the order. It visits
// about sqrt(n) vertices of a random graph. Most arcs do close a cycle, and labels on a few long
// paths show that for nine in ten of them without a search.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/minimal/ordered_list.hpp"
#include "cyclekit/feedback/network.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {
namespace detail {

/// Adjacency lists with room for arcs to come.
class GrowingLists {
 public:
  GrowingLists(Vertex n, std::span<const Vertex> owners, const Ranks& ranks, Context& context)
      : ranges_(n, Range{0, 0}), neighbors_(owners.size()) {
    for_each_index(owners.size(), context, [&](EdgeId arc) { ++ranges_[ranks[owners[arc]]].size; });
    EdgeId first = 0;
    for (Range& range : ranges_) first += std::exchange(range, {first, 0}).size;
  }

  void add(Vertex v, Vertex neighbor) {
    neighbors_[ranges_[v].first + ranges_[v].size++] = neighbor;
  }
  [[nodiscard]] std::span<const Vertex> of(Vertex v) const {
    return {neighbors_.data() + ranges_[v].first, ranges_[v].size};
  }
  void prefetch_range(Vertex v) const { prefetch(&ranges_[v]); }

 private:
  struct Range {
    EdgeId first, size;
  };
  Buffer<Range> ranges_;
  Buffer<Vertex> neighbors_;
};

/// Knows for each vertex the first place that it reaches on each of some long paths, and the last
/// place that reaches it. That proves many paths, and stays true as arcs are added.
class PathLabels {
 public:
  static constexpr std::size_t kPaths = 16;  // one cache line a vertex and direction

  /// The order must be topological.
  PathLabels(const GrowingLists& out, const GrowingLists& in, std::span<const Vertex> order,
             Context& context)
      : first_reached_(order.size(), filled(kNever)), last_reaching_(order.size(), filled(-1)) {
    mark_long_paths(in, order, context);
    for_each_index(order.size(), context, [&](std::size_t k) {
      const Vertex early = order[k];
      const Vertex late = order[order.size() - 1 - k];
      Places last = last_reaching_[early];
      Places first = first_reached_[late];
      for (const Vertex u : in.of(early)) {
        for (std::size_t p = 0; p < kPaths; ++p) last[p] = std::max(last[p], last_reaching_[u][p]);
      }
      for (const Vertex v : out.of(late)) {
        for (std::size_t p = 0; p < kPaths; ++p)
          first[p] = std::min(first[p], first_reached_[v][p]);
      }
      last_reaching_[early] = last;
      first_reached_[late] = first;
    });
  }

  [[nodiscard]] bool proves_path(Vertex u, Vertex v) const {
    int hits = 0;
    for (std::size_t p = 0; p < kPaths; ++p) {
      hits += first_reached_[u][p] <= last_reaching_[v][p] ? 1 : 0;
    }
    return hits > 0;
  }

 private:
  using Places = std::array<std::int32_t, kPaths>;
  static constexpr std::int32_t kNever = std::numeric_limits<std::int32_t>::max();

  static Places filled(std::int32_t place) {
    Places places;
    places.fill(place);
    return places;
  }

  /// Chooses the paths one by one, each with as many vertices as possible that no earlier one has.
  void mark_long_paths(const GrowingLists& in, std::span<const Vertex> order, Context& context) {
    Buffer<Vertex> depth(order.size());
    std::vector<bool> used(order.size());
    const auto by_depth = [&](Vertex v) { return depth[v]; };
    for (std::size_t path = 0; path < kPaths; ++path) {
      for_each_index(order.size(), context, [&](std::size_t k) {
        Vertex deepest = 0;
        for (const Vertex u : in.of(order[k])) deepest = std::max(deepest, depth[u]);
        depth[order[k]] = deepest + (used[order[k]] ? 0 : 1);
      });
      Vertex v = std::ranges::max(order, {}, by_depth);
      for (std::int32_t place = kNever - 1;; --place) {
        first_reached_[v][path] = last_reaching_[v][path] = place;
        used[v] = true;
        if (in.of(v).empty()) break;
        v = std::ranges::max(in.of(v), {}, by_depth);
      }
    }
  }

  Buffer<Places> first_reached_;
  Buffer<Places> last_reaching_;
};

/// An acyclic graph that grows. Inside, vertices are numbered by their first ranks, which keeps
/// each search within a stretch of memory.
class GrowingDag {
 public:
  /// Starts with all arcs but `absent`; they point forward under `ranks`.
  GrowingDag(const EdgeList& edges, const Ranks& ranks, std::span<const EdgeId> absent,
             Context& context)
      : edges_(edges),
        number_(&ranks),
        sides_{Side{{edges.num_vertices, edges.sources, ranks, context}},
               Side{{edges.num_vertices, edges.targets, ranks, context}}},
        list_(edges.num_vertices),
        marks_(edges.num_vertices, 0) {
    std::vector<bool> is_absent(edges.num_edges());
    for (const EdgeId arc : absent) is_absent[arc] = true;
    for_each_index(edges.num_edges(), context, [&](EdgeId arc) {
      if (!is_absent[arc]) link(ranks[edges.sources[arc]], ranks[edges.targets[arc]]);
    });
  }

  /// Adds the arcs that close no cycle. If cancellation ends this, the graph stays valid.
  void add_arcs(std::span<const EdgeId> arcs, Context& context) {
    Ticker ticker(context);
    std::uint64_t wasted_work = 0;  // on searches that labels might have spared
    for (const EdgeId arc : arcs) {
      const Vertex tail = (*number_)[edges_.sources[arc]];
      const Vertex head = (*number_)[edges_.targets[arc]];
      ticker.tick();
      if (tail == head) continue;
      if (list_.label(tail) > list_.label(head)) {
        if (paths_ && paths_->proves_path(head, tail)) continue;
        if (finds_path(head, tail, ticker)) {
          wasted_work += sides_[0].work + sides_[1].work;
          if (wasted_work < (paths_ ? kWorkPerRelabel : 1) * edges_.num_edges()) continue;
          wasted_work = 0;
          paths_.emplace(sides_[0].lists, sides_[1].lists, invert(list_.ranks()), context);
          continue;
        }
        reorder();
      }
      link(tail, head);
    }
  }

  [[nodiscard]] Ranks ranks() const {
    const Ranks inner = list_.ranks();
    Ranks ranks(inner.size());
    for (Vertex v = 0; v < ranks.size(); ++v) ranks[v] = inner[(*number_)[v]];
    return ranks;
  }

 private:
  // The path labels are renewed whenever searches have wasted this many steps for each arc.
  static constexpr std::uint64_t kWorkPerRelabel = 8;

  /// One direction of the search. The backward one complements its labels, so that each takes its
  /// least key first.
  struct Side {
    GrowingLists lists;
    std::vector<std::pair<std::uint64_t, Vertex>> frontier{};  // a heap
    std::vector<Vertex> scanned{};
    std::uint64_t work = 0;

    [[nodiscard]] std::uint64_t next_key() const { return frontier.front().first; }
    [[nodiscard]] Vertex next() const { return frontier.front().second; }
    [[nodiscard]] std::uint64_t work_after_next() const { return work + lists.of(next()).size(); }
  };

  static bool later(const std::pair<std::uint64_t, Vertex>& left,
                    const std::pair<std::uint64_t, Vertex>& right) {
    return left.first > right.first;
  }

  void link(Vertex tail, Vertex head) {
    sides_[0].lists.add(tail, head);
    sides_[1].lists.add(head, tail);
  }

  /// Scans forward from `source` and backward from `target`, each in order, until they cross.
  bool finds_path(Vertex source, Vertex target, Ticker& ticker) {
    auto& [forward, backward] = sides_;
    marks_[source] = stamp_ += 2;
    marks_[target] = stamp_ + 1;
    forward.frontier.assign(1, {list_.label(source), source});
    backward.frontier.assign(1, {~list_.label(target), target});
    for (Side& side : sides_) {
      side.scanned.clear();
      side.work = 0;
    }
    while (!forward.frontier.empty() && !backward.frontier.empty() &&
           forward.next_key() < ~backward.next_key()) {
      const unsigned which = forward.work_after_next() <= backward.work_after_next() ? 0 : 1;
      Side& side = sides_[which];
      const std::uint64_t flip = which == 0 ? 0 : ~std::uint64_t{0};
      const std::uint64_t limit = ~sides_[1 - which].next_key();
      const std::span<const Vertex> neighbors = side.lists.of(side.next());
      side.scanned.push_back(side.next());
      std::ranges::pop_heap(side.frontier, later);
      side.frontier.pop_back();
      side.work += neighbors.size() + 1;
      ticker.tick(neighbors.size() + 1);
      for (const Vertex v : neighbors) {
        // What lies beyond the other frontier will never be scanned, and if it were marked by the
        // other side, that side would have marked this vertex.
        const std::uint64_t key = list_.label(v) ^ flip;
        if (key > limit || marks_[v] == stamp_ + which) continue;
        if (marks_[v] == stamp_ + 1 - which) return true;
        marks_[v] = stamp_ + which;
        side.lists.prefetch_range(v);
        side.frontier.emplace_back(key, v);
        std::ranges::push_heap(side.frontier, later);
      }
      forward_went_last_ = which == 0;
    }
    return false;
  }

  /// After a search that found no path, moves what it scanned to where the frontiers crossed: the
  /// target's ancestors, then the source's descendants.
  void reorder() {
    auto& [forward, backward] = sides_;
    std::vector<Vertex>& moved = backward.scanned;
    std::ranges::reverse(moved);
    moved.insert(moved.end(), forward.scanned.begin(), forward.scanned.end());
    for (const Vertex v : moved) list_.remove(v);
    list_.insert_after(forward_went_last_ ? backward.next() : list_.previous(forward.next()),
                       moved);
  }

  EdgeList edges_;
  const Ranks* number_;
  std::array<Side, 2> sides_;  // forward, backward
  bool forward_went_last_ = false;
  OrderedList list_;
  Buffer<std::uint32_t> marks_;  // stamp_ plus the side that has seen the vertex
  std::uint32_t stamp_ = 0;      // two for each arc, which fits
  std::optional<PathLabels> paths_;
};

}  // namespace detail

/// Keeps all arcs but `pending`, which must include those that `ranks` cuts, then adds each of
/// `pending` that closes no cycle. At the deadline it returns the order that it has.
inline Solution restore_arcs(const EdgeList& edges, const Ranks& ranks,
                             std::span<const EdgeId> pending, const Deadline& deadline,
                             Context& context) {
  std::optional<detail::GrowingDag> dag;
  const bool finished = finishes_by(deadline, context, [&](Context& timed) {
    dag.emplace(edges, ranks, pending, timed).add_arcs(pending, timed);
  });
  return {dag ? dag->ranks() : ranks, finished};
}

/// Puts back what it can of the arcs that `ranks` cuts: the heaviest first, then the shortest.
/// `weight(arc)` is a double of at least 0.
template <class Weight>
Solution make_minimal(const EdgeList& edges, const Weight& weight, const Ranks& ranks,
                      const Deadline& deadline, Context& context) {
  if (deadline.passed()) return {ranks, false};
  Buffer<EdgeId> cut = sort_by_key(
      cut_arcs(edges, ranks, context), edges.num_vertices, context,
      [&](EdgeId arc) { return ranks[edges.sources[arc]] - ranks[edges.targets[arc]]; });
  if (cut.empty()) return {ranks, true};
  // A double's exponent and first four bits rise with it, and make a key for a counting sort.
  const auto size_class = [&](EdgeId arc) {
    return (std::bit_cast<std::uint64_t>(weight(arc)) << 1) >> 49;
  };
  const auto [lightest, heaviest] = std::ranges::minmax(cut, {}, size_class);
  const std::uint64_t top = size_class(heaviest);
  cut = sort_by_key(cut, top - size_class(lightest), context,
                    [&](EdgeId arc) { return top - size_class(arc); });
  return restore_arcs(edges, ranks, cut, deadline, context);
}

inline Solution make_minimal(const Kernel& kernel, const Ranks& ranks, const Deadline& deadline,
                             Context& context) {
  const auto weight = [&](EdgeId arc) { return static_cast<double>(kernel.costs[arc] + 1); };
  return make_minimal(kernel.edges(), weight, ranks, deadline, context);
}

inline Solution make_minimal(const Digraph& graph, const Ranks& ranks, const Deadline& deadline,
                             Context& context) {
  const auto weight = [&](EdgeId arc) { return graph.weights().approximate(arc); };
  return make_minimal(graph.edges(), weight, ranks, deadline, context);
}

}  // namespace cyclekit::feedback
