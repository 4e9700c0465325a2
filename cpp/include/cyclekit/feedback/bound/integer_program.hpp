// One component as an integer program: choose the cheapest elements that cover every row.
//
// The elements may be arcs or vertices, and the rows may be cliques as well as cycles (rows.hpp).
// The caller supplies the solver; Python passes HiGHS. Rows are added lazily: solve, add the rows
// that the solution misses, and solve again. Every solution is checked and priced exactly, so only
// the lower bound rests on the solver. At the end the duals of the linear relaxation are made into
// a packing, which proves as much of that bound as did not need branching.
//
// A solver works to tolerances near 1e-6, which cannot tell large costs apart, so it sees only
// small integers. Longer costs are first rounded against the best solution: its elements up, and
// all others down. If it is optimal even then, it is optimal.
//
// Near ties defeat that, and are settled one digit of a few bits at a time. Let V(x) be the cost of
// x with the last s bits of each element's cost dropped, and L its minimum. Then 2^s L is a lower
// bound, and a solution that beats the best known cost U has V(x) - L <= (U >> s) - L, which is
// small. That excess becomes an integer variable, which carries into the next digit's objective.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/cover_search.hpp"
#include "cyclekit/runtime/function_ref.hpp"

namespace cyclekit::feedback {

/// Minimise costs . x, for 0 <= x <= upper and row_lower <= A x <= row_upper.
struct Program {
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  bool integral = true;  ///< whether x must be integers
  std::vector<double> costs, upper;
  std::vector<double> start;   ///< a good x, or empty
  EdgeSets columns;            ///< by row of A: the columns of its entries
  std::vector<double> values;  ///< those entries, in the same order
  std::vector<double> row_lower, row_upper;

  void add_rows(const Rows& rows) {
    for (std::size_t index = 0; index < rows.size(); ++index) {
      columns.add(rows.elements[index]);
      row_lower.push_back(rows.demands[index]);
    }
    values.resize(columns.edges.size(), 1);
    row_upper.resize(row_lower.size(), kInfinity);
  }

  /// Adds the row: the sum of `entries` times the variables of `where` is at most `most`.
  void add_limit(std::span<const Element> where, std::span<const double> entries, double most) {
    columns.add(where);
    values.insert(values.end(), entries.begin(), entries.end());
    row_lower.push_back(-kInfinity);
    row_upper.push_back(most);
  }
};

struct ProgramAnswer {
  double bound = -Program::kInfinity;          ///< no x costs less; infinite if nothing is known
  std::vector<std::vector<double>> solutions;  ///< of an integral program: the good x that were met
  std::vector<double> duals;                   ///< of any other that was solved: one for each row
};

/// Returns soon after the deadline, and polls the context. Several threads may call it at once.
using ProgramSolver = std::function<ProgramAnswer(const Program&, const Deadline&, Context&)>;

namespace detail {

class CoverProgram {
 public:
  CoverProgram(CoverSearch& search, Rows& learned, const ProgramSolver& solver,
               const Deadline& deadline, Context& context)
      : search_(&search),
        learned_(&learned),
        solver_(&solver),
        deadline_(deadline),
        context_(&context),
        size_(search.num_elements()),
        first_upper_(search.upper()),
        rows_(search.known_rows()),
        budgets_(search.budgets()) {
    for (std::size_t index = 0; index < learned.size(); ++index) rows_.add(learned[index]);
    for_each_index(size_, context, [&](Element element) {
      program_.upper.push_back(is_usable(element) ? 1 : 0);
      cost_bits_ = std::max(cost_bits_, magnitude_bits(cost(element)));
    });
    program_.add_rows(rows_);
    for (const Budget& budget : budgets_) add_budget(budget);
  }

  void solve() {
    if (cost_bits_ <= kWholeBits) {
      program_.costs = costs_as_doubles(shifted(0));
      minimise(shifted(0), 0, [&](const HugeInt& least) { search_->trust_lower(least); });
    } else if (has_near_ties(cost_bits_ - kWholeBits)) {
      solve_by_digits(cost_bits_ - kDigitBits);
    }
    if (search_->lower() > search_->certified_lower()) certify_relaxation();
  }

 private:
  using Costs = std::function<HugeInt(Element)>;

  // Costs of up to this many bits go into the objective whole.
  static constexpr int kWholeBits = 20;
  // A row's entries have this many bits, so that times the solver's tolerance they stay far
  // below 1.
  static constexpr int kDigitBits = 12;

