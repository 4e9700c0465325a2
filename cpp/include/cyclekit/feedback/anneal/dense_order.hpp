// The moves of annealing.hpp on a dense kernel.
//
// As a vertex moves from the front of the order to the back, its cost changes by one entry of a
// matrix at each vertex that it passes. So one scan along the order prices all its places, and with
// a vector lane for each, the same scan serves a batch of sixteen vertices.
//
// Those vertices share arcs, so once the first has moved, the prices of the others are a little out
// of date. Each therefore treats the place that it drew as a proposal, and accepts it by the
// Metropolis rule on the error of its price. The moves then have the same distribution in the long
// run as if each had made a scan of its own.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "cyclekit/feedback/anneal/moves.hpp"
#include "cyclekit/numeric/simd.hpp"

namespace cyclekit::feedback::detail {

class DenseOrder {
 public:
  DenseOrder(const ChangeMatrix& matrix, const Ranks& start, Random random, Context& context)
      : matrix_(&matrix), random_(random), ticker_(context), order_(invert(start)) {}

  /// Moves each vertex once.
  void sweep(float temperature, bool /*favour_front*/) {
    set_temperature(temperature);
    for (std::size_t batch = 0; batch * kBatchSize < order_.size(); ++batch) {
      with_simd([&]<std::size_t kLanes>(Lanes<kLanes>) {
        constexpr std::size_t kWidth = kLanes == 1 ? 1 : 2 * kLanes;
        draw_places<kWidth>(batch);
        move_batch(batch);
      });
      ticker_.tick(order_.size());
    }
  }

  [[nodiscard]] Ranks read_ranks() const { return invert(order_); }

 private:
  using Keys = std::array<std::int32_t, kBatchSize>;
  // The table of noise is scaled afresh only when the temperature has changed by this share.
  static constexpr float kTemperatureStep = 0.02F;
  // A batch reads its noise from one of this many offsets into the table.
  static constexpr std::size_t kNoiseOffsets = 1024;
  // Noise is cut off here, so that a price plus its noise cannot overflow.
  static constexpr float kMostNoise = 1 << 29;

  void set_temperature(float temperature) {
    const auto scaled = static_cast<float>(temperature * matrix_->scale());
    if (!noise_.empty() && std::abs(scaled - temperature_) < kTemperatureStep * scaled) return;
    temperature_ = scaled;
    noise_.resize(kNoiseOffsets + order_.size() + kBatchSize);
    for (std::size_t k = 0; k < noise_.size(); ++k) {
      const float noise = scaled * variates_->gumbel[k % Variates::kOffsets];
      noise_[k] = static_cast<std::int32_t>(std::clamp(noise, -kMostNoise, kMostNoise));
    }
  }

  /// Finds where each vertex of the batch is, and draws a place for it. As a key, the vertex of
  /// rank r is 2r + 1, and the place just before it is 2r.
  template <std::size_t kWidth>
  [[gnu::always_inline]] void draw_places(std::size_t batch) {
    using Ints = Vector<std::int32_t, kWidth>;
    const std::int32_t* noise = &noise_[random_.below(kNoiseOffsets)];
    const std::size_t n = order_.size();
    const Vertex* order = order_.data();
    old_keys_.fill(0);
    for (std::size_t lane = 0; lane < kBatchSize; lane += kWidth) {
      Ints cost{};
      Ints least = load<kWidth>(noise + lane);
      Ints key{};
      Ints best_key{};
      for (std::size_t rank = 0; rank < n; ++rank) {
        const Vertex passed = order[rank];
        if (lane == 0 && passed / kBatchSize == batch) [[unlikely]] {
          old_keys_[passed % kBatchSize] = static_cast<std::int32_t>((2 * rank) + 1);
        }
        cost += load<kWidth>(matrix_->of_batch(batch, passed) + lane);
        key += 2;
        const Ints score = cost + load<kWidth>(noise + rank + 1 + lane);
        best_key = score < least ? key : best_key;
        least = score < least ? score : least;
      }
      store(&drawn_keys_[lane], best_key);
    }
  }

  [[gnu::always_inline]] void move_batch(std::size_t batch) {
    const std::size_t first = batch * kBatchSize;
    const std::uint64_t draw = random_.next();
    Keys keys = old_keys_;
    for (std::size_t lane = 0; lane < std::min(kBatchSize, order_.size() - first); ++lane) {
      const std::int32_t old_key = old_keys_[lane];
      const std::int32_t new_key = drawn_keys_[lane];
      // The vertices that have moved shift both places, and the cost of the one against the other.
      const std::int32_t* changes = matrix_->of_batch(batch, first + lane);
      std::int32_t from = old_key / 2;
      std::int32_t to = new_key / 2;
      std::int32_t error = 0;
      for (std::size_t other = 0; other < kBatchSize; ++other) {
        const int before_old = int{keys[other] <= old_key} - int{old_keys_[other] <= old_key};
        const int before_new = int{keys[other] <= new_key} - int{old_keys_[other] <= new_key};
        from += before_old;
        to += before_new;
        error += changes[other] * (before_old - before_new);
      }
      const float allowed = variates_->exponential[(draw + lane) % Variates::kOffsets];
      if (static_cast<float>(error) > temperature_ * allowed) continue;
      keys[lane] = new_key;
      const auto order = order_.begin();
      if (to > from) {
        *std::copy(order + from + 1, order + to, order + from) = static_cast<Vertex>(first + lane);
      } else {
        std::copy_backward(order + to, order + from, order + from + 1);
        order[to] = static_cast<Vertex>(first + lane);
      }
    }
  }

  const ChangeMatrix* matrix_;
  const Variates* variates_ = &Variates::get();
  Random random_;
  Ticker ticker_;
  Buffer<Vertex> order_;
  float temperature_ = 0;            // on the matrix's scale
  std::vector<std::int32_t> noise_;  // Gumbel variates times the temperature
  Keys old_keys_{}, drawn_keys_{};
};

}  // namespace cyclekit::feedback::detail
