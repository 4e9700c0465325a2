// What one solve shares between its threads: their number, cancellation and progress.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <thread>
#include <utility>

#include "cyclekit/numeric/rounding.hpp"
#include "cyclekit/runtime/errors.hpp"
#include "cyclekit/runtime/system.hpp"

namespace cyclekit {

/// The thread that calls a kernel makes one context for that call.
class Context {
 public:
  /// The hook is called about ten times a second, on the thread that made the context and under
  /// rounding to nearest. `total` is 0 where it is unknown. An exception from it ends the solve.
  using Hook = std::function<void(std::uint64_t done, std::uint64_t total)>;

  /// `threads == 0` means every available core.
  explicit Context(unsigned threads = 0, Hook hook = {})
      : threads_(threads), hook_(std::move(hook)) {
    prepare_for_exceptions();
  }

  [[nodiscard]] unsigned threads() const { return threads_ != 0 ? threads_ : available_threads(); }

  /// Makes every later `poll` throw. Any thread may call this.
  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }

  /// Throws if the solve should stop. Any thread may call this. It reads the clock, so inner loops
  /// go through a `Ticker`.
  [[gnu::noinline]] void poll() {
    if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
    if (!hook_ || std::this_thread::get_id() != owner_) return;
    if (Clock::now() - last_hook_ < kHookInterval) return;
    const RoundingGuard nearest(Rounding::nearest);
    hook_(done_.load(std::memory_order_relaxed), total_.load(std::memory_order_relaxed));
    last_hook_ = Clock::now();
  }

  void set_progress(std::uint64_t done, std::uint64_t total) {
    done_.store(done, std::memory_order_relaxed);
    total_.store(total, std::memory_order_relaxed);
  }
  void advance_progress(std::uint64_t steps = 1) {
    done_.fetch_add(steps, std::memory_order_relaxed);
  }

 private:
  using Clock = std::chrono::steady_clock;
  // A shorter interval answers Ctrl-C sooner, but takes Python's interpreter lock more often.
  static constexpr std::chrono::milliseconds kHookInterval{100};

  unsigned threads_;
  Hook hook_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point last_hook_ = Clock::now();
  std::atomic<bool> cancelled_{false};
  std::atomic<std::uint64_t> done_{0};
  std::atomic<std::uint64_t> total_{0};
};

/// Counts one thread's work, in arcs or the like, and polls the context now and then.
class Ticker {
 public:
  explicit Ticker(Context& context) : context_(&context) {}

  void tick(std::uint64_t work = 1) {
    work_ += work;
    if (work_ >= kWorkPerPoll) [[unlikely]] {
      work_ = 0;
      context_->poll();
    }
  }

 private:
  // This many cheap steps hide the cost of reading the clock. Even steps of a few microseconds
  // still reach a poll within a tenth of a second.
  static constexpr std::uint64_t kWorkPerPoll = 1U << 14;

  Context* context_;
  std::uint64_t work_ = 0;
};

}  // namespace cyclekit
