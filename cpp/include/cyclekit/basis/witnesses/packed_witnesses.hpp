// De Pina's witnesses, bit-packed: a row for each labelled edge, with a bit for each witness.
//
// The terms are those of sparse_witnesses.hpp. Taking a cycle adds the sum of its labels to every
// row that has the sum's highest bit, which frees that bit. These additions wait until a batch of
// them is due, so that one pass over the rows serves many cycles.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cyclekit/basis/workers.hpp"
#include "cyclekit/graph/edge_list.hpp"
#include "cyclekit/numeric/gf2.hpp"
#include "cyclekit/runtime/memory.hpp"

namespace cyclekit::basis {

class PackedWitnesses {
 public:
  /// One thread's space for a sum of labels.
  using Scratch = std::vector<gf2::Word>;

  /// Starts with `dimension` empty witnesses, which `flip` fills. `rows` is the number of edges
  /// that are expected to get a label. Throws `TooLargeError` whenever the rows outgrow the memory.
  PackedWitnesses(EdgeId num_edges, std::size_t dimension, std::size_t rows, const Workers& workers)
      : workers_(workers),
        row_of_(num_edges, kNoRow),
        only_bit_(num_edges, kManyBits),
        alive_(gf2::words_for(dimension), 0),
        stride_(alive_.size() < gf2::kLineWords ? alive_.size() : whole_lines(alive_.size())),
        dimension_(dimension),
        tables_(workers),
        ticker_(workers.context) {
    for (std::size_t bit = 0; bit < dimension; ++bit) gf2::flip(alive_.data(), bit);
    reserve_rows(rows_, rows, stride_);
  }

  static double bytes_for(std::size_t dimension, std::size_t rows) {
    return static_cast<double>(gf2::words_for(dimension) * sizeof(gf2::Word)) *
           static_cast<double>(rows);
  }

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  /// Until `flush`, it may also be true of an edge whose label has become zero.
  [[nodiscard]] bool labelled(EdgeId edge) const { return row_of_[edge] != kNoRow; }
  /// The edge must be labelled, and no update may be pending: see `flush`.
  [[nodiscard]] std::span<const gf2::Word> label(EdgeId edge) const {
    return {row(row_of_[edge]), width()};
  }
  /// Has a bit set for each witness that is left. No update may be pending.
  [[nodiscard]] std::span<const gf2::Word> alive() const { return alive_; }

  /// Puts an edge into a witness, or takes it out.
  void flip(EdgeId edge, std::size_t witness) {
    only_bit_[edge] = labelled(edge) ? kManyBits : static_cast<std::uint32_t>(witness);
    gf2::flip(row_for(edge), witness);
  }

  /// Adds a witness whose support is one edge, which had no label.
  void add_witness(EdgeId edge) {
    const auto has_room = [](gf2::Word bits) { return ~bits != 0; };
    if (std::ranges::none_of(alive_, has_room)) widen();
    const auto word = std::ranges::find_if(alive_, has_room);
    const std::size_t bit = (static_cast<std::size_t>(word - alive_.begin()) * gf2::kWordBits) +
                            static_cast<std::size_t>(std::countr_one(*word));
    gf2::flip(alive_.data(), bit);
    ++dimension_;
    flip(edge, bit);
  }

  /// Takes a cycle by labelling `new_edge`, which is on it and on no cycle taken before, so that
  /// its labels sum to zero. No other label changes.
  void take_by_new_edge(std::span<const EdgeId> cycle, EdgeId new_edge) {
    ticker_.tick(cycle.size() + width());
    if (independent(cycle, sum_)) std::ranges::copy(sum_, row_for(new_edge));
  }

  /// Whether the labels of these edges sum to something other than zero.
  bool independent(std::span<const EdgeId> edges, Scratch& sum) const {
    if (std::ranges::none_of(edges, [&](EdgeId edge) { return labelled(edge); })) return false;
    sum.assign(width(), 0);
    with_simd([&](auto lanes) {
      for (const EdgeId edge : edges) {
        if (only_bit_[edge] != kManyBits) {
          gf2::flip(sum.data(), only_bit_[edge]);
        } else if (labelled(edge)) {
          gf2::add(lanes, sum.data(), row(row_of_[edge]), sum.size());
        }
      }
      add_sums(lanes, sum.data(), needed_sums(sum.data()));
    });
    return gf2::used_words(sum.data(), sum.size()) > 0;
  }

