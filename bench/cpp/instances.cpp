// The graphs that a benchmark command can name.
#include <fstream>

#include "cyclekit/generators/directed.hpp"
#include "cyclekit/io/dimacs.hpp"
#include "harness.hpp"

namespace cyclekit::bench {
Digraph load_instance(const std::string& name, bool scaled, std::uint64_t seed) {
  using namespace generators;
  const std::map<std::string, IntegerArcs (*)(Vertex, std::uint64_t, Context&)> families{
      {"random", random_digraph},
      {"torus", directed_torus},
      {"sparse", planted_sparse},
      {"dense", planted_dense}};
  const std::string family = name.substr(0, name.find(':'));
  if (family == name || (family != "quadratic" && !families.contains(family))) {
    std::ifstream file(name);
    if (!file) throw InputError(name + " is neither a file nor FAMILY:SIZE");
    return io::read_dimacs(file);
  }
  const auto size = static_cast<Vertex>(std::stoi(name.substr(family.size() + 1)));
  Context context;
  if (family == "quadratic") return quadratic_map(size, 1.9, 0.001, context).build();
  IntegerArcs arcs = families.at(family)(size, seed, context);
  return scaled ? generators::scaled(std::move(arcs)).build() : std::move(arcs).build();
}

}  // namespace cyclekit::bench
