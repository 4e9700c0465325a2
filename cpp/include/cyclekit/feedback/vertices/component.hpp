// One strong component of the reduced graph, laid out for the search.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "cyclekit/feedback/vertices/reduce/shrinking_graph.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::feedback::vertices {

/// Its vertices are numbered from 0, and every list of neighbours is sorted. The pairs, which are
/// the cycles of length two, are kept apart from the other edges. Nothing here ever changes.
class Component {
 public:
  /// `singles` and `pairs` are sorted. They list each pair, and each undirected edge, both ways.
  Component(const Problem& problem, std::span<const Vertex> names, Arcs singles, const Arcs& pairs)
      : problem_(&problem),
        names_(names.begin(), names.end()),
        singles_(std::move(singles)),
        out_(out_adjacency(singles_.edges())),
        in_(problem.directed ? in_adjacency(singles_.edges()) : Adjacency{}),
        pairs_(out_adjacency(pairs.edges())) {
    if (!has_short_costs()) return;
    std::int64_t divisor = 0;
    for (Vertex v = 0; v < size() && divisor != 1; ++v) {
      if (!is_protected(v)) divisor = std::gcd(divisor, problem.costs.get<std::int64_t>(names[v]));
    }
    unit_ = std::max<std::int64_t>(divisor, 1);
  }

  [[nodiscard]] bool directed() const { return problem_->directed; }
  [[nodiscard]] Vertex size() const { return singles_.num_vertices; }
  [[nodiscard]] EdgeId num_arcs() const { return out_.num_slots() + pairs_.num_slots(); }
  /// Returns for each vertex the input's vertex that it is.
  [[nodiscard]] std::span<const Vertex> names() const { return names_; }

  /// These three leave out the pairs. An undirected graph has no `in`.
  [[nodiscard]] EdgeList singles() const { return singles_.edges(); }
  [[nodiscard]] const Adjacency& out() const { return out_; }
  [[nodiscard]] const Adjacency& in() const { return in_; }
  [[nodiscard]] const Adjacency& pairs() const { return pairs_; }

  /// Returns the arcs, pairs included, between the vertices for which `is_inside` holds.
  template <class IsInside>
  [[nodiscard]] Arcs arcs_within(const IsInside& is_inside, Context& context) const {
    Arcs arcs{size()};
    for_each_index(size(), context, [&](Vertex u) {
      if (!is_inside(u)) return;
      for (const Adjacency* lists : {&out_, &pairs_}) {
        for (const Vertex v : lists->neighbors_of(u)) {
          if (is_inside(v)) arcs.add(u, v);
        }
      }
    });
    return arcs;
  }

  [[nodiscard]] bool is_protected(Vertex v) const { return problem_->is_protected[names_[v]] != 0; }
  [[nodiscard]] bool costs_less(Vertex u, Vertex v) const {
    return !problem_->costs_no_more(names_[v], names_[u]);
  }
  /// Returns a common divisor of the costs. Exact costs count in it, so bounds round up to it.
  [[nodiscard]] std::int64_t unit() const { return unit_; }

  [[nodiscard]] HugeInt cost(Vertex v) const {
    if (has_short_costs()) return {problem_->costs.get<std::int64_t>(names_[v]) / unit_};
    return problem_->costs.get<HugeInt>(names_[v]);
  }

  [[nodiscard]] HugeInt cost_of(const VertexSet& set) const {
    Buffer<Vertex> members = members_of(set);
    for (Vertex& v : members) v = names_[v];
    const HugeInt total = problem_->cost_of(members);
    return unit_ == 1 ? total : HugeInt{static_cast<Int128>(total) / unit_};
  }

  /// Returns the cost as the input has it, for heuristics. It is infinite if v is protected.
  [[nodiscard]] double rough_cost(Vertex v) const {
    return is_protected(v) ? std::numeric_limits<double>::infinity()
                           : problem_->costs.approximate(names_[v]);
  }

 private:
  [[nodiscard]] bool has_short_costs() const {
    return problem_->costs.bits() <= kBits<std::int64_t>;
  }

  const Problem* problem_;
  Buffer<Vertex> names_;
  Arcs singles_;
  Adjacency out_, in_, pairs_;
  std::int64_t unit_ = 1;
};

/// Returns the strong components that have more than one vertex.
inline std::vector<Component> components_of(const Problem& problem, const ShrinkingGraph& graph,
                                            Context& context) {
  Arcs arcs{graph.size()};
  for_each_index(graph.size(), context, [&](Vertex v) {
    for (const Link& link : graph.links(v)) arcs.add(v, link.to);
  });
  const StrongComponents strong = strong_components(out_adjacency(arcs.edges()), context);
  const Buffer<Vertex> place = invert(strong.vertices);
  std::vector<Component> components;
  std::vector<std::pair<Vertex, bool>> sorted;
  Ticker ticker(context);
  for (Vertex index = 0; index < strong.count(); ++index) {
    const std::span<const Vertex> names = strong.members(index);
    const auto n = static_cast<Vertex>(names.size());
    if (n == 1) continue;
    Arcs singles{n};
    Arcs pairs{n};
    for (Vertex u = 0; u < n; ++u) {
      sorted.clear();
      for (const Link& link : graph.links(names[u])) {
        if (strong.component[link.to] != index) continue;
        sorted.emplace_back(place[link.to] - strong.offsets[index], link.is_pair);
      }
      ticker.tick(sorted.size());
      sort_items(sorted);
      for (const auto& [v, is_pair] : sorted) (is_pair ? pairs : singles).add(u, v);
    }
    components.emplace_back(problem, names, std::move(singles), pairs);
  }
  return components;
}

}  // namespace cyclekit::feedback::vertices
