// How the threads are shared among kernels, and within the solve of one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "cyclekit/basis/reduce/kernel.hpp"
#include "cyclekit/runtime/function_ref.hpp"
#include "cyclekit/runtime/loops.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::basis {

/// The threads that the solve of one kernel may use.
struct Workers {
  Context& context;
  unsigned threads;

  /// Whether a job of this many steps is worth the time that starting threads takes.
  [[nodiscard]] bool pays_for_threads(std::uint64_t work) const {
    constexpr std::uint64_t kWorkPerLaunch = 50'000;
    return threads > 1 && work >= kWorkPerLaunch;
  }

  /// Acts as `parallel_for`, but keeps a small job on this thread. `work` estimates all its steps.
  void for_each(std::size_t count, std::uint64_t work,
                FunctionRef<void(std::size_t index, unsigned member)> body) const {
    if (pays_for_threads(work)) {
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

/// Calls `solve(k, workers)` for each kernel k. A large kernel gets all of the context's threads,
/// and small ones are solved side by side with one thread each. The calls together advance the
/// progress by one for each cycle of a basis.
inline void for_each_kernel(const std::vector<Kernel>& kernels, Context& context,
                            FunctionRef<void(std::size_t, const Workers&)> solve) {
  constexpr std::size_t kMinEdgesForThreads = 4 * kBatchEdges;
  constexpr std::uint64_t kMinWorkPerEdge = 16;
  std::uint64_t dimension = 0;
  std::uint64_t num_edges = 0;
  for (const Kernel& kernel : kernels) {
    dimension += kernel.dimension();
    num_edges += kernel.num_edges();
  }
  context.set_progress(0, dimension);
  // Asking the system for the number of cores would be a large part of solving a molecule.
  const Workers all{context, num_edges < kBatchEdges / 4 ? 1 : context.threads()};

  std::vector<std::size_t> small;
  std::uint64_t small_work = 0;
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    if (kernels[k].num_edges() < kMinEdgesForThreads && kernels.size() > 1) {
      small.push_back(k);
      small_work += kernels[k].num_edges() * kMinWorkPerEdge;
    } else {
      solve(k, all);
    }
  }
  all.for_each(small.size(), small_work, [&](std::size_t k, unsigned /*member*/) {
    context.poll();
    solve(small[k], {context, 1});
  });
}

}  // namespace cyclekit::basis
