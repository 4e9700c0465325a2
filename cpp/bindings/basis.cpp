// Minimum cycle bases.
#include "basis.hpp"

#include "cyclekit/basis/min_cycle_basis.hpp"
#include "cyclekit/basis/tables/count_candidates.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace basis_module {

using basis::Method;

Method method_named(const std::string& name) {
  if (name == "auto") return Method::automatic;
  if (name == "isometric") return Method::isometric;
  if (name == "wheels") return Method::isometric_with_wheels;
  if (name == "horton") return Method::horton;
  if (name == "de_pina") return Method::de_pina;
  throw InputError("unknown method " + name);
}

const char* name_of(const basis::Choices& choices) {
  if (!choices.tables) return "local";
  return choices.local_searches ? "local+isometric" : "isometric";
}

py::dict solve(const Graph& graph, const std::string& name, const Run& run) {
  const Method method = method_named(name);
  basis::CycleBasis found = run_kernel(
      run, [&](Context& context) { return basis::min_cycle_basis(graph, method, context); });
  py::dict result;
  result["offsets"] = to_array(std::move(found.cycles.offsets));
  result["edge_ids"] = to_array(std::move(found.cycles.edges));
  result["signs"] = to_array(std::move(found.signs));
  result["automatic_choice"] = name_of(found.choices);
  return result;
}

std::uint64_t count_candidates(const Graph& graph, const std::string& name, const Run& run) {
  const Method method = method_named(name);
  return run_kernel(
      run, [&](Context& context) { return basis::count_candidates(graph, method, context); });
}

[[gnu::cold]] void bind(py::module_& module) {
  module.def("solve", &solve);
  module.def("count_candidates", &count_candidates);
}

const Submodule registration("basis", &bind);

}  // namespace basis_module

EdgeSets minimum_basis(const Graph& graph, Context& context) {
  return basis::min_cycle_basis(graph, basis::Method::automatic, context).cycles;
}

}  // namespace cyclekit::bindings
