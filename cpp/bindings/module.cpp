// The extension module. It binds the errors, the runtime and the graphs, and each family of solvers
// adds a submodule.
#include <algorithm>
#include <optional>

#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/graph/twin_edges.hpp"
#include "cyclekit/numeric/enclosure.hpp"
#include "cyclekit/numeric/simd.hpp"
#include "graph_input.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace {

void translate_errors(std::exception_ptr failure) {
  const auto raise = [](const char* name, const std::exception& error) {
    const std::string_view text = error.what();
    const auto message = py::reinterpret_steal<py::object>(
        PyUnicode_DecodeUTF8(text.data(), static_cast<py::ssize_t>(text.size()), "replace"));
    if (message) py::set_error(py::module_::import("cyclekit._errors").attr(name), message);
  };
  try {
    if (failure) std::rethrow_exception(std::move(failure));
  } catch (const EdgeError& error) {
    const py::object type = py::module_::import("cyclekit._numbers").attr("EdgeError");
    py::set_error(type, type(error.edge, error.problem()));
  } catch (const TooLargeError& error) {
    raise("TooLargeError", error);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const std::length_error& error) {
    py::set_error(PyExc_MemoryError, error.what());
  }
}

py::array view_column(const Column& column, py::handle owner) {
  return column.is_float() ? view_array(column.floats(), owner)
                           : view_array(column.integers(), owner);
}

/// Returns the exact sum of some values, in units of 2^exponent.
py::int_ integer_sum(const Column& column, std::span<const EdgeId> edges) {
  return with_integer(column.bits() + bits_of(edges.size()),
                      [&]<class T>(std::type_identity<T>) { return to_int(column.sum<T>(edges)); });
}

py::dict total_weight(const Graph& graph, const Array<std::int32_t>& edge_ids) {
  py::dict total;
  total["integer"] = integer_sum(graph.weights(), copy_ids(edge_ids, graph.num_edges()));
  total["exponent"] = graph.weights().exponent();
  return total;
}

/// Lists the vertices and sums the weights of walks. Walk k has the edges from offsets[k] up to
/// offsets[k + 1], and passes those of negative sign backward.
py::dict walks(const Graph& graph, const Array<std::int64_t>& offsets,
               const Array<std::int32_t>& edge_ids, const Array<std::int8_t>& signs) {
  const Buffer<std::uint64_t> bounds = copy_array<std::uint64_t>(offsets);
  const Buffer<EdgeId> edges = copy_ids(edge_ids, graph.num_edges());
  const Buffer<std::int8_t> directions = copy_array<std::int8_t>(signs);
  if (bounds.empty() || !std::ranges::is_sorted(bounds) || bounds.back() > edges.size() ||
      directions.size() != edges.size()) {
    throw InputError("the offsets and signs do not fit the edges");
  }
  const EdgeList ends = graph.edges();
  py::list vertices;
  py::list integers;
  for (std::size_t k = 0; k + 1 < bounds.size(); ++k) {
    const auto walk = std::span(edges).subspan(bounds[k], bounds[k + 1] - bounds[k]);
    py::list starts;
    for (std::size_t step = 0; step < walk.size(); ++step) {
      starts.append((directions[bounds[k] + step] < 0 ? ends.targets : ends.sources)[walk[step]]);
    }
    vertices.append(starts);
    integers.append(integer_sum(graph.weights(), walk));
  }
  py::dict result;
  result["vertices"] = vertices;
  result["integers"] = integers;
  result["exponent"] = graph.weights().exponent();
  return result;
}

py::object first_negative_weight(const Graph& graph) {
  const std::size_t edge = graph.weights().first_negative();
  return edge < graph.num_edges() ? py::object(py::int_(edge)) : py::object(py::none());
}

