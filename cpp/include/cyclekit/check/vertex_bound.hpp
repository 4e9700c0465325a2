// Works out the lower bound on a feedback vertex set that a certificate proves.
//
// The reductions are replayed first (vertex_steps.hpp). Then each strong component that is left
// adds the largest of these:
//
//   - Its cheapest vertex, if it has a cycle.
//   - If it is undirected, the least cost at which fractions of its vertices have degrees, less one
//     each, that add up to m - n + 1. Cutting less would leave too many edges for a forest.
//   - Its optimum by enumeration, or the bound of a packing (packing.hpp), if the certificate asks.
//
// A row of a packing has distinct vertices. With demand 1 it is a cycle in walking order. Otherwise
// it is a clique: of pairs, and demands all but one, or of undirected edges, and all but two.
//
// Costs are integers on the scale of `Column::get`. If they fit 63 bits, each component counts in
// multiples of the greatest common divisor of its own.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/check/vertex_steps.hpp"
#include "cyclekit/graph/edge_sets.hpp"
#include "cyclekit/runtime/loops.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::check {

/// Anyone may have written the numbers in it, but `rows` must be valid lists of vertices, and
/// `enumerated` must hold vertices.
struct VertexCertificate {
  Buffer<std::uint32_t> steps;  ///< three numbers for each
  Buffer<Vertex> enumerated;    ///< a vertex of each component to enumerate
  EdgeSets rows;
  Buffer<std::int64_t> demands, shares;  ///< by row
  /// Packing k has the rows from packing_offsets[k] to before packing_offsets[k + 1].
  Buffer<std::int64_t> packing_offsets, shifts, fraction_bits;
};

namespace detail {

/// The bounds of one strong component, in its own unit.
class VertexComponent {
 public:
  /// `place` has each vertex's index in `parts.vertices`.
  VertexComponent(const VertexReplay& graph, const StrongComponents& parts,
                  const Buffer<Vertex>& place, Vertex index, bool has_short_costs, Ticker& ticker)
      : graph_(&graph),
        parts_(&parts),
        place_(&place),
        index_(index),
        members_(parts.members(index)),
        ticker_(&ticker) {
    if (!has_short_costs) return;
    std::int64_t divisor = 0;
    for (const Vertex v : members_) {
      divisor = std::gcd(divisor, static_cast<std::int64_t>(graph.cost(v).value_or(0)));
    }
    unit_ = std::max<std::int64_t>(divisor, 1);
  }

  [[nodiscard]] std::int64_t unit() const { return unit_; }

  [[nodiscard]] HugeInt unaided() const {
    std::optional<HugeInt> cheapest;
    int longest = 0;
    std::int64_t degrees = 0;
    for (Vertex k = 0; k < members_.size(); ++k) {
      ticker_->tick(graph_->out(members_[k]).size());
      degrees += degree(k);
      const std::optional<HugeInt> own = cost(k);
      if (own && (!cheapest || own < cheapest)) cheapest = own;
      if (own) longest = std::max(longest, magnitude_bits(*own));
    }
    if (graph_->directed()) return cheapest.value_or(0);
    const std::int64_t needed = (degrees / 2) - std::ssize(members_) + 1;
    if (needed <= 0) return {0};
    return std::max(cheapest.value_or(0), cheapest_degrees(needed, std::max(longest - 62, 0)));
  }

  [[nodiscard]] HugeInt optimum() const {
    require_of_certificate(members_.size() <= kMostEnumerated,
                           "enumerates a component that is too large");
    Enumeration search{graph_->directed() ? 0 : 1, ticker_};
    for (Vertex k = 0; k < members_.size(); ++k) {
      Enumeration::Entry entry{cost(k)};
      for (const auto& [w, count] : graph_->out(members_[k])) {
        if (!contains(w)) continue;
        entry.once |= 1U << number_of(w);
        entry.twice |= count == 2 ? 1U << number_of(w) : 0;
      }
      search.entries.push_back(entry);
    }
    search.branch(0, 0, HugeInt{0});
    return search.least.value_or(0);
  }

