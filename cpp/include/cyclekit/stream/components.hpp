// The strong components of a stream, and a stream for each of them. Every cycle lies within one
// component, so most methods solve them one at a time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/runtime/function_ref.hpp"
#include "cyclekit/stream/depth_first.hpp"

namespace cyclekit::stream {

/// The strong components, numbered so that every arc has component[source] >= component[target].
class Components {
 public:
  /// Runs Tarjan's method. Only an arc to a vertex that was visited earlier can lower a vertex's
  /// link, and all such vertices are known when its row is read.
  Components(Stream& stream, Context& context)
      : stream_(&stream), component_(stream.num_vertices(), kNoVertex) {
    const Vertex n = stream.num_vertices();
    Reader reader(stream, context);
    Frontier frontier(n);
    Buffer<Vertex> preorder(n, 0);  // counts from 1; kNoVertex in a finished component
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

    // The two arrays of the search are reused for the members and their positions.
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
  /// The number of vertices in the largest component.
  [[nodiscard]] Vertex largest() const { return largest_; }
  /// The vertices of a component, in rising order.
  [[nodiscard]] std::span<const Vertex> members(Vertex index) const {
    return std::span(vertices_).subspan(offsets_[index], offsets_[index + 1] - offsets_[index]);
  }

  /// Calls `solve(index, part)` for each component that has a cycle. Vertex k of the stream `part`
  /// is `members(index)[k]`.
  void for_each_cyclic(Context& context, FunctionRef<void(Vertex, Stream&)> solve) const {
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
  /// Visits those arcs of `sources` that stay within the component, with its own vertex numbers.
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
  Buffer<Vertex> position_;  ///< of each vertex among the members of its component
  Buffer<Vertex> vertices_;
  Buffer<Vertex> offsets_{0};
  std::vector<bool> cyclic_;
  Vertex largest_ = 0;
};

}  // namespace cyclekit::stream
