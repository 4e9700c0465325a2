// The exact solvers beside LEMON's and Boost's Howard, as a Markdown table.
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
    "[FAMILY:SIZE | FILE]... [--suite] [--hard] [--more] [--max] [--float] [--shuffle]\n"
    "    [--method=NAME] [--seed=0] [--repeats=3] [--limit=30] [--threads=1] [--no-peers]\n"
    "    [--no-boost]\n"
    "    FAMILY is random, torus, sparse, dense, quadratic, or one of the shapes in shapes.cpp.\n"
    "    --suite adds the first five at their usual sizes. --hard and --more add the shapes, each\n"
    "    as numbered and shuffled. NAME:shuffled, or --shuffle for all, renumbers the vertices at\n"
    "    random. --float scales the weights to [0, 1]. --threads=2 adds a column for two threads.\n"
    "    For a ratio, a graph without times gets random ones from 1 to 30.";

std::vector<std::string> graph_names(const Arguments& arguments) {
  std::vector<std::string> names = arguments.positional;
  if (arguments.has("suite")) {
    names.insert(names.end(), {"quadratic:16000", "quadratic:1000000", "random:100000",
                               "random:1000000", "torus:300", "torus:1000", "sparse:4096",
                               "sparse:32768", "dense:1024", "dense:2048"});
  }
  if (arguments.has("shuffle")) {
    for (std::string& name : names) name += kShuffled;
  }
  const auto add_both_ways = [&](std::initializer_list<std::string> shapes) {
    for (const std::string& shape : shapes)
      names.insert(names.end(), {shape, shape + std::string(kShuffled)});
  };
  if (arguments.has("hard")) {
    add_both_ways({"chords:300000", "layers:5000", "nearly-acyclic:100000", "ladder:20000",
                   "cube:60", "long-grid:20000", "hidden-cycles:300", "hidden-tour:300"});
  }
  if (arguments.has("more")) {
    add_both_ways(
        {"ring:300000", "mesh:400", "loops:200000", "deep:100000", "necklace:2000", "tree:200000"});
  }
  if (names.empty()) throw InputError(std::string("name a graph: ") + kUsage);
  return names;
}

Measurement measure(const std::function<Solve()>& prepare, const Arguments& arguments) {
  return bench::measure(prepare, static_cast<int>(arguments.number("repeats", 3)),
                        arguments.number("limit", 30));
}

/// Another solver's two columns: its time, and a ratio to our time on one thread.
class Comparison {
 public:
  explicit Comparison(std::string name) : name_(std::move(name)) {}

  void print_header() const { std::printf(" %s, ms | Ratio |", name_.c_str()); }

  void print_cells(const Measurement& run, double ratio, bool wrong) {
    ratios_.push_back(ratio);
    const char* bound = run.finished ? "" : "> ";
    std::printf(" %s%.4g%s | %s%.*f× |", bound, 1e3 * run.seconds, wrong ? " (wrong)" : "", bound,
                ratio < 3 ? 2 : 1, ratio);
  }

  void print_summary() const {
    double logs = 0;
    for (const double ratio : ratios_) logs += std::log(ratio);
    std::printf("%s: %.2f× in geometric mean, %.2f× at least.\n", name_.c_str(),
                std::exp(logs / static_cast<double>(ratios_.size())), std::ranges::min(ratios_));
  }

 private:
  std::string name_;
  std::vector<double> ratios_;
};

Digraph with_random_times(const Digraph& graph) {
  const EdgeList edges = graph.edges();
  Random random(0, 2);
  Buffer<std::int64_t> times(graph.num_edges());
  for (std::int64_t& time : times) time = 1 + random.below(30);
  return {graph.num_vertices(),
          {edges.sources.begin(), edges.sources.end()},
          {edges.targets.begin(), edges.targets.end()},
          graph.weights().gather(identity(graph.num_edges())),
          Values(std::move(times))};
}

/// Times our solver. Throws unless it finishes with the optimum.
Measurement measure_ours(const Digraph& graph, const mean::Options& options, unsigned threads,
                         double optimum, const Arguments& arguments) {
  const Solve solve = [&] {
    const auto cycle = solve_optimal_cycle(graph, options, threads);
    constexpr double kNoCycle = std::numeric_limits<double>::infinity();
    if (!cycle) return options.maximize ? -kNoCycle : kNoCycle;
    return cycle->value().nearest;
  };
  const Measurement run = measure([&]() -> const Solve& { return solve; }, arguments);
  if (!run.finished) throw std::runtime_error("cyclekit passed the time limit");
  if (run.answer != optimum) throw std::runtime_error("cyclekit's answer is not the optimum");
  return run;
}

template <bool Ratio>
int run(const Arguments& arguments) {
  const std::vector<std::string> names = graph_names(arguments);
  const mean::Options options{arguments.has("max"), Ratio,
                              mean::method_named(arguments.text("method", "auto"))};
  const auto threads = static_cast<unsigned>(arguments.number("threads", 1));
  const bool peers = !arguments.has("no-peers");
  Comparison parallel(std::to_string(threads) + " threads");
  Comparison lemon("LEMON");
  Comparison boost("Boost");
  std::vector<Comparison*> shown;
  if (threads > 1) shown.push_back(&parallel);
  // LEMON finds least means only.
  if (peers && kHaveLemon && !Ratio && !options.maximize) shown.push_back(&lemon);
  if (peers && kHaveBoost && !arguments.has("no-boost")) shown.push_back(&boost);

  std::printf("| Graph | Arcs | Optimum | cyclekit, ms | Peak, bytes an arc |");
  for (const Comparison* comparison : shown) comparison->print_header();
  std::printf("\n|---|");
  for (std::size_t k = 0; k < 4 + (2 * shown.size()); ++k) std::printf("--:|");
  std::printf("\n");
  for (const std::string& name : names) {
    Digraph graph = load_instance(name, arguments.has("float"),
                                  static_cast<std::uint64_t>(arguments.number("seed", 0)));
    if (Ratio && graph.times() == nullptr) graph = with_random_times(graph);
    const double optimum = certified_optimum(graph, Ratio, options.maximize);
    const Measurement ours = measure_ours(graph, options, 1, optimum, arguments);
    std::printf("| %s | %u | %.9g | %.4g | %.0f |", std::filesystem::path(name).filename().c_str(),
                graph.num_edges(), optimum, 1e3 * ours.seconds,
                ours.peak_bytes / graph.num_edges());
    for (Comparison* comparison : shown) {
      if (comparison == &parallel) {
        const Measurement shared = measure_ours(graph, options, threads, optimum, arguments);
        parallel.print_cells(shared, ours.seconds / shared.seconds, false);
        continue;
      }
      const auto prepare = [&] {
        return comparison == &lemon ? lemon_solver(graph, LemonMethod::howard)
                                    : boost_solver(graph, Ratio, options.maximize);
      };
      const Measurement theirs = measure(prepare, arguments);
      // This is looser than rounding errors, so that only a cycle that is really worse is wrong.
      const bool wrong = theirs.finished && theirs.answer != optimum &&
                         !(std::abs(theirs.answer - optimum) <= 1e-12 * std::abs(optimum));
      comparison->print_cells(theirs, theirs.seconds / ours.seconds, wrong);
    }
    std::printf("\n");
  }
  std::printf("\n");
  for (const Comparison* comparison : shown) comparison->print_summary();
  return 0;
}

const Command mean_command("mean", kUsage, &run<false>);
const Command ratio_command("ratio", kUsage, &run<true>);

}  // namespace
}  // namespace cyclekit::bench
