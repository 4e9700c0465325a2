// Turns the names in a file's source and target columns into vertices 0 to n - 1.
//
// While every name is an integer in its plain spelling, the integers are only collected, and at the
// end they are ranked: through a table where they are dense, through a hash where they are not. The
// first other name, "007" included, makes all names text, numbered in order of appearance.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/io/number_syntax.hpp"
#include "cyclekit/io/parse_error.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::io {

/// The ends of every edge, and the name of every vertex: in `integers` or in `texts`.
struct NamedEnds {
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  Buffer<std::int64_t> integers;   ///< Ascending.
  std::vector<std::string> texts;  ///< In order of appearance.
  std::vector<LineNumber> lines;   ///< Where each text first stands; 0 for some integers.
};

namespace detail {

/// Numbers distinct keys in order of appearance: a hash table with linear probing.
template <class Key, class View = Key>
class Numbering {
 public:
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

}  // namespace detail

class VertexNames {
 public:
  void add_edge(std::string_view source, std::string_view target, LineNumber line, Ticker& ticker) {
    if (all_integers_) {
      std::int64_t u = 0;
      std::int64_t v = 0;
      if (parse_plain_integer(source, u) && parse_plain_integer(target, v)) {
        pairs_.emplace_back(u, v);
        return;
      }
      spell_integers(ticker);
    }
    add_texts(source, target, line);
  }

  NamedEnds finish(Ticker& ticker) {
    if (!all_integers_) {
      ends_.texts = std::move(texts_.keys);
    } else if (!pairs_.empty()) {
      rank_integers(ticker);
    }
    pairs_ = Buffer<Pair>();
    return std::move(ends_);
  }

 private:
  using Pair = std::pair<std::int64_t, std::int64_t>;

  /// A table with this many entries an edge is no larger than the pairs already held.
  static constexpr std::uint64_t kDenseSpanPerEdge = 4;
  /// Enough edges to hide a cache miss, and few enough for their slots to stay in the cache.
  static constexpr std::size_t kLookAhead = 16;

  /// Whether an integer prints as exactly this name.
  static bool parse_plain_integer(std::string_view name, std::int64_t& value) {
    const bool padded = name.size() > 1 && name[name[0] == '-' ? 1 : 0] == '0';
    return !padded && parse_integer(name, value);
  }

  void add_texts(std::string_view source, std::string_view target, LineNumber line) {
    ends_.sources.push_back(texts_.number(source));
    ends_.targets.push_back(texts_.number(target));
    ends_.lines.resize(texts_.keys.size(), line);
  }

  void spell_integers(Ticker& ticker) {
    for (const auto& [u, v] : pairs_) {
      ticker.tick();
      add_texts(std::to_string(u), std::to_string(v), 0);
    }
    pairs_ = Buffer<Pair>();
    all_integers_ = false;
  }

  void rank_integers(Ticker& ticker) {
    std::int64_t lowest = pairs_[0].first;
    std::int64_t highest = lowest;
    for (const auto& [u, v] : pairs_) {
      lowest = std::min({lowest, u, v});
      highest = std::max({highest, u, v});
    }
    // Unsigned differences are exact even from the least int64 to the greatest.
    const auto offset = [lowest](std::int64_t name) {
      return static_cast<std::uint64_t>(name) - static_cast<std::uint64_t>(lowest);
    };
    const std::uint64_t dense_span =
        std::min<std::uint64_t>(kDenseSpanPerEdge * pairs_.size(), kNoVertex);
    Buffer<Vertex> rank;
    if (offset(highest) < dense_span) {
      rank.resize(offset(highest) + 1);
      number_ends(offset, [](std::int64_t) {}, ticker);
      rank_present(rank, lowest, ticker);
    } else {
      detail::Numbering<std::int64_t> numbering;
      number_ends([&](std::int64_t name) { return numbering.number(name); },
                  [&](std::int64_t name) { numbering.expect(name); }, ticker);
      rank = rank_by_sorting(numbering.keys, ticker);
    }
    if (rank.size() == ends_.integers.size() && std::ranges::is_sorted(rank)) return;
    for (Buffer<Vertex>* ends : {&ends_.sources, &ends_.targets}) {
      for (Vertex& v : *ends) {
        ticker.tick();
        v = rank[v];
      }
    }
  }

  /// Gives each end a provisional number, to be replaced by its rank.
  template <class Number, class Expect>
  void number_ends(const Number& number, const Expect& expect, Ticker& ticker) {
    ends_.sources.reserve(pairs_.size());
    ends_.targets.reserve(pairs_.size());
    for (std::size_t edge = 0; edge < pairs_.size(); ++edge) {
      ticker.tick();
      const Pair later = pairs_[std::min(edge + kLookAhead, pairs_.size() - 1)];
      expect(later.first);
      expect(later.second);
      const auto [u, v] = pairs_[edge];
      ends_.sources.push_back(static_cast<Vertex>(number(u)));
      ends_.targets.push_back(static_cast<Vertex>(number(v)));
    }
  }

  void rank_present(Buffer<Vertex>& rank, std::int64_t lowest, Ticker& ticker) {
    std::vector<bool> present(rank.size());
    for (std::size_t edge = 0; edge < ends_.sources.size(); ++edge) {
      ticker.tick();
      present[ends_.sources[edge]] = true;
      present[ends_.targets[edge]] = true;
    }
    for (std::size_t offset = 0; offset < rank.size(); ++offset) {
      ticker.tick();
      rank[offset] = static_cast<Vertex>(ends_.integers.size());
      if (present[offset]) ends_.integers.push_back(lowest + static_cast<std::int64_t>(offset));
    }
  }

  Buffer<Vertex> rank_by_sorting(const std::vector<std::int64_t>& names, Ticker& ticker) {
    std::vector<std::pair<std::int64_t, Vertex>> order;
    order.reserve(names.size());
    for (const std::int64_t name : names) {
      order.emplace_back(name, static_cast<Vertex>(order.size()));
    }
    std::sort(order.begin(), order.end(), [&ticker](const auto& a, const auto& b) {
      ticker.tick();
      return a.first < b.first;
    });
    Buffer<Vertex> rank(names.size());
    for (const auto& [name, v] : order) {
      rank[v] = static_cast<Vertex>(ends_.integers.size());
      ends_.integers.push_back(name);
    }
    return rank;
  }

  bool all_integers_ = true;
  Buffer<Pair> pairs_;
  detail::Numbering<std::string, std::string_view> texts_;
  NamedEnds ends_;
};

}  // namespace cyclekit::io
