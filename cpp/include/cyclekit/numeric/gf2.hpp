// Vectors over GF(2), packed 64 to a word, and Gaussian elimination on them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cyclekit/numeric/simd.hpp"
#include "cyclekit/runtime/context.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::gf2 {

using Word = std::uint64_t;

inline constexpr std::size_t kWordBits = 64;

constexpr std::size_t words_for(std::size_t bits) { return (bits + kWordBits - 1) / kWordBits; }

inline bool test(const Word* row, std::size_t bit) {
  return ((row[bit / kWordBits] >> (bit % kWordBits)) & 1) != 0;
}

inline void flip(Word* row, std::size_t bit) {
  row[bit / kWordBits] ^= Word{1} << (bit % kWordBits);
}

/// How many words remain when the zero words at the end are dropped.
inline std::size_t used_words(const Word* row, std::size_t words) {
  while (words > 0 && row[words - 1] == 0) --words;
  return words;
}

/// The highest set bit of a row whose last word is not zero.
inline std::size_t highest_bit(const Word* row, std::size_t words) {
  return (words * kWordBits) - 1 - static_cast<std::size_t>(std::countl_zero(row[words - 1]));
}

template <class Visit>
void for_each_bit(const Word* row, std::size_t words, const Visit& visit) {
  for (std::size_t k = 0; k < words; ++k) {
    for (Word rest = row[k]; rest != 0; rest &= rest - 1) {
      visit((k * kWordBits) + static_cast<std::size_t>(std::countr_zero(rest)));
    }
  }
}

/// Adds `source` to `target`. This form is for use inside `with_simd`.
template <std::size_t Count>
void add(Lanes<Count> /*lanes*/, Word* target, const Word* source, std::size_t words) {
  std::size_t k = 0;
  for (; k + Count <= words; k += Count) {
    store(target + k, load<Count>(target + k) ^ load<Count>(source + k));
  }
  for (; k < words; ++k) target[k] ^= source[k];
}

/// Adds all `sources` to `target`, for use inside `with_simd`. The sums stay in registers, so each
/// source costs one load where `add` would take two and a store.
template <std::size_t Count>
void add_all(Lanes<Count> /*lanes*/, Word* target, std::span<const Word* const> sources,
             std::size_t words) {
  std::size_t k = 0;
  for (; k + (2 * Count) <= words; k += 2 * Count) {
    auto low = load<Count>(target + k);
    auto high = load<Count>(target + k + Count);
    for (const Word* source : sources) {
      low ^= load<Count>(source + k);
      high ^= load<Count>(source + k + Count);
    }
    store(target + k, low);
    store(target + k + Count, high);
  }
  if (k + Count <= words) {
    auto sum = load<Count>(target + k);
    for (const Word* source : sources) sum ^= load<Count>(source + k);
    store(target + k, sum);
    k += Count;
  }
  for (; k < words; ++k) {
    Word sum = target[k];
    for (const Word* source : sources) sum ^= source[k];
    target[k] = sum;
  }
}

/// Adds `source` to `target`.
inline void add(Word* target, const Word* source, std::size_t words) {
  with_simd([=](auto lanes) { add(lanes, target, source, words); });
}

/// Vector loads are slow where they straddle two cache lines, so tables are made of whole lines.
struct alignas(64) Line {
  std::array<Word, 8> words;
};

inline constexpr std::size_t kLineWords = sizeof(Line) / sizeof(Word);

inline Word* words_of(Line* lines) { return reinterpret_cast<Word*>(lines); }
inline const Word* words_of(const Line* lines) { return reinterpret_cast<const Word*>(lines); }

/// A row, and which of 64 vectors are to be added to it.
struct Selection {
  Word* row;
  Word chosen;
};

/// Adds sums of the same 64 vectors to many rows by the method of the Four Russians: with a table
/// of all sums of each 8 vectors, a row takes 8 additions where it would take 32. The tables are
/// made for one slice of the columns at a time, so that they stay in the cache.
class SumTables {
 public:
  static constexpr std::size_t kSliceWords = 4 * kLineWords;

  /// Changes only the `words` words from `first` on, which are at most `kSliceWords`.
  void add_chosen(std::span<const Word* const, kWordBits> vectors, std::span<const Selection> rows,
                  std::size_t first, std::size_t words) {
    with_simd([&](auto lanes) {
      for (std::size_t table = 0; table < kTables; ++table) {
        for (std::size_t subset = 1; subset < kSubsets; ++subset) {
          const auto lowest = static_cast<std::size_t>(std::countr_zero(subset));
          std::copy_n(sum(table, subset & (subset - 1)), kSliceWords, sum(table, subset));
          add(lanes, sum(table, subset), vectors[(8 * table) + lowest] + first, words);
        }
      }
      for (std::size_t k = 0; k < rows.size(); ++k) {
        const Word* const ahead = rows[std::min(k + kRowsAhead, rows.size() - 1)].row + first;
        for (std::size_t word = 0; word < words; word += kLineWords) prefetch(ahead + word);
        std::array<const Word*, kTables> sums{};
        for (std::size_t table = 0; table < kTables; ++table) {
          sums[table] = sum(table, (rows[k].chosen >> (8 * table)) % kSubsets);
        }
        add_all(lanes, rows[k].row + first, sums, words);
      }
    });
  }

 private:
  static constexpr std::size_t kTables = 8;
  static constexpr std::size_t kSubsets = 256;
  static constexpr std::size_t kRowsAhead = 8;  // rows between a prefetch and its use

