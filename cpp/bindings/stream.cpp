// karp, two_pass, balancing and Howard's method on streams, and matrix balancing by itself.
#include <string>

#include "cyclekit/stream/balancing/balance_matrix.hpp"
#include "cyclekit/stream/balancing/balancing.hpp"
#include "cyclekit/stream/howard/howard.hpp"
#include "cyclekit/stream/karp/karp.hpp"
#include "cyclekit/stream/karp/two_pass.hpp"
#include "support.hpp"
#include "stream_sources.hpp"

namespace cyclekit::bindings {
namespace {

using stream::Solution;
using stream::Stream;

struct Request {
  std::string method;
  bool maximize;
  double epsilon;      ///< for balancing
  std::uint64_t seed;  ///< for balancing
  double
      howard_work;  ///< for auto: the arcs that Howard's method may look at, as a multiple of n m
};

/// A solution, and what Python needs from its stream.
struct Outcome {
  std::string method;
  Solution solution;
  Buffer<std::int64_t> arc_ids;
  stream::CostScale scale;
};

Solution run_method(Stream& arcs, const Request& request, std::string& method, Context& context) {
  if (method == "auto" || method == "howard") {
    const double nm = static_cast<double>(arcs.num_arcs()) * arcs.num_vertices();
    const double limit = method == "auto" ? request.howard_work * nm : kInfinity;
    std::optional<Solution> solution = stream::howard(arcs, context, limit);
    method = solution ? "howard" : "two_pass";
    if (solution) return std::move(*solution);
  }
  if (method == "two_pass") return stream::two_pass(arcs, context);
  if (method == "karp") return stream::karp(arcs, context);
  if (method != "balancing") throw InputError("unknown method " + method);
  return stream::balancing(arcs, request.epsilon, request.seed, context);
}

py::tuple to_python(Outcome outcome) {
  const stream::ArcCycle& cycle = outcome.solution.cycle;
  Buffer<Vertex> targets(cycle.size());
  Buffer<std::int64_t> words(cycle.size());
  for (std::size_t k = 0; k < cycle.size(); ++k) {
    targets[k] = cycle[k].target;
    words[k] = static_cast<std::int64_t>(cycle[k].weight);
  }
  py::object exact = py::none();
  py::object enclosure = py::none();
  if (auto* proof = std::get_if<stream::ExactProof>(&outcome.solution.proof)) {
    exact = py::make_tuple(to_array(std::move(proof->words)), proof->width, proof->denominator,
                           outcome.scale.exponent());
  } else {
    auto& bound = std::get<stream::FloatProof>(outcome.solution.proof);
    enclosure = py::make_tuple(bound.lower, to_array(std::move(bound.distances)),
                               to_array(std::move(bound.offsets)), -outcome.scale.shift());
  }
  const py::object weights =
      to_array(std::move(words)).attr("view")(outcome.scale.is_float() ? "float64" : "int64");
  return py::make_tuple(outcome.method, to_array(std::move(targets)),
                        to_array(std::move(outcome.arc_ids)), weights, exact, enclosure);
}

template <class Source>
py::tuple solve(const Source& source, const Request& request, const Run& run,
                stream::StreamOptions options = {}) {
  options.maximize = request.maximize;
  return to_python(run_kernel(run, [&](Context& context) {
    Stream arcs(source, context, options);
    Outcome outcome{request.method, {}, {}, arcs.scale()};
    outcome.solution = run_method(arcs, request, outcome.method, context);
    outcome.arc_ids = stream::arc_ids(arcs, outcome.solution.cycle, context);
    if constexpr (std::is_same_v<Source, Digraph>) {
      for (std::int64_t& id : outcome.arc_ids) id = source.out().edge_ids[id];
    }
    return outcome;
  }));
}

py::tuple solve_matrix(const py::array& matrix, const Request& request, const Run& run) {
  return matrix.dtype().kind() == 'f' ? solve(ArrayArcs<double>(matrix), request, run)
                                      : solve(ArrayArcs<std::int64_t>(matrix), request, run);
}

py::tuple solve_callback(Vertex n, const py::object& read, bool is_float, const Request& request,
                         const Run& run) {
  // Blocks are large enough to hide the cost of a call into Python.
  const stream::StreamOptions options{.thread_safe = false, .block_arcs = 1U << 15};
  return is_float ? solve(CallbackArcs<double>(n, read), request, run, options)
                  : solve(CallbackArcs<std::int64_t>(n, read), request, run, options);
}

/// The weights are the negated logs of a matrix's entries off the diagonal.
template <class Source>
py::tuple balance(const Source& source, double tolerance, std::uint64_t seed, const Run& run) {
  if (!(tolerance > 0)) throw InputError("the tolerance must be positive");
  stream::BalancedMatrix result = run_kernel(run, [&](Context& context) {
    Stream arcs(source, context);
    return stream::balance_matrix(arcs, tolerance, seed, context);
  });
  return py::make_tuple(to_array(std::move(result.log_scaling)), result.imbalance, result.sweeps);
}

void bind(py::module_& module) {
  py::class_<Request>(module, "Request")
      .def(py::init<std::string, bool, double, std::uint64_t, double>());
  module.def("solve_stored", [](const Digraph& graph, const Request& request, const Run& run) {
    return solve(graph, request, run);
  });
  module.def("solve_matrix", &solve_matrix);
  module.def("solve_callback", &solve_callback);
  module.def("balance_stored", &balance<Digraph>);
  module.def("balance_matrix",
             [](const py::array& logs, double tolerance, std::uint64_t seed, const Run& run) {
               return balance(ArrayArcs<double>(logs), tolerance, seed, run);
             });
  module.def("call_rounding_to_nearest", [](const py::object& function) {
    const RoundingGuard nearest(Rounding::nearest);
    return function();
  });
}

const Submodule registration("stream", &bind);

}  // namespace
}  // namespace cyclekit::bindings
