// The leading eigenvector of a sparse, non-negative, irreducible matrix, and the linear systems
// that carry it on to the blocks downstream.
//
// For a positive x, the least and the largest of (Ax)[i] / x[i] enclose the spectral radius
// (Collatz and Wielandt). Power iteration closes that interval quickly on matrices that mix well,
// and hardly at all on long cycles, for which elimination is cheap instead. So the two take turns,
// with work limits that double.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <queue>
#include <set>
#include <utility>
#include <vector>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/feedback/spectral/real.hpp"

namespace cyclekit::feedback {

using RealVector = std::vector<Real>;

/// A square matrix, by rows.
struct SparseMatrix {
  Adjacency rows;     ///< the neighbours of a row are the columns of its entries
  RealVector values;  ///< by slot

  [[nodiscard]] Vertex size() const { return rows.num_vertices(); }
  [[nodiscard]] Real row_times(Vertex row, const RealVector& x) const {
    Real sum = 0;
    for (EdgeId k = rows.begin(row); k < rows.end(row); ++k)
      sum += values[k] * x[rows.neighbors[k]];
    return sum;
  }
};

/// How accurate a solution has to be.
struct Accuracy {
  double relative;  ///< must exceed the rounding error of one row's sum
  bool may_stop;    ///< whether the first turn of iteration will do, accurate or not
};

namespace detail {

inline constexpr std::uint64_t kFirstSweeps = 128;  // ample for a matrix that mixes well
// A step of elimination takes about as long as this many of iteration, and elimination is repeated.
inline constexpr std::uint64_t kEliminationHandicap = 64;

enum class Outcome : std::uint8_t { solved, shift_too_small, too_costly };

/// Overwrites b with the x of (shift I - A) x = b, by Gaussian elimination in the order of least
/// fill. The pivots are all positive just when the shift exceeds the spectral radius.
inline Outcome eliminate(const SparseMatrix& matrix, Real shift, RealVector& b,
                         std::uint64_t work_limit, Ticker& ticker) {
  const Vertex n = matrix.size();
  std::vector<std::map<Vertex, Real>> rows(n);  // without the diagonal
  std::vector<std::set<Vertex>> users(n);       // the rows that have an entry in a column
  RealVector pivots(n, shift);
  const auto add = [&](Vertex row, Vertex column, Real value) {
    ticker.tick();
    if (row == column) {
      pivots[row] -= value;
    } else {
      rows[row][column] += value;
      users[column].insert(row);
    }
  };
  for (Vertex row = 0; row < n; ++row) {
    for (EdgeId k = matrix.rows.begin(row); k < matrix.rows.end(row); ++k) {
      add(row, matrix.rows.neighbors[k], matrix.values[k]);
    }
  }
  const auto fill = [&](Vertex v) { return std::uint64_t{rows[v].size()} * users[v].size(); };
  using Entry = std::pair<std::uint64_t, Vertex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  for (Vertex v = 0; v < n; ++v) queue.emplace(fill(v), v);
  std::vector<Vertex> order;
  for (std::uint64_t work = 0; !queue.empty();) {
    const auto [known_fill, v] = queue.top();
    queue.pop();
    if (fill(v) > known_fill) {
      queue.emplace(fill(v), v);
      continue;
    }
    work += fill(v);
    if (work > work_limit) return Outcome::too_costly;
    if (!(pivots[v] > 0)) return Outcome::shift_too_small;
    order.push_back(v);
    for (const auto& entry : rows[v]) users[entry.first].erase(v);
    for (const Vertex row : users[v]) {
      const Real factor = rows[row].extract(v).mapped() / pivots[v];
      b[row] += factor * b[v];
      for (const auto& [column, value] : rows[v]) add(row, column, factor * value);
    }
  }
  for (auto v = order.rbegin(); v != order.rend(); ++v) {
    for (const auto& [column, value] : rows[*v]) b[*v] += value * b[column];
    b[*v] = b[*v] / pivots[*v];
  }
  return Outcome::solved;
}

class PerronSolver {
 public:
  PerronSolver(const SparseMatrix& matrix, RealVector& x, double accuracy, Ticker& ticker)
      : matrix_(&matrix), x_(&x), image_(x.size()), accuracy_(accuracy), ticker_(&ticker) {
    measure();
  }

  [[nodiscard]] Real radius() const { return upper_; }

