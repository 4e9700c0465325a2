"""Brute force in exact fractions, and small random graphs to compare the solvers with it."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import cyclekit as ck

WEIGHTS = {
    "ties": lambda rng: rng.randint(-2, 2),
    "integers": lambda rng: rng.randint(-1000, 1000),
    "near 2^63": lambda rng: rng.choice(
        [2**63 - 1 - rng.randint(0, 3), -(2**63) + rng.randint(0, 3)]
    ),
    "offset": lambda rng: 2**62 + rng.randint(0, 9),
    "decimals": lambda rng: Decimal(rng.randint(-30, 30)) / 10,
    "fractions": lambda rng: Fraction(rng.randint(-9, 9), rng.randint(1, 9)),
    "tenths": lambda rng: rng.randint(-9, 9) / 10,
    "floats": lambda rng: rng.uniform(-1, 1),
    "subnormal": lambda rng: rng.randint(-9, 9) * 5e-324,
    "all magnitudes": lambda rng: rng.choice(
        [1e308, -1e308, 5e-324, 0.0, math.ldexp(rng.uniform(-1, 1), rng.randint(-1074, 1023))]
    ),
}
TIMES = {
    "small": lambda rng: rng.randint(0, 3),
    "huge": lambda rng: rng.choice([1, 2**63 - 1 - rng.randint(0, 3)]),
    "fractions": lambda rng: Fraction(rng.randint(0, 9), rng.randint(1, 9)),
    "floats": lambda rng: rng.choice([0.0, 0.1, 0.2, rng.random(), rng.random()]),
    "all magnitudes": lambda rng: math.ldexp(1 + rng.random(), rng.randint(-1074, 1022)),
}


def random_graphs(count, weight, time=None, most_vertices=7):
    """With loops, parallel arcs, isolated vertices and several components."""
    rng = random.Random(count)
    for _ in range(count):
        n = rng.randint(1, most_vertices)
        edges = range(rng.randint(0, 5 * n // 2))
        yield ck.DiGraph(
            [rng.randrange(n) for _ in edges],
            [rng.randrange(n) for _ in edges],
            [weight(rng) for _ in edges],
            time and [time(rng) for _ in edges],
            num_vertices=n,
        )


def simple_cycles(graph):
    """Every cycle as a list of edge ids, from its least vertex."""
    arcs = list(enumerate(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)))

    def extend(visited, edges):
        for edge, (u, v) in arcs:
            if u == visited[-1] and v == visited[0]:
                yield [*edges, edge]
            elif u == visited[-1] and v > visited[0] and v not in visited:
                yield from extend([*visited, v], [*edges, edge])

    return [cycle for start in range(graph.num_vertices) for cycle in extend([start], [])]


def total(numbers, cycle):
    return sum(map(Fraction, numbers[cycle].tolist()))


def mean(graph, cycle):
    return total(graph.weights, cycle) / len(cycle)


def reachable(graph, source):
    seen = {source}
    for _ in range(graph.num_vertices):
        seen |= {v for u, v in zip(graph.sources, graph.targets, strict=True) if u in seen}
    return seen
