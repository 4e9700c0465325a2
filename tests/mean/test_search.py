"""Graphs whose shape and size send the default search down each of its paths."""

from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._mean.result import unchanged_integers


def weights(rng, count, least=1, most=10_000):
    return rng.integers(least, most + 1, count)


def ring(rng, n):
    """Its only cycle is long, so a shuffled copy is renumbered at once, in depth-first order."""
    v = np.arange(n)
    return v, np.roll(v, -1), weights(rng, n)


def chords(rng, n):
    u = rng.integers(n, size=n // 10)
    s, t, w = ring(rng, n)
    return np.r_[s, u], np.r_[t, (u + weights(rng, len(u), 2, 50)) % n], np.r_[w, w[: len(u)]]


def layers(rng, n):
    """A depth-first order winds around it, so it needs the order of a wave."""
    s = np.arange(n // 8 * 8).repeat(3)
    return s, (s // 8 * 8 + 8) % (n // 8 * 8) + rng.integers(8, size=len(s)), weights(rng, len(s))


def torus(rng, n):
    """Its cycles are short, so only its slow growth shows that it is long."""
    grid = np.arange(int(n**0.5) ** 2).reshape(int(n**0.5), -1)
    t = np.r_[np.roll(grid, -1, 0).ravel(), np.roll(grid, -1, 1).ravel()]
    return np.tile(grid.ravel(), 2), t, weights(rng, len(t))


def ladder(rng, n):
    """One label at a time travels along it, which is work for the list."""
    v = np.arange(n - 1)
    return np.r_[v, v + 1, n - 1], np.r_[v + 1, v, 0], np.r_[0 * v, weights(rng, n - 1, 1, 99), -1]


def deep(rng, n):
    """It is acyclic but for pairs, and its best paths are long, so the sweeps stall."""
    v = np.arange(n - 1)
    later = v + 1 + (rng.random(n - 1) * (n - 1 - v)).astype(int)
    back = weights(rng, len(v[::2]), 20_000, 30_000)
    return (
        np.r_[v, v, v[::2] + 1],
        np.r_[v + 1, later, v[::2]],
        np.r_[-weights(rng, 2 * n - 2), back],
    )


def necklace(rng, n):
    """Its best cycle runs against the numbering within each bead, so it needs descents."""
    n = n // 20 * 20
    v, exits = np.arange(n), np.arange(10, n, 20)
    s = np.r_[v, v, exits]
    t = np.r_[
        v // 20 * 20 + (v + 1) % 20, v // 20 * 20 + rng.integers(20, size=n), (exits + 10) % n
    ]
    return s, t, np.r_[weights(rng, 2 * n, 1000), np.full(len(exits), -30_000)]


def hidden_tour(rng, n):
    """Its numbering looks good and is not, and no other is better."""
    s, t, w = torus(rng, n)
    tour, shift = rng.permutation(s.max() + 1), rng.integers(100_000, size=s.max() + 1)
    s, t = np.r_[s, tour], np.r_[t, np.roll(tour, -1)]
    return s, t, np.r_[w, -1, np.zeros(len(tour) - 1, dtype=int)] + shift[s] - shift[t]


def hubs(rng, n):
    """A few vertices have more arcs than one batch holds."""
    s = np.r_[np.arange(n).repeat(2), np.arange(3).repeat(1500)]
    return s, rng.integers(n, size=len(s)), weights(rng, len(s))


SHAPES = [ring, chords, layers, torus, ladder, deep, necklace, hidden_tour, hubs]


def numberings(shape, n, seed):
    """Yields the shape's arcs as numbered, reversed and shuffled."""
    rng = np.random.default_rng(seed)
    s, t, w = shape(rng, n)
    n = max(s.max(), t.max()) + 1
    for number in (np.arange(n), np.arange(n)[::-1], rng.permutation(n)):
        yield number[s], number[t], w


def karp(s, t, w):
    """Returns the least mean by Karp's formula, for integer weights."""
    n, far = max(s.max(), t.max()) + 1, 2**60
    table = np.full((n + 1, n), far)
    table[0] = 0
    for k in range(n):
        np.minimum.at(table[k + 1], t, np.where(table[k, s] < far, table[k, s] + w, far))
    # Distinct means of these sizes differ by far more than the rounding of a double.
    means = (table[n] - table[:n]) / np.arange(n, 0, -1)[:, None]
    v = np.where(table[n] < far, means.max(axis=0), np.inf).argmin()
    k = means[:, v].argmax()
    return Fraction(int(table[n, v] - table[k, v]), int(n - k))


def assert_negative_cycles_agree(s, t, w, least_mean):
    """Shifts the weights so that the least mean is just below 0, and then just not."""
    floor = least_mean.numerator // least_mean.denominator
    assert ck.negative_cycle(ck.DiGraph(s, t, w - floor)) is None
    graph = ck.DiGraph(s, t, w - floor - 1)
    cycle = ck.negative_cycle(graph)
    assert graph.weights[cycle.edge_ids].sum() < 0
    ck.verify(graph, cycle)


@pytest.mark.parametrize("n", [300, 800])
@pytest.mark.parametrize("shape", SHAPES)
def test_means_and_negative_cycles_agree_with_karps_formula(shape, n):
    s, t, w = next(numberings(shape, n, seed=n))
    least, greatest = karp(s, t, w), -karp(s, t, -w)
    for s, t, w in numberings(shape, n, seed=n):
        assert ck.min_mean_cycle(ck.DiGraph(s, t, w)).exact == least
        assert ck.max_mean_cycle(ck.DiGraph(s, t, w)).exact == greatest
        assert ck.min_mean_cycle(ck.DiGraph(s, t, w / 1024)).exact == least / 1024
        assert_negative_cycles_agree(s, t, w, least)


@pytest.mark.parametrize("shape", SHAPES)
def test_larger_graphs_agree_with_the_parametric_method(shape):
    s, t, w = next(numberings(shape, 10_000, seed=1))
    times = weights(np.random.default_rng(0), len(w), 1, 30)
    questions = [
        (ck.min_mean_cycle, w, None),
        (ck.min_mean_cycle, w / 7, None),
        (ck.min_ratio_cycle, w, times),
        (ck.max_ratio_cycle, w / 7, times / 3),
    ]
    optima = [
        solve(ck.DiGraph(s, t, *numbers), "parametric").exact for solve, *numbers in questions
    ]
    for s, t, w in numberings(shape, 10_000, seed=1):
        for (solve, *numbers), optimum in zip(questions, optima, strict=True):
            graph = ck.DiGraph(s, t, *numbers)
            result = solve(graph)
            assert result.exact == optimum
            ck.verify(graph, result)
        assert_negative_cycles_agree(s, t, w, optima[0])


@pytest.mark.parametrize("shape", [chords, torus, hubs])
def test_a_source_sees_only_the_cycles_that_it_reaches(shape):
    # Two copies, of which only the first has a negative cycle, and an arc from it to the second.
    *_, (s, t, w) = numberings(shape, 2000, seed=2)
    best = ck.min_mean_cycle(ck.DiGraph(s, t, w))
    n, floor, v = max(s.max(), t.max()) + 1, int(best.exact), best.vertices[0]
    graph = ck.DiGraph(
        np.r_[s, s + n, v],
        np.r_[t, t + n, v + n],
        np.r_[w - floor - 1, w - floor, 0],
        num_vertices=2 * n + 1,
    )
    assert ck.negative_cycle(graph, source=v + n) is None
    assert ck.negative_cycle(graph, source=2 * n) is None
    ck.verify(graph, ck.negative_cycle(graph, source=v))


@pytest.mark.parametrize(
    ("shape", "n"),
    [(hubs, 530_000), (torus, 530_000), (layers, 352_000)],
    ids=lambda x: getattr(x, "__name__", x),
)
def test_any_number_of_threads_gives_the_same_cycle_and_potentials(shape, n):
    # A second thread starts at 2**20 arcs. Weights from 0 to 9 make many paths tie.
    *_, (s, t, w) = numberings(shape, n, seed=3)
    graph = ck.DiGraph(s, t, w % 10, w % 3 + 1)
    for solve in (ck.min_mean_cycle, ck.max_ratio_cycle):
        alone, shared = (solve(graph, threads=threads) for threads in (1, 3))
        ck.verify(graph, shared)
        assert np.array_equal(alone.edge_ids, shared.edge_ids)
        assert np.array_equal(*(unchanged_integers(r).integers for r in (alone, shared)))
    shifted = ck.DiGraph(s, t, w % 10 - 4)
    assert ck.negative_cycle(shifted, threads=1) == ck.negative_cycle(shifted, threads=3)
    ck.verify(graph, ck.cycle_means(graph, threads=3))
