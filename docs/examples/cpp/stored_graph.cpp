// The three questions, asked of one small graph.
#include <cstdint>
#include <cyclekit/basis/min_cycle_basis.hpp>
#include <cyclekit/feedback/search.hpp>
#include <cyclekit/mean/optimal_cycle.hpp>
#include <iostream>
#include <span>

namespace ck = cyclekit;

namespace {

void print(std::span<const ck::EdgeId> edges, const ck::Graph& graph) {
  std::int64_t weight = 0;
  for (const ck::EdgeId edge : edges) weight += graph.weights().integers()[edge];
  std::cout << "edges";
  for (const ck::EdgeId edge : edges) std::cout << ' ' << edge;
  std::cout << ", weight " << weight << '\n';
}

}  // namespace

int main() {
  const ck::Digraph graph(4, {0, 1, 2, 2, 3}, {1, 2, 0, 3, 1},
                          ck::Values(ck::Buffer<std::int64_t>{2, 1, 3, 4, 6}));
  ck::Context context;  // all cores

  if (const auto best = ck::mean::optimal_cycle(graph, {.maximize = true}, context)) {
    std::cout << "greatest mean " << best->value().nearest << ": ";
    print(best->edge_ids, graph);
  }

  const auto basis = ck::basis::min_cycle_basis(graph, ck::basis::Method::automatic, context);
  for (std::size_t k = 0; k < basis.cycles.size(); ++k) {
    std::cout << "basis cycle: ";
    print(basis.cycles[k], graph);
  }

  const ck::feedback::Deadline never;
  ck::feedback::Search search(graph, ck::feedback::Constraints{}, /*seed=*/0, never, context);
  search.settle(never, never, context);
  std::cout << "cut: ";
  print(ck::feedback::cut_arcs(graph.edges(), search.best(context).ranks, context), graph);
}
