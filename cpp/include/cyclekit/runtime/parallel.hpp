// Fork-join parallelism. Threads live for one call, so there is no pool for fork() to break;
// starting one costs some tens of microseconds, so callers keep small jobs on one thread. Calls do
// not nest.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/function_ref.hpp"

namespace cyclekit {

/// The threads of one `run_team` call.
class Team {
 public:
  using Task = FunctionRef<void(Team& team, unsigned member)>;

  [[nodiscard]] unsigned size() const { return size_.load(std::memory_order_acquire); }

  /// Waits until every member has called this, or throws once one has failed. The wait keeps the
  /// core busy, so it suits phases that are short and of even length.
  void synchronize() {
    const unsigned phase = phase_.load(std::memory_order_acquire);
    if (arrived_.fetch_add(1, std::memory_order_acq_rel) + 1 == size()) {
      arrived_.store(0, std::memory_order_relaxed);
      phase_.store(phase + 1, std::memory_order_release);
      return;
    }
    for (unsigned spins = 0; phase_.load(std::memory_order_acquire) == phase; ++spins) {
      if (spins < kSpinsBeforeYield) continue;
      context_->poll();
      std::this_thread::yield();
    }
  }

 private:
  friend void run_team(Context& context, unsigned size, const Task& task);

  // Spinning for longer ends a wait sooner, but wastes time when members share a core.
  static constexpr unsigned kSpinsBeforeYield = 4096;

  explicit Team(Context& context) : context_(&context) {}

  void run(unsigned size, const Task& task) {
    const FloatModes modes = FloatModes::current();
    std::vector<std::thread> workers;
    workers.reserve(size);
    try {
      for (unsigned member = 1; member < size; ++member) {
        workers.emplace_back([&, member] {
          prepare_for_exceptions();
          modes.apply();
          while (this->size() == 0) std::this_thread::yield();
          record_failure([&] { task(*this, member); });
          const std::scoped_lock lock(mutex_);
          ++finished_;
          changed_.notify_one();
        });
      }
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): a smaller team will do
    }
    size_.store(static_cast<unsigned>(workers.size()) + 1, std::memory_order_release);
    record_failure([&] {
      task(*this, 0);
      while (!all_finish_soon(workers.size())) context_->poll();
    });
    for (std::thread& worker : workers) worker.join();
    if (failure_) std::rethrow_exception(failure_);
  }

  bool all_finish_soon(std::size_t workers) {
    std::unique_lock lock(mutex_);
    return changed_.wait_for(lock, std::chrono::milliseconds(20),
                             [&] { return finished_ == workers; });
  }

  /// Keeps the first exception, which is the cause. The other members then throw `Cancelled`.
  template <class Step>
  void record_failure(const Step& step) {
    try {
      step();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      context_->cancel();
    }
  }

  Context* context_;
  std::atomic<unsigned> size_{0};
  std::atomic<unsigned> arrived_{0};
  std::atomic<unsigned> phase_{0};
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t finished_ = 0;
  std::exception_ptr failure_;
};

/// Runs `task(team, member)` on up to `size` threads, each under the caller's rounding mode. The
/// caller is member 0. The team is smaller if the system refuses a thread, so ask `team.size()`.
[[gnu::noinline]] inline void run_team(Context& context, unsigned size, const Team::Task& task) {
  Team team(context);
  if (size > 1 && has_room_for_threads()) {
    team.run(size, task);
  } else {
    team.size_ = 1;
    task(team, 0);
  }
}

/// Calls `body(index, member)` for every index below `count`, handing them out one at a time in
/// rising order. `member < context.threads()` picks a thread's scratch space.
inline void parallel_for(Context& context, std::size_t count,
                         FunctionRef<void(std::size_t index, unsigned member)> body) {
  std::atomic<std::size_t> next{0};
  const auto size = static_cast<unsigned>(std::min<std::size_t>(context.threads(), count));
  run_team(context, size, [&](Team& /*team*/, unsigned member) {
    for (std::size_t index = next++; index < count; index = next++) {
      context.poll();
      body(index, member);
    }
  });
}

}  // namespace cyclekit
