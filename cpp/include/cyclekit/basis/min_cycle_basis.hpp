// A minimum cycle basis of an undirected graph with weights of at least 0.
//
// Every method works on the kernels that the exact reductions leave, and in integers wide enough
// that no sum is rounded. The result does not depend on the number of threads.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cyclekit/basis/reduce/zero_clusters.hpp"
#include "cyclekit/basis/search/de_pina.hpp"
#include "cyclekit/basis/search/local.hpp"
#include "cyclekit/basis/tables/horton.hpp"
#include "cyclekit/basis/tables/isometric.hpp"
#include "cyclekit/graph/graph.hpp"

namespace cyclekit::basis {

using cyclekit::EdgeSets;

enum class Method : std::uint8_t { automatic, isometric, isometric_with_wheels, horton, de_pina };

struct CycleBasis {
  /// Lightest first, each in walking order from the source of its lowest edge.
  EdgeSets cycles;
  /// For each entry of `cycles.edges`: 1 if the walk goes from source to target, else -1.
  Buffer<std::int8_t> signs;
};

namespace detail {

// The default method puts smaller blocks together, to share the cost of setting up a kernel.
inline constexpr std::size_t kBatchEdges = 1024;
// Kernels below this size get one thread each.
inline constexpr std::size_t kSmallKernelEdges = 4 * kBatchEdges;

/// Whether the default method uses all-pairs tables. They pay off on a dense block, and are then
/// not much larger than the graph; with equal weights, small searches find all cycles sooner.
template <class Weight>
bool suits_tables(const WeightedKernel<Weight>& graph) {
  constexpr std::uint64_t kLeastEdgesPerVertex = 8;
  constexpr double kMostBytesPerEdge = 800;
  const Kernel& kernel = graph.kernel();
  return kernel.num_blocks == 1 &&
         kernel.num_edges() >= kLeastEdgesPerVertex * kernel.num_vertices &&
         PathTable<Weight>::bytes_for(kernel) <= kMostBytesPerEdge * kernel.num_edges() &&
         !graph.equal_weights();
}

inline Trimming trimming_of(Method method) {
  if (method == Method::horton) return Trimming::none;
  return method == Method::isometric_with_wheels ? Trimming::wheels : Trimming::isometric;
}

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
                 "use the method \"auto\", which builds no such tables");
}

template <class Weight>
EdgeSets solve_kernel(const Kernel& kernel, std::span<const Weight> weights, Method method,
                      const Workers& workers) {
  WeightedKernel<Weight> graph(kernel, weights, workers.context);
  if (method == Method::horton) return horton_basis(graph, workers);
  if (method == Method::de_pina) return de_pina_basis(graph, workers);
  if (method == Method::automatic && !suits_tables(graph)) return sparse_basis(graph, workers);
  return isometric_basis(graph, trimming_of(method), workers);
}

/// A minimum basis under positive weights, in no order.
template <class Weight>
EdgeSets solve_positive(const EdgeList& edges, std::span<const Weight> weights, Method method,
                        Context& context) {
  Reduction reduction = reduce(edges, method == Method::automatic ? kBatchEdges : 1, context);
  const std::vector<Kernel>& kernels = reduction.kernels;
  require_tables<Weight>(kernels, method);

  std::vector<std::size_t> small;
  std::uint64_t small_work = 0;
  std::uint64_t dimension = 0;
  for (const Kernel& kernel : kernels) dimension += kernel.dimension();
  context.set_progress(0, dimension);
  const Workers all{context, context.threads()};
  std::vector<EdgeSets> bases(kernels.size());
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    if (kernels[k].num_edges() < kSmallKernelEdges && kernels.size() > 1) {
      small.push_back(k);
      small_work += kernels[k].num_edges() * 16;  // an edge costs some arc scans at the least
    } else {
      bases[k] = solve_kernel(kernels[k], weights, method, all);
    }
  }
  all.for_each(small.size(), small_work, [&](std::size_t k, unsigned /*member*/) {
    context.poll();
    bases[small[k]] = solve_kernel(kernels[small[k]], weights, method, {context, 1});
  });

  EdgeSets cycles = std::move(reduction.rings);
  Ticker ticker(context);
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    const EdgeSets basis = std::move(bases[k]);
    for (std::size_t index = 0; index < basis.size(); ++index) {
      for (const EdgeId edge : basis[index]) cycles.extend(kernels[k].chains[edge]);
      cycles.close();
      ticker.tick(basis[index].size());
    }
  }
  return cycles;
}

template <class Weight>
EdgeSets solve(const Graph& graph, std::span<const Weight> weights, Method method,
               Context& context) {
  if (!graph.weights().has_zero()) {
    return solve_positive(graph.edges(), weights, method, context);
  }
  ZeroClusters clusters(graph.edges(), graph.weights(), context);
  Buffer<Weight> positive;
  for (const EdgeId edge : clusters.positive_edges()) positive.push_back(weights[edge]);
  const EdgeSets others = solve_positive<Weight>(clusters.contracted(), positive, method, context);
  EdgeSets cycles = clusters.zero_cycles();
  for (std::size_t index = 0; index < others.size(); ++index) clusters.lift(others[index], cycles);
  return cycles;
}

