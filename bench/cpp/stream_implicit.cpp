// Complete graphs that are never stored.
#include "cyclekit/numeric/random.hpp"
#include "stream.hpp"

namespace cyclekit::bench {
namespace {

/// The planted family of Altschuler and Parrilo as a formula. Arcs weigh 1 to 128, but those of one
/// random tour weigh -1 in all, which random potentials up to 255 hide. The least mean is -1/n
/// before the weights are divided by 512, to span about a unit.
class PlantedComplete {
 public:
  using Weight = double;

  explicit PlantedComplete(Vertex n) : successor_(n), potentials_(n) {
    Random random(0);
    std::vector<Vertex> tour(n);
    std::iota(tour.begin(), tour.end(), 0);
    random.shuffle(tour);
    for (Vertex k = 0; k < n; ++k) successor_[tour[k]] = tour[(k + 1) % n];
    for (std::int32_t& potential : potentials_) potential = random.below(256);
  }

  [[nodiscard]] Vertex num_vertices() const { return static_cast<Vertex>(successor_.size()); }
  [[nodiscard]] double optimum() const { return -kUnit / num_vertices(); }

  void arcs(Vertex start, Vertex stop, ArcBlock& block) const {
    for (Vertex u = start; u < stop; ++u) {
      const std::span<double> row = block.add_full_row<double>(num_vertices());
      with_simd([row, salt = static_cast<std::uint32_t>(Random::mix(u)), own = potentials_[u],
                 potentials = potentials_.data(), n = num_vertices()](auto) {
        for (Vertex v = 0; v < n; ++v) {
          std::uint32_t hash = (v + salt) * 0x9E3779B1U;
          hash = (hash ^ (hash >> 15)) * 0x85EBCA6BU;
          row[v] = (1 + static_cast<std::int32_t>(hash >> 25) + own - potentials[v]) * kUnit;
        }
      });
      row[successor_[u]] = (potentials_[u] - potentials_[successor_[u]] - (u == 0 ? 1 : 0)) * kUnit;
    }
  }

 private:
  static constexpr double kUnit = 0x1p-9;

  std::vector<Vertex> successor_;
  std::vector<std::int32_t> potentials_;
};

/// The memory that it shows is all that the process takes.
int run(const Arguments& arguments) {
  constexpr double kLimit = 600;
  const auto n = static_cast<Vertex>(arguments.number("vertices", 30000));
  const auto threads = static_cast<unsigned>(arguments.number("threads", 0));
  const std::string name = arguments.text("method", "howard");
  const stream::Method method = stream::method_named(name);
  const double epsilon = name == "balancing" ? arguments.number("epsilon", 0.01) : 0;
  if (n < 2) throw InputError("--vertices must be at least 2");
  const PlantedComplete graph(n);

  Solve solve = [&] { return solve_stream(graph, method, epsilon, threads); };
  const Measurement found = measure([&] { return solve; }, 1, kLimit);
  std::printf("%s: %u vertices, %.0f arcs, %.2f s, %.1f MB in all, mean %.6e, optimum %.6e\n",
              name.c_str(), n, static_cast<double>(n) * n, found.seconds, found.total_bytes / 1e6,
              found.answer, graph.optimum());
  return is_right(found, graph.optimum(), epsilon) ? 0 : 1;
}

const Command command("implicit",
                      "[--vertices=30000] [--method=howard] [--epsilon=0.01] [--threads=0]", &run);

}  // namespace
}  // namespace cyclekit::bench
