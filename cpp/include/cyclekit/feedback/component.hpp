// One component of a reduced network, with its exact costs behind an interface, so that only the
// few steps that need them are compiled for each integer type.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "cyclekit/feedback/bound/subsets.hpp"
#include "cyclekit/feedback/greedy/greedy.hpp"
#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

/// Costs and budgets are given as multiples of `unit()`. The constraints must have a solution.
class Component {
 public:
  virtual ~Component() = default;

  [[nodiscard]] virtual EdgeList edges() const = 0;
  /// Returns a common divisor of the weights, so that a bound can be rounded up to a multiple.
  [[nodiscard]] virtual HugeInt unit() const = 0;
  /// Returns nothing for a protected arc.
  [[nodiscard]] virtual std::optional<HugeInt> cost(EdgeId arc) const = 0;
  [[nodiscard]] virtual std::optional<HugeInt> budget(Vertex v) const = 0;
  /// Returns the least cost of an arc that may be cut.
  [[nodiscard]] virtual HugeInt least_cost() const = 0;
  /// Returns nothing if the order breaks a constraint.
  [[nodiscard]] virtual std::optional<HugeInt> cost_of(const Ranks&, Context&) const = 0;

  [[nodiscard]] virtual Ranks greedy_order(Context&) const = 0;
  /// The component must have at most `kMaxSubsetVertices` vertices.
  [[nodiscard]] virtual Ranks optimal_order(Context&) const = 0;

  /// Returns the component with machine-sized costs. Arcs that cost more than `upper`, the cost of
  /// a solution, count as protected there: no better one cuts them, and they would use up the bits.
  [[nodiscard]] virtual Kernel scaled(const HugeInt& upper) const = 0;
};

template <class Cost>
class ComponentOf final : public Component {
 public:
  explicit ComponentOf(Network<Cost> network) : network_(std::move(network)) {
    if constexpr (!std::is_class_v<Cost>) divide_costs();
  }

  [[nodiscard]] EdgeList edges() const override { return network_.edges(); }
  [[nodiscard]] HugeInt unit() const override { return static_cast<HugeInt>(unit_); }

  [[nodiscard]] std::optional<HugeInt> cost(EdgeId arc) const override {
    if (network_.is_protected(arc)) return std::nullopt;
    return static_cast<HugeInt>(network_.costs[arc]);
  }

  [[nodiscard]] std::optional<HugeInt> budget(Vertex v) const override {
    if (!network_.has_budget(v)) return std::nullopt;
    return static_cast<HugeInt>(network_.budgets[v]);
  }

  [[nodiscard]] HugeInt least_cost() const override {
    Cost least{kUnlimited};
    for (const Cost& cost : network_.costs) {
      if (!is_unlimited(cost) && within_budget(cost, least)) least = cost;
    }
    if (is_unlimited(least)) refuse_constraints();
    return static_cast<HugeInt>(least);
  }

  [[nodiscard]] std::optional<HugeInt> cost_of(const Ranks& ranks,
                                               Context& context) const override {
    const std::optional<Cost> total = feedback::cost_of(network_, ranks, context);
    if (!total) return std::nullopt;
    return static_cast<HugeInt>(*total);
  }

  [[nodiscard]] Ranks greedy_order(Context& context) const override {
    return feedback::greedy_order(network_, context);
  }

  [[nodiscard]] Ranks optimal_order(Context& context) const override {
    return feedback::optimal_order(network_, context);
  }

  [[nodiscard]] Kernel scaled(const HugeInt& upper) const override {
    const auto most = static_cast<Cost>(upper);
    const auto is_usable = [&](const Cost& cost) { return !is_unlimited(cost) && cost <= most; };
    Cost total{0};
    for (const Cost& cost : network_.costs) total += is_usable(cost) ? cost : Cost{0};
    int shift = 0;
    while ((total >> shift) >= Cost{std::int64_t{1} << kKernelBits}) ++shift;

    Kernel kernel{{network_.num_vertices, network_.tails, network_.heads, {}, {}}, shift};
    kernel.costs.reserve(network_.num_arcs());
    for (const Cost& cost : network_.costs) {
      kernel.costs.push_back(is_usable(cost) ? static_cast<std::int64_t>(cost >> shift)
                                             : kUnlimited);
    }
    const auto binds = [&](const Cost& budget) { return !is_unlimited(budget) && budget < total; };
    if (std::ranges::none_of(network_.budgets, binds)) return kernel;
    for (const Cost& budget : network_.budgets) {
      kernel.budgets.push_back(binds(budget) ? static_cast<std::int64_t>(budget >> shift)
                                             : kUnlimited);
    }
    return kernel;
  }

 private:
  void divide_costs() {
    Cost divisor = 0;
    for (Cost cost : network_.costs) {
      while (cost > 0) divisor = std::exchange(cost, divisor % cost);
      if (divisor == 1) return;
    }
    if (divisor == 0) return;
    unit_ = divisor;
    for (Buffer<Cost>* numbers : {&network_.costs, &network_.budgets}) {
      for (Cost& number : *numbers) number = is_unlimited(number) ? number : number / divisor;
    }
  }

  Network<Cost> network_;
  Cost unit_{1};
};

}  // namespace cyclekit::feedback
