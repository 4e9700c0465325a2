// What Karp's method and the two-pass method share.
//
// Let F_k(v) be the least cost of a walk of k arcs from v. In a strong component of n vertices
//   the least cycle mean = min over v of max over 0 <= k < n of (F_n(v) - F_k(v)) / (n - k)
// (Karp, Discrete Mathematics 23, 1978). Karp's walks lead from one source to v; these lead from v
// to anywhere, so F_0 = 0, every F_k is finite, and only the arcs that leave a vertex are needed.
// At a mean no higher than the optimum, d(v) = min over k of F_k(v) - k * mean proves that bound.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>

#include "cyclekit/stream/simd/min_plus_matrix.hpp"
#include "cyclekit/stream/solution.hpp"

namespace cyclekit::stream {

/// The cost of an arc as doubles see it, or exactly.
template <class Number>
Number cost_as(const CostScale& scale, const Row& row, std::size_t j) {
  if constexpr (std::is_same_v<Number, double>) {
    return row.costs[j];
  } else {
    return scale.exact<Number>(row.arc(j).weight);
  }
}

/// The places from `begin` to `end` of the level F_k.
template <class Number>
struct Level {
  Vertex k;
  const Number* costs;
  std::size_t begin;
  std::size_t end;
};

/// Computes the levels F_k of a strongly connected stream. `Number` is double or `Int128`.
template <class Number>
class Walks {
 public:
  Walks(Stream& stream, Context& context) : stream_(&stream), context_(&context) {
    if constexpr (kFloats) {
      if (stream.may_copy()) build_matrix();
    } else {
      stream.keep(context);
    }
  }

  [[nodiscard]] const Stream& stream() const { return *stream_; }
  [[nodiscard]] Vertex num_vertices() const { return stream_->num_vertices(); }
  /// The entries that a level needs; the first n of them are places.
  [[nodiscard]] std::size_t width() const { return whole_groups(num_vertices()); }
  /// Where a vertex stands in a level.
  [[nodiscard]] std::size_t place(Vertex v) const { return matrix_ ? matrix_->place(v) : v; }

  /// Writes F_0 to F_last, rounding in the current mode, with F_k at `levels + k % kept * width()`.
  /// Threads call `visit` on their parts of each level, until none of them returns true.
  void extend(Vertex last, Number* levels, std::size_t kept,
              const std::function<bool(const Level<Number>&)>& visit) const {
    // Trades the barrier after each level, and the traffic between caches, against the work shared.
    constexpr std::uint64_t kLevelShare = 1U << 16;
    std::fill_n(levels, width(), Number{0});
    std::atomic<Vertex> wanted{0};
    run_team(*context_, stream_->threads(*context_, kLevelShare), [&](Team& team, unsigned member) {
      const std::size_t begin = split(member, team.size());
      const std::size_t end = split(member + 1, team.size());
      const std::size_t last_place = std::clamp<std::size_t>(num_vertices(), begin, end);
      Reader reader(*stream_, *context_);
      Ticker ticker(*context_);
      const Number* shorter = nullptr;
      for (Vertex k = 0; k <= last && k <= wanted.load(std::memory_order_relaxed); ++k) {
        Number* level = levels + (k % kept * width());
        if (k > 0) relax(reader, shorter, level, begin, end);
        if (visit({k, level, begin, last_place})) wanted.store(k + 1, std::memory_order_relaxed);
        if (member == 0) context_->advance_progress();
        ticker.tick(stream_->num_arcs());
        if (team.size() > 1) team.synchronize();
        shorter = level;
      }
    });
  }

 private:
  static constexpr bool kFloats = std::is_same_v<Number, double>;

  void build_matrix() {
    const Vertex n = num_vertices();
    Reader reader(*stream_, *context_);
    const auto for_each_arc = [&](const auto& visit) {
      for (Vertex u = 0; u < n; ++u) {
        const Row row = reader.row(u, n);
        for (std::size_t j = 0; j < row.size; ++j) visit(u, j, row.target(j), row.costs[j]);
      }
    };
    matrix_.emplace(n, [this](Vertex u) { return stream_->degree(u); }, for_each_arc);
  }

