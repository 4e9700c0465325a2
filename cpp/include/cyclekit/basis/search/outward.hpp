// The outward search completes a minimum basis greedily, lightest cycle first, without tables of
// all shortest paths.
//
// Cycles form a matroid, so it is right to go through them by rising weight and take each one that
// is independent of those taken. Horton showed that it is enough to look at candidates: a root, an
// edge, and the shortest paths from the root to the edge's ends. Listing all candidates would take
// a search of the whole graph from every vertex. Two facts avoid that:
//
//   - A candidate of weight w lies within distance w / 2 of its root. So the search works in
//   rounds.
//     Before a round, every cycle lighter than `floor` is a sum of cycles taken. The round picks a
//     `bound`, searches a ball of radius bound / 2 around each root (ball_search.hpp), and takes
//     the candidates that weigh from `floor` to `bound`. The next floor is bound + 1.
//   - An independent cycle has a labelled edge, which is an edge in some witness. So the roots need
//     only cover the labelled edges, and they get fewer as the witnesses are used up.
//
// The art is in the bound. If it is too low, rounds find nothing and their searches are repeated.
// If it is too high, the balls are larger than the heaviest missing cycle needs. So the span from
// floor to bound doubles from round to round, as long as the work does not. The bound may also fall
// in the middle of a round, because a larger ball has shown all that a smaller one would. It falls
// when the round costs too much, when the candidates take too much memory, and when those found so
// far would already complete the basis.
//
// The roots are searched in chunks whose sizes depend only on counted work. Threads share a chunk,
// and their finds are joined in the order of the roots, so the result does not depend on them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "cyclekit/basis/search/ball_search.hpp"

namespace cyclekit::basis {

/// A vertex with more edges than this is a hub. Searches through a hub cost its degree, so it is
/// made an early root, which takes it out of all later searches.
inline constexpr EdgeId kHubDegree = 128;

namespace detail {

template <class Weight>
class OutwardSearch {
 public:
  OutwardSearch(const WeightedKernel<Weight>& graph, Witnesses& witnesses, const Workers& workers,
                EdgeSets& basis)
      : graph_(graph),
        witnesses_(witnesses),
        workers_(workers),
        basis_(basis),
        by_degree_(graph.num_vertices()),
        root_ranks_(graph.num_vertices()),
        searches_(workers),
        tasks_(kTasksPerChunk),
        ticker_(workers.context) {
    std::iota(by_degree_.begin(), by_degree_.end(), Vertex{0});
    const auto key = [&](Vertex v) { return std::pair(kNoEdge - graph.degree(v), v); };
    sort_ticking(by_degree_, ticker_, [&](Vertex u, Vertex v) { return key(u) < key(v); });
  }

  void run() {
    const std::uint64_t setup_work = graph_.num_edges();
    std::uint64_t last_work = setup_work;
    Weight span = graph_.lightest();
    for (std::size_t last_dimension = 0; witnesses_.dimension() > 0;) {
      if (std::exchange(last_dimension, witnesses_.dimension()) != witnesses_.dimension())
        update_signatures();
      // Once searches are large, the first few of them find a bound that is nearly tight.
      open_ended_ =
          witnesses_.dimension() <= kFewCycles && signatures_.exact && last_work > 2 * setup_work;
      span = open_ended_ ? graph_.infinity() : std::max(span, floor_ >> kLeastSpanShift);
      bound_ = std::min(floor_ + span - Weight{1}, graph_.infinity());
      choose_roots();
      if (open_ended_) shuffle_roots();
      const std::uint64_t work =
          setup_work + search_all_roots(open_ended_ ? UINT64_MAX : kWorkGrowth * last_work);
      take_candidates();
      span = bound_ + Weight{1} - floor_;
      if (work < 2 * last_work) span += span;
      floor_ = bound_ + Weight{1};
      last_work = work;
    }
  }

 private:
  struct alignas(64) Task {
    CyclePool<Weight> found;
    std::uint64_t work = 0;
  };

  // A round that costs this many times the last one halves its span. A lower factor makes more
  // rounds, and a higher one searches further beyond the heaviest cycle of the basis.
  static constexpr std::uint64_t kWorkGrowth = 6;
  // A span is at least floor / 2^this, so that few rounds are needed to cross a gap in the weights.
  static constexpr int kLeastSpanShift = 4;
  // With so few cycles missing, as on a torus, a round is open-ended: it starts without a bound.
  // Its bound is then a quarter above the weight of the lightest candidate found so far.
  static constexpr std::size_t kFewCycles = 4;
  // Roots are searched in chunks of about this many arcs, between which the bound may fall.
  static constexpr std::uint64_t kChunkWork = 1U << 20;
  static constexpr std::size_t kTasksPerChunk = 32;
  // The pool holds two candidates for each missing cycle, and this many more.
  static constexpr std::size_t kSpareCandidates = 4096;

