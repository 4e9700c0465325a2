// karp and two_pass: beside LEMON's Karp, and on the graphs of Pilarczyk's two tables.
#include <cstdlib>

#include "check.hpp"
#include "peers.hpp"
#include "stream.hpp"

namespace cyclekit::bench {

namespace {

constexpr double kLimit = 120;

/// `simd` caps the vector width. That is read once in a process, and each measurement has its own.
Measurement measure_method(const Digraph& graph, const std::string& name, const char* simd,
                           unsigned threads, int repeats) {
  return measure(
      [&]() -> Solve {
        if (simd != nullptr) setenv("CYCLEKIT_SIMD", simd, 1);
        return [&, method = stream::method_named(name)] {
          return solve_stream(graph, method, kRoundingGap, threads);
        };
      },
      repeats, kLimit);
}

int compare(const Arguments& arguments) {
  const int repeats = static_cast<int>(arguments.number("repeats", 3));
  const auto threads = static_cast<unsigned>(arguments.number("threads", 1));
  bool right = true;
  std::printf("%-18s %-18s %9s %9s %16s %8s\n", "graph", "method", "seconds", "MB", "mean",
              "speed");
  for (const std::string& instance : arguments.positional) {
    const Digraph graph = load_instance(instance);
    const double optimum = certified_optimum(graph);
    Measurement reference;
    const auto report = [&](const char* name, const Measurement& run) {
      if (!reference.finished) reference = run;
      std::printf("%-18s %-18s %9.4f %9.2f %16.10f %7.1fx\n", instance.c_str(), name, run.seconds,
                  megabytes(run), run.answer, reference.seconds / run.seconds);
    };
    const auto report_ours = [&](const char* name, const char* method, const char* simd) {
      const Measurement run = measure_method(graph, method, simd, threads, repeats);
      right &= is_right(run, optimum, kRoundingGap);
      report(name, run);
    };
    if (kHaveLemon && !arguments.has("alone")) {
      report("LEMON Karp",
             measure([&] { return lemon_solver(graph, LemonMethod::karp); }, repeats, kLimit));
    }
    report_ours("two_pass, SIMD off", "two_pass", "off");
    report_ours("two_pass, AVX2", "two_pass", "avx2");
    report_ours("two_pass", "two_pass", nullptr);
    if (!arguments.has("no-table")) report_ours("karp", "karp", nullptr);
  }
  return right ? 0 : 1;
}

/// Returns the value alone, rounded to nearest as in Table 1, with no cycle and no bound.
double estimate(const Digraph& graph, bool with_table) {
  Context context(1);
  stream::Stream arcs(graph, context);
  double mean = kInfinity;
  stream::Components(arcs, context).for_each_cyclic(context, [&](Vertex, stream::Stream& part) {
    const stream::Levels<double> levels(part, context);
    const auto found = with_table ? stream::KarpTable(levels, context).formula().optimum()
                                  : two_pass_mean(levels, Rounding::nearest, Rounding::nearest);
    mean = std::min(mean, found.total);
  });
  return mean;
}

int tables(const Arguments& arguments) {
  const int repeats = static_cast<int>(arguments.number("repeats", 3));
  bool right = true;
  std::printf("vertices,arithmetic,method,seconds,megabytes\n");
  for (int n = 1000; n <= arguments.number("largest", 16000); n += 1000) {
    const Digraph graph = load_instance("quadratic:" + std::to_string(n));
    const double optimum = certified_optimum(graph);
    for (const bool rigorous : {false, true}) {
      for (const std::string name : {"karp", "two_pass"}) {
        const auto plain = [&]() -> Solve {
          return [&] { return estimate(graph, name == "karp"); };
        };
        const Measurement run = rigorous ? measure_method(graph, name, nullptr, 1, repeats)
                                         : measure(plain, repeats, kLimit);
        // An estimate may err to either side.
        right &= rigorous ? is_right(run, optimum, kRoundingGap)
                          : is_right(run, optimum - kRoundingGap, 2 * kRoundingGap);
        std::printf("%d,%s,%s,%.4f,%.2f\n", n, rigorous ? "rigorous" : "plain", name.c_str(),
                    run.seconds, megabytes(run));
      }
    }
  }
  return right ? 0 : 1;
}

const Command compare_command("karp", "GRAPH... [--repeats=3] [--threads=1] [--alone] [--no-table]",
                              &compare);
// Scripts written for version 0.1 know the command by this name.
const Command former_command("walks", compare_command.usage, &compare);
const Command tables_command("pilarczyk", "[--largest=16000] [--repeats=3]", &tables);

}  // namespace
}  // namespace cyclekit::bench
