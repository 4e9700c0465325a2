"""The verifier accepts exactly the minimum bases, and names the fault of any other."""

import dataclasses
import json
import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from basis.brute_force import WEIGHTS, exact_weights, minimum_weights, random_multigraph
from cyclekit import _core
from cyclekit._graph import internals
from cyclekit._results import undirected_cycle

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


def test_a_heavier_basis_is_refused_with_a_lighter_cycle():
    heavier = basis_of(K4, [[0, 1, 2], [0, 1, 3], [0, 1, 2, 3]])
    with pytest.raises(ck.VerificationError, match="its cycle 2 of weight 4 can be") as caught:
        ck.verify(K4, heavier)
    assert set(caught.value.cycle.vertices) in ({0, 2, 3}, {1, 2, 3})
    assert pickle.loads(pickle.dumps(caught.value)).cycle == caught.value.cycle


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
        reason = "not minimum" if independent else "sum of other cycles"
        with pytest.raises(ck.VerificationError, match=reason):
            ck.verify(graph, basis)
    assert outcomes == {True, False}


def undirected_cycles(graph):
    """Every simple cycle once, from its edge of lowest id."""
    ends = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))

    def extend(visited, steps):
        if visited[-1] == visited[0]:
            ids, signs = np.array(steps).T
            yield undirected_cycle(graph, ids.astype(np.int32), signs.astype(np.int8))
            return
        for edge in set(range(steps[0][0], len(ends))) - {edge for edge, _ in steps}:
            for sign in (1, -1):
                u, v = ends[edge][::sign]
                if u == visited[-1] and v not in visited[1:]:
                    yield from extend([*visited, v], [*steps, (edge, sign)])

    return [cycle for edge, pair in enumerate(ends) for cycle in extend(pair, [(edge, 1)])]


def is_independent(cycles):
    by_pivot = {}
    for cycle in cycles:
        row = sum(1 << edge for edge in cycle.edge_ids.tolist())
        while row.bit_length() in by_pivot:
            row ^= by_pivot[row.bit_length()]
        if not row:
            return False
        by_pivot[row.bit_length()] = row
    return True


def require_improves(graph, cycles, error):
    """The error's cycle is real, and can replace a heavier one of the basis."""
    ck.verify(graph, error.cycle)
    k = int(str(error).partition("its cycle ")[2].split()[0])
    lighter, heavier = exact_weights(graph, [error.cycle, cycles[k]])
    assert lighter < heavier
    assert is_independent([*cycles[:k], error.cycle, *cycles[k + 1 :]])


@pytest.mark.parametrize("weights", WEIGHTS)
def test_of_all_bases_one_exchange_away_only_the_minimum_ones_pass(weights):
    """The second-lightest basis is one exchange away from a minimum one."""
    rng, outcomes = random.Random(1), Counter()
    for _ in range(12):
        graph = random_multigraph(rng, rng.randint(2, 6), rng.randint(4, 8), WEIGHTS[weights])
        basis, least = list(ck.min_cycle_basis(graph)), sum(minimum_weights(graph))
        for other in undirected_cycles(graph):
            for k in range(len(basis)):
                cycles = [*basis[:k], other, *basis[k + 1 :]]
                if not is_independent(cycles):
                    continue
                outcomes[is_minimum := sum(exact_weights(graph, cycles)) == least] += 1
                if is_minimum:
                    ck.verify(graph, cycles, strict=True)
                    continue
                with pytest.raises(ck.VerificationError, match="not minimum") as caught:
                    ck.verify(graph, cycles)
                require_improves(graph, cycles, caught.value)
    assert outcomes[True]
    assert outcomes[False] or weights == "all zero"


