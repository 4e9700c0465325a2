// Finds the prototypes of all relevant cycles of a kernel.
//
// A relevant cycle has no shortcut, so from any of its vertices it consists of two shortest paths
// that meet opposite that vertex, in an edge or at a vertex. Vismara searches the whole graph from
// every vertex, each time without the vertices before it, and so meets each cycle once.
//
// We search far less. A relevant cycle has an edge in a witness of its own level (classes.hpp). So
// the roots need only cover the witnesses, and each root's reach is the weight of the heaviest
// level that it covers. Roots of a greater reach go first. The first root on a relevant cycle then
// has a reach of at least the cycle's weight, and a ball of half that radius finds the cycle.
//
// Two shortest paths to a vertex that is less than half a cycle away differ by lighter cycles. So
// all cycles of a prototype have one class, which the paths of the ball's tree are enough to tell.
// If that class is not empty, the closed walks cannot split into lighter cycles, so all are simple.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "cyclekit/basis/relevant/classes.hpp"
#include "cyclekit/basis/relevant/prototypes.hpp"
#include "cyclekit/basis/search/ball.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

struct ClassifiedPrototypes {
  Prototypes prototypes;
  check::BitRows classes;  ///< by prototype

  /// Throws `TooLargeError` unless there is room to go on, which takes a few times this much.
  void require_room() const {
    constexpr double kGrowth = 4;
    constexpr std::size_t kBytesPerPrototype = 64;
    const auto own = (prototypes.items.size() * kBytesPerPrototype) +
                     (classes.words.size() * sizeof(check::Word));
    require_memory(kGrowth * (prototypes.paths.bytes() + static_cast<double>(own)),
                   "describing the relevant cycles",
                   "`min_cycle_basis` gives a smaller set of cycles");
    if (prototypes.items.size() > kMaxCount)
      throw TooLargeError("there are too many ring families");
  }
};

namespace detail {

/// One thread's search around one root after another.
template <class Weight>
class PrototypeSearch {
 public:
  /// `cycle_weights` are those of the basis that `levels` describes.
  PrototypeSearch(const WeightedKernel<Weight>& graph, const Levels& levels,
                  std::span<const Weight> cycle_weights, Context& context)
      : graph_(graph),
        levels_(levels),
        cycle_weights_(cycle_weights),
        ball_(graph.num_vertices(), context),
        sum_(levels.dimension()),
        ticker_(context) {}

  /// Searches from the last of the roots, as far as the weight of basis cycle `reach`.
  void run(std::span<const Vertex> roots, std::size_t reach, ClassifiedPrototypes& found) {
    found_ = &found;
    reach_ = reach;
    ball_.avoid(roots.first(roots.size() - 1), 1);
    ball_.grow(graph_, roots.back(), Weight{}, cycle_weights_[reach]);
    nodes_.assign(ball_.size(), kNoNode);
    nodes_[kRoot] = 0;
    list_ties();
    for (const Chord& chord : ball_.chords()) {
      const Slot far = ball_.far_end(chord);
      if (far != kUnreached && chord.through != ball_[far].distance) close_at_edge(chord, far);
    }
    for (const Slot slot : tied_slots_) close_at_vertex(slot);
  }

 private:
  using Chord = typename Ball<Weight>::Chord;
  using Node = ShortestPaths::Node;

  /// The last step of a shortest path to some vertex.
  struct Step {
    Slot from;
    EdgeId edge;
  };
  /// A step that is as good as that of the tree. Those to one vertex form a linked list.
  struct Tie {
    Step step;
    std::uint32_t next;
  };

  static constexpr Node kNoNode = UINT32_MAX;
  static constexpr std::uint32_t kNone = UINT32_MAX;
  static constexpr std::size_t kPrototypesPerMemoryCheck = 1U << 18;

  void list_ties() {
    first_tie_.assign(ball_.size(), kNone);
    ties_.clear();
    tied_slots_.clear();
    for (const Chord& chord : ball_.chords()) {
      const Slot far = ball_.far_end(chord);
      if (far == kUnreached || chord.through != ball_[far].distance) continue;
      if (first_tie_[far] == kNone) tied_slots_.push_back(far);
      ties_.push_back({{chord.near, chord.edge}, first_tie_[far]});
      first_tie_[far] = static_cast<std::uint32_t>(ties_.size() - 1);
    }
  }

