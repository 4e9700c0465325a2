// Feedback vertex sets: the search, the cycles that explain a cut, and the check of its bound.
#include <utility>

#include "cyclekit/check/vertex_bound.hpp"
#include "cyclekit/feedback/vertex_set.hpp"
#include "feedback.hpp"

namespace cyclekit::bindings {
namespace vertex_sets_module {

namespace vertices = feedback::vertices;
using Ids = Array<std::int32_t>;

Values copy_costs(const Graph& graph, const py::array& array) {
  Values costs = array.dtype().kind() == 'f'
                     ? Values(copy_array<double>(Array<double>(array)), "cost")
                     : Values(copy_array<std::int64_t>(Array<std::int64_t>(array)));
  const Column& column = costs.column();
  if (column.size() != graph.num_vertices() || column.first_negative() < column.size()) {
    throw InputError("each vertex needs one cost of at least 0");
  }
  return costs;
}

vertices::VertexSet copy_set(const Graph& graph, const Ids& ids) {
  return vertices::set_of(graph.num_vertices(), copy_ids(ids, graph.num_vertices()));
}

py::dict to_python(vertices::Certificate certificate) {
  py::dict entries;
  entries["steps"] = to_array(std::move(certificate.steps));
  entries["enumerated"] = to_array(std::move(certificate.enumerated));
  entries["row_offsets"] = to_array(std::move(certificate.rows.offsets));
  entries["row_vertices"] = to_array(std::move(certificate.rows.edges));
  entries["demands"] = to_array(std::move(certificate.demands));
  entries["shares"] = to_array(std::move(certificate.shares));
  entries["packing_offsets"] = to_array(std::move(certificate.packing_offsets));
  entries["shifts"] = to_array(std::move(certificate.shifts));
  entries["fraction_bits"] = to_array(std::move(certificate.fraction_bits));
  return entries;
}

py::dict to_python(vertices::Cycles cycles) {
  py::dict entries;
  entries["offsets"] = to_array(std::move(cycles.edges.offsets));
  entries["edge_ids"] = to_array(std::move(cycles.edges.edges));
  entries["vertices"] = to_array(std::move(cycles.vertices));
  return entries;
}

py::dict least_cost(const Graph& graph, bool directed, const py::array& cost_array,
                    const Ids& protected_ids, bool greedy, bool exact, std::uint64_t seed,
                    double seconds, double overtime, const py::object& highs, const Run& run) {
  const Values costs = copy_costs(graph, cost_array);
  const vertices::Problem problem{graph.edges(), directed, costs.column(),
                                  copy_set(graph, protected_ids)};
  const feedback::Plan plan = make_plan(exact, seed, seconds, overtime, highs);
  vertices::LeastCost result = run_kernel(
      run, [&](Context& context) { return vertices::least_cost(problem, greedy, plan, context); });
  py::dict entries;
  entries["cut"] = to_array(vertices::members_of(result.cut.is_cut));
  entries["minimal"] = result.cut.minimal;
  entries["cost"] = to_int(result.cost);
  entries["lower"] = to_int(result.lower);
  entries["certified_lower"] = to_int(result.certified_lower);
  entries["exponent"] = costs.column().exponent();
  entries["certificate"] = to_python(std::move(result.certificate));
  return entries;
}

py::array kept_order(const Digraph& graph, const Ids& cut, const Run& run) {
  const vertices::VertexSet is_cut = copy_set(graph, cut);
  return to_array(run_kernel(
      run, [&](Context& context) { return vertices::kept_order(graph, is_cut, context); }));
}

py::dict protected_cycle(const Graph& graph, bool directed, const Ids& ids, const Run& run) {
  const vertices::VertexSet is_protected = copy_set(graph, ids);
  return to_python(run_kernel(run, [&](Context& context) {
    return vertices::protected_cycle(graph.edges(), directed, is_protected, context);
  }));
}

py::dict broken_cycles(const Graph& graph, bool directed, const Ids& cut_ids, const Ids& asked_ids,
                       const Run& run) {
  const Buffer<Vertex> cut = copy_ids(cut_ids, graph.num_vertices());
  const Buffer<Vertex> asked = copy_ids(asked_ids, graph.num_vertices());
  return to_python(run_kernel(run, [&](Context& context) {
    return vertices::broken_cycles(graph.edges(), directed, cut, asked, context);
  }));
}

/// `certificate` maps the fields of `VertexCertificate` to arrays of the declared types.
py::dict check_bound(const Graph& graph, bool directed, const py::array& cost_array,
                     const Ids& protected_ids, const py::object& certificate, const Run& run) {
  const Vertex n = graph.num_vertices();
  const Values costs = copy_costs(graph, cost_array);
  const Buffer<Vertex> protected_vertices = copy_ids(protected_ids, n);
  const auto ids = [&](const char* name) { return certificate[name].cast<Ids>(); };
  const auto wide = [&](const char* name) { return certificate[name].cast<Array<std::int64_t>>(); };
  const auto numbers = [&](const char* name) { return copy_array<std::int64_t>(wide(name)); };
  const check::VertexCertificate copy{copy_array<std::uint32_t>(ids("steps")),
                                      copy_ids(ids("enumerated"), n),
                                      copy_lists(wide("row_offsets"), ids("row_vertices"), n),
                                      numbers("demands"),
                                      numbers("shares"),
                                      numbers("packing_offsets"),
                                      numbers("shifts"),
                                      numbers("fraction_bits")};
  py::dict entries;
  entries["integer"] = to_int(run_kernel(run, [&](Context& context) {
    return check::vertex_bound(graph.edges(), directed, costs.column(), protected_vertices, copy,
                               context);
  }));
  entries["exponent"] = costs.column().exponent();
  return entries;
}

[[gnu::cold]] void bind(py::module_& module) {
  module.def("least_cost", &least_cost);
  module.def("kept_order", &kept_order);
  module.def("protected_cycle", &protected_cycle);
  module.def("broken_cycles", &broken_cycles);
  module.def("check_bound", &check_bound);
}

const Submodule registration("vertex_sets", &bind);

}  // namespace vertex_sets_module
}  // namespace cyclekit::bindings