  /// The minimum of a finished digit, from which its carry counts.
  struct Carry {
    int shift;
    HugeInt least;
  };

  static double to_double(const HugeInt& small) {
    return static_cast<double>(static_cast<std::int64_t>(small));
  }

  static HugeInt total(const Costs& costs, std::span<const Element> elements) {
    HugeInt sum{0};
    for (const Element element : elements) sum += costs(element);
    return sum;
  }

  /// No better solution holds an element that costs more than a whole known one.
  [[nodiscard]] bool is_usable(Element element) const {
    const std::optional<HugeInt> exact = search_->cost(element);
    return exact && *exact <= first_upper_;
  }
  [[nodiscard]] HugeInt cost(Element element) const {
    return is_usable(element) ? search_->cost(element).value_or(0) : HugeInt{0};
  }
  [[nodiscard]] Costs shifted(int shift) const {
    return [this, shift](Element element) { return cost(element) >> shift; };
  }
  [[nodiscard]] std::vector<double> costs_as_doubles(const Costs& costs) const {
    std::vector<double> values(size_);
    for_each_index(size_, *context_, [&](Element e) { values[e] = to_double(costs(e)); });
    return values;
  }

  /// Rounding both sides down keeps every solution. `review` rejects the others that it lets in.
  void add_budget(const Budget& budget) {
    const int shift = std::max(magnitude_bits(budget.amount) - kDigitBits, 0);
    std::vector<double> entries;
    entries.reserve(budget.elements.size());
    for (const Element element : budget.elements) {
      entries.push_back(to_double(cost(element) >> shift));
    }
    program_.add_limit(budget.elements, entries, to_double(budget.amount >> shift));
  }

  /// Tries the proof by rounding against the best solution, and says whether it was too coarse.
  bool has_near_ties(int shift) {
    while (true) {
      const HugeInt upper = search_->upper();
      const Buffer<Element> best = search_->best_elements(*context_);
      std::vector<bool> in_best(size_);
      for (const Element element : best) in_best[element] = true;
      const Costs rounded = [&](Element element) {
        return in_best[element] ? -(-cost(element) >> shift) : cost(element) >> shift;
      };
      const HugeInt target = total(rounded, best);
      program_.costs = costs_as_doubles(rounded);
      // No solution gains more from the rounding than the one that it was made against.
      const std::optional<HugeInt> least = minimise(rounded, 0, [&](const HugeInt& bound) {
        search_->trust_lower(upper - ((target - bound) << shift));
      });
      if (!least || *least == target) return false;
      if (search_->upper() == upper) return true;
    }
  }

  void solve_by_digits(int shift) {
    program_.costs = costs_as_doubles(shifted(shift));
    HugeInt base{0};
    const auto conclude = [&](const HugeInt& bound) { search_->trust_lower(bound << shift); };
    while (const std::optional<HugeInt> least = minimise(shifted(shift), base, conclude)) {
      if (search_->is_solved() || shift == 0) return;
      // The new variable is at least the excess of this digit's objective over its minimum.
      program_.upper.push_back(to_double((search_->upper() >> shift) - *least));
      program_.costs.push_back(-1);
      program_.add_limit(identity(program_.costs.size()), program_.costs, to_double(*least - base));
      carries_.push_back({shift, *least});

      const int step = std::min(shift, kDigitBits);
      shift -= step;
      program_.costs = costs_as_doubles([&](Element element) {
        return (cost(element) >> shift) - ((cost(element) >> (shift + step)) << step);
      });
      program_.costs.resize(program_.upper.size(), 0);
      program_.costs.back() = 1 << step;
      base = *least << step;
    }
  }

