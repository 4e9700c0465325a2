// Arc sources over Python objects: a NumPy matrix read in place, and a callback.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "cyclekit/graph/arc_source.hpp"
#include "cyclekit/numeric/random.hpp"
#include "cyclekit/numeric/simd.hpp"
#include "support.hpp"

namespace cyclekit::bindings {

/// A number of NumPy's type float16.
struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    const int biased = (bits >> 10) & 0x1F;
    const int fraction = bits & 0x3FF;
    const double special = fraction == 0 ? HUGE_VAL : std::nan("");
    const double magnitude =
        biased == 0x1F ? special
                       : std::ldexp(fraction + (biased != 0 ? 0x400 : 0), std::max(biased, 1) - 25);
    return (bits >> 15) != 0 ? -magnitude : magnitude;
  }
};

/// The arcs of a square array of any real dtype, strides, alignment and byte order. Rows of the
/// core's own type are borrowed, and others are converted one block at a time. If another thread
/// changes the entries meanwhile, the methods fail cleanly or answer for a mixture, but stay within
/// their memory.
template <ArcWeight Target>
class ArrayArcs {
 public:
  using Weight = Target;

  explicit ArrayArcs(const py::array& matrix) {
    if (matrix.ndim() != 2 || matrix.shape(0) != matrix.shape(1) || matrix.shape(0) > kMaxCount) {
      throw InputError("the matrix must be square");
    }
    const py::dtype type = matrix.dtype();
    data_ = static_cast<const std::byte*>(matrix.data());
    n_ = static_cast<Vertex>(matrix.shape(0));
    row_stride_ = matrix.strides(0);
    stride_ = matrix.strides(1);
    swapped_ = !type.attr("isnative").cast<bool>();
    if constexpr (std::is_same_v<Weight, double>) {
      choose<Half, float, double>(type.kind() == 'f', type);
    } else {
      choose<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(type.kind() == 'i', type);
      choose<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(
          type.kind() == 'u' || type.kind() == 'b', type);
    }
    if (convert_ == nullptr) throw InputError("the matrix must hold integers or floats");
    borrow_ = type.itemsize() == sizeof(Weight) && !swapped_ && stride_ == sizeof(Weight) &&
              row_stride_ == stride_ * n_ &&
              reinterpret_cast<std::uintptr_t>(data_) % alignof(Weight) == 0;
  }

  [[nodiscard]] Vertex num_vertices() const { return n_; }

  void arcs(Vertex start, Vertex stop, ArcBlock& block) const {
    if (borrow_) {
      MatrixArcs<Weight>{reinterpret_cast<const Weight*>(data_), n_}.arcs(start, stop, block);
      return;
    }
    for (Vertex u = start; u < stop; ++u) {
      (this->*convert_)(data_ + (row_stride_ * u), block.add_full_row<Weight>(n_).data());
    }
  }

 private:
  /// Picks the conversion from whichever of these types has the size of the dtype.
  template <class... Entry>
  void choose(bool kind_matches, const py::dtype& type) {
    const auto size = kind_matches ? static_cast<std::size_t>(type.itemsize()) : 0;
    ((convert_ = size == sizeof(Entry) ? &ArrayArcs::convert<Entry> : convert_), ...);
  }

  template <class Entry>
  void convert(const std::byte* row, Weight* weights) const {
    const auto read = [](const std::byte* place, bool swapped) {
      std::array<std::byte, sizeof(Entry)> bytes{};
      std::memcpy(bytes.data(), place, sizeof bytes);
      if (swapped) std::ranges::reverse(bytes);
      return static_cast<Weight>(std::bit_cast<Entry>(bytes));
    };
    const std::size_t n = n_;
    if (stride_ == sizeof(Entry) && !swapped_) {
      for (std::size_t v = 0; v < n; ++v) weights[v] = read(row + (v * sizeof(Entry)), false);
    } else {
      for (Vertex v = 0; v < n; ++v) weights[v] = read(row + (stride_ * v), swapped_);
    }
  }

  const std::byte* data_;
  Vertex n_;
  std::ptrdiff_t row_stride_;
  std::ptrdiff_t stride_;
  bool swapped_;
  bool borrow_;
  void (ArrayArcs::*convert_)(const std::byte*, Weight*) const = nullptr;
};

/// The arcs of a Python function. `read(start, stop)` returns three arrays: where each row ends,
/// the targets and the weights. A proof would be void if it gave different arcs on two calls, so
/// every row is compared with a hash of its first reading.
template <ArcWeight Target>
class CallbackArcs {
 public:
  using Weight = Target;

  CallbackArcs(Vertex n, py::handle read) : n_(n), read_(read) {}

  [[nodiscard]] Vertex num_vertices() const { return n_; }

  void arcs(Vertex start, Vertex stop, ArcBlock& block) const {
    const py::gil_scoped_acquire lock;
    const py::tuple arrays = read_(start, stop);
    block.ends = copy_array<std::size_t>(Array<std::int64_t>(arrays[0]));
    block.targets = copy_array<Vertex>(Array<std::int32_t>(arrays[1]));
    block.weights<Weight>() = copy_array<Weight>(Array<Weight>(arrays[2]));
    const std::size_t size = std::min(block.targets.size(), block.weights<Weight>().size());
    if (block.ends.size() != stop - start || !std::ranges::is_sorted(block.ends) ||
        block.ends.back() != size) {
      throw InputError("the rows do not match their arcs");
    }
    for (std::size_t j = 0, u = start; u < stop; ++u) {
      std::uint64_t hash = 0;
      for (std::size_t rank = 1; j < block.ends[u - start]; ++j, ++rank) {
        const std::uint64_t place = ((rank << 32) | block.targets[j]) * 0x9E3779B97F4A7C15;
        hash += Random::mix(std::bit_cast<std::uint64_t>(block.weights<Weight>()[j]) + place);
      }
      if (u == hashes_.size()) hashes_.push_back(hash);  // the survey reads the rows in order
      if (hashes_.at(u) == hash) continue;
      throw InputError("arcs(" + std::to_string(start) + ", " + std::to_string(stop) +
                       ") gave other arcs for vertex " + std::to_string(u) +
                       " than an earlier call; it must always give the same, in the same order");
    }
  }

 private:
  Vertex n_;
  py::handle read_;
  mutable std::vector<std::uint64_t> hashes_;
};

}  // namespace cyclekit::bindings
