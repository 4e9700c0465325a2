// Lists Horton's candidate cycles lightest first, after dropping those that the trimming rules out.
//
// A candidate is a chord with the shortest paths from its ends to a root. A cycle is isometric if
// it is a candidate at every one of its vertices, and a minimum basis of isometric cycles exists.
// So it is enough to list each cycle at its lowest vertex. There can be n * m / 3 candidates, so
// they are never all stored: each pass over the roots collects the next band of weights.
//
// The caller marks edges as spent when it knows that every cycle of spent edges is a sum of cycles
// already taken. Such candidates are skipped, and in the later bands they are nearly all.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "cyclekit/basis/tables/path_table.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

/// The advice of an error that says that a named method's tables do not fit.
inline constexpr const char* kAdviceForTables =
    "use the method \"auto\", which builds no such tables";

enum class Trimming : std::uint8_t {
  none,
  isometric,  ///< only isometric cycles
  wheels,     ///< and of those, none that is the sum of the lighter cycles of a wheel
};

template <class Weight>
class Candidates {
 public:
  struct Candidate {
    Weight weight;
    Vertex root;
    EdgeId chord;

    friend bool operator<(const Candidate& left, const Candidate& right) {
      if (left.weight != right.weight) return left.weight < right.weight;
      return left.root != right.root ? left.root < right.root : left.chord < right.chord;
    }
  };

  Candidates(const WeightedKernel<Weight>& graph, Trimming trimming, const Workers& workers)
      : graph_(graph),
        paths_(graph, workers),
        trimming_(trimming),
        workers_(workers),
        capacity_(capacity_for(graph.kernel())),
        scratch_(workers),
        found_(kRootsPerChunk),
        width_(graph.infinity()) {}

  static double bytes_for(const Kernel& kernel) {
    return PathTable<Weight>::bytes_for(kernel) +
           (3.0 * sizeof(Candidate) * static_cast<double>(capacity_for(kernel)));
  }

  [[nodiscard]] bool exhausted() const { return end_.weight == graph_.infinity(); }

  /// Returns the next candidates in order, without those whose edges are all marked in `spent`.
  std::span<const Candidate> next_band(std::span<const std::uint8_t> spent) {
    begin_ = std::exchange(end_, {std::min(end_.weight + width_, graph_.infinity()), 0, 0});
    spent_ = spent;
    list_chords();
    band_.clear();
    const std::size_t n = graph_.num_vertices();
    for (std::size_t first = 0, count = 0; first < n; first += count) {
      count = std::min({n - first, 1 + first, kRootsPerChunk});
      workers_.for_each(count, count * graph_.num_edges() / 4, [&](std::size_t k, unsigned member) {
        collect(static_cast<Vertex>(first + k), scratch_.get(member), found_[k].candidates);
      });
      for (const Found& found : std::span(found_).first(count)) {
        band_.insert(band_.end(), found.candidates.begin(), found.candidates.end());
      }
      if (band_.size() > 2 * capacity_) cut_band();
    }
    Ticker ticker(workers_.context);
    sort_ticking(band_, ticker);
    // The next band is as wide as this one turned out, or wider if this one had room to spare.
    width_ = end_.weight - begin_.weight + Weight{1};
    if (2 * band_.size() < capacity_) width_ = band_.empty() ? graph_.infinity() : width_ + width_;
    return band_;
  }

  void trace(const Candidate& candidate, std::vector<EdgeId>& cycle) const {
    paths_.trace(candidate.root, candidate.chord, cycle);
  }

 private:
  using Arc = typename WeightedKernel<Weight>::Arc;

  /// The state of the path from the root to a vertex. A path is spent if all its edges are.
  enum class Path : std::uint8_t { spent, unspent, unusable, unknown };

  struct Scratch {
    std::vector<Path> paths;
    std::vector<Weight> distances;  // infinite where the path is unusable
    std::vector<std::pair<Vertex, EdgeId>> stack;
    std::vector<EdgeId> cycle;
  };
  struct alignas(64) Found {
    std::vector<Candidate> candidates;
  };

