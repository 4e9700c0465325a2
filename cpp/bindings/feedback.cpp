// Acyclic subgraphs: the min-max problem, the spectral methods, and the checks of a cut.
#include "feedback.hpp"

#include <optional>

#include "cyclekit/check/feedback_bound.hpp"
#include "cyclekit/check/reachability.hpp"
#include "cyclekit/feedback/broken_cycles.hpp"
#include "cyclekit/feedback/peeling.hpp"
#include "cyclekit/feedback/spectral.hpp"

namespace cyclekit::bindings {
namespace feedback_module {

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

py::dict to_python(feedback::MinMax result) {
  py::dict entries;
  entries["ranks"] = result.feasible ? py::object(to_array(std::move(result.ranks))) : py::none();
  entries["peak"] = to_int(result.peak);
  entries["witness"] = to_array(std::move(result.witness));
  return entries;
}

py::dict to_python(Buffer<EdgeId> cut, const feedback::Totals& totals) {
  py::dict entries;
  entries["edge_ids"] = to_array(std::move(cut));
  entries["weight"] = to_int(totals.weight);
  entries["max_cut"] = to_int(totals.largest_load);
  return entries;
}

py::dict scale(const Digraph& graph) {
  py::dict entries;
  entries["exponent"] = graph.weights().exponent();
  entries["total_bits"] = feedback::total_bits(graph);
  entries["first_negative"] = graph.weights().first_negative();
  return entries;
}

py::dict peel(const Digraph& graph, const Constraints& constraints, const Run& run) {
  return to_python(run_kernel(
      run, [&](Context& context) { return feedback::peel(graph, constraints, context); }));
}

/// Returns None if the time runs out.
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

py::dict min_spectral_radius(const Digraph& graph, const Constraints& constraints, const Run& run) {
  feedback::LeastRadius result;
  const feedback::Totals totals = run_kernel(run, [&](Context& context) {
    result = feedback::min_spectral_radius(graph, constraints, context);
    return feedback::totals_of(graph, result.cut, context);
  });
  py::dict entries = to_python(std::move(result.cut), totals);
  entries["radius"] = result.radius;
  entries["potentials"] = to_array(std::move(result.potentials));
  return entries;
}

py::dict cut_of(const Digraph& graph, const Array<std::int32_t>& array, const Run& run) {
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

py::dict broken_cycles(const Digraph& graph, const Array<std::int32_t>& cut_ids,
                       const Array<std::int32_t>& asked_ids, const Run& run) {
  const Buffer<EdgeId> cut = copy_ids(cut_ids, graph.num_edges());
  const Buffer<EdgeId> asked = copy_ids(asked_ids, graph.num_edges());
  EdgeSets cycles = run_kernel(run, [&](Context& context) {
    return feedback::broken_cycles(graph.edges(), cut, asked, context);
  });
  py::dict entries;
  entries["offsets"] = to_array(std::move(cycles.offsets));
  entries["edge_ids"] = to_array(std::move(cycles.edges));
  return entries;
}

/// `certificate` maps the fields of `BoundCertificate` to arrays of the declared types. A budget
/// is an entry of `amounts`, or none where `amount_of` is past their end.
py::int_ check_bound(const Digraph& graph, const Array<std::int32_t>& protected_ids,
                     const Array<std::uint64_t>& amounts, const Array<std::int32_t>& amount_of,
                     const py::object& certificate, const Run& run) {
  const Vertex n = graph.num_vertices();
  const Buffer<EdgeId> protected_arcs = copy_ids(protected_ids, graph.num_edges());
  const Buffer<std::uint64_t> words = copy_array<std::uint64_t>(amounts);
  const Buffer<std::uint32_t> index = copy_ids(amount_of, kMaxCount);
  if (index.size() != n) throw InputError("the budgets are not one for each vertex");
  if (graph.weights().first_negative() < graph.num_edges())
    throw InputError("a weight is negative");
  const std::size_t width = (feedback::total_bits(graph) / 64) + 1;
  const auto budget_of = [&](Vertex v) -> std::optional<HugeInt> {
    if (index[v] >= words.size() / width) return std::nullopt;
    HugeInt budget{0};
    std::copy_n(&words[index[v] * width], width, budget.words.begin());
    return budget;
  };
  const auto ids = [&](const char* name) { return certificate[name].cast<Array<std::int32_t>>(); };
  const auto wide = [&](const char* name) { return certificate[name].cast<Array<std::int64_t>>(); };
  const auto numbers = [&](const char* name) { return copy_array<std::int64_t>(wide(name)); };
  const check::FeedbackCertificate copy{
      copy_lists(wide("contraction_offsets"), ids("contracted"), n),
      copy_ids(ids("enumerated"), n),
      copy_lists(wide("cycle_offsets"), ids("cycle_vertices"), n),
      numbers("shares"),
      numbers("packing_offsets"),
      numbers("shifts"),
      numbers("fraction_bits")};
  return to_int(run_kernel(run, [&](Context& context) {
    return check::feedback_bound(graph, protected_arcs, budget_of, copy, context);
  }));
}

/// Only the number of vertices is taken from the graph. The first two arrays are the ends of the
/// arcs, and the last two those of the pairs.
py::object pair_without_path(const Digraph& graph, const Array<std::int32_t>& tail_ids,
                             const Array<std::int32_t>& head_ids,
                             const Array<std::int32_t>& source_ids,
                             const Array<std::int32_t>& target_ids, const Run& run) {
  const Vertex n = graph.num_vertices();
  const Buffer<Vertex> tails = copy_ids(tail_ids, n);
  const Buffer<Vertex> heads = copy_ids(head_ids, n);
  const Buffer<Vertex> sources = copy_ids(source_ids, n);
  const Buffer<Vertex> targets = copy_ids(target_ids, n);
  if (!std::ranges::equal(tails, heads, std::less{}) || sources.size() != targets.size()) {
    throw InputError("the ends do not match, or an arc does not lead to a higher vertex");
  }
  const std::optional<EdgeId> pair = run_kernel(run, [&](Context& context) {
    return check::pair_without_path({n, tails, heads}, {n, sources, targets}, context);
  });
  return pair ? py::object(py::int_(*pair)) : py::none();
}

[[gnu::cold]] void bind(py::module_& module) {
  py::class_<Constraints>(module, "Constraints").def(py::init(&make_constraints));
  module.def("scale", &scale);
  module.def("peel", &peel);
  module.def("spectral_min_max", &spectral_min_max);
  module.def("min_spectral_radius", &min_spectral_radius);
  module.def("cut_of", &cut_of);
  module.def("broken_cycles", &broken_cycles);
  module.def("check_bound", &check_bound);
  module.def("pair_without_path", &pair_without_path);
  bind_search(module);
}

const Submodule registration("feedback", &bind);

}  // namespace feedback_module

EdgeSets copy_lists(const Array<std::int64_t>& offsets, const Array<std::int32_t>& ids,
                    std::size_t count) {
  EdgeSets lists{copy_array<std::int64_t>(offsets), copy_ids(ids, count)};
  check::require_of_certificate(!lists.offsets.empty() && lists.offsets.front() == 0 &&
                                    std::ranges::is_sorted(lists.offsets) &&
                                    std::cmp_equal(lists.offsets.back(), lists.edges.size()),
                                "has offsets that do not fit their list");
  return lists;
}

}  // namespace cyclekit::bindings
