// The functions that graph_input.hpp declares.
#include "graph_input.hpp"

#include <algorithm>
#include <cstdlib>

#include "cyclekit/numeric/simd.hpp"

namespace cyclekit::bindings {
namespace {

// So many items stay in the cache from one loop over them to the next.
constexpr std::size_t kItemsPerCheck = std::size_t{1} << 13;

/// Copies vertex numbers in one pass over memory, and raises `count` to above the largest.
template <class Integer>
Buffer<Vertex> copy_vertices_of(const Array<Integer>& array, std::int64_t& count) {
  Buffer<Vertex> vertices(length_of(array));
  const auto* bytes = static_cast<const char*>(static_cast<const py::array&>(array).data());
  const auto read = [bytes](std::size_t edge) {
    Integer vertex = 0;
    std::memcpy(&vertex, bytes + (edge * sizeof vertex), sizeof vertex);  // it may be unaligned
    return vertex;
  };
  for (std::size_t first = 0; first < vertices.size(); first += kItemsPerCheck) {
    if (first != 0) check_signals();
    const std::size_t last = std::min(vertices.size(), first + kItemsPerCheck);
    Integer bits = 0;
    std::int32_t largest = 0;
    with_simd([&](auto /*lanes*/) {  // the compiler turns this loop into vector code
      Vertex* const copy = vertices.data();
      Integer any_bits = 0;
      std::int32_t most = 0;
      for (std::size_t edge = first, end = last; edge < end; ++edge) {
        const Integer vertex = read(edge);
        any_bits |= vertex;
        most = std::max(most, static_cast<std::int32_t>(vertex));
        copy[edge] = static_cast<Vertex>(vertex);
      }
      bits = any_bits;
      largest = most;
    });
    if (bits >> 31 != 0) {
      std::size_t edge = first;
      while (edge + 1 < last && read(edge) >> 31 == 0) ++edge;
      throw EdgeError(edge, "vertex " + std::to_string(read(edge)) + " is out of range");
    }
    count = std::max(count, std::int64_t{largest} + 1);
  }
  return vertices;
}

Buffer<Vertex> copy_vertices(const py::array& array, std::int64_t& count) {
  if (array.itemsize() == 4) return copy_vertices_of(Array<std::int32_t>(array), count);
  return copy_vertices_of(Array<std::int64_t>(array), count);
}

Values copy_values(const py::array& array, const std::string& what) {
  if (array.dtype().kind() == 'f') return Values(copy_array<double>(Array<double>(array)), what);
  return Values(copy_array<std::int64_t>(Array<std::int64_t>(array)));
}

Values ones(std::size_t count) { return Values(Buffer<std::int64_t>(count, 1)); }

EdgeColumns copy_columns(std::int64_t num_vertices, const py::array& sources,
                         const py::array& targets, const py::object& weights,
                         const py::object& times) {
  std::int64_t count = std::max<std::int64_t>(num_vertices, 0);
  Buffer<Vertex> tails = copy_vertices(sources, count);
  Buffer<Vertex> heads = copy_vertices(targets, count);
  const auto n = static_cast<std::uint64_t>(num_vertices < 0 ? count : num_vertices);
  check_graph_size(n, tails.size());
  Values weight_values = weights.is_none() ? ones(tails.size()) : copy_values(weights, "weight");
  std::optional<Values> time_values;
  if (!times.is_none()) time_values = copy_values(times, "time");
  return {static_cast<Vertex>(n), std::move(tails), std::move(heads), std::move(weight_values),
          std::move(time_values)};
}

bool is_list_or_tuple(PyObject* object) {
  return PyTuple_CheckExact(object) || PyList_CheckExact(object);
}

/// Reads a Python int whose magnitude is below 2^62, so that differences of two do not overflow.
bool read_integer(PyObject* object, std::int64_t& integer) {
  constexpr std::int64_t kLimit = std::int64_t{1} << 62;
  if (!PyLong_CheckExact(object)) return false;
  int overflow = 0;
  integer = PyLong_AsLongLongAndOverflow(object, &overflow);
  return overflow == 0 && -kLimit < integer && integer < kLimit;
}

/// Collects the weights or the times. They are integers until the first float arrives.
class TupleNumbers {
 public:
  explicit TupleNumbers(std::size_t capacity) { integers_.reserve(capacity); }

  /// Returns false unless the object is a plain number that the column can hold without loss.
  bool append(PyObject* object) {
    if (PyFloat_CheckExact(object)) {
      if (floats_.empty()) {
        floats_.reserve(integers_.capacity());
        if (!std::ranges::all_of(integers_, [&](std::int64_t k) { return append_as_float(k); })) {
          return false;
        }
      }
      floats_.push_back(PyFloat_AS_DOUBLE(object));
      return BinaryFloat(floats_.back()).finite();
    }
    std::int64_t integer = 0;
    if (!read_integer(object, integer)) return false;
    if (!floats_.empty()) return append_as_float(integer);
    integers_.push_back(integer);
    return true;
  }

  Values take() {
    return floats_.empty() ? Values(std::move(integers_)) : Values(std::move(floats_));
  }

 private:
  bool append_as_float(std::int64_t integer) {
    floats_.push_back(static_cast<double>(integer));
    return std::abs(integer) <= std::int64_t{1} << 53;
  }

