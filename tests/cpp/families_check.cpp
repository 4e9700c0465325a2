// Solves a problem of each family whose answer is known, on two threads and with the vector code.
// It is for platforms on which the Python tests do not run.
#include <cstdint>
#include <cstdio>
#include <utility>

#include "cyclekit/basis/min_cycle_basis.hpp"
#include "cyclekit/basis/relevant_cycles.hpp"
#include "cyclekit/cycles/best_cycles.hpp"
#include "cyclekit/feedback/search.hpp"
#include "cyclekit/feedback/vertex_set.hpp"
#include "cyclekit/generators/directed.hpp"
#include "cyclekit/mean/optimal_cycle.hpp"
#include "cyclekit/stream/karp/two_pass.hpp"

namespace {

using namespace cyclekit;

int failures = 0;

void expect(bool holds, const char* claim) {
  std::printf("%s: %s\n", holds ? "holds" : "FAILS", claim);
  failures += holds ? 0 : 1;
}

/// Returns a k by k torus of unit weights. Its arcs lead right and down, so each row is a cycle.
Digraph torus(Vertex k) {
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  for (Vertex v = 0; v < k * k; ++v) {
    sources.insert(sources.end(), {v, v});
    targets.insert(targets.end(), {(v / k * k) + ((v + 1) % k), (v + k) % (k * k)});
  }
  Values weights(Buffer<std::int64_t>(sources.size(), 1));
  return {k * k, std::move(sources), std::move(targets), std::move(weights)};
}

/// Returns a graph whose best cycle passes all n vertices and weighs -1.
Digraph planted(Vertex n, Context& context) {
  auto arcs = generators::planted_sparse(n, /*seed=*/1, context);
  return {n, std::move(arcs.sources), std::move(arcs.targets), Values(std::move(arcs.weights))};
}

void check_means(Context& context) {
  const auto best = mean::optimal_cycle(planted(100'000, context), {}, context);
  expect(best && best->weight == -1 && best->time == 100'000, "the planted cycle is the best");
  const Digraph small = planted(300, context);
  stream::Stream arcs(small, context);
  expect(stream::two_pass(arcs, context).cycle.size() == 300, "two passes find it too");
}

void check_cycles_and_rings(Context& context) {
  const Digraph graph = torus(30);
  const auto shortest = cycles::best_cycles(graph, {.count = 60}, false, {}, context);
  expect(shortest.walks.edges.size() == 60 * 30, "the shortest cycles are the rows and columns");
  const auto found = basis::min_cycle_basis(graph, basis::Method::automatic, context);
  expect(found.cycles.edges.size() == (899 * 4) + (2 * 30), "a basis has all faces but one");
  const auto rings = basis::relevant_cycles(graph, found.cycles, context);
  expect(rings.level_offsets[1] == 900, "all faces are relevant");
}

void check_feedback_sets(Context& context) {
  const Digraph graph = torus(6);
  const feedback::Deadline never;
  feedback::Search search(graph, {}, /*seed=*/0, never, context);
  search.settle(never, never, context);
  const auto cut = feedback::cut_arcs(graph.edges(), search.best(context).ranks, context);
  expect(cut.size() == 12, "one arc of each row and column is cut");

  const Values costs(Buffer<std::int64_t>(36, 1));
  const feedback::vertices::Problem problem{graph.edges(), true, costs.column(),
                                            feedback::vertices::VertexSet(36, 0)};
  const auto vertices = feedback::vertices::least_cost(problem, false, {}, context);
  expect(vertices.cost == 6, "one vertex of each row is cut");
}

}  // namespace

int main() {
  Context context(2);
  check_means(context);
  check_cycles_and_rings(context);
  check_feedback_sets(context);
  return failures;
}
