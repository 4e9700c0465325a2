// A forest in which a subtree can be walked or moved in time proportional to its size.
#pragma once

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::mean {

/// Each tree is a circular list in preorder, so a vertex's descendants are the deeper ones after
/// it.
class ThreadedTree {
 public:
  /// Every vertex starts as a root.
  explicit ThreadedTree(Vertex n) : nodes_(n) {
    for (Vertex v = 0; v < n; ++v) nodes_[v] = {v, v, 0};
  }

  /// Moves the subtree of v under `parent`, and calls `visit` on each of its vertices. Returns
  /// false and moves nothing if `parent` is in it.
  template <class Visit>
  bool move(Vertex v, Vertex parent, const Visit& visit) {
    const Vertex last = cut_unless_holding(v, parent);
    if (last == kNoVertex) return false;
    const Vertex deeper = nodes_[parent].depth + 1 - nodes_[v].depth;
    link(last, nodes_[parent].next);
    link(parent, v);
    for (Vertex x = v;; x = nodes_[x].next) {
      nodes_[x].depth += deeper;
      visit(x);
      if (x == last) return true;
    }
  }

  /// Works as `move`, but v moves alone. Its descendants become roots, and only they are visited.
  template <class Visit>
  bool move_alone(Vertex v, Vertex parent, const Visit& visit) {
    const Vertex last = cut_unless_holding(v, parent);
    if (last == kNoVertex) return false;
    for (Vertex x = last; x != v;) {
      visit(x);
      x = std::exchange(nodes_[x], Node{x, x, 0}).previous;
    }
    nodes_[v].depth = nodes_[parent].depth + 1;
    link(v, nodes_[parent].next);
    link(parent, v);
    return true;
  }

 private:
  struct Node {
    Vertex previous;
    Vertex next;
    Vertex depth;
  };

  void link(Vertex before, Vertex after) {
    nodes_[before].next = after;
    nodes_[after].previous = before;
  }

  /// Takes the subtree of v out of its list and returns its last vertex. If `other` is in the
  /// subtree, it returns `kNoVertex` and changes nothing.
  Vertex cut_unless_holding(Vertex v, Vertex other) {
    Vertex last = v;
    while (last != other && nodes_[nodes_[last].next].depth > nodes_[v].depth)
      last = nodes_[last].next;
    if (last == other) return kNoVertex;
    link(nodes_[v].previous, nodes_[last].next);
    return last;
  }

  Buffer<Node> nodes_;
};

}  // namespace cyclekit::mean
