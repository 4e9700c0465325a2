"""The undirected families have the shapes that they promise."""

import numpy as np
import pytest

import cyclekit as ck
from cyclekit.generators import euclidean_graph, grid, hypercube, random_graph, torus


def pairs(graph):
    return list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))


@pytest.mark.parametrize(
    ("n", "density"), [(0, 0.5), (1, 1), (30, 0), (30, 1), (200, 0.3), (10**5, 1e-6)]
)
def test_random_graphs_are_simple_and_of_the_given_density(n, density):
    graph = random_graph(n, density)
    expected = density * n * (n - 1) / 2
    assert abs(graph.num_edges - expected) <= 4 * (expected * (1 - density)) ** 0.5
    assert graph.num_vertices == n
    assert len(set(pairs(graph))) == graph.num_edges
    assert (graph.sources < graph.targets).all()
    assert ((graph.weights >= 1) & (graph.weights <= 10_000)).all()


def test_every_pair_is_equally_likely():
    counts = np.zeros((4, 4))
    for seed in range(400):
        graph = random_graph(4, 0.25, seed=seed)
        counts[graph.sources, graph.targets] += 1
    assert (abs(counts[np.triu_indices(4, 1)] - 100) < 35).all()  # four standard deviations


def test_a_seed_gives_one_graph():
    first, again, other = (euclidean_graph(20, 0.5, seed=seed) for seed in (1, 1, 2))
    assert (pairs(first), first.weights.tolist()) == (pairs(again), again.weights.tolist())
    assert pairs(first) != pairs(other)


def test_euclidean_weights_are_distances_in_a_plane():
    graph = euclidean_graph(12, 1)
    squares = np.zeros((12, 12))
    squares[graph.sources, graph.targets] = graph.weights**2
    centre = np.eye(12) - 1 / 12
    assert np.linalg.matrix_rank(centre @ (squares + squares.T) @ centre, tol=1e-9) == 2


def test_lattices():
    assert pairs(grid(2, 3)) == [(0, 1), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (4, 5)]
    assert set(pairs(torus(3))) - set(pairs(grid(3))) == {
        (2, 0),
        (5, 3),
        (8, 6),
        (6, 0),
        (7, 1),
        (8, 2),
    }
    assert pairs(hypercube(2)) == [(0, 1), (0, 2), (1, 3), (2, 3)]
    assert (grid(1).num_edges, hypercube(0).num_edges) == (0, 0)
    assert set(torus(4).weights) == {1} != set(torus(4, weighted=True).weights)


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        (random_graph, (5, 1.5)),
        (random_graph, (5, float("nan"))),
        (random_graph, (10**6, 0.5)),
        (euclidean_graph, (-1, 0.5)),
        (hypercube, (30,)),
        (grid, (0,)),
        (torus, (10**5,)),
    ],
)
def test_bad_sizes_are_refused(family, arguments):
    with pytest.raises(ck.InputError):
        family(*arguments)