  template <class Visit>
  void for_each_step(Slot slot, const Visit& visit) const {
    visit(Step{ball_[slot].parent, ball_[slot].via});
    for (std::uint32_t tie = first_tie_[slot]; tie != kNone; tie = ties_[tie].next)
      visit(ties_[tie].step);
  }

  /// Returns where the level of this weight starts, or `kNone` if there is none within reach.
  [[nodiscard]] std::uint32_t level_of(const Weight& weight) const {
    if (weight >= cycle_weights_[reach_])
      return weight == cycle_weights_[reach_] ? levels_.start(reach_) : kNone;
    const auto first =
        std::lower_bound(cycle_weights_.begin(),
                         cycle_weights_.begin() + static_cast<std::ptrdiff_t>(reach_), weight);
    return *first == weight ? static_cast<std::uint32_t>(first - cycle_weights_.begin()) : kNone;
  }

  /// Adds to `sum_` the tree's path to the step, and the step itself.
  void add_path(const Step& step, std::uint32_t level) {
    levels_.add_edge(step.edge, level, sum_);
    for (Slot at = step.from; at != kRoot; at = ball_[at].parent) {
      levels_.add_edge(ball_[at].via, level, sum_);
      ticker_.tick();
    }
  }

  void close_at_edge(const Chord& chord, Slot far) {
    if (ball_[far].branch == ball_[chord.near].branch) return;
    const std::uint32_t level = level_of(chord.through + ball_[far].distance);
    if (level == kNone) return;
    add_path({chord.near, chord.edge}, level);
    if (far != kRoot) add_path({ball_[far].parent, ball_[far].via}, level);
    sum_.move_to(found_->classes);
    if (found_->classes[found_->classes.size() - 1].empty()) {
      found_->classes.offsets.pop_back();
    } else {
      add_prototype({chord.near, chord.edge}, {far, kNoEdge});
    }
  }

  /// Any two steps to the vertex close relevant cycles, if their paths have different classes.
  void close_at_vertex(Slot slot) {
    steps_.clear();
    bool one_branch = true;
    for_each_step(slot, [&](const Step& step) {
      steps_.push_back(step);
      one_branch =
          one_branch && step.from != kRoot && ball_[step.from].branch == ball_[slot].branch;
    });
    const std::uint32_t level =
        one_branch ? kNone : level_of(ball_[slot].distance + ball_[slot].distance);
    if (level == kNone) return;

    halves_.offsets.resize(1);
    halves_.words.clear();
    order_.clear();
    for (const Step& step : steps_) {
      order_.push_back(halves_.size());
      add_path(step, level);
      sum_.move_to(halves_);
    }
    const auto less = [&](std::size_t one, std::size_t other) {
      return class_less(halves_[one], halves_[other]);
    };
    sort_ticking(order_, ticker_, less);
    for (std::size_t k = 1, class_start = 0; k < order_.size(); ++k) {
      if (less(order_[k - 1], order_[k])) class_start = k;
      for (const std::size_t other : std::span(order_).first(class_start)) {
        sum_.add(halves_[order_[k]]);
        sum_.add(halves_[other]);
        sum_.move_to(found_->classes);
        add_prototype(steps_[order_[k]], steps_[other]);
      }
    }
  }

  void add_prototype(const Step& left, const Step& right) {
    Buffer<Prototype>& items = found_->prototypes.items;
    items.push_back(
        {{keep_paths_to(left.from), keep_paths_to(right.from)}, {left.edge, right.edge}});
    ticker_.tick();
    if (items.size() % kPrototypesPerMemoryCheck == 0) found_->require_room();
  }

  /// Copies all shortest paths to the vertex into the result, as far as they are not there yet.
  Node keep_paths_to(Slot target) {
    for (stack_.assign(1, target); !stack_.empty();) {
      const Slot slot = stack_.back();
      const std::size_t size = stack_.size();
      if (nodes_[slot] == kNoNode) {
        kept_steps_.clear();
        for_each_step(slot, [&](const Step& step) {
          if (nodes_[step.from] == kNoNode) stack_.push_back(step.from);
          kept_steps_.push_back({nodes_[step.from], step.edge});
        });
        ticker_.tick(kept_steps_.size());
        if (stack_.size() > size) continue;  // the vertices before it must get their nodes first
        nodes_[slot] = found_->prototypes.paths.add_node(kept_steps_);
      }
      stack_.pop_back();
    }
    return nodes_[target];
  }