  /// Takes the cycle and returns true, if it is independent.
  bool take(std::span<const EdgeId> cycle) {
    ticker_.tick(cycle.size() + width());
    if (!independent(cycle, sum_)) return false;
    add_pending(gf2::used_words(sum_.data(), sum_.size()));
    --dimension_;
    if (pivots_.size() == kBatch) flush();
    return true;
  }

  /// Brings every label up to date.
  void flush() {
    if (pivots_.empty()) return;
    const std::size_t lowest_pivot = std::ranges::min(pivots_);
    selections_.clear();
    for (std::size_t k = 0; k < edge_of_.size(); ++k) {
      ticker_.tick(pivots_.size());
      const std::size_t bit = only_bit_[edge_of_[k]];
      if (bit != kManyBits && bit < lowest_pivot) continue;
      if (const gf2::Word chosen = needed_sums(row(k)); chosen != 0) {
        selections_.push_back({row(k), chosen});
        only_bit_[edge_of_[k]] = kManyBits;
      }
    }
    update_selected_rows();
    for (const gf2::Selection& changed : selections_) {
      if (std::any_of(changed.row, changed.row + width(), [](gf2::Word word) { return word != 0; }))
        continue;
      row_of_[edge_of_[static_cast<std::size_t>(changed.row - row(0)) / stride_]] = kNoRow;
    }
    for (const std::size_t pivot : pivots_) gf2::flip(alive_.data(), pivot);
    pivots_.clear();
    drop_zero_rows();
    alive_.resize(gf2::used_words(alive_.data(), width()));
  }

  /// Lists the support of the witness with the highest bit. Taking a cycle that has an odd number
  /// of edges in this support uses up that very witness.
  void last_support(std::vector<EdgeId>& support) {
    flush();
    const std::size_t witness = gf2::highest_bit(alive_.data(), width());
    support.clear();
    for (std::size_t k = 0; k < edge_of_.size(); ++k) {
      if (gf2::test(row(k), witness)) support.push_back(edge_of_[k]);
    }
  }

 private:
  static constexpr EdgeId kNoRow = kNoEdge;
  static constexpr std::uint32_t kManyBits = UINT32_MAX;
  // A larger batch makes fewer passes over all rows, but each test must apply the pending updates.
  static constexpr std::size_t kBatch = gf2::kWordBits;
  static constexpr std::size_t kRowsPerTask = 1024;

  static std::size_t whole_lines(std::size_t words) {
    return (words + gf2::kLineWords - 1) / gf2::kLineWords * gf2::kLineWords;
  }

  /// The words of a row that may be other than zero.
  [[nodiscard]] std::size_t width() const { return alive_.size(); }
  [[nodiscard]] const gf2::Word* row(std::size_t k) const { return rows_.data() + (k * stride_); }
  gf2::Word* row(std::size_t k) { return rows_.data() + (k * stride_); }

  static void reserve_rows(Buffer<gf2::Word>& rows, std::size_t count, std::size_t stride) {
    require_memory(bytes_for(stride * gf2::kWordBits, count), "the table of independent cycles",
                   "solve a smaller part of the graph, or use a machine with more memory");
    rows.reserve(count * stride);
  }

  gf2::Word* row_for(EdgeId edge) {
    if (!labelled(edge)) {
      ticker_.tick(stride_);
      row_of_[edge] = static_cast<EdgeId>(edge_of_.size());
      edge_of_.push_back(edge);
      if (rows_.size() + stride_ > rows_.capacity())
        reserve_rows(rows_, 2 * edge_of_.size(), stride_);
      rows_.resize(rows_.size() + stride_, 0);
    }
    return row(row_of_[edge]);
  }

  [[nodiscard]] const gf2::Word* pending_sum(std::size_t k) const {
    return gf2::words_of(pending_.data() + (k * pending_stride_));
  }
  gf2::Word* pending_sum(std::size_t k) {
    return gf2::words_of(pending_.data() + (k * pending_stride_));
  }

  /// Makes `sum_`, whose last word other than zero is `words` - 1, a pending sum. No pending sum
  /// has the pivot of another, so a label's own bits tell which of them it needs.
  void add_pending(std::size_t words) {
    if (pivots_.empty()) {
      pending_stride_ = whole_lines(width()) / gf2::kLineWords;
      pending_width_ = 0;
      pending_.clear();
    }
    const std::size_t pivot = gf2::highest_bit(sum_.data(), words);
    for (std::size_t k = 0; k < pivots_.size(); ++k) {
      if (gf2::test(pending_sum(k), pivot)) gf2::add(pending_sum(k), sum_.data(), words);
    }
    pending_.resize(pending_.size() + pending_stride_, gf2::Line{});
    std::copy_n(sum_.data(), words, pending_sum(pivots_.size()));
    pending_width_ = std::max(pending_width_, words);
    pivots_.push_back(pivot);
  }

