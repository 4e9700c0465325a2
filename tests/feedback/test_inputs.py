import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit import _core

TRIANGLE = [("a", "b", 1), ("b", "c", 2), ("c", "a", 3)]
SOLVERS = [
    ck.feedback_arc_set,
    ck.max_acyclic_subgraph,
    ck.minmax_feedback_arc_set,
    lambda graph, budget=1, **options: ck.min_spectral_radius(graph, budget, **options),
]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_negative_weight_is_named(solver):
    with pytest.raises(ck.InputError, match=r"edge 1 \('b', 'a'\): the weight is negative"):
        solver([("a", "b", 1), ("b", "a", -0.5)])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"protected": [3]}, "no edge 3"),
        ({"protected": np.array([-1])}, "no edge -1"),
        ({"protected": [2**70]}, "no edge"),
        ({"protected": [("a", "b")]}, "edge ids"),
        ({"protected": [True, False, False]}, "edge ids"),
        ({"protected": np.ones(3, dtype=bool)}, "edge ids"),
        ({"protected": 1}, "sequence"),
        ({"budget": -1}, "negative"),
        ({"budget": -math.inf}, "infinite"),
        ({"budget": math.nan}, "NaN"),
        ({"budget": "2"}, "not a real number"),
        ({"budget": [1, 2]}, "2 budgets for 3 vertices"),
        ({"budget": np.array([1, np.nan, 2])}, "vertex 'b' is NaN"),
        ({"budget": {"z": 1}}, "'z' is not a vertex"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_constraints(solver, options, message):
    with pytest.raises(ck.InputError, match=message):
        solver(TRIANGLE, **options)


@pytest.mark.parametrize(
    "options",
    [{"method": "peeling"}, {"seed": -1}, *({"time_limit": t} for t in (-1, math.nan, "1"))],
)
def test_bad_options(options):
    with pytest.raises(ck.InputError, match=next(iter(options))):
        ck.feedback_arc_set(TRIANGLE, **options)


@pytest.mark.parametrize(
    "budget",
    [
        [5, 0, 5],
        (math.inf, Fraction(99, 100), 10**400),
        np.array([5, 0, 5], dtype=">i2"),
        np.array([np.inf, 0.5, 2.0], dtype=np.float32),
        {"b": Decimal("0.9")},
    ],
)
def test_forms_of_a_budget(budget):
    result = ck.feedback_arc_set(TRIANGLE, budget=budget)
    assert result.edges == [("b", "c")]
    ck.verify(TRIANGLE, result)


@pytest.mark.parametrize("protected", [[0, 0], {0}, range(1), np.zeros(1, dtype=np.uint8)])
def test_forms_of_protected_arcs(protected):
    assert ck.feedback_arc_set(TRIANGLE, protected=protected).edges == [("b", "c")]


def test_refusals_name_their_cause():
    with pytest.raises(ck.InfeasibleError, match="protected arcs form a cycle") as refusal:
        ck.feedback_arc_set([*TRIANGLE, ("c", "d", 1)], protected=range(4))
    assert sorted(refusal.value.cycle.vertices) == ["a", "b", "c"]
    with pytest.raises(ck.InfeasibleError, match="budgets cannot be met") as refusal:
        ck.feedback_arc_set([("d", "a", 1), *TRIANGLE], budget=0.5)
    assert (refusal.value.cycle, refusal.value.vertices) == (None, ["a", "b", "c"])
    with pytest.raises(ck.InfeasibleError) as refusal:
        ck.minmax_feedback_arc_set([(0, 0)], protected=[0])
    assert refusal.value.cycle.edges == [(0, 0)]


def test_the_core_checks_its_arguments():
    native, run = _core.feedback, _core.Run(1, None)
    graph = ck.generators.random_digraph(30)._data.native

    def ids(*items):
        return np.array(items, dtype=np.int32)

    def constraints(protected=(), words=0, width=1):
        return native.Constraints(ids(*protected), np.zeros(words, dtype=np.uint64), width)

    def start(constraints):
        return native.least_weight(graph, constraints, ids(), False, 0, math.inf, 0, None, run)

    def greedy(constraints, prefer=(), seconds=1):
        return native.greedy(graph, constraints, ids(*prefer), seconds, math.inf, run)

    for call in (
        lambda: constraints(width=0),
        lambda: constraints(words=3, width=2),
        lambda: native.peel(graph, constraints([150]), run),
        lambda: native.peel(graph, constraints(words=29), run),
        lambda: native.peel(ck.DiGraph([0], [0], [-1])._data.native, constraints(), run),
        lambda: native.cut_of(graph, ids(0), run),
        lambda: greedy(constraints([150])),
        lambda: greedy(constraints(range(150))),
        lambda: greedy(constraints(words=30)),
        lambda: greedy(constraints(), seconds=math.nan),
        lambda: greedy(constraints(), prefer=[0] * 30),
        lambda: greedy(constraints(), prefer=range(29)),
        lambda: start(constraints(range(150))),
        lambda: start(constraints(words=30)),
        lambda: native.broken_cycles(graph, ids(0), ids(150), run),
        lambda: native.pair_without_path(graph, ids(1), ids(0), ids(), ids(), run),
    ):
        with pytest.raises(ck.InputError):
            call()


def test_small_world():
    graph = ck.generators.small_world(200, 6, 0.3, seed=1)
    pairs = {frozenset(pair) for pair in zip(graph.sources, graph.targets, strict=True)}
    assert len(pairs) == graph.num_edges == 600
    assert all(len(pair) == 2 for pair in pairs)
    steps = (graph.targets - graph.sources) % 200
    assert 0.2 < np.mean(np.minimum(steps, 200 - steps) > 3) < 0.4
    assert 0.4 < np.mean(steps < 100) < 0.6


def test_random_rows():
    graph = ck.generators.random_rows(400, seed=1)
    shares = np.bincount(graph.targets) / 399
    assert 0.04 < shares.min() < 0.12
    assert 0.48 < shares.max() < 0.6
    assert not np.any(graph.sources == graph.targets)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ck.generators.small_world(5, 5),
        lambda: ck.generators.small_world(5, 2, math.nan),
        lambda: ck.generators.random_rows(5, 0.6, 0.5),
        lambda: ck.generators.random_rows(10**6),
    ],
)
def test_generators_refuse_bad_sizes(call):
    with pytest.raises(ck.InputError):
        call()
