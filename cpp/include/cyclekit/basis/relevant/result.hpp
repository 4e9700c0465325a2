// The relevant cycles of a whole graph: its families in order, their exact counts, and a listing.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/basis/relevant/families.hpp"
#include "cyclekit/basis/walks.hpp"
#include "cyclekit/numeric/natural.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

/// Lists the relevant cycles family by family, any number at a time.
struct CycleListing {
  /// A cycle's place in the listing: its prototype, and its rank within that.
  struct Position {
    std::size_t prototype = 0;
    std::uint64_t rank = 0;
  };

  Prototypes prototypes;             ///< their edge ids are those of `chains`
  Buffer<std::uint32_t> offsets{0};  ///< where each family's prototypes start, and the end
  EdgeSets chains;  ///< the edges of the graph that each contracted edge stands for

  /// Returns up to `limit` cycles from `next` on and before family `end`, and moves `next` past
  /// them. Each is a set of the graph's edges, in no order.
  EdgeSets list(Position& next, std::size_t end, std::size_t limit) const {
    EdgeSets cycles;
    Buffer<EdgeId> scratch;
    while (cycles.size() < limit && next.prototype < offsets[end]) {
      if (next.rank < prototypes.count(prototypes.items[next.prototype]))
        add_cycle(next, scratch, cycles);
      if (++next.rank >= prototypes.count(prototypes.items[next.prototype]))
        next = {next.prototype + 1, 0};
    }
    return cycles;
  }

  void add_cycle(const Position& position, Buffer<EdgeId>& scratch, EdgeSets& cycles) const {
    scratch.clear();
    prototypes.append_cycle(prototypes.items[position.prototype], position.rank, scratch);
    for (const EdgeId chain : scratch) cycles.extend(chains[chain]);
    cycles.close();
  }
};

/// The unique ring families, lightest first. Equally heavy ones are in the order of their edge ids.
struct RelevantCycles {
  /// By family: the edges of all its cycles, in rising order.
  EdgeSets edges;
  /// By family: the first cycle that the listing gives.
  Walks first_cycles;
  Buffer<Role> roles;
  /// By family: its number of cycles, or `kManyCycles` if `large_counts` has that.
  Buffer<std::uint64_t> counts;
  std::map<std::size_t, Natural> large_counts;
  /// Where each run of equally heavy families starts, and the end.
  Buffer<std::int64_t> level_offsets;
  CycleListing listing;
};

namespace detail {

/// Counts the cycles of each family. Only counts that pass int64 are redone in numbers of any size.
inline void count_cycles(RelevantCycles& rings, Context& context) {
  const Prototypes& prototypes = rings.listing.prototypes;
  const auto members = [&](std::size_t family) {
    const auto& offsets = rings.listing.offsets;
    return std::span(prototypes.items)
        .subspan(offsets[family], offsets[family + 1] - offsets[family]);
  };
  Ticker ticker(context);
  for (std::size_t family = 0; family < rings.edges.size(); ++family) {
    Uint128 count = 0;
    for (const Prototype& item : members(family)) count += prototypes.count(item);
    rings.counts.push_back(capped(count));
    if (count >= kManyCycles) rings.large_counts[family] = Natural();
  }
  if (rings.large_counts.empty()) return;

  // A node's count is freed after its last use, since a long ring has many counts of many digits.
  const ShortestPaths& paths = prototypes.paths;
  Buffer<ShortestPaths::Node> last_use(paths.size(), 0);
  for (ShortestPaths::Node node = 1; node < paths.size(); ++node) {
    for (const auto& step : paths.steps_to(node)) last_use[step.from] = node;
  }
  for (const auto& [family, count] : rings.large_counts) {
    for (const Prototype& item : members(family))
      last_use[item.ends[0]] = last_use[item.ends[1]] = 0;
  }
  std::map<ShortestPaths::Node, Natural> large_paths;
  const auto paths_to = [&](ShortestPaths::Node node) {
    return paths.count(node) < kManyCycles ? Natural(paths.count(node)) : large_paths.at(node);
  };
  for (ShortestPaths::Node node = 1; node < paths.size(); ++node) {
    if (paths.count(node) < kManyCycles) continue;
    Natural& count = large_paths[node];
    for (const auto& step : paths.steps_to(node)) count.add(paths_to(step.from).words());
    for (const auto& step : paths.steps_to(node)) {
      if (last_use[step.from] == node) large_paths.erase(step.from);
    }
    ticker.tick(count.words().size());
  }
  for (auto& [family, count] : rings.large_counts) {
    for (const Prototype& item : members(family)) {
      count.add_product(paths_to(item.ends[0]).words(), paths_to(item.ends[1]).words());
      ticker.tick(count.words().size() * count.words().size());
    }
  }
}

/// Collects the families of all blocks, and puts them in order.
class FamilyCollector {
 public:
  explicit FamilyCollector(Context& context) : context_(context), ticker_(context) {}

