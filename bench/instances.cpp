// The graphs that a benchmark command can name.
#include <fstream>
#include <sstream>

#include "cyclekit/generators/directed.hpp"
#include "harness.hpp"

namespace cyclekit::bench {
namespace {

Digraph read_dimacs(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw InputError(path + " is neither a file nor FAMILY:SIZE");
  Vertex n = 0;
  Buffer<Vertex> sources, targets;
  Buffer<std::int64_t> weights, times;
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string kind;
    words >> kind;
    if (kind == "p") words >> kind >> n;
    if (kind != "a") continue;
    Vertex u = 0, v = 0;
    std::int64_t weight = 0, time = 1;
    words >> u >> v >> weight >> time;
    sources.push_back(u - 1), targets.push_back(v - 1), weights.push_back(weight),
        times.push_back(time);
  }
  return {n, sources, targets, Values(weights), Values(times)};
}

}  // namespace

Digraph load_instance(const std::string& name, bool scaled, std::uint64_t seed) {
  using namespace generators;
  const std::map<std::string, IntegerArcs (*)(Vertex, std::uint64_t, Context&)> families{
      {"random", random_digraph},
      {"torus", directed_torus},
      {"sparse", planted_sparse},
      {"dense", planted_dense}};
  const std::string family = name.substr(0, name.find(':'));
  if (family == name || (family != "quadratic" && !families.contains(family))) {
    return read_dimacs(name);
  }
  const auto size = static_cast<Vertex>(std::stoi(name.substr(family.size() + 1)));
  Context context;
  if (family == "quadratic") return quadratic_map(size, 1.9, 0.001, context).build();
  IntegerArcs arcs = families.at(family)(size, seed, context);
  return scaled ? generators::scaled(std::move(arcs)).build() : std::move(arcs).build();
}

}  // namespace cyclekit::bench
