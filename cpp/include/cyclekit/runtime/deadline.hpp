// Deadlines, and a way to abandon a step that misses one.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <exception>
#include <limits>

#include "cyclekit/runtime/context.hpp"

namespace cyclekit::feedback {

/// A moment on the steady clock; by default one that never comes.
class Deadline {
 public:
  Deadline() = default;

  static Deadline after(double seconds) { return Deadline(now() + seconds); }

  [[nodiscard]] bool is_finite() const { return std::isfinite(moment_); }
  [[nodiscard]] double seconds_left() const { return std::max(moment_ - now(), 0.0); }
  [[nodiscard]] bool passed() const { return is_finite() && now() >= moment_; }

  /// Returns the moment when this share, which is above 0, of the remaining time has gone.
  [[nodiscard]] Deadline share(double fraction) const { return after(fraction * seconds_left()); }
  [[nodiscard]] Deadline plus(double seconds) const { return Deadline(moment_ + seconds); }

  static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
  }

 private:
  explicit Deadline(double moment) : moment_(moment) {}

  double moment_ = std::numeric_limits<double>::infinity();
};

/// Says whether a step on this many arcs can be set up in time. That takes a few passes over them,
/// which no deadline interrupts.
inline bool leaves_time_for(std::uint64_t arcs, const Deadline& deadline) {
  constexpr double kSetupSecondsPerArc = 1e-7;  // on a graph far larger than the caches
  return deadline.seconds_left() > kSetupSecondsPerArc * static_cast<double>(arcs);
}

/// Calls `step(context)` on this thread and says whether it ran to its end. A poll of that context
/// abandons the step, by an exception, soon after the deadline.
template <class Step>
bool finishes_by(const Deadline& deadline, Context& context, const Step& step) {
  struct OutOfTime : std::exception {};
  context.poll();
  if (deadline.passed()) return false;
  Context timed(1, [&](std::uint64_t /*done*/, std::uint64_t /*total*/) {
    context.poll();
    if (deadline.passed()) throw OutOfTime();
  });
  try {
    step(timed);
  } catch (const OutOfTime&) {
    return false;
  }
  return true;
}

}  // namespace cyclekit::feedback
