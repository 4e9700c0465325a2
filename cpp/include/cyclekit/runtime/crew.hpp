// Threads that help one leading thread with many short parallel loops.
//
// A `Team` meets at barriers, so it runs at the pace of its slowest member. That is very slow if
// the system gives two members one core, as it may for some milliseconds after a thread starts. The
// leader of a `Crew` waits only for tasks that a helper has already begun, and does all others
// itself, so a helper that gets no core costs next to nothing.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <thread>
#include <utility>

#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/function_ref.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit {

class Crew {
 public:
  /// The leader works alone, except during `with_helpers`.
  explicit Crew(Context& context) : context_(context) {}

  /// The number of threads, the leader included.
  [[nodiscard]] unsigned size() const { return size_; }

  /// Runs `lead()` on this thread, while up to `threads` - 1 others stand by for its loops.
  template <class Lead>
  void with_helpers(unsigned threads, const Lead& lead) {
    struct Dismissal {
      Crew& crew;
      ~Dismissal() {
        crew.size_ = 1;
        crew.dismissed_.store(true, std::memory_order_relaxed);
      }
    };
    dismissed_ = false;
    run_team(context_, threads, [&](Team& team, unsigned member) {
      if (member != 0) return help();
      const Dismissal dismissal{*this};
      size_ = team.size();
      lead();
    });
  }

  /// Calls `body(index)` for every index below `count`, and returns when all calls have. Only the
  /// leader may call this. It polls the context between tasks, so each should be short.
  template <class Body>
  void for_each(std::uint32_t count, const Body& body) {
    if (size_ == 1 || count == 1) {
      for (std::uint32_t index = 0; index < count; ++index) {
        if (index > 0) context_.poll();
        body(index);
      }
      return;
    }
    share(count, body);
  }

 private:
  // A waiting thread first spins, then yields its core, and a helper at last sleeps between looks.
  static constexpr unsigned kSpins = 4096;
  static constexpr unsigned kYields = 16384;
  static constexpr std::chrono::microseconds kSleep{50};

  using Task = FunctionRef<void(std::uint32_t index)>;

  void share(std::uint32_t count, Task task) {
    task_ = &task;
    count_ = count;
    finished_.store(0, std::memory_order_relaxed);
    unclaimed_.store(count, std::memory_order_release);
    while (run_one_task()) keep_failure([&] { context_.poll(); });
    for (unsigned waits = 0; finished_.load(std::memory_order_acquire) != count; ++waits) {
      if (waits >= kSpins) std::this_thread::yield();
    }
    if (failed_.exchange(false)) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

  void help() {
    for (unsigned waits = 0; !dismissed_.load(std::memory_order_relaxed); ++waits) {
      if (run_one_task()) {
        waits = 0;
      } else if (waits >= kSpins + kYields) {
        std::this_thread::sleep_for(kSleep);
      } else if (waits >= kSpins) {
        std::this_thread::yield();
      }
    }
  }

  /// Returns false if no task is left. The loop's description is read only after a task has been
  /// claimed, and the leader cannot replace it until that task has finished.
  bool run_one_task() {
    std::uint32_t left = unclaimed_.load(std::memory_order_relaxed);
    do {
      if (left == 0) return false;
    } while (!unclaimed_.compare_exchange_weak(left, left - 1, std::memory_order_acquire,
                                               std::memory_order_relaxed));
    keep_failure([&] { (*task_)(count_ - left); });
    finished_.fetch_add(1, std::memory_order_release);
    return true;
  }

  /// An exception must wait until no task uses the leader's stack. Later steps are skipped.
  template <class Step>
  void keep_failure(const Step& step) {
    if (failed_.load(std::memory_order_relaxed)) return;
    try {
      step();
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
  }

  Context& context_;
  unsigned size_ = 1;
  const Task* task_ = nullptr;
  std::uint32_t count_ = 0;
  std::atomic<std::uint32_t> unclaimed_{0};
  std::atomic<std::uint32_t> finished_{0};
  std::atomic<bool> failed_{false};
  std::atomic<bool> dismissed_{false};
  std::exception_ptr failure_;
};

}  // namespace cyclekit
