// Finds the edges that are listed twice, once in each direction.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/runtime/loops.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit {

/// Two edges are twins if they lead in opposite directions and, with `by_weight`, have equal
/// weights. Where several could be, the k-th in one direction is paired with the k-th in the other,
/// and loops are paired in order. Returns the later edge of each pair, in rising order.
inline Buffer<EdgeId> twin_edges(const Graph& graph, bool by_weight, Context& context) {
  const EdgeList edges = graph.edges();
  Buffer<Vertex> lower(edges.num_edges());
  Buffer<Vertex> higher(edges.num_edges());
  for_each_index(edges.num_edges(), context, [&](EdgeId edge) {
    lower[edge] = std::min(edges.sources[edge], edges.targets[edge]);
    higher[edge] = std::max(edges.sources[edge], edges.targets[edge]);
  });
  const Adjacency lists = out_adjacency({edges.num_vertices, lower, higher}, &context);

  // Sorting one vertex's entries brings together the edges that may be paired, those that lead up
  // before those that lead down.
  struct Entry {
    std::tuple<Vertex, std::uint64_t> group;  ///< the higher end, and the bits of the weight
    bool leads_down;
    EdgeId edge;
  };
  const Column& weights = graph.weights();
  const auto weight_bits = [&](EdgeId edge) -> std::uint64_t {
    if (!by_weight || weights.sign(edge) == 0) return 0;
    return weights.is_float() ? std::bit_cast<std::uint64_t>(weights.floats()[edge])
                              : static_cast<std::uint64_t>(weights.integers()[edge]);
  };

  Buffer<std::uint8_t> is_later_twin(edges.num_edges(), 0);
  std::vector<Entry> entries;
  Ticker ticker(context);
  for (Vertex v = 0; v < edges.num_vertices; ++v) {
    ticker.tick();
    if (lists.degree(v) < 2) continue;
    entries.clear();
    for (EdgeId slot = lists.begin(v); slot < lists.end(v); ++slot) {
      const EdgeId edge = lists.edge_ids[slot];
      entries.push_back(
          {{lists.neighbors[slot], weight_bits(edge)}, edges.sources[edge] != v, edge});
    }
    sort_ticking(entries, ticker, [](const Entry& a, const Entry& b) {
      return std::tie(a.group, a.leads_down, a.edge) < std::tie(b.group, b.leads_down, b.edge);
    });
    for (std::size_t first = 0, last = 0; first < entries.size(); first = last) {
      std::size_t middle = first;
      for (; last < entries.size() && entries[last].group == entries[first].group; ++last) {
        if (!entries[last].leads_down) ++middle;
      }
      if (std::get<0>(entries[first].group) == v) {
        for (std::size_t k = first + 1; k < last; k += 2) is_later_twin[entries[k].edge] = 1;
      }
      for (std::size_t up = first, down = middle; up < middle && down < last; ++up, ++down) {
        is_later_twin[std::max(entries[up].edge, entries[down].edge)] = 1;
      }
    }
  }

  Buffer<EdgeId> twins;
  for (EdgeId edge = 0; edge < edges.num_edges(); ++edge) {
    if (is_later_twin[edge] != 0) twins.push_back(edge);
  }
  return twins;
}

}  // namespace cyclekit
