// A kernel's arcs, laid out so that annealing can price the places of a vertex quickly.
//
// To move a vertex, annealing needs the positions of its neighbours, and what it costs to be before
// or behind each. There are three layouts:
//
//   dense     A matrix with the change of cost for every pair of vertices.
//   batches   Sixteen vertices of like degree that share no arc. Their moves do not affect each
//             other, so they are made at once, one in each lane of a vector.
//   singles   A plain list of arcs for each other vertex: those of high degree, and those that a
//             budget ties to their neighbours.
//
// Nothing here changes after it is built, so any number of runs may share it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/numeric/random.hpp"

namespace cyclekit::feedback {

inline constexpr std::size_t kBatchSize = 16;
/// A batch takes time in the square of its degree. Beyond this, sorting for each vertex is faster.
inline constexpr std::size_t kMaxBatchDegree = 96;

/// Tables of random numbers. A move reads a run of them from a random offset, which is far cheaper
/// than drawing each.
struct Variates {
  static constexpr std::size_t kOffsets = 4096;
  static constexpr std::size_t kSize = kOffsets + (kBatchSize * (kMaxBatchDegree + 1));
  static constexpr int kUniformBits = 7;

  std::array<float, kSize> gumbel{};  // negated, because moves seek a minimum
  std::array<float, kSize> exponential{};
  std::array<std::int32_t, kSize> uniform{};

  static const Variates& get() {
    static const Variates variates = [] {
      Variates made;
      Random random(0);
      for (std::size_t k = 0; k < kSize; ++k) {
        const double exponential = -std::log(random.uniform());
        made.exponential[k] = static_cast<float>(exponential);
        made.gumbel[k] = static_cast<float>(std::log(exponential));
        made.uniform[k] = random.below(1 << kUniformBits);
      }
      return made;
    }();
    return variates;
  }
};

/// One arc of each vertex of a batch: its other end, and its cost with the vertex on either side.
struct BatchRow {
  std::array<Vertex, kBatchSize> neighbor;
  std::array<float, kBatchSize> cost_before;
  std::array<float, kBatchSize> cost_after;
};

/// Vertices that share no arc. Unused places hold the dummy n among the neighbours, and the dummy
/// n + 1 among the vertices.
struct Batch {
  std::array<Vertex, kBatchSize> vertices;
  std::size_t first_row;
  std::size_t degree;
};

/// An arc of a vertex that moves alone.
struct Link {
  Vertex neighbor;
  EdgeId arc;
  std::int64_t change;  ///< of the cost, as the vertex moves to behind the neighbour
};

/// The change of cost as one vertex moves to behind another, for every pair of a dense kernel.
class ChangeMatrix {
 public:
  ChangeMatrix() = default;
  /// The entries start as 0. They are to be costs times `scale`, and any sum along a row must fit
  /// 30 bits.
  ChangeMatrix(std::size_t size, double scale)
      : size_(size), scale_(scale), lines_(size * ((size + kBatchSize - 1) / kBatchSize), Line{}) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double scale() const { return scale_; }

  std::int32_t& at(std::size_t moved, std::size_t passed) {
    return lines_[((moved / kBatchSize) * size_) + passed].lanes[moved % kBatchSize];
  }
  /// Returns the entries of sixteen consecutive vertices as they pass another one.
  [[nodiscard]] const std::int32_t* of_batch(std::size_t batch, std::size_t passed) const {
    return lines_[(batch * size_) + passed].lanes.data();
  }

 private:
  struct alignas(64) Line {
    std::array<std::int32_t, kBatchSize> lanes;
  };

  std::size_t size_ = 0;
  double scale_ = 1;
  std::vector<Line> lines_;
};

class Moves {
 public:
  Moves(const Kernel& kernel, Context& context) {
    measure_costs(kernel);
    const std::uint64_t n = kernel.num_vertices;
    const bool dense = n * n <= kPairsPerArc * kernel.num_arcs() && kernel.budgets.empty() &&
                       std::ranges::none_of(kernel.costs, is_unlimited<std::int64_t>);
    if (dense) {
      lay_out_dense(kernel, context);
    } else {
      lay_out_sparse(kernel, context);
    }
  }

  [[nodiscard]] std::span<const Link> links_of(Vertex single) const {
    return std::span(links_).subspan(link_ranges_[single][0], link_ranges_[single][1]);
  }

  /// A kernel has either the matrix, or batches and singles.
  [[nodiscard]] bool is_dense() const { return matrix.size() > 0; }

  ChangeMatrix matrix;
  Buffer<Batch> batches;
  Buffer<BatchRow> rows;
  std::vector<Vertex> singles;
  bool constrained = false;        ///< whether any single has a budget or a protected arc
  std::int64_t middling_cost = 1;  ///< the median of the costs above 0
  std::int64_t heavy_cost = 1;     ///< their 95th percentile

 private:
  // Up to this many pairs of vertices for each arc, a scan of all vertices beats a sort of some.
  static constexpr std::uint64_t kPairsPerArc = 8;
  static constexpr int kSumBits = 30;
  // Looking further for the members of a batch fills it better, but takes longer.
  static constexpr Vertex kLookAhead = 256;
  // A batch is faster than singles if its degree is at most this many times its members.
  static constexpr std::size_t kDegreePerLane = 12;
  // This is above any sum of real costs, and yet small enough that a batch's sum stays finite.
  static constexpr float kProtectedCost = 1e30F;