  [[nodiscard]] HugeInt packed(const VertexCertificate& certificate, std::size_t k) const {
    PackingSum packing(members_.size(), certificate.shifts[k], certificate.fraction_bits[k]);
    std::vector<Vertex> numbers;
    for (auto r = certificate.packing_offsets[k]; r < certificate.packing_offsets[k + 1]; ++r) {
      const std::span<const Vertex> row = certificate.rows[r];
      numbers.clear();
      for (const Vertex v : row) {
        require_of_certificate(contains(v), "has a row that leaves its component");
        numbers.push_back(number_of(v));
      }
      sort_items(numbers);
      require_of_certificate(std::ranges::adjacent_find(numbers) == numbers.end(),
                             "has a row that repeats a vertex");
      const std::int64_t demand = certificate.demands[r];
      require_of_certificate(demand == 1 ? is_cycle(row) : is_clique(row, demand),
                             "has a row that is neither a cycle nor a clique");
      packing.add_row(numbers, demand, certificate.shares[r]);
    }
    return packing.bound([&](Vertex number) { return cost(number); });
  }

 private:
  static constexpr std::size_t kMostEnumerated = 20;

  /// Decides for each vertex in turn whether it is kept. The depth is at most `kMostEnumerated`.
  struct Enumeration {
    struct Entry {
      std::optional<HugeInt> cost;
      std::uint32_t once = 0, twice = 0;  // the neighbours with at least one edge, and with two
    };

    /// Removes vertices that have too few edges to be on a cycle, for as long as there are any.
    [[nodiscard]] bool is_acyclic(std::uint32_t set) const {
      for (std::uint32_t before = 0; set != before;) {
        before = set;
        for (std::size_t k = 0; k < entries.size(); ++k) {
          const int edges =
              std::popcount(entries[k].once & set) + std::popcount(entries[k].twice & set);
          if (edges <= most_edges) set &= ~(1U << k);
        }
      }
      return set == 0;
    }

    void branch(std::size_t k, std::uint32_t kept, const HugeInt& spent) {
      ticker->tick(entries.size());
      if (least && spent >= *least) return;
      if (k == entries.size()) {
        least = spent;
        return;
      }
      if (is_acyclic(kept | (1U << k))) branch(k + 1, kept | (1U << k), spent);
      if (const std::optional<HugeInt>& cost = entries[k].cost) branch(k + 1, kept, spent + *cost);
    }

    int most_edges;
    Ticker* ticker;
    std::vector<Entry> entries{};
    std::optional<HugeInt> least{};
  };

  [[nodiscard]] bool contains(Vertex v) const { return parts_->component[v] == index_; }
  [[nodiscard]] Vertex number_of(Vertex v) const { return (*place_)[v] - parts_->offsets[index_]; }

  [[nodiscard]] std::optional<HugeInt> cost(Vertex number) const {
    const std::optional<HugeInt> whole = graph_->cost(members_[number]);
    if (!whole || unit_ == 1) return whole;
    return HugeInt{static_cast<std::int64_t>(*whole) / unit_};
  }

  [[nodiscard]] std::int64_t degree(Vertex number) const {
    std::int64_t edges = 0;
    for (const auto& [w, count] : graph_->out(members_[number])) edges += count;
    return edges;
  }

  /// Solves the fractional knapsack, on costs that are rounded down to multiples of 2^shift.
  [[nodiscard]] HugeInt cheapest_degrees(std::int64_t needed, int shift) const {
    std::vector<std::pair<std::int64_t, std::int64_t>> offers;  // a cost, and the degree less one
    for (Vertex k = 0; k < members_.size(); ++k) {
      const std::optional<HugeInt> own = cost(k);
      if (!own || degree(k) < 2) continue;
      offers.emplace_back(static_cast<std::int64_t>(*own >> shift), degree(k) - 1);
    }
    sort_ticking(offers, *ticker_, [](const auto& a, const auto& b) {
      return Int128{a.first} * b.second < Int128{b.first} * a.second;
    });
    Int128 sum = 0;
    for (const auto& [price, amount] : offers) {
      if (amount >= needed) {
        sum += ((Int128{price} * needed) + amount - 1) / amount;
        break;
      }
      sum += price;
      needed -= amount;
    }
    return HugeInt{sum} << shift;
  }

  [[nodiscard]] bool is_cycle(std::span<const Vertex> row) const {
    ticker_->tick(row.size() + 1);
    if (row.size() <= 2) return row.size() == 2 && graph_->is_pair(row[0], row[1]);
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (!graph_->has_edge(row[k], row[(k + 1) % row.size()])) return false;
    }
    return true;
  }

