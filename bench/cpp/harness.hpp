// What every benchmark command uses: its arguments, its graphs and the measurement of one solver.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/graph/graph.hpp"

namespace cyclekit::bench {

/// The words after the command: positional ones, and `--name` or `--name=value`.
struct Arguments {
  std::vector<std::string> positional;
  std::map<std::string, std::string> options;

  [[nodiscard]] bool has(const std::string& name) const { return options.contains(name); }
  [[nodiscard]] double number(const std::string& name, double fallback) const {
    return has(name) ? std::stod(options.at(name)) : fallback;
  }
  [[nodiscard]] std::string text(const std::string& name, const std::string& fallback) const {
    return has(name) ? options.at(name) : fallback;
  }
};

/// A file defines `const Command command("name", "usage", &run);` to add a command. The usage text
/// must mention every option that the command takes. `run` returns the exit status.
struct Command {
  using Run = int (*)(const Arguments&);

  Command(const char* name, const char* usage, Run run) noexcept
      : name(name), usage(usage), run(run), next(std::exchange(first, this)) {}

  static inline const Command* first = nullptr;
  const char* name;
  const char* usage;
  Run run;
  const Command* next;
};

/// After the name of a graph, this renumbers its vertices at random.
inline constexpr std::string_view kShuffled = ":shuffled";

/// Generates FAMILY:SIZE, or reads a DIMACS file. instances.cpp lists the families.
/// `scaled` gives a family float weights in [0, 1].
Digraph load_instance(const std::string& name, bool scaled = false, std::uint64_t seed = 0);

/// One whole solve, which returns its answer.
using Solve = std::function<double()>;

struct Measurement {
  double seconds = 0;      ///< the median; the limit if the first run did not finish
  double peak_bytes = 0;   ///< resident memory of the first run, beyond what `prepare` left
  double total_bytes = 0;  ///< the same peak for the whole process
  double answer = 0;       ///< of the last run
  bool finished = false;
};

/// Every time that a benchmark reports comes from here.
///
/// In a child process, it calls `prepare` untimed and then times the solve that it returns:
/// `repeats` times, or more often if it is quick. A run that passes `limit` seconds is stopped.
Measurement measure(const std::function<Solve()>& prepare, int repeats, double limit);

}  // namespace cyclekit::bench
