"""ImplicitDiGraph, and matrices read in place."""

import contextlib
import dataclasses
import itertools
import os
import pickle
import threading
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._core import stream
from mean.cycles import WEIGHTS, mean, random_graphs, simple_cycles
from mean.streams import as_callback, as_matrix, assert_holds, width
from support import ROUNDING_MODES, SANITIZED, rounding, run_python

METHODS = ["auto", "howard", "karp", "two_pass", "balancing"]
SOLVERS = {ck.min_mean_cycle: min, ck.max_mean_cycle: max}


def loops(start, stop):
    return range(start, stop), range(start, stop), [3] * (stop - start)


@pytest.mark.parametrize("kind", sorted(set(WEIGHTS) - {"decimals", "fractions"}))
def test_howard_agrees_with_brute_force(kind):
    for graph in random_graphs(60, WEIGHTS[kind]):
        means = [mean(graph, cycle) for cycle in simple_cycles(graph)]
        for solve, best in SOLVERS.items():
            if not means:
                with pytest.raises(ck.NoCycleError):
                    solve(as_callback(graph))
                continue
            result = solve(as_callback(graph))
            assert_holds(as_callback(graph), result, best(means))
            assert (result.optimal, result.method) == (True, "howard")


def matrices(n):
    rng = np.random.default_rng(n)
    shape = (n, n)
    hidden = rng.integers(0, 2**61, n)
    yield "ties", rng.integers(0, 2, shape) + 7 * np.eye(n, dtype=int)
    yield "normal", rng.normal(size=shape)
    yield "tenths", rng.integers(1, 4, shape) / 10 + np.eye(n)
    yield "last bits", 2**62 + rng.integers(0, 500, shape)
    yield "hidden last bits", hidden[:, None] - hidden + rng.integers(0, 500, shape)
    yield "all magnitudes", np.ldexp(rng.random(shape), rng.integers(-1074, 1023, shape))
    yield "subnormal", rng.integers(1, 999, shape) * 5e-324
    yield "planted", as_matrix(ck.generators.planted_dense(n))
    reducible = rng.normal(size=shape)
    reducible[np.arange(n)[:, None] % 3 < np.arange(n) % 3] = np.inf
    yield "three components", reducible


@pytest.mark.parametrize("n", [19, 70])
def test_howard_is_exact_where_doubles_cannot_tell_arcs_apart(n):
    for name, matrix in matrices(n):
        for solve in SOLVERS:
            result = solve(matrix)
            assert_holds(matrix, result, solve(ck.DiGraph.from_dense(matrix)).exact)
            assert result.optimal, name


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("split", [False, True], ids=["connected", "two components"])
def test_graphs_too_large_to_be_held(method, split):
    n = 310  # the larger part still has more than 65,536 arcs
    rng = np.random.default_rng(3)
    matrix = rng.integers(0, 10**4, (n, n)) / (7 if split else 1)
    matrix[rng.random((n, n)) < 0.1] = np.inf
    if split:
        few = np.arange(n) % 31 == 0
        matrix[np.ix_(few, ~few)] = -np.inf
    stored = ck.DiGraph.from_dense(matrix)
    callback = matrix if method == "karp" else as_callback(stored)
    for graph, solve in zip((matrix, callback), SOLVERS, strict=True):
        result = solve(graph, method, epsilon=0.5)
        assert_holds(graph, result, solve(stored).exact)
        ck.verify(stored, result)  # the ids are those of the stored graph
        assert width(result) <= (0.5 if method == "balancing" else 1e-8)


@pytest.mark.parametrize(
    "dtype", ["?", "i1", "u1", ">i2", "u2", "i4", "u4", ">i8", "u8", "f2", ">f2", "f4", ">f8", "g"]
)
def test_any_dtype(dtype):
    values = np.random.default_rng(4).integers(1, 100, (21, 21))
    matrix = (values / 8 if "f" in dtype else values).astype(dtype)
    if "f" in dtype:
        matrix[::2, ::3], matrix[3, 4], matrix[4, 3] = np.inf, -1e-7, -0.5
    for solve in SOLVERS:
        assert_holds(matrix, solve(matrix), solve(ck.DiGraph.from_dense(matrix)).exact)


