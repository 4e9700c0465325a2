// Takes the better parts of two solutions.
//
// Consider the vertices that either solution keeps. Each cycle among them lies within one of their
// strong components, so each of those may follow whichever solution is cheaper on it. Where many
// edges are pairs the components are small, and the result is far better than both.
#pragma once

#include <vector>

#include "cyclekit/feedback/vertices/component.hpp"

namespace cyclekit::feedback::vertices {

/// Ties go to `fresh`. The result need not be minimal.
inline VertexSet recombine(const Component& component, std::span<const double> costs,
                           const VertexSet& old, const VertexSet& fresh, Context& context) {
  const Arcs arcs =
      component.arcs_within([&](Vertex v) { return old[v] == 0 || fresh[v] == 0; }, context);
  const StrongComponents parts = strong_components(out_adjacency(arcs.edges()), context);
  std::vector<double> saving(parts.count(), 0.0);
  for (Vertex v = 0; v < component.size(); ++v) {
    if (old[v] != fresh[v]) saving[parts.component[v]] += old[v] != 0 ? costs[v] : -costs[v];
  }
  VertexSet child(component.size());
  for (Vertex v = 0; v < component.size(); ++v) {
    child[v] = saving[parts.component[v]] >= 0 ? fresh[v] : old[v];
  }
  return child;
}

}  // namespace cyclekit::feedback::vertices
