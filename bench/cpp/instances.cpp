// The graphs that a benchmark command can name.
#include <fstream>

#include "cyclekit/generators/directed.hpp"
#include "cyclekit/io/dimacs.hpp"
#include "harness.hpp"
#include "shapes.hpp"

namespace cyclekit::bench {
namespace {

Digraph shuffled(const Digraph& graph) {
  Buffer<Vertex> number = identity(graph.num_vertices());
  Random(0, 1).shuffle(number);
  const auto renumbered = [&](std::span<const Vertex> ends) {
    Buffer<Vertex> copy;
    for (const Vertex v : ends) copy.push_back(number[v]);
    return copy;
  };
  const Buffer<EdgeId> all = identity(graph.num_edges());
  std::optional<Values> times;
  if (graph.times() != nullptr) times = graph.times()->gather(all);
  return {graph.num_vertices(), renumbered(graph.edges().sources),
          renumbered(graph.edges().targets), graph.weights().gather(all), std::move(times)};
}

}  // namespace

Digraph load_instance(const std::string& name, bool scaled, std::uint64_t seed) {
  using namespace generators;
  if (name.ends_with(kShuffled)) {
    return shuffled(load_instance(name.substr(0, name.size() - kShuffled.size()), scaled, seed));
  }
  std::map<std::string, Family> families = hard_shapes();
  families.insert({{"random", random_digraph},
                   {"torus", directed_torus},
                   {"sparse", planted_sparse},
                   {"dense", planted_dense}});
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
