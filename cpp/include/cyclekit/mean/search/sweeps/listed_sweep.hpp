// Sweeps over a list of the active vertices, for when they are too few to be searched for.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "cyclekit/mean/search/sweeps/active_set.hpp"
#include "cyclekit/mean/search/sweeps/relaxation.hpp"

namespace cyclekit::mean {

class ListedSweep {
 public:
  ListedSweep(const SearchArcs& arcs, const Labelling& state, const ActiveSet& active)
      : arcs_(arcs), state_(state), active_(active) {
    selected_.reserve(std::min(arcs.num_vertices, 256U));
  }

  /// `list` holds all the active vertices, before and after. Sweeps at least once, and goes on
  /// until the list is empty or longer than `longest`, or the work reaches `allowed`. Returns the
  /// work.
  std::uint64_t run(Buffer<Vertex>& list, double ratio, bool selective, std::size_t longest,
                    std::uint64_t allowed, Ticker& ticker) {
    return with_relaxation(arcs_, ratio, state_, [&](const auto relaxation) {
      std::uint64_t work = 0;
      do {
        select(list, selective);
        const bool batches = selected_.size() >= kLeastBatch && arcs_.num_arcs() >= kLeastArcs;
        work += batches ? scan_in_batches(relaxation, list, ticker)
                        : scan_one_by_one(relaxation, list, ticker);
      } while (!list.empty() && list.size() <= longest && work < allowed);
      return work;
    });
  }

 private:
  // A selection by priority does not pay on a shorter list.
  static constexpr std::size_t kLeastSelection = 32;
  // Batches do not pay for fewer vertices, nor in a graph with fewer arcs.
  static constexpr std::size_t kLeastBatch = 16;
  static constexpr EdgeId kLeastArcs = 2048;

  /// Moves the most urgent vertices from the list to `selected_`.
  void select(Buffer<Vertex>& list, bool selective) {
    if (!selective || list.size() < kLeastSelection) {
      selected_.swap(list);
      list.clear();
      return;
    }
    const Priority least = active_.most_urgent(list).least;
    selected_.resize(list.size());
    std::size_t taken = 0;
    std::size_t left = 0;
    for (const Vertex v : list) {
      const std::size_t urgent = state_.priorities[v] >= least ? 1 : 0;
      selected_[taken] = list[left] = v;
      taken += urgent;
      left += 1 - urgent;
    }
    selected_.resize(taken);
    list.resize(left);
  }

  template <class AnyRelaxation>
  std::uint64_t scan_one_by_one(const AnyRelaxation& relaxation, Buffer<Vertex>& list,
                                Ticker& ticker) {
    std::uint64_t work = 0;
    for (const Vertex u : selected_) work += relaxation.scan(u, list);
    ticker.tick(work);
    return work;
  }

  template <class AnyRelaxation>
  std::uint64_t scan_in_batches(const AnyRelaxation& relaxation, Buffer<Vertex>& list,
                                Ticker& ticker) {
    const Labelling state = state_;
    const std::size_t batch = 1 + (kBatchArcs / (1 + (arcs_.num_arcs() / arcs_.num_vertices)));
    std::uint64_t work = 0;
    for (std::span<const Vertex> rest = selected_; !rest.empty();) {
      const std::span<const Vertex> vertices = rest.first(std::min(batch, rest.size()));
      rest = rest.subspan(vertices.size());
      for (const Vertex u : vertices) {
        prefetch(arcs_.offsets + u);
        state.priorities[u] = kInactive;
      }
      updates_.clear();
      const std::uint64_t done = relaxation.collect(vertices, &updates_);
      for (const Update& update : updates_) prefetch(state.tree + update.head);
      std::size_t size = list.size();
      list.resize(size + updates_.size());
      for (const Update& update : updates_) {
        list[size] = update.head;
        size += state.apply(update) ? 1 : 0;
      }
      list.resize(size);
      work += done;
      ticker.tick(done);
    }
    return work;
  }

  const SearchArcs& arcs_;
  Labelling state_;
  const ActiveSet& active_;
  Buffer<Vertex> selected_;
  Buffer<Update> updates_;
};

}  // namespace cyclekit::mean
