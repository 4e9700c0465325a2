import importlib
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import cyclekit as ck
from cyclekit import _core
from cyclekit._feedback import highs
from cyclekit._feedback.constraints import NO_IDS
from cyclekit._feedback.problem import Problem
from support import EMULATED, ROUNDING_MODES, rounding, run_python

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


@pytest.mark.skipif(EMULATED, reason="qemu aborts if a child starts threads that its parent had")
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
    monkeypatch.setattr("cyclekit._feedback.least_weight.OVERTIME", 0)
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


def test_the_instruction_set_does_not_change_a_dense_result():
    code = "print(ck.feedback_arc_set(ck.generators.random_rows(50)).order)"
    assert len({run_python(code, CYCLEKIT_SIMD=level) for level in ("off", "avx2", "")}) == 1


def test_auto_warns_and_exact_raises_if_highs_cannot_load(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    monkeypatch.delitem(sys.modules, "cyclekit._feedback.highs_program", raising=False)
    graph = ck.generators.small_world(50, 10, 0.5, seed=8)
    with pytest.warns(RuntimeWarning, match="HiGHS could not be used"):
        result = ck.feedback_arc_set(graph, time_limit=0.5)
    ck.verify(graph, result, strict=True)
    with pytest.raises(ImportError):
        ck.feedback_arc_set(graph, "exact")


def test_an_option_that_highs_refuses_is_an_error(monkeypatch):
    monkeypatch.setitem(
        importlib.import_module("cyclekit._feedback.highs_program")._OPTIONS, "no", 1
    )
    with pytest.raises(RuntimeError, match="refused the option no"):
        ck.feedback_arc_set(ck.generators.small_world(50, 10, 0.5, seed=8), "exact")


@pytest.fixture
def children(monkeypatch):
    """Sends every program to a child process, and lists the processes that are started."""
    started = []

    def start(*arguments, popen=subprocess.Popen, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(highs, "_LEAST_CHILD_ENTRIES", 0)
    return started


def test_a_child_process_gives_the_same_result_and_ends(children, monkeypatch):
    graph = ck.generators.small_world(50, 10, 0.5, seed=8)
    answered = []
    solve = highs._Child.solve
    monkeypatch.setattr(
        highs._Child, "solve", lambda *a: answered.append(solve(*a)) or answered[-1]
    )
    in_child = ck.feedback_arc_set(graph, "exact")
    assert [child.poll() is not None for child in children] == [True]
    assert answered
    assert None not in answered
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert ck.feedback_arc_set(graph, "exact") == in_child
    assert len(children) == 1


def test_a_cancelled_solve_kills_its_child(children):
    def cancel_once_solving(done, total):
        if children:
            raise KeyboardInterrupt

    problem = Problem(ck.generators.random_digraph(500), ..., None, None)
    with highs.Highs(required=True) as solver, pytest.raises(KeyboardInterrupt):
        _core.feedback.least_weight(
            problem.native,
            problem.constraints,
            NO_IDS,
            True,
            0,
            1e6,
            0,
            solver,
            _core.Run(1, cancel_once_solving),
        )
    assert [child.poll() is not None for child in children] == [True]
