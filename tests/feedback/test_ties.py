"""Ties follow the input or `prefer`, and `broken_cycles` says why each arc was cut."""

import dataclasses
import random

import networkx as nx
import numpy as np
import pytest

import cyclekit as ck
from feedback.brute_force import WEIGHTS, check_cut, random_case

METHODS = ["auto", "greedy", "spectral", "exact"]
STEPS = [("start", "work"), ("work", "test"), ("test", "work"), ("test", "end")]


def backward(case, order):
    return [e for e, (u, v, _) in enumerate(case.arcs) if order.index(u) >= order.index(v)]


def kept_graph(case, result):
    kept = nx.DiGraph(arc[:2] for e, arc in enumerate(case.arcs) if e not in result.edge_ids)
    kept.add_nodes_from(range(case.n))
    return kept


@pytest.mark.parametrize("method", METHODS)
def test_the_retry_arc_of_a_chain_is_the_cut(method):
    assert ck.feedback_arc_set(STEPS, method).order == ["start", "work", "test", "end"]
    for n in (2, 3, 7, 30):
        chain = [(v, v + 1) for v in range(n - 1)]
        for retry in ((late, early) for late in range(n) for early in range(0, late, 3)):
            result = ck.feedback_arc_set([*chain, retry], method, seed=n)
            assert (result.edges, result.order) == ([retry], list(range(n)))


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("method", METHODS)
def test_a_cut_is_no_heavier_than_the_preferred_order_and_follows_it(kind, method):
    ties = 0
    for seed in range(40):
        case = random_case(seed, kind, 6, density=2)
        order = random.Random(seed).sample(range(case.n), case.n)
        if not case.allows(own := backward(case, order)):
            continue
        result = ck.feedback_arc_set(case.graph, method, **case.options, prefer=order)
        weight = sum(check_cut(case, result, minimal=method in ("auto", "exact")))
        assert weight <= sum(case.loads(own))
        if weight == sum(case.loads(own)) and all(w for _, _, w in case.arcs):
            assert (result.edge_ids.tolist(), result.order) == (own, order)
            ties += 1
        closest = nx.lexicographical_topological_sort(kept_graph(case, result), order.index)
        assert result.order == list(closest)
    assert ties


def test_a_tie_in_one_component_follows_the_input_though_another_does_not():
    heavy_retry = [("x", "y", 1), ("y", "x", 5)]
    result = ck.feedback_arc_set([*((u, v, 1) for u, v in STEPS), ("end", "x", 1), *heavy_retry])
    assert result.edges == [("test", "work"), ("x", "y")]


def test_prefer_keeps_a_cut_stable():
    graph = ck.generators.small_world(60, 6, 0.3)
    first = ck.feedback_arc_set(graph, "exact")
    assert any(ck.feedback_arc_set(graph, seed=s).edges != first.edges for s in range(1, 4))
    # A new vertex, which `prefer` does not list, lies between the first and the last.
    grown = ck.DiGraph([*graph.sources, first.order[0], 60], [*graph.targets, 60, first.order[-1]])
    for seed in range(1, 4):
        assert ck.feedback_arc_set(graph, seed=seed, prefer=first.order).order == first.order
        assert ck.feedback_arc_set(grown, seed=seed, prefer=first.order).edges == first.edges


def test_prefer_reaches_the_subgraph_and_yields_to_constraints():
    reverse = iter(["end", "test", "work", "start"])
    left = ck.max_acyclic_subgraph(STEPS, prefer=reverse)
    assert (left.sources.tolist(), left.targets.tolist()) == ([0, 2, 2], [1, 1, 3])
    assert ck.feedback_arc_set(STEPS, protected=[1], prefer=["test"]).edges == [("test", "work")]


@pytest.mark.parametrize(
    ("prefer", "reason"),
    [
        (["work", "end", "work"], "'work' is listed twice"),
        (["work", "rest"], "'rest' is not a vertex"),
        ([["work"]], "is not a vertex"),
        ("work", "lists vertices in an order"),
        ({"work", "test"}, "lists vertices in an order"),
        (3, "lists vertices in an order"),
    ],
)
def test_a_bad_preference_is_refused(prefer, reason):
    with pytest.raises(ck.InputError, match=reason):
        ck.feedback_arc_set(STEPS, prefer=prefer)


@pytest.mark.parametrize("time_limit", [None, 0])
def test_the_search_is_never_heavier_than_greedy(time_limit):
    for seed in range(10):
        case = random_case(seed, "small", 80, least_vertices=80, density=5, constrained=False)
        options = {"budget": ck.minmax_feedback_arc_set(case.graph).max_cut if seed % 2 else None}
        auto, greedy = (
            ck.feedback_arc_set(case.graph, method, time_limit, **options)
            for method in ("auto", "greedy")
        )
        assert auto.weight <= greedy.weight


@pytest.mark.parametrize("method", ["auto", "spectral", "radius"])
def test_broken_cycles_against_networkx(method):
    found = missing = 0
    for seed in range(40):
        case = random_case(seed, "small", 25, constrained=False)
        if method == "radius":
            cut = ck.min_spectral_radius(case.graph, 4)
        else:
            cut = ck.feedback_arc_set(case.graph, method)
        kept = kept_graph(case, cut)
        for edge, cycle in zip(cut.edge_ids, ck.broken_cycles(case.graph, cut), strict=True):
            tail, head, _ = case.arcs[edge]
            if cycle is None:
                assert not nx.has_path(kept, head, tail)
                missing += 1
                continue
            assert cycle.edge_ids[np.isin(cycle.edge_ids, cut.edge_ids)].tolist() == [edge]
            assert cycle.edges == list(nx.utils.pairwise(cycle.vertices, cyclic=True))
            assert cycle.edges[0] == (tail, head)
            assert len(cycle) == nx.shortest_path_length(kept, head, tail) + 1
            found += 1
    assert found
    assert bool(missing) == (method != "auto")


def test_broken_cycles_refuses_what_is_no_cut_of_the_graph():
    cut = ck.feedback_arc_set(STEPS)
    assert ck.broken_cycles(STEPS[:2], ck.feedback_arc_set(STEPS[:2])) == []
    for graph, result in ((STEPS[:2], cut), (STEPS[1:], cut), (STEPS, ck.min_mean_cycle(STEPS))):
        with pytest.raises(ck.InputError):
            ck.broken_cycles(graph, result)


@pytest.mark.parametrize("solve", [ck.feedback_arc_set, ck.feedback_vertex_set])
def test_a_broken_cycle_verifies_as_a_cycle_of_the_graph(solve):
    arcs = [("a", "b", 3), ("b", "c", 1), ("c", "a", 2)]
    (cycle,) = ck.broken_cycles(arcs, solve(arcs))
    ck.verify(arcs, cycle, strict=True)
    with pytest.raises(ck.VerificationError, match="weight"):
        ck.verify(arcs, dataclasses.replace(cycle, weight=5))
