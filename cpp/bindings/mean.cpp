#include "cyclekit/mean/cycle_means.hpp"
#include "cyclekit/mean/max_plus.hpp"
#include "cyclekit/mean/negative_cycle.hpp"
#include "cyclekit/mean/optimal_cycle.hpp"
#include "cyclekit/numeric/logarithm.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace {

/// int64 as it is; a wider integer as one opaque element of its little-endian bytes.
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

/// None without a cycle. A cycle of total time 0 comes back as its edge ids, for Python to name it.
py::object optimal_cycle(const Digraph& graph, bool maximize, bool ratio, const std::string& method,
                         const Run& run) try {
  const mean::Options options{maximize, ratio, mean::method_named(method)};
  auto cycle = run_kernel(
      run, [&](Context& context) { return mean::optimal_cycle(graph, options, context); });
  if (!cycle) return py::none();
  const Enclosure value = cycle->value();
  py::object total = py::none();
  if (graph.weights().is_float()) {
    total = py::float_(enclose(cycle->weight, HugeInt(1), cycle->weight_exponent).nearest);
  }
  return py::make_tuple(to_array(std::move(cycle->edge_ids)), to_int(cycle->weight),
                        to_int(cycle->time), cycle->weight_exponent, cycle->time_exponent,
                        to_integers(std::move(cycle->potentials)),
                        py::make_tuple(value.lower, value.nearest, value.upper), total);
} catch (mean::ZeroTimeCycle& error) {
  return to_array(std::move(error.edge_ids));
}

py::tuple cycle_means(const Digraph& graph, bool maximize, const std::string& method,
                      const Run& run) {
  const mean::Options options{maximize, false, mean::method_named(method)};
  auto means =
      run_kernel(run, [&](Context& context) { return mean::cycle_means(graph, options, context); });
  return py::make_tuple(to_array(std::move(means.component)), to_array(std::move(means.offsets)),
                        to_array(std::move(means.edge_ids)), to_integers(std::move(means.weights)),
                        graph.weights().exponent(), to_integers(std::move(means.potentials)));
}

py::array negative_cycle(const Digraph& graph, std::int32_t source, const Run& run) {
  return to_array(run_kernel(run, [&](Context& context) {
    return mean::negative_cycle(graph, static_cast<Vertex>(source), context);
  }));
}

py::object eigenvector(const Digraph& graph, const Run& run) {
  mean::Eigenvector vector;
  auto cycle = run_kernel(run, [&](Context& context) {
    auto maximum = mean::optimal_cycle(graph, {.maximize = true}, context);
    if (maximum) vector = mean::eigenvector(graph, *maximum, context);
    return maximum;
  });
  if (!cycle) return py::none();
  return py::make_tuple(to_int(cycle->weight), cycle->edge_ids.size(), cycle->weight_exponent,
                        to_array(std::move(vector.reached)),
                        to_integers(std::move(vector.entries)));
}

py::array greatest_reachable(const Digraph& graph, const Array<std::int32_t>& by_vertex,
                             const Run& run) {
  Buffer<std::int32_t> ranks = copy_array<std::int32_t>(by_vertex);
  if (ranks.size() != graph.num_vertices()) throw InputError("expected one rank for each vertex");
  run_kernel(run,
             [&](Context& context) { mean::spread_greatest_rank(graph.out(), ranks, context); });
  return to_array(std::move(ranks));
}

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

void bind(py::module_& module) {
  module.def("optimal_cycle", &optimal_cycle);
  module.def("cycle_means", &cycle_means);
  module.def("negative_cycle", &negative_cycle);
  module.def("eigenvector", &eigenvector);
  module.def("greatest_reachable", &greatest_reachable);
  module.def("log_weights", &log_weights);
  module.attr("LOG_BITS") = kLogBits;
}

const Submodule registration("mean", &bind);

}  // namespace
}  // namespace cyclekit::bindings
