// The methods that read arcs in passes, and matrix balancing by itself.
#include <functional>
#include <string>

#include "cyclekit/stream/balancing/balance_matrix.hpp"
#include "cyclekit/stream/solve.hpp"
#include "stream_sources.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace stream_module {

using stream::Stream;
using stream::StreamOptions;

/// Makes the stream of some source. The code that follows is then compiled once for all sources.
using Survey = std::function<Stream(Context&)>;

/// The source must outlive the result.
template <class Source>
Survey survey_of(const Source& source, const StreamOptions& options) {
  return [&source, options](Context& context) { return Stream(source, context, options); };
}

struct Request {
  stream::SolveOptions options;
  bool maximize;
};

Request make_request(const std::string& method, bool maximize, double epsilon, std::uint64_t seed,
                     double howard_work) {
  return {{stream::method_named(method), epsilon, seed, howard_work}, maximize};
}

py::dict to_python(stream::ExactProof proof, const stream::CostScale& scale) {
  py::dict result;
  result["words"] = to_array(std::move(proof.words));
  result["width"] = proof.width;
  result["denominator"] = proof.denominator;
  result["exponent"] = scale.exponent();
  return result;
}

py::dict to_python(stream::FloatProof proof, const stream::CostScale& scale) {
  py::dict result;
  result["lower"] = proof.lower;
  result["distances"] = to_array(std::move(proof.distances));
  result["offsets"] = to_array(std::move(proof.offsets));
  result["exponent"] = -scale.shift();
  return result;
}

py::dict to_python(stream::Answer answer, const stream::CostScale& scale) {
  const stream::ArcCycle& cycle = answer.solution.cycle;
  Buffer<Vertex> targets(cycle.size());
  Buffer<stream::RawWeight> weights(cycle.size());
  for (std::size_t k = 0; k < cycle.size(); ++k) {
    targets[k] = cycle[k].target;
    weights[k] = cycle[k].weight;
  }
  py::dict result;
  result["method"] = stream::name_of(answer.method);
  result["targets"] = to_array(std::move(targets));
  result["edge_ids"] = to_array(std::move(answer.arc_ids));
  result["weights"] = to_array(std::move(weights), py::dtype(scale.is_float() ? "f8" : "i8"));
  auto* exact = std::get_if<stream::ExactProof>(&answer.solution.proof);
  auto* bound = std::get_if<stream::FloatProof>(&answer.solution.proof);
  result["exact_proof"] = exact ? py::object(to_python(std::move(*exact), scale)) : py::none();
  result["float_proof"] = bound ? py::object(to_python(std::move(*bound), scale)) : py::none();
  return result;
}

/// If the stream reads a `stored` graph, the ids that are returned are that graph's edge ids.
py::dict solve(const Survey& survey, const Request& request, const Run& run,
               const Digraph* stored = nullptr) {
  stream::CostScale scale;
  stream::Answer answer = run_kernel(run, [&](Context& context) {
    Stream arcs = survey(context);
    scale = arcs.scale();
    return stream::solve(arcs, request.options, context);
  });
  if (stored != nullptr) {
    for (std::int64_t& id : answer.arc_ids) id = stored->out().edge_ids[id];
  }
  return to_python(std::move(answer), scale);
}

py::dict solve_stored(const Digraph& graph, const Request& request, const Run& run) {
  return solve(survey_of(graph, {.maximize = request.maximize}), request, run, &graph);
}

py::dict solve_matrix(const py::array& matrix, const Request& request, const Run& run) {
  const StreamOptions options{.maximize = request.maximize};
  return matrix.dtype().kind() == 'f'
             ? solve(survey_of(ArrayArcs<double>(matrix), options), request, run)
             : solve(survey_of(ArrayArcs<std::int64_t>(matrix), options), request, run);
}

py::dict solve_callback(Vertex n, const py::object& read, bool is_float, const Request& request,
                        const Run& run) {
  // These blocks are large enough to hide the cost of a call into Python.
  const StreamOptions options{
      .maximize = request.maximize, .thread_safe = false, .block_arcs = 1U << 15};
  return is_float ? solve(survey_of(CallbackArcs<double>(n, read), options), request, run)
                  : solve(survey_of(CallbackArcs<std::int64_t>(n, read), options), request, run);
}

/// The weights are the negated logs of a matrix's entries off the diagonal.
py::dict balance(const Survey& survey, double tolerance, std::uint64_t seed, const Run& run) {
  stream::BalancedMatrix balanced = run_kernel(run, [&](Context& context) {
    Stream arcs = survey(context);
    return stream::balance_matrix(arcs, tolerance, seed, context);
  });
  py::dict result;
  result["log_scaling"] = to_array(std::move(balanced.log_scaling));
  result["imbalance"] = balanced.imbalance;
  result["sweeps"] = balanced.sweeps;
  return result;
}

py::dict balance_stored(const Digraph& logs, double tolerance, std::uint64_t seed, const Run& run) {
  return balance(survey_of(logs, {}), tolerance, seed, run);
}

py::dict balance_matrix(const py::array& logs, double tolerance, std::uint64_t seed,
                        const Run& run) {
  return balance(survey_of(ArrayArcs<double>(logs), {}), tolerance, seed, run);
}

[[gnu::cold]] void bind(py::module_& module) {
  py::class_<Request>(module, "Request").def(py::init(&make_request));
  module.def("solve_stored", &solve_stored);
  module.def("solve_matrix", &solve_matrix);
  module.def("solve_callback", &solve_callback);
  module.def("balance_stored", &balance_stored);
  module.def("balance_matrix", &balance_matrix);
  module.attr("HOWARD_WORK") = stream::SolveOptions{}.howard_work;
}

const Submodule registration("stream", &bind);

}  // namespace stream_module
}  // namespace cyclekit::bindings
