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

/// A copy of one thread's floating-point modes: rounding, traps and flush-to-zero.
class FloatModes {
 public:
#ifdef __x86_64__
  // Doubles obey the SSE control register alone, so it is copied directly. That is far quicker than
  // fegetenv and fesetenv, and the fesetenv of mingw-w64 does not restore it.
  static FloatModes current() { return {__builtin_ia32_stmxcsr(), std::fegetround()}; }
  static FloatModes standard() { return {0x1F80, FE_TONEAREST}; }

  [[nodiscard]] bool is_standard() const {
    constexpr unsigned kStatusFlags = 0x3F;
    return (control_ & ~kStatusFlags) == standard().control_ && rounding_ == FE_TONEAREST;
  }

  void apply() const {
    std::fesetround(rounding_);
    __builtin_ia32_ldmxcsr(control_);
  }

 private:
  FloatModes(unsigned control, int rounding) : control_(control), rounding_(rounding) {}

  unsigned control_;
  int rounding_;
#else
  static FloatModes current() {
    FloatModes modes;
    modes.is_standard_ = false;
    std::fegetenv(&modes.environment_);
    return modes;
  }
  static FloatModes standard() { return {}; }

  /// An environment is opaque, so this is false for every copy of a thread's modes.
  [[nodiscard]] bool is_standard() const { return is_standard_; }

  void apply() const { std::fesetenv(is_standard_ ? FE_DFL_ENV : &environment_); }

 private:
  bool is_standard_ = true;
  std::fenv_t environment_{};
#endif
};

/// Sets this thread's rounding mode, with traps and flush-to-zero off, and restores the caller's
/// modes on every exit.
class RoundingGuard {
 public:
  explicit RoundingGuard(Rounding mode) : saved_(FloatModes::current()) {
    asm volatile("" ::: "memory");
    if (!saved_.is_standard()) FloatModes::standard().apply();
    set(mode);
  }
  ~RoundingGuard() {
    set(Rounding::nearest);
    if (!saved_.is_standard() || !FloatModes::current().is_standard()) saved_.apply();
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
  FloatModes saved_;
  Rounding mode_ = Rounding::nearest;
};

/// Returns `value`. It is computed before this point, and what uses it is computed after.
template <class Number>
Number pinned(Number value) {
  asm volatile("" : "+m"(value) : : "memory");
  return value;
}

}  // namespace cyclekit
