// Cvetkovic and Protasov, "Maximal acyclic subgraphs and closest stable matrices",
// arXiv:1912.03783: the least spectral radius when each vertex may lose a budget of entering
// weight. This is their Algorithm 1.
//
// Row v of the matrix holds the arcs into v. A step takes a leading eigenvector x of minimal
// support and rebuilds each row in the support, from the original, to make its product with x
// least. If no row improves, every allowed matrix has A x >= radius x, so none has a smaller
// radius. Whether the radius is 0 is read from the strong components, and budgets are compared in
// exact integers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <limits>
#include <span>
#include <unordered_set>
#include <utility>
#include <vector>

#include "cyclekit/feedback/network.hpp"
#include "cyclekit/feedback/spectral/perron.hpp"
#include "cyclekit/graph/component_arcs.hpp"
#include "cyclekit/graph/strong_components.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::feedback::detail {

/// A vertex's entering arcs from the support, in falling order of the eigenvector at their tails.
using RowEntries = std::vector<std::pair<Real, EdgeId>>;

/// Algorithm 1, apart from the arithmetic of budgets.
class SpectralDescent {
 public:
  /// Marks in `cut` which of the entries into v to cut.
  using Choose = std::function<void(Vertex v, const RowEntries& entries, std::vector<bool>& cut)>;

  /// With `decide`, only whether the radius reaches 0 matters: eigenvectors may then be rough, and
  /// arcs of weight 0 count as arcs.
  SpectralDescent(const Digraph& graph, bool decide, Choose choose, Context& context)
      : graph_(&graph),
        in_(in_adjacency(graph.edges())),
        choose_(std::move(choose)),
        context_(&context),
        ticker_(context),
        decide_(decide),
        entries_(graph.num_edges()),
        x_(graph.num_vertices(), 0),
        guess_(graph.num_vertices(), 1),
        local_(graph.num_vertices(), kNoVertex),
        in_support_(graph.num_vertices()) {
    EdgeId degree = 0;
    for (Vertex v = 0; v < graph.num_vertices(); ++v) degree = std::max(degree, in_.degree(v));
    accuracy_ = {(kSpareUlps + (2.0 * degree)) * std::numeric_limits<double>::epsilon(), decide};
    if (decide) accuracy_.relative = kRoughAccuracy;
    for (EdgeId arc = 0; arc < graph.num_edges(); ++arc) {
      const double weight = graph.weights().approximate(arc);
      entries_[arc] = decide && weight == 0 ? 1 : weight;
    }
    components_ = strong_components(graph.out(), context, [&](EdgeId slot) {
      return entries_[graph.out().edge_ids[slot]] > 0;
    });
  }

  [[nodiscard]] double accuracy() const { return accuracy_.relative; }
  /// Says for each edge id whether it is cut.
  [[nodiscard]] const std::vector<bool>& cut() const { return cut_; }
  /// Returns each vertex's entry in the last eigenvector of its diagonal block.
  [[nodiscard]] const RealVector& block_vectors() const { return guess_; }
  /// After `minimise` with `decide` returned more than 0: vertices none of which can lose all its
  /// arcs from the others.
  [[nodiscard]] const std::vector<Vertex>& support() const { return support_; }

  /// Returns the least radius, starting from the whole graph. Each strong component is a problem of
  /// its own.
  Real minimise() {
    cut_.assign(graph_->num_edges(), false);
    Real largest = 0;
    for (Vertex index = 0; index < components_.count(); ++index) {
      largest = std::max(largest, descend(components_.members(index)));
      if (decide_ && largest > 0) break;
    }
    return largest;
  }

 private:
  // The accuracy allows for the rounding of a row's sum, and for this many more units in the last
  // place.
  static constexpr double kSpareUlps = 128;
  // With `decide`, eigenvectors only steer. Rougher ones are cheaper, but more steps are needed.
  static constexpr double kRoughAccuracy = 1e-6;
  // With `decide`, the descent has stalled if in this many steps the set of vertices that a cycle
  // reaches has not shrunk. `empty_rows` then finishes it.
  static constexpr int kPatience = 64;
  // Radii that differ by less than this many accuracies count as equal.
  static constexpr double kTie = 8;

  /// The kept arcs among some vertices, which `local_` numbers, and their strong components.
  struct Blocks {
    std::span<const Vertex> vertices;
    Adjacency in;
    StrongComponents strong;  // in reverse topological order, being found on entering arcs
  };

