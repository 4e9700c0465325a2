// What the methods on streams return, and how the proofs of single components join into one.
//
// They work with distances d, the potentials negated: cost(u, v) + d[v] - d[u] >= bound on every
// arc. Summed round a cycle the distances cancel, so no cycle has a mean below the bound.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "cyclekit/stream/depth_first.hpp"

namespace cyclekit::stream {

/// Proves that the cycle is optimal. Distance v is the two's-complement integer in the `width`
/// words from v * width on, in units of 2^scale.exponent() / denominator.
struct ExactProof {
  Buffer<std::uint64_t> words;
  std::size_t width = 1;
  std::uint32_t denominator = 1;

  ExactProof() = default;

  template <class Number>
  ExactProof(const Buffer<Number>& distances, std::uint32_t denominator)
      : width(sizeof(Number) / sizeof(std::uint64_t)), denominator(denominator) {
    words.resize(distances.size() * width);
    if (!words.empty()) std::memcpy(words.data(), distances.data(), words.size() * sizeof words[0]);
  }
};

/// Proves a lower bound on the costs. Distance v is the exact sum distances[v] + offsets[v]: a
/// component's offset, added in floats, could drown the differences inside it.
struct FloatProof {
  double lower;
  Buffer<double> distances;
  Buffer<double> offsets;  ///< empty if all are 0
};

struct Solution {
  ArcCycle cycle;  ///< empty if the graph has none
  std::variant<ExactProof, FloatProof> proof;
};

/// total / length, with a positive length.
template <class Number>
struct Quotient {
  Number total;
  Number length;

  friend bool operator<(const Quotient& left, const Quotient& right) {
    return left.total * right.length < right.total * left.length;
  }
};

/// The arcs that are worth a thread of their own in a single pass.
inline constexpr std::uint64_t kPassShare = 1U << 18;

/// The greatest bound that the distances prove, less rounding: every operation rounds down.
inline double proven_bound(const Stream& stream, const double* distances, Context& context) {
  const unsigned threads = stream.threads(context, kPassShare);
  std::vector<double> bounds(threads, kInfinity);
  const RoundingGuard down(Rounding::down);
  run_team(context, threads, [&](Team& team, unsigned member) {
    Reader reader(stream, context);
    double bound = kInfinity;
    scan_rows(reader, stream.split(member, team.size()), stream.split(member + 1, team.size()),
              [&](Vertex u, const Row& row, auto lanes) {
                bound = least(least_key<lanes>(row, distances) - distances[u], bound);
              });
    bounds[member] = bound;
  });
  return std::ranges::min(bounds);
}

/// A double that is at least the mean cost of the cycle.
inline double mean_above(const CostScale& scale, std::span<const Arc> cycle) {
  const RoundingGuard up(Rounding::up);
  long double total = 0;  // the extra digits keep long cycles tight
  for (const Arc& arc : cycle) total += scale.cost_above(arc.weight);
  return pinned(static_cast<double>(total / static_cast<long double>(cycle.size())));
}

/// A cycle, and the distances that go with it, while the components are solved one by one.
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

  /// For each component, how far to lower its distances so that the arcs which leave it keep the
  /// bound too. `excess(row, j)` is an arc's cost less the bound. Rounding down is safe.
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

/// Joins enclosures.
class FloatFindings : Findings<double> {
 public:
  using Findings::Findings;

  /// At least the mean of the best cycle so far.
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
      proof.lower = least_cost;
      std::ranges::fill(distances_, 0);
    } else {
      const RoundingGuard down(Rounding::down);
      const Buffer<double> by_component =
          offsets(context, [&](const Row& row, std::size_t j) { return row.costs[j] - lower_; });
      for (Vertex v = 0, n = std::ranges::min(by_component) < 0 ? distances_.size() : 0; v < n;
           ++v) {
        proof.offsets.push_back(by_component[components_->of(v)]);
      }
    }
    proof.distances = std::move(distances_);
    return {std::move(cycle_), std::move(proof)};
  }

 private:
  double lower_ = kInfinity;
  double upper_ = kInfinity;
};

/// Joins exact optima, for costs of up to 64 bits. With n < 2^31 vertices and cycles of q < 2^29
/// arcs, which is far more than a quadratic method can reach, all numbers are below 2^66 n q.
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
    // On the new denominator the constraints have integer bounds, so rounding down keeps them.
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
    for (Vertex v = 0; v < distances_.size(); ++v)
      distances_[v] += by_component[components_->of(v)];
    return {std::move(cycle_), ExactProof(distances_, length)};
  }

 private:
  Buffer<std::uint32_t> denominators_;
  Quotient<Int128> best_{0, 1};
};

}  // namespace cyclekit::stream