@pytest.mark.parametrize("method", METHODS[1:])
def test_any_layout(method):
    rng = np.random.default_rng(5)
    base = np.where(rng.random((60, 60)) < 0.5, np.inf, rng.integers(0, 999, (60, 60)) / 4)
    unaligned = np.frombuffer(b"." + base.tobytes(), offset=1).reshape(base.shape)
    views = [
        base.T,
        base[::-1, ::-1],
        base[::2, 1::2],
        base[:30, 30:],
        base.T[::-3, ::3],
        unaligned,
    ]
    for matrix in [*views, np.broadcast_to(base[1], base.shape)]:
        stored = ck.DiGraph.from_dense(matrix)
        for solve in SOLVERS:
            result = solve(matrix, method)
            assert_holds(stored, result, solve(stored).exact)
            ck.verify(matrix, result)


def test_ids_of_a_wide_column_major_matrix():
    rng = np.random.default_rng(6)
    matrix = np.where(rng.random((700, 700)) < 0.99, np.inf, rng.random((700, 700))).T
    ck.verify(ck.DiGraph.from_dense(matrix), ck.min_mean_cycle(matrix))


@pytest.mark.parametrize("method", METHODS)
def test_no_cycle(method):
    for graph in (
        np.zeros((0, 0)),
        np.where(np.tri(40), np.inf, -1.0),
        ck.ImplicitDiGraph(0, loops),
        ck.ImplicitDiGraph(300, lambda start, stop: ([], [], [])),
    ):
        with pytest.raises(ck.NoCycleError):
            ck.min_mean_cycle(graph, method)


@pytest.mark.parametrize("order", "CF")
def test_nan_is_named(order):
    matrix = np.ones((30, 30), order=order)
    matrix[7, 21] = matrix[9, 2] = np.nan
    with pytest.raises(ck.InputError, match=r"entry \[7, 21\] of the matrix is NaN"):
        ck.min_mean_cycle(matrix)


def test_zeros_that_look_like_missing_arcs_get_a_warning():
    with pytest.warns(UserWarning, match="0"):
        assert ck.min_mean_cycle(np.roll(np.eye(4), 1, axis=1)).exact == 0


def test_integers_beyond_int64_are_refused():
    with pytest.raises(ck.InputError, match="64-bit"):
        ck.min_mean_cycle(np.full((2, 2), 2**63, dtype=np.uint64))


@pytest.mark.skipif(SANITIZED, reason="sanitizers reserve address space")
def test_memory_is_linear(tmp_path):
    # 4 million arcs would take 32 MB for their weights alone.
    n = 2000
    np.save(tmp_path / "m.npy", np.random.default_rng(7).random((n, n), dtype=np.float32))
    code = f"""
        matrix = np.load({str(tmp_path / "m.npy")!r}, mmap_mode="r")
        def arcs(start, stop):
            sources, targets = np.divmod(np.arange(start * {n}, stop * {n}), {n})
            return sources, targets, matrix[start:stop].ravel()
        exact = ck.max_mean_cycle(matrix, threads=1)
        ck.verify(matrix, exact)
        print(ck.max_mean_cycle(ck.ImplicitDiGraph({n}, arcs)).exact == exact.exact)
        rough = ck.max_mean_cycle(matrix, "balancing", epsilon=1e-4, threads=1)
        print(rough.lower <= exact.exact <= rough.upper)
    """
    assert run_python(code, memory=4 * n * n + 12e6).split() == ["True", "True"]


