// The exact solvers for stored graphs. _core/mean.pyi describes what each function returns.
#include "cyclekit/mean/cycle_means.hpp"
#include "cyclekit/mean/max_plus.hpp"
#include "cyclekit/mean/negative_cycle.hpp"
#include "cyclekit/mean/optimal_cycle.hpp"
#include "cyclekit/numeric/logarithm.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace mean_module {

/// NumPy has no integers beyond 64 bits, so a wider one becomes an opaque element of its
/// little-endian bytes.
py::array to_integers(mean::Integers integers) {
  const auto convert = []<class Number>(Buffer<Number>& items) {
    if constexpr (std::is_same_v<Number, std::int64_t>) {
      return to_array(std::move(items));
    } else {
      return to_array(std::move(items), py::dtype("V" + std::to_string(sizeof(Number))));
    }
  };
  return std::visit(convert, integers);
}

/// Returns None if the graph has no cycle.
py::object optimal_cycle(const Digraph& graph, bool maximize, bool ratio, const std::string& method,
                         const Run& run) try {
  const mean::Options options{maximize, ratio, mean::method_named(method)};
  auto cycle = run_kernel(
      run, [&](Context& context) { return mean::optimal_cycle(graph, options, context); });
  if (!cycle) return py::none();
  const Enclosure value = cycle->value();
  py::dict result;
  result["edge_ids"] = to_array(std::move(cycle->edge_ids));
  result["weight"] = to_int(cycle->weight);
  result["weight_exponent"] = cycle->weight_exponent;
  result["time"] = to_int(cycle->time);
  result["time_exponent"] = cycle->time_exponent;
  if (graph.weights().is_float()) {
    result["float_weight"] = enclose(cycle->weight, HugeInt(1), cycle->weight_exponent).nearest;
  }
  result["lower"] = value.lower;
  result["nearest"] = value.nearest;
  result["upper"] = value.upper;
  result["potentials"] = to_integers(std::move(cycle->potentials));
  return result;
} catch (mean::ZeroTimeCycle& error) {
  // The exception carries the edge ids, so that Python can name the cycle by its labels.
  py::set_error(py::module_::import("cyclekit._core.mean").attr("ZeroTimeCycle"),
                to_array(std::move(error.edge_ids)));
  throw py::error_already_set();
}

py::dict cycle_means(const Digraph& graph, bool maximize, const std::string& method,
                     const Run& run) {
  const mean::Options options{maximize, false, mean::method_named(method)};
  auto means =
      run_kernel(run, [&](Context& context) { return mean::cycle_means(graph, options, context); });
  py::dict result;
  result["component"] = to_array(std::move(means.component));
  result["offsets"] = to_array(std::move(means.offsets));
  result["edge_ids"] = to_array(std::move(means.edge_ids));
  result["weights"] = to_integers(std::move(means.weights));
  result["weight_exponent"] = graph.weights().exponent();
  result["potentials"] = to_integers(std::move(means.potentials));
  return result;
}

/// The source -1 stands for the whole graph.
py::array negative_cycle(const Digraph& graph, std::int32_t source, const Run& run) {
  return to_array(run_kernel(run, [&](Context& context) {
    return mean::negative_cycle(graph, static_cast<Vertex>(source), context);
  }));
}

/// Returns None if the graph has no cycle.
py::object eigenvector(const Digraph& graph, const Run& run) {
  mean::Eigenvector vector;
  auto cycle = run_kernel(run, [&](Context& context) {
    auto maximum = mean::optimal_cycle(graph, {.maximize = true}, context);
    if (maximum) vector = mean::eigenvector(graph, *maximum, context);
    return maximum;
  });
  if (!cycle) return py::none();
  py::dict result;
  result["weight"] = to_int(cycle->weight);
  result["weight_exponent"] = cycle->weight_exponent;
  result["length"] = cycle->edge_ids.size();
  result["reached"] = to_array(std::move(vector.reached));
  result["entries"] = to_integers(std::move(vector.entries));
  return result;
}

py::array greatest_reachable(const Digraph& graph, const Array<std::int32_t>& by_vertex,
                             const Run& run) {
  Buffer<std::int32_t> ranks = copy_array<std::int32_t>(by_vertex);
  if (ranks.size() != graph.num_vertices()) throw InputError("expected one rank for each vertex");
  run_kernel(run,
             [&](Context& context) { mean::spread_greatest_rank(graph.out(), ranks, context); });
  return to_array(std::move(ranks));
}

/// Returns the natural logarithm of each weight, in units of 2^-kLogBits.
py::array log_weights(const Digraph& graph, const Run& run) {
  return to_array(run_kernel(run, [&](Context& context) {
    const Column& weights = graph.weights();
    Buffer<std::int64_t> logs(weights.size());
    Ticker ticker(context);
    for (EdgeId edge = 0; edge < logs.size(); ++edge) {
      if (weights.sign(edge) <= 0) throw InputError("a logarithm needs a positive weight");
      if (weights.is_float()) {
        const BinaryFloat weight(weights.floats()[edge]);
        logs[edge] = fixed_log(weight.mantissa, weight.exponent);
      } else {
        logs[edge] = fixed_log(weights.integers()[edge], 0);
      }
      ticker.tick();
    }
    return logs;
  }));
}

/// Returns ln(mantissa * 2^exponent) for each pair, in units of 2^-bits.
py::array fixed_logs(const Array<std::uint64_t>& mantissas, const Array<std::int32_t>& exponents,
                     int bits) {
  const auto digits = copy_array<std::uint64_t>(mantissas);
  const auto powers = copy_array<std::int32_t>(exponents);
  if (digits.size() != powers.size()) throw InputError("expected one exponent for each mantissa");
  Buffer<std::int64_t> logs(digits.size());
  for (std::size_t k = 0; k < logs.size(); ++k) {
    if (digits[k] == 0 || !log_fits(powers[k], bits))
      throw InputError("a logarithm is out of range");
    logs[k] = fixed_log(digits[k], powers[k], bits);
  }
  return to_array(std::move(logs));
}

[[gnu::cold]] void bind(py::module_& module) {
  // NOLINTNEXTLINE(bugprone-unused-raii,bugprone-throw-keyword-missing): the module keeps the class
  py::exception<mean::ZeroTimeCycle>(module, "ZeroTimeCycle", PyExc_ValueError);
  module.def("optimal_cycle", &optimal_cycle);
  module.def("cycle_means", &cycle_means);
  module.def("negative_cycle", &negative_cycle);
  module.def("eigenvector", &eigenvector);
  module.def("greatest_reachable", &greatest_reachable);
  module.def("log_weights", &log_weights);
  module.def("fixed_logs", &fixed_logs);
  module.attr("LOG_BITS") = kLogBits;
}

const Submodule registration("mean", &bind);

}  // namespace mean_module
}  // namespace cyclekit::bindings