[[gnu::cold]] void bind_graphs(py::module_& module) {
  py::class_<Graph>(module, "Graph")
      .def(py::init(&graph_from_arrays))
      // Given a pointer to the method, pybind11 would call it on a null pointer for None.
      .def("num_vertices", [](const Graph& graph) { return graph.num_vertices(); })
      .def("sources",
           [](py::handle self) {
             return view_array(self.cast<const Graph&>().edges().sources, self);
           })
      .def("targets",
           [](py::handle self) {
             return view_array(self.cast<const Graph&>().edges().targets, self);
           })
      .def("weights",
           [](py::handle self) { return view_column(self.cast<const Graph&>().weights(), self); })
      .def("first_negative_weight", &first_negative_weight)
      .def("walks", &walks)
      .def("total_weight", &total_weight);

  py::class_<Digraph, Graph>(module, "Digraph")
      .def(py::init(&digraph_from_arrays))
      .def("times", [](py::handle self) {
        const Column* times = self.cast<const Digraph&>().times();
        if (times == nullptr) throw InputError("the graph has no times");
        return view_column(*times, self);
      });

  module.def("check_graph_size", &check_graph_size);
  module.def("read_edge_tuples", [](const py::object& rows, bool directed) -> py::object {
    std::optional<EdgeTuples> edges = read_edge_tuples(rows, directed);
    if (!edges) return py::none();
    py::dict result;
    result["labels"] = edges->labels;
    result["has_times"] = edges->times.has_value();
    result["graph"] = directed ? py::cast(std::move(*edges).to_digraph({1, py::none()}))
                               : py::cast(std::move(*edges).to_graph());
    return result;
  });
  module.def("strong_components", [](const Digraph& graph, const Run& run) {
    return to_array(run_kernel(
        run, [&](Context& context) { return strong_components(graph.out(), context).component; }));
  });
  module.def("twin_edges", [](const Graph& graph, bool by_weight) {
    return to_array(run_kernel(
        {1, py::none()}, [&](Context& context) { return twin_edges(graph, by_weight, context); }));
  });
}

[[gnu::cold]] void bind_runtime(py::module_& module) {
  py::register_local_exception_translator(&translate_errors);
  py::class_<Run>(module, "Run")
      .def(py::init<unsigned, py::object>())
      .def_readonly("threads", &Run::threads)
      .def_readonly("report", &Run::report);
  module.def("available_threads", &available_threads);
  module.def("prepare_for_exceptions", &prepare_for_exceptions);
  module.def("simd_name", &simd_name);
  module.def("enclose_digits", [](std::uint64_t digits, std::int16_t exponent, bool negative) {
    if (digits >> kQuotientBits != 0) throw InputError("too many digits");
    const Enclosure bounds = enclose_digits(digits, exponent, negative);
    py::dict result;
    result["lower"] = bounds.lower;
    result["nearest"] = bounds.nearest;
    result["upper"] = bounds.upper;
    return result;
  });
  module.def("call_in_default_float_mode", [](const py::object& function) {
    const RoundingGuard default_mode(Rounding::nearest);
    return function();
  });
  module.attr("compiler") = CYCLEKIT_COMPILER;
  module.attr("version") = CYCLEKIT_VERSION;
}

/// Given an object made by `__new__` alone, pybind11 allocates raw memory and passes that on as the
/// C++ object. This makes the allocation raise instead.
void refuse_uninitialised_objects(const py::module_& module) {
  for (const auto [name, member] : py::dict(module.attr("__dict__"))) {
    if (!py::isinstance<py::type>(member)) continue;
    if (auto* info = py::detail::get_type_info(reinterpret_cast<PyTypeObject*>(member.ptr()))) {
      info->operator_new = [](std::size_t) -> void* {
        throw py::type_error("the object was never initialised");
      };
    }
  }
}

}  // namespace
}  // namespace cyclekit::bindings

PYBIND11_MODULE(_core, module) {
  using namespace cyclekit::bindings;
  cyclekit::prepare_for_exceptions();
  bind_runtime(module);
  bind_graphs(module);
  refuse_uninitialised_objects(module);
  for (const Submodule* entry = Submodule::first; entry != nullptr; entry = entry->next) {
    py::module_ submodule = module.def_submodule(entry->name);
    entry->bind(submodule);
    refuse_uninitialised_objects(submodule);
  }
}
