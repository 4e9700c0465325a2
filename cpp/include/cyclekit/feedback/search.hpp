// The search for a feedback arc set of least weight, which is NP-hard.
//
// `Search` reduces the graph (reduce/reductions.hpp), starts a `ComponentSearch` on each strong
// component that is left, and lets a `Scheduler` share the work out among them. A caller may stop
// after any stage and read the best order, the lower bound and its certificate. least_weight.hpp
// puts the stages together as Python's methods do.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/bound/certificate.hpp"
#include "cyclekit/feedback/component_search.hpp"
#include "cyclekit/feedback/reduce/reductions.hpp"
#include "cyclekit/feedback/scheduler.hpp"

namespace cyclekit::feedback {

class Search {
 public:
  /// Reduces the graph and orders it greedily. The constraints must have a solution. No round of
  /// reductions but the first starts after `last_round`.
  Search(const Digraph& graph, const Constraints& constraints, std::uint64_t seed,
         const Deadline& last_round, Context& context) {
    check_problem(graph, constraints);
    with_integer(total_bits(graph), [&]<class Cost>(std::type_identity<Cost>) {
      auto reduction = reduce(make_network<Cost>(graph, constraints, context), last_round, context);
      history_ = std::move(reduction.history);
      offset_ = static_cast<HugeInt>(reduction.offset);
      for (Network<Cost>& network : reduction.components) {
        add_component(std::make_unique<ComponentOf<Cost>>(std::move(network)), seed, context);
      }
    });
  }

  /// Gives access to the stages that have no member here.
  [[nodiscard]] Scheduler& scheduler() { return scheduler_; }

  /// Says whether the best order is proven optimal.
  [[nodiscard]] bool is_solved() const { return scheduler_.is_solved(); }

  /// Makes the order minimal.
  void restore(const Deadline& deadline, Context& context) {
    scheduler_.make_minimal(deadline, context);
  }
  /// Does a fixed amount of work. Making the order minimal may go on until `overtime`.
  void settle(const Deadline& deadline, const Deadline& overtime, Context& context) {
    scheduler_.settle(deadline, overtime, context);
  }
  /// Searches on every thread, and tightens the bound, until a deadline that must be finite.
  void improve(const Deadline& deadline, Context& context) {
    scheduler_.improve(deadline, context);
  }

  /// Lets each component take its part of an order of the graph's vertices, if that is cheaper.
  /// Afterwards the best order weighs no more than this one, if this one meets the constraints.
  void adopt(const Ranks& ranks, Context& context) {
    const Buffer<Vertex>& names = history_.names;
    const Buffer<Vertex> order = sort_by_key(identity(names.size()), ranks.size(), context,
                                             [&](Vertex v) { return ranks[names[v]]; });
    Buffer<Vertex> owners;
    for (Vertex index = 0; index < searches_.size(); ++index) {
      owners.resize(owners.size() + searches_[index]->best().ranks.size(), index);
    }
    const Ranks grouped =
        invert(sort_by_key(order, searches_.size(), context, [&](Vertex v) { return owners[v]; }));
    Vertex first = 0;
    for (const auto& search : searches_) {
      Ranks own(search->best().ranks.size());
      for (Vertex v = 0; v < own.size(); ++v) own[v] = grouped[first + v] - first;
      first += static_cast<Vertex>(own.size());
      search->adopt(std::move(own), context);
    }
  }

  /// Returns the best order of the graph's vertices.
  [[nodiscard]] Solution best(Context& context) const {
    Solution best{{}, true};
    for (const auto& search : searches_) {
      const auto first = static_cast<Vertex>(best.ranks.size());
      for (const Vertex rank : search->best().ranks) best.ranks.push_back(first + rank);
      best.minimal = best.minimal && search->best().minimal;
    }
    best.ranks = history_.lifting.lift(std::move(best.ranks), context);
    return best;
  }

  /// Returns a weight that no solution beats, on the scale of `Column::get`.
  [[nodiscard]] HugeInt lower() const { return total(&CoverSearch::lower); }
  /// Returns the part of `lower` that `certificate` proves.
  [[nodiscard]] HugeInt certified_lower() const { return total(&CoverSearch::certified_lower); }

  [[nodiscard]] Certificate certificate() const {
    Certificate certificate;
    certificate.contractions = history_.contractions;
    std::span<const Vertex> names = history_.names;
    for (const auto& search : searches_) {
      const EdgeList edges = search->component().edges();
      certificate.add(search->proof(), edges, names);
      names = names.subspan(edges.num_vertices);
    }
    return certificate;
  }

 private:
  void add_component(std::unique_ptr<Component> component, std::uint64_t seed, Context& context) {
    context.poll();
    const Random random(seed, searches_.size());
    searches_.push_back(std::make_unique<ComponentSearch>(std::move(component), random, context));
    scheduler_.add(*searches_.back());
  }

  [[nodiscard]] HugeInt total(const HugeInt& (CoverSearch::*bound)() const) const {
    HugeInt sum = offset_;
    for (const auto& search : searches_) sum += ((*search).*bound)() * search->component().unit();
    return sum;
  }

  History history_;
  HugeInt offset_{0};
  std::vector<std::unique_ptr<ComponentSearch>> searches_;
  Scheduler scheduler_;
};

}  // namespace cyclekit::feedback
