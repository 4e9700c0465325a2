// Acyclic subgraphs: the min-max problem, and the spectral and greedy methods.
#include "feedback.hpp"

#include <optional>

#include "cyclekit/feedback/greedy/quick_order.hpp"
#include "cyclekit/feedback/peeling.hpp"
#include "cyclekit/feedback/spectral.hpp"

namespace cyclekit::bindings {
namespace {

using feedback::Constraints;

/// `budgets` has the words of each vertex in turn, each `width` long.
Constraints make_constraints(const Array<std::int32_t>& protected_arcs,
                             const Array<std::uint64_t>& budgets, std::size_t width) {
  Constraints constraints{copy_ids(protected_arcs, kMaxCount), copy_array<std::uint64_t>(budgets),
                          width};
  if (width == 0 || constraints.budget_words.size() % width != 0) {
    throw InputError("the budgets' words do not match their width");
  }
  return constraints;
}

/// (ranks, or None if the constraints cannot be met; the optimum; the witness)
py::tuple to_python(feedback::MinMax result) {
  const py::object ranks =
      result.feasible ? py::object(to_array(std::move(result.ranks))) : py::none();
  return py::make_tuple(ranks, to_int(result.peak), to_array(std::move(result.witness)));
}

/// (the cut arcs, their weight, the largest load)
py::tuple to_python(Buffer<EdgeId> cut, const feedback::Totals& totals) {
  return py::make_tuple(to_array(std::move(cut)), to_int(totals.weight),
                        to_int(totals.largest_load));
}

py::tuple peel(const Digraph& graph, const Constraints& constraints, const Run& run) {
  return to_python(run_kernel(
      run, [&](Context& context) { return feedback::peel(graph, constraints, context); }));
}

/// None if the time runs out.
py::object spectral_min_max(const Digraph& graph, const Constraints& constraints, double seconds,
                            const Run& run) {
  feedback::MinMax result;
  const bool finished = run_kernel(run, [&](Context& context) {
    return feedback::finishes_by(deadline_after(seconds), context, [&](Context& timed) {
      result = feedback::spectral_min_max(graph, constraints, timed);
    });
  });
  return finished ? py::object(to_python(std::move(result))) : py::none();
}

py::tuple min_spectral_radius(const Digraph& graph, const Constraints& constraints,
                              const Run& run) {
  feedback::LeastRadius result;
  const feedback::Totals totals = run_kernel(run, [&](Context& context) {
    result = feedback::min_spectral_radius(graph, constraints, context);
    return feedback::totals_of(graph, result.cut, context);
  });
  return py::make_tuple(result.radius, to_python(std::move(result.cut), totals),
                        to_array(std::move(result.potentials)));
}

/// (ranks, the lower bound), or None if the time runs out.
py::object quick_order(const Digraph& graph, const Constraints& constraints, double move_seconds,
                       double seconds, const Run& run) {
  feedback::QuickOrder result;
  const bool finished = run_kernel(run, [&](Context& context) {
    const feedback::Deadline end_of_moves = deadline_after(move_seconds);
    return feedback::finishes_by(deadline_after(seconds), context, [&](Context& timed) {
      result = feedback::quick_order(graph, constraints, end_of_moves, timed);
    });
  });
  if (!finished) return py::none();
  return py::make_tuple(to_array(std::move(result.ranks)), to_int(result.lower));
}

py::tuple cut_of(const Digraph& graph, const Array<std::int32_t>& array, const Run& run) {
  const feedback::Ranks ranks = copy_ids(array, graph.num_vertices());
  if (ranks.size() != graph.num_vertices())
    throw InputError("the ranks are not one for each vertex");
  Buffer<EdgeId> arcs;
  const feedback::Totals totals = run_kernel(run, [&](Context& context) {
    arcs = feedback::cut_arcs(graph.edges(), ranks, context);
    return feedback::totals_of(graph, arcs, context);
  });
  return to_python(std::move(arcs), totals);
}

void bind(py::module_& module) {
  py::class_<Constraints>(module, "Constraints").def(py::init(&make_constraints));
  // (the exponent, the bits of any total, the first negative weight or the number of arcs)
  module.def("scale", [](const Digraph& graph) {
    const Column& weights = graph.weights();
    return py::make_tuple(weights.exponent(), feedback::total_bits(graph),
                          weights.first_negative());
  });
  module.def("peel", &peel);
  module.def("spectral_min_max", &spectral_min_max);
  module.def("min_spectral_radius", &min_spectral_radius);
  module.def("quick_order", &quick_order);
  module.def("cut_of", &cut_of);
  bind_search(module);
}

const Submodule registration("feedback", &bind);

}  // namespace
}  // namespace cyclekit::bindings
