// Graphs that own their data. They are validated once, on construction, and never change, so
// kernels check nothing again and any number of threads may share one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/numeric/column.hpp"
#include "cyclekit/runtime/errors.hpp"

namespace cyclekit {

/// A graph may have this many more vertices than edge ends. The limit keeps a few bytes of input
/// from claiming gigabytes of state for the vertices.
inline constexpr std::uint64_t kMaxIsolatedVertices = 20'000'000;

namespace detail {

[[noreturn, gnu::cold]] inline void refuse_graph_size(std::uint64_t n, std::uint64_t m) {
  using std::to_string;
  if (n > kMaxCount || m > kMaxCount) {
    throw InputError(to_string(n) + " vertices and " + to_string(m) + " edges: the limit is " +
                     to_string(kMaxCount) + " of each");
  }
  throw InputError(to_string(n) + " vertices for " + to_string(m) + " edges: the limit is " +
                   to_string(kMaxIsolatedVertices) +
                   " vertices beyond two for each edge; number the vertices without gaps");
}

}  // namespace detail

/// Throws `InputError` unless a graph of this size is within the limits.
inline void check_graph_size(std::uint64_t n, std::uint64_t m) {
  if (n > kMaxCount || m > kMaxCount || n > (2 * m) + kMaxIsolatedVertices) {
    detail::refuse_graph_size(n, m);
  }
}

/// A list of weighted edges. Loops and parallel edges are allowed.
class Graph {
 public:
  Graph(Vertex num_vertices, Buffer<Vertex> sources, Buffer<Vertex> targets, Values weights)
      : num_vertices_(num_vertices),
        sources_(std::move(sources)),
        targets_(std::move(targets)),
        weights_(std::move(weights)) {
    check_graph_size(num_vertices_, sources_.size());
    if (targets_.size() != sources_.size()) refuse_length(targets_.size(), "targets");
    if (this->weights().size() != sources_.size()) refuse_length(this->weights().size(), "weights");
    if (!are_in_range(sources_) || !are_in_range(targets_)) refuse_vertex();
  }

  [[nodiscard]] Vertex num_vertices() const { return num_vertices_; }
  [[nodiscard]] EdgeId num_edges() const { return static_cast<EdgeId>(sources_.size()); }
  [[nodiscard]] EdgeList edges() const { return {num_vertices_, sources_, targets_}; }
  /// Returns the weights by edge id.
  [[nodiscard]] const Column& weights() const { return weights_.column(); }

 protected:
  [[noreturn, gnu::cold]] void refuse_length(std::size_t length, const char* what) const {
    throw InputError("lengths differ: " + std::to_string(sources_.size()) + " sources but " +
                     std::to_string(length) + " " + what + ", so edge " +
                     std::to_string(std::min(length, sources_.size())) + " is incomplete");
  }

 private:
  [[nodiscard]] bool are_in_range(std::span<const Vertex> vertices) const {
    // For v >= n, either v or n - 1 - v has its top bit set. This form becomes vector code.
    Vertex bits = 0;
    for (const Vertex v : vertices) bits |= v | (num_vertices_ - 1 - v);
    return bits <= kMaxCount;
  }

  [[noreturn, gnu::cold]] void refuse_vertex() const {
    EdgeId edge = 0;
    while (std::max(sources_[edge], targets_[edge]) < num_vertices_) ++edge;
    throw EdgeError(edge, "vertex " + std::to_string(std::max(sources_[edge], targets_[edge])) +
                              " is out of range for " + std::to_string(num_vertices_) +
                              " vertices");
  }

  Vertex num_vertices_;
  Buffer<Vertex> sources_;
  Buffer<Vertex> targets_;
  Values weights_;
};

/// A `Graph` whose edges are arcs, with optional times of at least 0.
///
/// Solvers scan the arcs by source. So it also holds the adjacency lists, and the tails, weights
/// and times in the order of their slots. Where the input is sorted by source, these three are the
/// input's own columns.
class Digraph : public Graph {
 public:
  /// A context, if one is given, can cancel the construction and lends it threads.
  Digraph(Vertex num_vertices, Buffer<Vertex> sources, Buffer<Vertex> targets, Values weights,
          std::optional<Values> times = std::nullopt, Context* context = nullptr)
      : Graph(num_vertices, std::move(sources), std::move(targets), std::move(weights)),
        times_(std::move(times)) {
    if (times_) check_times(times_->column());
    list_arcs(context);
  }

  /// Returns the times by edge id, or null if there are none.
  [[nodiscard]] const Column* times() const { return times_ ? &times_->column() : nullptr; }

  [[nodiscard]] const Adjacency& out() const { return out_; }
  /// This and the next two return their values by slot of `out()`.
  [[nodiscard]] std::span<const Vertex> out_tails() const {
    return out_tails_.empty() ? edges().sources : out_tails_;
  }
  [[nodiscard]] const Column& out_weights() const {
    return out_weights_ ? out_weights_->column() : weights();
  }
  [[nodiscard]] const Column* out_times() const {
    return out_times_ ? &out_times_->column() : times();
  }

 private:
  void check_times(const Column& times) const {
    if (times.size() != num_edges()) refuse_length(times.size(), "times");
    const std::size_t edge = times.first_negative();
    if (edge < num_edges()) throw EdgeError(edge, "the time is negative");
  }

  void list_arcs(Context* context) {
    const Vertex n = num_vertices();
    const std::span<const Vertex> sources = edges().sources;
    const std::span<const Vertex> targets = edges().targets;
    if (detail::is_rising(sources)) {
      out_ = detail::build_from_sorted(n, sources, targets, context);
    } else if (num_edges() < detail::kEdgesInCache) {
      out_ = detail::build_adjacency(n, sources, targets, false);
      out_tails_ = out_.owners();
      out_weights_ = weights().gather(out_.edge_ids);
      if (times_) out_times_ = times_->column().gather(out_.edge_ids);
    } else {
      Context own_context(1);
      sort_by_blocks(context != nullptr ? *context : own_context);
    }
  }

  void sort_by_blocks(Context& context) {
    // The sort is bound by the speed of memory, which a few threads use up.
    constexpr unsigned kMostThreads = 4;
    std::vector<detail::BlockSort::Numbers> columns;
    const auto room_for = [&](const Column& column) {
      const auto room = [&]<class T>(std::span<const T> by_edge) {
        Buffer<T> by_slot(by_edge.size());
        columns.push_back({by_edge.data(), by_slot.data()});
        return Values(std::move(by_slot), column);
      };
      return column.is_float() ? room(column.floats()) : room(column.integers());
    };
    out_weights_ = room_for(weights());
    if (times_) out_times_ = room_for(times_->column());
    detail::BlockSort sort(num_vertices(), edges().sources, edges().targets, columns,
                           std::min(context.threads(), kMostThreads), context);
    out_ = detail::take_lists(sort);
    out_tails_ = std::move(sort.slot_owners);
  }

  std::optional<Values> times_;
  Adjacency out_;
  Buffer<Vertex> out_tails_;
  std::optional<Values> out_weights_;
  std::optional<Values> out_times_;
};

}  // namespace cyclekit
