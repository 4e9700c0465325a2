import json
import random
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from vertex_sets.brute_force import (
    build,
    cost_of,
    edges_of,
    is_acyclic,
    optimum,
    random_graph,
    random_problem,
    shortest_cycle_through,
)

both_ways = pytest.mark.parametrize("directed", [True, False])


def kept_by(graph, cut):
    return sorted(set(range(graph.num_vertices)) - set(cut.vertices))


@both_ways
def test_every_method_agrees_with_brute_force(directed):
    for seed in range(150):
        graph, options = random_problem(seed, range(11), directed)
        best = optimum(graph, **options)
        for method in ("greedy", "auto", "exact"):
            cut = ck.feedback_vertex_set(graph, method, **options)
            kept, cost = kept_by(graph, cut), cost_of(cut.vertices, options["costs"])
            assert is_acyclic(graph, kept)
            assert set(options["protected"]) <= set(kept)
            assert cut.minimal
            assert not any(is_acyclic(graph, [*kept, v]) for v in cut.vertices)
            assert cut.certified_lower <= cut.lower <= best <= cost
            assert cut.weight == (float(cost) if isinstance(cut.weight, float) else cost)
            assert cost == best or not cut.optimal
            assert cut.optimal or method == "greedy"
            ck.verify(graph, cut, strict=True)


@both_ways
def test_exact_agrees_with_igraph(directed):
    igraph = pytest.importorskip("igraph")
    branched = 0
    for seed in range(24):
        rng = random.Random(seed)
        graph = random_graph(rng, n := rng.randrange(24, 37), directed, 3.5 if directed else 2.2)
        costs = [rng.randrange(1, 20) for _ in range(n)] if seed % 2 else None
        peer = igraph.Graph(n, edges_of(graph), directed=directed)
        best = cost_of(peer.feedback_vertex_set(costs), costs)
        cut = ck.feedback_vertex_set(peer, "exact", costs=costs)
        assert (cut.weight, cut.lower, cut.optimal) == (best, best, True)
        ck.verify(graph, cut, strict=cut.bound_kind == "certified")
        branched += cut.bound_kind == "branching"
        for method in ("greedy", "auto"):
            cut = ck.feedback_vertex_set(graph, method, costs=costs)
            assert cut.lower <= best <= cut.weight
            ck.verify(graph, cut, strict=True)
    assert branched > 0


@both_ways
def test_larger_graphs_verify_with_every_kind_of_cost(directed):
    for seed in range(40):
        graph, options = random_problem(seed, range(40, 120), directed)
        greedy = ck.feedback_vertex_set(graph, "greedy", **options)
        cut = ck.feedback_vertex_set(graph, **options)
        assert greedy.lower <= cut.lower <= cut.weight <= greedy.weight
        for result in (greedy, cut):
            assert result.minimal
            ck.verify(graph, result, strict=True)


@both_ways
def test_exact_tells_nearly_equal_costs_apart(directed):
    graph = random_graph(random.Random(3), 30, directed, 4 if directed else 2.2)
    extra = [random.Random(v).randrange(5) for v in range(30)]
    small = ck.feedback_vertex_set(graph, "exact", costs=[1000 + k for k in extra])
    large = ck.feedback_vertex_set(graph, "exact", costs=[2**60 + k for k in extra])
    assert large.optimal
    assert divmod(large.weight, 2**60) == divmod(small.weight, 1000)


@both_ways
@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_gives_a_valid_cut(directed, limit):
    graph = random_graph(random.Random(1), 400, directed, 4)
    for method in ("greedy", "auto", "exact"):
        ck.verify(graph, ck.feedback_vertex_set(graph, method, time_limit=limit))


def test_the_order_follows_the_input_as_far_as_the_arcs_allow():
    for seed in range(40):
        graph, _ = random_problem(seed, range(30), directed=True)
        cut = ck.feedback_vertex_set(graph)
        waiting, expected = kept_by(graph, cut), []
        while waiting:
            blocked = {v for u, v in edges_of(graph) if u in waiting}
            expected.append(next(v for v in waiting if v not in blocked))
            waiting.remove(expected[-1])
        assert cut.order == expected
    assert ck.feedback_vertex_set(build(3, [(0, 1)], directed=False)).order is None


