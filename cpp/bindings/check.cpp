// The compiled parts of `verify`.
#include "cyclekit/check/minimum_basis.hpp"
#include "cyclekit/check/reduced_costs.hpp"
#include "cyclekit/check/relevant_cycles.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace check_module {

using namespace py::literals;

/// A private copy of lists of edge ids, in the flat form of `EdgeSets`.
EdgeSets copy_edge_sets(const Array<std::int64_t>& offsets, const Array<std::int32_t>& edge_ids,
                        const Graph& graph) {
  EdgeSets sets{copy_array<std::int64_t>(offsets), copy_ids(edge_ids, graph.num_edges())};
  if (sets.offsets.empty() || sets.offsets.front() != 0 || sets.size() > kMaxCount ||
      !std::cmp_equal(sets.offsets.back(), sets.edges.size()) ||
      !std::is_sorted(sets.offsets.begin(), sets.offsets.end())) {
    throw InputError("the offsets must rise from 0 to the number of edge ids");
  }
  return sets;
}

py::dict basis(const Graph& graph, const Array<std::int64_t>& offsets,
               const Array<std::int32_t>& edge_ids, const Run& run) {
  const EdgeSets cycles = copy_edge_sets(offsets, edge_ids, graph);
  check::BasisVerdict verdict =
      run_kernel(run, [&](Context& context) { return check::check_basis(graph, cycles, context); });
  py::dict found("dimension"_a = verdict.dimension, "order"_a = to_array(std::move(verdict.order)));
  if (verdict.dependent) found["dependent"] = *verdict.dependent;
  if (auto& better = verdict.improvement) {
    found["improvement"] =
        py::dict("edge_ids"_a = to_array(std::move(better->edges)),
                 "signs"_a = to_array(std::move(better->signs)), "replaces"_a = better->replaces);
  }
  return found;
}

py::array last_terms(const Graph& graph, const Array<std::int64_t>& basis_offsets,
                     const Array<std::int32_t>& basis_edge_ids, const Array<std::int64_t>& offsets,
                     const Array<std::int32_t>& edge_ids, const Run& run) {
  const EdgeSets basis = copy_edge_sets(basis_offsets, basis_edge_ids, graph);
  const EdgeSets cycles = copy_edge_sets(offsets, edge_ids, graph);
  return to_array(run_kernel(run, [&](Context& context) {
    return check::last_terms(graph.edges(), basis, cycles, context);
  }));
}

/// A private copy of `count` integers. Each is one entry of a vector, or one row of a matrix.
check::LongIntegers copy_integers(const Array<std::int64_t>& array, std::size_t count) {
  if (array.ndim() < 1 || array.ndim() > 2 || !std::cmp_equal(array.shape(0), count) ||
      array.shape(array.ndim() - 1) < array.ndim() - 1) {
    throw InputError("expected " + std::to_string(count) + " integers, each of at least one word");
  }
  const auto width = static_cast<std::size_t>(array.ndim() == 2 ? array.shape(1) : 1);
  return {copy_array<std::int64_t>(Array<std::int64_t>(array.attr("ravel")())), width};
}

py::dict reduced_costs(const Digraph& graph, bool ratio, const Array<std::int64_t>& potentials,
                       const Array<std::int64_t>& potential_factor,
                       const Array<std::int64_t>& weight_factors,
                       const Array<std::int64_t>& time_factors,
                       const Array<std::int32_t>& component, bool keep_costs, double divisor,
                       std::int16_t exponent, const Run& run) {
  const std::size_t count = component.size() == 0 ? 1 : py::len(weight_factors);
  const check::CostTerms terms{copy_integers(potentials, graph.num_vertices()),
                               copy_integers(potential_factor, 1),
                               copy_integers(weight_factors, count),
                               copy_integers(time_factors, count),
                               copy_array<std::int32_t>(component),
                               ratio ? graph.times() : nullptr};
  if (ratio && terms.times == nullptr) throw InputError("the graph has no times");
  if (!terms.component.empty() &&
      (terms.component.size() != graph.num_vertices() || keep_costs ||
       std::cmp_greater_equal(*std::max_element(terms.component.begin(), terms.component.end()),
                              count))) {
    throw InputError("expected a component with factors for each vertex, and no costs to keep");
  }
  const std::size_t bits = check::cost_bits(graph, terms);
  if (bits > check::kMaxCostBits) throw std::overflow_error("its numbers have too many digits");

  Buffer<double> costs(keep_costs ? graph.num_edges() : 0);
  const EdgeId edge = run_kernel(run, [&](Context& context) {
    return check::first_negative_cost(graph, terms, bits, {costs, divisor, exponent}, context);
  });
  if (edge != kNoEdge) return py::dict("first_negative"_a = edge);
  return py::dict("costs"_a = to_array(std::move(costs)));
}

py::dict binary_exponents(const Digraph& graph) {
  return py::dict("weight"_a = graph.weights().exponent(),
                  "time"_a = graph.times() != nullptr ? graph.times()->exponent() : 0);
}

[[gnu::cold]] void bind(py::module_& module) {
  module.def("basis", &basis);
  module.def("last_terms", &last_terms);
  module.def("reduced_costs", &reduced_costs);
  module.def("binary_exponents", &binary_exponents);
}

const Submodule registration("check", &bind);

}  // namespace check_module
}  // namespace cyclekit::bindings
