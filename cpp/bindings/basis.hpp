// What basis.cpp shares with rings.cpp, so that the basis solver is compiled only once.
#pragma once

#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/graph/graph.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::bindings {

/// Returns the cycles of a minimum basis, lightest first.
EdgeSets minimum_basis(const Graph& graph, Context& context);

}  // namespace cyclekit::bindings
