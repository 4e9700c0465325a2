// Witnesses that start as lists and become bit-packed once elimination has filled them in.
//
// At that moment the lists are frozen. Every later witness is a sum of frozen ones, and the packed
// table records these sums: it has a row for each frozen witness, which is far fewer rows than one
// for each labelled edge. The label of an edge is then the sum of the rows that its list names.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "cyclekit/basis/witnesses/packed_witnesses.hpp"
#include "cyclekit/basis/witnesses/sparse_witnesses.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/runtime/sort.hpp"

namespace cyclekit::basis {

/// The signature of an edge is a hash of its label that is linear over GF(2). So the signature of a
/// cycle is the XOR of its edges' signatures, which a search can carry along its paths.
struct Signatures {
  Buffer<gf2::Word> of_edge;
  Buffer<std::uint8_t> labelled;  ///< by edge
  std::vector<EdgeId> labelled_edges;
  /// Whether different labels always have different signatures. If not, equal signatures are only
  /// a hint, which must be confirmed on the labels.
  bool exact = false;
};

class Witnesses {
 public:
  /// One thread's space for sums of labels.
  struct Scratch {
    SparseWitnesses::Scratch sparse;
    std::vector<EdgeId> rows;
    PackedWitnesses::Scratch packed;
  };

  /// Takes over the lists, which the caller must keep alive and leave alone.
  Witnesses(SparseWitnesses& lists, const Workers& workers)
      : workers_(workers), lists_(lists), ticker_(workers.context) {
    for (EdgeId edge = 0; edge < lists.num_edges(); ++edge) {
      if (lists.labelled(edge)) labelled_edges_.push_back(edge);
    }
    pack_if_dense();
  }

  /// How many witnesses are left, and so how many cycles are still to be taken.
  [[nodiscard]] std::size_t dimension() const {
    return packed_ ? packed_->dimension() : lists_.dimension();
  }

  /// Whether the labels of these edges sum to something other than zero.
  bool independent(std::span<const EdgeId> edges, Scratch& scratch) const {
    return packed_ ? packed_->independent(rows_of(edges, scratch), scratch.packed)
                   : lists_.independent(edges, scratch.sparse);
  }

  /// A measure of how much taking this cycle would lengthen the lists.
  [[nodiscard]] std::size_t fill_in(std::span<const EdgeId> cycle) const {
    return packed_ ? 0 : lists_.num_entries(cycle);
  }

  /// Takes the cycle and returns true, if it is independent.
  bool take(std::span<const EdgeId> cycle) {
    if (packed_) return packed_->take(rows_of(cycle, scratch_));
    if (!lists_.take(cycle)) return false;
    pack_if_dense();
    return true;
  }

  /// After the first call, this takes time only for the edges that were labelled before.
  void compute_signatures(Signatures& signatures) {
    signatures.of_edge.resize(lists_.num_edges(), 0);
    signatures.labelled.resize(lists_.num_edges(), 0);
    for (const EdgeId edge : signatures.labelled_edges) {
      signatures.of_edge[edge] = 0;
      signatures.labelled[edge] = 0;
    }
    signatures.exact = packed_ && dimension() <= gf2::kWordBits;
    const std::vector<gf2::Word> of_row =
        packed_ ? row_signatures(*packed_, signatures.exact) : std::vector<gf2::Word>{};
    std::erase_if(labelled_edges_, [&](const EdgeId& edge) {
      gf2::Word signature = 0;
      for (const WitnessId witness : lists_.label(edge)) {
        signature ^= packed_ ? of_row[row_of_[witness]] : Random::mix(witness + 1);
      }
      ticker_.tick(1 + lists_.label(edge).size());
      if (signature == 0 && (signatures.exact || !independent({&edge, 1}, scratch_))) return true;
      signatures.of_edge[edge] = signature;
      signatures.labelled[edge] = 1;
      return false;
    });
    signatures.labelled_edges = labelled_edges_;
  }

 private:
  // The witnesses are packed once the table takes at most this many bytes for each entry of the
  // lists, which is about what the lists take. An earlier table would be larger and no faster.
  static constexpr double kBytesPerEntry = 16;
  // Nor are they packed while labels hold fewer witnesses than this on average, unless so few are
  // left that a label fits one word.
  static constexpr std::size_t kMinEntriesPerLabel = 4;

  /// Marsaglia's generator, which is linear over GF(2).
  static gf2::Word xorshift(gf2::Word word) {
    word ^= word << 13;
    word ^= word >> 7;
    return word ^ (word << 17);
  }

  std::span<const EdgeId> rows_of(std::span<const EdgeId> edges, Scratch& scratch) const {
    scratch.rows.clear();
    for (const EdgeId edge : edges) {
      for (const WitnessId witness : lists_.label(edge)) scratch.rows.push_back(row_of_[witness]);
    }
    return scratch.rows;
  }

  /// An exact signature has one bit for each witness that is left. Any other is a hash of the row.
  std::vector<gf2::Word> row_signatures(PackedWitnesses& packed, bool exact) {
    packed.flush();
    std::vector<std::size_t> alive;
    if (exact) {
      const std::span<const gf2::Word> bits = packed.alive();
      gf2::for_each_bit(bits.data(), bits.size(), [&](std::size_t bit) { alive.push_back(bit); });
    }
    std::vector<gf2::Word> signatures(lists_.dimension(), 0);
    for (EdgeId row = 0; row < signatures.size(); ++row) {
      if (!packed.labelled(row)) continue;
      const std::span<const gf2::Word> label = packed.label(row);
      ticker_.tick(label.size());
      for (std::size_t k = 0; k < alive.size(); ++k) {
        if (gf2::test(label.data(), alive[k])) gf2::flip(&signatures[row], k);
      }
      if (exact) continue;
      for (const gf2::Word word : label) signatures[row] = xorshift(signatures[row] ^ word);
    }
    return signatures;
  }

  void pack_if_dense() {
    const WitnessId size = lists_.dimension();
    const double bytes = PackedWitnesses::bytes_for(size, size);
    const bool dense = bytes <= kBytesPerEntry * static_cast<double>(lists_.num_entries()) &&
                       lists_.num_entries() >= kMinEntriesPerLabel * lists_.num_labelled();
    if (size > gf2::kWordBits && !dense) return;

    packed_.emplace(size, size, size, workers_);
    // The longest witnesses get the highest bits. Most cycles are odd with one of them, so the
    // highest bits are freed first and the rows get shorter as they fill in.
    std::vector<std::pair<std::size_t, WitnessId>> by_size;
    for (WitnessId witness = 0; witness < lists_.num_ids(); ++witness) {
      if (lists_.alive(witness)) by_size.emplace_back(lists_.support(witness).size(), witness);
    }
    sort_items(by_size);
    row_of_.resize(lists_.num_ids());
    for (EdgeId row = 0; row < size; ++row) {
      packed_->flip(row, row);
      row_of_[by_size[row].second] = row;
    }
  }

  Workers workers_;
  SparseWitnesses& lists_;
  std::optional<PackedWitnesses> packed_;  // its "edges" are the frozen witnesses
  std::vector<EdgeId> row_of_;             // by frozen witness
  std::vector<EdgeId> labelled_edges_;     // as of the last signatures; no edge ever joins them
  Scratch scratch_;
  Ticker ticker_;
};

}  // namespace cyclekit::basis
