#include "peers.hpp"

#ifdef CYCLEKIT_HAVE_LEMON

// LEMON 1.3's ArrayMap, which holds maps of class type, calls two members of std::allocator that
// C++20 removed. Its VectorMap has the same interface and layout.
#define LEMON_BITS_ARRAY_MAP_H
#include <lemon/bits/vector_map.h>
namespace lemon {
template <class Graph, class Item, class Value>
using ArrayMap = VectorMap<Graph, Item, Value>;
}  // namespace lemon

#include <lemon/hartmann_orlin_mmc.h>
#include <lemon/howard_mmc.h>
#include <lemon/karp_mmc.h>
#include <lemon/static_graph.h>

#include <limits>
#include <memory>

namespace cyclekit::bench {
namespace {

template <class Weight>
struct LemonGraph {
  using Weights = lemon::StaticDigraph::ArcMap<Weight>;

  lemon::StaticDigraph digraph;
  Weights weights{digraph};

  LemonGraph(const Adjacency& out, std::span<const Weight> by_slot) {
    std::vector<std::pair<int, int>> arcs;
    for (Vertex u = 0; u < out.num_vertices(); ++u) {
      for (const Vertex v : out.neighbors_of(u)) arcs.emplace_back(u, v);
    }
    digraph.build(static_cast<int>(out.num_vertices()), arcs.begin(), arcs.end());
    for (int slot = 0; slot < digraph.arcNum(); ++slot) weights[digraph.arc(slot)] = by_slot[slot];
  }

  template <template <class...> class Method>
  [[nodiscard]] double solve() const {
    Method<lemon::StaticDigraph, Weights> method(digraph, weights);
    return method.run() ? method.cycleMean() : std::numeric_limits<double>::infinity();
  }
};

template <class Weight>
Solve make_solver(const Adjacency& out, std::span<const Weight> weights, LemonMethod method) {
  return [method, graph = std::make_shared<LemonGraph<Weight>>(out, weights)] {
    if (method == LemonMethod::howard) return graph->template solve<lemon::HowardMmc>();
    if (method == LemonMethod::karp) return graph->template solve<lemon::KarpMmc>();
    return graph->template solve<lemon::HartmannOrlinMmc>();
  };
}

}  // namespace

Solve lemon_solver(const Digraph& graph, LemonMethod method) {
  const Column& weights = graph.out_weights();
  return weights.is_float() ? make_solver(graph.out(), weights.floats(), method)
                            : make_solver(graph.out(), weights.integers(), method);
}

}  // namespace cyclekit::bench

#else

cyclekit::bench::Solve cyclekit::bench::lemon_solver(const Digraph&, LemonMethod) {
  throw InputError("this binary was built without LEMON");
}

#endif
