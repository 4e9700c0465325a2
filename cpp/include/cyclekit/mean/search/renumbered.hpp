// A copy of a problem with its vertices in another order.
#pragma once

#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "cyclekit/mean/problem.hpp"

namespace cyclekit::mean {

/// New numbers for some or all of the vertices.
struct Numbering {
  Buffer<Vertex> order;     ///< by new number: the vertex
  Buffer<Vertex> position;  ///< by vertex: its new number, if it has one

  /// Numbers these of n vertices. It reuses the memory of an earlier numbering.
  void assign(Buffer<Vertex> vertices, Vertex n, Crew& crew) {
    order = std::move(vertices);
    position.resize(n);
    for_each_chunk(crew, static_cast<Vertex>(order.size()), [&](Vertex first, Vertex last) {
      for (Vertex k = first; k < last; ++k) position[order[k]] = k;
    });
  }
};

class Renumbered {
 public:
  /// The numbering may leave out vertices that no numbered vertex has an arc to. The original's
  /// arrays must outlive the copy.
  Renumbered(const Problem& original, Numbering numbering)
      : original_(original),
        order_(std::move(numbering.order)),
        weights_(copy_arcs(numbering.position)) {}

  /// Returns the copy, whose lists have no edge ids.
  [[nodiscard]] Problem problem() const {
    const Column* times = times_ ? &times_->column() : nullptr;
    return {out_, tails_, weights_.column(), times, original_.maximize, original_.crew};
  }

  /// Turns slots of the copy into slots of the original.
  void restore_slots(std::span<EdgeId> slots) const {
    for_each_chunk(
        original_.crew, static_cast<EdgeId>(slots.size()),
        [&](EdgeId first, EdgeId last) { restore_some(slots.subspan(first, last - first)); });
  }

  /// Returns the values by vertex of the original. The copy must have all its vertices.
  template <class Number>
  [[nodiscard]] Buffer<Number> restore_order(const Buffer<Number>& values) const {
    Buffer<Number> restored(values.size());
    for_each_chunk(original_.crew, out_.num_vertices(), [&](Vertex first, Vertex last) {
      for (Vertex k = first; k < last; ++k) restored[order_[k]] = values[k];
    });
    return restored;
  }

 private:
  /// A column of either type while it is being copied.
  struct ColumnCopy {
    const Column& from;
    Buffer<std::int64_t> integers;
    Buffer<double> floats;

    ColumnCopy(const Column& column, EdgeId size)
        : from(column),
          integers(column.is_float() ? 0 : size),
          floats(column.is_float() ? size : 0) {}

    /// Fills the entries from `first` on with the values in these slots of the original.
    void fill(EdgeId first, std::span<const EdgeId> slots) {
      if (from.is_float()) {
        for (const EdgeId slot : slots) floats[first++] = from.floats()[slot];
      } else {
        for (const EdgeId slot : slots) integers[first++] = from.integers()[slot];
      }
    }
    Values finish() && {
      return from.is_float() ? Values(std::move(floats)) : Values(std::move(integers));
    }
  };

  /// Fills the lists and the times, and returns the weights.
  Values copy_arcs(std::span<const Vertex> position) {
    const auto n = static_cast<Vertex>(order_.size());
    out_.offsets.resize(std::size_t{n} + 1);
    for_each_chunk(original_.crew, n, [&](Vertex first, Vertex last) {
      for (Vertex k = first; k < last; ++k) out_.offsets[k + 1] = original_.out.degree(order_[k]);
    });
    std::partial_sum(out_.offsets.begin(), out_.offsets.end(), out_.offsets.begin());
    const EdgeId m = out_.num_slots();
    out_.neighbors.resize(m);
    tails_.resize(m);
    ColumnCopy weights(original_.weights, m);
    std::optional<ColumnCopy> times;
    if (original_.times != nullptr) times.emplace(*original_.times, m);

    // Each loop has one load that misses the cache, so that many misses overlap.
    for_each_chunk(original_.crew, n, [&](Vertex first, Vertex last) {
      const EdgeId begin = out_.begin(first);
      for (Vertex k = first; k < last; ++k) {
        for (EdgeId slot = out_.begin(k), end = out_.end(k); slot < end; ++slot) tails_[slot] = k;
      }
      // The heads' place holds the original slots at first.
      const auto slots = std::span(out_.neighbors).subspan(begin, out_.begin(last) - begin);
      std::iota(slots.begin(), slots.end(), begin);
      restore_some(slots);
      weights.fill(begin, slots);
      if (times) times->fill(begin, slots);
      for (EdgeId& entry : slots) entry = original_.out.neighbors[entry];
      for (Vertex& head : slots) head = position[head];
    });
    if (times) times_ = std::move(*times).finish();
    return std::move(weights).finish();
  }

  void restore_some(std::span<EdgeId> slots) const {
    for (EdgeId& slot : slots) {
      slot += original_.out.begin(order_[tails_[slot]]) - out_.begin(tails_[slot]);
    }
  }

  Problem original_;
  Buffer<Vertex> order_;
  Adjacency out_;
  Buffer<Vertex> tails_;
  std::optional<Values> times_;
  Values weights_;  ///< comes last, as making it fills the members above
};

}  // namespace cyclekit::mean