  const WeightedKernel<Weight>& graph_;
  const Levels& levels_;
  std::span<const Weight> cycle_weights_;
  Ball<Weight> ball_;
  std::size_t reach_ = 0;
  ClassifiedPrototypes* found_ = nullptr;
  std::vector<Node> nodes_;               // by slot: its node in the result, if it has one
  std::vector<std::uint32_t> first_tie_;  // by slot
  std::vector<Tie> ties_;
  std::vector<Slot> tied_slots_;
  ClassSum sum_;
  std::vector<Step> steps_;  // the steps to the vertex at which cycles are being closed
  check::BitRows halves_;    // for each of those, the sum along its path
  std::vector<std::size_t> order_;
  std::vector<Slot> stack_;
  std::vector<ShortestPaths::Step> kept_steps_;
  Ticker ticker_;
};

struct Roots {
  std::vector<Vertex> vertices;
  std::vector<std::uint32_t> reaches;  ///< for each, the heaviest basis cycle that it must match
};

/// The hubs come first. Then each edge that is not yet covered, highest first, adds one of its
/// ends.
inline Roots choose_roots(const Kernel& kernel, const Levels& levels, Context& context) {
  Buffer<EdgeId> degrees(kernel.num_vertices, 0);
  for (const Vertex v : kernel.sources) ++degrees[v];
  for (const Vertex v : kernel.targets) ++degrees[v];
  Roots roots;
  std::vector<bool> is_root(kernel.num_vertices, false);
  const auto add_root = [&](Vertex v, std::size_t height) {
    is_root[v] = true;
    roots.vertices.push_back(v);
    roots.reaches.push_back(static_cast<std::uint32_t>(height - 1));
  };
  for (Vertex v = 0; v < kernel.num_vertices; ++v) {
    if (degrees[v] > kHubDegree) add_root(v, levels.dimension());
  }
  sort_items(roots.vertices, [&](Vertex u, Vertex v) {
    return std::pair(degrees[v], u) < std::pair(degrees[u], v);
  });
  const auto depth = [&](EdgeId edge) { return levels.dimension() - levels.height(edge); };
  for (const EdgeId edge :
       sort_by_key(identity(kernel.num_edges()), levels.dimension(), context, depth)) {
    const Vertex u = kernel.sources[edge];
    const Vertex v = kernel.targets[edge];
    if (levels.height(edge) == 0) break;
    if (!is_root[u] && !is_root[v]) add_root(degrees[v] > degrees[u] ? v : u, levels.height(edge));
  }
  return roots;
}

}  // namespace detail

/// `levels` describes a minimum basis of the graph, whose cycles have these weights.
template <class Weight>
ClassifiedPrototypes find_prototypes(const WeightedKernel<Weight>& graph, const Levels& levels,
                                     std::span<const Weight> cycle_weights,
                                     const Workers& workers) {
  constexpr std::size_t kTasksPerChunk = 16;
  constexpr std::size_t kMaxChunk = 1U << 16;  // roots between two checks of the memory
  constexpr std::uint64_t kMinWorkPerRoot = 128;
  const detail::Roots roots = detail::choose_roots(graph.kernel(), levels, workers.context);
  const std::span<const Vertex> vertices = roots.vertices;
  PerThread<detail::PrototypeSearch<Weight>> searches(workers);
  ClassifiedPrototypes all;
  // The first roots search the farthest, so the chunks start small.
  for (std::size_t first = 0, count = 0; first < vertices.size(); first += count) {
    count = std::min({vertices.size() - first, (4 * first) + kTasksPerChunk, kMaxChunk});
    const std::uint64_t work =
        std::max<std::uint64_t>(count * kMinWorkPerRoot, 4 * std::uint64_t{graph.num_edges()});
    std::vector<ClassifiedPrototypes> parts(workers.pays_for_threads(work) ? kTasksPerChunk : 1);
    workers.for_each(parts.size(), work, [&](std::size_t task, unsigned member) {
      auto& search = searches.get(member, graph, levels, cycle_weights, workers.context);
      for (std::size_t k = first + (task * count / parts.size());
           k < first + ((task + 1) * count / parts.size()); ++k) {
        search.run(vertices.first(k + 1), roots.reaches[k], parts[task]);
      }
    });
    for (const ClassifiedPrototypes& part : parts) {
      all.prototypes.append(part.prototypes, 0);
      append_classes(part.classes, all.classes);
    }
    all.require_room();
    const std::size_t dimension = levels.dimension();
    workers.context.advance_progress(((first + count) * dimension / vertices.size()) -
                                     (first * dimension / vertices.size()));
  }
  return all;
}

}  // namespace cyclekit::basis
