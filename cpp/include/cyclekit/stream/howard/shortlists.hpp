// The O(n) arcs that policy iteration chooses from between two passes over a stream.
//
// Each vertex keeps leaving arcs of low reduced cost, from this pass and the ones before. Where
// many arcs tie, these all lead to the same few targets, and a better distance then travels only a
// few arcs in each pass. So each vertex also keeps its best entering arc.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/stream/solution.hpp"

namespace cyclekit::stream {

/// What a pass knows of the exact distances. `floors[v]` is at most the distance of v, and
/// `ceilings[u]` is at least the distance of u plus the mean. So an arc (u, v) can lower the
/// distance of u only if cost + floors[v] < ceilings[u] under downward rounding. `improves(u, arc)`
/// decides exactly whether it does.
struct DistanceBounds {
  Buffer<double> floors;
  Buffer<double> ceilings;
  std::function<bool(Vertex, const Arc&)> improves;
};

class Shortlists {
 public:
  explicit Shortlists(const Stream& stream)
      : stream_(&stream),
        offsets_(std::size_t{stream.num_vertices()} + 1, 0),
        sizes_(stream.num_vertices(), 0) {
    for (Vertex u = 0; u < stream.num_vertices(); ++u) {
      offsets_[u + 1] = offsets_[u] + std::min(stream.degree(u), kListLength);
    }
    arcs_.resize(offsets_.back());
  }

  [[nodiscard]] std::span<const Arc> leaving(Vertex u) const {
    return {arcs_.data() + offsets_[u], sizes_[u]};
  }
  /// The best entering arc of each vertex, paired with the source of that arc.
  [[nodiscard]] std::span<const std::pair<Vertex, Arc>> entering() const { return entering_; }
  [[nodiscard]] std::size_t capacity() const { return arcs_.size(); }
  /// Whether the lists hold the whole graph after one pass.
  [[nodiscard]] bool complete() const { return capacity() == stream_->num_arcs(); }

  /// Renews the lists in one pass. The caller must round downward. Every vertex that has an
  /// improving arc gets one on its list.
  void renew(const DistanceBounds& bounds, Context& context) {
    const std::size_t n = stream_->num_vertices();
    const unsigned threads = std::min(stream_->threads(context, kArcsPerPassThread), kMostThreads);
    const bool with_entering = passes_++ >= kPassesWithoutEntering;
    std::vector<Buffer<double>> columns(threads);
    run_team(context, threads, [&](Team& team, unsigned member) {
      if (with_entering) columns[member].assign(3 * n, kInfinity);
      Reader reader(*stream_, context);
      std::vector<Arc> chosen;
      const Vertex stop = stream_->split(member + 1, team.size());
      for (Vertex u = stream_->split(member, team.size()); u < stop; ++u) {
        const Row row = reader.row(u, stop);
        renew_leaving(u, row, bounds, chosen);
        if (!with_entering) continue;
        double* room = columns[member].data();
        with_simd([&](auto lanes) {
          offer_to_columns<lanes>(row, row.weights, u, bounds.ceilings[u],
                                  {room, room + n, room + (2 * n)});
        });
      }
    });
    std::erase_if(columns, [](const Buffer<double>& room) { return room.empty(); });
    entering_.clear();
    for (Vertex v = 0; v < n && with_entering; ++v) {
      const Buffer<double>& best =
          *std::ranges::min_element(columns, {}, [v](const auto& room) { return room[v]; });
      if (best[v] == kInfinity) continue;
      entering_.emplace_back(static_cast<Vertex>(best[n + v]),
                             checked({v, bits_as<RawWeight>(best[(2 * n) + v])}));
    }
  }

 private:
  // Longer lists need fewer passes, but more memory, and make each round of policy iteration
  // slower.
  static constexpr std::uint64_t kListLength = 2 * kGroup;
  // Finding entering arcs slows a pass down, and most graphs are solved in this many passes without
  // them.
  static constexpr std::uint64_t kPassesWithoutEntering = 2;
  // Each thread takes 32 bytes for each vertex, and more threads would only wait for memory.
  static constexpr unsigned kMostThreads = 16;

  /// Refuses a weight outside the surveyed range, which could overflow the exact arithmetic.
  [[nodiscard]] Arc checked(const Arc& arc) const {
    if (!stream_->scale().covers(arc.weight)) throw_changed();
    return arc;
  }

  void renew_leaving(Vertex u, const Row& row, const DistanceBounds& bounds,
                     std::vector<Arc>& chosen) {
    chosen.clear();
    if (stream_->degree(u) <= kListLength) {
      for_each_arc(row, [&](const Arc& arc) { chosen.push_back(checked(arc)); });
    } else {
      choose(u, row, bounds, chosen);
      const std::size_t fresh = chosen.size();
      for (const Arc& old : leaving(u)) {
        if (std::count(chosen.data(), chosen.data() + fresh, old) == 0) chosen.push_back(old);
      }
    }
    sizes_[u] = static_cast<std::uint8_t>(std::min(chosen.size(), offsets_[u + 1] - offsets_[u]));
    std::copy_n(chosen.begin(), sizes_[u], arcs_.data() + offsets_[u]);
  }

  /// Chooses the best arc in each place of a group, and an improving arc if the row has one.
  void choose(Vertex u, const Row& row, const DistanceBounds& bounds,
              std::vector<Arc>& chosen) const {
    const double* floors = bounds.floors.data();
    const double ceiling = bounds.ceilings[u];
    const Shortlist list =
        with_simd([&](auto lanes) { return shortlist<lanes>(row, floors, ceiling); });
    std::size_t unseen = list.below_limit;
    bool improved = false;
    for (std::size_t place = 0; place < kGroup; ++place) {
      if (!(list.keys[place] < kInfinity)) continue;
      chosen.push_back(checked(row.arc(list.items[place])));
      if (list.keys[place] >= ceiling) continue;
      --unseen;
      improved = improved || bounds.improves(u, chosen.back());
    }
    // If none of those improves, another arc below the ceiling still may, by a difference that
    // doubles cannot see. Such arcs are tested exactly.
    for (std::size_t j = 0; unseen > 0 && !improved && j < row.size; ++j) {
      if (!(row.costs[j] + floors[row.target(j)] < ceiling)) continue;
      const Arc arc = checked(row.arc(j));
      improved = bounds.improves(u, arc);
      if (improved) chosen.push_back(arc);
    }
  }

  const Stream* stream_;
  Buffer<std::size_t> offsets_;
  Buffer<std::uint8_t> sizes_;
  Buffer<Arc> arcs_;
  std::vector<std::pair<Vertex, Arc>> entering_;
  std::uint64_t passes_ = 0;
};

}  // namespace cyclekit::stream
