"""Small graphs are solved before HiGHS is needed, so most of these call it on the greedy order."""

import math
import operator

import numpy as np
import pytest

import cyclekit as ck
from cyclekit import _core
from cyclekit._feedback.highs import Highs
from cyclekit._feedback.problem import Problem, Solution
from feedback.brute_force import WEIGHTS, check_cut, optimum, random_case


def solve_by_highs(case):
    problem = Problem(case.graph, ..., **case.options)
    run = _core.Run(1, None)
    arguments = problem.native, problem.constraints, True, math.inf
    before = Solution("exact", **_core.feedback.plain_search(*arguments, None, run))
    with Highs(required=True) as highs:
        after = Solution("exact", **_core.feedback.plain_search(*arguments, highs, run))
    return problem.result(after, "weight", run), before.lower < after.lower


@pytest.mark.parametrize("kind", WEIGHTS)
def test_against_brute_force(kind):
    programs = 0
    for seed in range(12 if kind == "extreme" else 20):
        case = random_case(seed, kind, 9, least_vertices=7, density=5)
        if (best := optimum(case, operator.add)) is not None:
            result, was_open = solve_by_highs(case)
            assert result.optimal
            assert sum(check_cut(case, result)) == best
            programs += was_open
    assert programs >= 2


@pytest.mark.parametrize("kind", ["small", "float", "near ties"])
def test_tightest_budgets(kind):
    for seed in range(6):
        case = random_case(seed, kind, 9, least_vertices=9, density=6, constrained=False)
        case = case._replace(budget=[optimum(case, max)] * case.n)
        result, _ = solve_by_highs(case)
        assert result.optimal
        assert sum(check_cut(case, result)) == optimum(case, operator.add)


def test_exact_and_timed_auto_close_a_gap_that_cycles_leave():
    graph = ck.generators.small_world(50, 10, 0.5, seed=8)
    assert not ck.feedback_arc_set(graph).optimal
    exact = ck.feedback_arc_set(graph, "exact")
    timed = ck.feedback_arc_set(graph, time_limit=100)
    assert exact.optimal
    assert timed.optimal
    assert exact.weight == timed.weight
    ck.verify(graph, exact)


def test_exact_at_its_limit_returns_its_best():
    graph = ck.generators.random_digraph(400)
    result = ck.feedback_arc_set(graph, "exact", time_limit=0.5)
    assert not result.optimal
    assert result.lower < result.weight < ck.feedback_arc_set(graph, "greedy").weight
    ck.verify(graph, result)


def test_ties_in_the_leading_bits_are_broken_by_the_last():
    # Both weightings compare cuts by the sum of `major` first, and by that of `minor` second.
    graph = ck.generators.small_world(45, 10, 0.6, seed=4)
    major, minor = np.random.default_rng(0).integers([1, 0], [4, 4], (graph.num_edges, 2)).T
    sums = []
    for factor in (2**10, 2**58 + 12345):
        weighted = ck.DiGraph(graph.sources, graph.targets, major * factor + minor)
        result = ck.feedback_arc_set(weighted, "exact")
        assert result.optimal
        sums.append((major[result.edge_ids].sum(), minor[result.edge_ids].sum()))
    assert sums[0] == sums[1]
