// What every binding file uses: registration, running a kernel, and arrays in and out.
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
struct Submodule {
  using Bind = void (*)(py::module_&);

  Submodule(const char* name, Bind bind) noexcept
      : name(name), bind(bind), next(std::exchange(first, this)) {}

  static inline const Submodule* first = nullptr;
  const char* name;
  Bind bind;
  const Submodule* next;
};

/// How to run one kernel; Python's `start_run` makes it.
struct Run {
  unsigned threads;   ///< 0 for all cores
  py::object report;  ///< None, or called with (done, total)
};

/// Returns `kernel(context)`, run without the interpreter lock, under rounding to nearest, and open
/// to Ctrl-C. The kernel must not touch Python objects, nor arrays that Python can change
/// meanwhile.
template <class Kernel>
auto run_kernel(const Run& run, const Kernel& kernel) {
  Context context(run.threads, [&run](std::uint64_t done, std::uint64_t total) {
    const py::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!run.report.is_none()) run.report(done, total);
  });
  const py::gil_scoped_release unlock;
  const RoundingGuard nearest(Rounding::nearest);
  return kernel(context);
}

/// An argument of this type arrives contiguous and in native byte order; only safe casts are made.
template <class T>
using Array = py::array_t<T, py::array::c_style>;

/// A private copy of a one-dimensional array, which may be unaligned. `T` has the size of `From`.
template <class T, class From>
Buffer<T> copy_array(const Array<From>& array) {
  static_assert(sizeof(T) == sizeof(From));
  if (array.ndim() != 1) throw InputError("expected a one-dimensional array");
  Buffer<T> copy(static_cast<std::size_t>(array.size()));
  const void* data = static_cast<const py::array&>(array).data();
  if (!copy.empty()) std::memcpy(copy.data(), data, copy.size() * sizeof(T));
  return copy;
}

/// A private copy of vertex or edge ids, each checked to be below `count`.
inline Buffer<std::uint32_t> copy_ids(const Array<std::int32_t>& array, std::size_t count) {
  Buffer<std::uint32_t> ids = copy_array<std::uint32_t>(array);
  for (const std::uint32_t id : ids) {
    if (id < count) continue;
    throw InputError("id " + std::to_string(static_cast<std::int32_t>(id)) + " is out of range");
  }
  return ids;
}

/// Python sees vertex and edge ids as int32.
template <class T>
using Element = std::conditional_t<std::is_same_v<T, std::uint32_t>, std::int32_t, T>;

/// A read-only array over memory that `owner` keeps alive.
template <class T>
py::array view_array(std::span<const T> items, py::handle owner,
                     const py::dtype& type = py::dtype::of<Element<T>>()) {
  py::array array(type, {items.size()}, {sizeof(T)}, items.data(), owner);
  py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  return array;
}

/// A read-only array that takes over a vector without copying it.
template <class T, class Allocator>
py::array to_array(std::vector<T, Allocator> items,
                   const py::dtype& type = py::dtype::of<Element<T>>()) {
  using Items = std::vector<T, Allocator>;
  auto owned = std::make_unique<Items>(std::move(items));
  const py::capsule owner(owned.get(), [](void* held) { delete static_cast<Items*>(held); });
  return view_array(std::span<const T>(*owned.release()), owner, type);
}

/// A Python int from an int64, an `Int128` or a `WideInt`.
template <class Number>
py::int_ to_int(const Number& value) {
  if constexpr (sizeof(Number) <= sizeof(std::int64_t)) {
    return {value};
  } else {
    if (const auto low = static_cast<std::int64_t>(value); Number{low} == value) return {low};
    const py::bytes bytes(reinterpret_cast<const char*>(&value), sizeof value);
    const py::handle type(reinterpret_cast<PyObject*>(&PyLong_Type));
    return type.attr("from_bytes")(bytes, "little", py::arg("signed") = true);
  }
}

}  // namespace cyclekit::bindings
