// The moves of annealing.hpp on a sparse kernel.
//
// A vertex's neighbours split the order into gaps, and its cost is the same throughout a gap. A
// move draws one gap, and puts the vertex at one end of it. Ends matter: there a vertex makes the
// most room for its neighbours, where a random place within the gap only diffuses. For the same
// reason the favoured end alternates. Together the two save several per cent.
//
// Vertices hold integer positions with room between them, so a move writes one number. Vertices of
// low degree move in batches of mutual non-neighbours, one to a vector lane, without sorting.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/feedback/anneal/moves.hpp"
#include "cyclekit/feedback/network.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/numeric/simd.hpp"

namespace cyclekit::feedback::detail {

/// Sorts keys by their upper half, which is below 2^31.
inline void sort_by_position(std::vector<std::uint64_t>& keys, std::vector<std::uint64_t>& spare) {
  constexpr std::size_t kFew = 40;  // up to here, insertion beats clearing the counters
  if (keys.size() <= kFew) {
    for (std::size_t k = 1; k < keys.size(); ++k) {
      const std::uint64_t key = keys[k];
      std::size_t place = k;
      for (; place > 0 && keys[place - 1] > key; --place) keys[place] = keys[place - 1];
      keys[place] = key;
    }
    return;
  }
  std::array<std::array<std::uint32_t, 256>, 4> next{};
  for (const std::uint64_t key : keys) {
    for (std::size_t byte = 0; byte < 4; ++byte) ++next[byte][(key >> (32 + (8 * byte))) & 255];
  }
  spare.resize(keys.size());
  for (std::size_t byte = 0; byte < 4; ++byte) {
    std::exclusive_scan(next[byte].begin(), next[byte].end(), next[byte].begin(), 0U);
    for (const std::uint64_t key : keys)
      spare[next[byte][(key >> (32 + (8 * byte))) & 255]++] = key;
    keys.swap(spare);
  }
}

class SparseOrder {
 public:
  SparseOrder(const Kernel& kernel, const Moves& moves, Ranks start, Random random,
              Context& context)
      : kernel_(&kernel),
        moves_(&moves),
        random_(random),
        context_(&context),
        ranks_(std::move(start)),
        positions_(std::size_t{kernel.num_vertices} + 2, kEnd),
        room_(kernel.budgets) {
    spread_positions();
    if (room_.empty()) return;
    for (const EdgeId arc : cut_arcs(kernel.edges(), ranks_, context)) {
      room_[kernel.heads[arc]] -= kernel.load(arc);
    }
  }

  /// Moves each vertex once.
  void sweep(float temperature, bool favour_front) {
    temperature_ = temperature;
    front_odds_ = favour_front ? kFavoured : kUniformRange - kFavoured;
    Ticker ticker(*context_);
    for (const Vertex v : moves_->singles) {
      move_single(v);
      ticker.tick(keys_.size());
    }
    constexpr std::size_t kBatchesPerPoll = 4096;
    for (std::span rest(moves_->batches); !rest.empty();) {
      const std::span some = rest.first(std::min(rest.size(), kBatchesPerPoll));
      rest = rest.subspan(some.size());
      with_simd([&]<std::size_t kLanes>(Lanes<kLanes>) {
        constexpr std::size_t kWidth = kLanes == 1 ? 1 : 2 * kLanes;
        for (const Batch& batch : some) {
          const std::uint64_t draw = random_.next();
          for (std::size_t lane = 0; lane < kBatchSize; lane += kWidth) {
            move_lanes<kWidth>(batch, lane, draw);
          }
        }
      });
      if (!rest.empty()) context_->poll();
    }
  }

  /// Returns the order. It also restores the room between positions, so call it every few sweeps.
  const Ranks& read_ranks() {
    keys_.resize(ranks_.size());
    for (Vertex v = 0; v < keys_.size(); ++v) keys_[v] = key_of(v, v);
    sort_by_position(keys_, spare_);  // neighbours never share a position
    for (Vertex rank = 0; rank < keys_.size(); ++rank) ranks_[payload(keys_[rank])] = rank;
    spread_positions();
    return ranks_;
  }

