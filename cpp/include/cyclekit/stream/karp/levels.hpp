// The levels that Karp's method and the two-pass method both compute.
//
// Level F_k holds, for each vertex v, the least cost F_k(v) of a walk of k arcs from v. One pass
// over the arcs gives each level from the one before:
//
//   F_0(u) = 0,    F_k(u) = min over the arcs (u, v) of cost(u, v) + F_(k-1)(v).
//
// Karp's walks lead from one source to v. These lead from v to anywhere, so in a strong component
// every F_k is finite, and only the arcs that leave a vertex are needed.
//
// Where the arcs may be copied, they are laid out as a `MinPlusMatrix`, which may reorder the
// vertices. The position of a vertex within a level is called its place.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "cyclekit/runtime/function_ref.hpp"
#include "cyclekit/stream/simd/min_plus_matrix.hpp"
#include "cyclekit/stream/solution.hpp"

namespace cyclekit::stream {

/// Returns the cost of an arc, as a double or as an exact integer.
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
class Levels {
 public:
  Levels(Stream& stream, Context& context) : stream_(&stream), context_(&context) {
    if constexpr (kFloats) {
      if (stream.may_copy()) build_matrix();
    } else {
      stream.keep(context);
    }
  }

  [[nodiscard]] const Stream& stream() const { return *stream_; }
  [[nodiscard]] Vertex num_vertices() const { return stream_->num_vertices(); }
  /// The number of entries in a level. The first n are places, and the rest are padding.
  [[nodiscard]] std::size_t width() const { return whole_groups(num_vertices()); }
  /// Where a vertex stands in a level.
  [[nodiscard]] std::size_t place(Vertex v) const { return matrix_ ? matrix_->place(v) : v; }

  /// Computes F_0 to F_last, rounding in the current mode. `table` has room for `kept` levels, and
  /// F_k goes to row k % kept. Each thread calls `visit` on its part of each level, and the work
  /// ends early after a level for which none of these calls returns true.
  void extend(Vertex last, Number* table, std::size_t kept,
              FunctionRef<bool(const Level<Number>&)> visit) const {
    // The threads wait for each other after every level, which pays only if each has this many
    // arcs.
    constexpr std::uint64_t kArcsPerThread = 1U << 16;
    std::fill_n(table, width(), Number{0});
    std::atomic<Vertex> wanted{0};
    run_team(*context_, stream_->threads(*context_, kArcsPerThread),
             [&](Team& team, unsigned member) {
               const std::size_t begin = split(member, team.size());
               const std::size_t end = split(member + 1, team.size());
               const std::size_t last_place = std::clamp<std::size_t>(num_vertices(), begin, end);
               Reader reader(*stream_, *context_);
               Ticker ticker(*context_);
               const Number* shorter = nullptr;
               for (Vertex k = 0; k <= last && k <= wanted.load(std::memory_order_relaxed); ++k) {
                 Number* level = table + (k % kept * width());
                 if (k > 0) relax(reader, shorter, level, begin, end);
                 if (visit({k, level, begin, last_place}))
                   wanted.store(k + 1, std::memory_order_relaxed);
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
        Number best = Number{1} << 95;  // more than any walk costs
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

}  // namespace cyclekit::stream
