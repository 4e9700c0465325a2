// Witnesses that start as lists and become bit-packed once elimination has filled them in.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "cyclekit/basis/witnesses/packed_witnesses.hpp"
#include "cyclekit/basis/witnesses/sparse_witnesses.hpp"
#include "cyclekit/numeric/random.hpp"

namespace cyclekit::basis {

/// The signature of an edge is a hash of its label that is linear over GF(2). So the signature of a
/// cycle is the XOR of its edges' signatures, which a search can carry along its paths.
struct Signatures {
  Buffer<gf2::Word> of_edge;
  Buffer<std::uint8_t> labelled;
  /// Whether different labels always have different signatures. If not, equal signatures are only
  /// a hint, which must be confirmed on the labels.
  bool exact = false;
};

class Witnesses {
 public:
  struct Scratch {
    SparseWitnesses::Scratch sparse;
    PackedWitnesses::Scratch packed;
  };

  Witnesses(std::unique_ptr<SparseWitnesses> sparse, const Workers& workers)
      : workers_(workers), num_edges_(sparse->num_edges()), sparse_(std::move(sparse)) {
    pack_if_dense();
  }

  [[nodiscard]] std::size_t dimension() const {
    return packed_ ? packed_->dimension() : sparse_->dimension();
  }

  bool independent(std::span<const EdgeId> edges, Scratch& scratch) const {
    return packed_ ? packed_->independent(edges, scratch.packed)
                   : sparse_->independent(edges, scratch.sparse);
  }

  bool take(std::span<const EdgeId> cycle) {
    if (packed_) return packed_->take(cycle);
    if (!sparse_->take(cycle)) return false;
    pack_if_dense();
    return true;
  }

  void compute_signatures(Signatures& signatures) {
    signatures.of_edge.assign(num_edges_, 0);
    signatures.labelled.assign(num_edges_, 0);
    signatures.exact = packed_ && dimension() <= gf2::kWordBits;
    if (packed_) packed_->flush();
    if (signatures.exact) number_alive_bits();
    Ticker ticker(workers_.context);
    for (EdgeId edge = 0; edge < num_edges_; ++edge) {
      if (!(packed_ ? packed_->labelled(edge) : sparse_->labelled(edge))) continue;
      signatures.labelled[edge] = 1;
      gf2::Word& signature = signatures.of_edge[edge];
      if (!packed_) {
        for (const WitnessId witness : sparse_->label(edge)) signature ^= Random::mix(witness + 1);
        ticker.tick(sparse_->label(edge).size());
        continue;
      }
      const std::span<const gf2::Word> label = packed_->label(edge);
      if (signatures.exact) {
        gf2::for_each_bit(label.data(), label.size(),
                          [&](std::size_t bit) { gf2::flip(&signature, new_ids_[bit]); });
      } else {
        for (const gf2::Word word : label) signature = xorshift(signature ^ word);
      }
      ticker.tick(label.size());
    }
  }

 private:
  // Packed rows are chosen once they take at most this many bytes for each entry of the lists: a
  // vector instruction then does what a merge does for one entry.
  static constexpr double kBytesPerEntry = 64;
  // Beyond this size they must be no larger than the lists, so that they never cost the solve its
  // memory.
  static constexpr double kAffordableBytes = 512e6;
  static constexpr double kListBytesPerEntry = 16;

  /// Marsaglia's generator, which is linear over GF(2).
  static gf2::Word xorshift(gf2::Word word) {
    word ^= word << 13;
    word ^= word >> 7;
    return word ^ (word << 17);
  }

  void number_alive_bits() {
    const std::span<const gf2::Word> alive = packed_->alive();
    new_ids_.resize(alive.size() * gf2::kWordBits);
    WitnessId next = 0;
    gf2::for_each_bit(alive.data(), alive.size(), [&](std::size_t bit) { new_ids_[bit] = next++; });
  }

  void pack_if_dense() {
    const double bytes = PackedWitnesses::bytes_for(dimension(), sparse_->num_labelled());
    const double rate = bytes <= kAffordableBytes ? kBytesPerEntry : kListBytesPerEntry;
    if (bytes > rate * static_cast<double>(sparse_->num_entries())) return;

    new_ids_.resize(sparse_->num_ids());
    WitnessId next = 0;
    for (WitnessId witness = 0; witness < sparse_->num_ids(); ++witness) {
      if (sparse_->alive(witness)) new_ids_[witness] = next++;
    }
    packed_ =
        std::make_unique<PackedWitnesses>(num_edges_, next, sparse_->num_labelled(), workers_);
    for (EdgeId edge = 0; edge < num_edges_; ++edge) {
      for (const WitnessId witness : sparse_->label(edge)) packed_->flip(edge, new_ids_[witness]);
    }
    sparse_.reset();
  }

  Workers workers_;
  EdgeId num_edges_;
  std::unique_ptr<SparseWitnesses> sparse_;
  std::unique_ptr<PackedWitnesses> packed_;
  std::vector<WitnessId> new_ids_;
};

}  // namespace cyclekit::basis
