// Tests whether a list of cycles is a basis, and finds a witness for each of them.
//
// An edge set is *odd* with a cycle if the two share an odd number of edges. A *witness* of cycle j
// is an edge set that is odd with cycle j and even with every earlier cycle (de Pina, 1995). All
// cycles have witnesses exactly if they are independent. And if any cycle of the graph is written
// as a sum of basis cycles, the last term of that sum is the last cycle whose witness is odd with
// it.
//
// The witnesses come from Gaussian elimination. A cycle is determined by its *chords*, the edges
// outside a spanning forest. Each chord starts as a set of its own, beside the list of the cycles
// that are odd with the set. If the first of those cycles has no witness yet, the set becomes its
// witness. Otherwise that cycle's witness is added to the set, and a later cycle is then the first.
//
// The forest grows in the order in which the cycles first use the edges, and the chords are taken
// in the reverse order. So a cycle that brings a new edge has that one edge as its witness, and
// most other witnesses stay short. At worst, d cycles take O(d^3 / 64) time and O(d^2) bits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>

#include "cyclekit/check/bit_rows.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/loops.hpp"

namespace cyclekit::check {

struct Witnesses {
  /// How many cycles a basis of the graph has. If the list has another number, nothing else is set.
  std::size_t dimension = 0;
  /// The first cycle that is a sum of earlier ones. If there is one, `by_edge` is not set.
  std::optional<std::size_t> dependent;
  /// For each edge, the cycles whose witnesses hold it, highest word first.
  BitRows by_edge;
};

namespace detail {

inline void require_room_for(std::size_t words) {
  require_memory(static_cast<double>(words) * sizeof(Word), "checking this basis",
                 "check each biconnected component on its own, or use a machine with more");
}

/// The chords, in the order in which the cycles first use them. Unused chords come last.
inline Buffer<EdgeId> find_chords(const EdgeList& graph, const EdgeSets& cycles, Ticker& ticker) {
  Buffer<Vertex> parent = identity(graph.num_vertices);
  const auto find_root = [&](Vertex v) {
    for (; parent[v] != v; v = parent[v]) parent[v] = parent[parent[v]];
    return v;
  };
  Buffer<EdgeId> chords;
  Buffer<std::uint8_t> is_seen(graph.num_edges(), 0);
  const auto visit = [&](EdgeId edge) {
    ticker.tick();
    if (is_seen[edge] != 0) return;
    is_seen[edge] = 1;
    const Vertex u = find_root(graph.sources[edge]);
    const Vertex v = find_root(graph.targets[edge]);
    if (u == v) chords.push_back(edge);
    parent[std::max(u, v)] = std::min(u, v);
  };
  for (const EdgeId edge : cycles.edges) visit(edge);
  for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) visit(edge);
  return chords;
}

/// For each edge, the cycles whose sets hold it, highest word first. `for_each_edge(j, visit)`
/// calls `visit` on each edge of the set of cycle j.
template <class ForEachEdge>
BitRows rows_by_edge(EdgeId num_edges, std::size_t num_cycles, Ticker& ticker,
                     const ForEachEdge& for_each_edge) {
  // The first pass counts each row's words, and the second one fills them.
  BitRows rows;
  rows.offsets.assign(std::size_t{num_edges} + 1, 0);
  Buffer<std::size_t> last_index(num_edges, num_cycles);
  for (std::size_t j = num_cycles; j-- > 0;) {
    for_each_edge(j, [&](EdgeId edge) {
      ticker.tick();
      if (last_index[edge] != j / kWordBits) ++rows.offsets[edge + 1];
      last_index[edge] = j / kWordBits;
    });
  }
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  require_room_for(rows.offsets.back());
  rows.words.resize(rows.offsets.back());
  Buffer<std::size_t> ends = rows.offsets;
  for (std::size_t j = num_cycles; j-- > 0;) {
    const Word word = Word::at(j);
    for_each_edge(j, [&](EdgeId edge) {
      ticker.tick();
      if (ends[edge] == rows.offsets[edge] || rows.words[ends[edge] - 1].index != word.index) {
        rows.words[ends[edge]++] = word;
      } else {
        rows.words[ends[edge] - 1].bits |= word.bits;
      }
    });
  }
  return rows;
}

}  // namespace detail

/// Each of `cycles` must be the edges of a simple cycle, in any order.
inline Witnesses find_witnesses(const EdgeList& graph, const EdgeSets& cycles, Context& context) {
  Ticker ticker(context);
  const Buffer<EdgeId> chords = detail::find_chords(graph, cycles, ticker);
  const std::size_t count = chords.size();
  Witnesses found;
  found.dimension = count;
  if (cycles.size() != count) return found;

  const BitRows cycles_on =
      detail::rows_by_edge(graph.num_edges(), count, ticker, [&](std::size_t j, const auto& visit) {
        for (const EdgeId edge : cycles[j]) visit(edge);
      });

  // A row holds a set of chords from position `first_chord` on, and before that the cycles that are
  // odd with the set.
  const std::size_t first_chord = kWordBits * ((count / kWordBits) + 1);
  const std::size_t no_row = count;
  BitRows rows;
  Buffer<std::size_t> row_of_cycle(count, no_row);
  RowSum sum(first_chord + count);
  const auto add = [&](BitRow row) {
    for (const Word& word : row) sum.add(word);
    ticker.tick(row.size() + 1);
  };
  for (std::size_t chord = count; chord-- > 0;) {
    sum.add(Word::at(first_chord + chord));
    add(cycles_on[chords[chord]]);
    std::size_t cycle = sum.lowest();
    for (; cycle < count && row_of_cycle[cycle] != no_row; cycle = sum.lowest()) {
      add(rows[row_of_cycle[cycle]]);
    }
    if (cycle < count) row_of_cycle[cycle] = rows.size();
    const std::size_t capacity = rows.words.capacity();
    sum.move_to(rows);
    // The next growth holds this array beside one of twice its size.
    if (rows.words.capacity() != capacity) detail::require_room_for(3 * rows.words.capacity());
  }

  for (std::size_t j = 0; j < count; ++j) {
    if (row_of_cycle[j] != no_row) continue;
    found.dependent = j;
    return found;
  }
  found.by_edge =
      detail::rows_by_edge(graph.num_edges(), count, ticker, [&](std::size_t j, const auto& visit) {
        for (Word word : rows[row_of_cycle[j]]) {
          if (word.lowest() < first_chord) continue;
          for (; word.bits != 0; word.bits &= word.bits - 1) {
            visit(chords[word.lowest() - first_chord]);
          }
        }
      });
  return found;
}

}  // namespace cyclekit::check