def test_auto_falls_back_to_two_pass(monkeypatch):
    matrix = as_matrix(ck.generators.planted_dense(40))
    monkeypatch.setattr(stream, "HOWARD_WORK", 0.01)
    result = ck.min_mean_cycle(matrix)
    assert (result.method, result.exact, result.optimal) == ("two_pass", Fraction(-1, 40), True)


def test_arcs_may_come_in_any_order_and_change_kind():
    def arcs(start, stop):
        edges = [(0, 1, 4), (2, 0, 0.5), (1, 2, 1), (0, 1, 2), (1, 0, 9)]
        return tuple(zip(*(edge for edge in edges if start <= edge[0] < stop), strict=True))

    graph = ck.ImplicitDiGraph(3, arcs)
    result = ck.min_mean_cycle(graph)
    assert_holds(graph, result, Fraction(7, 6))
    assert (sorted(result.edge_ids), result.weight) == ([1, 2, 4], 3.5)
    unit = ck.min_mean_cycle(graph, weight=None)
    ck.verify(graph, unit, weight=None)
    assert unit.exact == 1


@pytest.mark.parametrize("mode", ROUNDING_MODES)
def test_the_callback_always_rounds_to_nearest_on_the_callers_thread(mode):
    threads = set()

    def arcs(start, stop):
        threads.add(threading.get_ident())
        sources, targets = np.divmod(np.arange(start * 300, stop * 300), 300)
        return sources, targets, (1 + (sources * 37 + targets * 11) % 101) / 3

    graph = ck.ImplicitDiGraph(300, arcs)
    with rounding(mode):
        result = ck.min_mean_cycle(graph, "balancing", threads=4)
        ck.verify(graph, result)
    assert result == ck.min_mean_cycle(graph, "balancing")
    assert threads == {threading.get_ident()}


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, r"arcs\(0, 1\): expected \(sources, targets, weights\), not None"),
        (([0], [0]), "expected"),
        (([0], [0, 1], [1]), "lengths differ: 1 sources, 2 targets and 1 weights"),
        (([2], [0], [1]), r"arc \(2, 0\): its source was not asked for"),
        (([0], [3], [1]), r"arc \(0, 3\): its target is out of range for 3 vertices"),
        (([0], [-1], [1]), "vertex -1 is out of range"),
        (([0], [2**32], [1]), "out of range"),
        (([0], [0.5], [1]), "not a vertex number"),
        (([0], [0], [np.nan]), "NaN or infinite"),
        (([0], [0], [-np.inf]), "NaN or infinite"),
        (([0], [0], ["1"]), "not a real number"),
        (([0], [0], [2**63]), "64-bit"),
        (([0], [0], [Fraction(1, 3)]), "integers or floats"),
        (([0], [0], np.ones((1, 1))), "one-dimensional"),
    ],
)
def test_bad_arrays(returned, message):
    with pytest.raises(ck.InputError, match=message):
        ck.min_mean_cycle(ck.ImplicitDiGraph(3, lambda start, stop: returned))


def test_a_large_integer_among_floats_is_refused():
    graph = ck.ImplicitDiGraph(2, lambda start, stop: ([start], [0], [[0.5], [2**60 + 1]][start]))
    with pytest.raises(ck.InputError, match="too large to stand among floats"):
        ck.min_mean_cycle(graph)


@pytest.mark.parametrize("method", ["howard", "two_pass", "balancing"])
def test_a_callback_that_raises_or_changes_its_mind(method):
    calls = []
    stored = ck.DiGraph.from_dense(np.random.default_rng(8).random((260, 260)))
    steady = as_callback(stored, calls)
    ck.min_mean_cycle(steady, method, epsilon=1e-3)
    for failing in 0, len(calls) // 2, len(calls) - 1:

        def raising(start, stop, failing=failing, count=itertools.count()):  # noqa: B008
            if next(count) == failing:
                raise LookupError("no such row")
            return steady.arcs(start, stop)

        with pytest.raises(LookupError, match="no such row"):
            ck.min_mean_cycle(ck.ImplicitDiGraph(260, raising), method, epsilon=1e-3)

    def drifting(start, stop):
        sources, targets, weights = steady.arcs(start, stop)
        return sources, targets, weights + len(calls)

    with pytest.raises(ck.InputError, match=r"other arcs for vertex \d+ than an earlier call"):
        ck.min_mean_cycle(ck.ImplicitDiGraph(260, drifting), method)


