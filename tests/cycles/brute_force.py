"""Every simple cycle of a small graph, in exact fractions, and random questions to ask of one."""

import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx

import cyclekit as ck

SUMS = {
    "unit": lambda rng: 1,
    "ties": lambda rng: rng.randint(0, 2),
    "mostly positive": lambda rng: rng.randint(-2, 9),
    "signed": lambda rng: rng.randint(-5, 5),
    "huge": lambda rng: rng.choice([-(2**63), 2**63 - 1, 2**62, 2**62 + 1, 1, 0, 2**63 - 2]),
    "tenths": lambda rng: rng.choice([0.1, 0.2, 0.3, 0.7, -0.1]),
    "wide floats": lambda rng: rng.choice([1, 1, 1, -1]) * 10.0 ** rng.choice([-9, 0, 25]),
    "all floats": lambda rng: rng.choice([5e-324, -5e-324, 1e-300, 1.0, 1.7e308, 0.0]),
    "fractions": lambda rng: Fraction(rng.randint(-2, 12), rng.randint(1, 6)),
}
RATES = {
    "ones": lambda rng: 1,
    "integers": lambda rng: rng.choice([1, 2, 3, 4, 6]),
    "fractions": lambda rng: Fraction(rng.randint(1, 6), rng.randint(1, 3)),
    "last bits": lambda rng: 1 + rng.randint(-1, 5) * 2.0**-52,
    "floats": lambda rng: rng.choice([5e-324, 0.1, 10.0, 0.5, 2.0, 1e308]),
    "wide": lambda rng: 1 + Fraction(rng.randint(-1, 6), 10**40 + rng.randint(0, 1)),
    "tiny": lambda rng: Decimal(rng.randint(1, 4)).scaleb(-30),
}


def all_cycles(edges, directed):
    """Returns the set of edge ids of each simple cycle."""
    steps = [(u, v, edge) for edge, (u, v, _) in enumerate(edges)]
    steps += [] if directed else [(v, u, edge) for u, v, edge in steps]
    found = set()

    def extend(path, used):
        for u, v, edge in steps:
            if u == path[-1] and edge not in used:
                if v == path[0]:
                    found.add(used | {edge})
                elif v > path[0] and v not in path:
                    extend([*path, v], used | {edge})

    for root in {u for u, _, _ in steps}:
        extend([root], frozenset())
    return found


def rank(edges, cycle, by="weight", maximize=False):
    """Returns what orders the cycles. Its first entry is below 0 if the cycle improves."""
    weights = [Fraction(edges[edge][2]) for edge in cycle]
    value = sum(weights) if by == "weight" else math.prod(weights) - 1
    return -value if maximize else value, len(cycle)


def random_case(rng, draw, directed):
    """Returns edges with loops and parallel ones, and the graph that numbers them the same way."""
    n = rng.randint(1, 7)
    ends = [
        (rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, 22 if directed else 13))
    ]
    graph = nx.empty_graph(n, nx.MultiDiGraph if directed else nx.MultiGraph)
    graph.add_weighted_edges_from(
        (u, v, draw(rng)) for u, v in ends if u != v or rng.random() < 0.3
    )
    return list(graph.edges(data="weight")), graph


def complete(n, weight_of):
    return [(u, v, weight_of(u, v)) for u in range(n) for v in range(n) if u != v]


def diamonds(count, kind=ck.DiGraph):
    """Returns a ring of diamonds, which has 2**count cycles all the way round."""
    sides = [
        (3 * k, 3 * k + side, 3 * (k + 1) % (3 * count)) for k in range(count) for side in (1, 2)
    ]
    return kind.from_edges([edge for u, v, w in sides for edge in ((u, v), (v, w))])
