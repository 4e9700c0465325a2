// A memetic search for dense kernels, such as rankings and input-output tables.
//
// On these, separate runs of annealing end in orders that are each best in some stretches and not
// in others. So a population of such orders is bred. A child is one parent with some vertices
// arranged as the other parent has them, and is then annealed briefly at a low
// temperature.
//
// A population soon fills up with copies of its best member, and then nothing new can be bred. So
// of two members that are too alike the worse one dies, whatever it costs. The distance that counts
// as too alike shrinks as the time runs out. Lugo, Segura and Miranda's MA-EDM manages diversity in
// a like manner.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "cyclekit/feedback/anneal/annealing.hpp"
#include "cyclekit/runtime/function_ref.hpp"

namespace cyclekit::feedback {
namespace detail {

class Evolution {
 public:
  Evolution(const Kernel& kernel, const Moves& moves, Random random, Context& context)
      : kernel_(&kernel), moves_(&moves), random_(random), context_(&context) {}

  Ranks run(const Ranks& start, const Deadline& deadline, FunctionRef<bool()> is_done) {
    const Cooling cooling(*kernel_, *moves_, start, *context_);
    const auto add_annealed = [&](const Ranks& from, const Schedule& schedule) {
      add(cooling.run(DenseOrder(moves_->matrix, from, Random(random_.next()), *context_),
                      schedule));
    };
    // A short run shows how many full ones there is time for, which decides the population's size.
    const double begin = Deadline::now();
    add_annealed(start, {kTrialSweeps, deadline.share(kLeastFirstShare), 1});
    const double full_sweeps = kSweepsPerVertex * static_cast<double>(start.size());
    const double full_seconds = (Deadline::now() - begin) * full_sweeps / kTrialSweeps;
    const double runs = deadline.seconds_left() / std::max(full_seconds, 1e-6);
    const double size = std::floor(std::clamp(kLeastFirstShare * runs, kLeastSize, kLargestSize));
    const Deadline end_of_first =
        deadline.share(std::clamp(size / runs, kLeastFirstShare, kMostFirstShare));
    for (auto left = static_cast<int>(size); left > 0 && !is_done(); --left) {
      add_annealed(start, {kLongestFirstRun * full_sweeps, end_of_first.share(1.0 / left), 1});
    }
    const double first_distance = mean_distance();
    add(start);
    drop_one(0);

    const double seconds = deadline.seconds_left();
    while (!deadline.passed() && !is_done()) {
      const double heat = kLeastHeat + (kHeatRange * random_.uniform());
      add_annealed(breed(), {kChildSweeps, deadline, heat});
      const double share = kLastDistance + (kFirstDistance * deadline.seconds_left() / seconds);
      drop_one(share * first_distance);
    }
    return std::ranges::min_element(members_, {}, &Member::cost)->ranks;
  }

 private:
  // The first members are annealed from the top. A full run for one has this many sweeps for each
  // vertex, and if there is time to spare it may be several times as long.
  static constexpr double kSweepsPerVertex = 8;
  static constexpr double kLongestFirstRun = 6;
  static constexpr double kTrialSweeps = 100;
  // They take the lesser of these shares of the time, unless that is too little for the least size.
  static constexpr double kLeastFirstShare = 0.35;
  static constexpr double kMostFirstShare = 0.8;
  static constexpr double kLeastSize = 5;
  static constexpr double kLargestSize = 32;
  // A child is annealed for this long, from a heat that is drawn from this range.
  static constexpr double kChildSweeps = 28;
  static constexpr double kLeastHeat = 0.05;
  static constexpr double kHeatRange = 0.25;
  // Two members are too alike within these shares of the mean distance among the first members.
  static constexpr double kFirstDistance = 0.6;
  static constexpr double kLastDistance = 0.01;

  struct Member {
    Ranks ranks;
    std::int64_t cost;
    std::vector<std::int64_t> distances;  // to each earlier member
  };

  /// Returns how far the vertices are from their places in the other order, in all.
  static std::int64_t distance(const Ranks& first, const Ranks& second) {
    std::int64_t sum = 0;
    for (std::size_t v = 0; v < first.size(); ++v) {
      sum += std::abs(static_cast<std::int32_t>(first[v] - second[v]));
    }
    return sum;
  }

  void add(Ranks ranks) {
    Member member{std::move(ranks), 0, {}};
    member.cost = price(*kernel_, member.ranks, *context_);
    for (const Member& other : members_) {
      member.distances.push_back(distance(member.ranks, other.ranks));
    }
    members_.push_back(std::move(member));
  }