 private:
  static constexpr std::int32_t kEnd = std::numeric_limits<std::int32_t>::max() - 1;
  static constexpr std::int32_t kUniformRange = 1 << Variates::kUniformBits;
  // The favoured end gets 3 in 4 moves. More packs the order too tightly to mix.
  static constexpr std::int32_t kFavoured = 3 * kUniformRange / 4;

  void spread_positions() {
    const std::int64_t n = kernel_->num_vertices;
    const std::int64_t spacing = kEnd / n;
    for (Vertex v = 0; v < n; ++v) {
      positions_[v] = static_cast<std::int32_t>((ranks_[v] * spacing) + (spacing / 2));
    }
  }

  [[nodiscard]] std::uint64_t key_of(Vertex v, std::uint32_t payload) const {
    return (static_cast<std::uint64_t>(positions_[v]) << 32) | payload;
  }
  static std::uint32_t payload(std::uint64_t key) { return static_cast<std::uint32_t>(key); }
  static std::int32_t position(std::uint64_t key) { return static_cast<std::int32_t>(key >> 32); }

  /// Prices each gap afresh, in O(degree^2) vector steps. A gap is named by its lower end.
  template <std::size_t kWidth>
  [[gnu::always_inline]] void move_lanes(const Batch& batch, std::size_t lane, std::uint64_t draw) {
    using Ints = Vector<std::int32_t, kWidth>;
    using Floats = Vector<float, kWidth>;
    const BatchRow* rows = &moves_->rows[batch.first_row];
    const float* noise = &variates_->gumbel[(draw % Variates::kOffsets) + lane];
    Ints at[kMaxBatchDegree];  // std::array would drop the vector attribute
    Floats best = load<kWidth>(noise + (batch.degree * kBatchSize)) * temperature_;
    for (std::size_t k = 0; k < batch.degree; ++k) {
      Ints gathered{};
      for (std::size_t i = 0; i < kWidth; ++i) gathered[i] = positions_[rows[k].neighbor[lane + i]];
      at[k] = gathered;
      best += load<kWidth>(&rows[k].cost_before[lane]);
    }
    Ints low = Ints{} - 1;
    for (std::size_t gap = 0; gap < batch.degree; ++gap) {
      Floats cost = load<kWidth>(noise + (gap * kBatchSize)) * temperature_;
      for (std::size_t k = 0; k < batch.degree; ++k) {
        const Floats after = load<kWidth>(&rows[k].cost_after[lane]);
        const Floats before = load<kWidth>(&rows[k].cost_before[lane]);
        cost += at[k] <= at[gap] ? after : before;
      }
      cost = at[gap] < kEnd ? cost : best;
      low = cost < best ? at[gap] : low;
      best = cost < best ? cost : best;
    }
    Ints high = Ints{} + kEnd;
    for (std::size_t k = 0; k < batch.degree; ++k) {
      const Ints above = at[k] > low ? at[k] : high;
      high = above < high ? above : high;
    }
    const std::int32_t* uniform = &variates_->uniform[lane];
    const Ints target = place_in_gap(low, high, load<kWidth>(uniform + jitter_offset(draw)),
                                     load<kWidth>(uniform + end_offset(draw)));
    for (std::size_t i = 0; i < kWidth; ++i) {
      if (high[i] - low[i] > 1) positions_[batch.vertices[lane + i]] = target[i];
    }
  }

  static std::size_t jitter_offset(std::uint64_t draw) { return (draw >> 20) % Variates::kOffsets; }
  static std::size_t end_offset(std::uint64_t draw) { return (draw >> 40) % Variates::kOffsets; }

  /// Returns a position near one end of the gap. The jitter separates vertices that choose the
  /// same.
  template <class Ints>
  [[nodiscard, gnu::always_inline]] Ints place_in_gap(Ints low, Ints high, Ints jitter,
                                                      Ints end) const {
    const Ints spare = high - low - 1;
    const Ints reach = spare < kUniformRange ? spare : Ints{} + kUniformRange;
    const Ints step = 1 + ((reach * jitter) >> Variates::kUniformBits);
    return end < front_odds_ ? low + step : high - step;
  }

