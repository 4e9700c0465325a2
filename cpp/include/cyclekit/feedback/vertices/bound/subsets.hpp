// The optimum of a small component, from a table of all its vertex sets, in O(2^n n).
//
// A set has no cycle just when it has a vertex that is on none, by its degree within the set, and
// the rest has none either. Only the sets to which nothing can be added are priced.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "cyclekit/feedback/vertices/component.hpp"

namespace cyclekit::feedback::vertices {

inline constexpr Vertex kMaxSubsetVertices = 20;

/// Returns a minimal cut of least cost. The component has at most `kMaxSubsetVertices` vertices.
inline VertexSet optimal_cut(const Component& component, Context& context) {
  using Mask = std::uint32_t;
  const Vertex n = component.size();
  std::vector<Mask> singles(n);
  std::vector<Mask> pairs(n);
  Mask required = 0;
  for (Vertex v = 0; v < n; ++v) {
    for (const Vertex w : component.out().neighbors_of(v)) singles[v] |= Mask{1} << w;
    for (const Vertex w : component.pairs().neighbors_of(v)) pairs[v] |= Mask{1} << w;
    if (component.is_protected(v)) required |= Mask{1} << v;
  }
  const int most_edges = component.directed() ? 0 : 1;
  VertexSet is_acyclic(std::size_t{1} << n, 0);
  is_acyclic[0] = 1;
  for_each_index(is_acyclic.size(), context, [&](Mask set) {
    for (Mask rest = set; rest != 0; rest &= rest - 1) {
      const int v = std::countr_zero(rest);
      if (is_acyclic[set ^ (Mask{1} << v)] == 0) return;
      if ((pairs[v] & set) != 0 || std::popcount(singles[v] & set) > most_edges) continue;
      is_acyclic[set] = 1;
      return;
    }
  });

  VertexSet best;
  std::optional<HugeInt> least;
  VertexSet is_cut(n);
  for_each_index(is_acyclic.size(), context, [&](Mask set) {
    if (is_acyclic[set] == 0 || (set & required) != required) return;
    for (Vertex v = 0; v < n; ++v) {
      is_cut[v] = (set >> v) % 2 == 0 ? 1 : 0;
      if (is_cut[v] != 0 && is_acyclic[set | (Mask{1} << v)] != 0) return;
    }
    const HugeInt cost = component.cost_of(is_cut);
    if (least && *least <= cost) return;
    least = cost;
    best = is_cut;
  });
  return best;
}

}  // namespace cyclekit::feedback::vertices