  /// Returns the least total of `costs`, which is `base` plus the program's objective, or nothing
  /// if that was not reached. `conclude` gets each lower bound on it.
  std::optional<HugeInt> minimise(const Costs& costs, const HugeInt& base,
                                  FunctionRef<void(const HugeInt&)> conclude) {
    while (!deadline_.passed()) {
      const Buffer<Element> best = search_->best_elements(*context_);
      HugeInt known = total(costs, best);
      set_start(best);
      const ProgramAnswer answer = (*solver_)(program_, deadline_, *context_);
      if (!(std::abs(answer.bound) < 0x1p62)) break;
      // The objective is an integer, so the bound rounds to the nearest one.
      const HugeInt least = base + static_cast<std::int64_t>(std::ceil(answer.bound - 0.5));
      const std::size_t rows_before = program_.columns.size();
      for (const std::vector<Element>& chosen : distinct_sets(answer.solutions)) {
        if (review(chosen)) known = std::min(known, total(costs, chosen));
      }
      known = std::min(known, total(costs, search_->best_elements(*context_)));
      if (least > known) break;  // the solver contradicts a solution that was checked exactly
      conclude(least);
      if (least == known) return least;
      if (program_.columns.size() == rows_before) break;  // another solve would end the same way
    }
    return std::nullopt;
  }

  void set_start(std::span<const Element> solution) {
    program_.start.assign(size_, 0);
    for (const Element element : solution) program_.start[element] = 1;
    for (const Carry& carry : carries_) {
      program_.start.push_back(to_double(total(shifted(carry.shift), solution) - carry.least));
    }
  }

  [[nodiscard]] std::set<std::vector<Element>> distinct_sets(
      const std::vector<std::vector<double>>& solutions) const {
    std::set<std::vector<Element>> sets;
    for (const std::vector<double>& x : solutions) {
      std::vector<Element> chosen;
      for (Element element = 0; element < size_; ++element) {
        if (x.at(element) > 0.5 && program_.upper[element] > 0) chosen.push_back(element);
      }
      sets.insert(std::move(chosen));
    }
    return sets;
  }

  /// Says whether these elements, in rising order, are a solution. If not, adds rows that rule
  /// them out.
  bool review(const std::vector<Element>& chosen) {
    const std::size_t rows_before = program_.columns.size();
    const Rows missed = search_->review(chosen, deadline_, *context_);
    program_.add_rows(missed);
    for (std::size_t index = 0; index < missed.size(); ++index) {
      rows_.add(missed[index]);
      learned_->add(missed[index]);
    }
    for (const Budget& budget : budgets_) {
      std::vector<Element> spent = budget.elements;
      std::erase_if(spent, [&](Element e) { return !std::ranges::binary_search(chosen, e); });
      if (total(shifted(0), spent) <= budget.amount) continue;
      program_.add_limit(spent, std::vector<double>(spent.size(), 1),
                         static_cast<double>(spent.size() - 1));
    }
    return program_.columns.size() == rows_before;
  }

  /// Solves the linear program of the rows alone, and offers its duals as a packing.
  void certify_relaxation() {
    if (deadline_.passed()) return;
    const int shift = std::max(magnitude_bits(total(shifted(0), identity(size_))) - kKernelBits, 0);
    const double unit = std::ldexp(1.0, std::max(cost_bits_ - shift - kWholeBits, 0));
    Program relaxation;
    relaxation.integral = false;
    relaxation.add_rows(rows_);
    Buffer<std::int64_t> costs(size_);
    for_each_index(size_, *context_, [&](Element element) {
      const auto scaled = static_cast<std::int64_t>(cost(element) >> shift);
      costs[element] = is_usable(element) ? scaled : kUnlimited;
      relaxation.costs.push_back(static_cast<double>(scaled) / unit);
      relaxation.upper.push_back(is_usable(element) ? Program::kInfinity : 0);
    });
    std::vector<double> flows = (*solver_)(relaxation, deadline_, *context_).duals;
    if (flows.size() != rows_.size()) return;
    for (double& flow : flows) flow *= unit;
    search_->certify(fit_packing(costs, rows_, flows, *context_), shift);
  }

  CoverSearch* search_;
  Rows* learned_;
  const ProgramSolver* solver_;
  Deadline deadline_;
  Context* context_;
  Element size_;
  HugeInt first_upper_;
  Rows rows_;  // those of the program that are not limits
  std::vector<Budget> budgets_;
  int cost_bits_ = 0;
  Program program_;
  std::vector<Carry> carries_;
};

}  // namespace detail

/// Works on a component until it is solved or the deadline passes. `learned` holds the rows that
/// earlier calls for this component added, and gets those of this call.
inline void solve_integer_program(CoverSearch& search, Rows& learned, const ProgramSolver& solver,
                                  const Deadline& deadline, Context& context) {
  detail::CoverProgram(search, learned, solver, deadline, context).solve();
}

}  // namespace cyclekit::feedback
