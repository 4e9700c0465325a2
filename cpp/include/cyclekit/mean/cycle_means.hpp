// The optimal mean cycle of every strong component, exactly and with its proof.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "cyclekit/graph/component_arcs.hpp"
#include "cyclekit/mean/optimal_cycle.hpp"
#include "cyclekit/runtime/loops.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::mean {

/// The result covers the components that have a cycle, and numbers them in topological order.
struct CycleMeans {
  Buffer<Vertex> component;  ///< by vertex; `kNoVertex` if it is on no cycle
  Buffer<EdgeId> offsets;    ///< where each component's cycle starts in `edge_ids`, and the end
  Buffer<EdgeId> edge_ids;
  Integers weights;     ///< each cycle's total, on the weights' integer scale
  Integers potentials;  ///< by vertex; as in `Certificate`, for the arcs inside each component
};

namespace detail {

/// Solves one component at a time, and gathers the cycles and potentials of all.
template <class Number>
class ComponentSolver {
 public:
  ComponentSolver(const Digraph& graph, const StrongComponents& components, const Options& options)
      : graph_(graph),
        components_(components),
        options_(options),
        arcs_(graph.out(), components),
        cycles_(graph.num_vertices()),
        lengths_(components.count(), 0),
        potentials_(graph.num_vertices(), Number{}) {}

  /// Threads may solve different components at the same time. `inner` is scratch space.
  void solve_component(Vertex component, Adjacency& inner, Crew& crew, Context& context) {
    const std::span<const Vertex> members = components_.members(component);
    Ticker ticker(context);
    arcs_.extract(component, component + 1, inner, ticker);
    for (EdgeId& slot : inner.edge_ids) slot = graph_.out().edge_ids[slot];
    if (inner.num_slots() == members.size()) {
      solve_ring(members, inner.edge_ids);
      keep_cycle(component, inner.edge_ids);
    } else if (inner.num_slots() > 0) {
      const Values weights = graph_.weights().gather(inner.edge_ids);
      Certificate proof =
          solve({inner, inner.owners(), weights.column(), nullptr, options_.maximize, crew},
                options_.method, context);
      // The component's own scale may be coarser than the graph's, or arbitrary if it is all zeros.
      const int shift = std::max(weights.column().exponent() - graph_.weights().exponent(), 0);
      std::visit(
          [&](const auto& potentials) {
            for (Vertex v = 0; v < members.size(); ++v) {
              const auto potential = static_cast<Number>(potentials[v]);
              if (potential != 0) potentials_[members[v]] = potential << shift;
            }
          },
          proof.potentials);
      keep_cycle(component, to_edge_ids(inner, std::move(proof.cycle)));
    }
  }

  CycleMeans finish() && {
    CycleMeans result{
        Buffer<Vertex>(graph_.num_vertices(), kNoVertex), {0}, {}, {}, std::move(potentials_)};
    Buffer<Number> weights;
    for (Vertex component = 0; component < components_.count(); ++component) {
      const auto cycle =
          std::span(cycles_).subspan(components_.offsets[component], lengths_[component]);
      if (cycle.empty()) continue;
      for (const Vertex v : components_.members(component)) {
        result.component[v] = static_cast<Vertex>(weights.size());
      }
      weights.push_back(graph_.weights().template sum<Number>(cycle));
      result.edge_ids.insert(result.edge_ids.end(), cycle.begin(), cycle.end());
      result.offsets.push_back(static_cast<EdgeId>(result.edge_ids.size()));
    }
    result.weights = std::move(weights);
    return result;
  }

 private:
  /// A component with as many arcs as vertices is a single cycle, and its members are in walking
  /// order.
  void solve_ring(std::span<const Vertex> members, std::span<const EdgeId> edges) {
    const Number sign = options_.maximize ? -1 : 1;
    const ExactCosts<Number> costs{graph_.weights(), nullptr,
                                   sign * Number{static_cast<std::int64_t>(edges.size())},
                                   sign * graph_.weights().template sum<Number>(edges)};
    for (Vertex k = 1; k < members.size(); ++k) {
      potentials_[members[k]] = potentials_[members[k - 1]] + costs(edges[k - 1]);
    }
  }

  /// Stores the cycle, turned so that it starts at its least vertex.
  void keep_cycle(Vertex component, std::span<const EdgeId> edges) {
    const auto least = std::ranges::min_element(
        edges, {}, [&](EdgeId edge) { return graph_.edges().sources[edge]; });
    std::ranges::rotate_copy(edges, least, cycles_.begin() + components_.offsets[component]);
    lengths_[component] = static_cast<Vertex>(edges.size());
  }

  const Digraph& graph_;
  const StrongComponents& components_;
  const Options& options_;
  ComponentArcs arcs_;
  Buffer<EdgeId> cycles_;  ///< a component's cycle starts at its entry of `components_.offsets`
  Buffer<Vertex> lengths_;
  Buffer<Number> potentials_;
};

}  // namespace detail

/// Finds the optimal mean cycle of each strong component. It ignores `options.ratio`.
inline CycleMeans cycle_means(const Digraph& graph, const Options& options, Context& context) {
  // Small components are grouped into tasks of this many vertices, which outweighs handing one out.
  constexpr Vertex kTaskVertices = 1024;
  const RoundingGuard nearest(Rounding::nearest);
  const StrongComponents components = strong_components(graph.out(), context);
  std::vector<Vertex> tasks{0};
  Vertex largest = 0;
  for (Vertex next = 1; next <= components.count(); ++next) {
    if (components.members(next - 1).size() > components.members(largest).size())
      largest = next - 1;
    const Vertex size = components.offsets[next] - components.offsets[tasks.back()];
    if (size >= kTaskVertices || next == components.count()) tasks.push_back(next);
  }
  const std::size_t most_members = components.count() > 0 ? components.members(largest).size() : 0;
  // A component that is most of the graph gets all threads to itself. The others get one each.
  const Vertex giant = most_members > graph.num_vertices() / 2 ? largest : kNoVertex;
  // A potential is a cycle's length times the weight of a path, both within the largest component.
  const int bits =
      graph.weights().bits() + (2 * bits_of(most_members)) + 2 + detail::kLabelHeadroom;
  return with_integer(bits, [&]<class Number>(std::type_identity<Number>) {
    detail::ComponentSolver<Number> solver(graph, components, options);
    context.set_progress(0, tasks.size() - 1);
    if (giant != kNoVertex) {
      Adjacency inner;
      Crew crew(context);
      with_threads(crew, graph.num_edges(), context,
                   [&] { solver.solve_component(giant, inner, crew, context); });
    }
    parallel_for(context, tasks.size() - 1, [&](std::size_t task, unsigned /*member*/) {
      Adjacency inner;
      Crew alone(context);
      for (Vertex component = tasks[task]; component < tasks[task + 1]; ++component) {
        if (component != giant) solver.solve_component(component, inner, alone, context);
      }
      context.advance_progress();
    });
    return std::move(solver).finish();
  });
}

}  // namespace cyclekit::mean
