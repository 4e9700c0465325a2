// Acyclic subgraphs: the min-max problem and the spectral method.
#include "feedback.hpp"

#include <optional>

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
  feedback::LeastRadius result = run_kernel(run, [&](Context& context) {
    return feedback::min_spectral_radius(graph, constraints, context);
  });
  return py::make_tuple(result.radius, to_array(std::move(result.cut)),
                        to_array(std::move(result.potentials)));
}

py::array cut_arcs(const Digraph& graph, const Array<std::int32_t>& array, const Run& run) {
  const feedback::Ranks ranks = copy_ids(array, graph.num_vertices());
  if (ranks.size() != graph.num_vertices())
    throw InputError("the ranks are not one for each vertex");
  return to_array(run_kernel(
      run, [&](Context& context) { return feedback::cut_arcs(graph.edges(), ranks, context); }));
}

py::int_ largest_load(const Digraph& graph, const Array<std::int32_t>& array, const Run& run) {
  const Buffer<EdgeId> arcs = copy_ids(array, graph.num_edges());
  if (arcs.size() > graph.num_edges()) throw InputError("an arc is repeated");
  return to_int(run_kernel(
      run, [&](Context& context) { return feedback::largest_load(graph, arcs, context); }));
}

void bind(py::module_& module) {
  py::class_<Constraints>(module, "Constraints").def(py::init(&make_constraints));
  module.def("scale", [](const Digraph& graph) {
    return py::make_tuple(graph.weights().exponent(), feedback::total_bits(graph));
  });
  module.def("peel", &peel);
  module.def("spectral_min_max", &spectral_min_max);
  module.def("min_spectral_radius", &min_spectral_radius);
  module.def("cut_arcs", &cut_arcs);
  module.def("largest_load", &largest_load);
  bind_search(module);
}

const Submodule registration("feedback", &bind);

}  // namespace
}  // namespace cyclekit::bindings
