// Copies Python's arrays and edge tuples into the core's graphs. All of it is open to Ctrl-C.
#pragma once

#include <optional>

#include "support.hpp"

namespace cyclekit::bindings {

/// The ends are int32 or int64, and the weights int64, float64 or None for all 1. A negative
/// `num_vertices` stands for one more than the largest vertex.
Graph graph_from_arrays(std::int64_t num_vertices, const py::array& sources,
                        const py::array& targets, const py::object& weights);

/// The arguments are those of `graph_from_arrays`, and times in the form of the weights, or None.
Digraph digraph_from_arrays(std::int64_t num_vertices, const py::array& sources,
                            const py::array& targets, const py::object& weights,
                            const py::object& times, const Run& run);

/// The columns of a graph that is not yet validated.
struct EdgeColumns {
  Vertex num_vertices;
  Buffer<Vertex> sources;
  Buffer<Vertex> targets;
  Values weights;
  std::optional<Values> times;

  Graph to_graph() &&;
  Digraph to_digraph(const Run& run) &&;
};

/// The columns of a list of edge tuples, and the labels: a range, an int64 array or a tuple.
struct EdgeTuples : EdgeColumns {
  py::object labels;
};

/// Reads a list or tuple of rows (u, v[, weight[, time]]) of the plainest kind: the labels are all
/// strings or all integers without wide gaps, and the numbers are Python's own and finite. Returns
/// nothing for any other input, which Python then reads or refuses. Both number the vertices alike.
std::optional<EdgeTuples> read_edge_tuples(const py::object& rows, bool may_have_times);

}  // namespace cyclekit::bindings
