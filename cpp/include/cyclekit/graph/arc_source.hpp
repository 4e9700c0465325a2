// The interface of a graph that need not be stored. An arc source produces, on demand, the arcs
// that leave a range of vertices. The methods in stream/ solve such graphs.
//
// A source must give the same arcs in the same order on every call. It is always called under
// rounding to nearest, and from several threads at once unless `StreamOptions` says otherwise.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

template <class T>
concept ArcWeight = std::same_as<T, double> || std::same_as<T, std::int64_t>;

/// A source fills a block with one row of arcs for each vertex. An infinite weight is no arc.
///
/// A row is either a list of arcs, written with `add` and then `end_row`, or a full row of n
/// weights for the targets 0 to n - 1. The rows of one source are all of one kind.
struct ArcBlock {
  Buffer<std::size_t> ends;  ///< where each row ends among the weights
  Buffer<Vertex> targets;    ///< empty for full rows
  std::tuple<Buffer<double>, Buffer<std::int64_t>> owned;
  const void* borrowed = nullptr;  ///< the weights, if they stay in the memory of the source

  template <ArcWeight Weight>
  Buffer<Weight>& weights() {
    return std::get<Buffer<Weight>>(owned);
  }

  template <ArcWeight Weight>
  void add(Vertex target, Weight weight) {
    targets.push_back(target);
    weights<Weight>().push_back(weight);
  }
  void end_row() { ends.push_back(targets.size()); }

  /// Appends a full row, and returns its weights for the caller to write.
  template <ArcWeight Weight>
  std::span<Weight> add_full_row(Vertex n) {
    Buffer<Weight>& all = weights<Weight>();
    all.resize(all.size() + n);
    ends.push_back(all.size());
    return std::span(all).last(n);
  }

  /// Makes the whole block `count` full rows that stand one after another at `rows`, with no copy.
  template <ArcWeight Weight>
  void borrow_full_rows(const Weight* rows, Vertex count, Vertex n) {
    borrowed = rows;
    for (std::size_t row = 1; row <= count; ++row) ends.push_back(row * n);
  }

  void clear() {
    ends.clear();
    targets.clear();
    weights<double>().clear();
    weights<std::int64_t>().clear();
    borrowed = nullptr;
  }
};

/// `source.arcs(start, stop, block)` adds the rows of the vertices from `start` to `stop - 1`.
template <class Source>
concept ArcSource = ArcWeight<typename Source::Weight> &&
                    requires(const Source& source, Vertex vertex, ArcBlock& block) {
                      { source.num_vertices() } -> std::convertible_to<Vertex>;
                      source.arcs(vertex, vertex, block);
                    };

/// The arc source of a row-major square matrix, which is read in place.
template <ArcWeight Entry>
struct MatrixArcs {
  using Weight = Entry;

  const Entry* entries;
  Vertex n;

  [[nodiscard]] Vertex num_vertices() const { return n; }
  void arcs(Vertex start, Vertex stop, ArcBlock& block) const {
    block.borrow_full_rows(entries + (std::size_t{start} * n), stop - start, n);
  }
};

}  // namespace cyclekit
