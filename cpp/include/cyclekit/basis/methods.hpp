// The methods that solve one kernel, and how the default chooses between them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "cyclekit/basis/search/de_pina.hpp"
#include "cyclekit/basis/search/local.hpp"
#include "cyclekit/basis/tables/horton.hpp"
#include "cyclekit/basis/tables/isometric.hpp"

namespace cyclekit::basis {

enum class Method : std::uint8_t { automatic, isometric, isometric_with_wheels, horton, de_pina };

/// `Method::automatic` chooses for each kernel, so one solve can use both ways or neither.
struct Choices {
  bool local_searches = false;
  bool tables = false;
};

struct KernelBasis {
  EdgeSets cycles;  ///< sets of the kernel's edges, in no order
  bool from_tables = false;
};

/// Whether the default method uses all-pairs tables. They pay off on a dense block, and are then
/// not much larger than the graph. With equal weights, local searches find all cycles sooner.
template <class Weight>
bool suits_tables(const WeightedKernel<Weight>& graph) {
  constexpr std::uint64_t kMinEdgesPerVertex = 8;
  constexpr double kMaxBytesPerEdge = 800;
  const Kernel& kernel = graph.kernel();
  return kernel.num_blocks == 1 && kernel.num_edges() >= kMinEdgesPerVertex * kernel.num_vertices &&
         PathTable<Weight>::bytes_for(kernel) <= kMaxBytesPerEdge * kernel.num_edges() &&
         !graph.equal_weights();
}

inline Trimming trimming_of(Method method) {
  if (method == Method::horton) return Trimming::none;
  return method == Method::isometric_with_wheels ? Trimming::wheels : Trimming::isometric;
}

/// Throws `TooLargeError` before any work is done, if a named method's tables would not fit.
template <class Weight>
void require_tables(const std::vector<Kernel>& kernels, Method method) {
  if (method == Method::automatic || kernels.empty()) return;
  const auto bytes = [&](const Kernel& kernel) {
    return method == Method::de_pina ? de_pina_bytes(kernel)
                                     : Candidates<Weight>::bytes_for(kernel);
  };
  const Kernel& largest = *std::ranges::max_element(kernels, {}, bytes);
  require_memory(bytes(largest),
                 "this method, on a block of " + std::to_string(largest.num_vertices) +
                     " branch vertices and " + std::to_string(largest.dimension()) + " cycles,",
                 kAdviceForTables);
}

/// The local searches may remove arcs from `graph`.
template <class Weight>
KernelBasis solve_kernel(WeightedKernel<Weight>& graph, Method method, const Workers& workers) {
  if (method == Method::de_pina) return {de_pina_basis(graph, workers), false};
  if (method == Method::horton) return {horton_basis(graph, workers), true};
  if (method == Method::automatic && !suits_tables(graph)) {
    return {local_basis(graph, workers), false};
  }
  return {isometric_basis(graph, trimming_of(method), workers), true};
}

}  // namespace cyclekit::basis
