// Sorts many edges by one of their ends, at the speed of the cache. adjacency.hpp defines the words
// "slot" and "owner".
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/function_ref.hpp"
#include "cyclekit/runtime/memory.hpp"
#include "cyclekit/runtime/parallel.hpp"

namespace cyclekit::detail {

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

/// From this many edges on, a `BlockSort` is faster than a plain counting sort.
inline constexpr std::size_t kEdgesInCache = std::size_t{1} << 18;

/// Builds the lists of many edges in no order, and sorts their numbers along with them.
///
/// Putting each edge straight into its slot would miss the cache for every column. So a first pass
/// deals the edges out to a few hundred blocks of consecutive vertices, and a second pass sorts
/// each block while it is in the cache. Both passes keep the order of each owner's edges, so the
/// result does not depend on the number of threads.
class BlockSort {
 public:
  /// A column of int64 or double: its values by edge, and room for its values by slot.
  struct Numbers {
    const void* by_edge;
    void* by_slot;
  };

  BlockSort(Vertex n, std::span<const Vertex> owners, std::span<const Vertex> others,
            std::span<const Numbers> numbers, unsigned threads, Context& context)
      : offsets(std::size_t{n} + 1, 0),
        neighbors(owners.size()),
        edge_ids(owners.size()),
        slot_owners(owners.size()),
        shift_(std::clamp(static_cast<int>(std::bit_width(n)) - kBlockCountBits, 0, 16)),
        num_blocks_((n >> shift_) + 1),
        numbers_(numbers),
        context_(&context) {
    // Each thread deals out one part of the edges. In a block, the parts follow each other.
    std::vector<Buffer<EdgeId>> places(threads, Buffer<EdgeId>(num_blocks_, 0));
    const auto part = [&](std::size_t k) {
      return static_cast<EdgeId>(std::uint64_t{owners.size()} * k / threads);
    };
    share(threads, threads, [&](std::size_t k, Scratch& /*scratch*/) {
      count(owners.subspan(part(k), part(k + 1) - part(k)), places[k].data());
    });
    Buffer<EdgeId> starts(num_blocks_ + 1, 0);
    for (std::size_t block = 0; block < num_blocks_; ++block) {
      EdgeId place = starts[block];
      for (Buffer<EdgeId>& next : places) place += std::exchange(next[block], place);
      starts[block + 1] = place;
    }
    share(threads, threads, [&](std::size_t k, Scratch& /*scratch*/) {
      for_each_range(part(k + 1) - part(k), context_, [&](EdgeId first, EdgeId last) {
        deal(owners.data(), others.data(), part(k) + first, part(k) + last, places[k].data());
      });
    });
    share(threads, num_blocks_, [&](std::size_t block, Scratch& scratch) {
      sort_block(block, starts[block], starts[block + 1] - starts[block], scratch);
    });
  }

  /// The first three are the members of an `Adjacency`, and the last has each slot's owner.
  Buffer<EdgeId> offsets;
  Buffer<Vertex> neighbors;
  Buffer<EdgeId> edge_ids;
  Buffer<Vertex> slot_owners;

 private:
  // More blocks are smaller, but the first pass then writes to more places at a time.
  static constexpr int kBlockCountBits = 8;
  static constexpr std::size_t kNumberSize = 8;

  struct Scratch {
    Buffer<EdgeId> order;  ///< for each slot of a block, the place in it that its edge comes from
    Buffer<std::byte> column;  ///< a copy of the block's part of one column
  };

  /// Calls `body(index, scratch)` for every index below `count`, on some threads.
  void share(unsigned threads, std::size_t count, FunctionRef<void(std::size_t, Scratch&)> body) {
    std::atomic<std::size_t> next{0};
    run_team(*context_, threads, [&](Team& /*team*/, unsigned /*member*/) {
      Scratch scratch;
      for (std::size_t index = next++; index < count; index = next++) {
        context_->poll();
        body(index, scratch);
      }
    });
  }

