// What the scheduler needs from the search on one component, whatever it removes.
//
// The arc and the vertex problem both ask for the cheapest set of elements that covers every cycle
// (bound/rows.hpp). Each implements `CoverSearch`, and gets scheduler.hpp and
// bound/integer_program.hpp for that. This class keeps the two bounds and the proof of the lower
// one. The best solution, and every step that improves it, belong to the subclass.
//
// One thread at a time works on a search. The only exception is its chains, which run side by side.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/bound/packing.hpp"
#include "cyclekit/runtime/deadline.hpp"

namespace cyclekit::feedback {

/// The length and the temperature of one run of a local search.
struct Schedule {
  double sweeps = 0;  ///< how often each vertex is moved
  Deadline deadline;  ///< the run cools faster if it would not end by then
  double heat = 1;    ///< where it starts: 0 is the final temperature, and 1 the usual first one
};

/// A series of runs of the local search, each of which starts from the best of the series so far.
///
/// Several chains of one search run at once. One of them is the leader, and its thread may use and
/// change the search meanwhile. The others must not touch the search in `run`: they own, or share
/// as constants, all that they read.
class Chain {
 public:
  virtual ~Chain() = default;

  /// Goes on from the search's best solution. This is called on the leader only.
  virtual void catch_up() = 0;
  /// Makes one run. Making its result minimal may go on until `deadline`.
  virtual void run(const Schedule& schedule, const Deadline& deadline, Context& context) = 0;
  /// A chain that has a better use for its time than a series of runs works until `end`, and
  /// returns true. Making its result minimal may go on until `deadline`.
  virtual bool use_all_time(const Deadline& /*end*/, const Deadline& /*deadline*/,
                            Context& /*context*/) {
    return false;
  }
  /// Offers the chain's best solution to the search, after all chains have stopped.
  virtual void hand_in(const Deadline& deadline, Context& context) = 0;
};

/// The elements of a solution that are in this set may cost no more than `amount` together.
struct Budget {
  std::vector<Element> elements;
  HugeInt amount;
};

/// Why no solution costs less than `CoverSearch::certified_lower`. If the component was not
/// enumerated and the packing is empty, the reason is the one for the search's first bound.
struct BoundProof {
  bool enumerated = false;  ///< whether every solution was tried
  Packing packing;
  int shift = 0;  ///< the packing is for the costs divided by 2^shift and rounded down
};

class CoverSearch {
 public:
  virtual ~CoverSearch() = default;

  /// Returns the cost of the best solution.
  [[nodiscard]] const HugeInt& upper() const { return upper_; }
  /// Returns a cost that no solution beats. It may rest on an integer program.
  [[nodiscard]] const HugeInt& lower() const { return lower_; }
  /// Returns the part of `lower` that `proof` shows.
  [[nodiscard]] const HugeInt& certified_lower() const { return certified_lower_; }
  [[nodiscard]] const BoundProof& proof() const { return proof_; }
  /// Says whether the bounds have met. Any thread may ask.
  [[nodiscard]] bool is_solved() const { return solved_; }

  /// Says whether a step can be set up in time. Any thread may ask.
  [[nodiscard]] bool can_start(const Deadline& deadline) const {
    return leaves_time_for(num_arcs(), deadline);
  }

  /// Raises `lower` to a bound that has no proof.
  void trust_lower(const HugeInt& bound) {
    lower_ = std::max(lower_, std::min(bound, upper_));
    solved_ = lower_ >= upper_;
  }

  /// Keeps a packing of the costs divided by 2^shift, if it proves more than the proof so far.
  void certify(Packing packing, int shift) {
    const HugeInt bound = HugeInt{packing.bound} << shift;
    if (bound <= certified_lower_) return;
    proof_ = {false, std::move(packing), shift};
    certified_lower_ = bound;
    trust_lower(bound);
  }

  /// Returns the size of the component, by which work and time are shared out. Any thread may ask.
  [[nodiscard]] virtual EdgeId num_arcs() const = 0;

  // The steps that the scheduler takes, in the order of their first use. Each returns soon after
  // its deadline, and none makes the best solution worse.

  /// Tries every solution if that takes at most `work_per_arc` steps for each arc.
  virtual void enumerate(std::uint64_t work_per_arc, const Deadline& deadline, Context&) = 0;
  /// Makes one short run of the local search. Its result need not be minimal.
  virtual void first_run(const Schedule& schedule, Context&) = 0;
  /// Drops from the best solution the elements that it does not need.
  virtual void make_minimal(const Deadline& deadline, Context&) = 0;
  /// Returns how long that took, so that the scheduler can keep as much time back after a run.
  [[nodiscard]] virtual double seconds_to_make_minimal() const = 0;
  /// Improves the best solution in ways that the local search cannot, if there are any.
  virtual void polish(const Deadline& /*deadline*/, Context& /*context*/) {}
  /// Raises the lower bound for about `work` steps. It may find better solutions too.
  virtual void tighten_bound(std::uint64_t work, const Deadline& deadline, Context&) = 0;
  /// Returns a chain that starts from the best solution, or null if there is no time to set it up.
  virtual std::unique_ptr<Chain> start_chain(bool leads, const Deadline& deadline, Context&) = 0;
  /// Frees the heuristics' memory if nothing is left to do.
  virtual void release_if_done() = 0;

  // What the integer program is built from.

  [[nodiscard]] virtual Element num_elements() const = 0;
  /// Returns the exact cost of an element, or nothing if it is protected.
  [[nodiscard]] virtual std::optional<HugeInt> cost(Element element) const = 0;
  [[nodiscard]] virtual std::vector<Budget> budgets() const { return {}; }
  /// Returns the elements of the best solution.
  [[nodiscard]] virtual Buffer<Element> best_elements(Context&) const = 0;
  /// Returns the rows that matter most so far, such as the pool of a `CyclePacking`.
  [[nodiscard]] virtual Rows known_rows() const = 0;
  /// Takes a set of elements that is meant to meet every cycle, and improves the best solution with
  /// it if it can. Returns some rows that the set misses, and none only if it meets every cycle.
  virtual Rows review(std::span<const Element> chosen, const Deadline& deadline, Context&) = 0;

 protected:
  /// `first_lower` is a bound that the problem's checker can find unaided. The subclass's
  /// constructor finds a first solution and calls `set_upper`.
  explicit CoverSearch(const HugeInt& first_lower)
      : lower_(first_lower), certified_lower_(first_lower) {}

  /// Records the cost of a new best solution.
  void set_upper(const HugeInt& cost) {
    upper_ = cost;
    solved_ = lower_ >= upper_;
  }

  /// Records that the best solution is optimal because every other one was tried.
  void certify_by_enumeration() {
    proof_ = {true, {}, 0};
    certified_lower_ = upper_;
    trust_lower(upper_);
  }

 private:
  HugeInt upper_{0};
  HugeInt lower_;
  HugeInt certified_lower_;
  BoundProof proof_;
  std::atomic<bool> solved_{false};
};

}  // namespace cyclekit::feedback
