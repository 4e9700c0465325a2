"""The verifier accepts any true basis, and names the fault of a false one."""

import dataclasses
import random

import numpy as np
import pytest

import cyclekit as ck

K4 = ck.Graph([0, 1, 2, 3, 0, 1], [1, 2, 3, 0, 2, 3])


def basis_of(graph, walks, **changes):
    """The result that has these closed walks, each a list of vertices, in a simple graph."""
    steps = {}
    for edge, ends in enumerate(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)):
        steps |= {ends: (edge, 1), ends[::-1]: (edge, -1)}
    pairs = [pair for walk in walks for pair in zip(walk, walk[1:] + walk[:1], strict=True)]
    edge_ids, signs = np.array([steps[pair] for pair in pairs]).T
    fields = {
        "weight": int(graph.weights[edge_ids].sum()),
        "offsets": np.cumsum([0, *map(len, walks)]),
        "edge_ids": edge_ids,
        "signs": signs,
    }
    return ck.CycleBasis(method="auto", graph=graph, **fields | changes)


TRIANGLES = [[0, 1, 2], [0, 2, 3], [0, 1, 3]]


def test_minimality_is_not_checked():
    heavier = basis_of(K4, [[0, 1, 2], [0, 1, 3], [0, 1, 2, 3]])
    assert heavier.weight > ck.min_cycle_basis(K4).weight
    ck.verify(K4, heavier)


@pytest.mark.parametrize(
    ("walks", "changes", "reason"),
    [
        (TRIANGLES[:2], {}, "2 cycles, but a basis has 3"),
        ([*TRIANGLES, [1, 2, 3]], {}, "4 cycles, but a basis has 3"),
        ([[0, 1, 2], [0, 2, 3], [0, 1, 2, 3]], {}, "cycle 2 is a sum of other cycles"),
        ([[0, 1, 2], [2, 1, 0], [0, 2, 3]], {}, "cycle 1 is a sum of other cycles"),
        # Independent over the rationals, but each edge is in two of them.
        ([[0, 1, 2, 3], [0, 1, 3, 2], [0, 2, 1, 3]], {}, "sum of other cycles"),
        ([[0, 1], *TRIANGLES[:2]], {}, "cycle 0 passes an edge twice"),
        ([*TRIANGLES[:2], [0, 1, 2, 0, 3, 1]], {}, "cycle 2 passes a vertex twice"),
        ([[0, 1, 2, 3], [0, 1, 2], [0, 1, 3]], {}, "cycle 1 is lighter"),
        (TRIANGLES, {"weight": 8}, "stated as 8, but its edges add up to 9"),
        (TRIANGLES, {"signs": np.ones(9, dtype=int)}, "cycle 0 breaks off after edge 1"),
        (TRIANGLES, {"signs": np.zeros(9, dtype=int)}, "one sign"),
        (TRIANGLES, {"edge_ids": np.arange(9)}, "no edge 6"),
        (TRIANGLES, {"offsets": np.array([0, 3, 6])}, "offsets"),
        (TRIANGLES, {"offsets": np.array([0, 3, 3, 9])}, "cycle 1 has no edges"),
        (TRIANGLES, {"offsets": np.array([0, 99, 6, 9])}, "cycle 1 has no edges"),
    ],
)
def test_false_bases_are_refused(walks, changes, reason):
    with pytest.raises(ck.VerificationError, match=reason):
        ck.verify(K4, basis_of(K4, walks, **changes))


def test_a_basis_of_another_graph_is_refused():
    basis = ck.min_cycle_basis(ck.Graph([0, 1, 2], [1, 2, 0], [1, 2, 3]))
    for other in (
        ck.Graph([0, 1, 2], [1, 2, 0], [3, 2, 1]),
        ck.Graph([0, 1, 2], [1, 2, 0], [1, 2, 3], labels=["a", "b", "c"]),
        ck.Graph([0, 1, 2, 2], [1, 2, 0, 3], [1, 2, 3, 4]),
    ):
        with pytest.raises(ck.VerificationError, match="basis"):
            ck.verify(other, basis)
    with pytest.raises(ck.VerificationError, match="total weight"):
        ck.verify(basis.graph, dataclasses.replace(basis, weight=None))


def test_independence_matches_plain_elimination():
    rng = random.Random(0)
    graph = ck.generators.random_graph(6, 1, weighted=False)
    outcomes = set()
    for _ in range(150):
        walks = sorted((rng.sample(range(6), rng.randint(3, 6)) for _ in range(10)), key=len)
        basis = basis_of(graph, walks)
        span = {0}
        for row in abs(basis.matrix()) @ (1 << np.arange(15)):
            span |= {row ^ other for other in span}
        outcomes.add(independent := len(span) == 2**10)
        if independent:
            ck.verify(graph, basis)
        else:
            with pytest.raises(ck.VerificationError, match="sum of other cycles"):
                ck.verify(graph, basis)
    assert outcomes == {True, False}
