// The extension module: errors, the runtime and the graphs. Each family adds a submodule.
#include <optional>

#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/numeric/enclosure.hpp"
#include "cyclekit/numeric/simd.hpp"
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
  } catch (const TooLargeError& error) {
    raise("TooLargeError", error);
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const std::length_error& error) {
    py::set_error(PyExc_MemoryError, error.what());
  }
}

Values copy_values(const py::array& array, const std::string& what) {
  if (array.dtype().kind() == 'f') return Values(copy_array<double>(Array<double>(array)), what);
  return Values(copy_array<std::int64_t>(Array<std::int64_t>(array)));
}

py::array view_column(const Column& column, py::handle owner) {
  return column.is_float() ? view_array(column.floats(), owner)
                           : view_array(column.integers(), owner);
}

/// The exact sum of some values, as (integer, exponent of two).
py::tuple exact_sum(const Column& column, const Array<std::int32_t>& edge_ids) {
  const Buffer<EdgeId> edges = copy_ids(edge_ids, column.size());
  return with_integer(column.bits() + bits_of(edges.size()), [&]<class T>(std::type_identity<T>) {
    return py::tuple(py::make_tuple(to_int(column.sum<T>(edges)), column.exponent()));
  });
}

void bind_graphs(py::module_& module) {
  using Ids = Array<std::int32_t>;
  py::class_<Graph>(module, "Graph")
      .def(py::init([](Vertex n, const Ids& sources, const Ids& targets, const py::array& weights) {
        return Graph(n, copy_array<Vertex>(sources), copy_array<Vertex>(targets),
                     copy_values(weights, "weight"));
      }))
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
      .def("weight_sum",
           [](const Graph& graph, const Ids& edges) { return exact_sum(graph.weights(), edges); });

  py::class_<Digraph, Graph>(module, "Digraph")
      .def(py::init([](Vertex n, const Ids& sources, const Ids& targets, const py::array& weights,
                       const py::object& times) {
        Buffer<Vertex> tails = copy_array<Vertex>(sources);
        Buffer<Vertex> heads = copy_array<Vertex>(targets);
        Values weight_values = copy_values(weights, "weight");
        std::optional<Values> time_values;
        if (!times.is_none()) time_values = copy_values(times, "time");
        const py::gil_scoped_release unlock;
        return Digraph(n, std::move(tails), std::move(heads), std::move(weight_values),
                       std::move(time_values));
      }))
      .def("times", [](py::handle self) {
        const Column* times = self.cast<const Digraph&>().times();
        if (times == nullptr) throw InputError("the graph has no times");
        return view_column(*times, self);
      });

  module.def("check_graph_size", &check_graph_size);
  module.def("strong_components", [](const Digraph& graph, const Run& run) {
    return to_array(run_kernel(
        run, [&](Context& context) { return strong_components(graph.out(), context).component; }));
  });
}

void bind_runtime(py::module_& module) {
  py::register_local_exception_translator(&translate_errors);
  py::class_<Run>(module, "Run")
      .def(py::init<unsigned, py::object>())
      .def_readonly("threads", &Run::threads)
      .def_readonly("report", &Run::report);
  module.def("available_threads", &available_threads);
  module.def("simd_name", &simd_name);
  module.def("enclose_digits", [](std::uint64_t digits, std::int16_t exponent, bool negative) {
    if (digits >> kQuotientBits != 0) throw InputError("too many digits");
    const Enclosure bounds = enclose_digits(digits, exponent, negative);
    return py::make_tuple(bounds.lower, bounds.nearest, bounds.upper);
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
  bind_runtime(module);
  bind_graphs(module);
  refuse_uninitialised_objects(module);
  for (const Submodule* entry = Submodule::first; entry != nullptr; entry = entry->next) {
    py::module_ submodule = module.def_submodule(entry->name);
    entry->bind(submodule);
    refuse_uninitialised_objects(submodule);
  }
}
