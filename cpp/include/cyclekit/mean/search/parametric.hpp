// Parametric shortest paths, in doubles.
//
// Young, Tarjan and Orlin, "Faster parametric shortest path and minimum-balance algorithms",
// Networks 21 (1991). Keep the tree of shortest paths, from a virtual source, under the costs w - r
// t while r rises from minus infinity. A vertex's key is the r at which an entering arc ties with
// its path. The least key is the next pivot, and the first pivot that closes a cycle is the
// optimum. Each pivot lengthens the paths of a subtree, so under unit times all take O(nm log n)
// with this binary heap.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <utility>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/mean/threaded_tree.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::mean {

class Parametric {
 public:
  Parametric(const SearchArcs& arcs, Estimate& estimate, Context& context)
      : arcs_(arcs),
        estimate_(estimate),
        ticker_(context),
        entering_(reverse(arcs)),
        forest_(arcs.num_vertices),
        paths_(arcs.num_vertices, Path{0, 0, kNever}) {}

  /// Solves the vertices from `first` to `last` - 1, which no arc enters or leaves, as far as the
  /// estimate's best ratio.
  void run(Vertex first, Vertex last) {
    std::fill(estimate_.tree.begin() + first, estimate_.tree.begin() + last, kNoTreeArc);
    if (!arcs_.unit_times) follow_instant_arcs(first, last);
    heap_.clear();
    for (Vertex v = first; v < last; ++v) lower_key(v, best_pivot(v).first);

    // Under unit times a vertex moves at most n times. The same allowance bounds the run under any
    // times and rounding errors; past it, the proof finishes the job.
    std::uint64_t moves_left = std::uint64_t{last - first} * (last - first);
    while (!heap_.empty() && moves_left > 0) {
      const auto [key, v] = pop();
      if (key != paths_[v].key) continue;
      // Keys are kept as lower bounds only: an ancestor's pivot may have raised this one.
      const auto [ratio, arc] = best_pivot(v);
      if (ratio <= key) {
        if (!pivot(v, arc)) break;
        moves_left -= std::min<std::uint64_t>(moves_left, moved_.size());
      }
      paths_[v].key = kNever;
      lower_key(v, ratio <= key ? best_pivot(v).first : ratio);
      if (heap_.size() > kStaleFactor * std::size_t{last - first}) drop_stale_keys();
    }
    for (Vertex v = first; v < last; ++v) {
      estimate_.labels[v] = paths_[v].weight - (estimate_.best.ratio * paths_[v].time);
    }
  }

 private:
  static constexpr double kNever = std::numeric_limits<double>::infinity();
  // A lowered key leaves its old entry in the heap. Those are dropped once the heap has this many
  // entries for each vertex.
  static constexpr std::size_t kStaleFactor = 3;

  /// The totals along a vertex's tree path, and its key in the heap.
  struct Path {
    double weight;
    double time;
    double key;
  };
  using Entry = std::pair<double, Vertex>;

  /// Lists the arcs into each vertex. An "edge id" here is a slot of `arcs`.
  static Adjacency reverse(const SearchArcs& arcs) {
    const EdgeId m = arcs.begin(arcs.num_vertices);
    return in_adjacency({arcs.num_vertices, {arcs.tails, m}, {arcs.heads, m}});
  }

  /// At r = minus infinity the shortest paths use only arcs of no time, which form no cycle.
  void follow_instant_arcs(Vertex first, Vertex last) {
    Buffer<EdgeId> waiting(last - first, 0);
    for (EdgeId slot = arcs_.begin(first); slot < arcs_.begin(last); ++slot) {
      if (arcs_.time(slot) == 0) ++waiting[arcs_.heads[slot] - first];
    }
    Buffer<Vertex> ready;
    for (Vertex v = first; v < last; ++v) {
      if (waiting[v - first] == 0) ready.push_back(v);
    }
    while (!ready.empty()) {
      const Vertex u = ready.back();
      ready.pop_back();
      for (EdgeId slot = arcs_.begin(u); slot < arcs_.end(u); ++slot) {
        if (arcs_.time(slot) != 0) continue;
        const Vertex v = arcs_.heads[slot];
        if (paths_[u].weight + arcs_.weight(slot) < paths_[v].weight) {
          paths_[v].weight = paths_[u].weight + arcs_.weight(slot);
          estimate_.tree[v] = {u, slot};
          forest_.move(v, u, [](Vertex /*moved*/) {});
        }
        if (--waiting[v - first] == 0) ready.push_back(v);
      }
      ticker_.tick(arcs_.end(u) - arcs_.begin(u));
    }
  }