  [[nodiscard]] std::size_t split(unsigned part, unsigned parts) const {
    return matrix_ ? matrix_->split(part, parts) : stream_->split(part, parts);
  }

  void relax(Reader& reader, const Number* shorter, Number* level, std::size_t begin,
             std::size_t end) const {
    const auto start = static_cast<Vertex>(begin);
    const auto stop = static_cast<Vertex>(end);
    if constexpr (kFloats) {
      if (matrix_) return matrix_->multiply(shorter, level, begin, end);
      scan_rows(reader, start, stop, [&](Vertex u, const Row& row, auto lanes) {
        level[u] = least_key<lanes>(row, shorter);
      });
    } else {
      const CostScale scale = stream_->scale();
      for (Vertex u = start; u < stop; ++u) {
        const Row row = reader.row(u, stop);
        Number best = Number{1} << 95;  // above every walk
        for (std::size_t j = 0; j < row.size; ++j) {
          best = std::min(best, cost_as<Number>(scale, row, j) + shorter[row.target(j)]);
        }
        level[u] = best;
      }
    }
  }

  Stream* stream_;
  Context* context_;
  std::optional<MinPlusMatrix> matrix_;
};

/// Karp's formula, taken in one level at a time.
template <class Number>
class KarpFormula {
 public:
  /// `longest` is F_n.
  KarpFormula(Vertex n, const Number* longest) : n_(n), longest_(longest), worst_(n) {}

  void add(const Level<Number>& level) {
    for (std::size_t j = level.begin; j < level.end; ++j) {
      const Quotient<Number> quotient{longest_[j] - level.costs[j], n_ - level.k};
      if (level.k == 0 || worst_[j] < quotient) worst_[j] = quotient;
    }
  }

  /// The place of a minimising vertex.
  [[nodiscard]] std::size_t minimiser() const {
    return static_cast<std::size_t>(std::min_element(worst_.begin(), worst_.end()) -
                                    worst_.begin());
  }
  [[nodiscard]] Quotient<Number> optimum() const { return worst_[minimiser()]; }

 private:
  Vertex n_;
  const Number* longest_;
  Buffer<Quotient<Number>> worst_;
};

/// In doubles the quotients are held negated, so that under upward rounding, which the levels of
/// the second pass need, they err downward.
template <>
class KarpFormula<double> {
 public:
  KarpFormula(Vertex n, const double* longest) : n_(n), longest_(longest), negated_(n, kInfinity) {}

  void add(const Level<double>& level) {
    for_each_pack(level.begin, level.end,
                  [reciprocal = 1 / static_cast<double>(n_ - level.k), costs = level.costs,
                   longest = longest_, negated = negated_.data()](auto lanes, std::size_t j) {
                    const auto rise = load_pack<lanes>(costs + j) - load_pack<lanes>(longest + j);
                    store_pack(negated + j,
                               least(rise * reciprocal, load_pack<lanes>(negated + j)));
                  });
  }

  [[nodiscard]] std::size_t minimiser() const {
    const double* negated = negated_.data();
    return static_cast<std::size_t>(std::max_element(negated, negated + n_) - negated);
  }

  /// The reciprocals err by less than 2^-52 of their size, which this more than takes off.
  [[nodiscard]] Quotient<double> optimum() const {
    const double negated = negated_.data()[minimiser()];
    return {-pinned(negated + (std::abs(negated) * 0x1p-51)), 1};
  }

 private:
  Vertex n_;
  const double* longest_;
  AlignedArray<double> negated_;
};

/// d(v) = min over k of F_k(v) - k * mean, times mean.length, taken in one level at a time.
template <class Number>
class Distances {
 public:
  Distances(Vertex n, const Quotient<Number>& mean) : mean_(mean), distances_(n, 0) {}

  /// Returns false if this level lowers no distance. If so for all vertices, no later level will.
  bool add(const Level<Number>& level) {
    bool lowered = level.k == 0;
    const Number rebate = mean_.total * static_cast<Number>(level.k);
    with_simd([&, length = mean_.length, level, rebate, distances = distances_.data()](auto) {
      std::size_t count = 0;
      for (std::size_t j = level.begin; j < level.end; ++j) {
        const Number distance = (level.costs[j] * length) - rebate;
        count += distance < distances[j] ? 1 : 0;
        distances[j] = least(distance, distances[j]);
      }
      lowered |= count > 0;
    });
    return lowered;
  }

