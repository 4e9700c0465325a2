// The feedback vertex set of least cost, in a directed or an undirected graph. It is NP-hard.
//
// The graph is reduced (vertices/reduce/), and a `ComponentSearch` starts on each strong component
// that is left, with a greedy cut that is made minimal. That is the whole greedy method. The other
// methods go on under the scheduler that the arc solver uses, with its packing and its integer
// program. At last the components' cuts are lifted to the input.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "cyclekit/feedback/minimal/preference.hpp"
#include "cyclekit/feedback/scheduler.hpp"
#include "cyclekit/feedback/vertices/component_search.hpp"
#include "cyclekit/feedback/vertices/cycles.hpp"
#include "cyclekit/feedback/vertices/reduce/reductions.hpp"

namespace cyclekit::feedback::vertices {

/// The proof of a lower bound. check/vertex_bound.hpp defines what each field means.
struct Certificate {
  Buffer<std::uint32_t> steps;
  Buffer<Vertex> enumerated;
  EdgeSets rows;
  Buffer<std::int64_t> demands, shares;
  Buffer<std::int64_t> packing_offsets{0};
  Buffer<std::int64_t> shifts, fraction_bits;

  /// Adds the proof for a component whose vertices have these names.
  void add(const BoundProof& proof, std::span<const Vertex> names) {
    if (proof.enumerated) enumerated.push_back(names.front());
    const Rows& packed = proof.packing.rows;
    if (packed.size() == 0) return;
    for (std::size_t index = 0; index < packed.size(); ++index) {
      for (const Vertex v : packed.elements[index]) rows.edges.push_back(names[v]);
      rows.close();
      demands.push_back(packed.demands[index]);
      shares.push_back(proof.packing.shares[index]);
    }
    packing_offsets.push_back(static_cast<std::int64_t>(rows.size()));
    shifts.push_back(proof.shift);
    fraction_bits.push_back(proof.packing.fraction_bits);
  }
};

/// The three numbers are on the scale of `Column::get`.
struct LeastCost {
  Cut cut;
  HugeInt cost{0};
  HugeInt lower{0};
  HugeInt certified_lower{0};
  Certificate certificate;
};

/// Runs the greedy method, and then the search of the plan unless `greedy` is set. It throws
/// `InputError` if some cycle has only protected vertices.
inline LeastCost least_cost(const Problem& problem, bool greedy, const Plan& plan,
                            Context& context) {
  problem.check();
  if (!protected_cycle(problem.edges, problem.directed, problem.is_protected, context)
           .edges.empty()) {
    throw InputError("the protected vertices form a cycle");
  }
  History history;
  std::vector<Component> components;
  {
    Reducer reducer(problem, context);
    reducer.run(plan.end_of_reductions());
    components = components_of(problem, reducer.graph(), context);
    history = reducer.take_history();
  }
  std::vector<std::unique_ptr<ComponentSearch>> searches;
  Scheduler scheduler;
  for (Component& component : components) {
    context.poll();
    const Random random(plan.seed, searches.size());
    searches.push_back(std::make_unique<ComponentSearch>(std::move(component), random, context));
    scheduler.add(*searches.back());
  }
  scheduler.make_minimal(plan.overtime, context);
  if (!greedy) {
    scheduler.settle(plan.deadline, plan.overtime, context);
    scheduler.finish(plan, context);
  }

  LeastCost result;
  result.cut = {VertexSet(problem.edges.num_vertices, 0), true};
  result.lower = result.certified_lower = problem.cost_of(history.paid());
  for (const auto& search : searches) {
    const Component& component = search->component();
    for (const Vertex v : members_of(search->best().is_cut)) {
      result.cut.is_cut[component.names()[v]] = 1;
    }
    result.cut.minimal = result.cut.minimal && search->best().minimal;
    result.lower += search->lower() * HugeInt{component.unit()};
    result.certified_lower += search->certified_lower() * HugeInt{component.unit()};
    result.certificate.add(search->proof(), component.names());
  }
  history.lift(result.cut.is_cut);
  result.cost = problem.cost_of(members_of(result.cut.is_cut));
  result.certificate.steps = std::move(history.steps);
  return result;
}

/// Returns the kept vertices so that every arc among them points forward. They come in the input's
/// order, except that each waits until its kept predecessors have come.
inline Buffer<Vertex> kept_order(const Digraph& graph, const VertexSet& is_cut, Context& context) {
  const Vertex n = graph.num_vertices();
  const Ranks ranks = topological_ranks(graph.out(), is_cut, context);
  // The vertices of a cycle share a rank, so then the last rank is not used.
  if (n > 0 && std::ranges::max(ranks) != n - 1) throw InputError("the cut leaves a cycle");
  // With the cut vertices last, no kept vertex waits for one of them.
  const Buffer<Vertex> sorted =
      sort_by_key(invert(ranks), 1, context, [&](Vertex v) { return is_cut[v]; });
  Buffer<Vertex> order = invert(closest_order(graph, invert(sorted), identity(n), context));
  std::erase_if(order, [&](Vertex v) { return is_cut[v] != 0; });
  return order;
}

}  // namespace cyclekit::feedback::vertices
