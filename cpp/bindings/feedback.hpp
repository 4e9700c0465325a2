// What the binding files of the feedback set solvers share.
#pragma once

#include <cmath>
#include <cstdint>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/runtime/deadline.hpp"
#include "support.hpp"

namespace cyclekit::feedback {
struct Plan;
}

namespace cyclekit::bindings {

inline feedback::Deadline deadline_after(double seconds) {
  if (std::isnan(seconds)) throw InputError("the time limit is NaN");
  return feedback::Deadline::after(std::max(seconds, 0.0));
}

/// Starts the clock of a search. `highs` is None or a `_feedback.highs.Highs`, and must outlive the
/// plan.
feedback::Plan make_plan(bool exact, std::uint64_t seed, double seconds, double overtime,
                         const py::object& highs);

/// Copies lists of ids below `count` from a certificate, and checks their offsets.
EdgeSets copy_lists(const Array<std::int64_t>& offsets, const Array<std::int32_t>& ids,
                    std::size_t count);

void bind_search(py::module_& module);

}  // namespace cyclekit::bindings
