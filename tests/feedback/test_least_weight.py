import gzip
import json
import math
import operator
import pickle
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from feedback.brute_force import WEIGHTS, Case, check_cut, check_refusal, optimum, random_case

METHODS = ["auto", "greedy", "spectral", "exact"]


@pytest.mark.parametrize("kind", WEIGHTS)
def test_every_method_against_brute_force(kind):
    for seed in range(60):
        case = random_case(seed, kind)
        best = optimum(case, operator.add)
        for method in METHODS:
            if best is None:
                with pytest.raises(ck.InfeasibleError) as refusal:
                    ck.feedback_arc_set(case.graph, method, **case.options)
                check_refusal(case, refusal.value)
                continue
            result = ck.feedback_arc_set(case.graph, method, **case.options)
            total = sum(check_cut(case, result, minimal=method in ("auto", "exact")))
            assert result.lower <= best <= total
            assert result.method == method
            assert total == best or not result.optimal
            assert result.optimal or method != "exact"


@pytest.mark.parametrize("kind", WEIGHTS)
def test_heuristics_on_components_too_large_to_enumerate_at_once(kind):
    for seed in range(5):
        case = random_case(seed, kind, 12, least_vertices=12, density=6)
        if (best := optimum(case, operator.add)) is not None:
            result = ck.feedback_arc_set(case.graph, seed=seed, **case.options)
            assert result.lower <= best == sum(check_cut(case, result))


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("time_limit", [None, 0.02])
def test_constraints_hold_while_annealing(kind, time_limit):
    # The min-max value is the tightest budget that can be met; a little more leaves room to move.
    case = random_case(0, kind, 60, least_vertices=60, density=5, constrained=False)
    case = case._replace(protected=[e for e, (u, v, _) in enumerate(case.arcs[:40]) if u < v])
    tightest = ck.minmax_feedback_arc_set(case.graph, protected=case.protected)
    peak = max(case.loads(tightest.edge_ids))
    for budget in ([peak] * 60, [peak, math.inf] * 30, None):
        case = case._replace(budget=budget)
        # Without its local moves, which under tight budgets can be luckier than annealing.
        greedy = ck.feedback_arc_set(case.graph, "greedy", 0, **case.options)
        result = ck.feedback_arc_set(case.graph, time_limit=time_limit, **case.options)
        check_cut(case, result)
        assert result.lower <= result.weight
        assert time_limit or result.weight <= greedy.weight


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize(("n", "density"), [(20, 12), (40, 3), (300, 3)])
def test_local_moves_keep_the_constraints_and_never_add_weight(kind, n, density):
    gains = 0
    for seed in range(3):
        free = random_case(seed, kind, n, least_vertices=n, density=density, constrained=False)
        locked = free._replace(protected=[e for e, (u, v, _) in enumerate(free.arcs[:n]) if u < v])
        tightest = ck.minmax_feedback_arc_set(locked.graph, protected=locked.protected)
        peak = max(locked.loads(tightest.edge_ids))
        for case in (free, locked, locked._replace(budget=[peak, peak, math.inf, peak] * (n // 4))):
            # A limit of 0 leaves time for the greedy order, and none for moves.
            before, after = (
                ck.feedback_arc_set(case.graph, "greedy", limit, **case.options)
                for limit in (0, None)
            )
            ck.verify(case.graph, after)
            assert case.allows(after.edge_ids.tolist())
            gain = sum(case.loads(before.edge_ids)) - sum(case.loads(after.edge_ids))
            assert gain >= 0
            gains += gain
    assert gains > 0


def test_the_greedy_bound_counts_loops_opposite_arcs_and_components():
    pairs = [(0, 1, 2), (0, 1, 3), (1, 0, 4), (1, 2, 7), (2, 1, 9)]
    triangle = [(3, 4, 5), (4, 5, 3), (5, 3, 6)]
    result = ck.feedback_arc_set([*pairs, *triangle, (2, 3, 1), (5, 5, 20)], "greedy")
    assert result.lower == (4 + 7) + 3 + 20


RING = [(v, (v + 1) % 5, 1) for v in range(5)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("arcs", "expected"),
    [
        ([(0, 1, 1), (1, 2, 1), (5, 6, 1)], 0),
        # Two loops, the pair 1 <-> 2, and then 0 -> 1 -> 2 -> 0 or 1 -> 3 -> 2 -> 1.
        (
            [
                (u, v, 1)
                for u, v in [(0, 0), (0, 1), (1, 2), (1, 3), (2, 0), (2, 1), (3, 2), (3, 3)]
            ],
            4,
        ),
        # Each of five neighbouring pairs loses both arcs of one direction.
        (2 * (RING + [(v, u, w) for u, v, w in RING]), 10),
        # Two triangles share 0 -> 1, and all weights tie.
        ([(0, 1, 2), (1, 2, 2), (2, 0, 2), (1, 3, 2), (3, 0, 2)], 2),
        # Two light arcs beat the one heavy arc that both triangles share.
        ([(0, 1, 10), (1, 2, 1), (2, 0, 10), (1, 3, 1), (3, 0, 10)], 2),
        ([(0, 1, 1), (1, 1, 1)], 1),
        # A loop and three pairs of opposite arcs.
        ([(u, v, 1) for u, v in [(0, 4), (1, 1), (1, 3), (2, 4), (3, 1), (4, 0), (4, 2)]], 4),
    ],
)
def test_inputs_that_other_libraries_got_wrong(arcs, expected, method):
    case = Case(7, arcs, [], None)
    result = ck.feedback_arc_set(case.graph, method)
    check_cut(case, result, minimal=method in ("auto", "exact"))
    assert result.lower <= expected <= result.weight
    if method in ("auto", "exact"):
        assert (result.weight, result.optimal) == (expected, True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [0, 3])
def test_graphs_without_arcs(method, n):
    graph = ck.DiGraph([], [], num_vertices=n)
    result = ck.feedback_arc_set(graph, method, budget=0)
    assert (result.weight, result.lower, result.max_cut, result.optimal) == (0, 0, 0, True)
    assert sorted(result.order) == list(range(n))
    ck.verify(graph, result)


def test_results_speak_labels_and_keep_the_kind_of_weight():
    arcs = [("a", "b", Fraction(1, 2)), ("b", "c", Fraction(1, 3)), ("c", "a", 2), ("c", "c", 1)]
    result = ck.feedback_arc_set(arcs)
    assert result.edges == [("b", "c"), ("c", "c")]
    assert (result.weight, result.max_cut, result.lower) == (Fraction(4, 3),) * 3
    assert result.order == ["c", "a", "b"]
    assert pickle.loads(pickle.dumps(result)) == result
    assert ck.feedback_arc_set(arcs, weight=None).weight == 2


def test_a_float_bound_is_rounded_down():
    result = ck.feedback_arc_set([(0, 0, 0.1), (1, 1, 0.2)])
    assert result.optimal
    assert result.lower < Fraction(0.1) + Fraction(0.2) < result.weight == 0.1 + 0.2


def test_totals_beyond_int64():
    assert ck.feedback_arc_set([(v, v, 2**63 - 1) for v in range(5)]).weight == 5 * (2**63 - 1)


def test_zero_in_a_matrix_is_no_arc():
    assert ck.feedback_arc_set(np.array([[0, 3], [2, 0]])).edges == [(1, 0)]


def test_the_subgraph_keeps_vertices_labels_and_weights():
    graph = ck.DiGraph([0, 1, 2], [1, 2, 0], [4, 1, 3], labels=["a", "b", "c", "alone"])
    left = ck.max_acyclic_subgraph(graph)
    assert (left.labels, left.weights.tolist()) == (graph.labels, [4, 3])
    assert ck.max_acyclic_subgraph(graph, protected=[1]).weights.tolist() == [4, 1]


def test_a_long_cycle_and_a_deep_ladder_need_no_recursion():
    v = np.arange(n := 200_000)
    weights = 2 + v % 7
    weights[12345] = 1
    assert ck.feedback_arc_set(ck.DiGraph(v, (v + 1) % n, weights)).edge_ids.tolist() == [12345]
    # Every cycle of this band uses the one arc that leads back.
    v = v[: (n := 20_000)]
    band = ck.DiGraph([*v[:-1], *v[:-2], n - 1], [*v[1:], *v[2:], 0])
    result = ck.feedback_arc_set(band)
    assert (result.weight, result.optimal) == (1, True)


def test_a_torus_loses_one_row_and_one_column():
    result = ck.feedback_arc_set(ck.generators.directed_torus(12), weight=None)
    assert (result.weight, result.optimal) == (24, True)


def test_a_few_huge_weights_do_not_hide_the_others():
    graph = ck.generators.random_digraph(150)
    weights = graph.weights / 7
    weights[:100] = 1e200  # part of the Hamiltonian cycle
    heavy = ck.feedback_arc_set(ck.DiGraph(graph.sources, graph.targets, weights))
    locked = ck.feedback_arc_set(graph, protected=range(100))
    assert heavy.weight == pytest.approx(locked.weight / 7, rel=0.05)
    assert heavy.lower > 0.7 * heavy.weight


def test_a_large_cut_is_minimal():
    graph = ck.generators.random_digraph(6000)
    result = ck.minmax_feedback_arc_set(graph)
    assert result.minimal
    ck.verify(graph, result)


def test_a_dense_tournament_recovers_its_ranking():
    # The upsets are far apart, so each lies on triangles of its own and must be cut.
    upsets = {(k, k + 30) for k in range(0, 30, 3)}
    arcs = [(v, u) if (u, v) in upsets else (u, v) for u in range(60) for v in range(u + 1, 60)]
    result = ck.feedback_arc_set(arcs)
    assert (result.order, result.weight, result.optimal) == (list(range(60)), 10, True)


def test_reference_graphs(shared):
    folder = shared / "data" / "feedback"
    for name, facts in json.loads((folder / "expected.json").read_text()).items():
        if facts["m"] > 7000 and not facts["igraph_exact_finishes"]:
            continue
        with gzip.open(folder / name) as file:
            graph = ck.DiGraph(*np.loadtxt(file, np.int64, delimiter=",", skiprows=1).T)
        result = ck.feedback_arc_set(graph, "exact" if facts["igraph_exact_finishes"] else "auto")
        ck.verify(graph, result)
        assert result.lower <= facts["best_known"], name
        assert result.weight <= 1.03 * facts["best_known"], name
        if facts["igraph_exact_finishes"]:
            assert (result.weight, result.optimal) == (facts["best_known"], True), name


@pytest.mark.parametrize("time_limit", [None, 0.2])
def test_a_dense_table_is_ordered_as_well_as_its_planted_ranking(time_limit):
    rng = np.random.default_rng(1)
    table = rng.lognormal(0, 1.5, (70, 70)) * np.where(np.tri(70, dtype=bool), 1, 2)
    np.fill_diagonal(table, 0)
    shuffle = rng.permutation(70)
    shuffled = table[np.ix_(shuffle, shuffle)]
    result = ck.feedback_arc_set(shuffled, time_limit=time_limit)
    ck.verify(shuffled, result)
    assert result.weight < 0.99 * ck.feedback_arc_set(shuffled, "greedy").weight
    assert result.weight < np.tril(table).sum()