@both_ways
def test_broken_cycles_are_shortest_and_have_one_cut_vertex(directed):
    for seed in range(40):
        graph, options = random_problem(seed, range(3, 22), directed)
        cut = ck.feedback_vertex_set(graph, "greedy", **options)
        kept, edges = kept_by(graph, cut), edges_of(graph)
        for v, cycle in zip(cut.vertices, ck.broken_cycles(graph, cut), strict=True):
            assert cycle.vertices[0] == v
            assert set(cycle.vertices[1:]) <= set(kept)
            assert len(set(cycle.vertices)) == len(set(cycle.edge_ids.tolist())) == len(cycle)
            assert cycle.edges == list(
                zip(cycle.vertices, np.roll(cycle.vertices, -1), strict=True)
            )
            for edge, step in zip(cycle.edge_ids, cycle.edges, strict=True):
                assert edges[edge] == step or (not directed and edges[edge] == step[::-1])
            assert len(cycle) == shortest_cycle_through(graph, v, kept)


@both_ways
def test_a_cycle_of_protected_vertices_is_named(directed):
    refused = 0
    for seed in range(100):
        rng = random.Random(seed)
        graph = random_graph(rng, 9, directed)
        protected = rng.sample(range(9), rng.randrange(1, 8))
        if is_acyclic(graph, protected):
            assert ck.feedback_vertex_set(graph, protected=protected).optimal
            continue
        with pytest.raises(ck.InfeasibleError, match="protected vertices form a cycle") as caught:
            ck.feedback_vertex_set(graph, protected=protected)
        cycle = caught.value.cycle
        assert set(caught.value.vertices) == set(cycle.vertices) <= set(protected)
        assert not is_acyclic(build(9, cycle.edges, directed), cycle.vertices)
        assert len(set(cycle.edge_ids.tolist())) == len(cycle) == len(set(cycle.vertices))
        refused += 1
    assert refused > 10


def torus(side, kind=ck.Graph):
    cells = [(x, y) for x in range(side) for y in range(side)]
    steps = [((x, y), ((x + 1) % side, y)) for x, y in cells]
    return kind.from_edges(steps + [(a[::-1], b[::-1]) for a, b in steps])


def test_undirected_bounds_count_degrees_and_cliques():
    assert ck.feedback_vertex_set(torus(12), "greedy").lower == Fraction(144 + 3, 3)
    complete = build(30, [(u, v) for u in range(30) for v in range(u)], directed=False)
    cut = ck.feedback_vertex_set(complete)
    assert (cut.weight, cut.certified_lower) == (28, 28)
    ck.verify(complete, cut, strict=True)


def test_a_graph_with_long_cycles_is_cut_along_one_wall():
    assert ck.feedback_vertex_set(torus(70, ck.DiGraph)).weight == 70
    rng, layers, width = np.random.default_rng(0), 200, 16
    tails = np.repeat(np.arange(layers * width), 3)
    heads = (tails // width + 1) % layers * width + rng.integers(width, size=len(tails))
    costs = rng.integers(1, 100, layers * width)
    cut = ck.feedback_vertex_set(ck.DiGraph(tails, heads), costs=costs)
    assert cut.weight <= costs.reshape(layers, width).sum(axis=1).min()


@both_ways
def test_long_chains_and_large_hubs_are_reduced(directed):
    n = 30_000
    rim = [(v, v % n + 1) for v in range(1, n + 1)]
    spokes = [(0, v) if v % 2 else (v, 0) for v in range(1, n + 1)]
    ring = ck.feedback_vertex_set(build(n + 1, rim, directed), costs=np.arange(n + 1)[::-1] + 5)
    assert (ring.vertices, ring.optimal) == ([n], True)
    wheel = ck.feedback_vertex_set(graph := build(n + 1, rim + spokes, directed))
    assert (wheel.weight, wheel.optimal) == (2, True)
    ck.verify(graph, wheel, strict=True)


@pytest.mark.parametrize("name", ["e_007", "e_031", "e_073", "e_085", "h_005", "pardalos_50_300"])
def test_reference_graphs_get_their_best_known_size(shared, name):
    folder = shared / "data" / "vertex_sets"
    best = json.loads((folder / "expected.json").read_text())[f"{name}.graph.gz"]["best_known"]
    graph = ck.read(folder / f"{name}.graph.gz")
    cut = ck.feedback_vertex_set(graph, "exact")
    assert (cut.weight, cut.optimal) == (best, True)
    ck.verify(graph, cut)
