"""Minimum cycle bases the plain way, and small graphs that are hard on ties."""

import random
from fractions import Fraction

import cyclekit as ck

# Keyword arguments for every way to solve.
METHODS = {
    "auto": {},
    "isometric": {"method": "isometric"},
    "wheels": {"method": "isometric", "wheels": True},
    "horton": {"method": "horton"},
    "de_pina": {"method": "de_pina"},
}

WEIGHTS = {
    "unit": [1],
    "ties": [1, 2, 3],
    "zeros": [0, 0, 1, 2],
    "all zero": [0],
    "tenths": [0.1, 0.2, 0.3, 0.4, 0.0],
    "thirds": [Fraction(1, 3), Fraction(2, 3), Fraction(1, 2), 1],
    "spread": range(1, 1000),
    "int64": [2**63 - 1, 2**63 - 2, 2**62, 1],
    "wide floats": [1e-20, 3e-20, 1.0, 1e20],
    "all floats": [5e-324, 1e-300, 1.0, 2.0, 1e300],
}


def random_multigraph(rng: random.Random, n, m, weights):
    ends = [[rng.randrange(n) for _ in range(m)] for _ in range(2)]
    return ck.Graph(*ends, [rng.choice(weights) for _ in range(m)], num_vertices=n)


def exact_weights(graph, basis):
    """The weight of each cycle of a basis, without rounding."""
    weights = list(map(Fraction, graph.weights.tolist()))
    return [sum(weights[edge] for edge in cycle.edge_ids) for cycle in basis]


def minimum_weights(graph):
    """The weights of a minimum basis: a greedy choice from every even set of edges."""
    weights = list(map(Fraction, graph.weights.tolist()))
    even_sets = [0]
    by_pivot = {}  # Gaussian elimination on the edges' ends finds sets whose ends cancel
    for edge, (u, v) in enumerate(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)):
        ends, edges = (1 << u) ^ (1 << v), 1 << edge
        while ends.bit_length() in by_pivot:
            other_ends, other_edges = by_pivot[ends.bit_length()]
            ends, edges = ends ^ other_ends, edges ^ other_edges
        if ends:
            by_pivot[ends.bit_length()] = ends, edges
        else:
            even_sets += [edges ^ other for other in even_sets]

    scale = max((weight.denominator for weight in weights), default=1) * 6
    integers = [int(weight * scale) for weight in weights]
    totals = {s: sum(w for k, w in enumerate(integers) if s >> k & 1) for s in even_sets}
    span, chosen = {0}, []
    for edges in sorted(even_sets, key=totals.get):
        if edges not in span:
            span |= {edges ^ other for other in span}
            chosen.append(Fraction(totals[edges], scale))
    return chosen
