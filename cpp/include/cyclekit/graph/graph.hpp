// Graphs that own their data. They are validated once, on construction, and never change, so
// kernels check nothing again and any number of threads may share one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/numeric/column.hpp"
#include "cyclekit/runtime/errors.hpp"

namespace cyclekit {

/// How many more vertices than edge ends a graph may have. It keeps a few bytes of input from
/// claiming gigabytes of per-vertex state.
inline constexpr std::uint64_t kMaxIsolatedVertices = 20'000'000;

/// Throws `InputError` unless a graph of this size is within the limits.
inline void check_graph_size(std::uint64_t n, std::uint64_t m) {
  using std::to_string;
  if (n > kMaxCount || m > kMaxCount) {
    throw InputError(to_string(n) + " vertices and " + to_string(m) + " edges: the limit is " +
                     to_string(kMaxCount) + " of each");
  }
  if (n > (2 * m) + kMaxIsolatedVertices) {
    throw InputError(to_string(n) + " vertices for " + to_string(m) + " edges: the limit is " +
                     to_string(kMaxIsolatedVertices) +
                     " vertices beyond two for each edge; number the vertices without gaps");
  }
}

/// Weighted edges. Loops and parallel edges are allowed.
class Graph {
 public:
  Graph(Vertex num_vertices, Buffer<Vertex> sources, Buffer<Vertex> targets, Values weights)
      : num_vertices_(num_vertices),
        sources_(std::move(sources)),
        targets_(std::move(targets)),
        weights_(std::move(weights)) {
    check_graph_size(num_vertices_, sources_.size());
    check_length(targets_.size(), "targets");
    check_length(weights_.column().size(), "weights");
    for (EdgeId edge = 0; edge < num_edges(); ++edge) {
      const Vertex larger = std::max(sources_[edge], targets_[edge]);
      if (larger >= num_vertices_) {
        throw InputError("edge " + std::to_string(edge) + ": vertex " + std::to_string(larger) +
                         " is out of range for " + std::to_string(num_vertices_) + " vertices");
      }
    }
  }

  [[nodiscard]] Vertex num_vertices() const { return num_vertices_; }
  [[nodiscard]] EdgeId num_edges() const { return static_cast<EdgeId>(sources_.size()); }
  [[nodiscard]] EdgeList edges() const { return {num_vertices_, sources_, targets_}; }
  /// By edge id.
  [[nodiscard]] const Column& weights() const { return weights_.column(); }

 protected:
  void check_length(std::size_t length, const std::string& what) const {
    if (length == sources_.size()) return;
    throw InputError("lengths differ: " + std::to_string(sources_.size()) + " sources but " +
                     std::to_string(length) + " " + what + ", so edge " +
                     std::to_string(std::min(length, sources_.size())) + " is incomplete");
  }

 private:
  Vertex num_vertices_;
  Buffer<Vertex> sources_;
  Buffer<Vertex> targets_;
  Values weights_;
};

/// A `Graph` whose edges are arcs, with optional times of at least 0, and its adjacency lists.
class Digraph : public Graph {
 public:
  Digraph(Vertex num_vertices, Buffer<Vertex> sources, Buffer<Vertex> targets, Values weights,
          std::optional<Values> times = std::nullopt)
      : Graph(num_vertices, std::move(sources), std::move(targets), std::move(weights)),
        times_(std::move(times)) {
    if (times_) {
      check_length(times_->column().size(), "times");
      if (const std::size_t edge = times_->column().first_negative(); edge < num_edges()) {
        throw InputError("edge " + std::to_string(edge) + ": the time is negative");
      }
    }
    out_ = out_adjacency(edges());
    if (std::ranges::is_sorted(edges().sources)) return;  // slots are edge ids: nothing to copy
    out_tails_ = out_.owners();
    out_weights_ = this->weights().gather(out_.edge_ids);
    if (times_) out_times_ = times_->column().gather(out_.edge_ids);
  }

  /// By edge id; null if there are none.
  [[nodiscard]] const Column* times() const { return times_ ? &times_->column() : nullptr; }

  [[nodiscard]] const Adjacency& out() const { return out_; }
  /// By slot of `out()`.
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
  std::optional<Values> times_;
  Adjacency out_;
  Buffer<Vertex> out_tails_;
  std::optional<Values> out_weights_;
  std::optional<Values> out_times_;
};

}  // namespace cyclekit