  void count(std::span<const Vertex> owners, EdgeId* counts) const {
    for_each_range(owners.size(), context_, [=, shift = shift_](EdgeId first, EdgeId last) {
      for (EdgeId edge = first; edge < last; ++edge) ++counts[owners[edge] >> shift];
    });
  }

  /// The first pass. `next_place` says where each block's next edge goes.
  void deal(const Vertex* owners, const Vertex* others, EdgeId first, EdgeId last,
            EdgeId* next_place) {
    constexpr EdgeId kAhead = 16;  // places between a prefetch and its use
    const int shift = shift_;
    const auto last_place = static_cast<EdgeId>(slot_owners.size() - 1);
    Vertex* const tails = slot_owners.data();
    Vertex* const heads = neighbors.data();
    EdgeId* const ids = edge_ids.data();
    const std::span<const Numbers> numbers = numbers_;
    for (EdgeId edge = first; edge < last; ++edge) {
      const EdgeId place = next_place[owners[edge] >> shift]++;
      const EdgeId soon = std::min(place + kAhead, last_place);
      prefetch(tails + soon);
      prefetch(heads + soon);
      prefetch(ids + soon);
      tails[place] = owners[edge];
      heads[place] = others[edge];
      ids[place] = edge;
      for (const auto [by_edge, by_slot] : numbers) {
        prefetch(static_cast<std::byte*>(by_slot) + (soon * kNumberSize));
        std::memcpy(static_cast<std::byte*>(by_slot) + (place * kNumberSize),
                    static_cast<const std::byte*>(by_edge) + (edge * kNumberSize), kNumberSize);
      }
    }
  }

  /// The second pass: a counting sort of one block's edges.
  void sort_block(std::size_t block, EdgeId start, EdgeId size, Scratch& scratch) {
    // The count of v stands at v + 1. Filling then moves offsets[v + 1] from v's first slot to its
    // end.
    EdgeId* const next_slot = offsets.data() + 1;
    const Vertex* const tails = slot_owners.data() + start;
    for_each_range(size, context_, [=](EdgeId first, EdgeId last) {
      for (EdgeId k = first; k < last; ++k) ++next_slot[tails[k]];
    });
    EdgeId* const counts = next_slot + (block << shift_);
    const std::size_t end = std::min(offsets.size() - 1, (block + 1) << shift_);
    std::exclusive_scan(counts, next_slot + end, counts, start);
    scratch.order.resize(size);
    for_each_range(size, context_, [=, order = scratch.order.data()](EdgeId first, EdgeId last) {
      for (EdgeId k = first; k < last; ++k) order[next_slot[tails[k]]++ - start] = k;
    });
    for (Buffer<std::uint32_t>* column : {&slot_owners, &neighbors, &edge_ids}) {
      reorder<sizeof(std::uint32_t)>(column->data(), start, scratch);
    }
    for (const Numbers& column : numbers_) reorder<kNumberSize>(column.by_slot, start, scratch);
  }

  template <std::size_t Size>
  void reorder(void* column, EdgeId start, Scratch& scratch) const {
    if (scratch.order.empty()) return;
    std::byte* const values = static_cast<std::byte*>(column) + (start * Size);
    scratch.column.resize(scratch.order.size() * kNumberSize);
    std::byte* const copy = scratch.column.data();
    std::memcpy(copy, values, scratch.order.size() * Size);
    for_each_range(scratch.order.size(), context_, [&](EdgeId first, EdgeId last) {
      const EdgeId* const order = scratch.order.data();
      std::byte* const to = values;
      const std::byte* const from = copy;
      for (EdgeId k = first; k < last; ++k) {
        std::memcpy(to + (k * Size), from + (order[k] * Size), Size);
      }
    });
  }

  int shift_;  ///< vertex v is in block v >> shift_
  std::size_t num_blocks_;
  std::span<const Numbers> numbers_;
  Context* context_;
};

}  // namespace cyclekit::detail
