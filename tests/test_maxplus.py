import math
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from mean.cycles import WEIGHTS, mean, random_graphs, reachable, simple_cycles

KINDS = ["ties", "near 2^63", "fractions", "floats", "all magnitudes"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_eigenvector_satisfies_the_equation_exactly(kind):
    for graph in random_graphs(100, WEIGHTS[kind]):
        value, vector = ck.maxplus.eigen(graph, exact=True)
        assert value == max((mean(graph, c) for c in simple_cycles(graph)), default=-math.inf)
        assert 0 in vector
        image = [-math.inf] * graph.num_vertices
        for u, v, weight in zip(graph.sources, graph.targets, graph.weights.tolist(), strict=True):
            if vector[v] != -math.inf:
                image[u] = max(image[u], Fraction(weight) + vector[v])
        assert image == [-math.inf if -math.inf in (value, x) else value + x for x in vector]


@pytest.mark.parametrize("kind", KINDS)
def test_cycle_time_is_the_best_mean_in_reach(kind):
    for graph in random_graphs(100, WEIGHTS[kind]):
        means = [(graph.sources[c[0]], mean(graph, c)) for c in simple_cycles(graph)]
        for u, rate in enumerate(ck.maxplus.cycle_time(graph, exact=True)):
            seen = reachable(graph, u)
            assert rate == max((value for v, value in means if v in seen), default=-math.inf)


def test_cycle_time_is_the_growth_of_the_iteration():
    matrix = np.array([[1, 4, -np.inf], [0, -np.inf, -np.inf], [9, -np.inf, 2.5]])
    x = np.zeros(3)
    for _ in range(2000):
        x = (matrix + x).max(axis=1)
    assert ck.maxplus.cycle_time(matrix).tolist() == [2, 2, 2.5]
    assert np.allclose(x / 2000, [2, 2, 2.5], atol=0.01)


def test_nested_lists_are_a_matrix():
    value, vector = ck.maxplus.eigen([[3, 0], [-math.inf, 1]])
    assert (value, vector.tolist()) == (3, [0, -math.inf])