  /// Runs power iteration on A + shift I, and says whether the interval has closed. The shift damps
  /// the other eigenvalues of a periodic matrix.
  bool iterate(std::uint64_t sweeps) {
    for (std::uint64_t sweep = 0; sweep < sweeps && !is_narrow(lower_, upper_); ++sweep) {
      const Real shift = sqrt(lower_ * upper_) / kDamping;
      for (std::size_t v = 0; v < x_->size(); ++v) (*x_)[v] = image_[v] + (shift * (*x_)[v]);
      measure();
    }
    return is_narrow(lower_, upper_);
  }

  /// Runs inverse iteration with shifts that bisect the interval, and says whether the work
  /// sufficed.
  bool bisect(std::uint64_t work_limit) {
    Real lower = lower_;
    Real upper = upper_;
    for (int polished = 0; polished < kPolishSteps && !is_narrow(lower_, upper_);) {
      const bool found = is_narrow(lower, upper);
      const Real shift = found ? upper * (1 + accuracy_) : sqrt(lower * upper);
      polished += found ? 1 : 0;
      RealVector next = *x_;
      const Outcome outcome = eliminate(*matrix_, shift, next, work_limit, *ticker_);
      if (outcome == Outcome::too_costly) return false;
      if (outcome == Outcome::shift_too_small) {
        lower = shift;
        continue;
      }
      upper = std::min(upper, shift);
      *x_ = std::move(next);
      measure();
      lower = std::max(lower, lower_);
      upper = std::min(upper, upper_);
    }
    upper_ = upper;
    return true;
  }

 private:
  // The shift is the radius over this. A larger one suits periodic matrices, and slows the others.
  static constexpr double kDamping = 4;
  // Once the radius is known, this many steps refine the vector. Each gains the accuracy's digits.
  static constexpr int kPolishSteps = 3;

  [[nodiscard]] bool is_narrow(Real lower, Real upper) const {
    return upper - lower <= accuracy_ * upper;
  }

  /// Scales x to a largest entry of 1, and takes its image and its interval.
  void measure() {
    const Real scale = 1 / std::ranges::max(*x_);
    for (Real& value : *x_) value = value * scale;
    lower_ = upper_ = -1;
    for (Vertex v = 0; v < x_->size(); ++v) {
      ticker_->tick(matrix_->rows.degree(v));
      image_[v] = matrix_->row_times(v, *x_);
      const Real ratio = image_[v] / (*x_)[v];
      lower_ = v == 0 ? ratio : std::min(lower_, ratio);
      upper_ = std::max(upper_, ratio);
    }
  }

  const SparseMatrix* matrix_;
  RealVector* x_;
  RealVector image_;
  double accuracy_;
  Ticker* ticker_;
  Real lower_ = 0, upper_ = 0;
};

}  // namespace detail

/// Returns the spectral radius of an irreducible matrix. `x`, a positive guess, becomes its
/// eigenvector.
inline Real leading_eigenvector(const SparseMatrix& matrix, RealVector& x, const Accuracy& accuracy,
                                Ticker& ticker) {
  detail::PerronSolver solver(matrix, x, accuracy.relative, ticker);
  for (std::uint64_t sweeps = detail::kFirstSweeps;; sweeps *= 2) {
    if (solver.iterate(sweeps) || accuracy.may_stop) break;
    if (solver.bisect(sweeps * matrix.values.size() / detail::kEliminationHandicap)) break;
  }
  return solver.radius();
}

/// Returns the x of shift x = A x + b, for a shift above the spectral radius and b >= 0.
inline RealVector solve_shifted(const SparseMatrix& matrix, Real shift, const RealVector& b,
                                const Accuracy& accuracy, Ticker& ticker) {
  RealVector x(b.size(), 0);
  for (std::uint64_t sweeps = detail::kFirstSweeps;; sweeps *= 2) {
    for (std::uint64_t sweep = 0; sweep < sweeps; ++sweep) {  // Gauss-Seidel, which only rises
      bool rose = false;
      for (Vertex v = 0; v < x.size(); ++v) {
        ticker.tick(matrix.rows.degree(v) + 1);
        const Real value = (b[v] + matrix.row_times(v, x)) / shift;
        rose = rose || value > x[v] * (1 + accuracy.relative);
        x[v] = value;
      }
      if (!rose) return x;
    }
    if (accuracy.may_stop) return x;
    RealVector exact = b;
    const std::uint64_t work_limit = sweeps * matrix.values.size() / detail::kEliminationHandicap;
    const detail::Outcome outcome = detail::eliminate(matrix, shift, exact, work_limit, ticker);
    if (outcome == detail::Outcome::solved) return exact;
    if (outcome == detail::Outcome::shift_too_small) return x;  // only rounding can cause this
  }
}

}  // namespace cyclekit::feedback
