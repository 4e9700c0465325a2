// De Pina's step: the lightest cycle that has an odd number of edges in a witness.
//
// A short witness gets one search around each of its edges (even_path.hpp). A long one is searched
// from many of its edges at once (group_search.hpp).
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "cyclekit/basis/search/even_path.hpp"
#include "cyclekit/basis/search/group_search.hpp"

namespace cyclekit::basis {

template <class Weight>
class OddCycleFinder {
 public:
  OddCycleFinder(const WeightedKernel<Weight>& graph, Context& context)
      : graph_(graph), context_(context), ranks_(graph.num_edges(), detail::kPlainRank) {}

  /// Sets `cycle` and `weight` and returns true, unless it passes the limits.
  bool find(std::span<const EdgeId> support, const SearchLimits& limits) {
    return find(support, limits, support.size() > kMaxShortSupport);
  }

  /// Groups gain nothing where the witness's edges are scattered all over the graph.
  bool find(std::span<const EdgeId> support, const SearchLimits& limits, bool in_groups) {
    for (EdgeId k = 0; k < support.size(); ++k) ranks_[support[k]] = k + 1;
    const bool found =
        in_groups ? search_in_groups(support, limits) : search_each_edge(support, limits);
    for (const EdgeId edge : support) ranks_[edge] = detail::kPlainRank;
    return found;
  }

  [[nodiscard]] std::span<const EdgeId> cycle() const { return cycle_; }
  [[nodiscard]] const Weight& weight() const { return weight_; }
  /// The arcs that the last `find` scanned.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  /// Later searches avoid this edge.
  void remove(EdgeId edge) { ranks_[edge] = detail::kRemovedRank; }
  [[nodiscard]] bool removed(EdgeId edge) const { return ranks_[edge] == detail::kRemovedRank; }

 private:
  // A search in groups costs about as much as this many searches around single edges.
  static constexpr std::size_t kMaxShortSupport = 8;
  // The arcs that each search may scan in the first pass, and the factor between passes. Lower
  // values repeat more work, and higher ones do more work that a better bound would have saved.
  static constexpr std::uint64_t kFirstAllowance = 256;
  static constexpr std::uint64_t kAllowanceGrowth = 4;

  /// An edge may be far from the lightest cycle, and without that cycle's weight as a bound its
  /// search would go far too. So all edges get a small allowance of work, then a larger one.
  bool search_each_edge(std::span<const EdgeId> support, const SearchLimits& limits) {
    if (!paths_) paths_.emplace(graph_, ranks_, context_);
    weight_ = graph_.infinity();
    work_ = 0;
    open_.assign(support.begin(), support.end());
    for (std::uint64_t allowance = kFirstAllowance; !open_.empty(); allowance *= kAllowanceGrowth) {
      const bool bounded =
          open_.size() == 1 || (open_.size() <= kMaxShortSupport && weight_ < graph_.infinity());
      const SearchLimits own{bounded ? limits.work : allowance, limits.degree};
      std::size_t unfinished = 0;
      for (const EdgeId edge : open_) {
        const detail::Outcome outcome = paths_->run(edge, own, weight_, cycle_);
        work_ += paths_->work();
        if (outcome == detail::Outcome::met_hub || work_ > limits.work) return false;
        if (outcome == detail::Outcome::out_of_work) open_[unfinished++] = edge;
      }
      open_.resize(unfinished);
    }
    return true;
  }

  bool search_in_groups(std::span<const EdgeId> support, const SearchLimits& limits) {
    if (!groups_) groups_.emplace(graph_, ranks_, context_);
    const bool found = groups_->run(support, limits, weight_, cycle_);
    work_ = groups_->work();
    return found;
  }

  const WeightedKernel<Weight>& graph_;
  Context& context_;
  Buffer<EdgeId> ranks_;
  std::optional<detail::EvenPathSearch<Weight>> paths_;
  std::optional<detail::GroupSearch<Weight>> groups_;
  std::vector<EdgeId> open_;  // the edges of the support whose search has not finished
  std::vector<EdgeId> cycle_;
  Weight weight_{};
  std::uint64_t work_ = 0;
};

}  // namespace cyclekit::basis
