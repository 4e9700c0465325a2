// The threads that the solve of one kernel may use, and their tools.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "cyclekit/runtime/loops.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::basis {

/// A large kernel gets all of the context's threads. Small ones are solved side by side, with one
/// thread each.
struct Workers {
  Context& context;
  unsigned threads;

  /// `parallel_for`, unless the job is too small: `work` estimates its steps in all.
  template <class Body>
  void for_each(std::size_t count, std::uint64_t work, const Body& body) const {
    constexpr std::uint64_t kWorkPerLaunch = 50'000;  // pays for starting the threads
    if (threads > 1 && work >= kWorkPerLaunch) {
      parallel_for(context, count, body);
    } else {
      for (std::size_t index = 0; index < count; ++index) body(index, 0U);
    }
  }
};

/// Scratch space for each thread, made when that thread first asks for it.
template <class T>
class PerThread {
 public:
  explicit PerThread(const Workers& workers) : slots_(workers.threads) {}

  template <class... Arguments>
  T& get(unsigned member, Arguments&&... arguments) {
    std::optional<T>& slot = slots_[member].value;
    return slot ? *slot : slot.emplace(std::forward<Arguments>(arguments)...);
  }

 private:
  struct alignas(64) Slot {  // no two threads write one cache line
    std::optional<T> value;
  };

  std::vector<Slot> slots_;
};

}  // namespace cyclekit::basis