  Real descend(std::span<const Vertex> component) {
    std::vector<Vertex> active(component.begin(), component.end());
    std::unordered_set<std::uint64_t> visited;
    std::size_t fewest_alive = component.size() + 1;
    for (int idle = 0;; ++idle) {
      const Blocks blocks = find_blocks(active);
      const Real radius = find_eigenvector(blocks);
      if (radius == 0) return 0;
      if (decide_ && active.size() == component.size()) {
        std::vector<Vertex> alive = reached_from_cycles(blocks);
        if (alive.size() < std::exchange(fewest_alive, alive.size())) idle = 0;
        if (idle >= kPatience) return empty_rows(std::move(alive));
      }
      // Exact arithmetic never repeats a matrix. If rounding does, the radius has stopped falling.
      if (!decide_ && !visited.insert(cut_hash_ + active.size()).second) return radius;
      bool improved = false;
      bool critical_improved = false;
      for (std::size_t k = 0; k < support_.size(); ++k) {
        if (!improve_row(support_[k])) continue;
        improved = true;
        critical_improved = critical_improved || k < critical_size_;
      }
      if (!improved) return radius;
      // While the critical block stands, the radius does too, and the next vector is in the
      // support.
      if (critical_improved || (decide_ && idle >= kPatience)) {
        active.assign(component.begin(), component.end());
      } else {
        active = support_;
      }
    }
  }

  Blocks find_blocks(std::span<const Vertex> vertices) {
    for (Vertex k = 0; k < vertices.size(); ++k) local_[vertices[k]] = k;
    Adjacency in;
    for (const Vertex v : vertices) {
      ticker_.tick(in_.degree(v) + 1);
      for (EdgeId slot = in_.begin(v); slot < in_.end(v); ++slot) {
        const EdgeId arc = in_.edge_ids[slot];
        if (cut_[arc] || entries_[arc] == 0 || local_[in_.neighbors[slot]] == kNoVertex) continue;
        in.neighbors.push_back(local_[in_.neighbors[slot]]);
        in.edge_ids.push_back(arc);
      }
      in.offsets.push_back(static_cast<EdgeId>(in.neighbors.size()));
    }
    for (const Vertex v : vertices) local_[v] = kNoVertex;
    StrongComponents strong = strong_components(in, *context_);
    return {vertices, std::move(in), std::move(strong)};
  }

  /// Returns a diagonal block, with its rows in the order of its members.
  SparseMatrix block_matrix(const Blocks& blocks, const ComponentArcs& arcs, Vertex block) {
    SparseMatrix matrix;
    arcs.extract(block, block + 1, matrix.rows, ticker_);
    for (const EdgeId slot : matrix.rows.edge_ids) {
      matrix.values.emplace_back(entries_[blocks.in.edge_ids[slot]]);
    }
    return matrix;
  }

  static bool has_cycle(const Blocks& blocks, Vertex block) {
    const std::span<const Vertex> members = blocks.strong.members(block);
    return members.size() > 1 ||
           std::ranges::count(blocks.in.neighbors_of(members[0]), members[0]) > 0;
  }

  /// Sets the support and x, and returns the radius. The critical block is the last one downstream
  /// that has the largest radius; the support is what it reaches.
  Real find_eigenvector(const Blocks& blocks) {
    Real radius = 0;
    Vertex critical = 0;
    RealVector x;
    const ComponentArcs arcs(blocks.in, blocks.strong);
    for (Vertex block = 0; block < blocks.strong.count(); ++block) {
      if (!has_cycle(blocks, block)) continue;
      const std::span<const Vertex> members = blocks.strong.members(block);
      x.clear();
      for (const Vertex k : members) x.push_back(guess_[blocks.vertices[k]]);
      const Real found =
          leading_eigenvector(block_matrix(blocks, arcs, block), x, accuracy_, ticker_);
      for (std::size_t k = 0; k < x.size(); ++k) guess_[blocks.vertices[members[k]]] = x[k];
      if (found <= radius * (1 + (kTie * accuracy_.relative))) continue;
      radius = found;
      critical = block;
    }
    clear_support();
    if (radius == 0) return 0;
    for (const Vertex k : blocks.strong.members(critical)) {
      add_to_support(blocks.vertices[k], guess_[blocks.vertices[k]]);
    }
    critical_size_ = support_.size();
    for (Vertex block = critical; block-- > 0;) extend_eigenvector(blocks, arcs, block, radius);
    return radius;
  }

  void extend_eigenvector(const Blocks& blocks, const ComponentArcs& arcs, Vertex block,
                          Real radius) {
    const std::span<const Vertex> members = blocks.strong.members(block);
    RealVector inflow(members.size(), 0);
    bool reached = false;
    for (std::size_t k = 0; k < members.size(); ++k) {
      ticker_.tick(blocks.in.degree(members[k]) + 1);
      for (EdgeId slot = blocks.in.begin(members[k]); slot < blocks.in.end(members[k]); ++slot) {
        const Vertex tail = blocks.vertices[blocks.in.neighbors[slot]];
        reached = reached || in_support_[tail];
        inflow[k] += entries_[blocks.in.edge_ids[slot]] * x_[tail];
      }
    }
    if (!reached) return;
    if (!has_cycle(blocks, block))
      return add_to_support(blocks.vertices[members[0]], inflow[0] / radius);
    const RealVector x =
        solve_shifted(block_matrix(blocks, arcs, block), radius, inflow, accuracy_, ticker_);
    for (std::size_t k = 0; k < x.size(); ++k) add_to_support(blocks.vertices[members[k]], x[k]);
  }

