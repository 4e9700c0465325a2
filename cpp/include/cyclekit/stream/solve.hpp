// The entry to the methods that find an optimal mean cycle by reading the arcs in passes. They need
// only the arcs that leave a vertex, so the graph need not be stored.
//
// A solve has three steps:
//
//   1. Making a `Stream` surveys the arcs, and fixes the costs to minimise (stream.hpp).
//   2. A method finds a cycle, and distances that prove a bound (solution.hpp).
//        howard/      is exact, and usually needs few passes.
//        karp/        has `karp` and `two_pass`, which need O(n) passes on every graph.
//        balancing/   comes within epsilon of the optimum.
//      All but Howard's method solve one strong component at a time (components.hpp), and then
//      join the proofs (findings.hpp). Their inner loops are in simd/.
//   3. The arcs of the cycle are looked up, to give their ids.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cyclekit/stream/balancing/balancing.hpp"
#include "cyclekit/stream/howard/howard.hpp"
#include "cyclekit/stream/karp/karp.hpp"
#include "cyclekit/stream/karp/two_pass.hpp"

namespace cyclekit::stream {

enum class Method : std::uint8_t { automatic, howard, karp, two_pass, balancing };

/// The names that users know the methods by, in the order of `Method`.
inline constexpr std::array<std::string_view, 5> kMethodNames{"auto", "howard", "karp", "two_pass",
                                                              "balancing"};

inline std::string_view name_of(Method method) {
  return kMethodNames[static_cast<std::size_t>(method)];
}

inline Method method_named(std::string_view name) {
  const auto found = std::ranges::find(kMethodNames, name);
  if (found == kMethodNames.end()) throw InputError("unknown method " + std::string(name));
  return static_cast<Method>(found - kMethodNames.begin());
}

struct SolveOptions {
  Method method = Method::automatic;
  /// The gap that balancing may leave, in the units of the weights.
  double epsilon = 0.01;
  /// Chooses the order of the sweeps of balancing.
  std::uint64_t seed = 0;
  /// `automatic` leaves Howard's method for `two_pass` after looking at this many times n m arcs,
  /// which keeps the worst case polynomial. `two_pass` itself looks at up to 3 n m.
  double howard_work = 30;
};

struct Answer {
  Method method;  ///< the one that found the solution, so never `automatic`
  Solution solution;
  Buffer<std::int64_t> arc_ids;  ///< of the cycle's arcs, counted row by row
};

inline Answer solve(Stream& stream, const SolveOptions& options, Context& context) {
  const auto answer = [&](Method method, Solution solution) {
    Buffer<std::int64_t> ids = arc_ids(stream, solution.cycle, context);
    return Answer{method, std::move(solution), std::move(ids)};
  };
  const Method method = options.method;
  if (method == Method::balancing) {
    return answer(method, balancing(stream, options.epsilon, options.seed, context));
  }
  if (method == Method::karp) return answer(method, karp(stream, context));
  if (method != Method::two_pass) {
    const double nm = static_cast<double>(stream.num_arcs()) * stream.num_vertices();
    const double work_limit = method == Method::automatic ? options.howard_work * nm : kInfinity;
    if (std::optional<Solution> solution = howard(stream, context, work_limit)) {
      return answer(Method::howard, std::move(*solution));
    }
  }
  return answer(Method::two_pass, two_pass(stream, context));
}

}  // namespace cyclekit::stream
