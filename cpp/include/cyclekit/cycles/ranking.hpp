// The best cycles that the threads have found so far.
//
// Cycles of equal cost rank by their roots, and those of one root in the order in which its search
// finds them. Neither depends on the threads. A search can therefore skip every cycle that would
// only tie with the last one kept, however many there are.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <string>
#include <tuple>
#include <utility>

#include "cyclekit/cycles/network.hpp"
#include "cyclekit/cycles/question.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::cycles {

/// Some cycles of one root, in the order in which they were found.
template <class Cost>
struct Batch {
  EdgeSets walks;
  Buffer<Cost> costs;
};

template <class Cost>
class Ranking {
 public:
  Ranking(const Question& question, Limit<Cost> limit)
      : question_(question), limit_(std::move(limit)) {}

  /// Returns how many cycles a search should gather before it calls `take`.
  [[nodiscard]] std::size_t batch_size() const {
    return static_cast<std::size_t>(std::min<std::uint64_t>(1 + (question_.count / 16), 256));
  }

  /// Returns how often the limit has been lowered.
  [[nodiscard]] std::uint64_t version() const { return version_.load(std::memory_order_relaxed); }

  /// Returns the limit for the cycles that this root, or a later one, has yet to find.
  [[nodiscard]] Limit<Cost> limit_for(Vertex root) {
    const std::scoped_lock lock(mutex_);
    return {limit_.cost, limit_.is_finite, root >= last_root_};
  }

  /// Moves the cycles out of a batch. Throws `TooLargeError` if there are too many to hold.
  void take(Batch<Cost>& batch, Vertex root, Ticker& ticker) {
    const std::scoped_lock lock(mutex_);
    for (std::size_t k = 0; k < batch.costs.size(); ++k) {
      entries_.push_back({std::move(batch.costs[k]), root, static_cast<EdgeId>(walks_.size())});
      walks_.add(batch.walks[k]);
    }
    batch.costs.clear();
    batch.walks.clear();
    // Cutting only after half as many again spreads the cost of the sort.
    const std::uint64_t spare = last_root_ == kNoVertex ? 0 : 1 + (question_.count / 2);
    const bool is_full = entries_.size() >= question_.count;
    if (is_full && (entries_.size() - question_.count >= spare || is_too_large())) cut(ticker);
    if (is_too_large()) {
      throw TooLargeError("the cycles have more than " + std::to_string(question_.max_listed) +
                          " edges in all, which is the limit; ask for fewer with k or max_length");
    }
  }

  /// Returns the best cycles in order. Call it once, after all searches have ended.
  [[nodiscard]] EdgeSets finish(Ticker& ticker) {
    cut(ticker);
    return std::move(walks_);
  }

 private:
  struct Entry {
    Cost cost;
    Vertex root;
    std::uint32_t walk;
  };

  [[nodiscard]] bool is_too_large() const { return walks_.edges.size() > question_.max_listed; }

  /// Sorts the cycles and keeps as many as were asked for. The last of those sets the limit.
  void cut(Ticker& ticker) {
    sort_ticking(entries_, ticker, [](const Entry& left, const Entry& right) {
      if (const auto order = left.cost <=> right.cost; order != 0) return order < 0;
      return std::tie(left.root, left.walk) < std::tie(right.root, right.walk);
    });
    if (entries_.size() >= question_.count) {
      entries_.resize(question_.count);
      limit_ = {entries_.back().cost, true};
      last_root_ = entries_.back().root;
      version_.fetch_add(1, std::memory_order_relaxed);
    }
    EdgeSets kept;
    kept.edges.reserve(walks_.edges.size());
    for (Entry& entry : entries_) {
      ticker.tick(walks_[entry.walk].size());
      kept.add(walks_[std::exchange(entry.walk, static_cast<std::uint32_t>(kept.size()))]);
    }
    walks_ = std::move(kept);
  }

  Question question_;
  std::mutex mutex_;
  Limit<Cost> limit_;
  Vertex last_root_ = kNoVertex;  ///< the root of the cycle that set the limit
  std::atomic<std::uint64_t> version_{0};
  Buffer<Entry> entries_;
  EdgeSets walks_;
};

}  // namespace cyclekit::cycles
