"""Seeded graph families, for benchmarks and tests."""

from ._directed import directed_torus, planted_dense, planted_sparse, quadratic_map, random_digraph
from ._feedback import random_rows, small_world
from ._undirected import euclidean_graph, grid, hypercube, random_graph, torus

__all__ = [
    "directed_torus",
    "euclidean_graph",
    "grid",
    "hypercube",
    "planted_dense",
    "planted_sparse",
    "quadratic_map",
    "random_digraph",
    "random_graph",
    "random_rows",
    "small_world",
    "torus",
]
