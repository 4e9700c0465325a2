// What the binding files of the acyclic subgraph solvers share.
#pragma once

#include <cmath>
#include <limits>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/runtime/deadline.hpp"
#include "support.hpp"

namespace cyclekit::bindings {

inline feedback::Deadline deadline_after(double seconds) {
  if (std::isnan(seconds)) throw InputError("the time limit is NaN");
  return feedback::Deadline::after(std::max(seconds, 0.0));
}

void bind_search(py::module_& module);

}  // namespace cyclekit::bindings