  [[nodiscard]] bool is_clique(std::span<const Vertex> row, std::int64_t demand) const {
    if (demand < 1 || demand >= std::ssize(row)) return false;
    const bool needs_pairs = graph_->directed() || demand == std::ssize(row) - 1;
    for (std::size_t k = 0; k < row.size(); ++k) {
      ticker_->tick(k);
      for (const Vertex w : row.first(k)) {
        if (!(needs_pairs ? graph_->is_pair(w, row[k]) : graph_->has_edge(w, row[k]))) return false;
      }
    }
    return true;
  }

  const VertexReplay* graph_;
  const StrongComponents* parts_;
  const Buffer<Vertex>* place_;
  Vertex index_;
  std::span<const Vertex> members_;
  Ticker* ticker_;
  std::int64_t unit_ = 1;
};

inline StrongComponents parts_of(const VertexReplay& graph, Context& context) {
  Buffer<Vertex> tails;
  Buffer<Vertex> heads;
  for_each_index(graph.size(), context, [&](Vertex v) {
    for (const auto& [w, count] : graph.out(v)) heads.push_back(w);
    tails.resize(heads.size(), v);
  });
  return strong_components(out_adjacency({graph.size(), tails, heads}), context);
}

}  // namespace detail

/// Returns the bound that the certificate proves, or throws `InputError` if it is not valid.
///
/// Each vertex has a cost of at least 0, and no cycle has only protected vertices.
inline HugeInt vertex_bound(const EdgeList& edges, bool directed, const Column& costs,
                            std::span<const Vertex> protected_vertices,
                            const VertexCertificate& certificate, Context& context) {
  const Buffer<std::uint32_t>& steps = certificate.steps;
  const Buffer<std::int64_t>& offsets = certificate.packing_offsets;
  const std::size_t rows = certificate.rows.size();
  const std::size_t packings = certificate.shifts.size();
  require_of_certificate(
      steps.size() % 3 == 0 && certificate.demands.size() == rows &&
          certificate.shares.size() == rows && certificate.fraction_bits.size() == packings &&
          offsets.size() == packings + 1 && offsets.front() == 0 &&
          std::ranges::is_sorted(offsets) && std::cmp_equal(offsets.back(), rows),
      "has lists whose lengths do not match");
  VertexReplay graph(edges, directed, costs, protected_vertices, context);
  for_each_index(steps.size() / 3, context, [&](std::size_t k) {
    graph.apply(steps[3 * k], steps[(3 * k) + 1], steps[(3 * k) + 2]);
  });

  const StrongComponents parts = detail::parts_of(graph, context);
  const std::size_t by_enumeration = packings;
  std::vector<std::optional<std::size_t>> proofs(parts.count());  // a packing, or `by_enumeration`
  const auto assign = [&](Vertex v, std::size_t proof) {
    require_of_certificate(parts.members(parts.component[v]).size() > 1,
                           "names a vertex that is on no cycle");
    require_of_certificate(!std::exchange(proofs[parts.component[v]], proof),
                           "has two proofs for one component");
  };
  for (const Vertex v : certificate.enumerated) assign(v, by_enumeration);
  for (std::size_t k = 0; k < packings; ++k) {
    require_of_certificate(offsets[k] < offsets[k + 1] && !certificate.rows[offsets[k]].empty(),
                           "has an empty packing or row");
    assign(certificate.rows[offsets[k]].front(), k);
  }

  const Buffer<Vertex> place = invert(parts.vertices);
  const bool has_short_costs = costs.bits() <= kBits<std::int64_t>;
  HugeInt total = graph.paid();
  Ticker ticker(context);
  for (Vertex index = 0; index < parts.count(); ++index) {
    if (parts.members(index).size() == 1) continue;
    const detail::VertexComponent component(graph, parts, place, index, has_short_costs, ticker);
    HugeInt bound = component.unaided();
    if (const std::optional<std::size_t> proof = proofs[index]) {
      bound = std::max(bound, *proof == by_enumeration ? component.optimum()
                                                       : component.packed(certificate, *proof));
    }
    total += bound * HugeInt{component.unit()};
  }
  return total;
}

}  // namespace cyclekit::check
