// One round of the search: the best cycles among those that are within a limit.
//
// A round leaves out every arc that is too costly for such a cycle, reduces the rest to a network
// (core.hpp, root_order.hpp, network.hpp), and searches from its roots on all threads
// (root_search.hpp).
//
// A thorough reduction guards against searches that reach far and find nothing. On a large graph it
// takes longer than searches that stay near their roots. So there it is left out at first, and the
// round starts again with it if the searches take too long.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "cyclekit/cycles/product.hpp"
#include "cyclekit/cycles/root_search.hpp"
#include "cyclekit/runtime/function_ref.hpp"
#include "cyclekit/runtime/parallel.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::cycles {

/// Sorts ids by a comparison of their costs. It serves where speed matters less than code size.
inline void sort_ids(Buffer<std::uint32_t>& ids, Context& context,
                     FunctionRef<bool(std::uint32_t, std::uint32_t)> less) {
  Ticker ticker(context);
  sort_ticking(ids, ticker, less);
}

/// Runs rounds with rising limits on one graph, and keeps what they can share.
template <class Cost>
class Rounds {
 public:
  /// Without a `max_length`, the cost of every edge but the loops must be positive.
  Rounds(const EdgeList& edges, std::span<const Cost> costs, const Question& question,
         Context& context)
      : edges_(edges),
        costs_(costs),
        question_(question),
        context_(context),
        longest_(question.longest(edges.num_vertices)) {
    for_each_index(edges.num_edges(), context, [&](EdgeId edge) {
      if (!is_loop(edge)) {
        if (floor_ == nullptr || costs[edge] < *floor_) floor_ = &costs[edge];
        if (ceiling_ == nullptr || *ceiling_ < costs[edge]) ceiling_ = &costs[edge];
        return;
      }
      has_loops_ = true;
      if (question.through == kNoVertex || question.through == edges.sources[edge]) {
        loops_.push_back(edge);
      }
    });
    if (longest_ < 2) floor_ = nullptr;
    if (has_negative_arc() && question.max_length == kAnyLength) {
      throw InputError("a search with negative costs needs max_length");
    }
    // A way back may turn round on a negative edge at a dead end. The reduction then affects the
    // order of ties, so it must not depend on how long some thread's searches take.
    const bool affects_ties = !question.directed && has_negative_arc();
    is_thorough_ =
        question.through == kNoVertex && (edges.num_edges() < kLargeGraph || affects_ties);
  }

  /// Returns the least cost of an edge that is not a loop, or null if only loops can be cycles.
  [[nodiscard]] const Cost* floor() const { return floor_; }
  /// Returns the least that the other arcs of a cycle can add to one arc. There must be a floor.
  [[nodiscard]] Cost least_rest() const { return least_cost(*floor_, longest_ - 1); }
  /// Returns the greatest cost of an edge that is not a loop. There must be a floor.
  [[nodiscard]] const Cost& ceiling() const { return *ceiling_; }
  /// Returns whether the limit was too high for the last round to leave out any arc for its cost.
  [[nodiscard]] bool has_all_arcs() const { return has_all_arcs_; }
  [[nodiscard]] const Network<Cost>& network() const { return network_; }

  [[nodiscard]] EdgeSets run(const Limit<Cost>& limit) {
    std::optional<EdgeSets> found;
    while (!found) found = attempt(limit);
    return std::move(*found);
  }

 private:
  // Early roots take the longest, so threads take them in many small shares.
  static constexpr std::size_t kShares = 1024;
  // From this many edges on, a graph's tables outgrow the cache, and a thorough reduction is slow.
  static constexpr EdgeId kLargeGraph = 1U << 17;
  // A thread gives up after this much work for each arc, which takes about as long as a new start.
  static constexpr std::uint64_t kWorkPerArc = 32;

  [[nodiscard]] bool is_loop(EdgeId edge) const {
    return edges_.sources[edge] == edges_.targets[edge];
  }
  [[nodiscard]] bool has_negative_arc() const { return floor_ != nullptr && *floor_ < Cost{}; }

  [[nodiscard]] std::optional<EdgeSets> attempt(const Limit<Cost>& limit) {
    Ranking<Cost> ranking(question_, limit);
    Ticker ticker(context_);
    Batch<Cost> loops;
    for (const EdgeId& edge : loops_) {
      if (!limit.admits(costs_[edge])) continue;
      loops.walks.add({&edge, 1});
      loops.costs.push_back(costs_[edge]);
    }
    // A cost tells the length, so a loop ties only with loops and its root does not matter.
    ranking.take(loops, 0, ticker);
    if (floor_ != nullptr) {
      if (!has_all_arcs_) build_network(ranking.limit_for(0));
      if (!search_roots(ranking)) {
        is_thorough_ = true;
        has_all_arcs_ = false;
        return std::nullopt;
      }
    }
    return ranking.finish(ticker);
  }

