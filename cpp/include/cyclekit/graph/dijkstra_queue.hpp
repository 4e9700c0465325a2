// The priority queue for Dijkstra's algorithm.
//
// It has no decrease-key: push a node again when its distance falls, and skip a popped entry whose
// distance is out of date. Entries wait in a sorted array if their place is near its end, and only
// the others in a binary heap. So a small search never needs the heap, and on equal weights a
// search of any size costs no more than a breadth-first one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "cyclekit/runtime/memory.hpp"

namespace cyclekit {

/// `Distance` is any totally ordered type. `clear` keeps the memory for the next search.
template <class Distance>
class DijkstraQueue {
 public:
  struct Entry {
    Distance distance;
    std::uint32_t node;
  };

  void clear() {
    sorted_.clear();
    heap_.clear();
    next_ = 0;
  }

  [[nodiscard]] bool empty() const { return next_ == sorted_.size(); }
  /// The entry of least distance. The queue must not be empty.
  [[nodiscard]] const Entry& top() const { return heap_first() ? heap_[0] : sorted_[next_]; }

  void push(const Distance& distance, std::uint32_t node) {
    if (empty() || sorted_.back().distance <= distance) {
      sorted_.push_back({distance, node});
    } else {
      insert({distance, node});
    }
  }

  /// Removes and returns `top()`.
  Entry pop() { return heap_first() ? pop_heap() : sorted_[next_++]; }

 private:
  // Shifting this many entries costs about as much as a push and a pop on the heap.
  static constexpr std::size_t kMaxShifts = 24;

  // NOLINTNEXTLINE(performance-unnecessary-value-param): a small entry then stays in registers
  [[gnu::noinline]] void insert(const Entry entry) {
    std::size_t hole = sorted_.size();
    if (hole - next_ > kMaxShifts && entry.distance < sorted_[hole - kMaxShifts].distance) {
      heap_.push_back(entry);
      sift_up(heap_.size() - 1, entry);
      return;
    }
    sorted_.push_back(entry);
    for (; hole > next_ && entry.distance < sorted_[hole - 1].distance; --hole)
      sorted_[hole] = sorted_[hole - 1];
    sorted_[hole] = entry;
  }

  [[gnu::noinline]] Entry pop_heap() {
    const Entry least = heap_[0];
    const Entry last = heap_.back();
    heap_.pop_back();
    if (heap_.empty()) return least;
    // The hole sinks to a leaf without a branch on the keys, and the last entry rises from there.
    std::size_t hole = 0;
    for (std::size_t child = 1; child < heap_.size(); child = (2 * hole) + 1) {
      const std::size_t sibling = std::min(child + 1, heap_.size() - 1);
      child += static_cast<std::size_t>(heap_[sibling].distance < heap_[child].distance);
      heap_[hole] = heap_[child];
      hole = child;
    }
    sift_up(hole, last);
    return least;
  }

  [[nodiscard]] bool heap_first() const {
    return !heap_.empty() && heap_[0].distance < sorted_[next_].distance;
  }

  void sift_up(std::size_t hole, const Entry& entry) {
    for (; hole > 0 && entry.distance < heap_[(hole - 1) / 2].distance; hole = (hole - 1) / 2) {
      heap_[hole] = heap_[(hole - 1) / 2];
    }
    heap_[hole] = entry;
  }

  // Every entry of the heap is nearer than the last sorted entry, so those run out last.
  Buffer<Entry> sorted_;
  std::size_t next_ = 0;
  Buffer<Entry> heap_;
};

}  // namespace cyclekit
