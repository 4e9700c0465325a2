// Karp's method: tabulate all the levels F_k of walks.hpp. O(nm) time and O(n^2) memory.
//
// Karp's own recipe for the cycle can fail. Chaturvedi and McConnell, "A note on finding minimum
// mean cycle", show that every cycle on the cheapest n-arc walk of a minimising vertex is optimal.
#pragma once

#include <cstddef>
#include <string>

#include "cyclekit/stream/karp/levels.hpp"

namespace cyclekit::stream {

/// All the levels F_0 to F_n.
template <class Number>
class KarpTable {
 public:
  KarpTable(const Walks<Number>& walks, Context& context)
      : walks_(&walks),
        context_(&context),
        n_(walks.num_vertices()),
        levels_((std::size_t{n_} + 1) * walks.width()) {
    walks.extend(n_, levels_.data(), std::size_t{n_} + 1,
                 [](const Level<Number>&) { return true; });
  }

  [[nodiscard]] KarpFormula<Number> formula() const {
    KarpFormula<Number> formula(n_, level(n_).costs);
    Ticker ticker(*context_);
    for (Vertex k = 0; k < n_; ++k, ticker.tick(n_)) formula.add(level(k));
    return formula;
  }

  [[nodiscard]] Buffer<Number> distances(const Quotient<Number>& mean) const {
    Distances<Number> distances(n_, mean);
    Ticker ticker(*context_);
    for (Vertex k = 0; k < n_ && distances.add(level(k)); ++k) ticker.tick(n_);
    return distances.by_vertex(*walks_);
  }

  /// Follows the walk of F_n from the vertex at a place, up to its first repeated vertex. The table
  /// holds no pointers: the arc that attains F_k(u) is found again from F_(k-1).
  [[nodiscard]] ArcCycle cycle_from(std::size_t place) const {
    Reader reader(walks_->stream(), *context_);
    Buffer<Vertex> step_of(n_, kNoVertex);
    ArcCycle walk;
    Vertex u = 0;
    while (walks_->place(u) != place) ++u;
    for (Vertex k = n_; step_of[u] == kNoVertex; --k) {
      step_of[u] = static_cast<Vertex>(walk.size());
      const Row row = reader.row(u);
      const auto key = [&, shorter = level(k - 1).costs](std::size_t j) {
        return cost_as<Number>(walks_->stream().scale(), row, j) +
               shorter[walks_->place(row.target(j))];
      };
      if (row.size == 0) throw_changed();
      std::size_t best = 0;
      for (std::size_t j = 1; j < row.size; ++j) best = key(j) < key(best) ? j : best;
      walk.push_back(row.arc(best));
      u = row.target(best);
    }
    return {walk.begin() + step_of[u], walk.end()};
  }

 private:
  [[nodiscard]] Level<Number> level(Vertex k) const {
    return {k, levels_.data() + (k * walks_->width()), 0, n_};
  }

  const Walks<Number>* walks_;
  Context* context_;
  Vertex n_;
  AlignedArray<Number> levels_;
};

namespace detail {

struct Karp {
  static constexpr unsigned kPasses = 1;

  Context& context;

  template <class Number>
  WalkResult<Number> operator()(const Walks<Number>& walks, bool exact) const {
    const KarpTable<Number> table(walks, context);
    const KarpFormula<Number> formula = table.formula();
    const Quotient<Number> mean =
        exact ? as_fraction(formula.optimum(), walks.stream()) : formula.optimum();
    return {table.cycle_from(formula.minimiser()), mean, table.distances(mean)};
  }
};

}  // namespace detail

/// Throws `TooLargeError`, before any solving, if the table of some component will not fit.
inline Solution karp(Stream& stream, Context& context) {
  const Components components(stream, context);
  const Vertex n = components.largest();
  const bool wide = !stream.scale().is_float() && !exact_in_doubles(stream.scale(), n);
  require_memory(static_cast<double>(wide ? sizeof(Int128) : sizeof(double)) * n * n,
                 "Karp's table for a strong component of " + std::to_string(n) + " vertices",
                 "method=\"two_pass\" finds the same answer in O(n) memory");
  return solve_by_walks(stream, components, context, detail::Karp{context});
}

}  // namespace cyclekit::stream
