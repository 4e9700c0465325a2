// The cycle of least or greatest mean or ratio in a stored graph, exactly and with its proof.
//
// A solve has four steps, which `optimal_cycle` and `solve` below take in this order:
//
//   1. Pose the problem (problem.hpp). A maximum becomes a minimum, and a mean becomes a ratio.
//   2. Search in doubles for the best cycle and for its potentials (search/search.hpp). This step
//      is fast and promises nothing. It may move to a renumbered copy of the graph.
//   3. Prove the estimate in exact integers, and correct it where it is wrong (proof/).
//   4. Translate the answer back to the vertices and edges of the graph.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/mean/proof/certificate.hpp"
#include "cyclekit/mean/search/first_cycle.hpp"
#include "cyclekit/mean/search/search.hpp"
#include "cyclekit/numeric/enclosure.hpp"
#include "cyclekit/numeric/rounding.hpp"

namespace cyclekit::mean {

/// A ratio was asked of a graph with a cycle whose times are all zero.
class ZeroTimeCycle : public InputError {
 public:
  explicit ZeroTimeCycle(std::vector<EdgeId> edges)
      : InputError("the cycle through edge " + std::to_string(edges.front()) + " has total time 0"),
        edge_ids(std::move(edges)) {}

  std::vector<EdgeId> edge_ids;
};

/// Returns the method that has this name in Python, or throws `InputError`.
inline Method method_named(const std::string& name) {
  if (name == "auto" || name == "sweeps") return Method::sweeps;
  if (name == "parametric") return Method::parametric;
  if (name == "howard") return Method::howard;
  if (name == "bisection") return Method::bisection;
  throw InputError("unknown method " + name);
}

struct Options {
  bool maximize = false;
  bool ratio = false;  ///< weight over time; otherwise the mean, which ignores the times
  Method method = Method::sweeps;
};

/// The optimum is exactly (weight * 2^weight_exponent) / (time * 2^time_exponent).
struct OptimalCycle {
  std::vector<EdgeId> edge_ids;  ///< in walking order, from the least vertex
  HugeInt weight;
  HugeInt time;
  int weight_exponent;
  int time_exponent;
  Integers potentials;  ///< as in `Certificate`

  [[nodiscard]] Enclosure value() const {
    return enclose(weight, time, weight_exponent - time_exponent);
  }
};

/// Returns the edge ids of a cycle, starting at its least vertex.
inline std::vector<EdgeId> to_edge_ids(const Adjacency& out, SlotCycle cycle) {
  std::ranges::rotate(cycle, std::ranges::min_element(cycle));
  for (EdgeId& slot : cycle) slot = out.edge_ids[slot];
  return cycle;
}

/// Turns a certificate for a renumbered copy into one for its original.
inline void restore(const Renumbered& copy, Certificate& proof) {
  copy.restore_slots(proof.cycle);
  const auto restore_order = [&](auto& potentials) {
    if (!potentials.empty()) potentials = copy.restore_order(potentials);
  };
  std::visit(restore_order, proof.potentials);
}

/// Searches and proves. The certificate's cycle is empty if the graph has no cycle. The rounding
/// mode must be to nearest.
inline Certificate solve(const Problem& problem, Method method, Context& context) {
  SearchResult found = search_optimum(problem, method, context);
  if (found.estimate.best.cycle.empty()) return {};
  Certificate proof = prove(found.copy ? found.copy->problem() : problem, std::move(found.estimate),
                            context, method == Method::bisection ? 0 : kNewtonSteps);
  if (found.copy) restore(*found.copy, proof);
  return proof;
}

/// Returns the problem that the options pose on a graph. For a ratio it throws `InputError` if the
/// graph has no times, and `ZeroTimeCycle` if some cycle takes no time.
inline Problem pose(const Digraph& graph, const Options& options, Crew& crew, Context& context) {
  const Column* times = options.ratio ? graph.out_times() : nullptr;
  const Problem problem{graph.out(), graph.out_tails(), graph.out_weights(),
                        times,       options.maximize,  crew};
  if (options.ratio) {
    if (times == nullptr) throw InputError("a cycle ratio needs times");
    SlotCycle instant = zero_time_cycle(problem, context);
    if (!instant.empty()) throw ZeroTimeCycle(to_edge_ids(graph.out(), std::move(instant)));
  }
  return problem;
}

/// Returns the optimal cycle, or nothing if the graph has no cycle.
inline std::optional<OptimalCycle> optimal_cycle(const Digraph& graph, const Options& options,
                                                 Context& context) {
  const RoundingGuard nearest(Rounding::nearest);
  Crew crew(context);
  const Problem problem = pose(graph, options, crew, context);
  Certificate proof;
  with_threads(crew, graph.num_edges(), context,
               [&] { proof = solve(problem, options.method, context); });
  if (proof.cycle.empty()) return std::nullopt;
  const int time_exponent = options.ratio ? problem.times->exponent() : 0;
  return OptimalCycle{to_edge_ids(graph.out(), std::move(proof.cycle)),
                      proof.weight,
                      proof.time,
                      problem.weights.exponent(),
                      time_exponent,
                      std::move(proof.potentials)};
}

}  // namespace cyclekit::mean
