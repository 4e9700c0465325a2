// Replays the reductions that a certificate for a feedback vertex set lists, and tests each one.
//
// The checker keeps a graph, and a cost that has been paid. Every solution of the input costs at
// least what has been paid plus the optimum of that graph. Whenever a vertex has a loop, it is paid
// for and removed. The graph starts as the input, less the arcs that are on no cycle once the
// vertices with loops are gone.
//
// Two vertices are a pair if they form a cycle of length two. A protected vertex counts as costlier
// than all others. A step is a rule and two vertices v and u:
//
//   0     Drop the edge from v to u. That can only lower the optimum.
//   1, 2  The successors of v (1), or its predecessors (2), are all pairs with each other and cost
//         no more than v. A solution keeps at most one of them, and may cut that one in place of v.
//         So remove v, and add an arc from each predecessor to each successor.
//   3     An undirected edge joins v to u, which costs no more. Contract it, into u.
//   4     v and u are a pair. Either u is protected, or v costs no more and pairs with all other
//         successors or all other predecessors of u. Some optimum cuts v, so pay for it.
//   5     v and u are a pair of equal cost, and have only edges that are in pairs. The other
//         neighbours of v are all pairs with each other and cost no more. Some optimum then cuts
//         just one of the two, and all neighbours of the other. So pay for one, remove both, and
//         make each neighbour of v a pair with each neighbour of u.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "cyclekit/check/packing.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/numeric/column.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::check {

class VertexReplay {
 public:
  /// Maps each neighbour to the number of edges to it, of which at most two count.
  using Neighbors = std::unordered_map<Vertex, int>;

  /// `costs` has a number of at least 0 for each vertex.
  VertexReplay(const EdgeList& edges, bool directed, const Column& costs,
               std::span<const Vertex> protected_vertices, Context& context)
      : directed_(directed),
        costs_(costs),
        is_protected_(edges.num_vertices),
        out_(edges.num_vertices),
        in_(directed ? edges.num_vertices : 0),
        ticker_(context),
        work_left_(kFreeWork + (kWorkPerEdge * edges.num_edges())) {
    for (const Vertex v : protected_vertices) is_protected_[v] = true;
    std::vector<bool> has_loop(size());
    for (EdgeId edge = 0; edge < edges.num_edges(); ++edge) {
      if (edges.sources[edge] == edges.targets[edge]) has_loop[edges.sources[edge]] = true;
    }
    Buffer<Vertex> part(size(), 0);
    if (directed) {
      const Adjacency out = out_adjacency(edges);
      const auto is_kept = [&](EdgeId slot) { return !has_loop[out.neighbors[slot]]; };
      part = strong_components(out, context, is_kept).component;
    }
    for (EdgeId edge = 0; edge < edges.num_edges(); ++edge) {
      const Vertex tail = edges.sources[edge];
      if (part[tail] == part[edges.targets[edge]]) add_edge(tail, edges.targets[edge]);
    }
    pay_for_loops();
  }

  void apply(std::uint32_t rule, Vertex v, Vertex u) {
    require_of_certificate(rule <= 5 && v < size() && u < size(),
                           "has a step that is out of range");
    if (rule == 0) {
      require_of_certificate(out_[v].erase(u) == 1, "drops an edge that is not there");
      in(u).erase(v);
    } else if (rule <= 2) {
      bypass(v, rule == 1 ? out_[v] : in(v));
    } else if (rule == 3) {
      contract(v, u);
    } else {
      require_of_certificate(is_pair(v, u), "takes two vertices for a pair that are none");
      rule == 4 ? dominate(v, u) : fold(v, u);
    }
    pay_for_loops();
  }

