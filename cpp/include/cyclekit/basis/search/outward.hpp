// The outward search completes a minimum basis greedily, lightest cycle first, without tables of
// all shortest paths.
//
// Cycles form a matroid, so it is right to go through them by rising weight and take each one that
// is independent of those taken. Horton showed that it is enough to look at candidates: a root, an
// edge, and the shortest paths from the root to the edge's ends. Listing all candidates would take
// a search of the whole graph from every vertex. Two facts avoid that:
//
//   - A candidate of weight w lies within distance w / 2 of its root. So the search works in
//     rounds. Before a round, every cycle lighter than `floor` is a sum of cycles taken. The round
//     picks a `bound`, searches a ball of radius bound / 2 around each root (ball_search.hpp), and
//     takes the candidates that weigh from `floor` to `bound`. The next floor is bound + 1.
//   - An independent cycle has a labelled edge, which is an edge in some witness. So the roots need
//     only cover the labelled edges, and they get fewer as the witnesses are used up.
//
// The art is in the bound. If it is too low, rounds find nothing and their searches are repeated.
// If it is too high, the balls are larger than the heaviest missing cycle needs. So the span from
// floor to bound doubles from round to round, as long as the work grows slowly. The bound may also
// fall in the middle of a round, because a larger ball has shown all that a smaller one would. It
// falls when the round costs too much, when the candidates take too much memory, and when those
// found so far would already complete the basis.
//
// When only a few cycles are missing and the balls are large, as for the cycles around a torus, the
// rounds end. De Pina's step (odd_cycle.hpp) then finds these cycles one by one, because it can
// rule out many roots with one search.
//
// The roots are searched in chunks whose sizes depend only on counted work. Threads share a chunk,
// and their finds are joined in the order of the roots, so the result does not depend on them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "cyclekit/basis/search/ball_search.hpp"
#include "cyclekit/basis/search/odd_cycle.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

namespace detail {

template <class Weight>
class OutwardSearch {
 public:
  OutwardSearch(const WeightedKernel<Weight>& graph, Witnesses& witnesses,
                OddCycleFinder<Weight>& finder, const Workers& workers, EdgeSets& basis)
      : graph_(graph),
        witnesses_(witnesses),
        finder_(finder),
        workers_(workers),
        basis_(basis),
        roles_(graph.num_vertices()),
        searches_(workers),
        tasks_(kTasksPerChunk),
        ticker_(workers.context) {
    EdgeId max_degree = 0;
    for (Vertex v = 0; v < graph.num_vertices(); ++v)
      max_degree = std::max(max_degree, graph.degree(v));
    by_degree_ = sort_by_key(identity(graph.num_vertices()), max_degree, workers.context,
                             [&](Vertex v) { return max_degree - graph.degree(v); });
  }

  void run() {
    std::uint64_t last_work = graph_.num_edges();
    Weight span = graph_.lightest();
    while (witnesses_.dimension() > 0) {
      update_signatures();
      if (signatures_.exact &&
          (witnesses_.dimension() <= kFewCycles ||
           last_work > std::max<std::uint64_t>(graph_.num_edges(), kCheapRound))) {
        shorten_supports();
        while (take_lightest_odd_cycle(last_work)) {
          if (witnesses_.dimension() == 0) return;
        }
      }
      span = std::max(span, floor_ >> kLeastSpanShift);
      bound_ = std::min(floor_ + span - Weight{1}, graph_.infinity());
      const std::uint64_t work = search_all_roots(kWorkGrowth * last_work);
      take_candidates();
      span = bound_ + Weight{1} - floor_;
      if (2 * work < 5 * last_work) span += span;
      floor_ = bound_ + Weight{1};
      last_work = std::max<std::uint64_t>(work, graph_.num_edges());
    }
  }

 private:
  enum class Role : std::uint8_t { plain, on_labelled_edge, root };

  struct alignas(64) Task {
    CyclePool<Weight> found;
    std::uint64_t work = 0;
  };