  void update_signatures() {
    witnesses_.compute_signatures(signatures_);
    if (signatures_.exact) shorten_supports();
    Weight lightest = graph_.infinity();
    for (EdgeId edge = 0; edge < graph_.num_edges(); ++edge) {
      if (signatures_.labelled[edge] != 0) lightest = std::min(lightest, graph_.weight(edge));
    }
    floor_ = std::max(floor_, lightest + graph_.lightest());
  }

  /// The roots are the hubs and a greedy vertex cover of the labelled edges within the bound.
  void choose_roots() {
    std::ranges::fill(root_ranks_, kNoVertex);
    roots_.clear();
    for (const Vertex u : by_degree_) {
      ticker_.tick(graph_.degree(u));
      const auto uncovered = [&](const auto& arc) {
        return signatures_.labelled[arc.edge] != 0 && arc.weight < bound_ &&
               root_ranks_[arc.head] == kNoVertex;
      };
      if (graph_.degree(u) > kHubDegree || std::ranges::any_of(graph_.arcs(u), uncovered)) {
        root_ranks_[u] = static_cast<Vertex>(roots_.size());
        roots_.push_back(u);
      }
    }
  }

  /// In random order, a root near the lightest cycles comes early. Hubs stay first.
  void shuffle_roots() {
    const auto is_hub = [&](Vertex v) { return graph_.degree(v) > kHubDegree; };
    std::span<Vertex> others(std::ranges::partition_point(roots_, is_hub), roots_.end());
    Random(0).shuffle(others);
    for (Vertex rank = 0; rank < roots_.size(); ++rank) root_ranks_[roots_[rank]] = rank;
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
    std::int64_t saved = 0;
    for (Vertex u = 0; u < graph_.num_vertices(); ++u) {
      for (const auto& arc : graph_.arcs(u)) {
        saved += signatures_.labelled[arc.edge] - (shifted(arc.edge) != 0 ? 1 : 0);
      }
    }
    for (EdgeId edge = 0; saved > 0 && edge < graph_.num_edges(); ++edge) {
      signatures_.of_edge[edge] = shifted(edge);
      signatures_.labelled[edge] = signatures_.of_edge[edge] != 0 ? 1 : 0;
    }
  }

  /// Returns the number of arcs scanned.
  std::uint64_t search_all_roots(std::uint64_t allowance) {
    std::uint64_t work = 0;
    std::uint64_t work_per_root = 1;
    std::uint64_t next_cut = allowance;
    for (std::size_t first = 0; first < roots_.size() && witnesses_.dimension() > 0;) {
      const std::size_t affordable = std::max<std::size_t>(kChunkWork / work_per_root, 8);
      const std::size_t count = std::min({roots_.size() - first, first + 1, affordable});
      const std::uint64_t chunk_work = search_chunk(first, count, count * work_per_root);
      first += count;
      work += chunk_work;
      work_per_root = 1 + (chunk_work / count);
      if (work > next_cut) {
        bound_ = floor_ + ((bound_ - floor_) >> 1);
        next_cut = work + allowance;
      }
      if (bound_ == floor_) {
        take_candidates();  // nothing lighter can turn up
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
          searches_.get(member, graph_, witnesses_, signatures_, root_ranks_, workers_.context);
      Task& task = tasks_[k];
      task.found.clear();
      task.work = 0;
      for (std::size_t next = k * count / num_tasks; next < (k + 1) * count / num_tasks; ++next) {
        task.work += search.run(roots_[first + next], floor_, bound_, task.found);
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
    if (open_ended_ && rank > 0) {
      bound_ = std::min(bound_, pool_.cycles[0].weight + (pool_.cycles[0].weight >> 2));
    }
  }

  void take_candidates() {
    sort_pool();
    const std::size_t before = basis_.size();
    for (const FoundCycle<Weight>& cycle : pool_.cycles) {
      if (witnesses_.dimension() == 0) break;
      if (witnesses_.take(pool_.edges[cycle.id])) basis_.add(pool_.edges[cycle.id]);
    }
    workers_.context.advance_progress(basis_.size() - before);
    pool_.clear();
  }

  const WeightedKernel<Weight>& graph_;
  Witnesses& witnesses_;
  Workers workers_;
  EdgeSets& basis_;
  std::vector<Vertex> by_degree_;
  std::vector<Vertex> roots_;
  Buffer<Vertex> root_ranks_;  // by vertex: its place among the roots, or kNoVertex
  Signatures signatures_;
  Witnesses::Scratch scratch_;
  Weight floor_{};
  Weight bound_{};
  bool open_ended_ = false;
  CyclePool<Weight> pool_;
  PerThread<BallSearch<Weight>> searches_;
  std::vector<Task> tasks_;
  Ticker ticker_;
};

}  // namespace detail

/// Adds cycles to `basis`, which is part of a minimum one, until no witness is left.
template <class Weight>
void complete_outward(const WeightedKernel<Weight>& graph, Witnesses& witnesses,
                      const Workers& workers, EdgeSets& basis) {
  detail::OutwardSearch<Weight>(graph, witnesses, workers, basis).run();
}

}  // namespace cyclekit::basis
