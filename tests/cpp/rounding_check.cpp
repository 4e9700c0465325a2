// Fails if the directed rounding is removed, or if the compiler moves arithmetic out of its reach.
// `.ci/rounding` builds and runs it.
//
// Every case has an exact value that lies strictly between two doubles, nearer to the unsafe one.
#include <cfenv>
#include <cstdio>
#include <exception>
#include <vector>

#include "cyclekit/numeric/enclosure.hpp"
#include "cyclekit/stream/karp/two_pass.hpp"

namespace {

using namespace cyclekit;
using stream::Stream;

constexpr double kBelowOne = 0x1.fffffffffffffp-1;
constexpr double kAboveOne = 0x1.0000000000001p0;

/// A complete graph of unit weights that notes the rounding mode it is called under.
struct UnitArcs {
  using Weight = double;

  Vertex n;
  mutable std::atomic<bool> always_nearest{true};

  [[nodiscard]] Vertex num_vertices() const { return n; }
  void arcs(Vertex start, Vertex stop, ArcBlock& block) const {
    if (std::fegetround() != FE_TONEAREST) always_nearest = false;
    for (Vertex u = start; u < stop; ++u) std::ranges::fill(block.add_full_row<double>(n), 1);
  }
};

Digraph plain_cycle(Vertex n, double weight) {
  Buffer<Vertex> sources(n);
  Buffer<Vertex> targets(n);
  for (Vertex u = 0; u < n; ++u) std::tie(sources[u], targets[u]) = std::pair(u, (u + 1) % n);
  return {n, std::move(sources), std::move(targets), Values(Buffer<double>(n, weight))};
}

bool division_is_directed() {
  const Enclosure third = enclose(Int256(1), Int256(3), 0);
  const Enclosure tenth = enclose(Int256(1), Int256(10), 0);
  return third.lower == 0x1.5555555555555p-2 && third.upper == 0x1.5555555555556p-2 &&
         tenth.lower == 0x1.9999999999999p-4 && tenth.nearest == 0x1.999999999999ap-4;
}

/// The arcs that leave one vertex have the reduced cost 1 - 2^-60. With 1,001 vertices that vertex
/// falls to the second thread, and the rows go through the vector code.
bool bound_rounds_down(Vertex n) {
  Context context(2);
  const UnitArcs source{n};
  const Stream arcs(source, context);
  std::vector<double> distances(n, 0);
  distances.back() = 0x1p-60;
  const bool in_difference = proven_bound(arcs, distances.data(), context) == kBelowOne;
  std::ranges::fill(distances, 0);
  distances.front() = -0x1p-60;
  return in_difference && proven_bound(arcs, distances.data(), context) == kBelowOne &&
         source.always_nearest;
}

bool cycle_mean_rounds_up() {
  Context context(1);
  const std::array entries{2.0, 0x1p-60, 0x1p-60, 2.0};
  const MatrixArcs<double> source{entries.data(), 2};
  const stream::ArcCycle cycle{{1, std::bit_cast<std::uint64_t>(2.0)},
                               {0, std::bit_cast<std::uint64_t>(0x1p-60)}};
  return mean_above(Stream(source, context).scale(), cycle) == kAboveOne;
}

/// 2^63 - 1 is nearest to 2^63, and -(2^62 + 1) to -2^62.
bool costs_round_down(bool maximize) {
  Context context(1);
  const std::int64_t weight = maximize ? 0x4000000000000001 : 0x7FFFFFFFFFFFFFFF;
  const double cost = maximize ? -0x1.0000000000001p62 : 0x1.fffffffffffffp62;
  const std::vector<std::int64_t> entries(25, weight);
  const MatrixArcs<std::int64_t> source{entries.data(), 5};
  const Stream arcs(source, context, {.maximize = maximize});
  stream::Reader reader(arcs, context);
  return arcs.scale().lowest() == cost && reader.row(0).costs[0] == cost &&
         reader.row(4).costs[4] == cost;
}

/// Sums of 500 equal weights drift. Rounded to nearest, some put the mean above the weight.
bool two_passes_give_a_lower_bound() {
  Context context(1);
  bool nearest_fails = false;
  for (const double weight : {0.1, 0.3, 0.7, -0.1, -0.3, -0.7}) {
    const Digraph graph = plain_cycle(500, weight);
    Stream arcs(graph, context);
    const stream::Levels<double> levels(arcs, context);
    if (two_pass_mean(levels).total > weight) return false;
    nearest_fails |= two_pass_mean(levels, Rounding::nearest, Rounding::nearest).total > weight;
  }
  return nearest_fails;
}

}  // namespace

int main() try {
  int status = 0;
  for (const int mode : {FE_TONEAREST, FE_DOWNWARD, FE_UPWARD, FE_TOWARDZERO}) {
    std::fesetround(mode);
    const auto check = [&](bool holds, const char* what) {
      if (holds && std::fegetround() == mode) return;
      std::printf("failed under the caller's mode %d: %s\n", mode, what);
      status = 1;
    };
    check(division_is_directed(), "division");
    check(bound_rounds_down(2), "the bound from potentials");
    check(bound_rounds_down(1001), "the bound from potentials, in vectors and threads");
    check(cycle_mean_rounds_up(), "the mean of a cycle");
    check(costs_round_down(false) && costs_round_down(true), "integers as doubles");
    check(two_passes_give_a_lower_bound(), "the two passes");
  }
  if (status == 0) std::puts("directed rounding holds");
  return status;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