  // A round that costs this many times the last one halves its span. A lower factor makes more
  // rounds, and a higher one searches further beyond the heaviest cycle of the basis.
  static constexpr std::uint64_t kWorkGrowth = 6;
  // A span is at least floor / 2^this, so that few rounds are needed to cross a gap in the weights.
  static constexpr int kLeastSpanShift = 4;
  // De Pina's step is tried at once if at most this many cycles are missing, and otherwise only
  // after an expensive round.
  static constexpr std::size_t kFewCycles = 4;
  // A round is expensive if it scans more arcs than this, and more than the graph has edges.
  static constexpr std::uint64_t kCheapRound = 30'000;
  // With k cycles missing, a step may cost this / k^2 times as much as the last round. Steps repeat
  // searches that a round would share among the k cycles.
  static constexpr std::uint64_t kStepAllowance = 1024;
  // The arcs to earlier roots are pruned each time that the searches have scanned this many arcs
  // for each edge.
  static constexpr std::uint64_t kWorkPerPruning = 32;
  // Roots are searched in chunks of about this many arcs, between which the bound may fall.
  static constexpr std::uint64_t kChunkWork = 1U << 20;
  static constexpr std::size_t kTasksPerChunk = 32;
  // The pool holds two candidates for each missing cycle, and this many more.
  static constexpr std::size_t kSpareCandidates = 4096;

  void update_signatures() {
    if (std::exchange(dimension_of_signatures_, witnesses_.dimension()) == witnesses_.dimension())
      return;
    witnesses_.compute_signatures(signatures_);
    Weight lightest = graph_.infinity();
    for (const EdgeId edge : signatures_.labelled_edges)
      lightest = std::min(lightest, graph_.weight(edge));
    floor_ = std::max(floor_, lightest + graph_.lightest());
  }

  /// Applies de Pina's step to the shortest witness, and returns true unless that is too expensive.
  /// The signatures must be exact, so that each of their bits is a witness.
  bool take_lightest_odd_cycle(std::uint64_t last_work) {
    std::array<std::vector<EdgeId>, gf2::kWordBits> supports;
    for (const EdgeId edge : signatures_.labelled_edges) {
      gf2::for_each_bit(&signatures_.of_edge[edge], 1,
                        [&](std::size_t bit) { supports[bit].push_back(edge); });
    }
    const auto size_if_alive = [](const auto& edges) {
      return edges.empty() ? SIZE_MAX : edges.size();
    };
    const std::vector<EdgeId>& support = *std::ranges::min_element(supports, {}, size_if_alive);
    const std::uint64_t missing = witnesses_.dimension();
    const SearchLimits limits{last_work * kStepAllowance / (missing * missing), kHubDegree};
    if (!finder_.find(support, limits)) return false;
    witnesses_.take(finder_.cycle());
    basis_.add(finder_.cycle());
    workers_.context.advance_progress();

    // Adding this witness to those that the cycle is odd with keeps the supports short, which
    // computing the signatures anew would not.
    gf2::Word odd = 0;
    for (const EdgeId edge : finder_.cycle()) odd ^= signatures_.of_edge[edge];
    for (const EdgeId edge : support) {
      signatures_.of_edge[edge] ^= odd;
      signatures_.labelled[edge] = signatures_.of_edge[edge] != 0 ? 1 : 0;
    }
    std::erase_if(signatures_.labelled_edges,
                  [&](EdgeId edge) { return signatures_.labelled[edge] == 0; });
    dimension_of_signatures_ = witnesses_.dimension();
    return true;
  }

  void start_round() {
    ++round_;
    roots_.clear();
    next_vertex_ = 0;
    pruned_.reset();
    std::ranges::fill(roles_, Role::plain);
    for (const EdgeId edge : signatures_.labelled_edges) {
      roles_[graph_.source(edge)] = roles_[graph_.target(edge)] = Role::on_labelled_edge;
    }
  }

  /// Chooses up to `count` more roots. The roots of a round are the hubs, and a greedy vertex cover
  /// of the labelled edges within the bound. Those that lose their labels meanwhile need none.
  void choose_roots(std::size_t count) {
    const auto uncovered = [&](const auto& arc) {
      return signatures_.labelled[arc.edge] != 0 && arc.weight < bound_ &&
             roles_[arc.head] != Role::root;
    };
    while (count > 0 && next_vertex_ < by_degree_.size()) {
      const Vertex u = by_degree_[next_vertex_++];
      ticker_.tick();
      if (graph_.degree(u) > kHubDegree ||
          (roles_[u] == Role::on_labelled_edge && std::ranges::any_of(graph_.arcs(u), uncovered))) {
        roles_[u] = Role::root;
        roots_.push_back(u);
        --count;
      }
    }
  }

