// Rules that shrink a feedback vertex set problem and keep its optimum.
//
// A vertex with a loop is cut at once. A pair is a cycle of length two, and a clique is a set of
// vertices of which every two are a pair, so that a solution keeps at most one. The other rules:
//
//   drop an edge   An edge is needless if each cycle through it holds a pair or has a shortcut
//                  (the rules PIE and DOME of Lin and Jou, IEEE TCAD 19, 2000).
//   bypass         If the predecessors of v are a clique and cost no more than v, then cutting the
//                  last of them is as good as cutting v. So v is kept, and arcs lead around it. The
//                  same holds for the successors. Most such cliques have one vertex or none.
//   contract       In an undirected graph, v becomes part of a neighbour that costs no more, if v
//                  has only two edges or if both are protected.
//   dominate       Let u and v be a pair, where v costs no more. If all other predecessors of u, or
//                  all other successors, pair with v, then u can be kept wherever v is. So v is
//                  cut. It is also cut if u is protected.
//   funnel         Let all edges of u and v be pairs, where the two are a pair and cost the same.
//                  If the other neighbours of v are a clique and cost no more, then some optimum
//                  cuts just one of u and v, and all the other's neighbours. So both go, and each
//                  neighbour of u pairs with each neighbour of v (Xiao and Nagamochi, TCS 469,
//                  2013).
//
// The rules compare costs and never change one, so they need no wide integers. A minimal solution
// of what is left lifts to a minimal solution of the input. Every step is recorded, and
// check/vertex_bound.hpp replays them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "cyclekit/feedback/vertices/reduce/shrinking_graph.hpp"
#include "cyclekit/graph/biconnected_components.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback::vertices {

/// Certificates store these numbers.
enum class Rule : std::uint8_t {
  drop_edge,
  bypass_by_successors,
  bypass_by_predecessors,
  contract,
  dominate,
  funnel
};

/// What the reductions did.
struct History {
  Buffer<std::uint32_t> steps;  ///< three numbers for each: the rule, v, and u (or v again)
  Buffer<Vertex> cut;
  EdgeSets funnels;  ///< each lists v, u and the other neighbours of v

  /// Returns vertices that cost as much as the reductions have added to every solution.
  [[nodiscard]] Buffer<Vertex> paid() const {
    Buffer<Vertex> vertices = cut;
    for (std::size_t k = 0; k < funnels.size(); ++k) vertices.push_back(funnels[k].front());
    return vertices;
  }

  /// Turns a solution of the reduced graph into one of the input.
  void lift(VertexSet& is_cut) const {
    for (const Vertex v : cut) is_cut[v] = 1;
    for (std::size_t k = funnels.size(); k-- > 0;) {
      const std::span<const Vertex> funnel = funnels[k];
      const bool keeps_v =
          std::ranges::all_of(funnel.subspan(2), [&](Vertex w) { return is_cut[w] != 0; });
      is_cut[funnel[keeps_v ? 1 : 0]] = 1;
    }
  }
};

class Reducer {
 public:
  /// No cycle may have only protected vertices.
  Reducer(const Problem& problem, Context& context)
      : problem_(&problem),
        context_(&context),
        graph_(problem, cut_loops(), context),
        most_work_(kFreeWork + (kWorkPerEdge * problem.edges.num_edges())),
        is_queued_(graph_.size(), 0),
        marks_(graph_.size(), kNoVertex) {}

  /// Applies the rules until they achieve little, their work is used up or the deadline passes.
  void run(const Deadline& deadline) {
    deadline_ = deadline;
    for (std::size_t before = 0; may_go_on(); before = history_.steps.size()) {
      for (Vertex v = 0; v < graph_.size(); ++v) enqueue(v);
      reduce_queued_vertices();
      const std::size_t edges = drop_edges_on_no_cycle();
      if (problem_->directed) drop_arcs_with_shortcuts();
      reduce_queued_vertices();
      if ((history_.steps.size() - before) * kEdgesPerStep <= edges) return;
    }
  }

  [[nodiscard]] const ShrinkingGraph& graph() const { return graph_; }
  [[nodiscard]] History take_history() { return std::move(history_); }

