// Decides what the right answer of a benchmark is, without trusting any solver.
#pragma once

#include "cyclekit/graph/graph.hpp"

namespace cyclekit::bench {

/// Returns the optimal mean or ratio, rounded to the nearest double, or an infinity if the graph
/// has no cycle. It runs the default solver once and checks its cycle and its potentials on every
/// arc, in exact integers and with none of the solver's code. It throws if they do not hold.
double certified_optimum(const Digraph& graph, bool ratio = false, bool maximize = false);

}  // namespace cyclekit::bench
