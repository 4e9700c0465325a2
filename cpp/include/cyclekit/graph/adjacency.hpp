// Compressed adjacency lists, built by a counting sort in O(n + m).
//
// All lists stand one after the other in flat arrays. A position in those arrays is called a slot,
// and the vertex whose list holds a slot is its owner.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

/// Vertex v owns the slots offsets[v] to offsets[v + 1] - 1, in the order of their edge ids.
struct Adjacency {
  Buffer<EdgeId> offsets{0};
  Buffer<Vertex> neighbors;  ///< by slot: the edge's other end
  Buffer<EdgeId> edge_ids;   ///< by slot

  [[nodiscard]] Vertex num_vertices() const { return static_cast<Vertex>(offsets.size() - 1); }
  [[nodiscard]] EdgeId num_slots() const { return offsets.back(); }
  [[nodiscard]] EdgeId begin(Vertex v) const { return offsets[v]; }
  [[nodiscard]] EdgeId end(Vertex v) const { return offsets[v + 1]; }
  [[nodiscard]] EdgeId degree(Vertex v) const { return end(v) - begin(v); }
  [[nodiscard]] std::span<const Vertex> neighbors_of(Vertex v) const {
    return std::span(neighbors).subspan(begin(v), degree(v));
  }

  /// Returns the owner of each slot. With it, a loop over slots needs no branch on degrees.
  [[nodiscard]] Buffer<Vertex> owners() const {
    // Each list's first slot is marked with its owner, and the mark is carried forward.
    Buffer<Vertex> by_slot(std::size_t{num_slots()} + 1, 0);
    for (Vertex v = 0; v < num_vertices(); ++v) by_slot[begin(v)] = v;
    by_slot.pop_back();
    Vertex owner = 0;
    for (Vertex& mark : by_slot) mark = owner = std::max(owner, mark);
    return by_slot;
  }
};

