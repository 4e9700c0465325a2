// The graph that the reductions change, directed or undirected.
//
// It has no loops and no parallel arcs. Two vertices are a *pair* if they form a cycle of length
// two, by opposite arcs or by parallel edges. Every solution cuts one vertex of each pair.
//
// An edge is listed at both its ends, and each entry knows where the other one is. So an edge is
// erased in constant time, and found by a scan of the shorter of two lists.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/vertices/problem.hpp"
#include "cyclekit/graph/strong_components.hpp"

namespace cyclekit::feedback::vertices {

/// The two lists of a vertex. An undirected graph has only the first.
enum Side : std::uint8_t { kLeaving, kEntering };

struct Link {
  Vertex to;
  std::uint32_t twin;  ///< the place of the same edge in a list of `to`
  bool is_pair;
};

class ShrinkingGraph {
 public:
  /// Takes the edges within strong components that do not touch a vertex of `absent`, which must
  /// include all that have loops.
  ShrinkingGraph(const Problem& problem, const VertexSet& absent, Context& context)
      : directed_(problem.directed), ticker_(context) {
    const Vertex n = problem.edges.num_vertices;
    for (const Side side : sides()) lists_[side].resize(n);
    const Adjacency out = ways_out(problem.edges, directed_);
    const Buffer<Vertex> part = strong_components(out, context, [&](EdgeId slot) {
                                  return absent[out.neighbors[slot]] == 0;
                                }).component;
    Buffer<std::uint32_t> place(n, 0);  // of a neighbour, in the list of the vertex at hand
    const auto link_to = [&](Vertex u, Vertex v) {
      std::vector<Link>& list = lists_[kLeaving][u];
      return place[v] < list.size() && list[place[v]].to == v ? &list[place[v]] : nullptr;
    };
    for (Vertex u = 0; u < n; ++u) {
      ticker_.tick(out.degree(u) + 1);
      for (const Vertex v : out.neighbors_of(u)) {
        if (part[u] != part[v] || u == v || (!directed_ && v < u)) continue;
        if (Link* parallel = link_to(u, v)) {
          if (!directed_) mark_as_pair(*parallel);
          continue;
        }
        place[v] = static_cast<std::uint32_t>(lists_[kLeaving][u].size());
        append(u, v);
      }
      if (!directed_) continue;
      for (const Link& entering : lists_[kEntering][u]) {
        Link* opposite = link_to(u, entering.to);
        if (opposite == nullptr) continue;
        mark_as_pair(*opposite);
        mark_as_pair(lists_[kLeaving][entering.to][entering.twin]);
      }
    }
  }

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(lists_[kLeaving].size()); }
  [[nodiscard]] std::span<const Side> sides() const {
    static constexpr std::array kSides{kLeaving, kEntering};
    return std::span(kSides).first(directed_ ? 2 : 1);
  }
  /// Returns the side on which the other end of an edge lists it.
  [[nodiscard]] Side opposite(Side side) const {
    return directed_ && side == kLeaving ? kEntering : kLeaving;
  }
  [[nodiscard]] std::span<const Link> links(Vertex v, Side side = kLeaving) const {
    return lists_[side][v];
  }

  /// Returns how many entries have been scanned or changed, apart from building the graph.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  void count_work(std::uint64_t entries) {
    work_ += entries;
    ticker_.tick(entries);
  }

  [[nodiscard]] bool is_pair(Vertex u, Vertex v) {
    const Link* link = find(u, v);
    return link != nullptr && link->is_pair;
  }

  /// Adds an edge between distinct vertices, which may make them a pair.
  void add(Vertex tail, Vertex head) {
    if (Link* parallel = find(tail, head)) {
      if (!directed_) mark_as_pair(*parallel);
      return;
    }
    append(tail, head);
    if (Link* opposite = directed_ ? find(head, tail) : nullptr) {
      mark_as_pair(*opposite);
      mark_as_pair(lists_[kLeaving][tail].back());
    }
  }

  /// Erases one entry of a list, and the last entry takes its place. If it is an arc of a pair, the
  /// opposite arc must be erased too.
  void erase(Vertex v, Side side, std::size_t place) {
    const Link link = lists_[side][v][place];
    remove_entry(v, side, place);
    remove_entry(link.to, opposite(side), link.twin);
    count_work(1);
  }

 private:
  /// Returns the entry among the arcs that leave `tail`, or null.
  Link* find(Vertex tail, Vertex head) {
    std::vector<Link>& leaving = lists_[kLeaving][tail];
    const std::vector<Link>& entering = lists_[opposite(kLeaving)][head];
    count_work(std::min(leaving.size(), entering.size()) + 1);
    if (leaving.size() <= entering.size()) {
      const auto link = std::ranges::find(leaving, head, &Link::to);
      return link == leaving.end() ? nullptr : &*link;
    }
    const auto link = std::ranges::find(entering, tail, &Link::to);
    return link == entering.end() ? nullptr : &leaving[link->twin];
  }

  void append(Vertex tail, Vertex head) {
    std::vector<Link>& leaving = lists_[kLeaving][tail];
    std::vector<Link>& entering = lists_[opposite(kLeaving)][head];
    leaving.push_back({head, static_cast<std::uint32_t>(entering.size()), false});
    entering.push_back({tail, static_cast<std::uint32_t>(leaving.size() - 1), false});
  }

  void mark_as_pair(Link& leaving) {
    leaving.is_pair = lists_[opposite(kLeaving)][leaving.to][leaving.twin].is_pair = true;
  }

  void remove_entry(Vertex v, Side side, std::size_t place) {
    std::vector<Link>& list = lists_[side][v];
    const Link last = list.back();
    list.pop_back();
    if (place == list.size()) return;
    list[place] = last;
    lists_[opposite(side)][last.to][last.twin].twin = static_cast<std::uint32_t>(place);
  }

  bool directed_;
  std::array<std::vector<std::vector<Link>>, 2> lists_;
  Ticker ticker_;
  std::uint64_t work_ = 0;
};

}  // namespace cyclekit::feedback::vertices
