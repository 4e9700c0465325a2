"""Every method finds a minimum basis."""

import csv
import gzip
import json
import random

import numpy as np
import pytest

import cyclekit as ck
from basis.brute_force import METHODS, WEIGHTS, exact_weights, minimum_weights, random_multigraph
from cyclekit import _core
from cyclekit._graph import internals

every_method = pytest.mark.parametrize("options", METHODS.values(), ids=METHODS)
every_kind = pytest.mark.parametrize("kind", WEIGHTS)


def with_weights(graph, rng, weights):
    drawn = [rng.choice(weights) for _ in range(graph.num_edges)]
    return ck.Graph(graph.sources, graph.targets, drawn, num_vertices=graph.num_vertices)


@every_kind
def test_small_graphs_match_brute_force(kind):
    rng = random.Random(kind)
    for _ in range(60):
        n = rng.randint(1, 10)
        graph = random_multigraph(rng, n, rng.randint(0, n + 7), WEIGHTS[kind])
        expected = minimum_weights(graph)
        for options in METHODS.values():
            basis = ck.min_cycle_basis(graph, **options)
            assert exact_weights(graph, basis) == expected
            ck.verify(graph, basis)
        # Isolated vertices keep the graph from the method for small graphs.
        padded = ck.Graph(graph.sources, graph.targets, graph.weights, num_vertices=200)
        assert exact_weights(graph, ck.min_cycle_basis(padded)) == expected


@pytest.mark.parametrize("kind", ["unit", "ties", "zeros", "spread"])
def test_graphs_around_the_largest_small_size(kind):
    rng = random.Random(kind)
    for n in (2, 20, 64, 100, 127, 128, 129):
        for m in (63, 64, 65, 127, 128, 129):
            graph = random_multigraph(rng, n, m, WEIGHTS[kind])
            ck.verify(graph, ck.min_cycle_basis(graph), strict=True)


def holed_torus(rng, sides):
    """A shuffled torus of any dimension, without some of its vertices and with a twist."""
    vertices = np.arange(np.prod(sides)).reshape(sides)
    steps = [np.roll(vertices, -1, axis) for axis in range(len(sides))]
    steps[0][-1] = rng.choice([np.flip, np.copy])(steps[0][-1])  # a flip makes a Klein bottle
    sources, targets = np.tile(vertices.ravel(), len(sides)), np.concatenate(steps, axis=None)
    gone = rng.sample(range(vertices.size), int(vertices.size * rng.choice([0, 0.02, 0.2])))
    kept = ~np.isin(sources, gone) & ~np.isin(targets, gone)
    names = np.array(rng.sample(range(vertices.size), vertices.size))
    return ck.Graph(names[sources[kept]], names[targets[kept]])


@pytest.mark.parametrize("kind", ["unit", "ties", "zeros", "tenths", "spread"])
def test_long_witnesses_are_searched_in_groups(kind):
    rng = random.Random(kind)
    for dimension, low, high in [(2, 9, 40), (3, 5, 11)] * 6:
        sides = [rng.randint(low, high) for _ in range(dimension)]
        graph = with_weights(holed_torus(rng, sides), rng, WEIGHTS[kind])
        ck.verify(graph, ck.min_cycle_basis(graph), strict=True)


@pytest.mark.parametrize("kind", ["unit", "spread"])
def test_an_expander_fills_a_wide_table(kind):
    rng = random.Random(kind)
    n = 12_000
    ends = np.array(rng.sample(range(3 * n), 3 * n)).reshape(2, -1) // 3
    graph = with_weights(ck.Graph(*ends), rng, WEIGHTS[kind])
    basis = ck.min_cycle_basis(graph, threads=3)
    ck.verify(graph, basis, strict=True)
    assert np.array_equal(ck.min_cycle_basis(graph, threads=1).edge_ids, basis.edge_ids)


def hubs(rng):
    """Three vertices of high degree on a sparse graph, so that witnesses are left to the rounds."""
    rest = random_multigraph(rng, 200, 120, [1])
    spokes = [(hub, v) for hub in range(3) for v in range(3, 200) if rng.random() < 0.8]
    return ck.Graph.from_edges([*zip(rest.sources, rest.targets, strict=True), *spokes])