  /// Adding a word to all edges at a vertex changes no cycle's signature. Such additions can
  /// clear all edges of a breadth-first tree, which moves the labels onto a short cut. They are
  /// made if they leave fewer labelled edges, and so fewer roots.
  void shorten_supports() {
    Buffer<gf2::Word> shift(graph_.num_vertices(), 0);
    std::vector<bool> reached(graph_.num_vertices(), false);
    std::vector<Vertex> queue;
    for (Vertex root = 0; root < graph_.num_vertices(); ++root) {
      if (reached[root]) continue;
      reached[root] = true;
      queue.assign(1, root);
      for (std::size_t next = 0; next < queue.size(); ++next) {
        const Vertex u = queue[next];
        ticker_.tick(graph_.degree(u));
        for (const auto& arc : graph_.arcs(u)) {
          if (reached[arc.head]) continue;
          reached[arc.head] = true;
          shift[arc.head] = shift[u] ^ signatures_.of_edge[arc.edge];
          queue.push_back(arc.head);
        }
      }
    }
    const auto shifted = [&](EdgeId edge) {
      return signatures_.of_edge[edge] ^ shift[graph_.source(edge)] ^ shift[graph_.target(edge)];
    };
    std::vector<EdgeId> labelled;
    for (EdgeId edge = 0; edge < graph_.num_edges(); ++edge) {
      if (!finder_.removed(edge) && shifted(edge) != 0) labelled.push_back(edge);
    }
    if (labelled.size() >= signatures_.labelled_edges.size()) return;
    for (EdgeId edge = 0; edge < graph_.num_edges(); ++edge) {
      signatures_.of_edge[edge] = finder_.removed(edge) ? 0 : shifted(edge);
      signatures_.labelled[edge] = signatures_.of_edge[edge] != 0 ? 1 : 0;
    }
    signatures_.labelled_edges = std::move(labelled);
  }

  /// Runs one round, and returns the number of arcs scanned. Each time that it has scanned
  /// `allowance` more, it halves its span.
  std::uint64_t search_all_roots(std::uint64_t allowance) {
    start_round();
    const std::uint64_t pruning_interval = kWorkPerPruning * graph_.num_edges();
    std::uint64_t work = 0;
    std::uint64_t work_per_root = 1;
    std::uint64_t next_cut = allowance;
    std::uint64_t next_pruning = pruning_interval;
    while (witnesses_.dimension() > 0) {
      const std::size_t first = roots_.size();
      choose_roots(std::min(first + 1, std::max<std::size_t>(kChunkWork / work_per_root, 8)));
      const std::size_t count = roots_.size() - first;
      if (count == 0) break;
      const std::uint64_t chunk_work = search_chunk(first, count, count * work_per_root);
      work += chunk_work;
      work_per_root = 1 + (chunk_work / count);
      if (work > next_cut) {
        bound_ = floor_ + ((bound_ - floor_) >> 1);
        next_cut = work + allowance;
      }
      if (work > next_pruning) {
        if (!pruned_) pruned_ = graph_;
        pruned_->remove_arcs_if([&](const auto& arc) { return roles_[arc.head] == Role::root; });
        next_pruning = work + pruning_interval;
      }
      if (bound_ == floor_) {
        take_candidates();  // nothing lighter can turn up
        // Fresh signatures save roots, and candidates that would turn out dependent.
        if (4 * witnesses_.dimension() < 3 * dimension_of_signatures_ && !signatures_.exact) {
          witnesses_.compute_signatures(signatures_);
          dimension_of_signatures_ = witnesses_.dimension();
        }
      } else if (signatures_.exact) {
        keep_lightest_basis();
      } else if (pool_.cycles.size() > 2 * capacity()) {
        trim_pool();
      }
    }
    return work;
  }

  std::uint64_t search_chunk(std::size_t first, std::size_t count, std::uint64_t expected_work) {
    const std::size_t num_tasks = std::min(count, kTasksPerChunk);
    workers_.for_each(num_tasks, expected_work, [&](std::size_t k, unsigned member) {
      auto& search =
          searches_.get(member, graph_.num_vertices(), witnesses_, signatures_, workers_.context);
      Task& task = tasks_[k];
      task.found.clear();
      task.work = 0;
      for (std::size_t next = k * count / num_tasks; next < (k + 1) * count / num_tasks; ++next) {
        search.avoid(std::span(roots_).first(first + next), round_);
        task.work += search.run(pruned_ ? *pruned_ : graph_, roots_[first + next], floor_, bound_,
                                task.found);
      }
    });
    std::uint64_t work = 0;
    for (const Task& task : std::span(tasks_).first(num_tasks)) {
      pool_.append(task.found);
      work += task.work;
    }
    return work;
  }

  [[nodiscard]] std::size_t capacity() const {
    return (2 * witnesses_.dimension()) + kSpareCandidates;
  }

