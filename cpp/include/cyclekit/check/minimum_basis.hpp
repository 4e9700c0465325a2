// Proves that a list of cycles is a minimum basis, or finds a cycle that would make it lighter.
//
// Sort the cycles by weight and give each a witness (witnesses.hpp). The basis is minimum exactly
// if no cycle of the graph is odd with the witness of a heavier basis cycle (de Pina, 1995). Call
// such a cycle an *improvement*: it could take the place of the last basis cycle whose witness is
// odd with it.
//
// One search finds an improvement if there is one that passes a given root and weighs less than a
// given bound. It grows a tree of shortest paths from the root to half the bound. Every other edge
// between two vertices of the tree closes a *candidate* with their two paths. A cycle through the
// root is the sum of the candidates of its edges, and none of those is heavier than the cycle
// (Horton, 1987). So if the cycle is odd with a witness, then one of the candidates is as well.
//
// An improvement has an edge in the witness that it is odd with. So each edge needs one search from
// one of its ends, and the bound is the heaviest basis cycle whose witness holds the edge. The
// searches run in falling order of their bounds. A finished root can then leave the graph, because
// the later searches look only for cycles that it has already ruled out.
//
// There are at most n + m searches of O(m log m) steps, and a step adds two rows of witnesses.
// Where the basis cycles are short, each search sees only a few vertices.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "cyclekit/check/witnesses.hpp"
#include "cyclekit/graph/adjacency.hpp"
#include "cyclekit/graph/dijkstra_queue.hpp"
#include "cyclekit/graph/graph.hpp"
#include "cyclekit/runtime/parallel.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::check {

/// A simple cycle that is lighter than the basis cycle `replaces`, and can take its place.
struct Improvement {
  Buffer<EdgeId> edges;       ///< in walking order
  Buffer<std::int8_t> signs;  ///< 1 where the walk leads from an edge's source to its target, or -1
  std::size_t replaces = 0;
};

/// The cycles are a minimum basis if there are `dimension` of them and neither fault is set. Cycles
/// are numbered as in the given list.
struct BasisVerdict {
  std::size_t dimension = 0;
  Buffer<std::uint32_t> order;           ///< lightest first; ties keep the order of the list
  std::optional<std::size_t> dependent;  ///< a cycle that is a sum of others
  std::optional<Improvement> improvement;
};

namespace detail {

/// The searches that the proof needs, and the graph in the form in which they read it.
template <class Number>
struct SearchPlan {
  /// A search for the cycles below `bound` that pass `vertex`, or, if it is given, `edge`.
  struct Root {
    Vertex vertex;
    EdgeId edge;
    Number bound;
  };

  EdgeList graph;
  Buffer<Number> weights;        ///< by edge
  Buffer<Number> cycle_weights;  ///< rising
  BitRows witnesses;             ///< by edge
  Adjacency lists;               ///< each vertex's edges, lightest first
  Buffer<Root> roots;
  Buffer<std::uint32_t> last_search;  ///< by edge: it leaves the graph after this search

  /// Lists the edges that lie on a basis cycle. The others lie on no cycle at all.
  void build_lists(const EdgeSets& cycles, Ticker& ticker) {
    Buffer<std::uint8_t> is_used(graph.num_edges(), 0);
    for (const EdgeId edge : cycles.edges) is_used[edge] = 1;
    Buffer<EdgeId> edges;
    for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) {
      if (is_used[edge] != 0) edges.push_back(edge);
    }
    sort_ticking(edges, ticker, [&](EdgeId left, EdgeId right) {
      return weights[left] != weights[right] ? weights[left] < weights[right] : left < right;
    });
    Buffer<Vertex> sources;
    Buffer<Vertex> targets;
    for (const EdgeId edge : edges) {
      sources.push_back(graph.sources[edge]);
      targets.push_back(graph.targets[edge]);
    }
    lists = undirected_adjacency({graph.num_vertices, sources, targets});
    for (EdgeId& edge : lists.edge_ids) edge = edges[edge];
  }