  void clear_support() {
    for (const Vertex v : support_) {
      x_[v] = 0;
      in_support_[v] = false;
    }
    support_.clear();
  }

  void add_to_support(Vertex v, Real value) {
    // An iteration that stopped early can leave a 0, but entries in the support must be positive.
    constexpr std::int64_t kNegligibleExponent = -(std::int64_t{1} << 40);
    x_[v] = value > 0 ? value : Real::power_of_two(kNegligibleExponent);
    in_support_[v] = true;
    support_.push_back(v);
  }

  /// Rebuilds the row if that lowers its product with x, or takes its last arc from the support.
  bool improve_row(Vertex v, bool only_to_empty = false) {
    row_.clear();
    ticker_.tick(in_.degree(v) + 1);
    for (EdgeId slot = in_.begin(v); slot < in_.end(v); ++slot) {
      const Vertex tail = in_.neighbors[slot];
      const EdgeId arc = in_.edge_ids[slot];
      if (in_support_[tail] && entries_[arc] > 0) row_.emplace_back(x_[tail], arc);
    }
    sort_items(row_, std::greater{});
    chosen_.assign(row_.size(), false);
    choose_(v, row_, chosen_);
    Real before = 0;
    Real after = 0;
    bool was_empty = true;
    bool is_empty = true;
    for (std::size_t k = 0; k < row_.size(); ++k) {
      const auto [value, arc] = row_[k];
      if (!cut_[arc]) before += value * entries_[arc];
      if (!chosen_[k]) after += value * entries_[arc];
      was_empty = was_empty && cut_[arc];
      is_empty = is_empty && chosen_[k];
    }
    const bool lower = !only_to_empty && after < before * (1 - (kTie * accuracy_.relative));
    if (!lower && (was_empty || !is_empty)) return false;
    for (EdgeId slot = in_.begin(v); slot < in_.end(v); ++slot) set_cut(in_.edge_ids[slot], false);
    for (std::size_t k = 0; k < row_.size(); ++k) set_cut(row_[k].second, chosen_[k]);
    return true;
  }

  void set_cut(EdgeId arc, bool cut) {
    if (cut_[arc] != cut) cut_hash_ ^= Random::mix(std::uint64_t{arc} + 1);
    cut_[arc] = cut;
  }

  /// Returns the vertices that some cycle reaches. No later step touches the others, so this set
  /// only shrinks.
  static std::vector<Vertex> reached_from_cycles(const Blocks& blocks) {
    std::vector<Vertex> alive;
    std::vector<bool> reached(blocks.vertices.size());
    for (Vertex block = blocks.strong.count(); block-- > 0;) {
      const std::span<const Vertex> members = blocks.strong.members(block);
      const auto is_reached = [&](Vertex k) -> bool { return reached[k]; };
      if (!has_cycle(blocks, block) &&
          std::ranges::none_of(blocks.in.neighbors_of(members[0]), is_reached)) {
        continue;
      }
      for (const Vertex k : members) {
        reached[k] = true;
        alive.push_back(blocks.vertices[k]);
      }
    }
    return alive;
  }

  /// Finishes a descent that has stalled, so that the decision is exact whatever the rounding. With
  /// x the indicator of `alive`, it empties rows and drops their vertices for as long as it can.
  Real empty_rows(std::vector<Vertex> alive) {
    clear_support();
    for (const Vertex v : alive) add_to_support(v, 1);
    while (!alive.empty()) {
      const Vertex v = alive.back();
      alive.pop_back();
      if (!in_support_[v]) continue;
      improve_row(v, /*only_to_empty=*/true);
      if (std::ranges::count(chosen_, false) > 0) continue;
      in_support_[v] = false;
      x_[v] = 0;
      std::ranges::copy(graph_->out().neighbors_of(v), std::back_inserter(alive));
    }
    std::erase_if(support_, [&](Vertex v) { return !in_support_[v]; });
    return support_.empty() ? 0 : 1;
  }

  const Digraph* graph_;
  Adjacency in_;
  Choose choose_;
  Context* context_;
  Ticker ticker_;
  bool decide_;
  Accuracy accuracy_{};
  Buffer<double> entries_;  // by edge id
  StrongComponents components_;
  std::vector<bool> cut_;
  std::uint64_t cut_hash_ = 0;
  RealVector x_;
  RealVector guess_;  // each block's last eigenvector
  Buffer<Vertex> local_;
  std::vector<Vertex> support_;  // the critical block first
  std::vector<bool> in_support_;
  std::size_t critical_size_ = 0;
  RowEntries row_;
  std::vector<bool> chosen_;
};

}  // namespace cyclekit::feedback::detail
