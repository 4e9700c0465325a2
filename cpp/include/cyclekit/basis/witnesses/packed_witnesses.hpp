// De Pina's witnesses, bit-packed: a row for each labelled edge, with a bit for each witness.
//
// The terms are those of sparse_witnesses.hpp. Taking a cycle adds the sum of its labels to every
// row that has the sum's highest bit, which frees that bit. These additions wait until a batch of
// them is due, so that one pass over the rows serves many cycles.
#pragma once

#include <algorithm>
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
        alive_(gf2::words_for(dimension), 0),
        stride_(alive_.size()),
        dimension_(dimension),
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
  void flip(EdgeId edge, std::size_t witness) { gf2::flip(row_for(edge), witness); }

  /// Adds a witness whose support is one edge, which had no label.
  void add_witness(EdgeId edge) {
    const auto word = std::ranges::find_if(alive_, [](gf2::Word bits) { return ~bits != 0; });
    std::size_t bit = static_cast<std::size_t>(word - alive_.begin()) * gf2::kWordBits;
    if (word == alive_.end()) {
      widen();
    } else {
      bit += static_cast<std::size_t>(std::countr_one(*word));
    }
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
        if (labelled(edge)) gf2::add(lanes, sum.data(), row(row_of_[edge]), sum.size());
      }
      apply_pending(lanes, sum.data());
    });
    return gf2::used_words(sum.data(), sum.size()) > 0;
  }

  /// Takes the cycle and returns true, if it is independent.
  bool take(std::span<const EdgeId> cycle) {
    ticker_.tick(cycle.size() + width());
    if (!independent(cycle, sum_)) return false;
    sum_.resize(gf2::used_words(sum_.data(), sum_.size()));
    pending_.push_back({gf2::highest_bit(sum_.data(), sum_.size()), sum_});
    --dimension_;
    if (pending_.size() == kBatch) flush();
    return true;
  }

  /// Brings every label up to date.
  void flush() {
    if (pending_.empty()) return;
    const std::size_t count = edge_of_.size();
    const std::uint64_t work = count * pending_.size() * (1 + (width() / 16));
    workers_.for_each(
        (count + kRowsPerTask - 1) / kRowsPerTask, work, [&](std::size_t task, unsigned) {
          workers_.context.poll();
          with_simd([&](auto lanes) {
            const std::size_t end = std::min(count, (task + 1) * kRowsPerTask);
            for (std::size_t k = task * kRowsPerTask; k < end; ++k) {
              if (apply_pending(lanes, row(k)) && gf2::used_words(row(k), width()) == 0) {
                row_of_[edge_of_[k]] = kNoRow;
              }
            }
          });
        });
    for (const Update& update : pending_) gf2::flip(alive_.data(), update.pivot);
    pending_.clear();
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
  struct Update {
    std::size_t pivot;
    Scratch sum;  // up to the pivot's word
  };

  static constexpr EdgeId kNoRow = kNoEdge;
  // A larger batch makes fewer passes over all rows, but each test must apply the pending updates.
  static constexpr std::size_t kBatch = 64;
  static constexpr std::size_t kRowsPerTask = 1024;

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

  /// Returns whether the label changed.
  template <std::size_t Count>
  bool apply_pending(Lanes<Count> lanes, gf2::Word* label) const {
    bool changed = false;
    for (const Update& update : pending_) {
      if (!gf2::test(label, update.pivot)) continue;
      gf2::add(lanes, label, update.sum.data(), update.sum.size());
      changed = true;
    }
    return changed;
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
  std::vector<EdgeId> edge_of_;
  Buffer<gf2::Word> rows_;
  std::vector<gf2::Word> alive_;
  std::size_t stride_;
  std::size_t dimension_;
  std::vector<Update> pending_;
  Scratch sum_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
