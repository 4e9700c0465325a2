// Howard's policy iteration on a strong component, in doubles.
//
// A policy picks one entering arc for each vertex. Each round takes the policy's best cycle, labels
// all vertices by their paths from it, and switches to every arc that lowers a label. See Dasdan,
// "Experimental analysis of the fastest optimum cycle ratio and mean algorithms", ACM TODAES 9
// (2004). A round costs O(m). There are usually few, but no polynomial bounds their number.
#pragma once

#include <algorithm>
#include <cmath>

#include "cyclekit/mean/estimate.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::mean {

class Howard {
 public:
  Howard(const SearchArcs& arcs, Estimate& estimate, Context& context)
      : arcs_(arcs),
        estimate_(estimate),
        labels_(estimate.labels),
        policy_(estimate.tree),
        ticker_(context),
        marks_(arcs.num_vertices) {}

  /// Solves the strong component of the vertices from `first` to `last` - 1.
  void run(Vertex first, Vertex last) {
    first_ = first;
    last_ = last;
    choose_lightest_arcs();
    BestCycle best;
    bool settled = false;
    Vertex rounds_at_ratio = 0;
    while (!settled) {
      if (find_policy_cycle(best)) rounds_at_ratio = 0;
      evaluate_policy(best);
      // At one ratio the rounds are those of Bellman-Ford, so n suffice. More would only chase
      // rounding errors, which the proof mends.
      settled = !improve_policy(best.ratio) || ++rounds_at_ratio > last - first;
    }
    estimate_.best.offer(arcs_, best.cycle);
  }

 private:
  static constexpr Vertex kUnseen = kNoVertex;
  static constexpr Vertex kLabelled = kNoVertex - 1;
  static constexpr Vertex kStranded = kNoVertex - 2;

  void choose_lightest_arcs() {
    for_each_arc([&](Vertex u, EdgeId slot, Vertex v) {
      if (policy_[v].tail != kNoVertex && labels_[v] <= arcs_.weight(slot)) return;
      labels_[v] = arcs_.weight(slot);
      policy_[v] = {u, slot};
    });
  }

  /// Returns whether the policy has a cycle better than `best`.
  bool find_policy_cycle(BestCycle& best) {
    std::fill(marks_.begin() + first_, marks_.begin() + last_, kUnseen);
    bool improved = false;
    for (Vertex start = first_; start < last_; ++start) {
      Vertex v = start;
      for (; marks_[v] == kUnseen; v = policy_[v].tail) {
        marks_[v] = start;
        ticker_.tick();
      }
      if (marks_[v] == start) improved |= best.offer(arcs_, tree_cycle(policy_, v));
    }
    return improved;
  }

  /// Labels every vertex by its path from the best cycle, attaching those that have none.
  void evaluate_policy(const BestCycle& best) {
    std::fill(marks_.begin() + first_, marks_.begin() + last_, kUnseen);
    const Vertex root = arcs_.heads[best.cycle.back()];
    Vertex tail = root;
    for (const EdgeId slot : best.cycle) {
      policy_[arcs_.heads[slot]] = {tail, slot};
      tail = arcs_.heads[slot];
    }
    const auto label = [&](Vertex v) {
      labels_[v] = labels_[policy_[v].tail] + arcs_.cost(policy_[v].slot, best.ratio);
      marks_[v] = kLabelled;
      reached_.push_back(v);
    };
    labels_[root] = 0;
    marks_[root] = kLabelled;
    reached_.assign(1, root);
    for (Vertex start = first_; start < last_; ++start) {
      Vertex v = start;
      for (path_.clear(); marks_[v] == kUnseen; v = policy_[v].tail) {
        marks_[v] = kStranded;
        path_.push_back(v);
        ticker_.tick();
      }
      if (marks_[v] == kLabelled) std::for_each(path_.rbegin(), path_.rend(), label);
    }
    for (std::size_t k = 0; reached_.size() < last_ - first_; ++k) {
      const Vertex u = reached_[k];
      for (EdgeId slot = arcs_.begin(u); slot < arcs_.end(u); ++slot) {
        if (marks_[arcs_.heads[slot]] == kLabelled) continue;
        policy_[arcs_.heads[slot]] = {u, slot};
        label(arcs_.heads[slot]);
      }
      ticker_.tick(arcs_.end(u) - arcs_.begin(u));
    }
  }

  /// Returns whether any vertex switched. A gain within rounding error does not count.
  bool improve_policy(double ratio) {
    constexpr double kRelativeError = 0x1p-44;
    bool switched = false;
    for_each_arc([&](Vertex u, EdgeId slot, Vertex v) {
      const double label = labels_[u] + arcs_.cost(slot, ratio);
      if (label >= labels_[v]) return;
      const double size =
          std::abs(labels_[u]) + std::abs(labels_[v]) + std::abs(arcs_.weight(slot));
      if (labels_[v] - label <= kRelativeError * size) return;
      labels_[v] = label;
      switched |= policy_[v].slot != slot;
      policy_[v] = {u, slot};
    });
    return switched;
  }

  template <class Visit>
  void for_each_arc(const Visit& visit) {
    for (EdgeId slot = arcs_.begin(first_), end = arcs_.begin(last_); slot < end; ++slot) {
      visit(arcs_.tails[slot], slot, arcs_.heads[slot]);
      ticker_.tick();
    }
  }

  SearchArcs arcs_;
  Estimate& estimate_;
  Buffer<double>& labels_;
  Buffer<TreeArc>& policy_;
  Ticker ticker_;
  Buffer<Vertex> marks_;
  Buffer<Vertex> path_;
  Buffer<Vertex> reached_;
  Vertex first_ = 0;
  Vertex last_ = 0;
};

}  // namespace cyclekit::mean