  /// Returns a bit for each pending sum that the label needs.
  [[nodiscard]] gf2::Word needed_sums(const gf2::Word* label) const {
    gf2::Word chosen = 0;
    for (std::size_t k = 0; k < pivots_.size(); ++k) {
      chosen |= gf2::Word{gf2::test(label, pivots_[k])} << k;
    }
    return chosen;
  }

  template <std::size_t Count>
  void add_sums(Lanes<Count> lanes, gf2::Word* label, gf2::Word chosen) const {
    std::array<const gf2::Word*, kBatch> sums;  // NOLINT(*-member-init): filled up to `count`
    std::size_t count = 0;
    gf2::for_each_bit(&chosen, 1, [&](std::size_t k) { sums[count++] = pending_sum(k); });
    if (count > 0) gf2::add_all(lanes, label, std::span(sums).first(count), pending_width_);
  }

  void update_selected_rows() {
    const std::size_t count = selections_.size();
    const std::uint64_t work = count * pivots_.size() * pending_width_ / (4 * gf2::kLineWords);
    if (pivots_.size() == kBatch && count >= kRowsPerTask && pending_width_ >= gf2::kLineWords) {
      std::array<const gf2::Word*, kBatch> sums{};
      for (std::size_t k = 0; k < kBatch; ++k) sums[k] = pending_sum(k);
      constexpr std::size_t kSlice = gf2::SumTables::kSliceWords;
      const std::size_t words = std::min(whole_lines(pending_width_), stride_);
      workers_.for_each(
          (words + kSlice - 1) / kSlice, work, [&](std::size_t slice, unsigned member) {
            workers_.context.poll();
            tables_.get(member).add_chosen(sums, selections_, slice * kSlice,
                                           std::min(kSlice, words - (slice * kSlice)));
          });
      return;
    }
    workers_.for_each((count + kRowsPerTask - 1) / kRowsPerTask, work,
                      [&](std::size_t task, unsigned) {
                        workers_.context.poll();
                        with_simd([&](auto lanes) {
                          for (std::size_t k = task * kRowsPerTask;
                               k < std::min(count, (task + 1) * kRowsPerTask); ++k) {
                            add_sums(lanes, selections_[k].row, selections_[k].chosen);
                          }
                        });
                      });
  }

  void drop_zero_rows() {
    for (std::size_t k = edge_of_.size(); k-- > 0;) {
      if (labelled(edge_of_[k])) continue;
      if (const std::size_t last = edge_of_.size() - 1; k < last) {
        std::copy_n(row(last), width(), row(k));
        edge_of_[k] = edge_of_[last];
        row_of_[edge_of_[k]] = static_cast<EdgeId>(k);
      }
      edge_of_.pop_back();
    }
    rows_.resize(edge_of_.size() * stride_);
  }

  /// Makes room for one more word of witnesses.
  void widen() {
    flush();
    if (width() == stride_) {
      const std::size_t stride = (2 * stride_) + 1;
      Buffer<gf2::Word> rows;
      reserve_rows(rows, edge_of_.size(), stride);
      rows.assign(edge_of_.size() * stride, 0);
      for (std::size_t k = 0; k < edge_of_.size(); ++k) {
        std::copy_n(row(k), width(), rows.data() + (k * stride));
      }
      rows_.swap(rows);
      stride_ = stride;
    }
    alive_.push_back(0);
  }

  Workers workers_;
  Buffer<EdgeId> row_of_;
  Buffer<std::uint32_t> only_bit_;  // by edge: its label's bit if that is known to be the only one
  std::vector<EdgeId> edge_of_;
  Buffer<gf2::Word> rows_;
  std::vector<gf2::Word> alive_;
  std::size_t stride_;
  std::size_t dimension_;
  std::vector<std::size_t> pivots_;  // the bit that each pending sum frees
  std::vector<gf2::Line> pending_;
  std::size_t pending_stride_ = 0;  // in lines
  std::size_t pending_width_ = 0;   // the words of the longest pending sum
  std::vector<gf2::Selection> selections_;
  PerThread<gf2::SumTables> tables_;
  Scratch sum_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
