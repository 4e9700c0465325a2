#include "check.hpp"

#include <limits>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "solvers.hpp"

namespace cyclekit::bench {
namespace {

void require(bool holds, const std::string& fault) {
  if (!holds) throw std::runtime_error("cyclekit's answer is wrong: " + fault);
}

/// Removes vertices without an entering arc for as long as there are any.
bool is_acyclic(const Digraph& graph) {
  std::vector<EdgeId> entering(graph.num_vertices(), 0);
  for (const Vertex v : graph.edges().targets) ++entering[v];
  std::vector<Vertex> removed;
  for (Vertex v = 0; v < graph.num_vertices(); ++v) {
    if (entering[v] == 0) removed.push_back(v);
  }
  for (std::size_t k = 0; k < removed.size(); ++k) {
    for (const Vertex v : graph.out().neighbors_of(removed[k])) {
      if (--entering[v] == 0) removed.push_back(v);
    }
  }
  return removed.size() == graph.num_vertices();
}

/// The checks multiply in `Wide`, which must hold every product.
template <class Wide>
void check(const Digraph& graph, const mean::OptimalCycle& best, bool ratio, bool maximize) {
  const EdgeList edges = graph.edges();
  const auto weight_of = [&](EdgeId edge) { return graph.weights().get<Wide>(edge); };
  const auto time_of = [&](EdgeId edge) {
    return ratio ? graph.times()->get<Wide>(edge) : Wide(1);
  };

  require(!best.edge_ids.empty(), "the cycle is empty");
  Wide weight{};
  Wide time{};
  EdgeId previous = best.edge_ids.back();
  for (const EdgeId edge : best.edge_ids) {
    require(edges.targets[previous] == edges.sources[edge], "its arcs do not form a cycle");
    weight += weight_of(edge);
    time += time_of(edge);
    previous = edge;
  }
  require(HugeInt(weight) == best.weight && HugeInt(time) == best.time && time > 0,
          "its totals are not those of its arcs");

  const auto check_arcs = [&](const auto& potentials) {
    require(potentials.size() == graph.num_vertices(), "a potential is missing");
    for (EdgeId edge = 0; edge < edges.num_edges(); ++edge) {
      const Wide excess = (time * weight_of(edge)) - (weight * time_of(edge));
      const Wide rise =
          Wide(potentials[edges.targets[edge]]) - Wide(potentials[edges.sources[edge]]);
      if ((maximize ? -excess : excess) >= rise) continue;
      require(false, "its potentials fail on edge " + std::to_string(edge));
    }
  };
  std::visit(check_arcs, best.potentials);
}

}  // namespace

double certified_optimum(const Digraph& graph, bool ratio, bool maximize) {
  const auto best = solve_optimal_cycle(graph, {.maximize = maximize, .ratio = ratio}, 0);
  if (!best) {
    require(is_acyclic(graph), "the graph does have a cycle");
    constexpr double kInfinity = std::numeric_limits<double>::infinity();
    return maximize ? -kInfinity : kInfinity;
  }
  // A total has 32 bits more than its terms, and a potential is a sum of products with totals.
  const int bits = graph.weights().bits() + (ratio ? graph.times()->bits() : 1) + 70;
  if (bits <= kBits<Int256>) {
    check<Int256>(graph, *best, ratio, maximize);
  } else {
    check<HugeProduct>(graph, *best, ratio, maximize);
  }
  const int exponent = graph.weights().exponent() - (ratio ? graph.times()->exponent() : 0);
  return enclose(best->weight, best->time, exponent).nearest;
}

}  // namespace cyclekit::bench
