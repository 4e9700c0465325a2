// De Pina's witnesses, as lists.
//
// A witness is a set of edges, its support, that meets every cycle taken so far an even number of
// times. The label of an edge is the set of witnesses that hold it. A cycle is independent of
// the cycles taken exactly if it meets some witness an odd number of times, that is, if the labels
// of its edges do not sum to zero over GF(2). Taking it uses up one witness.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "cyclekit/basis/witnesses/id_list.hpp"
#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/memory.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

using WitnessId = std::uint32_t;

class SparseWitnesses {
 public:
  /// One thread's space for sums of labels.
  struct Scratch {
    std::vector<WitnessId> sum;
    std::vector<WitnessId> spare;
  };

  /// Starts with one witness for each edge outside a spanning forest.
  SparseWitnesses(EdgeId num_edges, std::span<const EdgeId> cotree_edges, Context& context)
      : labels_(num_edges), supports_(cotree_edges.size()), ticker_(context) {
    for (const EdgeId& edge : cotree_edges) {
      labels_[edge].append({&dimension_, 1});
      supports_[dimension_++].append({&edge, 1});
    }
    num_entries_ = num_labelled_ = dimension_;
  }

  /// How many witnesses are left, and so how many cycles are still to be taken.
  [[nodiscard]] WitnessId dimension() const { return dimension_; }
  [[nodiscard]] std::size_t num_labelled() const { return num_labelled_; }
  /// The sum of the sizes of all labels, or of some edges' labels.
  [[nodiscard]] std::size_t num_entries() const { return num_entries_; }
  [[nodiscard]] std::size_t num_entries(std::span<const EdgeId> edges) const {
    std::size_t count = 0;
    for (const EdgeId edge : edges) count += labels_[edge].size();
    return count;
  }
  [[nodiscard]] EdgeId num_edges() const { return static_cast<EdgeId>(labels_.size()); }
  /// One more than the largest id that a witness ever had.
  [[nodiscard]] WitnessId num_ids() const { return static_cast<WitnessId>(supports_.size()); }
  [[nodiscard]] bool alive(WitnessId witness) const { return !supports_[witness].empty(); }
  [[nodiscard]] bool labelled(EdgeId edge) const { return !labels_[edge].empty(); }
  /// Returns the witnesses that hold the edge, in rising order.
  [[nodiscard]] std::span<const WitnessId> label(EdgeId edge) const { return labels_[edge].ids(); }

  /// Returns the edges of the witness in rising order, or none once it is used up. The span is
  /// valid until the next change.
  std::span<const EdgeId> support(WitnessId witness) {
    IdList& list = supports_[witness];
    const std::span<EdgeId> edges = list.ids();
    if (edges.size() <= 1) return edges;
    ticker_.tick(edges.size());
    sort_items(edges);
    std::size_t kept = 0;
    for (const EdgeId edge : edges) {
      if (kept > 0 && edges[kept - 1] == edge) {
        --kept;
      } else if (labelled(edge)) {
        edges[kept++] = edge;
      }
    }
    list.truncate(kept);
    return list.ids();
  }

  /// Whether the labels of these edges sum to something other than zero.
  bool independent(std::span<const EdgeId> edges, Scratch& scratch) const {
    scratch.sum.clear();
    for (const EdgeId edge : edges) {
      if (!labelled(edge)) continue;
      add(scratch.sum, label(edge), scratch.spare);
      scratch.sum.swap(scratch.spare);
    }
    return !scratch.sum.empty();
  }

  /// Takes the cycle and returns true, if it is independent. Of the witnesses that meet it an odd
  /// number of times, the smallest is added to the others and used up.
  bool take(std::span<const EdgeId> cycle) {
    ticker_.tick(cycle.size());
    if (!independent(cycle, scratch_)) return false;
    const std::vector<WitnessId>& odd = scratch_.sum;
    const WitnessId pivot =
        std::ranges::min(odd, {}, [&](WitnessId witness) { return supports_[witness].size(); });
    const std::span<const EdgeId> edges = support(pivot);
    for (const EdgeId edge : edges) {
      add(label(edge), odd, scratch_.spare);
      set_label(edge, scratch_.spare);
      ticker_.tick(odd.size() + scratch_.spare.size());
    }
    for (const WitnessId witness : odd) {
      if (witness != pivot) add_to_support(witness, edges);
    }
    use_up(pivot);
    return true;
  }

  /// Takes a cycle through the only edge of `witness`, when that edge then leaves the graph.
  void take_and_remove_edge(WitnessId witness) {
    set_label(support(witness)[0], {});
    use_up(witness);
  }

 private:
  static void add(std::span<const WitnessId> left, std::span<const WitnessId> right,
                  std::vector<WitnessId>& sum) {
    sum.clear();
    std::ranges::set_symmetric_difference(left, right, std::back_inserter(sum));
  }

  void set_label(EdgeId edge, std::span<const WitnessId> witnesses) {
    num_entries_ = num_entries_ - labels_[edge].size() + witnesses.size();
    num_labelled_ = num_labelled_ - (labelled(edge) ? 1 : 0) + (witnesses.empty() ? 0 : 1);
    labels_[edge].assign(witnesses);
  }

  /// Only appends, so that many small additions to a long support stay cheap. Pairs cancel when
  /// the support is read or its list is full.
  void add_to_support(WitnessId witness, std::span<const EdgeId> edges) {
    IdList& list = supports_[witness];
    const bool full = list.room() < edges.size();
    list.append(edges);
    if (full) list.reserve(2 * support(witness).size());
  }

  void use_up(WitnessId witness) {
    supports_[witness].truncate(0);
    --dimension_;
  }

  Buffer<IdList> labels_;
  Buffer<IdList> supports_;
  WitnessId dimension_ = 0;
  std::size_t num_labelled_ = 0;
  std::size_t num_entries_ = 0;
  Scratch scratch_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
