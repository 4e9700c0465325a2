import math
import pickle
import random
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import cyclekit as ck
from cyclekit import _core
from cyclekit._graph import internals
from cyclekit._numbers import enclose
from support import ROUNDING_MODES, flush_to_zero, rounding, run_python


def loops(weights):
    return ck.DiGraph([0] * len(weights), [0] * len(weights), weights)


@pytest.mark.parametrize(
    ("weights", "dtype"),
    [
        ([2**63 - 1, -(2**63)], np.int64),
        (np.array([3, 2**63 - 1], dtype=np.uint64), np.int64),
        ([True, np.int8(4)], np.int64),
        ([Fraction(4, 2), Decimal(7)], np.int64),
        ([0.1, 3], np.float64),
        ([0.1, 2**60], np.float64),
        (np.array([0.5, 5e-324], dtype=">f8"), np.float64),
        (np.array([0.5, 3], dtype=np.longdouble), np.float64),
        ([Fraction(1, 3), Decimal("0.1"), 2], object),
        ([0.5, 2**60 + 1], object),
    ],
)
def test_weights_keep_their_value_and_kind(weights, dtype):
    stored = loops(weights).weights
    assert stored.dtype == dtype
    assert stored.tolist() == list(weights)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], [1, 0], [1.0, math.nan]), "edge 1: the weight is NaN"),
        (([0, 1], [1, 0], [1, Decimal("nan")]), "edge 1: the weight is NaN"),
        (([0, 1], [1, 0], [-math.inf, 1]), "edge 0: the weight is infinite"),
        (([0, 1], [1, 0], [1, None]), "edge 1: the weight is missing"),
        (([0, 1], [1, 0], np.ma.array([1, 2], mask=[0, 1])), "edge 1: the weight is missing"),
        (([0, 1], [1, 0], [1, "2"]), "edge 1: the weight is '2'"),
        (([0, 1], [1, 0], np.array([1j, 2])), "edge 0: .* not a real number"),
        (([0, 1], [1, 0], [1, 2**63]), "edge 1: .* 64-bit"),
        (([0, 1], [1, 0], np.array([1, 2**63], dtype=np.uint64)), "edge 1: .* 64-bit"),
        (([0, 1], [1, 0], [Fraction(1, 3), Fraction(1, 2**70)]), "edge 1: .* denominator"),
        (([0], [0], [Decimal("1e999999999")]), "edge 0: .* exponent"),
        (([0, 1], [1]), "2 sources but 1 targets"),
        (([0, 1], [1, 0], [1]), "2 sources but 1 weights"),
        (([0, 1], [1, 0], [1, 1], [1]), "2 sources but 1 times"),
        (([0, 1], [1, 0], [1, 1], [1, -1e-320]), "edge 1: the time is negative"),
        (([0, -1], [1, 0]), "edge 1: vertex -1 is out of range"),
        (([0, 2**70], [1, 0]), "edge 1: vertex .* is out of range"),
        (([0, 1.5], [1, 0]), "edge 1: the source 1.5 is not a vertex number"),
        ((["a"], ["b"]), "edge 0: .* from_edges"),
        ((np.zeros((2, 2), int), [1, 0]), "one-dimensional"),
        (([0], [2_000_000_000]), "limit"),
    ],
)
def test_bad_input_names_the_place(arguments, message):
    with pytest.raises(ck.InputError, match=message):
        ck.DiGraph(*arguments)


def test_vertex_count_and_labels_must_fit_the_edges():
    with pytest.raises(ck.InputError, match="edge 1: vertex 2 is out of range"):
        ck.Graph([0, 1], [1, 2], num_vertices=2)
    with pytest.raises(ck.InputError, match="1 labels for 2 vertices"):
        ck.Graph([0], [1], num_vertices=2, labels=["a"])
    with pytest.raises(ck.InputError, match="vertices 0 and 2 share the label 'a'"):
        ck.Graph([0], [1], labels=["a", "b", "a"])


