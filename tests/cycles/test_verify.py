"""`verify` rejects a forged shortest cycle or list of cycles, whichever field is forged."""

import dataclasses
import random
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._cycles.problem import Walks
from cyclekit._verify import missing_cycles
from cycles.brute_force import RATES, SUMS, diamonds, random_case, rank

EDGES = [(0, 1, 1), (1, 2, 2), (2, 0, 4), (1, 0, 8), (2, 3, 3), (3, 1, 9), (3, 3, 20)]
GRAPHS = [ck.DiGraph.from_edges(EDGES), ck.Graph.from_edges(EDGES)]


def only(best, chosen, **changes):
    walks = Walks(best.offsets, best.edge_ids, best.signs).take(np.array(chosen, dtype=int))
    return dataclasses.replace(best, **vars(walks), **changes)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    ("by", "name"), [("weight", n) for n in SUMS] + [("product", n) for n in RATES]
)
def test_leaving_out_a_cycle_passes_only_if_it_ties_with_the_last(by, name, directed, monkeypatch):
    rng = random.Random(f"{by} {name} {directed}")
    for case in range(30):
        monkeypatch.setattr(missing_cycles, "_ATTEMPTS", [(1, case % 2 == 0)])
        edges, graph = random_case(rng, (SUMS if by == "weight" else RATES)[name], directed)
        maximize = rng.random() < 0.5
        options = {"max_length": rng.randint(2, 7), "through": rng.choice([None, 0])}
        best = ck.best_cycles(graph, rng.randint(2, 6), by=by, maximize=maximize, **options)
        if len(best) < 2:
            continue
        gone = rng.randrange(len(best))
        kept = [k for k in range(len(best)) if k != gone]
        values = [rank(edges, cycle.edge_ids, by, maximize)[0] for cycle in best]
        forged = only(best, kept, k=len(kept))
        if values[gone] >= values[kept[-1]]:
            ck.verify(graph, forged, strict=True)
        else:
            with pytest.raises(ck.VerificationError, match="is better, but missing") as caught:
                ck.verify(graph, forged)
            cycle = caught.value.cycle
            assert sorted(cycle.edge_ids) == sorted(best[gone].edge_ids)
            assert sorted(cycle.vertices) == sorted(best[gone].vertices)
        with pytest.raises(ck.VerificationError, match="is missing"):
            ck.verify(graph, only(best, kept))


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"k": 2}, "more cycles than k"),
        ({"k": 4}, "is missing"),
        ({"k": None}, "is missing"),
        ({"k": 3.0}, "k is not a count"),
        ({"max_length": 2}, "more edges than max_length"),
        ({"max_length": -1}, "max_length is not a count"),
        ({"through": 3}, "does not pass"),
        ({"through": "x"}, "not a vertex"),
        ({"by": "product"}, "come before|missing"),
        ({"by": "mean"}, "by is neither"),
        ({"maximize": True}, "should come before"),
        ({"offsets": np.array([0, 2, 5, 8])}, "breaks off"),
        ({"offsets": np.array([0, 3])}, "offsets"),
        ({"edge_ids": np.arange(8)}, "no edge 7"),
        ({"edge_ids": np.zeros(8, int)}, "breaks off"),
        ({"signs": np.zeros(8, int)}, "signs"),
        ({"signs": -np.ones(8, int)}, "signs|breaks off"),
        ({"_wide": np.ones(7, object)}, "other rates"),
    ],
)
def test_each_field_of_a_list(graph, changes, reason):
    best = ck.best_cycles(graph, 3)
    ck.verify(graph, best, strict=True)
    if changes.get("by") == "product":  # The first three by product are the same, but not four.
        best = ck.best_cycles(graph, 4)
    with pytest.raises(ck.VerificationError, match=reason):
        ck.verify(graph, dataclasses.replace(best, **changes))


@pytest.mark.parametrize("graph", GRAPHS)
def test_order_repeats_and_the_graph_of_a_list(graph):
    best = ck.best_cycles(graph, 3)
    heavier = type(graph).from_edges([(u, v, 2 * w) for u, v, w in EDGES])
    turned = GRAPHS[graph is GRAPHS[0]]
    for forged, reason in [
        (only(best, [1, 0, 2]), "cycle 1 should come before cycle 0"),
        (only(best, [0, 0, 1]), "cycles 0 and 1 are the same"),
        (only(best, []), "is missing"),
        (dataclasses.replace(best, graph=heavier), "in the result"),
        (dataclasses.replace(best, graph=turned), "directed graph"),
    ]:
        with pytest.raises(ck.VerificationError, match=reason):
            ck.verify(graph, forged)


def test_the_rates_of_a_list():
    rates = [(0, 1, Fraction(1, 3**50)), (1, 0, 3**51)]
    best = ck.best_cycles(rates, by="product")
    for wide in (None, best._wide * 2):
        with pytest.raises(ck.VerificationError, match="other rates"):
            ck.verify(rates, dataclasses.replace(best, _wide=wide))
    for changes in ({"product": 4}, {"weight": 2}):
        with pytest.raises(ck.VerificationError, match="not that of its edges"):
            ck.verify(rates, dataclasses.replace(best[0], **changes))


@pytest.mark.parametrize("graph", GRAPHS)
def test_each_field_of_the_shortest_cycle(graph):
    cycle = ck.shortest_cycle(graph, through=3)
    for changes in [
        {"through": None},
        {"through": 0},
        {"weight": 13},
        {"vertices": cycle.vertices[::-1]},
        {"edges": cycle.edges[::-1]},
        {"edge_ids": np.array([0, 1, 2])},
    ]:
        with pytest.raises(ck.VerificationError):
            ck.verify(graph, dataclasses.replace(cycle, **changes))


def test_an_undirected_cycle_does_not_hold_for_arcs():
    edges = [(0, 1, 1), (1, 2, 1), (0, 2, 1)]
    with pytest.raises(ck.VerificationError, match="backward"):
        ck.verify(edges, ck.shortest_cycle(ck.Graph.from_edges(edges)))


def test_a_search_beyond_the_budget_leaves_a_claim_unchecked(monkeypatch):
    monkeypatch.setattr(missing_cycles, "_SPARE_EDGES", 1000)
    graph = diamonds(30)
    ck.verify(graph, ck.best_cycles(graph, 5), strict=True)  # Exact sums let it skip the ties.
    best = ck.best_cycles(graph, 5, by="product")
    ck.verify(graph, best)
    with pytest.raises(ck.VerificationError, match=r"no certificate for .* no better cycle"):
        ck.verify(graph, best, strict=True)
