// What every binding file uses: registering a submodule, running a kernel, and passing arrays in
// and out. What need not be a template is compiled once, in support.cpp.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "cyclekit/graph/graph.hpp"
#include "cyclekit/numeric/rounding.hpp"
#include "cyclekit/runtime/context.hpp"

namespace cyclekit::bindings {

namespace py = pybind11;

/// A file defines `const Submodule registration("name", &bind);` to appear as `_core.name`.
/// Several files are compiled as one, so each keeps its names in the namespace `name_module`.
/// `bind` runs only once, so it is marked cold, which tells the compiler to make it small.
struct Submodule {
  using Bind = void (*)(py::module_&);

  Submodule(const char* name, Bind bind) noexcept
      : name(name), bind(bind), next(std::exchange(first, this)) {}

  static inline const Submodule* first = nullptr;
  const char* name;
  Bind bind;
  const Submodule* next;
};

/// Says how to run one kernel. Python's `start_run` makes it.
struct Run {
  unsigned threads;   ///< 0 stands for all cores
  py::object report;  ///< None, or a function that is called with (done, total)
};

/// Raises Python's pending signal, such as Ctrl-C, as an exception. It needs the interpreter lock.
void check_signals();

/// While it lives, the interpreter lock is released and floats are rounded to nearest. Its context
/// serves Ctrl-C and reports progress.
class KernelScope {
 public:
  explicit KernelScope(const Run& run);
  ~KernelScope();
  KernelScope(const KernelScope&) = delete;
  KernelScope& operator=(const KernelScope&) = delete;

  [[nodiscard]] Context& context() { return context_; }

 private:
  Context context_;
  py::gil_scoped_release unlock_;
  RoundingGuard nearest_{Rounding::nearest};
};

/// Returns `kernel(context)`, which runs in a `KernelScope`. The kernel must not touch Python
/// objects, nor arrays that Python can change meanwhile.
template <class Kernel>
auto run_kernel(const Run& run, const Kernel& kernel) {
  KernelScope scope(run);
  return kernel(scope.context());
}

/// An argument of this type arrives contiguous and in native byte order; only safe casts are made.
template <class T>
using Array = py::array_t<T, py::array::c_style>;

/// Returns the length of a one-dimensional array, and throws `InputError` for any other.
std::size_t length_of(const py::array& array);

/// Copies the bytes of a contiguous array, and stays open to Ctrl-C.
void copy_bytes(const py::array& array, void* destination);

/// Returns a private copy of a one-dimensional array, which may be unaligned.
template <class T, class From>
Buffer<T> copy_array(const Array<From>& array) {
  static_assert(sizeof(T) == sizeof(From));
  Buffer<T> copy(length_of(array));
  copy_bytes(array, copy.data());
  return copy;
}

/// Returns a private copy of vertex or edge ids, each of which is checked to be below `count`.
Buffer<std::uint32_t> copy_ids(const Array<std::int32_t>& array, std::size_t count);

/// Python sees vertex and edge ids as int32.
template <class T>
using Element = std::conditional_t<std::is_same_v<T, std::uint32_t>, std::int32_t, T>;

/// Returns a read-only array of `count` elements over memory that `owner` keeps alive.
py::array view_memory(const void* data, std::size_t count, const py::dtype& type, py::handle owner);

/// Returns a read-only array over items that `owner` keeps alive. `type` has the size of `T`.
template <class T>
py::array view_array(std::span<const T> items, py::handle owner,
                     const py::dtype& type = py::dtype::of<Element<T>>()) {
  return view_memory(items.data(), items.size(), type, owner);
}

/// Returns a read-only array that takes over a vector without copying it.
template <class Items, class T = Items::value_type>
py::array to_array(Items items, const py::dtype& type = py::dtype::of<Element<T>>()) {
  auto owned = std::make_unique<Items>(std::move(items));
  const py::capsule owner(owned.get(), [](void* held) { delete static_cast<Items*>(held); });
  return view_array(std::span<const T>(*owned.release()), owner, type);
}

/// Returns the Python int that has these little-endian bytes in two's complement.
py::int_ int_from_bytes(const void* bytes, std::size_t size);

/// Returns a Python int for an int64, an `Int128` or a `WideInt`.
template <class Number>
py::int_ to_int(const Number& value) {
  if constexpr (sizeof(Number) <= sizeof(std::int64_t)) {
    return {value};
  } else {
    if (const auto low = static_cast<std::int64_t>(value); Number{low} == value) return {low};
    return int_from_bytes(&value, sizeof value);
  }
}

}  // namespace cyclekit::bindings
