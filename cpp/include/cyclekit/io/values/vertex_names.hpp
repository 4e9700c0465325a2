// Turns the names in a file's source and target columns into vertices 0 to n - 1.
//
// While every name is an integer in its plain spelling, the integers are only collected, and at the
// end they are ranked: through a table where they are dense, through a hash where they are not. The
// first other name, "007" included, makes all names text, numbered in order of appearance.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/io/scan/integers.hpp"
#include "cyclekit/io/scan/parse_error.hpp"
#include "cyclekit/io/values/numbering.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/memory.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::io {

/// Holds the ends of every edge. The names of the vertices are all in `integers` or all in `texts`.
struct NamedEnds {
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  Buffer<std::int64_t> integers;   ///< They are in rising order.
  std::vector<std::string> texts;  ///< They are in order of appearance.
  std::vector<LineNumber> lines;   ///< Each text first stands here; 0 means unknown.
};

class VertexNames {
 public:
  [[nodiscard]] bool are_integers() const { return kind_ != Kind::texts; }

  /// Adds an edge between integers, which is allowed only while `are_integers` holds.
  void add_edge(std::int64_t u, std::int64_t v) {
    if (kind_ == Kind::small_integers) {
      if (static_cast<std::uint64_t>(u | v) <= kMaxCount) [[likely]] {
        ends_.sources.push_back(static_cast<Vertex>(u));
        ends_.targets.push_back(static_cast<Vertex>(v));
        return;
      }
      widen();
    }
    pairs_.emplace_back(u, v);
  }

  void add_edge(std::string_view source, std::string_view target, LineNumber line, Ticker& ticker) {
    if (are_integers()) {
      std::int64_t u = 0;
      std::int64_t v = 0;
      if (parse_plain_integer(source, u) && parse_plain_integer(target, v)) {
        add_edge(u, v);
        return;
      }
      spell_integers(ticker);
    }
    add_texts(source, target, line);
  }

  void reserve(std::size_t edges) {
    if (kind_ == Kind::wide_integers) {
      pairs_.reserve(edges);
    } else {
      ends_.sources.reserve(edges);
      ends_.targets.reserve(edges);
    }
  }

  NamedEnds finish(Ticker& ticker) {
    if (kind_ == Kind::texts) {
      ends_.texts = std::move(texts_.keys);
    } else if (kind_ == Kind::wide_integers || !rank_by_table(ticker)) {
      rank_by_hash(ticker);
    }
    return std::move(ends_);
  }

 private:
  /// Small integers stand in `ends_` as they are, and wide ones in `pairs_`.
  enum class Kind : std::uint8_t { small_integers, wide_integers, texts };
  using Pair = std::pair<std::int64_t, std::int64_t>;

  /// A table with this many entries an edge is no larger than the pairs that a hash needs.
  static constexpr std::uint64_t kTableEntriesPerEdge = 4;
  /// Looking this many edges ahead hides a cache miss, and their slots still stay in the cache.
  static constexpr std::size_t kLookAhead = 16;

  /// Sets `value` and returns true if some integer prints as exactly this name.
  static bool parse_plain_integer(std::string_view name, std::int64_t& value) {
    const bool padded = name.size() > 1 && name[name[0] == '-' ? 1 : 0] == '0';
    return !padded && parse_integer(name, value);
  }

  void add_texts(std::string_view source, std::string_view target, LineNumber line) {
    ends_.sources.push_back(texts_.number(source));
    ends_.targets.push_back(texts_.number(target));
    ends_.lines.resize(texts_.keys.size(), line);
  }

  void widen() {
    pairs_.reserve(pairs_.size() + ends_.sources.size());
    for (std::size_t edge = 0; edge < ends_.sources.size(); ++edge) {
      pairs_.emplace_back(ends_.sources[edge], ends_.targets[edge]);
    }
    ends_.sources.clear();
    ends_.targets.clear();
    kind_ = Kind::wide_integers;
  }

  void spell_integers(Ticker& ticker) {
    widen();
    for (const auto& [u, v] : std::exchange(pairs_, {})) {
      ticker.tick();
      add_texts(std::to_string(u), std::to_string(v), 0);
    }
    kind_ = Kind::texts;
  }

  /// Returns false, with nothing changed, if the small integers are too sparse for a table.
  bool rank_by_table(Ticker& ticker) {
    const std::size_t m = ends_.sources.size();
    Vertex highest = 0;
    for (std::size_t edge = 0; edge < m; ++edge) {
      highest = std::max({highest, ends_.sources[edge], ends_.targets[edge]});
    }
    if (highest >= kTableEntriesPerEdge * m) return false;
    Buffer<std::uint8_t> is_used(std::size_t{highest} + 1, 0);
    for_each_end([used = is_used.data()](Vertex name) { used[name] = 1; }, ticker);
    Buffer<Vertex> rank(is_used.size());
    for (Vertex name = 0; name <= highest; ++name) {
      ticker.tick();
      rank[name] = static_cast<Vertex>(ends_.integers.size());
      if (is_used[name] != 0) ends_.integers.push_back(name);
    }
    if (ends_.integers.size() < rank.size()) for_each_end([&](Vertex& v) { v = rank[v]; }, ticker);
    return true;
  }

  void rank_by_hash(Ticker& ticker) {
    widen();
    Numbering<std::int64_t> numbering;
    ends_.sources.reserve(pairs_.size());
    ends_.targets.reserve(pairs_.size());
    for (std::size_t edge = 0; edge < pairs_.size(); ++edge) {
      ticker.tick();
      const Pair later = pairs_[std::min(edge + kLookAhead, pairs_.size() - 1)];
      numbering.expect(later.first);
      numbering.expect(later.second);
      ends_.sources.push_back(numbering.number(pairs_[edge].first));
      ends_.targets.push_back(numbering.number(pairs_[edge].second));
    }
    pairs_ = Buffer<Pair>();
    const Buffer<Vertex> rank = rank_by_sorting(numbering.keys, ticker);
    for_each_end([&](Vertex& v) { v = rank[v]; }, ticker);
  }

  /// The ticker stays outside the inner loop, so that the processor can overlap its cache misses.
  template <class Visit>
  void for_each_end(const Visit& visit, Ticker& ticker) {
    constexpr std::size_t kEndsPerTick = 4096;
    for (const std::span<Vertex> ends : {std::span(ends_.sources), std::span(ends_.targets)}) {
      for (std::size_t start = 0; start < ends.size(); start += kEndsPerTick) {
        ticker.tick(kEndsPerTick);
        for (Vertex& v : ends.subspan(start, std::min(kEndsPerTick, ends.size() - start))) visit(v);
      }
    }
  }

  Buffer<Vertex> rank_by_sorting(const std::vector<std::int64_t>& names, Ticker& ticker) {
    std::vector<std::pair<std::int64_t, Vertex>> order;
    order.reserve(names.size());
    for (const std::int64_t name : names) {
      order.emplace_back(name, static_cast<Vertex>(order.size()));
    }
    sort_ticking(order, ticker, [](const auto& a, const auto& b) { return a.first < b.first; });
    Buffer<Vertex> rank(names.size());
    for (const auto& [name, v] : order) {
      rank[v] = static_cast<Vertex>(ends_.integers.size());
      ends_.integers.push_back(name);
    }
    return rank;
  }

  Kind kind_ = Kind::small_integers;
  Buffer<Pair> pairs_;
  TextNumbering texts_;
  NamedEnds ends_;
};

}  // namespace cyclekit::io