  /// Adds a block that is a single cycle. `weight_rank` is the place of its weight among all.
  void add_lone_cycle(std::span<const EdgeId> cycle, std::uint32_t weight_rank) {
    listing_.prototypes.items.push_back(
        {{0, 0}, {static_cast<EdgeId>(listing_.chains.size()), kNoEdge}});
    listing_.offsets.push_back(listing_.offsets.back() + 1);
    listing_.chains.add(cycle);
    edges_.add(cycle);
    weight_ranks_.push_back(weight_rank);
    roles_.push_back(Role::essential);
    ticker_.tick(cycle.size());
  }

  /// `weight_ranks` belong to the cycles of the kernel's basis.
  void add_kernel(const Kernel& kernel, const KernelFamilies& families,
                  std::span<const std::uint32_t> weight_ranks) {
    const std::uint32_t first = listing_.offsets.back();
    if (first + families.prototypes.items.size() > kMaxCount)
      throw TooLargeError("there are too many ring families");
    listing_.prototypes.append(families.prototypes, static_cast<EdgeId>(listing_.chains.size()));
    for (EdgeId edge = 0; edge < kernel.num_edges(); ++edge)
      listing_.chains.add(kernel.chains[edge]);
    kernel.expand_chains(families.edges, edges_, context_);
    for (std::size_t k = 0; k < families.roles.size(); ++k) {
      listing_.offsets.push_back(first + families.offsets[k + 1]);
      weight_ranks_.push_back(weight_ranks[families.basis_cycles[k]]);
      roles_.push_back(families.roles[k]);
    }
  }

  RelevantCycles finish(const EdgeList& graph) {
    RelevantCycles rings;
    Buffer<Prototype>& items = rings.listing.prototypes.items;
    items.reserve(listing_.prototypes.items.size());
    rings.edges.edges.reserve(edges_.edges.size());
    std::uint32_t last_rank = UINT32_MAX;
    for (const auto& [key, family] : sorted_families()) {
      if (std::exchange(last_rank, weight_ranks_[family]) != weight_ranks_[family]) {
        rings.level_offsets.push_back(static_cast<std::int64_t>(rings.edges.size()));
      }
      rings.edges.add(edges_[family]);
      rings.roles.push_back(roles_[family]);
      for (std::size_t k = listing_.offsets[family]; k < listing_.offsets[family + 1]; ++k) {
        items.push_back(listing_.prototypes.items[k]);
      }
      rings.listing.offsets.push_back(static_cast<std::uint32_t>(items.size()));
      ticker_.tick(edges_[family].size());
    }
    rings.level_offsets.push_back(static_cast<std::int64_t>(rings.edges.size()));
    rings.listing.prototypes.paths = std::move(listing_.prototypes.paths);
    rings.listing.chains = std::move(listing_.chains);
    count_cycles(rings, context_);

    EdgeSets cycles;
    Buffer<EdgeId> scratch;
    for (std::size_t family = 0; family < rings.edges.size(); ++family) {
      if (rings.counts[family] == 1) {
        cycles.add(rings.edges[family]);
      } else {
        rings.listing.add_cycle({rings.listing.offsets[family], 0}, scratch, cycles);
      }
      ticker_.tick(cycles[family].size());
    }
    rings.first_cycles = walk_cycles(graph, cycles, identity(cycles.size()), context_);
    return rings;
  }

 private:
  /// Sorts each family's edges, and returns the families in order, each after its sort key.
  Buffer<std::pair<std::uint64_t, std::uint32_t>> sorted_families() {
    Buffer<std::pair<std::uint64_t, std::uint32_t>> order(edges_.size());
    for (std::uint32_t family = 0; family < edges_.size(); ++family) {
      const auto first = edges_.edges.begin() + edges_.offsets[family];
      sort_ticking(std::span<EdgeId>(first, edges_[family].size()), ticker_);
      order[family] = {(std::uint64_t{weight_ranks_[family]} << 32) | *first, family};
    }
    sort_ticking(order, ticker_, [&](const auto& one, const auto& other) {
      if (one.first != other.first) return one.first < other.first;
      const auto [left, right] = std::ranges::mismatch(edges_[one.second], edges_[other.second]);
      if (right == edges_[other.second].end())
        return left == edges_[one.second].end() && one.second < other.second;
      return left == edges_[one.second].end() || *left < *right;
    });
    return order;
  }

  Context& context_;
  CycleListing listing_;
  EdgeSets edges_;
  Buffer<std::uint32_t> weight_ranks_;
  Buffer<Role> roles_;
  Ticker ticker_;
};

}  // namespace detail
}  // namespace cyclekit::basis