  /// Drops what is above the bound, and sorts the rest by weight.
  void sort_pool() {
    std::erase_if(pool_.cycles, [&](const auto& cycle) { return cycle.weight > bound_; });
    sort_ticking(pool_.cycles, ticker_, [](const auto& left, const auto& right) {
      return std::tie(left.weight, left.id) < std::tie(right.weight, right.id);
    });
  }

  /// Makes room in the pool by dropping repeats and, if that is not enough, by lowering the bound.
  void trim_pool() {
    std::vector<EdgeId> both;
    drop_repeats(pool_.cycles, ticker_, [&](std::size_t id, std::size_t other) {
      both.assign(pool_.edges[id].begin(), pool_.edges[id].end());
      both.insert(both.end(), pool_.edges[other].begin(), pool_.edges[other].end());
      ticker_.tick(both.size());
      return witnesses_.independent(both, scratch_);
    });
    sort_pool();
    if (pool_.cycles.size() > capacity()) {
      bound_ = std::max(floor_, pool_.cycles[capacity()].weight - Weight{1});
      while (!pool_.cycles.empty() && pool_.cycles.back().weight > bound_) pool_.cycles.pop_back();
    }
    pool_.compact();
  }

  /// With exact signatures, the greedy choice among the candidates so far is cheap. Once it is
  /// complete, nothing heavier than its last cycle matters.
  void keep_lightest_basis() {
    sort_pool();
    std::array<gf2::Word, gf2::kWordBits> by_pivot{};
    std::size_t rank = 0;
    for (const FoundCycle<Weight>& cycle : pool_.cycles) {
      gf2::Word rest = cycle.signature;
      while (rest != 0 && by_pivot[gf2::highest_bit(&rest, 1)] != 0) {
        rest ^= by_pivot[gf2::highest_bit(&rest, 1)];
      }
      if (rest == 0) continue;
      by_pivot[gf2::highest_bit(&rest, 1)] = rest;
      pool_.cycles[rank++] = cycle;
    }
    pool_.cycles.resize(rank);
    pool_.compact();
    if (rank == witnesses_.dimension()) bound_ = pool_.cycles.back().weight;
  }

  /// Their order is free, so those that lengthen the witnesses least go first.
  void take_equally_heavy(std::span<FoundCycle<Weight>> cycles) {
    for (std::size_t max_entries = 4; !cycles.empty(); max_entries += max_entries / 2) {
      std::size_t kept = 0;
      for (const FoundCycle<Weight>& cycle : cycles) {
        if (witnesses_.dimension() == 0) return;
        const std::span<const EdgeId> edges = pool_.edges[cycle.id];
        if (cycles.size() > 1 && witnesses_.fill_in(edges) > max_entries) {
          cycles[kept++] = cycle;
        } else if (witnesses_.take(edges)) {
          basis_.add(edges);
        }
      }
      cycles = cycles.first(kept);
    }
  }

  void take_candidates() {
    sort_pool();
    const std::size_t before = basis_.size();
    for (auto first = pool_.cycles.begin(); first != pool_.cycles.end();) {
      const auto last = std::find_if(first, pool_.cycles.end(), [&](const auto& cycle) {
        return cycle.weight != first->weight;
      });
      take_equally_heavy({first, last});
      first = last;
    }
    workers_.context.advance_progress(basis_.size() - before);
    pool_.clear();
  }

  const WeightedKernel<Weight>& graph_;
  Witnesses& witnesses_;
  OddCycleFinder<Weight>& finder_;
  Workers workers_;
  EdgeSets& basis_;
  Buffer<Vertex> by_degree_;
  std::vector<Vertex> roots_;
  std::vector<Role> roles_;      // by vertex
  std::size_t next_vertex_ = 0;  // the place in `by_degree_` at which the choice of roots goes on
  std::optional<WeightedKernel<Weight>> pruned_;  // the graph without the arcs to earlier roots
  std::size_t round_ = 0;
  std::size_t dimension_of_signatures_ = 0;
  Signatures signatures_;
  Witnesses::Scratch scratch_;
  Weight floor_{};
  Weight bound_{};
  CyclePool<Weight> pool_;
  PerThread<BallSearch<Weight>> searches_;
  std::vector<Task> tasks_;
  Ticker ticker_;
};

}  // namespace detail

/// Adds cycles to `basis`, which is part of a minimum one, until no witness is left.
template <class Weight>
void complete_outward(const WeightedKernel<Weight>& graph, Witnesses& witnesses,
                      OddCycleFinder<Weight>& finder, const Workers& workers, EdgeSets& basis) {
  detail::OutwardSearch<Weight>(graph, witnesses, finder, workers, basis).run();
}

}  // namespace cyclekit::basis