  [[nodiscard]] bool directed() const { return directed_; }
  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(out_.size()); }
  [[nodiscard]] const HugeInt& paid() const { return paid_; }
  [[nodiscard]] const Neighbors& out(Vertex v) const { return out_[v]; }
  [[nodiscard]] bool has_edge(Vertex u, Vertex v) const { return out_[u].contains(v); }
  [[nodiscard]] bool is_pair(Vertex u, Vertex v) const {
    return has_edge(u, v) && (directed_ ? has_edge(v, u) : out_[u].at(v) == 2);
  }
  /// Returns nothing for a protected vertex.
  [[nodiscard]] std::optional<HugeInt> cost(Vertex v) const {
    if (is_protected_[v]) return std::nullopt;
    return costs_.get<HugeInt>(v);
  }

 private:
  // These keep time and memory linear in the size of the graph. The solver stays within them.
  static constexpr std::uint64_t kFreeWork = 60'000'000;
  static constexpr std::uint64_t kWorkPerEdge = 600;

  Neighbors& in(Vertex v) { return directed_ ? in_[v] : out_[v]; }

  void spend(std::uint64_t work) {
    require_of_certificate(work <= work_left_, "has steps that take too long");
    work_left_ -= work;
    ticker_.tick(work);
  }

  [[nodiscard]] bool costs_no_more(Vertex u, Vertex v) const {
    return is_protected_[v] || (!is_protected_[u] && cost(u) <= cost(v));
  }

  void add_edge(Vertex tail, Vertex head) {
    spend(1);
    if (tail == head) return looped_.push_back(tail);
    const int count = directed_ ? 1 : std::min(out_[tail][head] + 1, 2);
    out_[tail][head] = in(head)[tail] = count;
  }

  void remove(Vertex v) {
    for (const auto& [w, count] : std::exchange(out_[v], {})) in(w).erase(v);
    for (const auto& [w, count] : std::exchange(in(v), {})) out_[w].erase(v);
  }

  void pay_for(Vertex v) {
    require_of_certificate(!is_protected_[v], "cuts a protected vertex");
    paid_ += costs_.get<HugeInt>(v);
    remove(v);
  }

  void pay_for_loops() {
    sort_items(looped_);
    looped_.erase(std::unique(looped_.begin(), looped_.end()), looped_.end());
    for (const Vertex v : std::exchange(looped_, {})) pay_for(v);
  }

  /// Requires that the neighbours other than `except` are pairs and cost no more than v.
  void require_cheap_clique(Vertex v, const Neighbors& neighbors, Vertex except) {
    spend(neighbors.size() * neighbors.size() / 4);
    for (const auto& [a, count] : neighbors) {
      if (a == except) continue;
      require_of_certificate(costs_no_more(a, v), "trades a vertex for a costlier one");
      for (const auto& [b, other_count] : neighbors) {
        require_of_certificate(b <= a || b == except || is_pair(a, b), "has a false clique");
      }
    }
  }

  void bypass(Vertex v, const Neighbors& clique) {
    require_of_certificate(directed_, "bypasses a vertex of an undirected graph");
    require_cheap_clique(v, clique, kNoVertex);
    require_no_growth(in(v).size() * out_[v].size(), in(v).size() + out_[v].size());
    for (const auto& [tail, count] : in(v)) {
      for (const auto& [head, other_count] : out_[v]) add_edge(tail, head);
    }
    remove(v);
  }

  void contract(Vertex v, Vertex u) {
    require_of_certificate(!directed_ && has_edge(v, u) && costs_no_more(u, v),
                           "contracts an edge that may not be contracted");
    for (const auto& [w, count] : out_[v]) {
      for (int copy = w == u ? 1 : 0; copy < count; ++copy) add_edge(u, w);
    }
    remove(v);
  }

  void dominate(Vertex v, Vertex u) {
    const auto all_pair_with_v = [&](const Neighbors& neighbors) {
      return std::ranges::all_of(neighbors, [&](const auto& neighbor) {
        spend(1);
        return neighbor.first == v || is_pair(neighbor.first, v);
      });
    };
    require_of_certificate(is_protected_[u] || (costs_no_more(v, u) && (all_pair_with_v(out_[u]) ||
                                                                        all_pair_with_v(in(u)))),
                           "cuts a vertex that an optimum may keep");
    pay_for(v);
  }

  void fold(Vertex v, Vertex u) {
    require_of_certificate(cost(v) == cost(u), "folds two vertices of unequal cost");
    for (const Vertex end : {v, u}) {
      for (const Neighbors* neighbors : {&out_[end], &in(end)}) {
        for (const auto& [w, count] : *neighbors) {
          require_of_certificate(is_pair(end, w), "folds a vertex whose edges are not all pairs");
        }
      }
    }
    require_cheap_clique(v, out_[v], u);
    require_no_growth((out_[v].size() - 1) * (out_[u].size() - 1), out_[v].size() + out_[u].size());
    for (const auto& [a, count] : out_[v]) {
      for (const auto& [b, other_count] : out_[u]) {
        if (a == u || b == v) continue;
        add_edge(a, b);
        add_edge(b, a);
      }
    }
    remove(u);
    pay_for(v);
  }

  /// Each such step removes a vertex, so the graph stays linear in the size of the input.
  static void require_no_growth(std::size_t added, std::size_t removed) {
    constexpr std::size_t kMostGrowth = 16;
    require_of_certificate(added <= removed + kMostGrowth, "has a step that adds too many edges");
  }

  bool directed_;
  Column costs_;
  std::vector<bool> is_protected_;
  std::vector<Neighbors> out_, in_;
  std::vector<Vertex> looped_;
  HugeInt paid_{0};
  Ticker ticker_;
  std::uint64_t work_left_;
};

}  // namespace cyclekit::check
