// Finds the rows that the packing and the integer program are built from (bound/rows.hpp).
//
// There are three kinds. A solution cuts one vertex of a cycle, all but one of a clique of pairs,
// and all but two of a clique of undirected edges. A cycle is listed in walking order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "cyclekit/feedback/bound/short_cycles.hpp"
#include "cyclekit/feedback/vertices/component.hpp"

namespace cyclekit::feedback::vertices {

class ViolatedRows final : public RowSearch {
 public:
  /// The component outlives this object.
  explicit ViolatedRows(const Component& component) : component_(&component), random_(0) {
    if (component.directed()) {
      split_ = split_vertices(component.singles());
      directed_cycles_.emplace(split_.edges());
    } else {
      labels_.resize(component.size());
    }
  }

  /// Tries the cliques first, since they are cheaper to find and prove more.
  Row violated_row(Element root, std::span<const double> lengths, Ticker& ticker) override {
    for (const std::uint32_t kept : {1U, 2U}) {
      if (kept == 2 && component_->directed()) break;
      row_.assign(1, root);
      grow_clique(kept == 1 ? component_->pairs() : component_->out(), ticker,
                  [&](Vertex v) { return lengths[v] + (kNoise * random_.uniform()); });
      double uncovered = 0;
      for (const Vertex v : row_) uncovered += std::max(1 - lengths[v], 0.0);
      if (uncovered > kept) return {row_, static_cast<std::uint32_t>(row_.size()) - kept};
    }
    row_.clear();
    if (directed_cycles_) {
      for (const EdgeId arc : directed_cycles_->through(root, SplitLengths{lengths}, 1, ticker)) {
        if (arc < component_->size()) row_.push_back(arc);
      }
    } else {
      find_undirected_cycle(root, lengths, ticker);
    }
    return {row_};
  }

  [[nodiscard]] std::uint64_t work() const override {
    return work_ + (directed_cycles_ ? directed_cycles_->work() : 0);
  }

  /// Returns maximal cliques that together hold every pair.
  Rows cover_pairs(Ticker& ticker) {
    const Adjacency& pairs = component_->pairs();
    std::vector<bool> is_covered(pairs.num_slots());
    Rows cliques;
    for (Vertex u = 0; u < pairs.num_vertices(); ++u) {
      for (EdgeId slot = pairs.begin(u); slot < pairs.end(u); ++slot) {
        const Vertex v = pairs.neighbors[slot];
        if (is_covered[slot] || pairs.degree(u) > pairs.degree(v)) continue;
        row_ = {u, v};
        grow_clique(pairs, ticker,
                    [&](Vertex w) { return is_covered[slot_of(pairs, u, w)] ? 1 : 0; });
        for (const Vertex a : row_) {
          for (const Vertex b : row_) {
            if (a != b) is_covered[slot_of(pairs, a, b)] = true;
          }
        }
        cliques.add({row_, static_cast<std::uint32_t>(row_.size()) - 1});
      }
    }
    return cliques;
  }

 private:
  // This much noise on the lengths makes repeated searches find different cliques.
  static constexpr double kNoise = 0.25;
  static constexpr std::uint64_t kWorkPerLabel = 8;  // for a push and a pop of the queue

  /// In the split graph only the arcs that stand for vertices have a length.
  struct SplitLengths {
    std::span<const double> by_vertex;
    double operator[](EdgeId arc) const { return arc < by_vertex.size() ? by_vertex[arc] : 0; }
  };

  struct Label {
    double distance = 0;
    Vertex parent = kNoVertex;
    Vertex branch = kNoVertex;  // the root's neighbour that its path starts with
  };

  static EdgeId slot_of(const Adjacency& lists, Vertex u, Vertex v) {
    const std::span<const Vertex> neighbors = lists.neighbors_of(u);
    return lists.begin(u) + (std::ranges::lower_bound(neighbors, v) - neighbors.begin());
  }

  /// Extends the clique in `row_` until it is maximal, always by the vertex of least key.
  template <class Key>
  void grow_clique(const Adjacency& lists, Ticker& ticker, const Key& key) {
    candidates_.clear();
    for (const Vertex w : lists.neighbors_of(row_.front())) candidates_.emplace_back(key(w), w);
    for (std::size_t member = 1; !candidates_.empty(); ++member) {
      if (member == row_.size()) row_.push_back(std::ranges::min(candidates_).second);
      work_ += candidates_.size();
      ticker.tick(candidates_.size());
      std::erase_if(candidates_, [&](const std::pair<double, Vertex>& candidate) {
        return !std::ranges::binary_search(lists.neighbors_of(row_[member]), candidate.second);
      });
    }
  }

  /// Dijkstra's search from the root. The shortest cycle has an edge between two of its branches.
  /// Lengths are on vertices, so the first label that a vertex gets is final.
  void find_undirected_cycle(Vertex root, std::span<const double> lengths, Ticker& ticker) {
    const Adjacency& lists = component_->out();
    const auto label = [&](Vertex v, Vertex parent, Vertex branch) {
      labels_[v] = {labels_[parent].distance + lengths[v], parent, branch};
      reached_.push_back(v);
      queue_.push(labels_[v].distance, v);
      work_ += kWorkPerLabel;
    };
    for (const Vertex v : reached_) labels_[v] = {};
    reached_.clear();
    queue_.clear();
    for (const Vertex v : lists.neighbors_of(root)) label(v, root, v);
    double best = 1 - lengths[root];
    std::pair<Vertex, Vertex> bridge{root, root};
    while (!queue_.empty() && 2 * queue_.top().distance < best) {
      const auto [distance, u] = queue_.pop();
      work_ += lists.degree(u);
      ticker.tick(lists.degree(u));
      for (const Vertex v : lists.neighbors_of(u)) {
        if (v == root) continue;
        if (labels_[v].branch == kNoVertex) {
          label(v, u, labels_[u].branch);
        } else if (labels_[v].branch != labels_[u].branch &&
                   distance + labels_[v].distance < best) {
          best = distance + labels_[v].distance;
          bridge = {u, v};
        }
      }
    }
    if (bridge.first == root) return;
    for (Vertex v = bridge.first; v != root; v = labels_[v].parent) row_.push_back(v);
    row_.push_back(root);
    std::ranges::reverse(row_);
    for (Vertex v = bridge.second; v != root; v = labels_[v].parent) row_.push_back(v);
  }

  const Component* component_;
  Random random_;
  std::vector<Vertex> row_;
  std::uint64_t work_ = 0;
  std::vector<std::pair<double, Vertex>> candidates_;
  Arcs split_;
  std::optional<ShortCycles> directed_cycles_;  // on `split_`, if the graph is directed
  std::vector<Label> labels_;
  std::vector<Vertex> reached_;
  DijkstraQueue<double> queue_;
};

}  // namespace cyclekit::feedback::vertices