  Buffer<std::int64_t> integers_;
  Buffer<double> floats_;
};

/// Collects the ends of the edges, and numbers their labels.
class EndColumns {
 public:
  EndColumns(std::size_t num_edges, bool has_strings) {
    ends_.reserve(2 * num_edges);
    if (has_strings) numbers_ = py::dict();
  }

  /// Returns false unless the label is of the expected kind. It runs no Python code.
  bool append(PyObject* label) {
    if (!numbers_) return read_integer(label, ends_.emplace_back());
    if (!PyUnicode_CheckExact(label)) return false;
    if (PyObject* known = PyDict_GetItemWithError(numbers_.ptr(), label)) {
      return read_integer(known, ends_.emplace_back());
    }
    ends_.push_back(PyDict_GET_SIZE(numbers_.ptr()));
    numbers_[label] = ends_.back();
    return true;
  }

  /// Strings are numbered in order of first appearance, and integers in rising order. Returns the
  /// labels, or a null object if the integers have wide gaps.
  py::object number() { return numbers_ ? py::tuple(numbers_) : number_integers(); }

  /// Returns the sources for side 0, and the targets for side 1.
  [[nodiscard]] Buffer<Vertex> column(std::size_t side) const {
    Buffer<Vertex> vertices(ends_.size() / 2);
    for (std::size_t edge = 0; edge < vertices.size(); ++edge) {
      vertices[edge] = static_cast<Vertex>(ends_[(2 * edge) + side]);
    }
    return vertices;
  }

 private:
  py::object number_integers() {
    const auto [low, high] = std::ranges::minmax(ends_);
    const auto span = static_cast<std::size_t>(high - low) + 1;
    if (span > (4 * ends_.size()) + 1024) return {};
    Buffer<Vertex> vertex_of(span, kNoVertex);
    for (const std::int64_t label : ends_) vertex_of[label - low] = 0;
    Buffer<std::int64_t> labels;
    labels.reserve(std::min(span, ends_.size()));
    for (std::int64_t label = low; label <= high; ++label) {
      if (vertex_of[label - low] == kNoVertex) continue;
      vertex_of[label - low] = static_cast<Vertex>(labels.size());
      labels.push_back(label);
    }
    for (std::int64_t& end : ends_) end = vertex_of[end - low];
    if (labels.size() < span) return to_array(std::move(labels));
    return py::handle(reinterpret_cast<PyObject*>(&PyRange_Type))(low, high + 1);
  }

  Buffer<std::int64_t> ends_;  ///< each edge's source, and then its target
  py::object numbers_;         ///< a dict from each string to its vertex; null for integers
};

}  // namespace

Graph EdgeColumns::to_graph() && {
  return {num_vertices, std::move(sources), std::move(targets), std::move(weights)};
}

Digraph EdgeColumns::to_digraph(const Run& run) && {
  return run_kernel(run, [&](Context& context) {
    return Digraph(num_vertices, std::move(sources), std::move(targets), std::move(weights),
                   std::move(times), &context);
  });
}

Graph graph_from_arrays(std::int64_t num_vertices, const py::array& sources,
                        const py::array& targets, const py::object& weights) {
  return copy_columns(num_vertices, sources, targets, weights, py::none()).to_graph();
}

Digraph digraph_from_arrays(std::int64_t num_vertices, const py::array& sources,
                            const py::array& targets, const py::object& weights,
                            const py::object& times, const Run& run) {
  return copy_columns(num_vertices, sources, targets, weights, times).to_digraph(run);
}

std::optional<EdgeTuples> read_edge_tuples(const py::object& rows, bool may_have_times) {
  PyObject* const list = rows.ptr();
  if (!is_list_or_tuple(list) || Py_SIZE(list) == 0) return std::nullopt;
  PyObject* const first_row = PySequence_Fast_GET_ITEM(list, 0);
  const Py_ssize_t width = is_list_or_tuple(first_row) ? Py_SIZE(first_row) : 0;
  if (width < 2 || width > (may_have_times ? 4 : 3)) return std::nullopt;

  const auto m = static_cast<std::size_t>(Py_SIZE(list));
  EndColumns ends(m, PyUnicode_CheckExact(PySequence_Fast_GET_ITEM(first_row, 0)));
  TupleNumbers weights(width > 2 ? m : 0);
  TupleNumbers times(width > 3 ? m : 0);
  for (std::size_t edge = 0; edge < m; ++edge) {
    if ((edge + 1) % kItemsPerCheck == 0) check_signals();
    // A signal handler may have changed the list.
    if (static_cast<std::size_t>(Py_SIZE(list)) != m) return std::nullopt;
    PyObject* const row = PySequence_Fast_GET_ITEM(list, edge);
    if (!is_list_or_tuple(row) || Py_SIZE(row) != width) return std::nullopt;
    PyObject** const cells = PySequence_Fast_ITEMS(row);
    if (!ends.append(cells[0]) || !ends.append(cells[1]) ||
        (width > 2 && !weights.append(cells[2])) || (width > 3 && !times.append(cells[3]))) {
      return std::nullopt;
    }
  }

  py::object labels = ends.number();
  if (!labels) return std::nullopt;
  EdgeColumns columns{static_cast<Vertex>(py::len(labels)), ends.column(0), ends.column(1),
                      width > 2 ? weights.take() : ones(m), std::nullopt};
  if (width > 3) {
    columns.times = times.take();
    if (columns.times->column().first_negative() < m) return std::nullopt;
  }
  return EdgeTuples{std::move(columns), std::move(labels)};
}

}  // namespace cyclekit::bindings
