// Figures 2 and 3 of Altschuler and Parrilo, on their planted graphs with weights in [0, 1].
#include "check.hpp"
#include "peers.hpp"
#include "stream.hpp"

namespace cyclekit::bench {
namespace {

/// Figure 2, with our exact stream method as well. The two peers that take O(nm) time drop out
/// after a run of more than `--limit` seconds.
int time_by_size(const Arguments& arguments) {
  const double epsilon = arguments.number("epsilon", 0.01);
  const int repeats = static_cast<int>(arguments.number("repeats", 1));
  const double limit = arguments.number("limit", 0.3);
  constexpr double kHardLimit = 20;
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
      const auto report = [&](const char* name, const Digraph& graph, double optimum,
                              const std::function<Solve()>& prepare) {
        const Measurement run = measure(prepare, repeats, kHardLimit);
        std::printf("%s,%d,%u,%s,%.5f,%.3g\n", instance.c_str(), static_cast<int>(seed),
                    graph.num_edges(), name, run.seconds,
                    run.finished ? run.answer - optimum : std::nan(""));
        return run;
      };
      const auto report_ours = [&](const Digraph& graph, double optimum, const char* name,
                                   double allowed) {
        Solve solve = [&] { return solve_stream(graph, stream::method_named(name), allowed, 1); };
        within &= is_right(report(name, graph, optimum, [&] { return solve; }), optimum, allowed);
      };
      const Digraph scaled = load_instance(instance, true, seed);
      report_ours(scaled, certified_optimum(scaled), "balancing", epsilon);
      // The exact solvers get the weights before scaling, for on floats LEMON's Howard may not end.
      const Digraph integers = load_instance(instance, false, seed);
      const double optimum = certified_optimum(integers);
      report_ours(integers, optimum, "howard", 0);
      for (const auto& [name, method] : peers) {
        const auto prepare = [&, method = method] { return lemon_solver(integers, method); };
        const Measurement run = report(name, integers, optimum, prepare);
        if (run.seconds > limit && method != LemonMethod::howard) slow.push_back(method);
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
  const stream::PaperParameters parameters(arcs, trees.diameter(), epsilon);
  stream::Osborne osborne(arcs, Random(seed), context);
  const auto rebase = [&] {
    const double lower = proven_bound(arcs, osborne.distances().data(), context);
    osborne.set_flows(parameters.rate, lower);
    return lower;
  };
  double lower = rebase();
  stream::FlowStats sweep{.imbalance = kInfinity};
  for (std::uint64_t count = stream::kFirstSeriesLength; sweep.imbalance > parameters.imbalance;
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
  return before - lower <= epsilon && lower <= optimum && std::abs(full - optimum) <= epsilon;
}

/// Figure 3.
int error_by_epsilon(const Arguments& arguments) {
  const std::string instance =
      arguments.positional.empty() ? "sparse:4096" : arguments.positional[0];
  bool within = true;
  std::printf("epsilon,seed,estimate,error,gap\n");
  for (std::uint64_t seed = 0; static_cast<double>(seed) < arguments.number("graphs", 20); ++seed) {
    const Digraph graph = load_instance(instance, true, seed);
    const double optimum = certified_optimum(graph);
    for (int halvings = 0; halvings <= arguments.number("halvings", 6); ++halvings) {
      within &= print_errors(graph, optimum, std::ldexp(1.0, -halvings), seed);
    }
  }
  return within ? 0 : 1;
}

const Command time_command(
    "balancing-time",
    "GRAPH... [--epsilon=0.01] [--graphs=3] [--repeats=1] [--limit=0.3] [--alone]", &time_by_size);
const Command error_command("balancing-error", "[GRAPH] [--graphs=20] [--halvings=6]",
                            &error_by_epsilon);

}  // namespace
}  // namespace cyclekit::bench
