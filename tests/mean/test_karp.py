"""karp and two_pass, and what all the stream methods share."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from mean.cycles import WEIGHTS, mean, random_graphs, simple_cycles
from mean.streams import assert_holds, width
from support import ROUNDING_MODES, SANITIZED, rounding, run_python

METHODS = ["karp", "two_pass"]
SOLVERS = {ck.min_mean_cycle: min, ck.max_mean_cycle: max}


def ring(weights):
    vertices = np.arange(len(weights))
    return ck.DiGraph(vertices, np.roll(vertices, -1), weights)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_agrees_with_brute_force(kind):
    for graph in random_graphs(70, WEIGHTS[kind]):
        means = [mean(graph, cycle) for cycle in simple_cycles(graph)]
        for method in METHODS:
            for solve, best in SOLVERS.items():
                if not means:
                    with pytest.raises(ck.NoCycleError):
                        solve(graph, method)
                    continue
                result = solve(graph, method)
                assert_holds(graph, result, best(means))
                assert result.method == method
                assert result.optimal or graph.weights.dtype.kind == "f"
                if kind in ("tenths", "floats"):
                    assert width(result) < 1e-13


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1, 10**9, 0.25, 0.1], ids=["small", "wide", "dyadic", "floats"])
def test_agrees_with_the_default_on_larger_graphs(method, scale):
    generate = ck.generators
    for shape in (
        generate.random_digraph(203),
        generate.directed_torus(13),
        generate.planted_sparse(150),
        generate.planted_dense(45),
        generate.quadratic_map(400),
    ):
        weights = shape.weights if shape.weights.dtype.kind == "i" else shape.weights * 1000 // 1
        graph = ck.DiGraph(shape.sources, shape.targets, weights.astype(np.int64) * scale)
        for solve in SOLVERS:
            result = solve(graph, method)
            assert_holds(graph, result, solve(graph).exact)
            assert width(result) < 1e-9 if scale == 0.1 else result.optimal


@pytest.mark.parametrize("method", METHODS)
def test_circuits(shared, method):
    folder = shared / "data" / "circuits"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        large = expected["n"] > 5000  # these take a second each, so they get one question
        if large and SANITIZED:
            continue
        graph = ck.read(folder / name)
        questions = (ck.min_mean_cycle, "min_mean"), (ck.max_mean_cycle, "max_mean")
        for solve, key in questions[large:]:
            result = solve(graph, method)
            assert (result.exact, result.optimal) == (Fraction(expected[key]), True), name
        ck.verify(graph, result)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [1, 2, 7, 8, 9, 100])
def test_plain_cycle(method, n):
    # Only the term k = 0 of Karp's formula sees the whole cycle.
    result = ck.min_mean_cycle(ring([5 * k * k - 3 for k in range(n)]), method)
    assert result.exact == Fraction(5 * (n - 1) * (2 * n - 1), 6) - 3
    assert (len(result), result.optimal) == (n, True)


@pytest.mark.parametrize("method", [*METHODS, "balancing"])
@pytest.mark.parametrize("period", [2, 3, 7])
def test_periodic_graph(method, period):
    # Layers of four, each joined to all of the next: every cycle's length is a multiple of period.
    rng = np.random.default_rng(period)
    sources = np.repeat(np.arange(4 * period), 4)
    targets = (sources // 4 + 1) % period * 4 + np.tile(np.arange(4), 4 * period)
    graph = ck.DiGraph(sources, targets, rng.integers(-50, 50, len(sources)))
    result = ck.min_mean_cycle(graph, method, epsilon=1e-4)
    optimum = ck.min_mean_cycle(graph).exact
    assert_holds(graph, result, optimum)
    assert result.exact == optimum
    assert len(result) % period == 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("reverse", [False, True])
def test_counterexample_to_karps_recipe(method, reverse):
    # Chaturvedi and McConnell: g minimises Karp's formula with n - k = 2, but it is on no optimal
    # cycle, and no cycle has two arcs.
    edges = [(u, v, 1) for u, v in ["sa", "ab", "bs", "ac", "cd", "de", "ef", "fa"]]
    edges += [("c", "g", 2), ("g", "s", 2)]
    edges = [(v, u, w) for u, v, w in edges] if reverse else edges
    result = ck.min_mean_cycle(edges, method)
    assert_holds(edges, result, 1)
    assert set(result.vertices) in (set("sab"), set("acdef"))


@pytest.mark.parametrize("method", [*METHODS, "balancing"])
@pytest.mark.parametrize("mode", ROUNDING_MODES)
def test_any_rounding_mode_gives_one_rigorous_answer(method, mode):
    # These bounds are within a few last digits, so the exact check fails if one rounds to nearest.
    graphs = list(random_graphs(25, WEIGHTS["floats"], most_vertices=12))
    for graph in filter(simple_cycles, graphs):
        for solve in SOLVERS:
            with rounding(mode):
                result = solve(graph, method, epsilon=1e-6)
            assert_holds(graph, result, solve(graph).exact)
            assert result == solve(graph, method, epsilon=1e-6)


def test_any_vector_width_and_thread_count_give_one_answer():
    code = """
        rng = np.random.default_rng(0)
        matrix = np.where(rng.random((301, 301)) < 0.1, np.inf, rng.normal(size=(301, 301)))
        for graph in ck.generators.quadratic_map(700), ck.generators.random_digraph(300), matrix:
            for method in "karp", "two_pass", "balancing", "howard":
                r = ck.min_mean_cycle(graph, method, epsilon=1e-3)
                ck.verify(graph, r)
                print(r.lower, r.upper, r.edge_ids, hash(tuple(r.potentials)))
        print(hash(tuple(ck.balance(np.exp(-matrix)).log_scaling)))
    """
    assert len({run_python(code, CYCLEKIT_SIMD=level) for level in ("", "avx2", "off")}) == 1


def test_runs_of_consecutive_targets_at_any_vector_width():
    # Runs of odd and even length, which wrap round, start at the last vertex and repeat an arc.
    code = """
        rng = np.random.default_rng(0)
        for n, run in (8, 8), (9, 6), (16, 7), (63, 9), (64, 8), (200, 12), (520, 260):
            starts = np.append(rng.integers(n, size=n - 1), n - 1)
            sources = np.repeat(np.arange(n), run + 1)
            targets = (starts[:, None] + np.append(np.arange(run), run - 1)).ravel() % n
            for unit in 1, 0.1:
                graph = ck.DiGraph(sources, targets, rng.integers(-99, 99, len(sources)) * unit)
                for method in "karp", "two_pass":
                    r = ck.min_mean_cycle(graph, method, threads=2)
                    ck.verify(graph, r)
                    assert r.exact - ck.min_mean_cycle(graph).exact < 1e-9
                    print(r.lower, r.upper, r.edge_ids, list(r.potentials))
    """
    levels = "", "avx2", "baseline", "off"
    assert len({run_python(code, CYCLEKIT_SIMD=level) for level in levels}) == 1


@pytest.mark.parametrize("method", [*METHODS, "balancing", "howard"])
def test_threads_do_not_change_the_result(method):
    n = 400 if method in METHODS else 1100  # the least that each shares out
    matrix = np.random.default_rng(1).normal(size=(n, n))
    graph = ck.DiGraph.from_dense(matrix) if method == "karp" else matrix
    results = [ck.min_mean_cycle(graph, method, threads=count) for count in (1, 3)]
    assert results[0] == results[1]


@pytest.mark.parametrize("method", [*METHODS, "balancing"])
def test_huge_arcs_between_components_leave_the_bounds_tight(method):
    edges = [(0, 1, 0.1), (1, 0, 0.4), (1, 2, -1e308), (2, 3, -1e308), (3, 4, 0.2), (4, 3, 0.7)]
    edges += [(4, 5, -1e308), (5, 5, 0.3)]
    result = ck.min_mean_cycle(edges, method, epsilon=1e-9)
    assert_holds(edges, result, (Fraction(0.1) + Fraction(0.4)) / 2)
    assert width(result) <= 1e-9


@pytest.mark.parametrize("method", [*METHODS, "balancing"])
def test_many_components_and_a_long_path_take_linear_time(method):
    pairs = np.arange(0, 20_000, 2)
    sources = np.concatenate([pairs, pairs + 1, pairs[1:]])
    targets = np.concatenate([pairs + 1, pairs, pairs[:-1]])
    weights = np.concatenate([pairs % 977, pairs % 3 + 1, -pairs[1:]])
    graph = ck.DiGraph(sources, targets, weights)
    assert_holds(graph, ck.min_mean_cycle(graph, method), Fraction(1, 2))


def test_a_table_that_cannot_fit_is_refused():
    with pytest.raises(ck.InputError, match=r"600000 vertices needs 2880\.0 GB.*two_pass"):
        ck.min_mean_cycle(ring(np.ones(600_000, dtype=np.int64)), "karp")


@pytest.mark.skipif(SANITIZED, reason="sanitizers reserve address space")
def test_two_pass_needs_no_table():
    code = """
        graph = ck.generators.quadratic_map(6000)  # Karp's table takes 230 MB
        result = ck.min_mean_cycle(graph, "two_pass", threads=1)
        print(result.exact == ck.min_mean_cycle(graph, threads=1).exact)
        try:
            ck.min_mean_cycle(graph, "karp")
        except MemoryError:
            print("refused")
    """
    assert run_python(code, memory=30e6).split() == ["True", "refused"]


def test_ctrl_c_ends_each_method():
    code = """
        import signal, time
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        torus = ck.generators.directed_torus(500)
        complete = np.broadcast_to(np.arange(100_000.0), (100_000, 100_000))
        for graph, method in (torus, "two_pass"), (torus, "balancing"), (complete, "auto"):
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            start = time.monotonic()
            try:
                ck.min_mean_cycle(graph, method, epsilon=1e-6)
            except KeyboardInterrupt:
                print(time.monotonic() - start < 10)
        print(ck.min_mean_cycle([(0, 0, 4)], "two_pass").exact)
    """
    assert run_python(code).split() == ["True", "True", "True", "4"]


@pytest.mark.parametrize("method", [*METHODS, "balancing"])
def test_results_pickle(method):
    result = ck.min_mean_cycle([("a", "b", 0.1), ("b", "a", 0.7), ("b", "c", -9.0)], method)
    assert pickle.loads(pickle.dumps(result)) == result


def test_ratio_solvers_refuse_these_methods():
    with pytest.raises(ck.InputError, match="unknown method 'karp'"):
        ck.min_ratio_cycle([(0, 0, 1, 1)], "karp")
