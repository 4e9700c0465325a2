// The steps that turn orders of one component into better ones, on its scaled costs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "cyclekit/feedback/anneal/combine.hpp"
#include "cyclekit/feedback/anneal/rotation.hpp"
#include "cyclekit/feedback/component.hpp"
#include "cyclekit/feedback/minimal/restore.hpp"

namespace cyclekit::feedback {

/// It never changes once it is built, so any number of threads may share one.
class Improver {
 public:
  /// `upper` is the cost of a solution. The component outlives this object.
  Improver(const Component& component, const HugeInt& upper)
      : component_(&component), upper_(upper), kernel_(component.scaled(upper)) {}

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }

  /// Says whether the best cost has fallen so far that rounded costs should be scaled afresh.
  [[nodiscard]] bool is_too_coarse(const HugeInt& upper) const {
    return kernel_.shift > 0 && upper <= (upper_ >> kRescaleBits);
  }

  /// A component is deep if few of its arcs are cut. Its cycles are then long, which defeats
  /// annealing: it needs rotations, and longer searches for cycles.
  [[nodiscard]] bool is_deep(std::size_t cut_arcs) const {
    return cut_arcs * kArcsPerCutArc <= kernel_.num_arcs();
  }

  /// Rotates a minimal order of a deep component for as long as that pays, and keeps it minimal.
  [[nodiscard]] Solution rotated(Solution order, const Deadline& deadline, Context& context) const {
    if (!order.minimal || !is_deep(cut_arcs(kernel_.edges(), order.ranks, context).size())) {
      return order;
    }
    std::uint64_t work = kRotationWorkPerArc * kernel_.num_arcs();
    while (leaves_time_for(kernel_.num_arcs(), deadline)) {
      std::optional<Ranks> ranks;
      finishes_by(deadline, context,
                  [&](Context& timed) { ranks = rotate(kernel_, order.ranks, work, timed); });
      if (!ranks) break;
      Solution next = make_minimal(kernel_, *ranks, deadline, context);
      if (!next.minimal || !component_->cost_of(next.ranks, context)) break;
      order = std::move(next);
    }
    return order;
  }

  /// Returns a minimal order that is as good as both. If `fresh` is not minimal it is ignored.
  [[nodiscard]] Solution better_of(const Solution& old, const Solution& fresh,
                                   const Deadline& deadline, Context& context) const {
    if (!fresh.minimal) return old;
    const auto price = [&](const Ranks& ranks) {
      return cost_of(kernel_, ranks, context).value_or(std::numeric_limits<std::int64_t>::max());
    };
    const std::int64_t old_price = price(old.ranks);
    const std::int64_t fresh_price = price(fresh.ranks);
    if (leaves_time_for(kernel_.num_arcs(), deadline)) {
      const Ranks child = recombine(kernel_, old.ranks, fresh.ranks, context);
      if (price(child) < std::min(old_price, fresh_price)) {
        Solution minimal = make_minimal(kernel_, child, deadline, context);
        if (minimal.minimal) return minimal;
      }
    }
    return fresh_price <= old_price ? fresh : old;
  }

 private:
  static constexpr int kRescaleBits = 8;
  static constexpr std::size_t kArcsPerCutArc = 16;
  static constexpr std::uint64_t kRotationWorkPerArc = 2000;

  const Component* component_;
  HugeInt upper_;
  Kernel kernel_;
};

}  // namespace cyclekit::feedback
