#include "peers.hpp"

#ifdef CYCLEKIT_HAVE_BOOST

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/howard_cycle_ratio.hpp>
#include <memory>

namespace cyclekit::bench {
namespace {

struct Arc {
  double weight;
  double time;
};

using BoostGraph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Arc,
                                                      boost::no_property, Vertex, EdgeId>;

}  // namespace

Solve boost_solver(const Digraph& graph, bool ratio, bool maximize) {
  const EdgeList edges = graph.edges();
  std::vector<std::pair<Vertex, Vertex>> ends;
  std::vector<Arc> arcs;
  for (EdgeId edge = 0; edge < edges.num_edges(); ++edge) {
    ends.emplace_back(edges.sources[edge], edges.targets[edge]);
    arcs.push_back(
        {graph.weights().approximate(edge), ratio ? graph.times()->approximate(edge) : 1});
  }
  auto built = std::make_shared<BoostGraph>(boost::edges_are_unsorted_multi_pass, ends.begin(),
                                            ends.end(), arcs.begin(), edges.num_vertices);
  return [built, maximize] {
    const auto index = get(boost::vertex_index, *built);
    const auto weights = get(&Arc::weight, *built);
    const auto times = get(&Arc::time, *built);
    std::vector<BoostGraph::edge_descriptor> cycle;
    return maximize ? boost::maximum_cycle_ratio(*built, index, weights, times, &cycle)
                    : boost::minimum_cycle_ratio(*built, index, weights, times, &cycle);
  };
}

}  // namespace cyclekit::bench

#else

cyclekit::bench::Solve cyclekit::bench::boost_solver(const Digraph&, bool, bool) {
  throw InputError("this binary was built without Boost");
}

#endif
