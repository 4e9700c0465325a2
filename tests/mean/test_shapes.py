"""The generated families, and graphs that are extreme in one way."""

from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit import generators

METHODS = ["auto", "parametric", "howard"]
FAMILIES = [
    (generators.random_digraph, 2000),
    (generators.directed_torus, 40),
    (generators.planted_sparse, 1000),
    (generators.planted_dense, 150),
]


def renumbered(graph, numbers):
    return ck.DiGraph(numbers[graph.sources], numbers[graph.targets], graph.weights)


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize(("family", "size"), FAMILIES)
def test_families_are_proven_in_any_vertex_order(family, size, scaled):
    graph = family(size, seed=1, scaled=scaled)
    n = graph.num_vertices
    optima = set()
    for numbers in (np.arange(n), np.arange(n)[::-1], np.random.default_rng(0).permutation(n)):
        copy = renumbered(graph, numbers)
        for method in METHODS:
            result = ck.min_mean_cycle(copy, method)
            assert result.optimal
            ck.verify(copy, result)
            optima.add(result.exact)
    assert len(optima) == 1


def test_the_quadratic_map_is_proven():
    graph = generators.quadratic_map(4000)
    assert 2.9 < graph.num_edges / 4000 < 3.1
    result = ck.min_mean_cycle(graph)
    assert result.optimal
    ck.verify(graph, result)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shuffle", [False, True])
def test_long_graphs_need_neither_recursion_nor_quadratic_time(method, shuffle):
    n = 200_000
    v = np.random.default_rng(0).permutation(n) if shuffle else np.arange(n)[::-1]
    falling = -np.arange(n)
    with pytest.raises(ck.NoCycleError):
        ck.min_mean_cycle(ck.DiGraph(v[:-1], v[1:], falling[1:]), method)
    ring = ck.DiGraph(v, np.roll(v, -1), falling)
    assert ck.min_mean_cycle(ring, method).exact == Fraction(1 - n, 2)
    path_from_a_loop = ck.DiGraph(np.r_[v[0], v[:-1]], v, falling)
    assert ck.min_mean_cycle(path_from_a_loop, method).exact == 0
    assert ck.negative_cycle(path_from_a_loop) is None
    pairs = ck.DiGraph(v, v[np.arange(n) ^ 1], falling)
    assert ck.min_mean_cycle(pairs, method).exact == Fraction(3 - 2 * n, 2)
    assert len(ck.cycle_means(pairs, method)) == n // 2


@pytest.mark.parametrize("maximize", [False, True])
def test_differences_that_doubles_cannot_see(maximize):
    # The searches see all loops as equal, so the proof has to find the best.
    n = 3000
    sign = -1 if maximize else 1
    v = np.arange(n)
    sources, targets = np.r_[v, v[:-1]], np.r_[v, v[1:]]
    weights = [sign * (2**62 + (k * 7919) % 499) for k in range(n)] + [0] * (n - 1)
    graph = ck.DiGraph(sources, targets, weights)
    result = (ck.max_mean_cycle if maximize else ck.min_mean_cycle)(graph)
    assert result.exact == sign * 2**62
    ck.verify(graph, result)


def test_a_hidden_cycle_beside_a_long_shuffled_path():
    planted = generators.planted_sparse(20_000)
    path = 20_000 + np.random.default_rng(0).permutation(500_000)
    graph = ck.DiGraph(
        np.r_[planted.sources, path[:-1]],
        np.r_[planted.targets, path[1:]],
        np.r_[planted.weights, np.full(len(path) - 1, -5)],
    )
    assert ck.min_mean_cycle(graph).exact == Fraction(-1, 20_000)


def test_generators_are_seeded():
    for family, size in FAMILIES:
        first, again, other = (family(size, seed=seed).weights for seed in (1, 1, 2))
        assert np.array_equal(first, again)
        assert not np.array_equal(first, other)
        scaled = family(size, scaled=True).weights
        assert (scaled.min(), scaled.max()) == (0, 1)


def test_quadratic_map_arcs_cover_the_true_images():
    n, a, delta = 200, 1.9, 0.001
    graph = generators.quadratic_map(n, a, delta)
    columns = (graph.sources.tolist(), graph.targets.tolist())
    weight = dict(zip(zip(*columns, strict=True), graph.weights.tolist(), strict=True))
    left = np.r_[np.linspace(-2, -delta, 101)[:-1], np.linspace(delta, 2, 101)[:-1]]
    x = np.random.default_rng(0).uniform(-1.97, 1.97, 5000)
    x = x[(abs(x) > delta) & (abs(a - x * x) > delta)]
    for point, u, v in zip(x, *(np.searchsorted(left, y) - 1 for y in (x, a - x * x)), strict=True):
        assert weight[u, v] <= np.log(abs(2 * point))
