import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import cyclekit as ck
from support import ROUNDING_MODES, rounding, run_python

# Needs HiGHS for its proof.
GAPPED = "ck.generators.small_world(50, 10, 0.5, seed=8)"


def two_components():
    first, second = ck.generators.random_digraph(300), ck.generators.random_rows(60)
    return ck.DiGraph(
        [*first.sources, *(second.sources + 300)],
        [*first.targets, *(second.targets + 300)],
        [*(first.weights / 3), *second.weights * 1.0],
    )


def test_threads_and_rounding_modes_do_not_change_the_result():
    graph = two_components()
    expected = ck.feedback_arc_set(graph, threads=1)
    for threads, mode in enumerate(ROUNDING_MODES, 2):
        with rounding(mode):
            result = ck.feedback_arc_set(graph, threads=threads)
        assert result == expected
    assert ck.feedback_arc_set(graph, seed=1).order != expected.order


def test_the_instruction_set_does_not_change_the_result():
    code = "print(ck.feedback_arc_set(ck.generators.random_digraph(200)).order)"
    orders = {run_python(code, CYCLEKIT_SIMD=level) for level in ("off", "baseline", "avx2")}
    assert orders == {str(ck.feedback_arc_set(ck.generators.random_digraph(200)).order)}


def test_exact_from_several_threads():
    graph = ck.generators.small_world(50, 10, 0.5, seed=8)
    with ThreadPoolExecutor(3) as pool:
        results = list(
            pool.map(lambda k: ck.feedback_arc_set(graph, "exact", threads=k), (1, 2, 3))
        )
    assert results[0].optimal
    assert results[0] == results[1] == results[2]


def test_exact_after_a_fork_and_beside_the_callers_own_highs():
    code = f"""
        import os, warnings, highspy
        warnings.simplefilter("ignore")
        own = highspy.Highs()
        own.silent()
        own.setOptionValue("threads", 2)
        own.maximize(own.addIntegral(0, 3))
        first = ck.feedback_arc_set({GAPPED}, "exact")
        if (child := os.fork()) == 0:
            os._exit(0 if ck.feedback_arc_set({GAPPED}, "exact") == first else 1)
        print(first.optimal, os.waitpid(child, 0)[1], own.run() == highspy.HighsStatus.kOk)
    """
    assert run_python(code) == "True 0 True"


@pytest.mark.parametrize(
    "call",
    [
        "ck.feedback_arc_set(ck.generators.random_digraph(300), 'exact')",
        "ck.feedback_arc_set(ck.generators.random_digraph(3000), time_limit=1000)",
        "ck.min_spectral_radius(ck.generators.directed_torus(300), 0)",
    ],
)
def test_ctrl_c_ends_a_solve_that_would_run_for_minutes(call):
    code = f"""
        import signal
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.7)
        try:
            {call}
        except KeyboardInterrupt:
            print(ck.feedback_arc_set([(0, 1), (1, 0)]).weight)
    """
    assert run_python(code, timeout=60) == "1"


def test_highs_leaves_no_thread_behind():
    ck.feedback_arc_set(ck.generators.random_digraph(300), "exact", time_limit=0.3)
    for thread in threading.enumerate():
        if thread.name.startswith("cyclekit-highs"):
            thread.join(30)
            assert not thread.is_alive()


@pytest.mark.parametrize("method", ["auto", "greedy", "spectral", "exact"])
def test_a_limit_of_zero_still_gives_a_solution(method):
    graph = ck.generators.random_digraph(50)
    result = ck.feedback_arc_set(graph, method, time_limit=0, protected=[0])
    ck.verify(graph, result)
    assert result.minimal or method in ("greedy", "spectral")


@pytest.mark.parametrize("method", ["auto", "greedy", "spectral"])
def test_peeling_answers_when_there_is_no_time_at_all(method, monkeypatch):
    monkeypatch.setattr("cyclekit._feedback.least_weight._OVERTIME", 0)
    graph = ck.generators.random_digraph(50)
    result = ck.feedback_arc_set(graph, method, time_limit=0)
    assert (result.method, result.minimal, result.witness) == ("peeling", False, None)
    ck.verify(graph, result)


def test_the_bar_of_a_timed_run_ends_full(capsys):
    ck.feedback_arc_set(ck.generators.random_digraph(500), time_limit=0.5, progress=True)
    assert "100%" in capsys.readouterr().err


def test_the_default_does_not_load_highs():
    code = f"import sys; ck.feedback_arc_set({GAPPED}); print('highspy' in sys.modules)"
    assert run_python(code) == "False"