SHAPES = {
    "torus": lambda rng: ck.generators.torus(12),
    "grid with many searches": lambda rng: ck.generators.grid(50),
    "hypercube": lambda rng: ck.generators.hypercube(6),
    "dense": lambda rng: ck.generators.random_graph(25, 0.8),
    "sparse": lambda rng: random_multigraph(rng, 300, 550, [1]),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("pool", [[2], [0, 2, 2, 3, 5], range(100), [2**k for k in range(20)]])
def test_after_a_change_of_weight_a_basis_passes_only_if_it_is_still_minimum(shape, pool):
    rng = random.Random(2)
    ends = (first := SHAPES[shape](rng)).sources, first.targets
    weights = np.array(rng.choices(pool, k=first.num_edges))
    basis = ck.min_cycle_basis(ck.Graph(*ends, weights))
    offsets, edge_ids = basis.offsets, basis.edge_ids
    for _ in range(8):
        changed = weights.copy()
        for edge in rng.sample(range(len(weights)), 2):
            changed[edge] = rng.choice([0, 1, changed[edge] + 1, 2 * changed[edge], 3 * max(pool)])
        graph = ck.Graph(*ends, changed)
        verdicts = [
            _core.check.basis(internals(graph).native, offsets, edge_ids, _core.Run(threads, None))
            for threads in (1, 3)
        ]
        one, three = (verdict.get("improvement") for verdict in verdicts)
        assert (one is None) == (changed[edge_ids].sum() == ck.min_cycle_basis(graph).weight)
        np.testing.assert_equal(one, three)


def test_every_forged_field_of_a_basis_is_refused():
    rng = random.Random(3)
    for name in ("ties", "zeros", "tenths", "thirds"):
        graph = random_multigraph(rng, 7, 14, WEIGHTS[name])
        basis = ck.min_cycle_basis(graph)
        weight = basis.weight
        forged = [{"weight": np.nextafter(weight, 0) if name == "tenths" else weight - 1}]
        forged.append({"graph": ck.Graph(graph.sources, graph.targets, graph.weights + 1)})
        forged.append({"graph": ck.Graph(graph.targets, graph.sources, graph.weights)})
        is_loop = (graph.sources == graph.targets)[basis.edge_ids]
        for field in ("offsets", "edge_ids", "signs"):
            for place in range(len(getattr(basis, field))):
                array = getattr(basis, field).copy()
                array[place] = -array[place] if field == "signs" else array[place] + 1
                if field != "signs" or not is_loop[place]:
                    forged.append({field: array})
        for change in forged:
            with pytest.raises(ck.VerificationError):
                ck.verify(graph, dataclasses.replace(basis, **change))


def test_one_cycle_of_a_basis_passes_and_a_forged_one_does_not():
    edges = [("a", "b", 1), ("c", "b", 2), ("a", "c", 3), ("c", "d", 4), ("a", "d", 4)]
    graph = ck.Graph.from_edges(edges)
    for cycle in ck.min_cycle_basis(edges):
        ck.verify(edges, cycle, strict=True)
        ck.verify(graph, ck.Cycle(**cycle.__getstate__()))  # as version 0.1 pickled it
        for change in (
            {"weight": cycle.weight - 1},
            {"vertices": cycle.vertices[::-1]},
            {"edges": cycle.edges[::-1]},
            {"edge_ids": cycle.edge_ids[::-1]},
        ):
            with pytest.raises(ck.VerificationError):
                ck.verify(edges, dataclasses.replace(cycle, **change))


def test_the_cycles_of_networkx():
    nx = pytest.importorskip("networkx")
    rng = random.Random(4)
    graph = nx.relabel_nodes(nx.gnm_random_graph(12, 26, seed=1), "v{}".format)
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.randint(1, 9)
    ck.verify(graph, nx.minimum_cycle_basis(graph, "weight"), strict=True)
    shortest = nx.minimum_cycle_basis(graph)
    ck.verify(graph, shortest, weight=None)
    ck.verify(graph, [set(cycle) for cycle in shortest], weight=None)
    ck.verify(graph, [[*cycle, cycle[0]] for cycle in shortest], weight=None)
    for heavier in (shortest, nx.cycle_basis(graph)):
        with pytest.raises(ck.VerificationError, match="not minimum") as caught:
            ck.verify(graph, heavier)
        assert all(graph.has_edge(*edge) for edge in caught.value.cycle.edges)


def test_the_cycles_of_igraph():
    igraph = pytest.importorskip("igraph")
    rng = random.Random(5)
    ours = random_multigraph(rng, 15, 45, [1])
    graph = igraph.Graph(15, list(zip(ours.sources.tolist(), ours.targets.tolist(), strict=True)))
    assert any(graph.is_loop())
    assert graph.has_multiple()
    ck.verify(graph, graph.minimum_cycle_basis(), strict=True)
    ck.verify(graph, graph.minimum_cycle_basis(use_cycle_order=False))
    with pytest.warns(UserWarning, match="read as lists of edge ids") as warned:
        ck.verify(ours, graph.minimum_cycle_basis())
    assert warned[0].filename == __file__
    with pytest.raises(ck.VerificationError, match="not minimum"):
        ck.verify(graph, graph.fundamental_cycles())
    two_triangles = igraph.Graph([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])
    for cycles, reason in (
        ([(0, 1, 2), (0, 1, 2, 3, 4, 5)], "cycle 1 falls into several"),
        ([(0, 1, 2), (3, 4)], "cycle 1 has 1 of its edges at the vertex 3"),
        ([(0, 1, 2), (3, 3)], "cycle 1 passes an edge twice"),
        ([(0, 1, 2), (3, 4, 6)], "no edge 6"),
    ):
        with pytest.raises(ck.VerificationError, match=reason):
            ck.verify(two_triangles, cycles)


@pytest.mark.parametrize(
    ("cycles", "error", "reason"),
    [
        ([], ck.VerificationError, "0 cycles, but a basis has 4"),
        ([["a", "b", "z"]], ck.VerificationError, "'z', which is no vertex"),
        ([["a", "b", "d"]], ck.VerificationError, r"needs an edge \('b', 'd'\)"),
        ([["a", "b", "a", "c"]], ck.VerificationError, "passes a vertex twice"),
        ([["a", "b"]], ck.VerificationError, "passes an edge twice"),
        ([[]], ck.VerificationError, "cycle 0 has no edges"),
        ([["a", "c", "d"]], ck.InputError, "which of the parallel edges"),
        (["abc"], ck.InputError, "item 0 is 'abc'"),
        ([1, 2], ck.InputError, "item 0 is 1"),
    ],
)
def test_a_false_list_of_vertices_is_refused(cycles, error, reason):
    edges = list(map(tuple, ["ab", "bc", "ca", "cd", "cd", "da", "dd"]))
    with pytest.raises(error, match=reason):
        ck.verify(edges, cycles)


def test_lists_of_vertices_may_be_loops_and_pairs():
    ck.verify([("a", "a"), ("a", "b"), ("b", "a")], [["b", "a"], ["a"]])
    ck.verify([("a", "b")], [])


def test_a_negative_weight_is_an_input_error():
    with pytest.raises(ck.InputError, match="edge 1: the weight is negative"):
        ck.verify([(0, 1, 1), (1, 2, -1), (2, 0, 1)], [[0, 1, 2]])


def test_the_proof_can_be_interrupted():
    def interrupt(done, total):
        raise KeyboardInterrupt

    # Two tori with heavy edges between them: each heavy edge has a search of the whole graph.
    torus, n = ck.generators.torus(90), 90 * 90
    sources = np.concatenate([torus.sources, torus.sources + n, np.arange(n)])
    targets = np.concatenate([torus.targets, torus.targets + n, np.arange(n) + n])
    weights = np.where(np.arange(5 * n) < 4 * n, 0, 1)
    basis = ck.min_cycle_basis(graph := ck.Graph(sources, targets, weights))
    with pytest.raises(KeyboardInterrupt):
        _core.check.basis(
            internals(graph).native, basis.offsets, basis.edge_ids, _core.Run(2, interrupt)
        )


@pytest.mark.parametrize("folder", ["basis", "networks"])
def test_real_graphs_verify_strictly(shared, folder):
    for name, entry in json.loads((shared / "data" / folder / "expected.json").read_text()).items():
        graph = ck.read(shared / "data" / folder / name, directed=False)
        basis = ck.min_cycle_basis(graph)
        assert basis.weight == Fraction(entry.get("weighted_total") or entry["weight"])
        ck.verify(graph, basis, strict=True)