 private:
  // The checker allows a multiple of this work.
  static constexpr std::uint64_t kFreeWork = 20'000'000;
  static constexpr std::uint64_t kWorkPerEdge = 200;
  // Another round follows while the last one's record has a number for every so many edges.
  static constexpr std::size_t kEdgesPerStep = 1000;
  // Steps that move few edges go first, and the limit doubles when none is left. Otherwise a chain
  // of steps could move the same edges again and again.
  static constexpr std::size_t kFirstMostMoved = 8;
  // Larger cliques are rare, and slow to test.
  static constexpr std::size_t kLargestClique = 12;
  // A funnel may add this many pairs beyond those that it takes away.
  static constexpr std::size_t kFunnelGrowth = 4;
  static constexpr unsigned kCallsPerClock = 256;

  VertexSet cut_loops() {
    const EdgeList& edges = problem_->edges;
    VertexSet has_loop(edges.num_vertices, 0);
    for (EdgeId edge = 0; edge < edges.num_edges(); ++edge) {
      if (edges.sources[edge] == edges.targets[edge]) has_loop[edges.sources[edge]] = 1;
    }
    history_.cut = members_of(has_loop);
    return has_loop;
  }

  bool may_go_on() {
    if (calls_++ % kCallsPerClock == 0 && deadline_.passed()) most_work_ = 0;
    return graph_.work() < most_work_;
  }

  void record(Rule rule, Vertex v, Vertex u) {
    history_.steps.insert(history_.steps.end(), {static_cast<std::uint32_t>(rule), v, u});
  }

  void enqueue(Vertex v) {
    if (std::exchange(is_queued_[v], 1) == 0) queue_.push_back(v);
  }

  void reduce_queued_vertices() {
    for (most_moved_ = kFirstMostMoved; !queue_.empty(); most_moved_ *= 2) {
      while (!queue_.empty()) {
        for (const Vertex v : std::exchange(queue_, {})) {
          if (!may_go_on()) return;
          is_queued_[v] = 0;
          reduce_vertex(v);
        }
      }
      for (const Vertex v : std::exchange(postponed_, {})) enqueue(v);
    }
  }

  void reduce_vertex(Vertex v) {
    if (graph_.links(v).empty() && graph_.links(v, graph_.opposite(kLeaving)).empty()) return;
    if (problem_->directed ? bypass(v, kLeaving) || bypass(v, kEntering) : contract(v)) return;
    if (!cut_dominating_neighbor(v)) fold_funnel(v);
  }

  /// Says whether a step may move this many edges now. If not, v is tried again later.
  bool may_move(Vertex v, std::size_t edges) {
    if (edges > most_moved_) postponed_.push_back(v);
    return edges <= most_moved_;
  }

  std::vector<Vertex> neighbors(Vertex v, Side side, Vertex except = kNoVertex) {
    std::vector<Vertex> found;
    for (const Link& link : graph_.links(v, side)) {
      if (link.to != except) found.push_back(link.to);
    }
    graph_.count_work(found.size());
    return found;
  }

  void isolate(Vertex v) {
    for (const Side side : graph_.sides()) {
      while (!graph_.links(v, side).empty()) {
        enqueue(graph_.links(v, side).back().to);
        graph_.erase(v, side, graph_.links(v, side).size() - 1);
      }
    }
  }

  void cut(Vertex v) {
    history_.cut.push_back(v);
    isolate(v);
  }

  /// Adds an edge from each tail to each head, and cuts the vertices that would get a loop.
  void join(std::span<const Vertex> tails, std::span<const Vertex> heads) {
    std::vector<Vertex> looped;
    for (const Vertex tail : tails) {
      for (const Vertex head : heads) {
        tail == head ? looped.push_back(tail) : graph_.add(tail, head);
      }
    }
    for (const Vertex v : looped) cut(v);
  }

