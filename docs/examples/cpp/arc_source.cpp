// The least cycle mean of a graph that is never stored.
#include <cstdint>
#include <cstdlib>
#include <cyclekit/mean/stream_howard.hpp>
#include <iostream>

namespace ck = cyclekit;

namespace {

// u -> 2u and u -> 2u + 1, modulo n. An arc weighs its source's distance from the middle.
struct Doubling {
  using Weight = std::int64_t;  // or double

  ck::Vertex n;

  [[nodiscard]] ck::Vertex num_vertices() const { return n; }
  void arcs(ck::Vertex start, ck::Vertex stop, ck::ArcBlock& block) const {
    for (ck::Vertex u = start; u < stop; ++u) {
      block.add<Weight>((2 * u) % n, weight(u));
      block.add<Weight>(((2 * u) + 1) % n, weight(u));
      block.end_row();
    }
  }
  [[nodiscard]] Weight weight(ck::Vertex u) const { return std::abs(Weight{u} - (n / 2)); }
};

}  // namespace

int main() {
  const Doubling source{1000};
  ck::Context context;
  const ck::stream::Stream stream(source, context);
  const ck::stream::ArcCycle cycle = ck::stream::howard(stream, context).value().cycle;

  std::int64_t total = 0;
  for (const ck::stream::Arc& arc : cycle) total += source.weight(arc.target);
  std::cout << "least mean " << static_cast<double>(total) / static_cast<double>(cycle.size())
            << '\n';
}