  /// Builds the network of the arcs that are cheap enough.
  void build_network(const Limit<Cost>& limit) {
    // The costs of a cycle's arcs may exceed the floor by this much in all.
    const Cost margin = limit.cost - least_rest() - *floor_;
    has_all_arcs_ = !limit.is_finite || (*ceiling_ - *floor_) * 2 <= margin;
    network_ = {};
    const Core core(edges_, select_arcs(margin), question_.directed, is_thorough_, context_);
    if (core.empty()) return;
    if (question_.through != kNoVertex) {
      network_ = Network<Cost>(core, order_from(core, question_.through), costs_, context_);
      return;
    }
    if (turns_.empty()) turns_ = root_turns(edges_, tails_of_negative_arcs(), context_);
    const RemovalOrder order = order_by_turns(core, turns_, is_thorough_, context_);
    network_ = Network<Cost>(core, order, costs_, context_);
  }

  /// Returns the arcs that are within the margin. Their levels are the leading bits of their
  /// excess.
  [[nodiscard]] Selection select_arcs(const Cost& margin) const {
    Selection selection{Buffer<EdgeId>(edges_.num_edges()), {}};
    Buffer<EdgeId>& ids = selection.ids;
    std::size_t count = 0;
    for_each_index(ids.size(), context_,
                   [&count, next = ids.data(), costs = costs_.data(),
                    most = has_all_arcs_ ? *ceiling_ : *floor_ + margin](EdgeId edge) {
                     next[count] = edge;
                     count += static_cast<std::size_t>(costs[edge] <= most);
                   });
    ids.resize(count);
    if (has_loops_) std::erase_if(ids, [&](EdgeId edge) { return is_loop(edge); });
    selection.levels.resize(ids.size(), 0);
    if constexpr (!std::is_same_v<Cost, Product>) {
      if (has_all_arcs_ || ids.empty()) return selection;
      int shift = 0;
      while ((margin >> shift) >= Cost{255}) ++shift;
      const auto level = [shift](const Cost& excess) {
        return static_cast<std::uint8_t>(static_cast<std::int64_t>(excess >> shift));
      };
      selection.budget = level(margin);
      for_each_index(ids.size(), context_,
                     [&](EdgeId k) { selection.levels[k] = level(costs_[ids[k]] - *floor_); });
    }
    return selection;
  }

  /// Returns the vertices that a negative arc leaves, by their cheapest arcs. Once those are
  /// removed, the floor is higher, and it bounds the later searches better.
  [[nodiscard]] Buffer<Vertex> tails_of_negative_arcs() const {
    Buffer<Vertex> tails;
    if (!has_negative_arc()) return tails;
    const Cost zero{};
    std::vector<const Cost*> cheapest(edges_.num_vertices, &zero);
    for_each_index(edges_.num_edges(), context_, [&](EdgeId edge) {
      const Vertex u = edges_.sources[edge];
      if (is_loop(edge) || *cheapest[u] <= costs_[edge]) return;
      if (std::exchange(cheapest[u], &costs_[edge]) == &zero) tails.push_back(u);
    });
    sort_ids(tails, context_, [&](Vertex u, Vertex v) {
      const auto order = *cheapest[u] <=> *cheapest[v];
      return order != 0 ? order < 0 : u < v;
    });
    return tails;
  }

  /// Returns false if it gave up, because the network should be reduced thoroughly first.
  bool search_roots(Ranking<Cost>& ranking) {
    const std::span<const Vertex> roots = network_.roots();
    if (roots.empty()) return true;
    const bool counts_arcs = question_.max_length < edges_.num_vertices || has_negative_arc();
    const std::uint32_t max_length = counts_arcs ? longest_ : kAnyLength;
    const std::size_t share = 1 + (roots.size() / kShares);
    const bool is_small = network_.out().all().size() < kArcsForThreads;
    const std::size_t threads =
        is_small ? 1 : std::min<std::size_t>(context_.threads(), roots.size());
    // The limit for products is tight from the start.
    const bool has_bands = question_.count != kAllCycles && !std::is_same_v<Cost, Product>;
    const bool may_give_up = !is_thorough_ && roots.size() > 1;
    const std::uint64_t most_work = kWorkPerArc * network_.out().all().size();
    std::atomic<std::size_t> next{0};
    std::atomic<bool> gave_up{false};
    context_.set_progress(0, roots.size());
    run_team(context_, static_cast<unsigned>(threads), [&](Team& /*team*/, unsigned /*member*/) {
      RootSearch<Cost> search(network_, max_length, has_bands, ranking, context_);
      for (std::size_t first = 0; (first = next.fetch_add(share)) < roots.size();) {
        const auto taken = roots.subspan(first, std::min(share, roots.size() - first));
        for (std::size_t k = 0; k < taken.size(); ++k) {
          if (k + 1 < taken.size()) search.prefetch_root(taken[k + 1]);
          if (may_give_up && search.work() > most_work) gave_up = true;
          if (gave_up) return;
          search.run(taken[k]);
        }
        context_.advance_progress(taken.size());
      }
    });
    return !gave_up;
  }

  EdgeList edges_;
  std::span<const Cost> costs_;
  Question question_;
  Context& context_;
  std::uint32_t longest_;
  bool is_thorough_ = false;
  Buffer<EdgeId> loops_;
  const Cost* floor_ = nullptr;
  const Cost* ceiling_ = nullptr;
  bool has_loops_ = false;
  Buffer<Vertex> turns_;
  bool has_all_arcs_ = false;
  Network<Cost> network_;
};

}  // namespace cyclekit::cycles