  /// Sorts the neighbours and walks the gaps that the constraints allow.
  void move_single(Vertex v) {
    const std::span<const Link> links = moves_->links_of(v);
    keys_.resize(links.size());
    for (std::uint32_t k = 0; k < links.size(); ++k) keys_[k] = key_of(links[k].neighbor, k);
    sort_by_position(keys_, spare_);
    const auto [first, last] =
        moves_->constrained ? allowed_gaps(v, links) : std::pair(std::size_t{0}, links.size());
    const std::uint64_t draw = random_.next();
    std::int64_t cost = 0;
    double best = std::numeric_limits<double>::infinity();
    std::int32_t low = 0;
    std::int32_t high = 0;
    for (std::size_t gap = first; gap <= last; ++gap) {
      const std::int32_t below = gap > 0 ? position(keys_[gap - 1]) : -1;
      const std::int32_t above = gap < links.size() ? position(keys_[gap]) : kEnd;
      const double score = static_cast<double>(cost) +
                           (temperature_ * variates_->gumbel[(draw + gap) % Variates::kOffsets]);
      if (score < best && above - below > 1) {
        best = score;
        low = below;
        high = above;
      }
      if (gap < last) cost += links[payload(keys_[gap])].change;
    }
    if (high == low) return;
    const std::int32_t target = place_in_gap(low, high, variates_->uniform[jitter_offset(draw)],
                                             variates_->uniform[end_offset(draw)]);
    if (!room_.empty()) shift_loads(v, links, target);
    positions_[v] = target;
  }

  /// Returns the first and the last gap that break no constraint. The present one is between them.
  [[nodiscard]] std::pair<std::size_t, std::size_t> allowed_gaps(
      Vertex v, std::span<const Link> links) const {
    const auto split = std::ranges::partition_point(
        keys_, [&](std::uint64_t key) { return position(key) < positions_[v]; });
    auto first = static_cast<std::size_t>(split - keys_.begin());
    std::size_t last = first;
    for (std::int64_t gained = 0; first > 0; --first) {
      const EdgeId arc = links[payload(keys_[first - 1])].arc;
      if (kernel_->heads[arc] != v) continue;
      if (!can_cut(arc, gained)) break;
      gained += kernel_->load(arc);
    }
    for (; last < links.size(); ++last) {
      const EdgeId arc = links[payload(keys_[last])].arc;
      if (kernel_->heads[arc] != v && !can_cut(arc, 0)) break;
    }
    return {first, last};
  }

  [[nodiscard]] bool can_cut(EdgeId arc, std::int64_t also_cut) const {
    const Vertex head = kernel_->heads[arc];
    return !kernel_->is_protected(arc) &&
           (!kernel_->has_budget(head) || also_cut + kernel_->load(arc) <= room_[head]);
  }

  void shift_loads(Vertex v, std::span<const Link> links, std::int32_t target) {
    for (const Link& link : links) {
      const bool after = target > positions_[link.neighbor];
      if (after == (positions_[v] > positions_[link.neighbor])) continue;
      const Vertex head = kernel_->heads[link.arc];
      const bool now_cut = after == (head != v);
      room_[head] += now_cut ? -kernel_->load(link.arc) : kernel_->load(link.arc);
    }
  }

  const Kernel* kernel_;
  const Moves* moves_;
  const Variates* variates_ = &Variates::get();
  Random random_;
  Context* context_;
  Ranks ranks_;
  Buffer<std::int32_t> positions_;  // by vertex, then the two that pad a batch
  Buffer<std::int64_t> room_;       // by vertex: what is left of its budget
  float temperature_ = 0;
  std::int32_t front_odds_ = 0;
  std::vector<std::uint64_t> keys_, spare_;
};

}  // namespace cyclekit::feedback::detail
