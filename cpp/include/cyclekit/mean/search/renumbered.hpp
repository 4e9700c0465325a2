// A copy of a problem with its vertices in another order.
#pragma once

#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "cyclekit/mean/problem.hpp"

namespace cyclekit::mean {

class Renumbered {
 public:
  /// Vertex k of the copy is `order[k]`. The order may leave out vertices that no listed vertex has
  /// an arc to. The original's arrays must outlive the copy.
  Renumbered(const Problem& original, Buffer<Vertex> order)
      : original_(original),
        order_(std::move(order)),
        weights_(copy_arcs()),
        times_(original.times != nullptr ? std::optional(copy_column(*original.times))
                                         : std::nullopt) {
    out_.edge_ids = Buffer<EdgeId>();
  }

  /// Returns the copy, whose lists have no edge ids.
  [[nodiscard]] Problem problem() const {
    return {out_,
            tails_,
            weights_.column(),
            times_ ? &times_->column() : nullptr,
            original_.maximize,
            original_.crew};
  }

  /// Turns slots of the copy into slots of the original.
  void restore_slots(std::span<EdgeId> slots) const {
    for (EdgeId& slot : slots) {
      slot += original_.out.begin(order_[tails_[slot]]) - out_.begin(tails_[slot]);
    }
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
  /// Fills the lists, with the original slots as their edge ids, and returns the weights.
  Values copy_arcs() {
    const Adjacency& from = original_.out;
    const auto n = static_cast<Vertex>(order_.size());
    Buffer<Vertex> position(from.num_vertices());
    Buffer<EdgeId> first_slots(n);
    out_.offsets.resize(std::size_t{n} + 1);
    for_each_chunk(original_.crew, n, [&](Vertex first, Vertex last) {
      for (Vertex k = first; k < last; ++k) {
        position[order_[k]] = k;
        first_slots[k] = from.begin(order_[k]);
        out_.offsets[k + 1] = from.degree(order_[k]);
      }
    });
    std::partial_sum(out_.offsets.begin(), out_.offsets.end(), out_.offsets.begin());
    out_.neighbors.resize(out_.num_slots());
    out_.edge_ids.resize(out_.num_slots());
    tails_.resize(out_.num_slots());
    // Each loop has one load that misses the cache, so that many misses overlap.
    for_each_chunk(original_.crew, n, [&](Vertex first, Vertex last) {
      for (Vertex k = first; k < last; ++k) {
        const EdgeId begin = out_.begin(k);
        const EdgeId shift = first_slots[k] - begin;
        for (EdgeId slot = begin, end = out_.end(k); slot < end; ++slot) {
          out_.edge_ids[slot] = slot + shift;
          tails_[slot] = k;
        }
      }
      const EdgeId begin = out_.begin(first);
      const EdgeId end = out_.begin(last);
      Vertex* const heads = out_.neighbors.data();
      for (EdgeId slot = begin; slot < end; ++slot)
        heads[slot] = from.neighbors[out_.edge_ids[slot]];
      for (EdgeId slot = begin; slot < end; ++slot) heads[slot] = position[heads[slot]];
    });
    return copy_column(original_.weights);
  }

  Values copy_column(const Column& column) const {
    const auto copy = [&]<class Number>(std::span<const Number> values) {
      Buffer<Number> copied(out_.num_slots());
      for_each_chunk(original_.crew, out_.num_slots(), [&](EdgeId first, EdgeId last) {
        for (EdgeId slot = first; slot < last; ++slot) copied[slot] = values[out_.edge_ids[slot]];
      });
      return Values(std::move(copied));
    };
    return column.is_float() ? copy(column.floats()) : copy(column.integers());
  }

  Problem original_;
  Buffer<Vertex> order_;
  Adjacency out_;
  Buffer<Vertex> tails_;
  Values weights_;
  std::optional<Values> times_;
};

}  // namespace cyclekit::mean
