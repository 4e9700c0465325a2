// Figures 2 and 3 of Altschuler and Parrilo, on their planted graphs with weights in [0, 1].
#include "cyclekit/mean/balancing.hpp"
#include "peers.hpp"
#include "walks.hpp"

namespace cyclekit::bench {
namespace {

double exact_optimum(const Digraph& graph) {
  return solve_stream(graph, stream_method("howard", 0), 0, 1);
}

/// Figure 2. A peer drops out after its first run that takes more than `--limit` seconds.
int time_by_size(const Arguments& arguments) {
  const double epsilon = arguments.number("epsilon", 0.01);
  const int repeats = static_cast<int>(arguments.number("repeats", 1));
  const double limit = arguments.number("limit", 0.5);
  constexpr double kHardLimit = 60;
  std::vector<std::pair<const char*, LemonMethod>> peers;
  if (kHaveLemon && !arguments.has("alone")) {
    peers = {{"LEMON Howard", LemonMethod::howard},
             {"LEMON Karp", LemonMethod::karp},
             {"LEMON Hartmann-Orlin", LemonMethod::hartmann_orlin}};
  }
  bool within = true;
  std::printf("graph,seed,arcs,method,seconds,error\n");
  for (const std::string& instance : arguments.positional) {
    std::vector<LemonMethod> slow;
    for (std::uint64_t seed = 0; static_cast<double>(seed) < arguments.number("graphs", 3);
         ++seed) {
      const Digraph graph = load_instance(instance, true, seed);
      const double optimum = exact_optimum(graph);
      const auto report = [&](const char* name, const Measurement& run, double allowed) {
        within &= !run.finished || std::abs(run.answer - optimum) <= allowed;
        std::printf("%s,%d,%u,%s,%.5f,%.3g\n", instance.c_str(), static_cast<int>(seed),
                    graph.num_edges(), name, run.seconds, run.answer - optimum);
      };
      const Solve ours = [&, method = stream_method("balancing", epsilon)] {
        return solve_stream(graph, method, epsilon, 1);
      };
      report("balancing", measure([&] { return ours; }, repeats, kHardLimit), epsilon);
      for (const auto& [name, method] : peers) {
        const Measurement run = measure(
            [&, method = method] { return lemon_solver(graph, method); }, repeats, kHardLimit);
        report(name, run, kRoundingGap);
        if (run.seconds > limit) slow.push_back(method);
      }
    }
    std::erase_if(peers,
                  [&](const auto& peer) { return std::ranges::count(slow, peer.second) > 0; });
  }
  return within ? 0 : 1;
}

/// Algorithm 4 as printed, with its rate, imbalance and quantum and no early end. Prints the mean
/// cost before rounding, of the first cycle that is no worse, and of the best cycle.
bool print_errors(const Digraph& graph, double optimum, double epsilon, std::uint64_t seed) {
  Context context(1);
  stream::Stream arcs(graph, context);
  arcs.keep(context);
  const stream::SearchTrees trees(arcs, context);
  const stream::WorstCase parameters(arcs, trees.diameter(), epsilon);
  stream::Osborne osborne(arcs, Random(seed), context);
  const auto rebase = [&] {
    const double lower = proven_bound(arcs, osborne.distances().data(), context);
    osborne.set_flows(parameters.rate, lower);
    return lower;
  };
  double lower = rebase();
  stream::Sweep sweep{.imbalance = kInfinity};
  for (std::uint64_t count = stream::kFirstSweeps; sweep.imbalance > parameters.imbalance;
       count *= 2) {
    osborne.balance(count, parameters.imbalance);
    sweep = osborne.measure();
    const double base = std::exchange(lower, rebase());
    sweep.total *= std::exp((lower - base) * parameters.rate);
  }

  stream::Circulation circulation(arcs, osborne, trees, 1 / (parameters.quantum * sweep.total),
                                  context);
  const double before = circulation.mean_cost();
  double fast = kInfinity;
  double full = kInfinity;
  circulation.cancel([&](const stream::ArcCycle&, double mean) {
    if (fast > before) fast = mean;
    full = std::min(full, mean);
    return true;
  });
  for (const auto& [name, mean] :
       {std::pair("before rounding", before), {"cancel fast", fast}, {"cancel full", full}}) {
    std::printf("%g,%d,%s,%.3g,%.3g\n", epsilon, static_cast<int>(seed), name, mean - optimum,
                mean - lower);
  }
  return before - lower <= epsilon && lower <= optimum;
}

/// Figure 3.
int error_by_epsilon(const Arguments& arguments) {
  const std::string instance =
      arguments.positional.empty() ? "sparse:4096" : arguments.positional[0];
  bool within = true;
  std::printf("epsilon,seed,estimate,error,gap\n");
  for (std::uint64_t seed = 0; static_cast<double>(seed) < arguments.number("graphs", 10); ++seed) {
    const Digraph graph = load_instance(instance, true, seed);
    const double optimum = exact_optimum(graph);
    for (int halvings = 0; halvings <= arguments.number("halvings", 7); ++halvings) {
      within &= print_errors(graph, optimum, std::ldexp(1.0, -halvings), seed);
    }
  }
  return within ? 0 : 1;
}

const Command time_command(
    "balancing-time",
    "GRAPH... [--epsilon=0.01] [--graphs=3] [--repeats=1] [--limit=0.5] [--alone]", &time_by_size);
const Command error_command("balancing-error", "[GRAPH] [--graphs=10] [--halvings=7]",
                            &error_by_epsilon);

}  // namespace
}  // namespace cyclekit::bench