  /// Says whether v's neighbours on one side, apart from `except`, are a clique and cost no more.
  bool has_cheap_clique(Vertex v, Side side, Vertex except = kNoVertex) {
    const std::span<const Link> links = graph_.links(v, side);
    if (links.size() > kLargestClique) return false;
    for (std::size_t k = 0; k < links.size(); ++k) {
      if (links[k].to == except) continue;
      if (!problem_->costs_no_more(links[k].to, v)) return false;
      for (const Link& other : links.first(k)) {
        if (other.to != except && !graph_.is_pair(other.to, links[k].to)) return false;
      }
    }
    return true;
  }

  bool bypass(Vertex v, Side side) {
    const std::size_t near = graph_.links(v, side).size();
    const std::size_t far = graph_.links(v, graph_.opposite(side)).size();
    if (near * far > near + far + 1 || !has_cheap_clique(v, side)) return false;
    if (!may_move(v, near * far)) return false;
    record(side == kLeaving ? Rule::bypass_by_successors : Rule::bypass_by_predecessors, v, v);
    const std::vector<Vertex> tails = neighbors(v, kEntering);
    const std::vector<Vertex> heads = neighbors(v, kLeaving);
    isolate(v);
    join(tails, heads);
    return true;
  }

  bool contract(Vertex v) {
    const std::span<const Link> links = graph_.links(v);
    const bool is_on_path = links.size() <= 2 && std::ranges::none_of(links, &Link::is_pair);
    if (is_on_path && links.size() == 1) {
      drop_edge(v, kLeaving, 0);
      return true;
    }
    if (!is_on_path && problem_->is_protected[v] == 0) return false;
    graph_.count_work(links.size());
    const auto into = std::ranges::find_if(links, [&](const Link& link) {
      return is_on_path ? problem_->costs_no_more(link.to, v)
                        : !link.is_pair && problem_->is_protected[link.to] != 0;
    });
    if (into == links.end() || !may_move(v, links.size())) return false;
    const Vertex u = into->to;
    record(Rule::contract, v, u);
    const std::vector<Link> moved(links.begin(), links.end());
    isolate(v);
    for (const Link& link : moved) {
      if (link.to == u) continue;
      graph_.add(u, link.to);
      if (link.is_pair) graph_.add(u, link.to);
    }
    return true;
  }

  bool dominates(Vertex v, Vertex u) {
    if (problem_->is_protected[u] != 0) return true;
    if (!problem_->costs_no_more(v, u)) return false;
    return std::ranges::any_of(graph_.sides(), [&](Side side) {
      return graph_.links(u, side).size() <= graph_.links(v, side).size() &&
             std::ranges::all_of(graph_.links(u, side), [&](const Link& link) {
               return link.to == v || graph_.is_pair(link.to, v);
             });
    });
  }

  bool cut_dominating_neighbor(Vertex u) {
    bool found = false;
    graph_.count_work(graph_.links(u).size());
    for (std::size_t place = graph_.links(u).size(); place-- > 0 && may_go_on();) {
      const Link link = graph_.links(u)[place];
      if (!link.is_pair || !dominates(link.to, u)) continue;
      record(Rule::dominate, link.to, u);
      cut(link.to);
      found = true;
    }
    return found;
  }

  bool has_only_pairs(Vertex v) {
    const std::span<const Link> links = graph_.links(v);
    graph_.count_work(links.size());
    return links.size() == graph_.links(v, graph_.opposite(kLeaving)).size() &&
           std::ranges::all_of(links, &Link::is_pair);
  }

  void fold_funnel(Vertex v) {
    const std::size_t degree = graph_.links(v).size();
    if (degree > kLargestClique || problem_->is_protected[v] != 0 || !has_only_pairs(v)) return;
    for (const Link& link : graph_.links(v)) {
      const Vertex u = link.to;
      if (!problem_->costs_no_more(u, v) || !problem_->costs_no_more(v, u)) continue;
      if (!has_cheap_clique(v, kLeaving, u)) continue;
      const std::size_t added = (degree - 1) * (graph_.links(u).size() - 1);
      if (added > degree + graph_.links(u).size() + kFunnelGrowth) continue;
      if (!may_move(v, added) || !has_only_pairs(u)) continue;
      record(Rule::funnel, v, u);
      const std::vector<Vertex> near = neighbors(v, kLeaving, u);
      std::vector<Vertex> far = neighbors(u, kLeaving, v);
      history_.funnels.extend(std::array{v, u});
      history_.funnels.add(near);
      isolate(v);
      isolate(u);
      pair_up(near, far);
      return;
    }
  }

