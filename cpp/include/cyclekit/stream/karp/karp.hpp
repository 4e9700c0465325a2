// Karp's method, which keeps a table of all the levels F_k. It takes O(nm) time and O(n^2) memory.
//
// Karp's own recipe for the cycle can fail. Chaturvedi and McConnell, "A note on finding minimum
// mean cycle", show that every cycle on the cheapest n-arc walk of a minimising vertex is optimal,
// and that is the recipe used here.
#pragma once

#include <cstddef>
#include <string>

#include "cyclekit/stream/karp/arithmetic.hpp"

namespace cyclekit::stream {

/// All the levels F_0 to F_n.
template <class Number>
class KarpTable {
 public:
  KarpTable(const Levels<Number>& levels, Context& context)
      : levels_(&levels),
        context_(&context),
        n_(levels.num_vertices()),
        table_((std::size_t{n_} + 1) * levels.width()) {
    levels.extend(n_, table_.data(), std::size_t{n_} + 1,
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
    return distances.by_vertex(*levels_);
  }

  /// Follows the walk that attains F_n at this place, and returns the first cycle that it closes.
  /// The table holds no pointers, so the arc that attains F_k(u) is found again from F_(k-1).
  [[nodiscard]] ArcCycle cycle_from(std::size_t place) const {
    Reader reader(levels_->stream(), *context_);
    Buffer<Vertex> step_of(n_, kNoVertex);
    ArcCycle walk;
    Vertex u = 0;
    while (levels_->place(u) != place) ++u;
    for (Vertex k = n_; step_of[u] == kNoVertex; --k) {
      step_of[u] = static_cast<Vertex>(walk.size());
      const Row row = reader.row(u);
      const auto key = [&, shorter = level(k - 1).costs](std::size_t j) {
        return cost_as<Number>(levels_->stream().scale(), row, j) +
               shorter[levels_->place(row.target(j))];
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
    return {k, table_.data() + (k * levels_->width()), 0, n_};
  }

  const Levels<Number>* levels_;
  Context* context_;
  Vertex n_;
  AlignedArray<Number> table_;
};

namespace detail {

template <class Number>
ComponentAnswer<Number> karp_component(const Levels<Number>& levels, bool exact, Context& context) {
  const KarpTable<Number> table(levels, context);
  const KarpFormula<Number> formula = table.formula();
  const Quotient<Number> mean =
      exact ? as_fraction(formula.optimum(), levels.stream()) : formula.optimum();
  return {table.cycle_from(formula.minimiser()), mean, table.distances(mean)};
}

}  // namespace detail

/// Returns the exact optimum for integers, and for floats a cycle and a rigorous bound. Throws
/// `TooLargeError`, before any solving, if the table of some component will not fit.
inline Solution karp(Stream& stream, Context& context) {
  const Components components(stream, context);
  const Vertex n = components.largest();
  const bool wide = !stream.scale().is_float() && !exact_in_doubles(stream.scale(), n);
  require_memory(static_cast<double>(wide ? sizeof(Int128) : sizeof(double)) * n * n,
                 "Karp's table for a strong component of " + std::to_string(n) + " vertices",
                 "method=\"two_pass\" finds the same answer in O(n) memory");
  const LevelMethod method{1, detail::karp_component<double>, detail::karp_component<Int128>};
  return solve_components(stream, components, method, context);
}

}  // namespace cyclekit::stream
