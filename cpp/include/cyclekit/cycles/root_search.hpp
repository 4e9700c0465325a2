// Finds the cycles through one root that are within the limit, by a depth-first search.
//
// First two balls give each vertex's cheapest way back to the root (ball.hpp). For most roots they
// show that there is no such cycle. Otherwise they guide the search: it takes an arc only if the
// path, the arc and the way back are within the limit, and it takes the most promising arc first.
//
// A way back may cross the path, so the search can enter a dead end with exponentially many paths.
// When it has long found nothing, it grows new balls that avoid the path, and backs up to the
// longest part of the path that can still be closed. If no cost is negative, this test is exact,
// and the time from one cycle to the next is polynomial.
//
// The limit may be far above the best cycles. The search would then wander off and improve on its
// cycles in tiny steps. So it walks several times, each time for a band of costs that reaches twice
// as far above the root's best as the last.
//
// In an undirected graph each edge of the root starts a search of its own, which may return only by
// an edge of a higher id. So each cycle is found in one direction, and no edge is passed twice.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "cyclekit/cycles/ball.hpp"
#include "cyclekit/cycles/ranking.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::cycles {

/// One thread's state. It must be given its roots in rising order.
template <class Cost>
class RootSearch {
 public:
  /// `max_length` may be `kAnyLength` only if all costs are positive. Bands are of no use if all
  /// cycles within the limit are wanted.
  RootSearch(const Network<Cost>& network, std::uint32_t max_length, bool has_bands,
             Ranking<Cost>& ranking, Context& context)
      : network_(network),
        ranking_(ranking),
        has_bands_(has_bands),
        ticker_(context),
        rules_{0, 0, max_length, {}, {}},
        marks_(network.num_vertices()),
        forward_(network.out(), rules_, marks_, 2),
        way_back_(network.in(), rules_, marks_, 4),
        trial_(network.in(), rules_, marks_, 8) {}
  RootSearch(const RootSearch&) = delete;
  RootSearch& operator=(const RootSearch&) = delete;

  /// Returns the arcs that its balls have scanned in all.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  /// Starts to load what the search from this root will read first.
  void prefetch_root(Vertex root) const {
    for (const ArcLists<Cost>* lists : {&network_.out(), &network_.in()}) {
      for (const Arc<Cost>& arc : lists->of(root)) {
        if (arc.neighbor < root) break;
        prefetch(&marks_.bits[arc.neighbor]);
        prefetch(lists->of(arc.neighbor).data());
      }
    }
  }

  void run(Vertex root) {
    rules_.root = root;
    rules_.floor = network_.floor(root);
    // A limit that is strict for one root is strict for all later ones.
    if (version_ != ranking_.version() || (version_ > 0 && !rules_.limit.is_strict)) update_limit();
    advance(root, Cost{});
    if (network_.directed()) {
      search();
    } else {
      search_each_edge();
      retreat();
    }
    if (!batch_.costs.empty()) ranking_.take(batch_, root, ticker_);
  }

 private:
  /// A vertex of the path.
  struct Frame {
    Cost spent;
    Vertex vertex;
    std::size_t first_step;  ///< where its entries in `steps_` start
  };

  /// An arc that has yet to be tried, and the least cost of a cycle that goes on with it.
  struct Step {
    Cost estimate;
    const Arc<Cost>* arc;
  };

  /// The costs that are beyond `done`, if that is finite, and within `end`.
  struct Band {
    Limit<Cost> done;
    Limit<Cost> end;
  };

  // The search tests its path after this many times the work that a test takes. Less patience
  // leaves dead ends sooner, but spends more on tests that find none.
  static constexpr std::uint64_t kPatience = 4;
  static constexpr std::uint64_t kLeastTestWork = 64;

  void update_limit() {
    version_ = ranking_.version();
    rules_.limit = ranking_.limit_for(rules_.root);
  }

  void advance(Vertex v, const Cost& spent) {
    marks_.bits[v] |= Marks::kOnPath;
    marks_.place[v] = static_cast<Vertex>(path_.size());
    path_.push_back({spent, v, steps_.size()});
  }