@pytest.mark.parametrize(
    ("edges", "labels"),
    [
        ([], []),
        ([(2, 1), (1, 0)], [0, 1, 2]),
        ([(7, -3), (5, 7)], [-3, 5, 7]),
        ([(2**63 - 1, -(2**63))], [-(2**63), 2**63 - 1]),
        ([(2**80, 1)], [2**80, 1]),
        ([("b", (1, 2)), ((1, 2), 0)], ["b", (1, 2), 0]),
    ],
)
def test_from_edges_numbers_any_labels(edges, labels):
    graph = ck.DiGraph.from_edges(iter(edges))
    assert list(graph.labels) == labels
    assert [
        (labels[u], labels[v]) for u, v in zip(graph.sources, graph.targets, strict=True)
    ] == edges


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([(0, 1, 2), (1, 0)], "edge 1: .* 2 entries"),
        ([(0, 1), "ab"], "edge 1: expected"),
        ([(0, 1, 2, 3)], "edge 0: expected"),
        ([(0, 1), ([], 1)], "edge 1: .* not hashable"),
        ([(0, 1), (math.nan, 1)], "edge 1: a vertex is NaN"),
    ],
)
def test_from_edges_refuses_bad_rows(edges, message):
    with pytest.raises(ck.InputError, match=message):
        ck.Graph.from_edges(edges)


def test_from_dense_keeps_integers_beside_infinity():
    graph = ck.DiGraph.from_dense([[math.inf, 2**60 + 1], [0, -math.inf]])
    assert graph.weights.tolist() == [2**60 + 1, 0]
    assert ck.DiGraph.from_dense(np.array([[np.nan, 1], [2, 0]]), absent=np.nan).num_edges == 3
    with pytest.raises(ck.InputError, match=r"entry \[1, 0\] of the matrix is NaN"):
        ck.DiGraph.from_dense(np.array([[0, 1], [np.nan, 0]]))


def test_a_graph_is_immutable_and_owns_its_data():
    sources = np.array([0, 1], dtype=np.int32)
    graph = ck.DiGraph(sources, [1, 0], [1, 2])
    sources[0] = 99
    assert graph.sources.tolist() == [0, 1]
    for array in (graph.sources, graph.targets, graph.weights):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    with pytest.raises(AttributeError):
        graph.weights = [3, 4]


def test_a_graph_pickles():
    graph = ck.DiGraph.from_edges([(10**12, 5, Fraction(1, 3), 0.5), (5, 5, 2, 1.5)])
    copy = pickle.loads(pickle.dumps(graph))
    assert copy.labels == (5, 10**12)
    for name in ("sources", "targets", "weights", "times"):
        assert getattr(copy, name).tolist() == getattr(graph, name).tolist()


def test_strong_components_match_scipy_and_are_in_topological_order():
    rng = np.random.default_rng(0)
    for _ in range(300):
        n = int(rng.integers(1, 30))
        sources, targets = rng.integers(n, size=(2, rng.integers(3 * n)))
        graph = ck.DiGraph(sources, targets, num_vertices=n)
        ours = _core.strong_components(internals(graph).native, _core.Run(1, None))
        matrix = coo_array((np.ones(len(sources)), (graph.sources, graph.targets)), shape=(n, n))
        count, theirs = connected_components(matrix, connection="strong")
        assert len(set(zip(ours, theirs, strict=True))) == count == ours.max() + 1
        assert (ours[sources] <= ours[targets]).all()


@pytest.mark.parametrize("mode", ROUNDING_MODES)
def test_enclose_gives_the_neighbouring_floats_in_any_rounding_mode(mode):
    rng = random.Random(0)
    values = [Fraction(1, 3), Fraction(2**53 + 1), Fraction(2**53 + 3), Fraction(1, 2**1075)]
    values += [
        Fraction(rng.randint(-(2**60), 2**60), rng.randint(1, 9)) * Fraction(2) ** exponent
        for exponent in range(-1150, 960, 3)
    ]
    with rounding(mode):
        results = [enclose(value) for value in values]
        assert enclose(Fraction(2**1024)) == (sys.float_info.max, math.inf, math.inf)
    for value, (lower, nearest, upper) in zip(values, results, strict=True):
        assert nearest == float(value)
        assert lower == value == upper or lower < value < upper == math.nextafter(lower, math.inf)


