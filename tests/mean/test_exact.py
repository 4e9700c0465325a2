import contextlib
import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit import _core
from cyclekit._mean.exact import solve_exact
from mean.cycles import TIMES, WEIGHTS, mean, random_graphs, simple_cycles, total
from support import ROUNDING_MODES, rounding

METHODS = ["auto", "parametric", "howard"]
SOLVERS = {
    "min_mean": ck.min_mean_cycle,
    "max_mean": ck.max_mean_cycle,
    "min_ratio": ck.min_ratio_cycle,
    "max_ratio": ck.max_ratio_cycle,
}


def assert_proven(graph, result, optimum):
    assert result.exact == optimum
    assert result.optimal
    assert result.lower <= optimum <= result.upper <= math.nextafter(result.lower, math.inf)
    ck.verify(graph, result)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_means_match_brute_force(kind):
    for graph in random_graphs(120, WEIGHTS[kind]):
        means = [mean(graph, cycle) for cycle in simple_cycles(graph)]
        for method in METHODS:
            for solve, best in [(ck.min_mean_cycle, min), (ck.max_mean_cycle, max)]:
                if means:
                    assert_proven(graph, solve(graph, method), best(means))
                else:
                    with pytest.raises(ck.NoCycleError):
                        solve(graph, method)


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize("weights", ["ties", "near 2^63", "decimals", "tenths", "all magnitudes"])
def test_ratios_match_brute_force(weights, times):
    for graph in random_graphs(50, WEIGHTS[weights], TIMES[times]):
        totals = [(total(graph.weights, c), total(graph.times, c)) for c in simple_cycles(graph)]
        for method in METHODS:
            for solve, best in [(ck.min_ratio_cycle, min), (ck.max_ratio_cycle, max)]:
                if totals and all(time for _, time in totals):
                    assert_proven(graph, solve(graph, method), best(w / t for w, t in totals))
                else:
                    with pytest.raises(ck.InputError if totals else ck.NoCycleError):
                        solve(graph, method)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_larger_graphs_are_proven_by_every_method(kind):
    for graph in random_graphs(6, WEIGHTS[kind], lambda rng: rng.randint(1, 4), most_vertices=900):
        for solve in SOLVERS.values():
            try:
                optimum = solve(graph).exact
            except ck.NoCycleError:
                continue
            for method in METHODS:
                assert_proven(graph, solve(graph, method), optimum)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_proof_alone_finds_the_optimum_by_bisection(kind):
    # The last resort, which bounds the worst case; the searches seldom leave it anything to do.
    times = TIMES["all magnitudes"] if kind == "all magnitudes" else lambda rng: rng.randint(1, 9)
    for graph in random_graphs(15, WEIGHTS[kind], times, most_vertices=60):
        for question, solve in SOLVERS.items():
            with contextlib.suppress(ck.NoCycleError):
                optimum = solve(graph).exact
                flags = question.startswith("max"), question.endswith("ratio")
                result = solve_exact(graph, "bisection", *flags, _core.Run(1, None))
                assert_proven(graph, result, optimum)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("question", "edges", "optimum"),
    [
        ("min_ratio", [(0, 0, 4, 2)], 2),
        # One arc takes no time: (1 + 4) / 3.
        ("min_ratio", [(0, 1, 1, 0), (1, 0, 4, 3)], Fraction(5, 3)),
        # The better loop wins by less than a typical tolerance.
        ("min_ratio", [(0, 0, 0.004, 1), (0, 0, 0.007, 3)], Fraction(0.007) / 3),
        (
            "min_ratio",
            [(0, 0, Decimal("0.004"), 1), (0, 0, Decimal("0.007"), 3)],
            Fraction(7, 3000),
        ),
        # The heavier of each pair of parallel arcs: (2 + 3) / 2.
        ("max_ratio", [(0, 1, 1, 1), (1, 0, 0, 1), (0, 1, 2, 1), (1, 0, 3, 1)], Fraction(5, 2)),
        # 1, 2, 3 weighs 3 + 2 + 0.
        (
            "min_mean",
            [(0, 1, 1), (0, 2, 10), (1, 2, 3), (2, 3, 2), (3, 0, 8), (3, 1, 0)],
            Fraction(5, 3),
        ),
        # Vertex 0 is a dead end.
        ("min_mean", [(1, 3, 7), (3, 2, 3), (2, 0, 7), (2, 1, 5)], 5),
    ],
)
def test_inputs_that_trip_other_solvers(question, edges, optimum, method):
    assert_proven(edges, SOLVERS[question](edges, method), optimum)