  void retreat() {
    marks_.bits[path_.back().vertex] &= ~Marks::kOnPath;
    steps_.resize(path_.back().first_step);
    path_.pop_back();
    if (!edges_.empty()) edges_.pop_back();
  }

  /// Takes the root's edges by rising id, since the order of its list may depend on the threads.
  void search_each_edge() {
    const auto arcs = network_.out().of(rules_.root);
    first_arcs_.clear();
    for (std::size_t k = 0; k < arcs.size() && arcs[k].neighbor > rules_.root; ++k) {
      first_arcs_.emplace_back(arcs[k].edge, k);
    }
    sort_items(first_arcs_);
    // No edge of a higher id is left to close a cycle that starts with the last one.
    for (std::size_t k = 0; k + 1 < first_arcs_.size(); ++k) {
      const Arc<Cost>& arc = arcs[first_arcs_[k].second];
      rules_.least_closing_edge = arc.edge + 1;
      edges_.push_back(arc.edge);
      advance(arc.neighbor, arc.cost);
      search();
    }
  }

  /// Finds every cycle that starts with the path, and then takes the path's last vertex off.
  void search() {
    test_work_ = kLeastTestWork;
    if (can_close(path_.size() - 1, way_back_, true)) {
      list_steps();
      if (steps_.empty() || !has_bands_) {
        walk({});
      } else {
        walk_in_bands();
      }
    }
    retreat();
  }

  void walk_in_bands() {
    const Cost best = steps_.back().estimate;
    Band band{{}, {best, true}};
    while (const std::optional<Cost> next = walk(band)) {
      band.done = band.end;
      band.end.cost = std::max(*next, band.end.cost + (band.end.cost - best));
      list_steps();
    }
  }

  /// Tries the listed steps and all that follow them, and records the cycles of one band. Returns
  /// where the next band should end at the earliest, or nothing if no cycle can be left for it.
  std::optional<Cost> walk(const Band& band) {
    const std::size_t fixed = path_.size();
    std::optional<Cost> next;
    const auto put_off = [&](const Cost& cost) { next = next ? std::min(*next, cost) : cost; };
    idle_work_ = 0;
    while (true) {
      if (version_ != ranking_.version()) update_limit();
      const bool has_step =
          steps_.size() > path_.back().first_step && rules_.limit.admits(steps_.back().estimate);
      if (!has_step || !band.end.admits(steps_.back().estimate)) {
        if (has_step) put_off(steps_.back().estimate);
        if (path_.size() == fixed) break;
        retreat();
        continue;
      }
      const Step step = std::move(steps_.back());
      steps_.pop_back();
      if (step.arc->neighbor == rules_.root) {
        idle_work_ = 0;
        if (!band.done.is_finite || !band.done.admits(step.estimate)) record_cycle(step);
        continue;
      }
      edges_.push_back(step.arc->edge);
      advance(step.arc->neighbor, path_.back().spent + step.arc->cost);
      list_steps();
      if (idle_work_ <= kPatience * test_work_) continue;
      test_work_ = kLeastTestWork;
      idle_work_ = 0;
      leave_dead_end(fixed);
      if (!band.end.is_finite || !rules_.limit.admits(band.end.cost)) continue;
      // The rest of the path may still lead to no cycle before a later band.
      rules_.limit = band.end;
      if (leave_dead_end(fixed))
        put_off(band.end.cost + std::max(rules_.floor, Cost{} - rules_.floor));
      update_limit();
    }
    steps_.clear();
    return next;
  }

