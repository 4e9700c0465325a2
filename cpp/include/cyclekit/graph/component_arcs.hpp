// Copies strong components out of a graph, as graphs of their own.
#pragma once

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit {

/// Extracts the arcs that lie inside strong components. The lists and the components must outlive
/// it. Any number of threads may share one.
class ComponentArcs {
 public:
  ComponentArcs(const Adjacency& out, const StrongComponents& components)
      : out_(out), components_(components), position_(invert(components.vertices)) {}

  /// Fills `inner` with the arcs inside the components from `first` to `last` - 1, and reuses its
  /// memory. Vertex k of the copy is `components.vertices[components.offsets[first] + k]`, so each
  /// component is a range in which most arcs lead forward. The copy's edge ids are slots of `out`.
  void extract(Vertex first, Vertex last, Adjacency& inner, Ticker& ticker) const {
    const Vertex base = components_.offsets[first];
    inner.offsets.assign(1, 0);
    inner.neighbors.clear();
    inner.edge_ids.clear();
    for (Vertex component = first; component < last; ++component) {
      const Vertex begin = components_.offsets[component];
      const Vertex end = components_.offsets[component + 1];
      for (const Vertex u : components_.members(component)) {
        for (EdgeId slot = out_.begin(u); slot < out_.end(u); ++slot) {
          const Vertex position = position_[out_.neighbors[slot]];
          if (position < begin || position >= end) continue;
          inner.neighbors.push_back(position - base);
          inner.edge_ids.push_back(slot);
        }
        inner.offsets.push_back(static_cast<EdgeId>(inner.neighbors.size()));
        ticker.tick(out_.degree(u) + 1);
      }
    }
  }

 private:
  const Adjacency& out_;
  const StrongComponents& components_;
  Buffer<Vertex> position_;  ///< by vertex: its place in `components_.vertices`
};

}  // namespace cyclekit