  static constexpr std::size_t kRootsPerChunk = 16;

  /// A band holds so many candidates that sorting it costs about as much as a pass over all roots.
  static std::size_t capacity_for(const Kernel& kernel) {
    constexpr double kPairsPerCandidate = 16;
    constexpr double kEdgesPerCandidate = 4;
    constexpr double kMaxCapacity = 1 << 20;
    const double n = kernel.num_vertices;
    const double balanced =
        (n * n / kPairsPerCandidate) + (kernel.num_edges() / kEdgesPerCandidate);
    return static_cast<std::size_t>(std::min(n + balanced, kMaxCapacity));
  }

  /// A detour is an edge that is not the shortest path between its ends. It lies on only one
  /// isometric cycle, which it forms with that path.
  [[nodiscard]] bool is_detour(Vertex u, const Arc& arc) const {
    return trimming_ != Trimming::none && paths_.first_edge(u, arc.head) != arc.edge;
  }

  /// Lists the edges that can be chords in this band: the spent ones at both ends, the others at
  /// their lower end. No edge but a detour is more than half of an isometric cycle.
  void list_chords() {
    chords_.clear();
    chord_offsets_.assign(1, 0);
    const Weight heaviest = trimming_ == Trimming::none ? end_.weight : end_.weight >> 1;
    for (Vertex u = 0; u < graph_.num_vertices(); ++u) {
      for (const bool spent : {false, true}) {
        for (const Arc& arc : graph_.arcs(u)) {
          if (arc.weight > heaviest) break;
          if ((spent_[arc.edge] != 0) != spent || (!spent && arc.head < u)) continue;
          if (!is_detour(u, arc)) chords_.push_back(arc);
        }
        chord_offsets_.push_back(chords_.size());
      }
    }
  }

  [[nodiscard]] std::span<const Arc> chords(Vertex u, bool spent) const {
    const std::size_t* offsets = &chord_offsets_[(2 * std::size_t{u}) + (spent ? 1 : 0)];
    return {chords_.data() + offsets[0], chords_.data() + offsets[1]};
  }

  void cut_band() {
    const auto cut = band_.begin() + static_cast<std::ptrdiff_t>(capacity_);
    std::nth_element(band_.begin(), cut, band_.end());
    end_ = *cut;
    band_.erase(cut, band_.end());
  }

  [[nodiscard]] bool in_band(const Candidate& candidate) const {
    return !(candidate < begin_) && candidate < end_;
  }

  void collect(Vertex root, Scratch& scratch, std::vector<Candidate>& found) const {
    workers_.context.poll();
    found.clear();
    for (const Arc& arc : graph_.arcs(root)) {
      if (arc.head < root || !is_detour(root, arc)) continue;
      const Candidate candidate{paths_.distance(root, arc.head) + arc.weight, root, arc.edge};
      if (in_band(candidate)) found.push_back(candidate);
    }

    const Weight heaviest = root <= end_.root ? end_.weight : end_.weight - Weight{1};
    classify_paths(root, heaviest >> 1, scratch);
    Ticker ticker(workers_.context);
    for (Vertex u = root; u < graph_.num_vertices(); ++u) {
      if (scratch.paths[u] == Path::unusable) continue;
      const auto consider = [&](const Arc& chord) {
        const Vertex v = chord.head;
        const Candidate candidate{scratch.distances[u] + chord.weight + scratch.distances[v], root,
                                  chord.edge};
        const EdgeId branch = paths_.first_edge(root, v);
        if (!in_band(candidate) || branch == paths_.first_edge(root, u) || branch == chord.edge)
          return;
        if (trimming_ != Trimming::none && !isometric(root, u, chord.edge, v)) return;
        if (trimming_ == Trimming::wheels && has_wheel(candidate, scratch.cycle, ticker)) return;
        found.push_back(candidate);
      };
      const Weight rest = heaviest - scratch.distances[u];
      for (const Arc& chord : chords(u, false)) {
        if (chord.weight + scratch.distances[chord.head] <= rest) consider(chord);
      }
      if (scratch.paths[u] == Path::spent) continue;
      for (const Arc& chord : chords(u, true)) {
        if (chord.weight + scratch.distances[chord.head] > rest) continue;
        if (chord.head > u || scratch.paths[chord.head] == Path::spent) consider(chord);
      }
    }
  }

