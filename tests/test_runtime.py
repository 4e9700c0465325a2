"""What every method promises about Ctrl-C, threads, forks, instruction sets and memory."""

import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import pytest

import cyclekit as ck
from solvers import SOLVERS, solve_small
from support import ROUNDING_MODES, SANITIZED, bytes_in_use, rounding, run_python

expected = cache(lambda name: solve_small(name, threads=1))


def results_of_script(body, tmp_path, **environment):
    """Runs `body`, which sets `results`, in a new interpreter."""
    file = tmp_path / "results.pickle"
    run_python(
        f"import os, pickle, sys\nsys.path.insert(0, {str(Path(__file__).parent)!r})\n"
        f"from solvers import SOLVERS, solve_small\n{body}\n"
        f"with open({str(file)!r}, 'wb') as file: pickle.dump(results, file)",
        **environment,
    )
    return pickle.loads(file.read_bytes())


@pytest.mark.parametrize("name", SOLVERS)
def test_the_result_verifies_and_is_the_same_for_any_thread_count(name):
    _, make, size, _ = SOLVERS[name]
    ck.verify(make(size), expected(name))
    for threads in (2, 5):
        assert solve_small(name, threads=threads) == expected(name)


@pytest.mark.parametrize("mode", ROUNDING_MODES)
def test_the_callers_rounding_mode_is_kept_and_changes_no_result(mode):
    for name, (solve, make, size, _) in SOLVERS.items():
        graph, result = make(size), expected(name)
        with rounding(mode):
            assert solve(graph) == result, name


@pytest.mark.parametrize("level", ["off", "baseline", "avx2"])
def test_the_result_is_the_same_for_any_instruction_set(level, tmp_path):
    body = "results = {name: solve_small(name) for name in SOLVERS}"
    for name, result in results_of_script(body, tmp_path, CYCLEKIT_SIMD=level).items():
        assert result == expected(name), name


def test_show_config_says_when_the_scalar_path_runs():
    assert "simd: off" in run_python("ck.show_config()", CYCLEKIT_SIMD="off")
    assert "simd: off" not in run_python("ck.show_config()", CYCLEKIT_SIMD="")


def test_python_threads_share_graphs():
    calls = [(name, solve, make(size)) for name, (solve, make, size, _) in SOLVERS.items()]
    with ThreadPoolExecutor(4) as pool:
        futures = [(name, pool.submit(solve, g)) for name, solve, g in calls for _ in range(3)]
    for name, future in futures:
        assert future.result() == expected(name), name


def test_a_forked_child_solves_after_its_parent_has(tmp_path):
    body = (
        "for name in SOLVERS: solve_small(name, threads=2)\n"
        "if os.fork(): sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))\n"
        "results = {name: solve_small(name, threads=2) for name in SOLVERS}"
    )
    for name, result in results_of_script(body, tmp_path).items():
        assert result == expected(name), name


@pytest.mark.parametrize("name", SOLVERS)
def test_ctrl_c_ends_a_solve_and_leaves_the_library_usable(name):
    solve, make, _, size = SOLVERS[name]
    graph = make(size)
    former = signal.signal(signal.SIGALRM, lambda *_: os.kill(os.getpid(), signal.SIGINT))
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        with pytest.raises(KeyboardInterrupt):
            solve(graph)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, former)
    assert solve_small(name) == expected(name)


def test_progress_shows_a_bar_only_when_asked(capsys):
    ck.min_mean_cycle([(0, 0, 1)], progress=True)
    assert "cycle mean" in capsys.readouterr().err
    ck.min_mean_cycle([(0, 0, 1)], progress=None)
    ck.min_mean_cycle([(0, 0, 1)])
    assert capsys.readouterr().err == ""


@pytest.mark.skipif(SANITIZED, reason="a sanitizer needs more address space than the cap")
def test_running_out_of_memory_is_a_memory_error():
    printed = run_python(
        f"""
        import resource
        from functools import partial
        ring = np.arange(2_000_000)
        columns = ring, ring[::-1] // 2, ring
        directed, undirected = ck.DiGraph(*columns), ck.Graph(*columns)
        calls = [partial(ck.min_cycle_basis, undirected), partial(ck.DiGraph, ring, ring)]
        for name in "min_mean_cycle cycle_means feedback_arc_set minmax_feedback_arc_set".split():
            calls.append(partial(getattr(ck, name), directed))
        used = {bytes_in_use()}
        resource.setrlimit(resource.RLIMIT_AS, (used + 10**7, -1))
        for call in calls:
            try:
                call()
            except MemoryError:
                print("refused")
        print(ck.min_mean_cycle([(0, 0, 7)]).exact)
        """,
        MALLOC_MMAP_THRESHOLD_="100000",
    )
    assert printed.split() == ["refused"] * 6 + ["7"]


@pytest.mark.skipif(SANITIZED, reason="a sanitizer needs more address space than the cap")
def test_a_claim_of_billions_of_vertices_allocates_nothing():
    printed = run_python(
        """
        for n in (2_000_000_000, 2**31, 10**30):
            try:
                ck.DiGraph([0, 1, 2], [1, 2, 0], num_vertices=n)
            except ck.InputError:
                print("refused")
        print(ck.min_mean_cycle([(0, 10**18, 1), (10**18, 0, 2)]).exact)
        """,
        memory=50e6,
        timeout=30,
    )
    assert printed.split() == ["refused"] * 3 + ["3/2"]


@pytest.mark.skipif(SANITIZED, reason="a sanitizer needs more address space than the cap")
@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("ratio", 300_000),
        ("shortest", 50_000),
        ("best cycles", 30_000),
        ("listing", 20_000),
        ("products", 10_000),
        ("basis", 20_000),
        ("rings", 8000),
        ("vertex set", 20_000),
        ("undirected vertex set", 20_000),
    ],
)
def test_under_a_tight_cap_on_memory_a_solver_answers_or_raises(name, size):
    """A thread's first exception needs memory too, and its lack aborts the process.

    Two threads are asked for only where no second one may start. One that does start can still
    find the last page taken, as docs/limits.md says.
    """
    printed = run_python(
        f"""
        import os, resource, sys
        sys.path.insert(0, {str(Path(__file__).parent)!r})
        from solvers import SOLVERS
        solve, make, small_size, _ = SOLVERS[{name!r}]
        solve(make(small_size), threads=1)  # Python itself may fail to import under a cap
        graph = make({size})
        for megabytes, threads in (0, 2), (0, 1), (1, 2), (3, 1), (6, 1), (11, 1), (20, 1):
            if (child := os.fork()) == 0:
                resource.setrlimit(resource.RLIMIT_AS, ({bytes_in_use()} + megabytes * 10**6, -1))
                try:
                    solve(graph, threads=threads)
                except MemoryError:
                    os._exit(77)
                os._exit(0)
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        """,
        MALLOC_MMAP_THRESHOLD_="100000",
    )
    # Which caps suffice depends on the spare memory that the allocator happens to have.
    assert [status in ("0", "77") for status in printed.split()] == [True] * 7, printed
