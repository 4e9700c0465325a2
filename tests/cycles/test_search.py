"""`best_cycles` and `shortest_cycle` agree with brute force, and stay quick on hard shapes."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest

import cyclekit as ck
from cyclekit._cycles import problem, products, undirected
from cycles.brute_force import RATES, SUMS, all_cycles, complete, diamonds, random_case, rank

KINDS = [("weight", name) for name in SUMS] + [("product", name) for name in RATES]
CASES = 60


def check_against_brute_force(rng, edges, graph, by):
    cycles, n = all_cycles(edges, graph.is_directed()), len(graph)
    for _ in range(3):
        k, maximize = rng.choice([1, 2, 5, 20, None]), rng.random() < 0.3
        max_length = rng.choice([None, None, rng.randint(1, n + 1)])
        through = rng.choice([None, rng.randrange(n)])
        options = {"max_length": max_length, "through": through, "by": by, "maximize": maximize}
        ranks = {cycle: rank(edges, cycle, by, maximize) for cycle in cycles}
        if max_length is None and any(value < 0 for value, _ in ranks.values()):
            with pytest.raises(ck.InputError, match=r"NP-hard.*max_length"):
                ck.best_cycles(graph, k, **options)
            continue
        allowed = [
            cycle
            for cycle in cycles
            if len(cycle) <= (max_length or n)
            and (through is None or any(through in edges[edge][:2] for edge in cycle))
        ]
        best = ck.best_cycles(graph, k, **options)
        found = [frozenset(cycle.edge_ids.tolist()) for cycle in best]
        assert len(set(found) & set(allowed)) == len(found)
        assert [ranks[cycle] for cycle in found] == sorted(map(ranks.get, allowed))[:k]
        for cycle in best[:3]:
            assert cycle.vertices[0] == (min(cycle.vertices) if through is None else through)
            weights = [Fraction(edges[edge][2]) for edge in cycle.edge_ids]
            assert cycle.product == (math.prod(weights) if by == "product" else None)
            ck.verify(graph, cycle)
        ck.verify(graph, best, strict=True)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(("by", "name"), KINDS)
def test_small_graphs(by, name, directed, monkeypatch):
    rng = random.Random(f"{by} {name} {directed}")
    for case in range(CASES):
        # With one spare cycle, even small graphs need the steps that settle many ties.
        monkeypatch.setattr(products, "_SPARE_CYCLES", 1 + case % 2 * 15)
        monkeypatch.setattr(undirected, "_FIRST_SPARE_CYCLES", 1 + case % 2 * 15)
        edges, graph = random_case(rng, (SUMS if by == "weight" else RATES)[name], directed)
        check_against_brute_force(rng, edges, graph, by)


@pytest.mark.parametrize("by", ["weight", "product"])
def test_improving_arcs_on_cycles_that_do_not_improve(by):
    rng = random.Random(by)
    for _ in range(CASES):
        _, graph = random_case(rng, lambda rng: rng.choice([0, 0, 1, 2]), True)
        level = [rng.randint(1, 50) for _ in graph]
        for u, v, data in graph.edges(data=True):
            data["weight"] = (
                data["weight"] + level[u] - level[v]
                if by == "weight"
                else Fraction((1 + data["weight"]) * level[u], level[v])
            )
        check_against_brute_force(rng, list(graph.edges(data="weight")), graph, by)


@pytest.mark.parametrize("directed", [True, False])
def test_the_shortest_cycle_is_the_first_of_the_best(directed):
    rng = random.Random(directed)
    for _ in range(CASES):
        _, graph = random_case(rng, SUMS["ties"], directed)
        for through in (None, 0):
            cycle, best = ck.shortest_cycle(graph, through), ck.best_cycles(graph, through=through)
            assert ([] if cycle is None else [cycle.edges]) == [first.edges for first in best]
            if cycle is not None:
                ck.verify(graph, cycle, strict=True)


@pytest.mark.parametrize("kind", [ck.DiGraph, ck.Graph])
@pytest.mark.parametrize("lowest", [1, 0, -2])
def test_larger_graphs_agree_with_igraph_on_any_number_of_threads(kind, lowest):
    rng = np.random.default_rng(lowest + 2)
    simple = igraph.Graph(rng.integers(400, size=(1300, 2)).tolist(), directed=kind is ck.DiGraph)
    ends = np.array(simple.simplify().get_edgelist())
    weights = rng.integers(lowest, 4, len(ends))
    graph = kind(*ends.T, weights)
    longest = 7 if kind is ck.DiGraph else 5
    cycles = simple.simple_cycles(max=longest, output="epath")
    expected = sorted((weights[list(cycle)].sum(), len(cycle)) for cycle in cycles)
    for k in (1, 7, 300, None):
        best = ck.best_cycles(graph, k, max_length=longest, threads=1)
        assert [(cycle.weight, len(cycle)) for cycle in best] == expected[:k]
        assert all(ck.best_cycles(graph, k, max_length=longest, threads=t) == best for t in (2, 7))
        ck.verify(graph, best, strict=True)


@pytest.mark.parametrize("kind", [ck.DiGraph, ck.Graph])
def test_a_graph_that_is_too_large_to_reduce_thoroughly(kind):
    arcs = ck.generators.random_digraph(30_000)
    graph = kind(arcs.sources, arcs.targets, arcs.weights)
    best = ck.best_cycles(graph, 20, threads=1)
    assert len(best) == 20
    assert ck.best_cycles(graph, 20, threads=3) == best
    ck.verify(graph, best, strict=True)


@pytest.mark.parametrize("directed", [True, False])
def test_the_best_are_the_start_of_the_full_list_where_paths_block_themselves(directed):
    rng = random.Random(directed)
    for _ in range(10):
        grid = nx.grid_2d_graph(4, 6, create_using=nx.DiGraph if directed else nx.Graph)
        weights = {edge: rng.choice([0, 1, 2 ** rng.randrange(30)]) for edge in grid.edges}
        nx.set_edge_attributes(grid, weights, "weight")
        through = rng.choice([None, (0, 0), (2, 3)])
        everything = ck.best_cycles(grid, None, through=through)
        ck.verify(grid, everything, strict=True)
        for k in (10, 300, 3000):
            best = ck.best_cycles(grid, k, through=through)
            assert np.array_equal(
                best.edge_ids, everything.edge_ids[: everything.offsets[: k + 1][-1]]
            )


@pytest.mark.parametrize("side", [4, 5])
def test_all_cycles_of_a_grid(side):
    # A path often cuts off its own way back here. The counts are those of OEIS A140517.
    grid = nx.grid_2d_graph(side, side)
    assert len(ck.best_cycles(grid, None)) == {4: 213, 5: 9349}[side]
    two_way = ck.best_cycles(grid.to_directed(), None)
    assert len(two_way) == 2 * {4: 213, 5: 9349}[side] + grid.number_of_edges()
    ck.verify(grid.to_directed(), two_way, strict=True)


@pytest.mark.parametrize("options", [{}, {"max_length": 400}, {"through": 3}, {"by": "product"}])
def test_exponentially_many_ties_are_not_visited(options):
    best = ck.best_cycles(diamonds(200), 50, **options)
    assert {len(cycle) for cycle in best} == {400}
    assert len({tuple(cycle.vertices) for cycle in best}) == 50


@pytest.mark.parametrize("k", [10, None])
@pytest.mark.parametrize("max_length", [None, 150])
def test_a_dead_end_with_exponentially_many_paths_is_left(k, max_length):
    # Every way out of the diamonds leads through 0, which a path from the root has passed already.
    ring = diamonds(60)
    arcs = [*zip(ring.sources.tolist(), ring.targets.tolist(), strict=True), (-1, 0), (0, -1)]
    best = ck.best_cycles(arcs, k, through=-1, max_length=max_length)
    assert [cycle.vertices for cycle in best] == [[-1, 0]]


@pytest.mark.parametrize("kind", [ck.DiGraph, ck.Graph])
def test_a_long_ring_takes_one_search(kind):
    order = np.random.default_rng(0).permutation(200_000)
    ring = kind(order, np.roll(order, 1))
    (cycle,) = best = ck.best_cycles(ring, 3)
    assert cycle.weight == 200_000
    ck.verify(ring, best, strict=True)


def test_the_best_cycles_are_found_far_below_the_limit():
    # Each cycle passes a long handle on a grid, so a limit that admits one admits vast detours.
    rng = random.Random(0)
    grid = nx.grid_2d_graph(60, 60)
    nx.add_path(grid, [(0, 0), *range(3000), (59, 59)])
    nx.set_edge_attributes(grid, {edge: rng.randint(1, 10_000) for edge in grid.edges}, "weight")
    best = ck.best_cycles(grid, 3, through=0)
    handle = nx.path_weight(grid, [(0, 0), *range(3000), (59, 59)], "weight")
    assert best[0].weight == handle + nx.dijkstra_path_length(grid, (0, 0), (59, 59))
    assert best[0].weight <= best[1].weight <= best[2].weight


def test_a_fair_table_of_exact_rates_ties_everywhere():
    fair = complete(30, lambda u, v: Fraction(101 + u, 101 + v))
    for max_length in (None, 8):
        best = ck.best_cycles(fair, 10, max_length=max_length, by="product", maximize=True)
        assert [(cycle.product, len(cycle)) for cycle in best] == [(1, 2)] * 10
    fair[0] = (0, 1, fair[0][2] + Fraction(1, 10**60))
    with pytest.raises(ck.InputError, match="a product above 1"):
        ck.best_cycles(fair, by="product", maximize=True)
    best = ck.best_cycles(fair, 30, max_length=4, by="product", maximize=True)
    assert [len(cycle) for cycle in best if cycle.product > 1] == [2] + [3] * 28 + [4]


def test_a_fair_table_of_floats_is_ranked_by_its_rounding_errors():
    table = complete(8, lambda u, v: (101 + u) / (101 + v))
    cycles = [cycle for cycle in all_cycles(table, True) if len(cycle) <= 4]
    expected = sorted(rank(table, cycle, "product", True) for cycle in cycles)[:10]
    best = ck.best_cycles(table, 10, max_length=4, by="product", maximize=True)
    assert [(1 - cycle.product, len(cycle)) for cycle in best] == expected


def test_a_listing_beyond_the_limit_is_refused(monkeypatch):
    question = problem.Problem.question
    monkeypatch.setattr(problem.Problem, "question", lambda self: question(self, 1000))
    for k in (None, 10**12):
        with pytest.raises(ck.TooLargeError, match=r"more than 1000 edges in all.*k or max_length"):
            ck.best_cycles(diamonds(100), k)
    assert len(ck.best_cycles(diamonds(100), 5)) == 5


def test_too_many_undirected_candidates_are_refused(monkeypatch):
    monkeypatch.setattr(undirected, "_MOST_SPARE_EDGES", 100)
    grid = nx.grid_2d_graph(6, 6)
    grid.add_edge((0, 0), "leaf", weight=-1000)
    nx.set_edge_attributes(grid, {edge: 1 for edge in grid.edges if "leaf" not in edge}, "weight")
    with pytest.raises(ck.InputError, match=r"too many cycles.*max_length"):
        ck.shortest_cycle(grid)
    assert ck.best_cycles(grid, max_length=6)[0].weight == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"through": "z"}, "'z' is not a vertex of the graph; through must be .* such as 'a'"),
        ({"by": "product"}, r"edge 1 \('b', 'a'\): a product needs positive weights"),
        ({}, r"the cycle through \['a', 'b'\] has negative weight.*max_length="),
        ({"by": "mean"}, "by must be 'weight' or 'product'"),
        ({"k": 0}, "k must be from 1"),
        ({"k": 1.5}, "k must be an integer"),
        ({"max_length": 0}, "max_length must be from 1"),
    ],
)
def test_bad_questions(options, message):
    with pytest.raises(ck.InputError, match=message):
        ck.best_cycles([("a", "b", 1), ("b", "a", -2)], **options)


def test_an_undirected_graph_is_refused_for_its_own_fault():
    with pytest.raises(ck.InputError, match="NaN"):
        ck.shortest_cycle(nx.Graph([(0, 1, {"weight": math.nan})]))


@pytest.mark.parametrize("graph", [[], [(0, 1, -1)], ck.Graph([], []), nx.path_graph(3)])
def test_graphs_without_cycles(graph):
    assert ck.shortest_cycle(graph) is None
    assert not ck.best_cycles(graph, None)
    ck.verify(graph, ck.best_cycles(graph, 2, max_length=2, maximize=True), strict=True)


def test_results_read_as_sequences_and_pickle():
    rates = [("a", "b", Decimal("1e-40")), ("b", "a", Decimal("3e40")), ("a", "a", 4)]
    best = ck.best_cycles(rates, None, by="product")
    assert repr(best) == "<BestCycles: 2 cycles of least product>"
    assert repr(best[-2]) == "Cycle(vertices=['a', 'b'], product=3)"
    assert best[0].weight == Fraction(1, 10**40) + 3 * 10**40
    assert best[::-1] == list(reversed(best))
    for result in (best, best[0], ck.shortest_cycle(nx.cycle_graph(4), 2)):
        assert pickle.loads(pickle.dumps(result)) == result
