// Joins the answers for single strong components into one `Solution`.
//
// The best cycle of any component is the answer. Each component's distances prove a bound on its
// own arcs, but not on the arcs between components. Those lie on no cycle, so they can be mended
// one component at a time, by lowering all distances of the component that they leave by one
// offset.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "cyclekit/stream/components.hpp"
#include "cyclekit/stream/solution.hpp"

namespace cyclekit::stream {

/// The best cycle so far, and the distances of the components that are solved.
template <class Number>
class Findings {
 public:
  Findings(const Stream& stream, const Components& components)
      : stream_(&stream), components_(&components), distances_(stream.num_vertices(), 0) {}

 protected:
  void set_cycle(Vertex index, ArcCycle cycle) {
    for (Arc& arc : cycle) arc.target = components_->members(index)[arc.target];
    cycle_ = std::move(cycle);
  }

  void set_distances(Vertex index, std::span<const Number> distances) {
    const std::span<const Vertex> members = components_->members(index);
    for (std::size_t k = 0; k < members.size(); ++k) distances_[members[k]] = distances[k];
  }

  /// Returns for each component the offset, at most 0, that makes the arcs which leave it keep the
  /// bound too. `excess(row, j)` is the cost of an arc less the bound. Rounding down is safe, since
  /// a lower offset only adds slack to those arcs, and arcs that enter are handled later.
  template <class Excess>
  Buffer<Number> offsets(Context& context, const Excess& excess) const {
    Buffer<Number> offsets(components_->count(), 0);
    Reader reader(*stream_, context);
    for (Vertex index = 1; index < components_->count(); ++index) {
      for (const Vertex u : components_->members(index)) {
        const Row row = reader.row(u);
        for (std::size_t j = 0; j < row.size; ++j) {
          const Vertex v = row.target(j);
          if (!row.present(j) || components_->of(v) == index) continue;
          const Number slack = excess(row, j) + (distances_[v] - distances_[u]);
          offsets[index] = std::min(offsets[index], slack + offsets[components_->of(v)]);
        }
      }
    }
    return offsets;
  }

  const Stream* stream_;
  const Components* components_;
  ArcCycle cycle_;
  Buffer<Number> distances_;
};

/// Joins components for which a cycle and a lower bound are known.
class FloatFindings : Findings<double> {
 public:
  using Findings::Findings;

  /// An upper bound on the mean of the best cycle so far.
  [[nodiscard]] double upper() const { return upper_; }

  void add(Vertex index, ArcCycle cycle, std::span<const double> distances, double lower) {
    set_distances(index, distances);
    lower_ = std::min(lower_, lower);
    const double upper = mean_above(stream_->scale(), cycle);
    if (!std::isfinite(upper) || !std::isfinite(lower)) throw_changed();
    if (upper < upper_) set_cycle(index, std::move(cycle));
    upper_ = std::min(upper_, upper);
  }

  Solution finish(Context& context) && {
    if (cycle_.empty()) return {};
    FloatProof proof{lower_, {}, {}};
    if (const double least_cost = stream_->scale().lowest(); least_cost >= lower_) {
      // Distances of 0 prove the least cost of any arc, which is the better bound here.
      proof.lower = least_cost;
      std::ranges::fill(distances_, 0);
    } else {
      const RoundingGuard down(Rounding::down);
      const Buffer<double> by_component =
          offsets(context, [&](const Row& row, std::size_t j) { return row.costs[j] - lower_; });
      if (std::ranges::min(by_component) < 0) {
        proof.offsets.resize(distances_.size());
        for (Vertex v = 0; v < distances_.size(); ++v) {
          proof.offsets[v] = by_component[components_->of(v)];
        }
      }
    }
    proof.distances = std::move(distances_);
    return {std::move(cycle_), std::move(proof)};
  }

 private:
  double lower_ = kInfinity;
  double upper_ = kInfinity;
};

/// Joins components that were solved exactly, for costs of up to 64 bits. With n < 2^31 vertices
/// and cycles of q < 2^29 arcs, which is far more than an O(nm) method can reach, all numbers are
/// below 2^66 n q and fit in an Int128.
class ExactFindings : Findings<Int128> {
 public:
  ExactFindings(const Stream& stream, const Components& components)
      : Findings(stream, components), denominators_(components.count(), 1) {}

  /// The distances count units of 1 / optimum.length.
  void add(Vertex index, ArcCycle cycle, std::span<const Int128> distances,
           const Quotient<Int128>& optimum) {
    if (cycle.empty()) throw_changed();
    set_distances(index, distances);
    denominators_[index] = static_cast<std::uint32_t>(optimum.length);
    if (!cycle_.empty() && !(optimum < best_)) return;
    set_cycle(index, std::move(cycle));
    best_ = optimum;
  }

  Solution finish(Context& context) && {
    if (cycle_.empty()) return {};
    // Bring all distances to the denominator of the best cycle. In those units each arc bounds a
    // difference of distances by an integer, so rounding all distances down keeps the bounds.
    for (Vertex v = 0; v < distances_.size(); ++v) {
      const Int128 old = denominators_[components_->of(v)];
      if (old == best_.length || distances_[v] == 0) continue;
      const Int128 rest = ((distances_[v] % old) + old) % old;
      distances_[v] = ((distances_[v] - rest) / old * best_.length) + (rest * best_.length / old);
    }
    const auto length = static_cast<std::uint32_t>(best_.length);
    const Buffer<Int128> by_component = offsets(context, [&](const Row& row, std::size_t j) {
      return stream_->scale().exact<Int128>(row.arc(j).weight, length) - best_.total;
    });
    for (Vertex v = 0; v < distances_.size(); ++v) {
      distances_[v] += by_component[components_->of(v)];
    }
    return {std::move(cycle_), ExactProof(distances_, length)};
  }

 private:
  Buffer<std::uint32_t> denominators_;
  Quotient<Int128> best_{0, 1};
};

}  // namespace cyclekit::stream
