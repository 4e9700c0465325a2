// The O(n) arcs that policy iteration chooses from between two passes over a stream.
//
// Each vertex keeps the leaving arcs of least reduced cost, from this pass and the ones before.
// Those crowd onto the same few targets where many arcs tie, and then a better distance travels
// only a few arcs a pass; so each vertex also keeps its best entering arc.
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

/// What a pass knows of the distances. An arc of u can lower u's only if cost + floors[target] <
/// ceilings[u] under downward rounding, and does so if `improves(u, arc)`.
struct Prices {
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
      offsets_[u + 1] = offsets_[u] + std::min(stream.degree(u), kRoom);
    }
    arcs_.resize(offsets_.back());
  }

  [[nodiscard]] std::span<const Arc> leaving(Vertex u) const {
    return {arcs_.data() + offsets_[u], sizes_[u]};
  }
  /// Each with its source.
  [[nodiscard]] std::span<const std::pair<Vertex, Arc>> entering() const { return entering_; }
  [[nodiscard]] std::size_t capacity() const { return arcs_.size(); }
  /// Whether the lists hold the whole graph after one pass.
  [[nodiscard]] bool complete() const { return capacity() == stream_->num_arcs(); }

  /// One pass, under downward rounding. A vertex that has an improving arc gets one on its list.
  void renew(const Prices& prices, Context& context) {
    const std::size_t n = stream_->num_vertices();
    const unsigned threads = std::min(stream_->threads(context, kPassShare), kMostThreads);
    const bool with_entering = passes_++ >= kPlainPasses;
    std::vector<Buffer<double>> columns(threads);
    run_team(context, threads, [&](Team& team, unsigned member) {
      if (with_entering) columns[member].assign(3 * n, kInfinity);
      Reader reader(*stream_, context);
      std::vector<Arc> chosen;
      const Vertex stop = stream_->split(member + 1, team.size());
      for (Vertex u = stream_->split(member, team.size()); u < stop; ++u) {
        const Row row = reader.row(u, stop);
        renew_leaving(u, row, prices, chosen);
        if (!with_entering) continue;
        double* room = columns[member].data();
        with_simd([&](auto lanes) {
          offer_to_columns<lanes>(row, row.weights, u, prices.ceilings[u],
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
  // Trades the number of passes against memory and the time of a round of policy iteration.
  static constexpr std::uint64_t kRoom = 2 * kGroup;
  // Entering arcs make a pass slower, and most graphs are solved within this many without them.
  static constexpr std::uint64_t kPlainPasses = 2;
  // Each thread takes 32 bytes a vertex, and more would only wait for memory.
  static constexpr unsigned kMostThreads = 16;

  [[nodiscard]] Arc checked(const Arc& arc) const {
    if (!stream_->scale().covers(arc.weight)) throw_changed();
    return arc;
  }

  void renew_leaving(Vertex u, const Row& row, const Prices& prices, std::vector<Arc>& chosen) {
    chosen.clear();
    if (stream_->degree(u) <= kRoom) {
      for_each_arc(row, [&](const Arc& arc) { chosen.push_back(checked(arc)); });
    } else {
      choose(u, row, prices, chosen);
      const std::size_t fresh = chosen.size();
      for (const Arc& old : leaving(u)) {
        if (std::count(chosen.data(), chosen.data() + fresh, old) == 0) chosen.push_back(old);
      }
    }
    sizes_[u] = static_cast<std::uint8_t>(std::min(chosen.size(), offsets_[u + 1] - offsets_[u]));
    std::copy_n(chosen.begin(), sizes_[u], arcs_.data() + offsets_[u]);
  }

  void choose(Vertex u, const Row& row, const Prices& prices, std::vector<Arc>& chosen) const {
    const double* floors = prices.floors.data();
    const double ceiling = prices.ceilings[u];
    const Shortlist list =
        with_simd([&](auto lanes) { return shortlist<lanes>(row, floors, ceiling); });
    std::size_t unseen = list.below_limit;
    bool improved = false;
    for (std::size_t place = 0; place < kGroup; ++place) {
      if (!(list.keys[place] < kInfinity)) continue;
      chosen.push_back(checked(row.arc(list.items[place])));
      if (list.keys[place] >= ceiling) continue;
      --unseen;
      improved = improved || prices.improves(u, chosen.back());
    }
    // What is left are ties, or differences that doubles cannot see.
    for (std::size_t j = 0; unseen > 0 && !improved && j < row.size; ++j) {
      if (!(row.costs[j] + floors[row.target(j)] < ceiling)) continue;
      const Arc arc = checked(row.arc(j));
      improved = prices.improves(u, arc);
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