  /// Neither path of a candidate is more than half of it, and none has a vertex below the root.
  void classify_paths(Vertex root, const Weight& radius, Scratch& scratch) const {
    auto& paths = scratch.paths;
    auto& distances = scratch.distances;
    auto& stack = scratch.stack;
    const Vertex n = graph_.num_vertices();
    paths.assign(n, Path::unusable);
    for (Vertex v = root; v < n; ++v) {
      paths[v] = paths_.distance(root, v) <= radius ? Path::unknown : Path::unusable;
    }
    paths[root] = Path::spent;
    distances.assign(n, graph_.infinity());
    for (Vertex start = root; start < n; ++start) {
      Vertex v = start;
      for (; paths[v] == Path::unknown; v = graph_.other_end(stack.back().second, v)) {
        stack.emplace_back(v, paths_.first_edge(v, root));
      }
      for (Path path = paths[v]; !stack.empty(); stack.pop_back()) {
        if (spent_[stack.back().second] == 0) path = std::max(path, Path::unspent);
        paths[stack.back().first] = path;
      }
      if (paths[start] != Path::unusable) distances[start] = paths_.distance(root, start);
    }
  }

  /// Moves the root x once around the cycle x ... u, v ... x. At each step the cycle must be a
  /// candidate at the next vertex with the same chord, or at v with the edge just passed as its
  /// chord (Amaldi, Iuliano, Jurkiewicz, Mehlhorn and Rizzi, ESA 2009).
  [[nodiscard]] bool isometric(Vertex root, Vertex u, EdgeId chord, Vertex v) const {
    Vertex x = root;
    do {
      const EdgeId step = x == u ? chord : paths_.first_edge(x, u);
      const Vertex next = graph_.other_end(step, x);
      if (x != u && paths_.first_edge(next, v) == step) {
        x = next;
      } else if (x == u || paths_.first_edge(v, next) == chord) {
        std::tie(x, u, chord, v) = std::tuple(v, x, step, next);
      } else {
        return false;
      }
    } while (x != root);
    return true;
  }

  /// Whether the cycle is the rim of a wheel: for some centre, each edge and the paths from its
  /// ends to the centre form a lighter closed walk. The cycle is the sum of those walks.
  bool has_wheel(const Candidate& candidate, std::vector<EdgeId>& cycle, Ticker& ticker) const {
    trace(candidate, cycle);
    ticker.tick(graph_.num_vertices());
    for (Vertex centre = 0; centre < graph_.num_vertices(); ++centre) {
      const auto lighter = [&](EdgeId edge) {
        return paths_.distance(graph_.source(edge), centre) + graph_.weight(edge) +
                   paths_.distance(graph_.target(edge), centre) <
               candidate.weight;
      };
      if (std::ranges::all_of(cycle, lighter)) return true;
    }
    return false;
  }

  const WeightedKernel<Weight>& graph_;
  PathTable<Weight> paths_;
  Trimming trimming_;
  Workers workers_;
  std::size_t capacity_;
  Buffer<Arc> chords_;
  std::vector<std::size_t> chord_offsets_;
  PerThread<Scratch> scratch_;
  std::vector<Found> found_;
  std::span<const std::uint8_t> spent_;
  Buffer<Candidate> band_;
  Candidate begin_{};  // the band is from here up to, but without, `end_`
  Candidate end_{};
  Weight width_;
};

}  // namespace cyclekit::basis
