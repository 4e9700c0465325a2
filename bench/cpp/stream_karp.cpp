// karp and two_pass: beside LEMON's Karp, and on the graphs of Pilarczyk's two tables.
#include "stream.hpp"

#include <cstdlib>

#include "cyclekit/stream/balancing/balancing.hpp"
#include "cyclekit/stream/howard/howard.hpp"
#include "cyclekit/stream/karp/karp.hpp"
#include "cyclekit/stream/karp/two_pass.hpp"
#include "peers.hpp"

namespace cyclekit::bench {

StreamMethod stream_method(const std::string& name, double epsilon) {
  using stream::Stream;
  if (name == "karp") return stream::karp;
  if (name == "two_pass") return stream::two_pass;
  if (name == "howard") {
    return [](Stream& arcs, Context& context) {
      return stream::howard(arcs, context).value_or(stream::Solution{});
    };
  }
  if (name != "balancing") throw InputError("unknown method " + name);
  return [epsilon](Stream& arcs, Context& context) {
    return stream::balancing(arcs, epsilon, 0, context);
  };
}

namespace {

constexpr double kLimit = 120;

/// The vector level is read once in a process, and each measurement has its own.
Measurement measure_method(const Digraph& graph, const std::string& name, const char* simd,
                           unsigned threads, int repeats) {
  return measure(
      [&]() -> Solve {
        if (simd != nullptr) setenv("CYCLEKIT_SIMD", simd, 1);
        return [&, method = stream_method(name, 0)] {
          return solve_stream(graph, method, kRoundingGap, threads);
        };
      },
      repeats, kLimit);
}

int compare(const Arguments& arguments) {
  const int repeats = static_cast<int>(arguments.number("repeats", 3));
  const auto threads = static_cast<unsigned>(arguments.number("threads", 1));
  bool agree = true;
  std::printf("%-18s %-18s %9s %9s %16s %8s\n", "graph", "method", "seconds", "MB", "mean",
              "speed");
  for (const std::string& instance : arguments.positional) {
    const Digraph graph = load_instance(instance);
    Measurement reference;
    const auto report = [&](const char* name, const Measurement& run) {
      if (!reference.finished) reference = run;
      agree &= std::abs(run.answer - reference.answer) <= kRoundingGap || !run.finished;
      std::printf("%-18s %-18s %9.4f %9.2f %16.10f %7.1fx\n", instance.c_str(), name, run.seconds,
                  megabytes(run), run.answer, reference.seconds / run.seconds);
    };
    if (kHaveLemon && !arguments.has("alone")) {
      report("LEMON Karp",
             measure([&] { return lemon_solver(graph, LemonMethod::karp); }, repeats, kLimit));
    }
    report("two_pass, SIMD off", measure_method(graph, "two_pass", "off", threads, repeats));
    report("two_pass, AVX2", measure_method(graph, "two_pass", "avx2", threads, repeats));
    report("two_pass", measure_method(graph, "two_pass", nullptr, threads, repeats));
    if (!arguments.has("no-table"))
      report("karp", measure_method(graph, "karp", nullptr, threads, repeats));
  }
  return agree ? 0 : 1;
}

/// The value alone under rounding to nearest, as in Table 1: no cycle and no bound.
double estimate(const Digraph& graph, bool with_table) {
  Context context(1);
  stream::Stream arcs(graph, context);
  double mean = kInfinity;
  stream::Components(arcs, context).for_each_cyclic(context, [&](Vertex, stream::Stream& part) {
    const stream::Walks<double> walks(part, context);
    const auto found = with_table ? stream::KarpTable(walks, context).formula().optimum()
                                  : two_pass_mean(walks, Rounding::nearest, Rounding::nearest);
    mean = std::min(mean, found.total);
  });
  return mean;
}

int tables(const Arguments& arguments) {
  const int repeats = static_cast<int>(arguments.number("repeats", 3));
  bool agree = true;
  std::printf("vertices,arithmetic,method,seconds,megabytes\n");
  for (int n = 1000; n <= arguments.number("largest", 16000); n += 1000) {
    const Digraph graph = load_instance("quadratic:" + std::to_string(n));
    std::vector<double> answers;
    for (const bool rigorous : {false, true}) {
      for (const std::string name : {"karp", "two_pass"}) {
        const auto plain = [&]() -> Solve {
          return [&] { return estimate(graph, name == "karp"); };
        };
        const Measurement run = rigorous ? measure_method(graph, name, nullptr, 1, repeats)
                                         : measure(plain, repeats, kLimit);
        answers.push_back(run.answer);
        agree &= std::abs(run.answer - answers.front()) <= kRoundingGap;
        std::printf("%d,%s,%s,%.4f,%.2f\n", n, rigorous ? "rigorous" : "plain", name.c_str(),
                    run.seconds, megabytes(run));
      }
    }
  }
  return agree ? 0 : 1;
}

const Command compare_command("walks",
                              "GRAPH... [--repeats=3] [--threads=1] [--alone] [--no-table]",
                              &compare);
const Command tables_command("pilarczyk", "[--largest=16000] [--repeats=3]", &tables);

}  // namespace
}  // namespace cyclekit::bench
