// The directed graph families. _core/generators.pyi describes what each function returns.
#include "cyclekit/generators/directed.hpp"
#include "support.hpp"

namespace cyclekit::bindings {
namespace generators_module {

template <class Weight>
py::dict to_dict(generators::Arcs<Weight> arcs) {
  py::dict result;
  result["sources"] = to_array(std::move(arcs.sources));
  result["targets"] = to_array(std::move(arcs.targets));
  result["weights"] = to_array(std::move(arcs.weights));
  result["num_vertices"] = arcs.num_vertices;
  return result;
}

template <auto Family>
py::dict generate(Vertex size, std::uint64_t seed, bool scaled, const Run& run) {
  const auto make = [&](Context& context) { return Family(size, seed, context); };
  if (!scaled) return to_dict(run_kernel(run, make));
  return to_dict(
      run_kernel(run, [&](Context& context) { return generators::scaled(make(context)); }));
}

[[gnu::cold]] void bind(py::module_& module) {
  module.def("random_digraph", &generate<generators::random_digraph>);
  module.def("directed_torus", &generate<generators::directed_torus>);
  module.def("planted_sparse", &generate<generators::planted_sparse>);
  module.def("planted_dense", &generate<generators::planted_dense>);
  module.def("quadratic_map", [](Vertex n, double a, double delta, const Run& run) {
    return to_dict(run_kernel(
        run, [&](Context& context) { return generators::quadratic_map(n, a, delta, context); }));
  });
}

const Submodule registration("generators", &bind);

}  // namespace generators_module
}  // namespace cyclekit::bindings