  void measure_costs(const Kernel& kernel) {
    Buffer<std::int64_t> costs;
    std::ranges::copy_if(kernel.costs, std::back_inserter(costs), [](auto c) { return c > 0; });
    if (costs.empty()) return;
    const auto percentile = [&](std::size_t percent) {
      const auto place = costs.begin() + static_cast<std::ptrdiff_t>(costs.size() * percent / 100);
      std::ranges::nth_element(costs, place);
      return *place;
    };
    middling_cost = percentile(50);
    heavy_cost = percentile(95);
  }

  void lay_out_dense(const Kernel& kernel, Context& context) {
    const std::size_t n = kernel.num_vertices;
    Buffer<std::int64_t> incident(n, 0);
    for_each_index(kernel.num_arcs(), context, [&](EdgeId arc) {
      incident[kernel.tails[arc]] += kernel.costs[arc];
      incident[kernel.heads[arc]] += kernel.costs[arc];
    });
    matrix = ChangeMatrix(n, std::ldexp(1.0, kSumBits - bits_of(std::ranges::max(incident))));
    for_each_index(kernel.num_arcs(), context, [&](EdgeId arc) {
      const auto cost =
          static_cast<std::int32_t>(static_cast<double>(kernel.costs[arc]) * matrix.scale());
      matrix.at(kernel.tails[arc], kernel.heads[arc]) += cost;
      matrix.at(kernel.heads[arc], kernel.tails[arc]) -= cost;
    });
  }

  void lay_out_sparse(const Kernel& kernel, Context& context) {
    link_ranges_.resize(kernel.num_vertices);
    const Adjacency lists = undirected_adjacency(kernel.edges());
    const Vertex n = kernel.num_vertices;
    const Buffer<Vertex> by_degree =
        sort_by_key(identity(n), kMaxBatchDegree + 1, context, [&](Vertex v) {
          return kMaxBatchDegree + 1 - std::min<std::size_t>(lists.degree(v), kMaxBatchDegree + 1);
        });
    // A budget couples the moves of a vertex and of all those with an arc into it.
    std::vector<bool> taken(n);
    for (EdgeId arc = 0; arc < kernel.num_arcs() && !kernel.budgets.empty(); ++arc) {
      if (kernel.has_budget(kernel.heads[arc])) {
        taken[kernel.tails[arc]] = taken[kernel.heads[arc]] = true;
      }
    }
    for_each_index(n, context, [&](Vertex v) {
      if (taken[v]) add_single(kernel, lists, v);
    });

    rows.reserve((lists.num_slots() / kBatchSize) + (kMaxBatchDegree * kMaxBatchDegree));
    Buffer<Vertex> blocked_for(n, kNoVertex);
    std::vector<Vertex> members;
    for_each_index(n, context, [&](Vertex first) {
      const Vertex leader = by_degree[first];
      if (taken[leader]) return;
      members.clear();
      const bool batchable = lists.degree(leader) <= kMaxBatchDegree;
      for (Vertex k = first; batchable && k < std::min(n, first + kLookAhead); ++k) {
        const Vertex v = by_degree[k];
        if (taken[v] || blocked_for[v] == leader) continue;
        members.push_back(v);
        if (members.size() == kBatchSize) break;
        for (const Vertex other : lists.neighbors_of(v)) blocked_for[other] = leader;
      }
      if (members.size() * kDegreePerLane < lists.degree(leader)) {
        return add_single(kernel, lists, leader);
      }
      for (const Vertex v : members) taken[v] = true;
      add_batch(kernel, lists, members);
    });
  }

  void add_single(const Kernel& kernel, const Adjacency& lists, Vertex v) {
    singles.push_back(v);
    link_ranges_[v] = {static_cast<EdgeId>(links_.size()), lists.degree(v)};
    for (EdgeId slot = lists.begin(v); slot < lists.end(v); ++slot) {
      const EdgeId arc = lists.edge_ids[slot];
      const std::int64_t cost = kernel.costs[arc];
      links_.push_back({lists.neighbors[slot], arc, kernel.tails[arc] == v ? cost : -cost});
      constrained = constrained || kernel.is_protected(arc) || kernel.has_budget(v);
    }
  }

  void add_batch(const Kernel& kernel, const Adjacency& lists, std::span<const Vertex> members) {
    Batch batch{{}, rows.size(), lists.degree(members.front())};
    batch.vertices.fill(kernel.num_vertices + 1);
    BatchRow padding{};
    padding.neighbor.fill(kernel.num_vertices);
    rows.resize(rows.size() + batch.degree, padding);
    for (std::size_t lane = 0; lane < members.size(); ++lane) {
      const Vertex v = batch.vertices[lane] = members[lane];
      for (EdgeId k = 0; k < lists.degree(v); ++k) {
        const EdgeId arc = lists.edge_ids[lists.begin(v) + k];
        BatchRow& row = rows[batch.first_row + k];
        row.neighbor[lane] = lists.neighbors[lists.begin(v) + k];
        (kernel.tails[arc] == v ? row.cost_after : row.cost_before)[lane] =
            kernel.is_protected(arc) ? kProtectedCost : static_cast<float>(kernel.costs[arc]);
      }
    }
    batches.push_back(batch);
  }

  Buffer<Link> links_;
  Buffer<std::array<EdgeId, 2>> link_ranges_;  // by single: its first link, and their number
};

}  // namespace cyclekit::feedback