namespace detail {

/// Calls `body(first, last)` for consecutive ranges that cover 0 to `count` - 1, and polls the
/// context, if there is one, between them.
template <class Body>
void for_each_range(std::size_t count, Context* context, const Body& body) {
  constexpr std::size_t kRange = std::size_t{1} << 16;
  for (std::size_t first = 0; first < count; first += kRange) {
    if (first != 0 && context != nullptr) context->poll();
    body(static_cast<EdgeId>(first), static_cast<EdgeId>(std::min(count, first + kRange)));
  }
}

/// Says whether the vertices never fall. Unlike `std::is_sorted`, it becomes vector code.
inline bool is_rising(std::span<const Vertex> vertices) {
  constexpr std::size_t kRange = 1024;
  for (std::size_t first = 1; first < vertices.size(); first += kRange) {
    const std::size_t last = std::min(vertices.size(), first + kRange);
    Vertex steps = 0;  // vertices are below 2^31, so a fall sets the top bit of the difference
    for (std::size_t k = first; k < last; ++k) steps |= vertices[k] - vertices[k - 1];
    if (steps > kMaxCount) return false;
  }
  return true;
}

/// Builds the lists of edges that are already sorted by owner, so that slots are edge ids.
inline Adjacency build_from_sorted(Vertex n, std::span<const Vertex> owners,
                                   std::span<const Vertex> others, Context* context) {
  Adjacency lists{Buffer<EdgeId>(std::size_t{n} + 1, 0), Buffer<Vertex>(owners.size()),
                  Buffer<EdgeId>(owners.size())};
  for_each_range(owners.size(), context, [&](EdgeId first, EdgeId last) {
    std::copy(others.begin() + first, others.begin() + last, lists.neighbors.begin() + first);
    std::iota(lists.edge_ids.begin() + first, lists.edge_ids.begin() + last, first);
    for (EdgeId edge = first; edge < last; ++edge) lists.offsets[owners[edge] + 1] = edge + 1;
  });
  // The list of a vertex without edges ends where the one before it ends.
  EdgeId end = 0;
  for (EdgeId& offset : lists.offsets) offset = end = std::max(end, offset);
  return lists;
}

/// Lists each edge under its `owners` end, and with `both_ends` under the other end too.
inline Adjacency build_adjacency(Vertex n, std::span<const Vertex> owners,
                                 std::span<const Vertex> others, bool both_ends) {
  // The count of v stands at v + 2. After the prefix sums, offsets[v + 1] is v's first slot, and
  // filling v's list moves it on to v's end, which is its final value.
  Buffer<EdgeId> offsets(std::size_t{n} + 2, 0);
  for (const Vertex v : owners) ++offsets[v + 2];
  if (both_ends) {
    for (const Vertex v : others) ++offsets[v + 2];
  }
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  Buffer<Vertex> neighbors(offsets.back());
  Buffer<EdgeId> edge_ids(offsets.back());
  const auto append = [&](Vertex owner, Vertex other, EdgeId edge) {
    const EdgeId slot = offsets[owner + 1]++;
    neighbors[slot] = other;
    edge_ids[slot] = edge;
  };
  constexpr std::size_t kAhead = 16;  // edges between a prefetch and its use
  const std::size_t m = owners.size();
  for (EdgeId edge = 0; edge < m; ++edge) {
    if (edge + (2 * kAhead) < m) {
      prefetch(&offsets[owners[edge + (2 * kAhead)] + 1]);
      const EdgeId soon = offsets[owners[edge + kAhead] + 1];
      prefetch(&neighbors[soon]);
      prefetch(&edge_ids[soon]);
    }
    append(owners[edge], others[edge], edge);
    if (both_ends) append(others[edge], owners[edge], edge);
  }
  offsets.pop_back();
  return {std::move(offsets), std::move(neighbors), std::move(edge_ids)};
}

/// From this many edges on, a `BlockSort` is faster than `build_adjacency`.
inline constexpr std::size_t kEdgesInCache = std::size_t{1} << 18;

/// Sorts columns of many edges by owner, and keeps the order of each owner's edges.
///
/// Putting each value straight into its slot would miss the cache every time. So a first pass deals
/// the values out to a few hundred blocks of consecutive vertices, and a second pass rearranges
/// each block while it is in the cache. The constructor works out the second pass once for all
/// columns.
class BlockSort {
 public:
  BlockSort(Vertex n, std::span<const Vertex> owners, Context* context)
      : owners_(owners),
        context_(context),
        shift_(std::clamp(static_cast<int>(std::bit_width(n)) - kBlockCountBits, 0, 16)),
        starts_((n >> shift_) + 2, 0),
        offsets_(std::size_t{n} + 1, 0) {
    for_each_range(owners.size(), context, [&, shift = shift_](EdgeId first, EdgeId last) {
      for (EdgeId edge = first; edge < last; ++edge) ++starts_[(owners[edge] >> shift) + 1];
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());

    // `slots_` first holds the owners, and each is then replaced by its edge's slot. As in
    // `build_adjacency`, that moves offsets[v + 1] from v's first slot to its end.
    slots_ = deal<EdgeId>([owners](EdgeId edge) { return owners[edge]; });
    EdgeId* const next_slot = offsets_.data() + 1;
    for (std::size_t block = 0; block + 1 < starts_.size(); ++block) {
      for_each_place(block, [&](EdgeId place) { ++next_slot[slots_[place]]; });
      EdgeId* const counts = next_slot + (block << shift_);
      EdgeId* const end = next_slot + std::min<std::size_t>(n, (block + 1) << shift_);
      std::exclusive_scan(counts, end, counts, starts_[block]);
      for_each_place(block, [&](EdgeId place) { slots_[place] = next_slot[slots_[place]]++; });
    }
  }

  /// Returns `value_of(edge)` by slot.
  template <class T, class ValueOf>
  [[nodiscard]] Buffer<T> sorted(const ValueOf& value_of) const {
    Buffer<T> values = deal<T>(value_of);
    Buffer<T> dealt;
    for (std::size_t block = 0; block + 1 < starts_.size(); ++block) {
      const EdgeId start = starts_[block];
      dealt.resize(starts_[block + 1] - start);
      std::copy_n(values.begin() + start, dealt.size(), dealt.begin());
      for_each_place(block, [&](EdgeId place) { values[slots_[place]] = dealt[place - start]; });
    }
    return values;
  }

  template <class T>
  [[nodiscard]] Buffer<T> sorted(std::span<const T> by_edge) const {
    return sorted<T>([by_edge](EdgeId edge) { return by_edge[edge]; });
  }

  /// Returns the lists in which each edge stands for its end in `others`. Call it at most once.
  [[nodiscard]] Adjacency take_lists(std::span<const Vertex> others) {
    return {std::move(offsets_), sorted(others), sorted<EdgeId>([](EdgeId edge) { return edge; })};
  }

 private:
  // More blocks are smaller, but the first pass then writes to more places at a time.
  static constexpr int kBlockCountBits = 8;

  /// The first pass: returns the values block by block, and in the order of edge ids in each.
  template <class T, class ValueOf>
  [[nodiscard]] Buffer<T> deal(const ValueOf& value_of) const {
    Buffer<T> values(owners_.size());
    Buffer<EdgeId> next_place = starts_;
    for_each_range(values.size(), context_, [&, shift = shift_](EdgeId first, EdgeId last) {
      constexpr std::size_t kAhead = 64 / sizeof(T);  // one cache line
      const std::size_t last_place = values.size() - 1;
      for (EdgeId edge = first; edge < last; ++edge) {
        const EdgeId place = next_place[owners_[edge] >> shift]++;
        prefetch(&values[std::min(place + kAhead, last_place)]);
        values[place] = value_of(edge);
      }
    });
    return values;
  }

  template <class Body>
  void for_each_place(std::size_t block, const Body& body) const {
    if (context_ != nullptr) context_->poll();
    const EdgeId start = starts_[block];
    for_each_range(starts_[block + 1] - start, context_, [&](EdgeId first, EdgeId last) {
      for (EdgeId place = start + first; place < start + last; ++place) body(place);
    });
  }

  std::span<const Vertex> owners_;
  Context* context_;
  int shift_;              ///< vertex v is in block v >> shift_
  Buffer<EdgeId> starts_;  ///< each block's first place after the first pass, and the total
  Buffer<EdgeId> offsets_;
  Buffer<EdgeId> slots_;  ///< where the second pass moves the value at each place
};

inline Adjacency directed_adjacency(Vertex n, std::span<const Vertex> owners,
                                    std::span<const Vertex> others, Context* context) {
  if (is_rising(owners)) return build_from_sorted(n, owners, others, context);
  if (owners.size() < kEdgesInCache) return build_adjacency(n, owners, others, false);
  return BlockSort(n, owners, context).take_lists(others);
}

}  // namespace detail

/// Lists the arcs that leave each vertex. A context, if one is given, can cancel the work.
inline Adjacency out_adjacency(const EdgeList& edges, Context* context = nullptr) {
  return detail::directed_adjacency(edges.num_vertices, edges.sources, edges.targets, context);
}

/// Lists the arcs that enter each vertex. A context, if one is given, can cancel the work.
inline Adjacency in_adjacency(const EdgeList& edges, Context* context = nullptr) {
  return detail::directed_adjacency(edges.num_vertices, edges.targets, edges.sources, context);
}

/// Lists each edge under both its ends, so a loop stands twice under its vertex.
inline Adjacency undirected_adjacency(const EdgeList& edges) {
  return detail::build_adjacency(edges.num_vertices, edges.sources, edges.targets, true);
}

}  // namespace cyclekit