  /// Makes each of `near` a pair with each of `far`. The vertices in both are cut instead.
  void pair_up(std::vector<Vertex> near, std::vector<Vertex> far) {
    std::erase_if(far, [&](Vertex w) {
      const bool is_shared = std::erase(near, w) > 0;
      if (is_shared) cut(w);
      return is_shared;
    });
    join(near, far);
    join(far, near);
  }

  void drop_edge(Vertex v, Side side, std::size_t place) {
    const Vertex w = graph_.links(v, side)[place].to;
    side == kLeaving ? record(Rule::drop_edge, v, w) : record(Rule::drop_edge, w, v);
    graph_.erase(v, side, place);
    enqueue(v);
    enqueue(w);
  }

  /// Drops the edges that are on no cycle once the pairs are left out. Returns how many edges there
  /// were, those of pairs included.
  std::size_t drop_edges_on_no_cycle() {
    if (!may_go_on()) return 0;
    Arcs single{graph_.size()};
    std::size_t edges = 0;
    for (Vertex v = 0; v < graph_.size(); ++v) {
      edges += graph_.links(v).size();
      for (const Link& link : graph_.links(v)) {
        if (!link.is_pair && (problem_->directed || v < link.to)) single.add(v, link.to);
      }
    }
    graph_.count_work(edges + graph_.size());
    if (!problem_->directed) single = both_ways_without_bridges(single);
    const Buffer<Vertex> part =
        strong_components(out_adjacency(single.edges()), *context_).component;
    for (Vertex v = 0; v < graph_.size(); ++v) {
      for (std::size_t place = graph_.links(v).size(); place-- > 0;) {
        const Link& link = graph_.links(v)[place];
        if (!link.is_pair && part[v] != part[link.to]) drop_edge(v, kLeaving, place);
      }
    }
    return edges;
  }

  Arcs both_ways_without_bridges(const Arcs& edges) {
    const EdgeSets blocks = biconnected_components(edges.edges(), *context_);
    Arcs arcs{edges.num_vertices};
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      if (blocks[block].size() == 1) continue;
      for (const EdgeId edge : blocks[block]) {
        arcs.add(edges.tails[edge], edges.heads[edge]);
        arcs.add(edges.heads[edge], edges.tails[edge]);
      }
    }
    return arcs;
  }

  /// Drops v -> w if v has an arc to wherever w leads without a pair, and the mirror image of that.
  void drop_arcs_with_shortcuts() {
    for (const Side side : graph_.sides()) {
      std::ranges::fill(marks_, kNoVertex);
      for (Vertex v = 0; v < graph_.size() && may_go_on(); ++v) {
        for (const Link& link : graph_.links(v, side)) marks_[link.to] = v;
        for (std::size_t place = graph_.links(v, side).size(); place-- > 0;) {
          const Link link = graph_.links(v, side)[place];
          if (link.is_pair) continue;
          const std::span<const Link> onward = graph_.links(link.to, side);
          const auto unmarked = std::ranges::find_if(
              onward, [&](const Link& next) { return !next.is_pair && marks_[next.to] != v; });
          graph_.count_work(unmarked - onward.begin() + 1);
          if (unmarked != onward.end()) continue;
          marks_[link.to] = kNoVertex;
          drop_edge(v, side, place);
        }
      }
    }
  }

  const Problem* problem_;
  Context* context_;
  History history_;
  ShrinkingGraph graph_;
  std::uint64_t most_work_;
  Deadline deadline_;
  unsigned calls_ = 0;
  std::vector<Vertex> queue_;
  VertexSet is_queued_;
  std::vector<Vertex> postponed_;
  std::size_t most_moved_ = kFirstMostMoved;
  Buffer<Vertex> marks_;
};

}  // namespace cyclekit::feedback::vertices
