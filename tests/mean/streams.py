"""One graph in the three forms that the stream methods take."""

from fractions import Fraction

import numpy as np

import cyclekit as ck


def as_callback(graph, calls=None):
    order = np.argsort(graph.sources, kind="stable")
    columns = graph.sources[order], graph.targets[order], graph.weights[order]

    def arcs(start, stop):
        if calls is not None:
            calls.append((start, stop))
        first, last = columns[0].searchsorted([start, stop])
        return tuple(column[first:last] for column in columns)

    return ck.ImplicitDiGraph(graph.num_vertices, arcs)


def as_matrix(graph):
    """Of parallel arcs the lightest is kept."""
    matrix = np.full((graph.num_vertices,) * 2, np.inf)
    np.minimum.at(matrix, (graph.sources, graph.targets), graph.weights)
    return matrix


def assert_holds(graph, result, optimum):
    """The result is proven, and encloses the true optimum."""
    ck.verify(graph, result)
    assert result.lower <= optimum <= result.upper
    assert result.exact == optimum or not result.optimal


def width(result):
    return Fraction(result.upper) - Fraction(result.lower)