  void choose_roots(Ticker& ticker) {
    Buffer<Root> wanted;
    for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) {
      if (witnesses[edge].empty()) continue;
      const Number& bound = cycle_weights[witnesses[edge].front().highest()];
      const Vertex u = graph.sources[edge];
      const Vertex v = graph.targets[edge];
      if (bound <= weights[edge]) continue;
      wanted.push_back({lists.degree(u) >= lists.degree(v) ? u : v, edge, bound});
    }
    // Among equal bounds, the vertices of high degree go first: without them, trees stay small.
    sort_ticking(wanted, ticker, [&](const Root& left, const Root& right) {
      if (left.bound != right.bound) return left.bound > right.bound;
      return std::pair(lists.degree(right.vertex), left.edge) <
             std::pair(lists.degree(left.vertex), right.edge);
    });

    last_search.assign(graph.num_edges(), kNoEdge);
    for (Root root : wanted) {
      if (last_search[root.edge] != kNoEdge) continue;
      const auto search = static_cast<std::uint32_t>(roots.size());
      last_search[root.edge] = search;
      // A search from a vertex serves all its edges. But if this edge alone makes up over two
      // thirds of the bound, a search from the edge itself is far shorter.
      const Number rest = root.bound - weights[root.edge];
      const bool is_loop = graph.sources[root.edge] == graph.targets[root.edge];
      if (is_loop || weights[root.edge] <= rest + rest) {
        root.edge = kNoEdge;
        for (EdgeId slot = lists.begin(root.vertex); slot < lists.end(root.vertex); ++slot) {
          std::uint32_t& last = last_search[lists.edge_ids[slot]];
          last = std::min(last, search);
        }
      }
      roots.push_back(root);
      ticker.tick();
    }
  }
};

/// One thread's searches.
template <class Number>
class ImprovementSearch {
 public:
  ImprovementSearch(const SearchPlan<Number>& plan, Context& context)
      : plan_(&plan), nodes_(plan.graph.num_vertices), ticker_(context) {}

  /// Runs search k of the plan.
  std::optional<Improvement> run(std::uint32_t k) {
    for (const Vertex v : tree_) nodes_[v] = Node{};
    tree_.clear();
    labels_.clear();
    grow_tree(k);
    return test_candidates(k);
  }

 private:
  /// A vertex's *label* lists the witnesses that are odd with its path. It is made on first use.
  struct Node {
    Number distance{};
    EdgeId parent_edge = kNoEdge;
    bool is_reached = false;
    bool has_label = false;
    std::size_t label_begin = 0;
    std::size_t label_end = 0;
  };

  [[nodiscard]] Vertex other_end(EdgeId edge, Vertex v) const {
    return plan_->graph.sources[edge] == v ? plan_->graph.targets[edge]
                                           : plan_->graph.sources[edge];
  }

  /// The weight of a candidate whose two paths and closing edge have these weights. Every candidate
  /// pays for a root edge, whose two ends both start at distance 0.
  [[nodiscard]] Number around(const Number& out, const Number& edge, const Number& back) const {
    return root_weight_ + out + edge + back;
  }

  void reach(Vertex v, const Number& distance, EdgeId edge) {
    if (nodes_[v].is_reached && nodes_[v].distance <= distance) return;
    nodes_[v] = {distance, edge, true, edge == kNoEdge, 0, 0};
    queue_.push(distance, v);
  }

  /// Dijkstra's algorithm, as far as a path out and back stays below the bound.
  void grow_tree(std::uint32_t k) {
    const auto& root = plan_->roots[k];
    const Adjacency& lists = plan_->lists;
    queue_.clear();
    reach(root.vertex, Number{}, kNoEdge);
    root_weight_ = root.edge == kNoEdge ? Number{} : plan_->weights[root.edge];
    if (root.edge != kNoEdge) reach(other_end(root.edge, root.vertex), Number{}, root.edge);
    while (!queue_.empty()) {
      const auto [distance, u] = queue_.pop();
      if (distance != nodes_[u].distance) continue;
      tree_.push_back(u);
      for (EdgeId slot = lists.begin(u); slot < lists.end(u); ++slot) {
        ticker_.tick();
        const EdgeId edge = lists.edge_ids[slot];
        const Number farther = distance + plan_->weights[edge];
        if (around(farther, Number{}, farther) >= root.bound) break;
        if (plan_->last_search[edge] >= k) reach(lists.neighbors[slot], farther, edge);
      }
    }
  }