@pytest.mark.parametrize("kind", [ck.DiGraph, ck.Graph])
def test_the_quick_reading_of_tuples_agrees_with_the_general_one(kind):
    rng = random.Random(0)
    label_pools = [range(5), range(-2, 9), [3, 70, 900], [1, 10**9], [2**62, 0], "abc", ["a", 1]]
    number_pools = [[1, 7], [0.5, 3], [0.5, 2**53 + 1], [2**62, 1], [True, 2], [0.25, 5e-324]]
    for _ in range(400):
        pools = [rng.choice(label_pools)] * 2
        pools += rng.choices(number_pools, k=rng.randint(0, 1 + (kind is ck.DiGraph)))
        rows = [rng.choice([tuple, list])(map(rng.choice, pools)) for _ in range(rng.randint(1, 9))]
        quick, general = kind.from_edges(rows), kind.from_edges(iter(rows))
        assert (repr(quick), quick.labels) == (repr(general), general.labels)
        for name in ("sources", "targets", "weights", "times")[: len(pools)]:
            assert getattr(quick, name).tolist() == getattr(general, name).tolist()


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("vertex", [-1, -(2**31), 2**31, 2**32 + 1])
def test_a_bad_vertex_is_found_anywhere_in_an_array(dtype, vertex):
    targets = np.zeros(20_000, dtype=dtype if vertex < 0 else np.int64)
    targets[17_001] = vertex
    with pytest.raises(ck.InputError, match=f"^edge 17001: vertex {vertex} is out of range"):
        ck.DiGraph(np.zeros(20_000, dtype=dtype), targets)


@pytest.mark.parametrize("n", [3, 4096, 70_000])
def test_a_large_graph_has_one_answer_in_any_order_and_on_any_threads(n):
    rng = np.random.default_rng(n)
    columns = [
        *rng.integers(n, size=(2, 300_000)),
        rng.random(300_000),
        rng.integers(1, 9, 300_000),
    ]
    order = np.argsort(columns[0], kind="stable")
    expected = ck.min_ratio_cycle(ck.DiGraph(*(column[order] for column in columns)))
    for threads in (1, 3):
        (graph,) = ck.solve_many(lambda _: ck.DiGraph(*columns), [None], threads=threads)
        best = ck.min_ratio_cycle(graph)
        assert (best.exact, best.edge_ids.tolist()) == (
            expected.exact,
            order[expected.edge_ids].tolist(),
        )


@pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")
def test_building_a_graph_serves_signals():
    code = """
        import signal
        ends, served = np.zeros(5_000_000, dtype=np.int64), []
        def serve(number, frame):
            if frame.f_code.co_name == "_build":
                served.append(frame.f_lasti)
        signal.signal(signal.SIGALRM, serve)
        signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
        ck.DiGraph(ends, ends)
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(max(map(served.count, served)))
    """
    assert int(run_python(code)) > 1  # so more than once within the one call of the core


def test_subnormals_survive_flush_to_zero():
    single = np.array([1e-40, -2e-40], dtype=np.float32)
    tiny = np.array([[0, 1e-310], [2e-310, 0]])
    mixed = [(0, 1, 1e-310), (1, 0, Fraction(-1, 2**1020))]
    with flush_to_zero():
        graph = ck.DiGraph([0, 1], [1, 0], single)
        cycles = [ck.negative_cycle(graph), ck.negative_cycle(mixed)]
        cut = ck.feedback_arc_set(tiny)
        dense = ck.DiGraph.from_dense(tiny, absent=0)
    assert graph.weights.tolist() == single.tolist()
    assert all(cycle.weight < 0 for cycle in cycles)
    assert cut.weight == 1e-310
    assert dense.weights.tolist() == [1e-310, 2e-310]
