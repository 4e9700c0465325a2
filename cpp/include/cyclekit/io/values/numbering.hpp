// Numbers distinct keys 0, 1, 2 and so on, in order of appearance.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::io {

/// This is a hash table with linear probing. A key is looked up as a `View` and stored as a `Key`.
template <class Key, class View = Key>
class Numbering {
 public:
  /// Returns the key's position in `keys`, to which a new key is appended.
  Vertex number(View key) {
    if (2 * keys.size() >= slots_.size()) grow();
    const std::uint32_t hash = hash_of(key);
    std::size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].vertex != kNoVertex; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].hash == hash && keys[slots_[at].vertex] == key) return slots_[at].vertex;
    }
    slots_[at] = {hash, static_cast<Vertex>(keys.size())};
    keys.emplace_back(key);
    return slots_[at].vertex;
  }

  /// Starts loading the slot that `number(key)` will look at first.
  void expect(View key) const { prefetch(&slots_[hash_of(key) & (slots_.size() - 1)]); }

  std::vector<Key> keys;

 private:
  struct Slot {
    std::uint32_t hash = 0;
    Vertex vertex = kNoVertex;
  };

  /// std::hash leaves integers as they are, so ids in steps of 2^k need this mixing.
  static std::uint32_t hash_of(View key) {
    std::uint64_t bits = std::hash<View>{}(key);
    bits = (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15;
    return static_cast<std::uint32_t>(bits >> 32);
  }

  void grow() {
    Buffer<Slot> larger(2 * slots_.size());
    for (const Slot slot : slots_) {
      if (slot.vertex == kNoVertex) continue;
      std::size_t at = slot.hash & (larger.size() - 1);
      while (larger[at].vertex != kNoVertex) at = (at + 1) & (larger.size() - 1);
      larger[at] = slot;
    }
    slots_ = std::move(larger);
  }

  Buffer<Slot> slots_ = Buffer<Slot>(64);
};

using TextNumbering = Numbering<std::string, std::string_view>;

}  // namespace cyclekit::io