FAMILIES = {
    "sparse": lambda rng: random_multigraph(rng, 300, 420, [1]),
    "expander": lambda rng: random_multigraph(rng, 250, 750, [1]),
    "dense": lambda rng: random_multigraph(rng, 40, 600, [1]),
    "bundles": lambda rng: random_multigraph(rng, 4, 600, [1]),
    "torus": lambda rng: ck.generators.torus(13, 19),
    "thin torus": lambda rng: ck.generators.torus(3, 80),
    "hypercube": lambda rng: ck.generators.hypercube(7),
    "hubs": hubs,
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("kind", ["unit", "ties", "zeros", "tenths", "spread", "wide floats"])
def test_methods_agree_on_larger_graphs(family, kind):
    rng = random.Random(family + kind)
    graph = with_weights(FAMILIES[family](rng), rng, WEIGHTS[kind])
    bases = [ck.min_cycle_basis(graph, **options) for options in METHODS.values()]
    expected = exact_weights(graph, bases[0])
    for basis in bases:
        assert exact_weights(graph, basis) == expected
        ck.verify(graph, basis)


@pytest.mark.parametrize(
    "graph",
    [
        ck.generators.random_graph(1200, 0.004),
        ck.generators.random_graph(1200, 0.005, weighted=False),
        ck.generators.euclidean_graph(300, 0.1),
        ck.generators.euclidean_graph(120, 0.7),
        ck.generators.torus(30, 41, weighted=True),
    ],
    ids=repr,
)
def test_methods_agree_where_witnesses_fill_in_and_bands_overflow(graph):
    found = [ck.min_cycle_basis(graph, name) for name in ("auto", "isometric", "de_pina")]
    assert len({tuple(cycle.weight for cycle in basis) for basis in found}) == 1
    ck.verify(graph, found[0])


@every_method
@pytest.mark.parametrize("kind", ["ties", "tenths"])
def test_weights_do_not_depend_on_the_order_of_vertices_or_edges(options, kind):
    rng = random.Random(kind)
    graph = random_multigraph(rng, 60, 150, WEIGHTS[kind])
    expected = [cycle.weight for cycle in ck.min_cycle_basis(graph, **options)]
    for _ in range(5):
        names, order = np.array(rng.sample(range(60), 60)), rng.sample(range(150), 150)
        ends = names[graph.targets[order]], names[graph.sources[order]]
        shuffled = ck.min_cycle_basis(ck.Graph(*ends, graph.weights[order]), **options)
        assert [cycle.weight for cycle in shuffled] == expected


@every_method
def test_floats_are_compared_exactly(options):
    # In floats 0.1 + 0.2 > 0.3, and 1e16 + 1 rounds to 1e16; the lighter path must close edge 0.
    close = [("u", "v", 5.0), ("u", "x", 0.1), ("x", "v", 0.2), ("u", "v", 0.3)]
    assert ck.min_cycle_basis(close, **options)[1].edge_ids.tolist() == [0, 3]
    absorbed = [("u", "v", 1e17), ("u", "x", 1e16), ("x", "v", 1.0), ("u", "v", 1e16)]
    assert ck.min_cycle_basis(absorbed, **options)[1].edge_ids.tolist() == [0, 3]


def ring(vertices, weight=1):
    return [(u, v, weight) for u, v in zip(vertices, [*vertices[1:], vertices[0]], strict=True)]


def cucurbituril():
    """Six pairs of fused five-rings, each joined to the next by two bridges, as a barrel."""
    edges = []
    for unit in range(6):
        edges.append(((unit, "C"), (unit, "C'"), 1))
        for rim in ("top", "bottom"):
            left, carbonyl, right, bridge = ((unit, rim, k) for k in range(4))
            path = [(unit, "C"), left, carbonyl, right, (unit, "C'")]
            edges += ring(path)[:-1]
            edges += [(right, bridge, 1), (bridge, ((unit + 1) % 6, rim, 0), 1)]
    return edges


def icosahedron():
    upper, lower = list(range(5)), list(range(5, 10))
    poles = [("north", v, 1) for v in upper] + [("south", v, 1) for v in lower]
    belt = [(v, lower[(v + step) % 5], 1) for v in upper for step in (0, 1)]
    return ring(upper) + ring(lower) + poles + belt


KNOWN = {
    # Each heavy diagonal closes with two sides.
    "K4 with heavy diagonals": ([*ring([0, 1, 2, 3]), (0, 2, 10), (1, 3, 10)], [4, 12, 12]),
    # Seven pentagons of 3 + 3 + 3 + 3 + 2; the star of 7 * 2 is their sum with the rim, and one of
    # 3 + 3 + 3 + 2 + 2 + 2 completes the basis.
    "generalised Petersen graph": (
        ring(list(range(7)), 3)
        + ring([7 + 2 * k % 7 for k in range(7)], 2)
        + [(k, 7 + k, 3) for k in range(7)],
        [14] * 7 + [15],
    ),
    "four squares": (
        [(v, v + 1) for v in range(9) if v % 3 < 2] + [(v, v + 3) for v in range(6)],
        [4] * 4,
    ),
    "parallel edges and a loop": (
        [(0, 1, 1), (0, 1, 2), (0, 1, 7), (1, 2, 1), (2, 0, 1), (2, 2, 4)],
        [3, 3, 4, 8],
    ),
    # The small rings do not span the barrel's rim.
    "cucurbituril": (cucurbituril(), [5] * 12 + [8] * 6 + [24]),
    # On a sphere, the last face is the sum of all others.
    "icosahedron": (icosahedron(), [3] * 19),
    "cubane": (
        ring([0, 1, 2, 3]) + ring([4, 5, 6, 7]) + [(v, v + 4, 1) for v in range(4)],
        [4] * 5,
    ),
    "empty": ([], []),
    "forest": ([(0, 1), (1, 2), (3, 4)], []),
    "zero loop in a zero cluster": ([(0, 0, 0), (0, 1, 0), (0, 1, 5), (1, 1, 2)], [0, 2, 5]),
}


@every_method
@pytest.mark.parametrize(("edges", "expected"), KNOWN.values(), ids=KNOWN)
def test_known_bases(edges, expected, options):
    basis = ck.min_cycle_basis(edges, **options)
    assert [cycle.weight for cycle in basis] == expected
    ck.verify(edges, basis)


@every_method
def test_reported_cases(shared, options):
    reports = json.loads((shared / "cases" / "reports.json").read_text())
    cases = [case for case in reports if case["kind"] == "basis"]
    assert cases
    for case in cases:
        basis = ck.min_cycle_basis(case["edges"], **options)
        assert [cycle.weight for cycle in basis] == case["expected"]


def test_reference_graphs(shared):
    folder = shared / "data" / "basis"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        with gzip.open(folder / name, "rt") as file:
            graph = ck.Graph(*np.array(list(csv.reader(file))[1:], dtype=np.int64).T)
        for options in METHODS.values() if graph.num_edges < 2000 else [{}]:
            for weight, total in ((None, "unit_total"), (..., "weighted_total")):
                basis = ck.min_cycle_basis(graph, weight=weight, **options)
                assert (len(basis), basis.weight) == (expected["dimension"], expected[total]), name
                ck.verify(graph, basis, weight=weight)


def count_candidates(graph, method):
    return _core.basis.count_candidates(internals(graph).native, method, _core.Run(0, None))


def test_the_isometric_cycles_of_a_complete_graph_are_its_triangles():
    assert count_candidates(ck.generators.random_graph(12, 1, weighted=False), "isometric") == 220


def test_isometric_candidates_are_the_cycles_without_a_shortcut():
    import networkx as nx

    graph = ck.generators.euclidean_graph(10, 0.6, seed=3)
    plain = nx.Graph()
    plain.add_weighted_edges_from(zip(graph.sources, graph.targets, graph.weights, strict=True))
    paths = dict(nx.all_pairs_dijkstra_path(plain))
    isometric = 0
    for cycle in nx.simple_cycles(plain):
        own = nx.cycle_graph(cycle)
        isometric += all(nx.is_path(own, paths[u][v]) for u in cycle for v in cycle)
    counts = [count_candidates(graph, method) for method in ("wheels", "isometric", "horton")]
    assert len(ck.min_cycle_basis(graph)) <= counts[0] < counts[1] == isometric < counts[2]
