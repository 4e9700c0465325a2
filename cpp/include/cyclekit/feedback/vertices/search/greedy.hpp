// The greedy method: cut the vertex that costs least for its degree, and peel off what that frees.
//
// A vertex is peeled off when it cannot be on a cycle: it has no entering or no leaving arc left,
// or fewer than two undirected edges. It all takes O(m log n).
#pragma once

#include <array>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/vertices/component.hpp"
#include "cyclekit/graph/dijkstra_queue.hpp"

namespace cyclekit::feedback::vertices {
namespace detail {

/// The vertices that have been neither cut nor peeled off.
class CyclicCore {
 public:
  CyclicCore(const Component& component, Context& context)
      : component_(&component), ticker_(context), is_gone_(component.size(), 0) {
    const bool directed = component.directed();
    for (Vertex v = 0; v < component.size(); ++v) {
      const EdgeId pairs = component.pairs().degree(v);
      const EdgeId out = component.out().degree(v);
      degrees_.push_back(directed ? Degrees{out + pairs, component.in().degree(v) + pairs}
                                  : Degrees{out + pairs, pairs});
    }
    for (Vertex v = 0; v < component.size(); ++v) {
      if (degree(v) <= 0) remove(v);
    }
  }

  [[nodiscard]] bool contains(Vertex v) const { return is_gone_[v] == 0; }

  /// Measures how many cycles pass through v. It is above 0 for the vertices of the core.
  [[nodiscard]] double degree(Vertex v) const {
    const double first = degrees_[v][0];
    const double second = degrees_[v][1];
    return component_->directed() ? std::sqrt(first * second) : first + second - 1;
  }

  void remove(Vertex start) {
    if (std::exchange(is_gone_[start], 1) == 0) leaving_.push_back(start);
    while (!leaving_.empty()) {
      const Vertex v = leaving_.back();
      leaving_.pop_back();
      lower(component_->pairs().neighbors_of(v), {1, 1});
      lower(component_->out().neighbors_of(v),
            component_->directed() ? Degrees{0, 1} : Degrees{1, 0});
      if (component_->directed()) lower(component_->in().neighbors_of(v), {1, 0});
    }
  }

 private:
  // The leaving and the entering arcs; or the neighbours, and those among them that are pairs.
  using Degrees = std::array<EdgeId, 2>;

  void lower(std::span<const Vertex> neighbors, const Degrees& by) {
    ticker_.tick(neighbors.size() + 1);
    for (const Vertex w : neighbors) {
      if (!contains(w)) continue;
      degrees_[w] = {degrees_[w][0] - by[0], degrees_[w][1] - by[1]};
      if (degree(w) > 0) continue;
      is_gone_[w] = 1;
      leaving_.push_back(w);
    }
  }

  const Component* component_;
  Ticker ticker_;
  VertexSet is_gone_;
  std::vector<Degrees> degrees_;
  std::vector<Vertex> leaving_;
};

}  // namespace detail

/// Adds vertices to a set until it meets every cycle, and returns them.
inline Buffer<Vertex> complete_greedily(const Component& component, VertexSet& is_cut,
                                        Context& context) {
  detail::CyclicCore core(component, context);
  for (const Vertex v : members_of(is_cut)) core.remove(v);
  const auto price = [&](Vertex v) { return component.rough_cost(v) / core.degree(v); };
  DijkstraQueue<double> queue;
  for_each_index(component.size(), context, [&](Vertex v) {
    if (core.contains(v) && !component.is_protected(v)) queue.push(price(v), v);
  });
  Buffer<Vertex> added;
  Ticker ticker(context);
  while (!queue.empty()) {
    ticker.tick();
    const auto [queued_price, v] = queue.pop();
    if (!core.contains(v)) continue;
    if (price(v) > queued_price) {  // prices only rise, so each is renewed when it comes up
      queue.push(price(v), v);
      continue;
    }
    is_cut[v] = 1;
    added.push_back(v);
    core.remove(v);
  }
  return added;
}

}  // namespace cyclekit::feedback::vertices
