// The default method on sparse kernels, called "local" because its searches stay near the cycles
// that they find. Its memory is in proportion to the graph as long as the witnesses stay short.
//
// De Pina's step (odd_cycle.hpp) is valid for any witness, in any order. So the short witnesses go
// first, and each costs a few searches that reach no further than its cycle. That settles nearly
// all of a mesh, a street map or a power grid. Witnesses that overlap much, or whose searches are
// expensive, are left to the outward search (outward.hpp), which serves all of them at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "cyclekit/basis/search/odd_cycle.hpp"
#include "cyclekit/basis/search/outward.hpp"

namespace cyclekit::basis {
namespace detail {

/// Applies de Pina's step to the short witnesses, in passes that double the limit on their size.
template <class Weight>
class ShortWitnessPasses {
 public:
  ShortWitnessPasses(const WeightedKernel<Weight>& graph, SparseWitnesses& witnesses,
                     OddCycleFinder<Weight>& finder, Context& context, EdgeSets& basis)
      : graph_(graph), witnesses_(witnesses), finder_(finder), context_(context), basis_(basis) {}

  /// A step costs more as witnesses get longer, so the passes pay only while each leaves about half
  /// of the witnesses that it met. They do so on graphs that are nearly planar.
  void run() {
    Buffer<WitnessId> waiting = identity(witnesses_.num_ids());
    for (std::size_t max_size = 1; !waiting.empty(); max_size *= 2) {
      const double before = witnesses_.dimension();
      std::size_t kept = 0;
      for (const WitnessId witness : waiting) {
        if (max_size == 1 &&
            2 * futile_work_ > work_ + (kMaxFutileWorkPerEdge * graph_.num_edges()))
          return;
        if (take_cycles(witness, max_size)) waiting[kept++] = witness;
      }
      waiting.resize(kept);
      if (max_size >= kSurePassSize && witnesses_.dimension() > kMaxShareLeft * before) return;
      if (max_size >= kLongSupport && witnesses_.dimension() <= kFewCycles) return;
    }
  }

 private:
  // The passes up to this size are always made.
  static constexpr std::size_t kSurePassSize = 4;
  // A later pass is made only if the one before has left at most this share of the witnesses.
  static constexpr double kMaxShareLeft = 0.6;
  // The last few witnesses are left to the outward search if they are longer than this, because it
  // can shorten them first.
  static constexpr std::size_t kLongSupport = 64;
  static constexpr std::size_t kFewCycles = 4;
  // In an expander the first pass is expensive, and the outward search is hardly faster for it. It
  // is given up once futile steps have scanned this many arcs for each edge more than the others.
  static constexpr std::uint64_t kMaxFutileWorkPerEdge = 24;
  // One step may scan this many arcs for each edge of the graph.
  static constexpr std::uint64_t kMaxStepWorkPerEdge = 4;
  // The edges of a witness may on average lie in this many witnesses. A higher overlap would repeat
  // the same searches for several of them, where the outward search shares them.
  static constexpr std::size_t kMaxOverlap = 3;
  // After the sure passes, the graph has shown that steps pay, and the limit is higher.
  static constexpr std::size_t kMaxLateOverlap = 8;
  // A cycle whose labels hold more entries than this is not taken, as it would lengthen many
  // witnesses.
  static constexpr std::size_t kMaxCycleEntries = 256;

  /// A step for a single edge beats the outward search if that edge is the heaviest of its cycle,
  /// as the step need not search that far. It must also leave few other witnesses longer.
  [[nodiscard]] bool futile(EdgeId own) const {
    constexpr std::size_t kMaxEntries = 3;
    if (finder_.cycle().size() <= 4)
      return false;  // triangles and squares never take a long search
    const auto as_heavy = [&](EdgeId edge) {
      return edge != own && graph_.weight(edge) >= graph_.weight(own);
    };
    return witnesses_.num_entries(finder_.cycle()) > kMaxEntries ||
           std::ranges::any_of(finder_.cycle(), as_heavy);
  }

  /// Takes cycles until the witness is used up. Returns whether a later pass should try it again.
  bool take_cycles(WitnessId witness, std::size_t max_size) {
    while (witnesses_.alive(witness)) {
      const std::span<const EdgeId> support = witnesses_.support(witness);
      if (support.size() > max_size) return true;
      const std::size_t max_overlap = max_size > kSurePassSize ? kMaxLateOverlap : kMaxOverlap;
      if (witnesses_.num_entries(support) > max_overlap * support.size()) return true;
      const bool found =
          finder_.find(support, {kMaxStepWorkPerEdge * graph_.num_edges(), kHubDegree});
      work_ += finder_.work();
      if (max_size == 1 && (!found || futile(support[0]))) futile_work_ += finder_.work();
      if (!found) break;
      // No other cycle needs an edge that is at least as heavy as a path between its ends.
      const Weight& own = graph_.weight(support[0]);
      if (support.size() == 1 && finder_.weight() <= own + own) {
        finder_.remove(support[0]);
        witnesses_.take_and_remove_edge(witness);
      } else if (witnesses_.num_entries(finder_.cycle()) <= kMaxCycleEntries) {
        witnesses_.take(finder_.cycle());
      } else {
        break;
      }
      basis_.add(finder_.cycle());
      context_.advance_progress();
    }
    return false;
  }

  const WeightedKernel<Weight>& graph_;
  SparseWitnesses& witnesses_;
  OddCycleFinder<Weight>& finder_;
  Context& context_;
  EdgeSets& basis_;
  std::uint64_t work_ = 0;         // the arcs scanned so far
  std::uint64_t futile_work_ = 0;  // the part of them that futile steps scanned
};

}  // namespace detail

template <class Weight>
EdgeSets local_basis(WeightedKernel<Weight>& graph, const Workers& workers) {
  SparseWitnesses lists(graph.num_edges(), graph.cotree_edges(workers.context), workers.context);
  OddCycleFinder<Weight> finder(graph, workers.context);
  EdgeSets basis;
  detail::ShortWitnessPasses<Weight>(graph, lists, finder, workers.context, basis).run();
  if (lists.dimension() > 0) {
    graph.remove_arcs_if([&](const auto& arc) { return finder.removed(arc.edge); });
    Witnesses witnesses(lists, workers);
    complete_outward(graph, witnesses, finder, workers, basis);
  }
  return basis;
}

}  // namespace cyclekit::basis