  /// Tests each closing edge from its end that is nearer to the root.
  std::optional<Improvement> test_candidates(std::uint32_t k) {
    const Number& bound = plan_->roots[k].bound;
    const Adjacency& lists = plan_->lists;
    for (const Vertex u : tree_) {
      const Node& near = nodes_[u];
      for (EdgeId slot = lists.begin(u); slot < lists.end(u); ++slot) {
        ticker_.tick();
        const EdgeId edge = lists.edge_ids[slot];
        if (around(near.distance, plan_->weights[edge], near.distance) >= bound) break;
        const Vertex v = lists.neighbors[slot];
        const Node& far = nodes_[v];
        if (!far.is_reached || plan_->last_search[edge] < k) continue;
        if (edge == near.parent_edge || edge == far.parent_edge) continue;
        if (far.distance < near.distance || (far.distance == near.distance && v < u)) continue;
        const Number weight = around(near.distance, plan_->weights[edge], far.distance);
        if (weight >= bound) continue;
        make_label(u);
        make_label(v);
        add_rows(label(u), label(v), weight, paths_);
        add_rows(paths_, plan_->witnesses[edge], weight, sum_);
        if (!sum_.empty()) return improvement(u, edge, v, sum_.front().highest());
      }
    }
    return std::nullopt;
  }

  /// Sets `sum` to left + right, exactly for the witnesses of the cycles heavier than `weight`. It
  /// leaves out the words that hold none of those, so its highest position is one of them.
  void add_rows(BitRow left, BitRow right, const Number& weight, std::vector<Word>& sum) {
    sum.clear();
    ticker_.tick(left.size() + right.size());
    while (!left.empty() || !right.empty()) {
      if (left.empty() || (!right.empty() && left[0].index < right[0].index)) {
        std::swap(left, right);
      }
      Word word = left[0];
      left = left.subspan(1);
      if (!right.empty() && right[0].index == word.index) {
        word.bits ^= right[0].bits;
        right = right.subspan(1);
      }
      if (word.bits == 0) continue;
      if (plan_->cycle_weights[word.highest()] <= weight) return;
      sum.push_back(word);
    }
  }

  [[nodiscard]] BitRow label(Vertex v) const {
    return {labels_.data() + nodes_[v].label_begin, labels_.data() + nodes_[v].label_end};
  }

  /// No candidate through v is lighter than the way to v and back, so the label may leave out the
  /// witnesses of cycles up to that weight.
  void make_label(Vertex v) {
    for (; !nodes_[v].has_label; v = other_end(nodes_[v].parent_edge, v)) unlabelled_.push_back(v);
    for (; !unlabelled_.empty(); unlabelled_.pop_back()) {
      const Vertex parent = std::exchange(v, unlabelled_.back());
      Node& node = nodes_[v];
      node.has_label = true;
      const BitRow crossed = plan_->witnesses[node.parent_edge];
      if (crossed.empty()) {
        node.label_begin = nodes_[parent].label_begin;
        node.label_end = nodes_[parent].label_end;
        continue;
      }
      add_rows(label(parent), crossed, around(node.distance, Number{}, node.distance), sum_);
      node.label_begin = labels_.size();
      labels_.insert(labels_.end(), sum_.begin(), sum_.end());
      node.label_end = labels_.size();
    }
  }

  /// The edges from the root to v.
  [[nodiscard]] std::vector<EdgeId> path_to(Vertex v) const {
    std::vector<EdgeId> path;
    for (; nodes_[v].parent_edge != kNoEdge; v = other_end(path.back(), v)) {
      path.push_back(nodes_[v].parent_edge);
    }
    std::reverse(path.begin(), path.end());
    return path;
  }

  /// The candidate of an edge from u to v, without the part that its two paths share.
  [[nodiscard]] Improvement improvement(Vertex u, EdgeId edge, Vertex v,
                                        std::size_t replaces) const {
    const std::vector<EdgeId> out = path_to(u);
    const std::vector<EdgeId> back = path_to(v);
    const auto shared =
        std::mismatch(out.begin(), out.end(), back.begin(), back.end()).first - out.begin();
    Improvement found{{edge}, {}, replaces};
    found.edges.insert(found.edges.end(), back.rbegin(), back.rend() - shared);
    found.edges.insert(found.edges.end(), out.begin() + shared, out.end());
    for (const EdgeId step : found.edges) {
      found.signs.push_back(plan_->graph.sources[step] == u ? 1 : -1);
      u = other_end(step, u);
    }
    return found;
  }

