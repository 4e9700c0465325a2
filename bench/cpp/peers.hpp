// The other libraries' solvers. Each function builds the peer's fastest graph type and returns the
// solve, which finds the least mean (or ratio) and its cycle.
#pragma once

#include "harness.hpp"

namespace cyclekit::bench {

#ifdef CYCLEKIT_HAVE_LEMON
inline constexpr bool kHaveLemon = true;
#else
inline constexpr bool kHaveLemon = false;
#endif
#ifdef CYCLEKIT_HAVE_BOOST
inline constexpr bool kHaveBoost = true;
#else
inline constexpr bool kHaveBoost = false;
#endif

enum class LemonMethod : std::uint8_t { howard, karp, hartmann_orlin };

/// Throws unless `kHaveLemon`.
Solve lemon_solver(const Digraph& graph, LemonMethod method);

/// Boost's Howard. Throws unless `kHaveBoost`.
Solve boost_solver(const Digraph& graph, bool ratio, bool maximize);

}  // namespace cyclekit::bench