  [[nodiscard]] Buffer<Number> by_vertex(const Walks<Number>& walks) const {
    Buffer<Number> distances(distances_.size());
    for (Vertex v = 0; v < distances.size(); ++v) distances[v] = distances_[walks.place(v)];
    return distances;
  }

 private:
  Quotient<Number> mean_;
  Buffer<Number> distances_;
};

/// Whether doubles are exact on n vertices: sums and distances are integers of at most 2 n^2 w, and
/// `as_fraction` can tell all quotients apart.
inline bool exact_in_doubles(const CostScale& scale, Vertex n) {
  return scale.bits() + (2 * bits_of(n)) <= 46;
}

/// The optimum, from a double within 2^-49 w of it, where `exact_in_doubles` holds. Times any
/// length up to n, the optimum is whole or at least 1/n away from whole, and the error is below
/// 1/(8n).
inline Quotient<double> as_fraction(const Quotient<double>& mean, const Stream& stream) {
  const CostScale& scale = stream.scale();
  const Vertex n = stream.num_vertices();
  const double units = std::ldexp(mean.total, -scale.unit_exponent());
  for (Vertex length = 1; length <= n; ++length) {
    const double total = std::round(units * length);
    if (std::abs(total - (units * length)) * n < 0.5) {
      return {std::ldexp(total, scale.unit_exponent()), static_cast<double>(length)};
    }
  }
  throw_changed();
}

inline Quotient<Int128> as_fraction(const Quotient<Int128>& mean, const Stream& /*stream*/) {
  return mean;
}

/// What a method finds in one component.
template <class Number>
struct WalkResult {
  ArcCycle cycle;
  Quotient<Number> mean;
  Buffer<Number> distances;  ///< in units of 1 / mean.length
};

/// Runs `method(walks, exact)` on each component, in the cheapest arithmetic that is exact. Only
/// for floats that doubles cannot add exactly is `exact` false, and the result an enclosure.
template <class Method>
Solution solve_by_walks(Stream& stream, const Components& components, Context& context,
                        const Method& method) {
  const CostScale& scale = stream.scale();
  const RoundingGuard nearest(Rounding::nearest);
  std::uint64_t levels = 0;
  for (Vertex index = 0; index < components.count(); ++index) {
    if (components.has_cycle(index)) levels += Method::kPasses * components.members(index).size();
  }
  context.set_progress(0, levels);

  if (scale.is_float() && !exact_in_doubles(scale, components.largest())) {
    FloatFindings findings(stream, components);
    components.for_each_cyclic(context, [&](Vertex index, Stream& part) {
      WalkResult<double> found = method(Walks<double>(part, context), false);
      const double lower = proven_bound(part, found.distances.data(), context);
      findings.add(index, std::move(found.cycle), found.distances, lower);
    });
    return std::move(findings).finish(context);
  }

  ExactFindings findings(stream, components);
  const auto in_units = [&](double cost) {
    const double units = std::ldexp(cost, -scale.unit_exponent());
    if (!(std::abs(units) <= 0x1p53)) throw_changed();
    return Int128{static_cast<std::int64_t>(units)};
  };
  components.for_each_cyclic(context, [&](Vertex index, Stream& part) {
    if (!exact_in_doubles(scale, part.num_vertices())) {
      WalkResult<Int128> found = method(Walks<Int128>(part, context), true);
      return findings.add(index, std::move(found.cycle), found.distances, found.mean);
    }
    WalkResult<double> found = method(Walks<double>(part, context), true);
    Buffer<Int128> distances(found.distances.size());
    std::ranges::transform(found.distances, distances.begin(), in_units);
    findings.add(index, std::move(found.cycle), distances,
                 {in_units(found.mean.total), static_cast<std::int64_t>(found.mean.length)});
  });
  return std::move(findings).finish(context);
}

}  // namespace cyclekit::stream
