// Directed rounding through <cfenv>.
//
// Code that relies on it is built with -frounding-math -ffp-contract=off, which the CMake target
// cyclekit::core passes on. Even so, compilers move arithmetic on registers across a change of
// mode. Arithmetic from memory to memory is safe, because the guard is a compiler barrier; a scalar
// that enters or leaves the guarded region goes through `pinned`.
#pragma once

#include <cfenv>
#include <utility>

#ifdef __FAST_MATH__
#error "cyclekit's bounds are not rigorous under -ffast-math"
#endif

namespace cyclekit {

// NOLINTNEXTLINE(performance-enum-size): the values are the platform's
enum class Rounding : int { nearest = FE_TONEAREST, down = FE_DOWNWARD, up = FE_UPWARD };

/// Sets this thread's rounding mode, with traps and flush-to-zero off, and restores the caller's
/// modes on every exit.
class RoundingGuard {
 public:
  explicit RoundingGuard(Rounding mode) : saved_any_(!is_default()) {
    asm volatile("" ::: "memory");
    if (saved_any_) {
      std::fegetenv(&saved_);
      std::fesetenv(FE_DFL_ENV);
    }
    set(mode);
  }
  ~RoundingGuard() {
    set(Rounding::nearest);
    if (saved_any_ || !is_default()) std::fesetenv(saved_any_ ? &saved_ : FE_DFL_ENV);
    asm volatile("" ::: "memory");
  }
  RoundingGuard(const RoundingGuard&) = delete;
  RoundingGuard& operator=(const RoundingGuard&) = delete;

  /// Changes the mode for the rest of the guard's life.
  void set(Rounding mode) {
    asm volatile("" ::: "memory");
    if (mode != std::exchange(mode_, mode)) std::fesetround(static_cast<int>(mode));
    asm volatile("" ::: "memory");
  }

 private:
  /// Saving the whole environment costs as much as solving a small graph, and is seldom needed.
  static bool is_default() {
#ifdef __x86_64__
    constexpr unsigned kStatusFlags = 0x3F;
    return (__builtin_ia32_stmxcsr() & ~kStatusFlags) == 0x1F80 &&
           std::fegetround() == FE_TONEAREST;
#else
    return false;
#endif
  }

  bool saved_any_;
  Rounding mode_ = Rounding::nearest;
  std::fenv_t saved_{};
};

/// Returns `value`. It is computed before this point, and what uses it is computed after.
template <class Number>
Number pinned(Number value) {
  asm volatile("" : "+m"(value) : : "memory");
  return value;
}

}  // namespace cyclekit
