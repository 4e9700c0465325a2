// Howard's policy iteration on a stream, exact, in O(n) memory. Cochet-Terrasson, Cohen, Gaubert,
// McGettrick and Quadrat, "Numerical computation of spectral elements in max-plus algebra" (1998).
//
// A policy gives each vertex an arc, or none. Under the mean of the best cycle so far, a vertex's
// distance is the sum of cost - mean along the policy. A vertex switches to an arc that lowers its
// distance, so any cycle that forms is better than the best; when none can, the distances prove it.
//
// Passes over the arcs are dear, so a pass only shortlists a few arcs for each vertex, in doubles,
// and the iteration runs to its end on those, in integers. It is over when a shortlist brings no
// improvement; directed rounding makes sure that an improving arc is never passed over.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/stream/howard/shortlists.hpp"
#include "cyclekit/stream/solution.hpp"

namespace cyclekit::stream {
namespace detail {

/// value * 2^exponent / divisor, rounded down, under downward rounding.
template <class Number>
double floor_quotient(const Number& value, int exponent, std::uint32_t divisor) {
  int dropped = 0;
  Number top = value;
  const Number limit{std::int64_t{1} << 62};
  for (; top > limit || top < -limit; dropped += 8) top = top >> 8;
  std::int64_t word = 0;
  std::memcpy(&word, &top, sizeof word);
  return std::ldexp(static_cast<double>(word) / divisor, exponent + dropped);
}

/// The mean is total_ / length_, and distances count units of 1 / length_.
template <class Number>
class PolicyIteration {
 public:
  PolicyIteration(const Stream& stream, Context& context)
      : stream_(stream),
        scale_(stream.scale()),
        context_(context),
        n_(stream.num_vertices()),
        lists_(stream),
        policy_(n_, kStay),
        distances_(n_, Number{0}),
        total_(Number{1} << scale_.bits()) {}  // above every cycle

  std::optional<Solution> solve(double work_limit) {
    double work = 0;
    for (bool improved = true; improved;) {
      renew_lists();
      work += static_cast<double>(stream_.num_arcs());
      improved = false;
      while (improve()) {
        evaluate();
        improved = !lists_.complete();
        work += static_cast<double>(lists_.capacity());
        if (work > work_limit) return std::nullopt;
      }
    }
    return Solution{std::move(cycle_), ExactProof(distances_, length_)};
  }

 private:
  static constexpr Arc kStay{kNoVertex, 0};

  /// cost + distance of the target, which is the source's distance plus the mean if the arc is
  /// tight.
  [[nodiscard]] Number key(const Arc& arc) const {
    return scale_.exact<Number>(arc.weight, length_) + distances_[arc.target];
  }

  void renew_lists() {
    const RoundingGuard down(Rounding::down);
    Prices prices{Buffer<double>(n_), Buffer<double>(n_),
                  [&](Vertex u, const Arc& arc) { return key(arc) < distances_[u] + total_; }};
    const int exponent = scale_.unit_exponent();
    Ticker ticker(context_);
    for (Vertex v = 0; v < n_; ++v) {
      prices.floors[v] = floor_quotient(distances_[v], exponent, length_);
      prices.ceilings[v] = -floor_quotient(-(distances_[v] + total_), exponent, length_);
      ticker.tick(sizeof(Number));
    }
    lists_.renew(prices, context_);
  }

  /// A lowered distance counts at once for the vertices after it. Returns whether any fell.
  bool improve() {
    Ticker ticker(context_);
    bool improved = false;
    const auto relax = [&](Vertex u, std::span<const Arc> arcs) {
      Number best = distances_[u] + total_;
      const Arc* choice = nullptr;
      for (const Arc& arc : arcs) {
        const Number candidate = key(arc);
        if (candidate < best) std::tie(best, choice) = std::pair(candidate, &arc);
      }
      ticker.tick(arcs.size() + 1);
      if (choice == nullptr) return;
      policy_[u] = *choice;
      distances_[u] = best - total_;
      improved = true;
    };
    for (Vertex u = 0; u < n_; ++u) relax(u, lists_.leaving(u));
    for (const auto& [u, arc] : lists_.entering()) relax(u, {&arc, 1});
    return improved;
  }

  /// Takes the best cycle of the policy, cuts every cycle at one vertex, and renews the distances.
  void evaluate() {
    order_.clear();
    walk_of_.assign(n_, kNoVertex);
    Ticker ticker(context_);
    for (Vertex start = 0; start < n_; ++start) {
      const std::size_t first = order_.size();
      Vertex v = start;
      for (; v != kNoVertex && walk_of_[v] == kNoVertex; v = policy_[v].target) {
        walk_of_[v] = start;
        order_.push_back(v);
        ticker.tick();
      }
      if (v != kNoVertex && walk_of_[v] == start) {
        offer_cycle(v);
        policy_[order_.back()] = kStay;
      }
      std::reverse(order_.begin() + first, order_.end());
    }
    for (const Vertex v : order_) {
      distances_[v] = policy_[v].target == kNoVertex ? Number{0} : key(policy_[v]) - total_;
    }
  }

  void offer_cycle(Vertex start) {
    ArcCycle& cycle = spare_cycle_;
    cycle.assign(1, policy_[start]);
    while (cycle.back().target != start) cycle.push_back(policy_[cycle.back().target]);
    Number total{0};
    for (const Arc& arc : cycle) total += scale_.exact<Number>(arc.weight);
    const auto length = static_cast<std::uint32_t>(cycle.size());
    if (total * Number{length_} >= total_ * Number{length}) return;
    total_ = total;
    length_ = length;
    std::swap(cycle_, cycle);
  }

  const Stream& stream_;
  CostScale scale_;
  Context& context_;
  Vertex n_;
  Shortlists lists_;
  Buffer<Arc> policy_;
  Buffer<Number> distances_;
  Number total_;
  std::uint32_t length_ = 1;
  ArcCycle cycle_;
  ArcCycle spare_cycle_;
  Buffer<Vertex> order_;  ///< each vertex after the target of its arc
  Buffer<Vertex> walk_of_;
};

}  // namespace detail

/// The exact optimum, or nothing once more than `work_limit` arcs have been looked at: Howard's
/// method takes few passes in practice, but has no good bound.
inline std::optional<Solution> howard(const Stream& stream, Context& context,
                                      double work_limit = kInfinity) {
  // A distance sums up to 2n terms length * cost - total, each below 2n times the largest cost.
  const int bits = stream.scale().bits() + (2 * bits_of(stream.num_vertices())) + 3;
  return with_integer(bits, [&]<class Number>(std::type_identity<Number>) {
    return detail::PolicyIteration<Number>(stream, context).solve(work_limit);
  });
}

}  // namespace cyclekit::stream
