// Times a solver in a child process, so that it can be stopped and its memory told apart. Linux
// only.
#include <malloc.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "harness.hpp"

namespace cyclekit::bench {
namespace {

// Quick solves are repeated for this long, up to this often, to steady the median.
constexpr double kLeastSeconds = 0.1;
constexpr std::size_t kMostRepeats = 200;

double status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kilobytes = 0;
    if (word == field && status >> kilobytes) return kilobytes * 1024;
  }
  return 0;
}

void set_alarm(double seconds) {
  itimerval timer{};
  timer.it_value.tv_sec = static_cast<time_t>(seconds);
  timer.it_value.tv_usec = static_cast<suseconds_t>(seconds * 1e6) % 1'000'000;
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// Writes the measurement so far to `pipe` after each run.
void run_child(const Solve& solve, int repeats, double limit, int pipe) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";  // resets the peak
  const double resident = status_bytes("VmRSS:");
  Measurement result{.finished = true};
  std::vector<double> times;
  double total = 0;
  while (std::cmp_less(times.size(), repeats) ||
         (total < kLeastSeconds && times.size() < kMostRepeats)) {
    set_alarm(limit);
    const auto start = std::chrono::steady_clock::now();
    result.answer = solve();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    set_alarm(0);
    if (times.empty()) {
      result.total_bytes = status_bytes("VmHWM:");
      result.peak_bytes = result.total_bytes - resident;
    }
    total += elapsed.count();
    times.insert(std::ranges::upper_bound(times, elapsed.count()), elapsed.count());
    result.seconds = times[(times.size() - 1) / 2];
    if (write(pipe, &result, sizeof result) < 0) return;
  }
}

}  // namespace

Measurement measure(const std::function<Solve()>& prepare, int repeats, double limit) {
  std::array<int, 2> ends{};
  std::fflush(nullptr);
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) throw std::runtime_error("cannot start a process");
  if (child == 0) {
    try {
      run_child(prepare(), repeats, limit, ends[1]);
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s\n", error.what());
      _exit(1);
    }
    _exit(0);
  }
  close(ends[1]);
  Measurement result{.seconds = limit};
  for (Measurement latest; read(ends[0], &latest, sizeof latest) > 0;) result = latest;
  close(ends[0]);
  int status = 0;
  waitpid(child, &status, 0);
  const bool timed_out = WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM;
  if (status != 0 && !timed_out) throw std::runtime_error("a solver failed");
  return result;
}

}  // namespace cyclekit::bench
