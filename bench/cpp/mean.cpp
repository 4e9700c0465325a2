// The exact solvers beside LEMON's and Boost's Howard, on one thread, as a Markdown table.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <limits>

#include "check.hpp"
#include "cyclekit/numeric/random.hpp"
#include "peers.hpp"
#include "solvers.hpp"

namespace cyclekit::bench {
namespace {

constexpr const char* kUsage =
    "[FAMILY:SIZE | FILE]... [--suite] [--max] [--float] [--shuffle] [--method=NAME] [--seed=0]\n"
    "    [--repeats=3] [--limit=30] [--no-peers]\n"
    "    FAMILY is random, torus, sparse, dense or quadratic, and --suite adds the usual sizes.\n"
    "    --float scales their weights to [0, 1]; --shuffle renumbers the vertices at random.";

/// One peer's column, and its times over ours.
class Peer {
 public:
  Peer(const char* name, bool present) : name_(name), present_(present) {}

  void print_cell(const std::function<Solve()>& prepare, const Measurement& ours,
                  const Arguments& arguments) {
    // Looser than rounding errors, so that only a cycle that is really worse is called wrong.
    constexpr double kAgreement = 1e-12;
    if (!present_ || arguments.has("no-peers")) {
      std::printf(" | |");
      return;
    }
    const Measurement theirs = measure(prepare, static_cast<int>(arguments.number("repeats", 3)),
                                       arguments.number("limit", 30));
    const bool wrong =
        theirs.finished && theirs.answer != ours.answer &&
        !(std::abs(theirs.answer - ours.answer) <= kAgreement * std::abs(ours.answer));
    speedups_.push_back(theirs.seconds / ours.seconds);
    std::printf(" %s%.4g%s | %.1f× |", theirs.finished ? "" : "> ", 1e3 * theirs.seconds,
                wrong ? " (wrong)" : "", speedups_.back());
  }

  void print_summary() const {
    if (speedups_.empty()) return;
    double logs = 0;
    for (const double speedup : speedups_) logs += std::log(speedup);
    std::printf("Against %s: %.1f× in geometric mean, %.1f× at least.\n", name_,
                std::exp(logs / static_cast<double>(speedups_.size())),
                std::ranges::min(speedups_));
  }

 private:
  const char* name_;
  bool present_;
  std::vector<double> speedups_;
};

Digraph shuffled(const Digraph& graph) {
  Buffer<Vertex> number = identity(graph.num_vertices());
  Random(0).shuffle(number);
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

Solve our_solver(const Digraph& graph, const mean::Options& options) {
  return [&graph, options] {
    const auto cycle = solve_optimal_cycle(graph, options, 1);
    constexpr double kNoCycle = std::numeric_limits<double>::infinity();
    if (!cycle) return options.maximize ? -kNoCycle : kNoCycle;
    return cycle->value().nearest;
  };
}

template <bool Ratio>
int run(const Arguments& arguments) {
  std::vector<std::string> names = arguments.positional;
  if (arguments.has("suite")) {
    names.insert(names.end(), {"quadratic:16000", "quadratic:1000000", "random:100000",
                               "random:1000000", "torus:300", "torus:1000", "sparse:4096",
                               "sparse:32768", "dense:1024", "dense:2048"});
  }
  if (names.empty()) throw InputError(std::string("name a graph: ") + kUsage);
  mean::Options options{.maximize = arguments.has("max"), .ratio = Ratio};
  if (arguments.has("method")) options.method = mean::method_named(arguments.options.at("method"));

  Peer lemon("LEMON", kHaveLemon && !Ratio && !options.maximize);  // it finds least means only
  Peer boost("Boost", kHaveBoost);
  std::printf(
      "| Graph | Arcs | Optimum | cyclekit, ms | Peak, bytes an arc | LEMON, ms | Ratio "
      "| Boost, ms | Ratio |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|\n");
  for (const std::string& name : names) {
    Digraph graph = load_instance(name, arguments.has("float"),
                                  static_cast<std::uint64_t>(arguments.number("seed", 0)));
    if (arguments.has("shuffle")) graph = shuffled(graph);
    const Measurement ours =
        measure([&] { return our_solver(graph, options); },
                static_cast<int>(arguments.number("repeats", 3)), arguments.number("limit", 30));
    if (!ours.finished) throw std::runtime_error(name + " passed the time limit");
    if (ours.answer != certified_optimum(graph, Ratio, options.maximize)) {
      throw std::runtime_error("cyclekit's answer on " + name + " is not the optimum");
    }
    std::printf("| %s | %u | %.9g | %.4g | %.0f |", std::filesystem::path(name).filename().c_str(),
                graph.num_edges(), ours.answer, 1e3 * ours.seconds,
                ours.peak_bytes / graph.num_edges());
    lemon.print_cell([&] { return lemon_solver(graph, LemonMethod::howard); }, ours, arguments);
    boost.print_cell([&] { return boost_solver(graph, Ratio, options.maximize); }, ours, arguments);
    std::printf("\n");
  }
  std::printf("\n");
  lemon.print_summary();
  boost.print_summary();
  return 0;
}

const Command mean_command("mean", kUsage, &run<false>);
const Command ratio_command("ratio", kUsage, &run<true>);

}  // namespace
}  // namespace cyclekit::bench