/// The indices of the cycles, lightest first.
template <class Weight>
Buffer<std::uint32_t> order_by_weight(const EdgeSets& cycles, std::span<const Weight> weights,
                                      Context& context) {
  Buffer<std::pair<Weight, std::uint32_t>> keys(cycles.size());
  Ticker ticker(context);
  for (std::uint32_t index = 0; index < keys.size(); ++index) {
    keys[index] = {Weight{}, index};
    ticker.tick(cycles[index].size());
    for (const EdgeId edge : cycles[index]) keys[index].first += weights[edge];
  }
  if (!std::ranges::is_sorted(keys)) sort_ticking(keys, ticker, std::less{});
  Buffer<std::uint32_t> order(keys.size());
  std::ranges::transform(keys, order.begin(), [](const auto& key) { return key.second; });
  return order;
}

/// Puts each set of edges in walking order.
inline CycleBasis walk_cycles(const EdgeList& graph, const EdgeSets& sets,
                              std::span<const std::uint32_t> order, Context& context) {
  CycleBasis basis;
  Buffer<std::int64_t> starts(sets.size());
  basis.cycles.offsets.reserve(sets.size() + 1);
  for (const std::uint32_t index : order) {
    starts[index] = basis.cycles.offsets.back();
    basis.cycles.offsets.push_back(starts[index] + std::ssize(sets[index]));
  }
  basis.cycles.edges.resize(sets.edges.size());
  basis.signs.resize(sets.edges.size());

  Buffer<EdgeId> both_edges(graph.num_vertices, 0);  // by vertex: the XOR of its two on the cycle
  Ticker ticker(context);
  for (std::size_t index = 0; index < sets.size(); ++index) {
    const std::span<const EdgeId> set = sets[index];
    ticker.tick(set.size());
    for (const EdgeId edge : set) {
      both_edges[graph.sources[edge]] ^= edge;
      both_edges[graph.targets[edge]] ^= edge;
    }
    EdgeId edge = std::ranges::min(set);
    Vertex v = graph.sources[edge];
    const auto start = static_cast<std::size_t>(starts[index]);
    for (std::size_t place = start; place < start + set.size(); ++place) {
      basis.cycles.edges[place] = edge;
      basis.signs[place] = v == graph.sources[edge] ? 1 : -1;
      v ^= graph.sources[edge] ^ graph.targets[edge];
      edge ^= std::exchange(both_edges[v], 0);
    }
  }
  return basis;
}

/// Calls `task(weights)` with the weights as integers that no search can overflow. Where all
/// positive weights are equal they become 1, which orders the cycles alike.
template <class Task>
auto with_weights(const Column& column, const Task& task) {
  if (const std::size_t edge = column.first_negative(); edge < column.size()) {
    throw InputError("edge " + std::to_string(edge) + ": the weight is negative");
  }
  const auto all_equal = [&](auto values) {
    std::size_t first = 0;
    for (std::size_t edge = 0; edge < values.size(); ++edge) {
      if (column.sign(first) == 0) first = edge;
      if (column.sign(edge) != 0 &&
          std::bit_cast<std::uint64_t>(values[edge]) != std::bit_cast<std::uint64_t>(values[first]))
        return false;
    }
    return true;
  };
  const bool unit = column.is_float() ? all_equal(column.floats()) : all_equal(column.integers());
  const int bits = (unit ? 1 : column.bits()) + bits_of(column.size()) + kSearchBits;
  return with_integer(bits, [&]<class Weight>(std::type_identity<Weight>) {
    Buffer<Weight> weights(column.size());
    for (std::size_t edge = 0; edge < column.size(); ++edge) {
      weights[edge] = unit ? Weight{column.sign(edge)} : column.get<Weight>(edge);
    }
    return task(std::span<const Weight>(weights));
  });
}

}  // namespace detail

/// Throws `InputError` at a negative weight, and `TooLargeError` if a named method's tables would
/// not fit in memory.
inline CycleBasis min_cycle_basis(const Graph& graph, Method method, Context& context) {
  return detail::with_weights(graph.weights(), [&](auto weights) {
    const EdgeSets sets = detail::solve(graph, weights, method, context);
    return detail::walk_cycles(graph.edges(), sets, detail::order_by_weight(sets, weights, context),
                               context);
  });
}

/// How many candidates Horton's method or an isometric one has on the graph's kernels: the usual
/// measure of a trimming. The weights must be positive.
inline std::uint64_t count_candidates(const Graph& graph, Method method, Context& context) {
  return detail::with_weights(graph.weights(), [&]<class Weight>(std::span<const Weight> weights) {
    if (graph.weights().has_zero()) throw InputError("a weight is zero");
    const Reduction reduction = reduce(graph.edges(), 1, context);
    detail::require_tables<Weight>(reduction.kernels, Method::horton);
    std::uint64_t count = reduction.rings.size();
    for (const Kernel& kernel : reduction.kernels) {
      const WeightedKernel<Weight> weighted(kernel, weights, context);
      Candidates<Weight> candidates(weighted, detail::trimming_of(method),
                                    {context, context.threads()});
      const std::vector<std::uint8_t> spent(kernel.num_edges(), 0);
      while (!candidates.exhausted()) count += candidates.next_band(spent).size();
    }
    return count;
  });
}

}  // namespace cyclekit::basis