@pytest.mark.skipif("tsan" in os.environ.get("LD_PRELOAD", ""), reason="the race is deliberate")
@pytest.mark.parametrize("method", METHODS[1:])
def test_a_matrix_that_changes_meanwhile_ends_cleanly(method):
    rng = np.random.default_rng(9)
    matrix = rng.random((300, 300))
    stop = threading.Event()

    def scribble():
        while not stop.wait(0.0005):
            matrix[rng.integers(300)] = rng.choice([np.inf, -np.inf, np.nan, 1e300, -1e-300])

    writer = threading.Thread(target=scribble)
    writer.start()
    try:
        # A crash, a hang or an exception of another kind fails the test.
        with contextlib.suppress(ck.CyclekitError):
            vertices = ck.min_mean_cycle(matrix, method, epsilon=1e-9).vertices
            assert len(set(vertices)) == len(vertices) > 0
    finally:
        stop.set()
        writer.join()


def test_bad_arguments():
    with pytest.raises(ck.InputError, match="num_vertices"):
        ck.ImplicitDiGraph(-1, loops)
    with pytest.raises(ck.InputError, match="must be a function"):
        ck.ImplicitDiGraph(3, [1, 2, 3])
    with pytest.raises(ck.InputError, match="needs a stored graph"):
        ck.min_mean_cycle(ck.ImplicitDiGraph(3, loops), "parametric")
    with pytest.raises(ck.InputError, match="no attribute 'cost'"):
        ck.min_mean_cycle(ck.ImplicitDiGraph(3, loops), weight="cost")


@pytest.mark.skipif(SANITIZED, reason="sanitizers reserve address space")
def test_too_many_vertices_are_refused_at_once():
    code = """
        try:
            ck.min_mean_cycle(ck.ImplicitDiGraph(2 * 10**9, print))
        except ck.InputError as error:
            print(error)
    """
    assert "2000000000 vertices needs" in run_python(code, memory=1e8)


def test_pickles_and_is_immutable():
    graph = pickle.loads(pickle.dumps(ck.ImplicitDiGraph(2, divmod)))
    assert (repr(graph), graph.arcs) == ("<ImplicitDiGraph: 2 vertices>", divmod)
    with pytest.raises(AttributeError):
        graph.num_vertices = 3
    result = ck.min_mean_cycle(ck.ImplicitDiGraph(2, loops))
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("form", [as_matrix, as_callback])
@pytest.mark.parametrize("method", ["howard", "two_pass"])
def test_verify_rejects_tampering(form, method):
    graph = form(ck.DiGraph.from_dense(np.random.default_rng(10).random((9, 9)) + np.eye(9)))
    result = ck.min_mean_cycle(graph, method)
    potentials = result.potentials.copy()
    potentials[result.vertices[0]] -= Fraction(1, 2**45)
    for change, reason in (
        ({"potentials": potentials}, r"do not prove the bound on arc \(\d, \d\)"),
        ({"potentials": potentials[1:]}, "one potential for each"),
        ({"edge_ids": result.edge_ids + 81}, "no edge"),
        ({"edge_ids": result.edge_ids[:1]}, "does not lead"),
        ({"edge_ids": result.edge_ids[:0]}, "empty"),
        ({"edge_ids": np.roll(result.edge_ids, 1)}, "vertices do not match"),
        ({"weight": 0.0}, "weight"),
        ({"exact": result.exact / 2}, "exact"),
        ({"maximize": True}, "do not prove"),
    ):
        with pytest.raises(ck.VerificationError, match=reason):
            ck.verify(graph, dataclasses.replace(result, **change))
