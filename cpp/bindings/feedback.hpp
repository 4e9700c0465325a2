// What the binding files of the acyclic subgraph solvers share.
#pragma once

#include <cmath>
#include <limits>

#include "cyclekit/feedback/deadline.hpp"
#include "cyclekit/feedback/network.hpp"
#include "support.hpp"

namespace cyclekit::bindings {

/// Throws unless the weights are at least 0 and the constraints are for a graph of this size.
inline void check_problem(const Digraph& graph, const feedback::Constraints& constraints) {
  if (graph.weights().first_negative() < graph.num_edges())
    throw InputError("a weight is negative");
  const std::size_t budgets = constraints.budget_words.size() / constraints.words_per_budget;
  if (budgets != 0 && budgets != graph.num_vertices()) {
    throw InputError("the budgets are not one for each vertex");
  }
  for (const EdgeId arc : constraints.protected_arcs) {
    if (arc >= graph.num_edges()) throw InputError("a protected arc is out of range");
  }
}

inline feedback::Deadline deadline_after(double seconds) {
  if (std::isnan(seconds)) throw InputError("the time limit is NaN");
  return feedback::Deadline::after(std::max(seconds, 0.0));
}

void bind_search(py::module_& module);

}  // namespace cyclekit::bindings
