// Depth-first search on a stream: strong components, and a cycle among chosen arcs.
//
// The usual search returns to a row after every child, which a stream would have to produce anew.
// This one reads each row once. It moves all the unvisited targets to the top of one list, where a
// later arc to the same vertex overrides an earlier one, so the list stays within n entries.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/stream/stream.hpp"

namespace cyclekit::stream {

/// Arcs in walking order; each leaves the target of the one before, and the first that of the last.
using ArcCycle = std::vector<Arc>;

/// Each arc's position among all those of the stream, listed row by row.
inline Buffer<std::int64_t> arc_ids(const Stream& stream, const ArcCycle& cycle, Context& context) {
  Reader reader(stream, context);
  Buffer<std::int64_t> ids(cycle.size());
  for (std::size_t k = 0; k < cycle.size(); ++k) {
    const Vertex u = cycle[k == 0 ? cycle.size() - 1 : k - 1].target;
    auto id = static_cast<std::int64_t>(stream.offset(u));
    ids[k] = -1;
    for_each_arc(reader.row(u), [&](const Arc& arc) {
      if (ids[k] < 0 && arc == cycle[k]) ids[k] = id;
      ++id;
    });
    if (ids[k] < 0) throw_changed();
  }
  return ids;
}

/// The vertices that a search has not visited, most recently seen first.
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

/// Calls `enter(u)` in preorder, which raises u's unvisited targets and returns false to end the
/// search, and `leave(u)` in postorder.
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

/// A cycle of arcs for which `keep(u, row, j)` holds; empty if there is none.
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

/// The strong components, numbered so that every arc has component[source] >= component[target].
class Components {
 public:
  /// Tarjan's method. Only arcs to vertices visited earlier can lower a link, and those are all
  /// known when the row is read.
  Components(Stream& stream, Context& context)
      : stream_(&stream), component_(stream.num_vertices(), kNoVertex) {
    const Vertex n = stream.num_vertices();
    Reader reader(stream, context);
    Frontier frontier(n);
    Buffer<Vertex> preorder(n, 0);  // from 1, and kNoVertex once the component is closed
    Buffer<Vertex> low(n);
    std::vector<bool> has_loop(n);
    std::vector<Vertex> waiting;
    Vertex visited = 0;
    const auto enter = [&](Vertex u) {
      Vertex link = preorder[u] = ++visited;
      waiting.push_back(u);
      const Row row = reader.row(u);
      for (std::size_t j = row.size; j-- > 0;) {
        const Vertex v = row.target(j);
        if (!row.present(j)) continue;
        if (v == u) has_loop[u] = true;
        if (preorder[v] == 0) {
          frontier.raise(v, u);
        } else {
          link = std::min(link, preorder[v]);
        }
      }
      low[u] = link;
      return true;
    };
    const auto leave = [&](Vertex u) {
      if (low[u] < preorder[u]) {
        low[frontier.parent(u)] = std::min(low[frontier.parent(u)], low[u]);
        return;
      }
      cyclic_.push_back(waiting.back() != u || has_loop[u]);
      offsets_.push_back(offsets_.back());
      for (; component_[u] == kNoVertex; waiting.pop_back()) {
        component_[waiting.back()] = count() - 1;
        preorder[waiting.back()] = kNoVertex;
        ++offsets_.back();
      }
    };
    depth_first(frontier, enter, leave);

    vertices_ = std::move(low);
    position_ = std::move(preorder);
    Buffer<Vertex> filled(count(), 0);
    for (Vertex v = 0; v < n; ++v) {
      position_[v] = filled[component_[v]]++;
      largest_ = std::max(largest_, position_[v] + 1);
      vertices_[offsets_[component_[v]] + position_[v]] = v;
    }
  }

  [[nodiscard]] Vertex count() const { return static_cast<Vertex>(cyclic_.size()); }
  [[nodiscard]] Vertex of(Vertex v) const { return component_[v]; }
  [[nodiscard]] bool has_cycle(Vertex index) const { return cyclic_[index]; }
  /// The most vertices in one component.
  [[nodiscard]] Vertex largest() const { return largest_; }
  /// In rising order.
  [[nodiscard]] std::span<const Vertex> members(Vertex index) const {
    return std::span(vertices_).subspan(offsets_[index], offsets_[index + 1] - offsets_[index]);
  }

  /// The ends of some arc that lies on no cycle, if there is one.
  [[nodiscard]] std::optional<std::pair<Vertex, Vertex>> crossing_arc(Context& context) const {
    const Vertex n = count() > 1 ? stream_->num_vertices() : 0;
    Reader reader(*stream_, context);
    for (Vertex u = 0; u < n; ++u) {
      const Row row = reader.row(u, n);
      for (std::size_t j = 0; j < row.size; ++j) {
        if (row.present(j) && of(row.target(j)) != of(u)) return std::pair(u, row.target(j));
      }
    }
    return std::nullopt;
  }

  /// Calls `solve(index, part)` for each component that has a cycle. Vertex k of the stream `part`
  /// is `members(index)[k]`.
  template <class Solve>
  void for_each_cyclic(Context& context, const Solve& solve) const {
    Reader reader(*stream_, context);
    for (Vertex index = 0; index < count(); ++index) {
      if (!has_cycle(index)) continue;
      if (count() == 1) return solve(index, *stream_);
      Buffer<std::uint64_t> offsets(members(index).size() + 1, 0);
      for_each_inner_arc(
          reader, index, members(index), [&](Vertex k, const Arc&) { ++offsets[k + 1]; }, [] {});
      std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
      Stream part(*stream_, std::move(offsets), [&, index] { return open_part(index, context); });
      if (!part.is_stored()) part.keep(context);
      solve(index, part);
    }
  }

 private:
  /// Visits the arcs from some members that stay in their component, in its own numbering.
  template <class Visit, class EndRow>
  void for_each_inner_arc(Reader& reader, Vertex index, std::span<const Vertex> sources,
                          const Visit& visit, const EndRow& end_row) const {
    // Reading ahead pays only if most of the rows in between are wanted.
    const bool close = sources.back() - sources.front() < 4 * sources.size();
    for (const Vertex u : sources) {
      const Row row = reader.row(u, close ? sources.back() + 1 : 0);
      for (std::size_t j = 0; j < row.size; ++j) {
        const Arc arc = row.arc(j);
        if (!row.present(j) || component_[arc.target] != index) continue;
        visit(position_[u], Arc{position_[arc.target], arc.weight});
      }
      end_row();
    }
  }

  [[nodiscard]] Stream::Fill open_part(Vertex index, Context& context) const {
    return [this, index, reader = Reader(*stream_, context)](Vertex start, Vertex stop,
                                                             ArcBlock& block) mutable {
      for_each_inner_arc(
          reader, index, members(index).subspan(start, stop - start),
          [&](Vertex, const Arc& arc) { add_arc(block, arc, stream_->scale()); },
          [&] { block.end_row(); });
    };
  }

  Stream* stream_;
  Buffer<Vertex> component_;
  Buffer<Vertex> position_;  ///< among the members
  Buffer<Vertex> vertices_;
  Buffer<Vertex> offsets_{0};
  std::vector<bool> cyclic_;
  Vertex largest_ = 0;
};

}  // namespace cyclekit::stream
