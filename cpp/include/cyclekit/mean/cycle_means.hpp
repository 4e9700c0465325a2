// The optimal mean cycle of every strong component, exactly and with its proof.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "cyclekit/mean/optimal_cycle.hpp"
#include "cyclekit/runtime/loops.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::mean {

/// Covers the components that have a cycle, numbered in topological order.
struct CycleMeans {
  Buffer<Vertex> component;  ///< by vertex; `kNoVertex` if it is on no cycle
  Buffer<EdgeId> offsets;    ///< where each component's cycle starts in `edge_ids`, and the end
  Buffer<EdgeId> edge_ids;
  Integers weights;     ///< each cycle's total, on the weights' integer scale
  Integers potentials;  ///< by vertex; as in `Certificate`, for the arcs inside each component
};

namespace detail {

template <class Number>
class ComponentSolver {
 public:
  ComponentSolver(const Digraph& graph, const StrongComponents& components, const Options& options)
      : graph_(graph),
        components_(components),
        options_(options),
        position_(invert(components.vertices)),
        cycles_(graph.num_vertices()),
        lengths_(components.count(), 0),
        potentials_(graph.num_vertices(), Number{}) {}

  /// Different components may be solved at the same time.
  void solve_component(Vertex component, Adjacency& inner, Context& context) {
    const std::span<const Vertex> members = components_.members(component);
    const Vertex first = components_.offsets[component];
    const Adjacency& out = graph_.out();
    inner.offsets.assign(1, 0);
    inner.neighbors.clear();
    inner.edge_ids.clear();
    Ticker ticker(context);
    for (const Vertex u : members) {
      for (EdgeId slot = out.begin(u); slot < out.end(u); ++slot) {
        const Vertex v = position_[out.neighbors[slot]] - first;
        if (v >= members.size()) continue;
        inner.neighbors.push_back(v);
        inner.edge_ids.push_back(out.edge_ids[slot]);
      }
      inner.offsets.push_back(static_cast<EdgeId>(inner.neighbors.size()));
      ticker.tick(out.degree(u));
    }
    if (inner.num_slots() == members.size()) {
      solve_ring(members, inner.edge_ids);
      keep_cycle(component, inner.edge_ids);
    } else if (inner.num_slots() > 0) {
      const Values weights = graph_.weights().gather(inner.edge_ids);
      Certificate proof =
          solve({inner, inner.owners(), weights.column(), nullptr, options_.maximize},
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
  /// A component with as many arcs as vertices is one cycle, in depth-first order.
  void solve_ring(std::span<const Vertex> members, std::span<const EdgeId> edges) {
    const Number sign = options_.maximize ? -1 : 1;
    const ExactCosts<Number> costs{graph_.weights(), nullptr,
                                   sign * Number{static_cast<std::int64_t>(edges.size())},
                                   sign * graph_.weights().template sum<Number>(edges)};
    for (Vertex k = 1; k < members.size(); ++k) {
      potentials_[members[k]] = potentials_[members[k - 1]] + costs(edges[k - 1]);
    }
  }

  void keep_cycle(Vertex component, std::span<const EdgeId> edges) {
    const auto least = std::ranges::min_element(
        edges, {}, [&](EdgeId edge) { return graph_.edges().sources[edge]; });
    std::ranges::rotate_copy(edges, least, cycles_.begin() + components_.offsets[component]);
    lengths_[component] = static_cast<Vertex>(edges.size());
  }

  const Digraph& graph_;
  const StrongComponents& components_;
  const Options& options_;
  Buffer<Vertex> position_;
  Buffer<EdgeId> cycles_;  // each at the place of its component's vertices
  Buffer<Vertex> lengths_;
  Buffer<Number> potentials_;
};

}  // namespace detail

/// `options.ratio` is not used.
inline CycleMeans cycle_means(const Digraph& graph, const Options& options, Context& context) {
  // Vertices in one parallel task: enough to outweigh handing it out.
  constexpr Vertex kTaskVertices = 1024;
  const RoundingGuard nearest(Rounding::nearest);
  const StrongComponents components = strong_components(graph.out(), context);
  std::vector<Vertex> tasks{0};
  Vertex largest = 0;
  for (Vertex next = 1; next <= components.count(); ++next) {
    largest = std::max(largest, components.offsets[next] - components.offsets[next - 1]);
    const Vertex size = components.offsets[next] - components.offsets[tasks.back()];
    if (size >= kTaskVertices || next == components.count()) tasks.push_back(next);
  }
  // As `path_bits`, for a cycle and a path through the largest component.
  const int bits = graph.weights().bits() + (2 * bits_of(largest)) + 2 + detail::kLabelHeadroom;
  return with_integer(bits, [&]<class Number>(std::type_identity<Number>) {
    detail::ComponentSolver<Number> solver(graph, components, options);
    context.set_progress(0, tasks.size() - 1);
    parallel_for(context, tasks.size() - 1, [&](std::size_t task, unsigned /*member*/) {
      Adjacency inner;
      for (Vertex component = tasks[task]; component < tasks[task + 1]; ++component) {
        solver.solve_component(component, inner, context);
      }
      context.advance_progress();
    });
    return std::move(solver).finish();
  });
}

}  // namespace cyclekit::mean
