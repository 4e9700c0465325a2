// Depth-first search on a stream, which reads each row only once.
//
// The usual search returns to a row after every child, and a stream would have to produce that row
// again. This one moves all the unvisited targets of a row to the front of one list, the frontier.
// A later arc to the same vertex moves it again and replaces its parent, just as the usual search
// would have reached it by that arc first. So the list never has more than n entries.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "cyclekit/stream/stream.hpp"

namespace cyclekit::stream {

/// The arcs of a cycle in order. Each leaves the target of the one before it, and the first leaves
/// the target of the last.
using ArcCycle = std::vector<Arc>;

/// A doubly linked list of the vertices that a search has not visited, most recently seen first.
class Frontier {
 public:
  explicit Frontier(Vertex n) : entries_(std::size_t{n} + 1), head_(n) {
    for (Vertex v = 0; v <= n; ++v)
      entries_[v] = {v == 0 ? n : v - 1, v == n ? 0 : v + 1, kNoVertex};
  }

  [[nodiscard]] bool empty() const { return top() == head_; }
  [[nodiscard]] Vertex top() const { return entries_[head_].next; }
  /// The last visited vertex with an arc to v, or kNoVertex.
  [[nodiscard]] Vertex parent(Vertex v) const { return entries_[v].parent; }

  void remove(Vertex v) {
    const Entry& entry = entries_[v];
    entries_[entry.previous].next = entry.next;
    entries_[entry.next].previous = entry.previous;
  }

  /// Moves v to the front, as a child of `parent`.
  void raise(Vertex v, Vertex parent) {
    remove(v);
    entries_[v] = {head_, top(), parent};
    entries_[top()].previous = v;
    entries_[head_].next = v;
  }

 private:
  struct Entry {
    Vertex previous;
    Vertex next;
    Vertex parent;
  };
  Buffer<Entry> entries_;
  Vertex head_;
};

/// Calls `enter(u)` in preorder and `leave(u)` in postorder. `enter` must raise the unvisited
/// targets of u, and returns false to end the search.
template <class Enter, class Leave>
void depth_first(Frontier& frontier, const Enter& enter, const Leave& leave) {
  Vertex current = kNoVertex;
  while (current != kNoVertex || !frontier.empty()) {
    if (!frontier.empty() && frontier.parent(frontier.top()) == current) {
      current = frontier.top();
      frontier.remove(current);
      if (!enter(current)) return;
    } else {
      leave(current);
      current = frontier.parent(current);
    }
  }
}

/// Returns a cycle of arcs for which `keep(u, row, j)` holds, or an empty one if there is none.
template <class Keep>
ArcCycle find_cycle(const Stream& stream, Context& context, const Keep& keep) {
  enum class State : std::uint8_t { unvisited, open, closed };
  const Vertex n = stream.num_vertices();
  Reader reader(stream, context);
  Frontier frontier(n);
  std::vector<State> state(n, State::unvisited);
  Buffer<RawWeight> entering(n);
  ArcCycle cycle;
  const auto enter = [&](Vertex u) {
    state[u] = State::open;
    const Row row = reader.row(u);
    for (std::size_t j = 0; j < row.size; ++j) {
      const Arc arc = row.arc(j);
      if (state[arc.target] == State::closed || !row.present(j) || !keep(u, row, j)) continue;
      if (state[arc.target] == State::open) {
        cycle.push_back(arc);
        for (Vertex v = u; v != arc.target; v = frontier.parent(v))
          cycle.push_back({v, entering[v]});
        std::ranges::reverse(cycle);
        return false;
      }
      frontier.raise(arc.target, u);
      entering[arc.target] = arc.weight;
    }
    return true;
  };
  depth_first(frontier, enter, [&](Vertex u) { state[u] = State::closed; });
  return cycle;
}

}  // namespace cyclekit::stream