  /// Returns whether a walk can close the first `length` arcs of the path within the limit. With
  /// `finish`, a yes also means that `backward` is finished.
  bool can_close(std::size_t length, Ball<Cost>& backward, bool finish) {
    const auto arcs = static_cast<std::uint32_t>(length);
    const bool is_counted = rules_.max_length != kAnyLength;
    forward_.start(path_[length].vertex, path_[length].spent, is_counted ? arcs : 0, arcs);
    backward.start(rules_.root, Cost{}, 0, arcs);
    const auto has_closed = [&] { return forward_.has_closed() || backward.has_closed(); };
    while (!backward.is_finished() && (has_closed() ? finish : !forward_.is_finished())) {
      // Only the backward ball must be finished, so it gets the larger share of the work.
      if (!forward_.is_finished() && 2 * forward_.work() < backward.work()) {
        forward_.grow(backward, ticker_);
      } else {
        backward.grow(forward_, ticker_);
      }
    }
    test_work_ += forward_.work() + backward.work();
    work_ += forward_.work() + backward.work();
    return has_closed();
  }

  /// Lists the arcs by which the path may go on, with the most promising one last.
  void list_steps() {
    const Frame& frame = path_.back();
    const auto length = static_cast<std::uint32_t>(path_.size());
    const auto arcs = network_.out().of(frame.vertex);
    ticker_.tick(arcs.size() + 1);
    idle_work_ += arcs.size() + 1;
    const Cost nothing{};
    for (const Arc<Cost>& arc : arcs) {
      const Vertex v = arc.neighbor;
      if (v < rules_.root) break;
      const Cost* rest = nullptr;
      if (v == rules_.root) {
        if (arc.edge >= rules_.least_closing_edge) rest = &nothing;
      } else if ((marks_.bits[v] & Marks::kOnPath) == 0) {
        rest = way_back_.cost_to(v, length);
      }
      if (rest == nullptr) continue;
      Cost estimate = frame.spent + arc.cost + *rest;
      if (rules_.limit.admits(estimate)) steps_.push_back({std::move(estimate), &arc});
    }
    const auto first = steps_.begin() + static_cast<std::ptrdiff_t>(frame.first_step);
    sort_items(std::span(first, steps_.end()), [](const Step& left, const Step& right) {
      if (const auto order = left.estimate <=> right.estimate; order != 0) return order > 0;
      return left.arc->edge > right.arc->edge;
    });
  }

  void record_cycle(const Step& closing) {
    batch_.costs.push_back(closing.estimate);
    batch_.walks.extend(edges_);
    batch_.walks.edges.push_back(closing.arc->edge);
    batch_.walks.close();
    ticker_.tick(edges_.size());
    if (batch_.costs.size() >= ranking_.batch_size()) ranking_.take(batch_, rules_.root, ticker_);
  }

  /// Finds by bisection the first vertex from which the path cannot be closed, and backs out of it.
  /// The first `fixed` vertices stay. Returns false if it did not back out.
  bool leave_dead_end(std::size_t fixed) {
    std::size_t dead = path_.size() - 1;
    if (dead < fixed || can_close(dead, trial_, false)) return false;
    for (std::size_t first = fixed; first < dead;) {
      const std::size_t middle = (first + dead) / 2;
      if (can_close(middle, trial_, false)) {
        first = middle + 1;
      } else {
        dead = middle;
      }
    }
    while (path_.size() > dead) retreat();
    return true;
  }

  const Network<Cost>& network_;
  Ranking<Cost>& ranking_;
  bool has_bands_;
  Ticker ticker_;
  Rules<Cost> rules_;
  Marks marks_;
  std::uint64_t version_ = kAllCycles;  ///< that of the limit in `rules_`; at first none
  Ball<Cost> forward_;
  Ball<Cost> way_back_;
  Ball<Cost> trial_;
  Buffer<Frame> path_;
  Buffer<EdgeId> edges_;  ///< the path's edges
  Buffer<Step> steps_;
  std::vector<std::pair<EdgeId, std::size_t>> first_arcs_;  ///< edge ids, and places in the list
  Batch<Cost> batch_;
  std::uint64_t work_ = 0;
  std::uint64_t test_work_ = 0;  ///< the arcs that the last test scanned
  std::uint64_t idle_work_ = 0;  ///< the arcs scanned since the last cycle or test
};

}  // namespace cyclekit::cycles