  Word* sum(std::size_t table, std::size_t subset) {
    return words_of(lines_.data()) + (((table * kSubsets) + subset) * kSliceWords);
  }

  std::vector<Line> lines_ = std::vector<Line>(kTables * kSubsets * kSliceWords / kLineWords);
};

/// Linearly independent vectors in row echelon form, each with its highest bit as the pivot.
class Echelon {
 public:
  /// The rows are checked to fit in memory beside `other_bytes` as they grow. If they do not,
  /// `insert` throws a `TooLargeError` that ends in `advice`.
  Echelon(std::size_t columns, Context& context, double other_bytes, const char* advice)
      : rows_(columns),
        work_(words_for(columns), 0),
        touched_(words_for(work_.size()), 0),
        other_bytes_(other_bytes),
        advice_(advice),
        ticker_(context) {}

  /// Adds the vector that has these bits, and returns true, unless the others span it.
  bool insert(std::span<const std::uint32_t> bits) {
    if (cost_ > next_cleaning_) clean();
    for (const std::uint32_t bit : bits) flip_work(bit);
    return store_reduced_work();
  }

  /// Whether the vector with only this bit is a row, so that the bit no longer matters to `insert`.
  [[nodiscard]] bool eliminated(std::size_t bit) const {
    return !rows_[bit].packed && rows_[bit].entries.size() == 1;
  }

 private:
  /// A packed row holds its words up to that of the pivot. A row with few bits lists their
  /// positions instead, which is cheaper to add.
  struct Row {
    std::vector<Word> entries;
    bool packed = false;
  };

  // Adding this many packed words costs about as much as flipping one listed bit.
  static constexpr std::size_t kWordsPerFlip = 8;
  // All rows are cleaned once insertions have cost this many times as much as the last cleaning.
  // Rows that are not clean make long chains of additions.
  static constexpr std::uint64_t kCostPerCleaning = 4;

  void add_to_work(const Row& row) {
    ticker_.tick(row.entries.size());
    cost_ += row.packed ? 1 + (row.entries.size() / kWordsPerFlip) : row.entries.size();
    if (row.packed) {
      add(work_.data(), row.entries.data(), row.entries.size());
      std::fill_n(touched_.begin(), words_for(row.entries.size()), ~Word{0});
    } else {
      for (const Word bit : row.entries) flip_work(bit);
    }
  }

  /// Clears all pivots from the work row, and makes what is left a row, unless that is zero.
  bool store_reduced_work() {
    rest_.clear();
    for (std::size_t words = shrink(work_.size()); words > 0; words = shrink(words)) {
      const std::size_t bit = highest_bit(work_.data(), words);
      if (rows_[bit].entries.empty()) {
        rest_.push_back(bit);
        flip(work_.data(), bit);
      } else {
        add_to_work(rows_[bit]);
      }
    }
    if (rest_.empty()) return false;
    Row& row = rows_[rest_[0]];
    const std::size_t words = words_for(rest_[0] + 1);
    row.packed = rest_.size() > 1 && rest_.size() * kWordsPerFlip >= words;
    if (row.packed) {
      row.entries.assign(words, 0);
      for (const Word bit : rest_) flip(row.entries.data(), bit);
    } else {
      row.entries = rest_;
    }
    num_entries_ += row.entries.size();
    if (num_entries_ > next_memory_check_) {
      next_memory_check_ = num_entries_ + (num_entries_ / 4);
      require_memory(other_bytes_ + static_cast<double>(next_memory_check_ * sizeof(Word)),
                     "Gaussian elimination on " + std::to_string(rows_.size()) + " cycles",
                     advice_);
    }
    return true;
  }

  /// Clears from each row the pivots that came after it.
  void clean() {
    cost_ = rows_.size();
    for (std::size_t pivot = 0; pivot < rows_.size(); ++pivot) {
      if (rows_[pivot].entries.empty() || eliminated(pivot)) continue;
      num_entries_ -= rows_[pivot].entries.size();
      add_to_work(std::exchange(rows_[pivot], {}));
      store_reduced_work();
    }
    next_cleaning_ = (1 + kCostPerCleaning) * cost_;
  }

  void flip_work(std::size_t bit) {
    flip(work_.data(), bit);
    touched_[bit / kWordBits / kWordBits] |= Word{1} << (bit / kWordBits % kWordBits);
  }

  /// Returns `used_words` of the work row, which is zero from `words` on. It skips untouched words.
  std::size_t shrink(std::size_t words) {
    for (std::size_t groups = words_for(words);;) {
      groups = used_words(touched_.data(), groups);
      if (groups == 0) return 0;
      const std::size_t last = highest_bit(touched_.data(), groups);
      if (last < words && work_[last] != 0) return last + 1;
      flip(touched_.data(), last);
    }
  }

  std::vector<Row> rows_;      // by pivot
  std::vector<Word> work_;     // the vector being reduced; zero between calls
  std::vector<Word> touched_;  // has a bit set for each word of `work_` that is not zero
  std::vector<Word> rest_;
  std::uint64_t cost_ = 0;  // in flips, since the last cleaning began
  std::uint64_t next_cleaning_ = 0;
  std::size_t num_entries_ = 0;  // in all rows together
  std::size_t next_memory_check_ = 1U << 16;
  double other_bytes_;
  const char* advice_;
  Ticker ticker_;
};

}  // namespace cyclekit::gf2