@pytest.mark.parametrize("method", METHODS)
def test_reported_cases(shared, method):
    cases = json.loads((shared / "cases" / "reports.json").read_text())
    for case in (case for case in cases if case["kind"] in SOLVERS):
        edges, solve = list(map(tuple, case["edges"])), SOLVERS[case["kind"]]
        if case["expected"] is None:
            with pytest.raises(ck.NoCycleError):
                solve(edges, method)
        else:
            assert_proven(edges, solve(edges, method), Fraction(case["expected"]))


def test_circuits(shared):
    folder = shared / "data" / "circuits"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        graph = ck.read(folder / name)
        for question, solve in SOLVERS.items():
            optimum = Fraction(expected[question])
            assert_proven(graph, solve(graph), optimum)
            assert {solve(graph, method).exact for method in METHODS} == {optimum}


def test_a_cycle_of_no_time_is_named():
    edges = [("a", "a", 1, 1), ("a", "b", 5, 0), ("b", "a", 5, 0)]
    with pytest.raises(ck.InputError, match=r"\['a', 'b'\] \(edges \[1, 2\]\) has total time 0"):
        ck.min_ratio_cycle(edges)
    assert ck.min_mean_cycle(edges).exact == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ck.min_ratio_cycle([(0, 0, 1)]), "needs a time"),
        (lambda: ck.min_ratio_cycle([(0, 0, 1, 1)], "karp"), "unknown method 'karp'"),
        (lambda: ck.min_mean_cycle([(0, 0, 1)], threads=0), "threads must be"),
        (lambda: ck.min_mean_cycle(ck.Graph([0], [0])), "directed"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ck.InputError, match=message):
        call()


@pytest.mark.parametrize("mode", ROUNDING_MODES)
def test_the_callers_rounding_mode_changes_nothing(mode):
    graphs = [ck.generators.quadratic_map(300), ck.generators.random_digraph(300, scaled=True)]
    expected = [ck.min_mean_cycle(graph, method) for graph in graphs for method in METHODS]
    with rounding(mode):
        assert [ck.min_mean_cycle(g, method) for g in graphs for method in METHODS] == expected


def test_a_ratio_beyond_the_floats_is_still_enclosed():
    result = ck.max_ratio_cycle([(0, 0, 1e308, 1e-308)])
    assert result.exact == Fraction(1e308) / Fraction(1e-308)
    assert (result.lower, result.upper) == (np.finfo(float).max, math.inf)


def test_a_result_speaks_in_labels_and_pickles_without_its_graph():
    result = ck.min_mean_cycle(
        [("x", "y", 9), ("y", "z", Decimal("0.1")), ("z", "y", Decimal("0.2"))]
    )
    assert result.vertices == ["y", "z"]
    assert result.edges == [("y", "z"), ("z", "y")]
    assert result.edge_ids.tolist() == [1, 2]
    assert (result.weight, result.method) == (Fraction(3, 10), "sweeps")
    assert pickle.loads(pickle.dumps(result)) == result
    assert b"DiGraph" not in pickle.dumps(result)


@pytest.mark.parametrize("method", [*METHODS, "karp", "two_pass"])
def test_methods_ignore_the_arguments_of_balancing(method):
    edges = [(0, 1, 1), (1, 0, 2)]
    for graph in (edges, np.array([[np.inf, 1], [2, np.inf]])):
        assert ck.min_mean_cycle(graph, method, epsilon=-5, seed=-1).exact == Fraction(3, 2)
