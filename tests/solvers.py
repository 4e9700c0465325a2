"""Every method of the library, with inputs of any size, for the tests of what they all share."""

from functools import partial

import numpy as np

import cyclekit as ck
from cyclekit import generators


def directed(n):
    return generators.random_digraph(n, scaled=True)


def timed(n):
    graph = generators.random_digraph(n)
    return ck.DiGraph(graph.sources, graph.targets, graph.weights, graph.weights[::-1] % 7 + 1)


def unweighted(n):
    graph = generators.random_digraph(n)
    return ck.DiGraph(graph.sources, graph.targets)


def undirected(n):
    graph = generators.random_digraph(n)
    return ck.Graph(graph.sources[: 2 * n], graph.targets[: 2 * n], graph.weights[: 2 * n])


def dense(n):
    return np.random.default_rng(0).random((n, n))


def mean(method, **options):
    return partial(ck.min_mean_cycle, method=method, **options)


def basis(method):
    return partial(ck.min_cycle_basis, method=method)


def feedback(method):
    return partial(ck.feedback_arc_set, method=method)


def minmax(method):
    return partial(ck.minmax_feedback_arc_set, method=method)


# The solver, its input, a size that it solves at once, and one that takes it many polls.
SOLVERS = {
    "sweeps": (mean("auto"), partial(generators.planted_sparse, scaled=True), 500, 300_000),
    "parametric": (mean("parametric"), directed, 500, 500_000),
    "howard": (mean("howard"), directed, 500, 500_000),
    "karp": (mean("karp"), directed, 300, 12_000),
    "two_pass": (mean("two_pass"), directed, 700, 50_000),
    "balancing": (mean("balancing", epsilon=0.005), directed, 200, 200_000),
    "matrix": (mean("two_pass"), dense, 100, 2500),
    "ratio": (ck.max_ratio_cycle, timed, 500, 1_000_000),
    "cycle_means": (partial(ck.cycle_means, method="howard"), directed, 100, 500_000),
    "geometric": (ck.max_geometric_mean_cycle, timed, 100, 1_000_000),
    "shortest": (ck.shortest_cycle, unweighted, 500, 1_000_000),
    "best cycles": (partial(ck.best_cycles, k=50), undirected, 600, 2_000_000),
    "listing": (partial(ck.best_cycles, k=None, max_length=6), directed, 300, 500_000),
    "products": (
        partial(ck.best_cycles, k=20, max_length=5, by="product", maximize=True),
        timed,
        300,
        500_000,
    ),
    "basis": (basis("auto"), undirected, 600, 100_000),
    "isometric": (basis("isometric"), undirected, 150, 6000),
    "horton": (basis("horton"), undirected, 150, 6000),
    "de_pina": (basis("de_pina"), undirected, 100, 6000),
    "rings": (ck.relevant_cycles, undirected, 600, 100_000),
    "feedback": (feedback("auto"), directed, 300, 100_000),
    "greedy": (feedback("greedy"), directed, 300, 500_000),
    "spectral": (feedback("spectral"), unweighted, 60, 200_000),
    "exact": (feedback("exact"), unweighted, 24, 200),
    "vertex set": (ck.feedback_vertex_set, directed, 300, 50_000),
    "undirected vertex set": (ck.feedback_vertex_set, undirected, 300, 100_000),
    "exact vertex set": (partial(ck.feedback_vertex_set, method="exact"), directed, 30, 300),
    "peeling": (minmax("peeling"), directed, 300, 100_000),
    "min-max spectral": (minmax("spectral"), unweighted, 60, 200_000),
    "radius": (partial(ck.min_spectral_radius, budget=1), unweighted, 60, 500_000),
}


def solve_small(name, **options):
    solve, make, size, _ = SOLVERS[name]
    return solve(make(size), **options)
