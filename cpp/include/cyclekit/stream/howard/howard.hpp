// Howard's policy iteration on a stream. It is exact, and takes O(n) memory. See Cochet-Terrasson,
// Cohen, Gaubert, McGettrick and Quadrat, "Numerical computation of spectral elements in max-plus
// algebra" (1998).
//
// A policy gives each vertex one leaving arc, or none. Take the mean of the best cycle so far. The
// distance of a vertex is the sum of cost - mean along the arcs of the policy. A vertex switches to
// an arc that lowers its distance, so any cycle that forms is better than the best. When no vertex
// can switch, the distances prove that the best cycle is optimal.
//
// A pass over the stream is expensive. So a pass only puts a few promising arcs of each vertex on a
// shortlist, working in doubles, and policy iteration then runs to its end on the shortlists, in
// integers. The method ends when fresh shortlists bring no improvement. Directed rounding makes
// sure that a vertex with an improving arc always has one on its list.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/stream/howard/shortlists.hpp"
#include "cyclekit/stream/solution.hpp"

namespace cyclekit::stream {
namespace detail {

/// Returns a double that is at most value * 2^exponent / divisor. The caller must round downward.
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

/// The state of one solve. The best mean is total_ / length_, and the distances count units of 1 /
/// length_.
template <class Number>
class PolicyIteration {
 public:
  PolicyIteration(const Stream& stream, Context& context)
      : stream_(stream),
        scale_(stream.scale()),
        context_(context),
        n_(stream.num_vertices()),
        lists_(stream),
        policy_(n_, kNoArc),
        distances_(n_, Number{0}),
        total_(Number{1} << scale_.bits()) {}  // worse than every cycle

  std::optional<Solution> solve(double work_limit) {
    double work = 0;
    for (bool improved = true; improved;) {
      renew_lists();
      work += static_cast<double>(stream_.num_arcs());
      improved = false;
      while (improve_policy()) {
        evaluate_policy();
        improved = !lists_.complete();
        work += static_cast<double>(lists_.capacity());
        if (work > work_limit) return std::nullopt;
      }
    }
    return Solution{std::move(cycle_), ExactProof(distances_, length_)};
  }

 private:
  static constexpr Arc kNoArc{kNoVertex, 0};

  /// Returns the arc's cost plus the distance of its target. If the arc is in the policy, this is
  /// the distance of its source plus the mean.
  [[nodiscard]] Number key(const Arc& arc) const {
    return scale_.exact<Number>(arc.weight, length_) + distances_[arc.target];
  }

  /// Makes one pass over the stream, with the distances rounded outward to doubles.
  void renew_lists() {
    const RoundingGuard down(Rounding::down);
    DistanceBounds bounds{Buffer<double>(n_), Buffer<double>(n_), [&](Vertex u, const Arc& arc) {
                            return key(arc) < distances_[u] + total_;
                          }};
    const int exponent = scale_.unit_exponent();
    Ticker ticker(context_);
    for (Vertex v = 0; v < n_; ++v) {
      bounds.floors[v] = floor_quotient(distances_[v], exponent, length_);
      bounds.ceilings[v] = -floor_quotient(-(distances_[v] + total_), exponent, length_);
      ticker.tick(sizeof(Number));
    }
    lists_.renew(bounds, context_);
  }

  /// Lets each vertex switch to its best listed arc, and returns whether any did. A lowered
  /// distance counts at once for the vertices after it.
  bool improve_policy() {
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

  /// Offers each cycle of the policy as the best, and removes one of its arcs. The policy is then a
  /// forest, and the distances are computed from its roots.
  void evaluate_policy() {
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
        policy_[order_.back()] = kNoArc;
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
  Buffer<Vertex> order_;    ///< each vertex after the target of its arc
  Buffer<Vertex> walk_of_;  ///< the start of the walk that reached each vertex first
};

}  // namespace detail

/// Returns the exact optimum, or nothing once more than `work_limit` arcs have been looked at.
/// Howard's method takes few passes in practice, but no good bound on their number is known.
inline std::optional<Solution> howard(const Stream& stream, Context& context,
                                      double work_limit = kInfinity) {
  // A distance sums up to 2n terms length * cost - total, each below 2n times the largest cost.
  const int bits = stream.scale().bits() + (2 * bits_of(stream.num_vertices())) + 3;
  return with_integer(bits, [&]<class Number>(std::type_identity<Number>) {
    return detail::PolicyIteration<Number>(stream, context).solve(work_limit);
  });
}

}  // namespace cyclekit::stream