  [[nodiscard]] double mean_distance() const {
    double sum = 0;
    double pairs = 0;
    for (const Member& member : members_) {
      for (const std::int64_t distance : member.distances) sum += static_cast<double>(distance);
      pairs += static_cast<double>(member.distances.size());
    }
    return sum / std::max(pairs, 1.0);
  }

  /// Drops the worse of the two closest members if they are within `least_distance`, and otherwise
  /// the worst of all.
  void drop_one(double least_distance) {
    auto dropped = static_cast<std::size_t>(std::ranges::max_element(members_, {}, &Member::cost) -
                                            members_.begin());
    for (std::size_t late = 0; late < members_.size(); ++late) {
      for (std::size_t early = 0; early < late; ++early) {
        const auto distance = static_cast<double>(members_[late].distances[early]);
        if (distance > least_distance) continue;
        least_distance = distance;
        dropped = members_[late].cost > members_[early].cost ? late : early;
      }
    }
    const auto place = static_cast<std::ptrdiff_t>(dropped);
    for (std::size_t late = dropped + 1; late < members_.size(); ++late) {
      members_[late].distances.erase(members_[late].distances.begin() + place);
    }
    members_.erase(members_.begin() + place);
  }

  Ranks breed() {
    const std::size_t first = random_.below(members_.size());
    const std::size_t second = (first + 1 + random_.below(members_.size() - 1)) % members_.size();
    const Ranks& base = members_[first].ranks;
    const Ranks& donor = members_[second].ranks;
    Buffer<Vertex> order = invert(base);
    // Each of these finds children that the others miss.
    switch (random_.below(3)) {
      case 0:
        rearrange_stretch(order, base, donor);
        break;
      case 1:
        rearrange_stretch(order, donor, donor);
        break;
      default:
        transplant(order, base, donor);
    }
    return invert(order);
  }

  /// Takes the vertices of a random stretch of `source`. They share out their places in `order`
  /// anew, in the donor's order.
  void rearrange_stretch(Buffer<Vertex>& order, const Ranks& source, const Ranks& donor) {
    const auto n = static_cast<std::int64_t>(order.size());
    // A stretch may overhang an end, so that the ends are rearranged as often as the middle is.
    const std::int64_t length = 1 + random_.below(n);
    const std::int64_t begin = random_.below(n + (length / 2)) - (3 * length / 4);
    const auto is_taken = [&](Vertex v) {
      return source[v] >= begin && source[v] < begin + length;
    };
    Buffer<Vertex> taken = invert(donor);
    std::erase_if(taken, std::not_fn(is_taken));
    auto next = taken.begin();
    for (Vertex& v : order) v = is_taken(v) ? *next++ : v;
  }

  /// Picks a vertex on whose place the parents disagree. It goes to its place in the donor, and so
  /// do the vertices near it in either parent.
  void transplant(Buffer<Vertex>& order, const Ranks& base, const Ranks& donor) {
    const auto gap = [](Vertex left, Vertex right) {
      return std::max(left, right) - std::min(left, right);
    };
    const auto n = static_cast<Vertex>(order.size());
    const std::array candidates{random_.below(n), random_.below(n), random_.below(n),
                                random_.below(n)};
    const Vertex centre =
        std::ranges::max(candidates, {}, [&](Vertex v) { return gap(base[v], donor[v]); });
    const Vertex reach = 1 + (n / 32) + random_.below((n / 3) + 1);
    order = sort_by_key(order, n, *context_, [&](Vertex v) {
      const bool is_near =
          gap(base[v], base[centre]) < reach || gap(donor[v], donor[centre]) < reach;
      return is_near ? donor[v] : base[v];
    });
  }

  const Kernel* kernel_;
  const Moves* moves_;
  Random random_;
  Context* context_;
  std::vector<Member> members_;
};

}  // namespace detail

/// Returns the best order that is bred by a finite deadline, or by when `is_done` says so. It costs
/// no more than `start`. The moves must be dense.
inline Ranks evolve(const Kernel& kernel, const Moves& moves, const Ranks& start,
                    const Deadline& deadline, FunctionRef<bool()> is_done, Random random,
                    Context& context) {
  return detail::Evolution(kernel, moves, random, context).run(start, deadline, is_done);
}

}  // namespace cyclekit::feedback
