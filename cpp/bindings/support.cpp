// The functions that support.hpp declares.
#include "support.hpp"

namespace cyclekit::bindings {

void check_signals() {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

KernelScope::KernelScope(const Run& run)
    : context_(run.threads, [&run](std::uint64_t done, std::uint64_t total) {
        const py::gil_scoped_acquire lock;
        check_signals();
        if (!run.report.is_none()) run.report(done, total);
      }) {}

KernelScope::~KernelScope() = default;

std::size_t length_of(const py::array& array) {
  if (array.ndim() != 1) throw InputError("expected a one-dimensional array");
  return static_cast<std::size_t>(array.size());
}

void copy_bytes(const py::array& array, void* destination) {
  constexpr std::size_t kBytesPerCheck = std::size_t{1} << 26;
  const auto size = static_cast<std::size_t>(array.nbytes());
  for (std::size_t first = 0; first < size; first += kBytesPerCheck) {
    if (first != 0) check_signals();
    std::memcpy(static_cast<char*>(destination) + first,
                static_cast<const char*>(array.data()) + first,
                std::min(kBytesPerCheck, size - first));
  }
}

Buffer<std::uint32_t> copy_ids(const Array<std::int32_t>& array, std::size_t count) {
  Buffer<std::uint32_t> ids = copy_array<std::uint32_t>(array);
  for (const std::uint32_t id : ids) {
    if (id < count) continue;
    throw InputError("id " + std::to_string(static_cast<std::int32_t>(id)) + " is out of range");
  }
  return ids;
}

py::array view_memory(const void* data, std::size_t count, const py::dtype& type,
                      py::handle owner) {
  // The constructor of `py::array` allocates two vectors, and makes the array writeable.
  static const std::max_align_t no_items{};
  const auto& numpy = py::detail::npy_api::get();
  auto length = static_cast<Py_intptr_t>(count);
  void* items = const_cast<void*>(count == 0 ? &no_items : data);
  auto array = py::reinterpret_steal<py::array>(numpy.PyArray_NewFromDescr_(
      numpy.PyArray_Type_, type.inc_ref().ptr(), 1, &length, nullptr, items, 0, nullptr));
  if (!array || numpy.PyArray_SetBaseObject_(array.ptr(), owner.inc_ref().ptr()) != 0) {
    throw py::error_already_set();
  }
  return array;
}

py::int_ int_from_bytes(const void* bytes, std::size_t size) {
  const py::handle type(reinterpret_cast<PyObject*>(&PyLong_Type));
  const py::bytes digits(static_cast<const char*>(bytes), size);
  return type.attr("from_bytes")(digits, "little", py::arg("signed") = true);
}

}  // namespace cyclekit::bindings
