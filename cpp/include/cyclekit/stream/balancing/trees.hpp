// Shallow trees out of and into vertex 0 of a strongly connected stream, in O(n) memory. They carry
// the flow that rounding leaves over, and the sum of their heights bounds the diameter, as in the
// routine ADIAM of Altschuler and Parrilo.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "cyclekit/stream/stream.hpp"

namespace cyclekit::stream {

struct SearchTree {
  Buffer<Vertex> order{0};  ///< the root first, and parents before their children
  Buffer<Vertex> depth;     ///< kNoVertex outside the tree
  Buffer<Vertex> parent;
  Buffer<RawWeight> weight;  ///< of the arc between a vertex and its parent

  explicit SearchTree(Vertex n) : depth(n, kNoVertex), parent(n, 0), weight(n, 0) { depth[0] = 0; }

  [[nodiscard]] bool holds(Vertex v) const { return depth[v] != kNoVertex; }
  [[nodiscard]] bool spans() const { return order.size() == depth.size(); }
  [[nodiscard]] Vertex height() const { return std::ranges::max(depth); }

  void attach(Vertex v, Vertex to, RawWeight arc_weight) {
    order.push_back(v);
    depth[v] = depth[to] + 1;
    parent[v] = to;
    weight[v] = arc_weight;
  }

  /// Grows the tree breadth first. `for_each_arc(u, visit)` must visit the arcs of u.
  template <class ForEachArc>
  void grow(const ForEachArc& for_each_arc) {
    for (std::size_t k = 0; !spans(); ++k) {
      if (k == order.size()) throw_changed();
      const Vertex u = order[k];
      for_each_arc(u, [&](const Arc& arc) {
        if (!holds(arc.target)) attach(arc.target, u, arc.weight);
      });
    }
  }
};

/// Returns a tree of paths from vertex 0 with the fewest arcs.
inline SearchTree tree_out(const Stream& stream, Context& context) {
  Reader reader(stream, context);
  SearchTree tree(stream.num_vertices());
  tree.grow([&](Vertex u, const auto& visit) { for_each_arc(reader.row(u), visit); });
  return tree;
}

/// Returns a tree of paths to vertex 0. A stream cannot list the arcs that enter a vertex. So
/// passes over the vertices outside the tree, upward and downward in turn, attach each to its
/// shallowest target in the tree. After pass k all vertices within k arcs of the root are attached.
/// Where the arcs may be copied, a search of the reversed arcs does the rest.
inline SearchTree tree_in(const Stream& stream, Context& context) {
  // A dense graph is usually spanned after this many passes, which cost less than reversing its
  // arcs.
  constexpr unsigned kPasses = 2;
  const Vertex n = stream.num_vertices();
  const bool dense = stream.num_arcs() / n > n / 16;
  Reader reader(stream, context);
  SearchTree tree(n);
  std::vector<Vertex> outside(n - 1);
  std::iota(outside.begin(), outside.end(), 1);
  for (unsigned pass = 0; !tree.spans() && (!stream.may_copy() || (dense && pass < kPasses));
       ++pass) {
    for (const Vertex u : outside) {
      Arc best{u, 0};
      for_each_arc(reader.row(u, pass == 0 ? n : 0), [&](const Arc& arc) {
        if (tree.depth[arc.target] < tree.depth[best.target]) best = arc;
      });
      if (best.target != u) tree.attach(u, best.target, best.weight);
    }
    if (std::erase_if(outside, [&](Vertex v) { return tree.holds(v); }) == 0) throw_changed();
    std::ranges::reverse(outside);
  }
  if (tree.spans()) return tree;

  Buffer<std::size_t> offsets(std::size_t{n} + 2, 0);
  for (const Vertex u : outside) {
    for_each_arc(reader.row(u, n), [&](const Arc& arc) { ++offsets[arc.target + 2]; });
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  Buffer<Arc> reversed(offsets.back());
  for (const Vertex u : outside) {
    for_each_arc(reader.row(u, n),
                 [&](const Arc& arc) { reversed[offsets[arc.target + 1]++] = {u, arc.weight}; });
  }
  Ticker ticker(context);
  tree.grow([&](Vertex v, const auto& visit) {
    ticker.tick(offsets[v + 1] - offsets[v]);
    for (std::size_t slot = offsets[v]; slot < offsets[v + 1]; ++slot) visit(reversed[slot]);
  });
  return tree;
}

struct SearchTrees {
  SearchTree out;
  SearchTree in;

  SearchTrees(const Stream& stream, Context& context)
      : out(tree_out(stream, context)), in(tree_in(stream, context)) {}

  /// Returns an upper bound on the diameter: every vertex reaches every other by way of the root.
  [[nodiscard]] double diameter() const { return static_cast<double>(out.height()) + in.height(); }
};

}  // namespace cyclekit::stream
