// Tells which cycles are relevant, and which of them differ only by lighter cycles.
//
// Sort a minimum basis by weight, and give each of its cycles a witness: an edge set that is odd
// with that cycle and even with all earlier ones. Such a witness is even with every lighter cycle
// of the graph, because those are sums of earlier basis cycles. The basis cycles of one weight form
// a level. The class of a cycle of that weight is the set of the level's witnesses that are odd
// with it. So the class is empty exactly if the cycle is a sum of lighter cycles, and two cycles
// have the same class exactly if they differ by such a sum.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/check/witnesses.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

/// A class is a sparse row of bits, highest word first, with a bit for each cycle of the basis.
using CycleClass = check::BitRow;

/// A total order, in which a class with a lower highest bit comes first.
inline bool class_less(CycleClass left, CycleClass right) {
  return std::ranges::lexicographical_compare(left, right, [](const auto& one, const auto& other) {
    return std::pair(one.index, one.bits) < std::pair(other.index, other.bits);
  });
}

inline bool same_class(CycleClass left, CycleClass right) {
  return !class_less(left, right) && !class_less(right, left);
}

/// Adds up the witnesses of edges, or whole classes.
class ClassSum {
 public:
  explicit ClassSum(std::size_t dimension) : bits_((dimension / check::kWordBits) + 1, 0) {}

  /// Adds the bits of the row from `first` on, which is where a level starts.
  void add(check::BitRow row, std::size_t first = 0) {
    const std::size_t first_word = first / check::kWordBits;
    for (const auto& [index, bits] : row) {
      if (index < first_word) break;
      const std::size_t below = index == first_word ? first % check::kWordBits : 0;
      if (bits_[index] == 0) touched_.push_back(index);
      bits_[index] ^= bits >> below << below;
    }
  }

  /// Appends the sum to `classes`, and starts again from zero.
  void move_to(check::BitRows& classes) {
    sort_items(touched_, std::greater{});
    for (const std::size_t index : touched_) {
      if (bits_[index] != 0) classes.words.push_back({index, std::exchange(bits_[index], 0)});
    }
    classes.offsets.push_back(classes.words.size());
    touched_.clear();
  }

 private:
  std::vector<std::uint64_t> bits_;
  std::vector<std::size_t> touched_;
};

inline void append_classes(const check::BitRows& more, check::BitRows& classes) {
  for (std::size_t k = 0; k < more.size(); ++k) {
    for (const check::Word& word : more[k]) classes.words.push_back(word);
    classes.offsets.push_back(classes.words.size());
  }
}

/// The levels of a minimum basis of one kernel, and its witnesses.
class Levels {
 public:
  /// The cycles are sorted by weight, and `weight_ranks` holds a number for each that rises with
  /// it.
  Levels(const EdgeList& graph, const EdgeSets& basis, std::span<const std::uint32_t> weight_ranks,
         Context& context)
      : witnesses_(check::find_witnesses(graph, basis, context).by_edge),
        starts_(basis.size()),
        heights_(graph.num_edges(), 0) {
    if (witnesses_.size() != graph.num_edges()) throw InputError("the cycles are not a basis");
    for (EdgeId edge = 0; edge < graph.num_edges(); ++edge) {
      if (!witnesses_[edge].empty())
        heights_[edge] = static_cast<std::uint32_t>(witnesses_[edge][0].highest() + 1);
    }
    ClassSum sum(basis.size());
    Ticker ticker(context);
    for (std::uint32_t k = 0; k < basis.size(); ++k) {
      starts_[k] = k > 0 && weight_ranks[k] == weight_ranks[k - 1] ? starts_[k - 1] : k;
      for (const EdgeId edge : basis[k]) add_edge(edge, starts_[k], sum);
      sum.move_to(basis_classes_);
      ticker.tick(basis[k].size() * (1 + basis_classes_[k].size()));
    }
  }

  [[nodiscard]] std::size_t dimension() const { return starts_.size(); }
  /// The first basis cycle that is as heavy as cycle k.
  [[nodiscard]] std::uint32_t start(std::size_t k) const { return starts_[k]; }
  /// One more than the last basis cycle whose witness holds the edge, or 0 if there is none.
  [[nodiscard]] std::uint32_t height(EdgeId edge) const { return heights_[edge]; }
  /// The class of basis cycle k. Its highest bit is k.
  [[nodiscard]] CycleClass basis_class(std::size_t k) const { return basis_classes_[k]; }

  /// Adds an edge of a cycle whose level begins at `start`.
  void add_edge(EdgeId edge, std::size_t start, ClassSum& sum) const {
    if (heights_[edge] > start) sum.add(witnesses_[edge], start);
  }

 private:
  check::BitRows witnesses_;  // by edge
  Buffer<std::uint32_t> starts_;
  Buffer<std::uint32_t> heights_;
  check::BitRows basis_classes_;
};

/// Returns for each basis cycle whether one of the `others` can replace it. These are classes that
/// no basis cycle has. Each is a sum of basis classes, and can replace any of its terms. The sums
/// are found by back substitution, for 64 classes at a time.
inline std::vector<bool> find_replaceable(const Levels& levels, std::span<const CycleClass> others,
                                          Context& context) {
  constexpr std::size_t kBatch = check::kWordBits;
  std::vector<bool> replaceable(levels.dimension(), false);
  std::vector<std::uint64_t> holders(levels.dimension(),
                                     0);  // the classes of the batch with this bit
  std::vector<std::uint64_t> open((levels.dimension() / kBatch) + 1,
                                  0);  // the bits that have holders
  std::size_t lowest_word = 0;
  Ticker ticker(context);
  const auto add = [&](CycleClass row, std::uint64_t classes) {
    lowest_word = std::min(lowest_word, row.back().index);
    for (check::Word word : row) {
      for (; word.bits != 0; word.bits &= word.bits - 1) {
        std::uint64_t& held = holders[word.lowest()];
        if (held == 0 || held == classes) open[word.index] ^= word.bits & (0 - word.bits);
        held ^= classes;
        ticker.tick();
      }
    }
  };
  for (std::size_t first = 0; first < others.size(); first += kBatch) {
    std::size_t highest_word = 0;
    lowest_word = open.size();
    for (std::size_t k = first; k < std::min(first + kBatch, others.size()); ++k) {
      add(others[k], std::uint64_t{1} << (k - first));
      highest_word = std::max(highest_word, others[k][0].index);
    }
    for (std::size_t index = highest_word + 1; index-- > lowest_word;) {
      while (open[index] != 0) {
        const std::size_t term = check::Word{index, open[index]}.highest();
        replaceable[term] = true;
        add(levels.basis_class(term), holders[term]);
      }
    }
  }
  return replaceable;
}

}  // namespace cyclekit::basis
