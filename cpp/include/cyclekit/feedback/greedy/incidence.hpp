// The arcs at each vertex, with all that the greedy order and its local moves read of them.
#pragma once

#include <cstddef>
#include <numeric>
#include <span>

#include "cyclekit/feedback/network.hpp"

namespace cyclekit::feedback {

/// An arc as one of its ends sees it.
template <class Cost>
struct ArcEnd {
  Cost change;  ///< the cost if the arc leaves, minus that if it enters, and 0 if it is protected
  Vertex neighbor;
  bool leaves;
  bool is_protected;
};

template <class Cost>
class Incidence {
 public:
  /// The network must have no loops. Each list is in the order of the arcs.
  Incidence(const Network<Cost>& network, Context& context)
      : offsets_(std::size_t{network.num_vertices} + 2, 0),
        ends_(2 * std::size_t{network.num_arcs()}) {
    // As in `build_adjacency`, filling moves offsets_[v + 1] from v's first slot to its end.
    for_each_index(network.num_arcs(), context, [&](EdgeId arc) {
      ++offsets_[network.tails[arc] + 2];
      ++offsets_[network.heads[arc] + 2];
    });
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    for_each_index(network.num_arcs(), context, [&](EdgeId arc) {
      const Vertex tail = network.tails[arc];
      const Vertex head = network.heads[arc];
      const bool is_protected = network.is_protected(arc);
      const Cost cost = is_protected ? Cost{0} : network.costs[arc];
      ends_[offsets_[tail + 1]++] = {cost, head, true, is_protected};
      ends_[offsets_[head + 1]++] = {-cost, tail, false, is_protected};
    });
  }

  [[nodiscard]] std::span<const ArcEnd<Cost>> operator[](Vertex v) const {
    return std::span(ends_).subspan(offsets_[v], offsets_[v + 1] - offsets_[v]);
  }

 private:
  Buffer<EdgeId> offsets_;
  Buffer<ArcEnd<Cost>> ends_;
};

}  // namespace cyclekit::feedback
