"""Shapes on which a careless method is quadratic; threads, memory and interruption."""

import numpy as np
import pytest

import cyclekit as ck
from cyclekit.generators import grid, torus
from support import SANITIZED, rounding, run_python

N = 50_000
SPOKES = np.arange(N)


def reweighted(graph, weights):
    return ck.Graph(graph.sources, graph.targets, weights)


def blocks():
    """A path of N complete graphs on four vertices."""
    corners = np.array(np.triu_indices(4, 1))
    return ck.Graph(*(corners[:, None, :] + 3 * SPOKES[None, :, None]).reshape(2, -1))


# Each with its dimension and its total weight.
SHAPES = {
    "grid": (lambda: grid(200), 199**2, 4 * 199**2),
    # All squares but one, and two cycles round.
    "torus": (lambda: torus(60, 90), 5401, 4 * 5399 + 60 + 90),
    "thin torus": (lambda: torus(1500, 30), 45001, 4 * 44999 + 30 + 1500),
    "ladder": (lambda: grid(N, 2), N - 1, 4 * (N - 1)),
    "ring": (lambda: ck.Graph(SPOKES, np.roll(SPOKES, 1)), 1, N),
    "tiny blocks": (blocks, 3 * N, 9 * N),
    "wheel": (lambda: ck.Graph([*SPOKES, *SPOKES], [*np.roll(SPOKES, 1), *[N] * N]), N, 3 * N),
    "three hubs": (
        lambda: ck.Graph(np.arange(3 * N) % 3, 3 + SPOKES.repeat(3)),
        2 * N - 2,
        8 * N - 8,
    ),
    # Each edge closes with the lightest, of weight 1.
    "bundle": (lambda: ck.Graph([0] * N, [1] * N, SPOKES + 1), N - 1, N * (N + 1) // 2 + N - 2),
    "zeros": (lambda: reweighted(grid(200), np.zeros(2 * 200 * 199)), 199**2, 0),
}


@pytest.mark.parametrize(("make", "dimension", "total"), SHAPES.values(), ids=SHAPES)
def test_large_shapes(make, dimension, total):
    graph = make()
    basis = ck.min_cycle_basis(graph)
    assert (len(basis), basis.weight) == (dimension, total)
    assert len(basis.edge_ids) <= 4 * graph.num_edges
    ck.verify(graph, basis)


def test_zero_clusters_change_no_weight_that_a_tiny_one_would_keep():
    plain = grid(60, weighted=True)
    weights = np.where(plain.weights < 5500, 0, plain.weights)
    with_zeros = ck.min_cycle_basis(reweighted(plain, weights))
    with_ones = ck.min_cycle_basis(reweighted(plain, np.maximum(weights * 10**6, 1)))
    assert [c.weight for c in with_zeros] == [c.weight // 10**6 for c in with_ones]
    ck.verify(with_zeros.graph, with_zeros)


FINGERPRINTS = """
import hashlib
from cyclekit.generators import *
ties = random_graph(3000, 0.0015)
jobs = [
    (ck.Graph(ties.sources, ties.targets, 1 + ties.weights % 3), "auto"),
    (torus(50), "auto"),
    (torus(40), "de_pina"),
    (random_graph(700, 0.01, weighted=False), "isometric"),
    (random_graph(700, 0.01, weighted=False), "horton"),
]
for graph, method in jobs:
    basis = ck.min_cycle_basis(graph, method, threads={threads})
    print(hashlib.sha256(basis.edge_ids).hexdigest())
"""


def test_the_result_does_not_depend_on_threads_or_vectors():
    alone = run_python(FINGERPRINTS.format(threads=1), CYCLEKIT_SIMD="off")
    assert run_python(FINGERPRINTS.format(threads=3)) == alone


def test_the_rounding_mode_changes_nothing():
    graph = ck.generators.euclidean_graph(30, 0.3)
    expected = ck.min_cycle_basis(graph)
    with rounding("up"):
        assert ck.min_cycle_basis(graph) == expected


@pytest.mark.skipif(SANITIZED, reason="sanitizers need an unlimited address space")
def test_only_the_named_methods_need_tables():
    code = """
    graph = ck.generators.grid(300, weighted=True)
    for method in ("isometric", "horton", "de_pina"):
        try:
            ck.min_cycle_basis(graph, method)
        except ck.InputError as error:
            print(isinstance(error, MemoryError) and "GB" in str(error) and "auto" in str(error))
    print(len(ck.min_cycle_basis(graph, threads=1)))
    """
    assert run_python(code, memory=200e6).split() == ["True", "True", "True", str(299**2)]


def test_ctrl_c_ends_every_method():
    code = """
    import signal, time
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    dense = ck.generators.euclidean_graph(900, 0.5)
    wide = ck.generators.hypercube(15, weighted=True)
    sparse = ck.generators.random_graph(8000, 0.001)
    jobs = {"auto": wide, "isometric": dense, "horton": dense, "de_pina": sparse}
    for method, graph in jobs.items():
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        try:
            ck.min_cycle_basis(graph, method)
        except KeyboardInterrupt:
            print(method)
    print(len(ck.min_cycle_basis(ck.generators.grid(3))))
    """
    assert run_python(code).split() == ["auto", "isometric", "horton", "de_pina", "4"]
