// The best few cycles, and their checker. _core/cycles.pyi describes what each function returns.
#include "cyclekit/check/cheap_cycles.hpp"
#include "cyclekit/cycles/best_cycles.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace cycles_module {

using namespace py::literals;
using cycles::Product;
using cycles::Question;

/// Reads the entries of a `_Question`.
Question as_question(const py::dict& entries, const Graph& graph) try {
  const auto read = [&](const char* name, std::uint64_t least, std::uint64_t most,
                        std::uint64_t if_none) {
    const py::object entry = entries[name];
    if (entry.is_none()) return if_none;
    const auto value = entry.cast<std::uint64_t>();
    if (value < least || value >= most) throw InputError(std::string(name) + " is out of range");
    return value;
  };
  return {entries["directed"].cast<bool>(), read("k", 1, cycles::kAllCycles, cycles::kAllCycles),
          static_cast<std::uint32_t>(read("max_length", 1, cycles::kAnyLength, cycles::kAnyLength)),
          static_cast<Vertex>(read("through", 0, graph.num_vertices(), kNoVertex)),
          read("max_listed", 0, kMaxCount, Question().max_listed)};
} catch (const py::cast_error&) {
  throw InputError("the entries of a question must be whole numbers or None");
}

py::dict to_dict(cycles::Cycles found) {
  return py::dict("offsets"_a = to_array(std::move(found.walks.offsets)),
                  "edge_ids"_a = to_array(std::move(found.walks.edges)),
                  "signs"_a = to_array(std::move(found.signs)));
}

py::dict best_cycles(const Graph& graph, const py::dict& entries, bool maximize,
                     const Array<std::uint64_t>& potential_words, std::uint32_t scale,
                     const Run& run) {
  const Question question = as_question(entries, graph);
  const auto words = copy_array<std::uint64_t>(potential_words);
  const std::size_t width = words.size() / std::max<std::size_t>(graph.num_vertices(), 1);
  if (width * graph.num_vertices() != words.size() || width > sizeof(HugeInt) || scale == 0 ||
      (width > 0 && !question.directed)) {
    throw InputError("expected a positive scale, and potentials for all of a digraph or none");
  }
  return to_dict(run_kernel(run, [&](Context& context) {
    return cycles::best_cycles(graph, question, maximize, {words, width, scale}, context);
  }));
}

Product::Natural as_natural(const py::handle& number) {
  if (!PyLong_CheckExact(number.ptr()) || number < py::int_(1)) {
    throw InputError("a rate must be a quotient of positive integers");
  }
  const auto bits = number.attr("bit_length")().cast<std::size_t>();
  if (bits == 1) return {};
  Product::Natural words((bits + 63) / 64);
  const std::size_t size = words.size() * sizeof(std::uint64_t);
  std::memcpy(words.data(), PyBytes_AsString(number.attr("to_bytes")(size, "little").ptr()), size);
  return words;
}

py::dict least_products(const Graph& graph, const py::dict& entries, const py::list& numerators,
                        const py::list& denominators, const Array<std::int32_t>& last_cycle,
                        const Run& run) {
  const Question question = as_question(entries, graph);
  if (numerators.size() != graph.num_edges() || denominators.size() != graph.num_edges()) {
    throw InputError("expected one rate for each edge");
  }
  const Buffer<EdgeId> last = copy_ids(last_cycle, graph.num_edges());
  std::vector<Product> rates;
  for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) {
    check_signals();
    rates.emplace_back(as_natural(py::object(numerators[edge])),
                       as_natural(py::object(denominators[edge])));
  }
  return to_dict(run_kernel(run, [&](Context& context) {
    return cycles::least_products(graph.edges(), rates, question, last, context);
  }));
}

/// The graph's weights are the tolls.
py::dict cheap_cycles(const Graph& graph, const py::dict& entries,
                      const Array<std::int64_t>& by_edge, std::int64_t max_cost,
                      std::int64_t max_toll, std::uint64_t max_steps, bool measures_half_way,
                      const Run& run) {
  const Question question = as_question(entries, graph);
  const auto costs = copy_array<std::int64_t>(by_edge);
  const auto tolls = graph.weights().integers();
  const auto is_bad = [&](std::int64_t toll) { return toll < 0 || toll > max_toll; };
  if (costs.size() != graph.num_edges() || tolls.size() != costs.size() || (max_toll >> 61) != 0 ||
      std::any_of(tolls.begin(), tolls.end(), is_bad)) {
    throw InputError("expected a cost for each edge, and integer tolls within their limit");
  }
  const check::CheapCycleQuery query{.directed = question.directed,
                                     .through = question.through,
                                     .max_length = question.longest(graph.num_vertices()),
                                     .measures_half_way = measures_half_way,
                                     .costs = costs,
                                     .max_cost = max_cost,
                                     .tolls = tolls,
                                     .max_toll = max_toll,
                                     .max_steps = max_steps,
                                     .max_listed = question.max_listed};
  auto search = run_kernel(
      run, [&](Context& context) { return check::CheapCycles(graph.edges(), query, context); });
  const bool is_complete = search.is_complete();
  return py::dict("offsets"_a = to_array(std::move(search.cycles.offsets)),
                  "edge_ids"_a = to_array(std::move(search.cycles.edges)),
                  "is_complete"_a = is_complete);
}

[[gnu::cold]] void bind(py::module_& module) {
  module.def("best_cycles", &best_cycles);
  module.def("least_products", &least_products);
  module.def("cheap_cycles", &cheap_cycles);
}

const Submodule registration("cycles", &bind);

}  // namespace cycles_module
}  // namespace cyclekit::bindings