  /// Returns the ratio above which the path through this arc is shorter than the tree path to v.
  [[nodiscard]] double tie(Vertex u, EdgeId slot, Vertex v) const {
    const double longer = paths_[u].time + arcs_.time(slot) - paths_[v].time;
    if (longer <= 0 || estimate_.tree[v].slot == slot) return kNever;
    return (paths_[u].weight + arcs_.weight(slot) - paths_[v].weight) / longer;
  }

  /// Returns the arc into v that ties first as the ratio rises, and that ratio.
  std::pair<double, TreeArc> best_pivot(Vertex v) {
    std::pair<double, TreeArc> best{kNever, kNoTreeArc};
    for (EdgeId k = entering_.begin(v); k < entering_.end(v); ++k) {
      const TreeArc arc{entering_.neighbors[k], entering_.edge_ids[k]};
      const double ratio = tie(arc.tail, arc.slot, v);
      if (ratio < best.first) best = {ratio, arc};
    }
    ticker_.tick(entering_.degree(v) + 1);
    return best;
  }

  /// Makes `arc` the tree arc of v. Returns false if that closes a cycle.
  bool pivot(Vertex v, TreeArc arc) {
    const double heavier = paths_[arc.tail].weight + arcs_.weight(arc.slot) - paths_[v].weight;
    const double longer = paths_[arc.tail].time + arcs_.time(arc.slot) - paths_[v].time;
    const TreeArc former = std::exchange(estimate_.tree[v], arc);
    moved_.clear();
    if (!forest_.move(v, arc.tail, [&](Vertex below) { moved_.push_back(below); })) {
      estimate_.best.offer(arcs_, tree_cycle(estimate_.tree, v));
      estimate_.tree[v] = former;
      return false;
    }
    for (const Vertex u : moved_) {
      paths_[u].weight += heavier;
      paths_[u].time += longer;
    }
    for (const Vertex u : moved_) {
      for (EdgeId slot = arcs_.begin(u); slot < arcs_.end(u); ++slot) {
        lower_key(arcs_.heads[slot], tie(u, slot, arcs_.heads[slot]));
      }
      ticker_.tick(arcs_.end(u) - arcs_.begin(u));
    }
    return true;
  }

  /// No key at or above a known cycle's ratio can matter, so those stay out of the heap.
  void lower_key(Vertex v, double key) {
    if (key >= paths_[v].key || key >= estimate_.best.ratio) return;
    paths_[v].key = key;
    heap_.emplace_back(key, v);
    std::ranges::push_heap(heap_, std::greater{});
  }

  Entry pop() {
    std::ranges::pop_heap(heap_, std::greater{});
    const Entry least = heap_.back();
    heap_.pop_back();
    ticker_.tick();
    return least;
  }

  void drop_stale_keys() {
    std::erase_if(heap_,
                  [&](const Entry& entry) { return entry.first != paths_[entry.second].key; });
    sort_items(heap_);  // a sorted array is a heap
    heap_.erase(std::unique(heap_.begin(), heap_.end()), heap_.end());
  }

  SearchArcs arcs_;
  Estimate& estimate_;
  Ticker ticker_;
  Adjacency entering_;
  ThreadedTree forest_;
  Buffer<Path> paths_;
  Buffer<Entry> heap_;
  Buffer<Vertex> moved_;
};

}  // namespace cyclekit::mean