  const SearchPlan<Number>* plan_;
  std::vector<Node> nodes_;
  Ticker ticker_;
  Number root_weight_{};
  DijkstraQueue<Number> queue_;
  std::vector<Vertex> tree_;
  std::vector<Vertex> unlabelled_;
  std::vector<Word> labels_;
  std::vector<Word> paths_;
  std::vector<Word> sum_;
};

/// Returns the improvement of the first search that finds one, for any number of threads.
template <class Number>
std::optional<Improvement> find_improvement(const SearchPlan<Number>& plan, Context& context) {
  constexpr std::size_t kFewSearches = 1000;  // up to here, starting threads is not worth its cost
  constexpr std::size_t kSearchesPerTurn = 8;
  std::atomic<std::size_t> next{0};
  std::atomic<std::size_t> end{plan.roots.size()};
  std::optional<Improvement> first;
  std::mutex mutex;
  context.set_progress(0, end);
  run_team(context, end <= kFewSearches ? 1 : context.threads(), [&](Team&, unsigned) {
    ImprovementSearch<Number> search(plan, context);
    for (std::size_t start = 0; (start = next.fetch_add(kSearchesPerTurn)) < end;) {
      for (std::size_t k = start; k < start + kSearchesPerTurn && k < end; ++k) {
        std::optional<Improvement> found = search.run(static_cast<std::uint32_t>(k));
        if (!found) continue;
        const std::scoped_lock lock(mutex);
        if (k >= end) continue;
        end = k;
        first = std::move(found);
      }
      context.advance_progress(kSearchesPerTurn);
    }
  });
  return first;
}

template <class Number>
BasisVerdict check_basis_in(const Graph& graph, const EdgeSets& cycles, Context& context) {
  Ticker ticker(context);
  SearchPlan<Number> plan;
  plan.graph = graph.edges();
  for_each_index(graph.num_edges(), context,
                 [&](EdgeId edge) { plan.weights.push_back(graph.weights().get<Number>(edge)); });
  Buffer<Number> totals(cycles.size(), Number{});
  for (std::size_t j = 0; j < cycles.size(); ++j) {
    for (const EdgeId edge : cycles[j]) totals[j] += plan.weights[edge];
    ticker.tick(cycles[j].size() + 1);
  }

  BasisVerdict verdict;
  verdict.order = identity(cycles.size());
  sort_ticking(verdict.order, ticker, [&](std::uint32_t left, std::uint32_t right) {
    return totals[left] != totals[right] ? totals[left] < totals[right] : left < right;
  });
  EdgeSets sorted;
  for (const std::uint32_t j : verdict.order) {
    sorted.add(cycles[j]);
    plan.cycle_weights.push_back(totals[j]);
  }

  Witnesses witnesses = find_witnesses(plan.graph, sorted, context);
  verdict.dimension = witnesses.dimension;
  if (witnesses.dependent) verdict.dependent = verdict.order[*witnesses.dependent];
  if (witnesses.dependent || witnesses.dimension != cycles.size()) return verdict;

  plan.witnesses = std::move(witnesses.by_edge);
  plan.build_lists(sorted, ticker);
  plan.choose_roots(ticker);
  verdict.improvement = find_improvement(plan, context);
  if (verdict.improvement) {
    verdict.improvement->replaces = verdict.order[verdict.improvement->replaces];
  }
  return verdict;
}

}  // namespace detail

/// Each of `cycles` must be the edges of a simple cycle, in any order.
inline BasisVerdict check_basis(const Graph& graph, const EdgeSets& cycles, Context& context) {
  const Column& weights = graph.weights();
  if (const std::size_t edge = weights.first_negative(); edge < weights.size()) {
    throw InputError("edge " + std::to_string(edge) +
                     ": the weight is negative, but a minimum basis needs weights of at least 0");
  }
  // A candidate has two paths and two more edges.
  const int bits = weights.bits() + bits_of(graph.num_edges() + cycles.edges.size()) + 2;
  return with_integer(bits, [&]<class Number>(std::type_identity<Number>) {
    return detail::check_basis_in<Number>(graph, cycles, context);
  });
}

}  // namespace cyclekit::check
