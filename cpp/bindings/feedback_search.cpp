// Feedback arc sets of least weight, and the callback through which their search runs HiGHS.
#include <optional>
#include <utility>
#include <vector>

#include "cyclekit/feedback/least_weight.hpp"
#include "feedback.hpp"

namespace cyclekit::bindings {
namespace {

using feedback::Constraints;
using feedback::Deadline;
using feedback::LeastWeight;
using feedback::Ranks;

py::dict to_python(const feedback::Program& program) {
  py::dict entries;
  entries["integral"] = program.integral;
  entries["costs"] = to_array(program.costs);
  entries["upper"] = to_array(program.upper);
  entries["start"] = to_array(program.start);
  entries["offsets"] = to_array(program.columns.offsets);
  entries["columns"] = to_array(program.columns.edges);
  entries["values"] = to_array(program.values);
  entries["row_lower"] = to_array(program.row_lower);
  entries["row_upper"] = to_array(program.row_upper);
  return entries;
}

std::vector<double> copy_doubles(const py::handle& array) {
  const Buffer<double> values = copy_array<double>(array.cast<Array<double>>());
  return {values.begin(), values.end()};
}

/// `highs(program, seconds)` is a generator. It yields None while it works and then the answer, and
/// it stops HiGHS when it is dropped.
feedback::ProgramAnswer run_highs(const py::object& highs, const feedback::Program& program,
                                  const Deadline& deadline, Context& context) {
  const py::gil_scoped_acquire lock;
  feedback::ProgramAnswer answer;
  for (const py::handle step : highs(to_python(program), deadline.seconds_left())) {
    context.poll();
    if (step.is_none()) continue;
    answer.bound = step["bound"].cast<double>();
    answer.duals = copy_doubles(step["duals"]);
    for (const py::handle x : step["solutions"]) answer.solutions.push_back(copy_doubles(x));
  }
  return answer;
}

py::dict lists_of(feedback::Certificate certificate) {
  py::dict entries;
  entries["contraction_offsets"] = to_array(std::move(certificate.contractions.offsets));
  entries["contracted"] = to_array(std::move(certificate.contractions.edges));
  entries["enumerated"] = to_array(std::move(certificate.enumerated));
  entries["cycle_offsets"] = to_array(std::move(certificate.cycles.offsets));
  entries["cycle_vertices"] = to_array(std::move(certificate.cycles.edges));
  entries["shares"] = to_array(std::move(certificate.shares));
  entries["packing_offsets"] = to_array(std::move(certificate.packing_offsets));
  entries["shifts"] = to_array(std::move(certificate.shifts));
  entries["fraction_bits"] = to_array(std::move(certificate.fraction_bits));
  return entries;
}

py::object to_python(std::optional<LeastWeight> result) {
  if (!result) return py::none();
  py::dict entries;
  entries["ranks"] = to_array(std::move(result->solution.ranks));
  entries["minimal"] = result->solution.minimal;
  entries["lower"] = to_int(result->lower);
  entries["certified_lower"] = to_int(result->certified_lower);
  entries["certificate"] =
      result->certificate ? py::cast(std::move(*result->certificate)) : py::none();
  return entries;
}

/// Copies an order of the graph's vertices. An empty array stands for the input's order.
Ranks copy_ranks(const Digraph& graph, const Array<std::int32_t>& array) {
  Ranks ranks = copy_ids(array, graph.num_vertices());
  if (ranks.empty()) return identity(graph.num_vertices());
  std::vector<bool> is_taken(graph.num_vertices());
  for (const Vertex rank : ranks) is_taken[rank] = true;
  if (ranks.size() != is_taken.size() || std::ranges::count(is_taken, false) > 0) {
    throw InputError("the ranks are not an order of the vertices");
  }
  return ranks;
}

py::object greedy(const Digraph& graph, const Constraints& constraints,
                  const Array<std::int32_t>& prefer, double seconds, double overtime,
                  const Run& run) {
  const Ranks preferred = copy_ranks(graph, prefer);
  const feedback::Plan plan = make_plan(false, 0, seconds, overtime, py::none());
  return to_python(run_kernel(run, [&](Context& context) {
    return feedback::greedy_method(graph, constraints, preferred, plan, context);
  }));
}

py::object least_weight(const Digraph& graph, const Constraints& constraints,
                        const Array<std::int32_t>& prefer, bool exact, std::uint64_t seed,
                        double seconds, double overtime, const py::object& highs, const Run& run) {
  const feedback::Preference preference{copy_ranks(graph, prefer), prefer.size() > 0};
  const feedback::Plan plan = make_plan(exact, seed, seconds, overtime, highs);
  return to_python(run_kernel(run, [&](Context& context) {
    return feedback::least_weight(graph, constraints, preference, plan, context);
  }));
}

py::object plain_search(const Digraph& graph, const Constraints& constraints, bool minimal,
                        double seconds, const py::object& highs, const Run& run) {
  const feedback::Plan plan = make_plan(false, 0, seconds, 0, highs);
  return to_python(run_kernel(run, [&](Context& context) {
    return feedback::plain_search(graph, constraints, minimal, plan, context);
  }));
}

py::array make_minimal(const Digraph& graph, const Array<std::int32_t>& order, const Run& run) {
  const Ranks ranks = copy_ranks(graph, order);
  return to_array(run_kernel(run, [&](Context& context) {
    return feedback::make_minimal(graph, ranks, {}, context).ranks;
  }));
}

py::array follow_preference(const Digraph& graph, const Constraints& constraints,
                            const Array<std::int32_t>& order, const Array<std::int32_t>& prefer,
                            const Run& run) {
  feedback::check_problem(graph, constraints);
  const feedback::Solution solution{copy_ranks(graph, order)};
  const feedback::Preference preference{copy_ranks(graph, prefer)};
  return to_array(run_kernel(run, [&](Context& context) {
    return feedback::follow_preference(graph, constraints, solution, preference, {}, context).ranks;
  }));
}

}  // namespace

feedback::Plan make_plan(bool exact, std::uint64_t seed, double seconds, double overtime,
                         const py::object& highs) {
  feedback::Plan plan{exact, seed, deadline_after(seconds), deadline_after(seconds + overtime), {}};
  if (highs.is_none()) return plan;
  plan.solver = [&highs](const feedback::Program& program, const Deadline& deadline,
                         Context& context) { return run_highs(highs, program, deadline, context); };
  return plan;
}

void bind_search(py::module_& module) {
  // Most callers never look at the certificate, so it becomes arrays only when they do.
  py::class_<feedback::Certificate>(module, "Certificate")
      .def_property_readonly("lists", &lists_of);
  module.def("greedy", &greedy);
  module.def("least_weight", &least_weight);
  module.def("plain_search", &plain_search);
  module.def("make_minimal", &make_minimal);
  module.def("follow_preference", &follow_preference);
}

}  // namespace cyclekit::bindings
