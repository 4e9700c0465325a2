// Graphs that are hard for mean cycle solvers, because their best paths or cycles are long.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "cyclekit/generators/directed.hpp"

namespace cyclekit::bench {

using Family = generators::IntegerArcs (*)(Vertex size, std::uint64_t seed, Context& context);

/// The families by name. shapes.cpp says what each is and what its size counts.
std::map<std::string, Family> hard_shapes();

}  // namespace cyclekit::bench
