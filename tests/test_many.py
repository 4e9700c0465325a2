import gc
import multiprocessing
import os
import pickle
import random
import sys
import threading
import time
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest

import cyclekit as ck
from cyclekit import _core
from cyclekit._runtime import start_run
from many_tasks import PickyError, raise_picky_error, threads_of_a_solve
from support import run_python

LOOPS = [[(0, 0, k)] for k in range(20)]


def test_results_come_in_order_whichever_ends_first():
    second_is_solved = threading.Event()

    def first():
        assert second_is_solved.wait(30)
        return LOOPS[0]

    def solver(graph):
        best = ck.min_mean_cycle(graph)
        second_is_solved.set()
        return best.exact

    assert ck.solve_many(solver, iter([first, *LOOPS[1:]]), threads=2) == list(range(20))
    assert ck.solve_many(solver, []) == []


def test_a_failure_takes_only_its_own_place():
    inputs = [LOOPS[1], [(0, 1)], lambda: 1 / 0, "a.csv", partial(sys.exit, 3), LOOPS[2]]
    outcomes = ck.solve_many(ck.min_mean_cycle, inputs)
    kinds = [ck.NoCycleError, ZeroDivisionError, ck.InputError, SystemExit]
    assert [type(outcome) for outcome in outcomes[1:-1]] == kinds
    assert (outcomes[0].exact, outcomes[-1].exact) == (1, 2)


def test_a_failure_does_not_keep_its_graph():
    built = []

    def build():
        graph = ck.DiGraph([0], [1])
        built.append(weakref.ref(graph))
        return graph

    (error,) = ck.solve_many(ck.min_mean_cycle, [build])
    gc.collect()
    assert isinstance(error, ck.NoCycleError)
    assert built[0]() is None


def test_the_cores_are_shared():
    def share(count, executor=None, **options):
        return set(ck.solve_many(threads_of_a_solve, [None] * count, executor, **options))

    cores = _core.available_threads()
    assert (share(1), share(cores), share(3 * cores)) == ({cores}, {1}, {1})
    assert (share(2, threads=8), share(3, threads=8), share(9, threads=8)) == ({4}, {2}, {1})
    assert ck.solve_many(lambda _: share(2), [None, None], threads=8) == [{2}, {2}]
    assert ck.solve_many(partial(threads_of_a_solve, threads=5), [None] * 2, threads=2) == [5, 5]
    with ThreadPoolExecutor(1) as pool:
        assert (share(2, pool), share(2, pool, threads=3)) == ({1}, {3})
        # The caller's pool is still running, and none of our settings remain in it.
        assert pool.submit(threads_of_a_solve, None).result() == 0
        assert pool.submit(lambda: start_run(None, False, "").__enter__().report).result() is None


def test_processes(monkeypatch):
    monkeypatch.syspath_prepend(os.path.dirname(__file__))
    graph = ck.generators.random_digraph(50)
    inputs = [graph, raise_picky_error, lambda: graph, [(0, 1)], partial(list, LOOPS[3])]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        solved, picky, unsent, acyclic, last = ck.solve_many(ck.min_mean_cycle, inputs, pool)
        assert ck.solve_many(threads_of_a_solve, [None], pool) == [1]
        (unopened,) = ck.solve_many(partial(PickyError, "no"), ["result"], pool)
        alive, dead = ck.solve_many(len, [LOOPS, partial(os._exit, 1)], pool)
    assert solved == ck.min_mean_cycle(graph)
    assert "PickyError: no graph" in str(picky)
    assert isinstance(unsent, Exception)
    assert isinstance(acyclic, ck.NoCycleError)
    assert isinstance(unopened, pickle.UnpicklingError)
    assert last.exact == 3
    assert (alive, type(dead).__name__) == (20, "BrokenProcessPool")


def test_the_quadratic_map_on_a_dask_cluster(tmp_path):
    from distributed import Client, LocalCluster

    def fail_with_a_lock():
        raise OSError(threading.Lock())

    parameters = [1.5 + k / 20 for k in range(11)]
    inputs = [partial(ck.generators.quadratic_map, 2000, a) for a in parameters]
    inputs.insert(4, partial(ck.generators.quadratic_map, 2000, "not a number"))
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Without a dashboard, Dask still serves its status over HTTP.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address=None,
            local_directory=str(tmp_path),
        ) as cluster,
        Client(cluster) as client,
    ):
        assert cluster.scheduler.http_server.address == "127.0.0.1"
        outcomes = ck.solve_many(ck.min_mean_cycle, inputs, client.get_executor())
        draws = ck.solve_many(tuple, [lambda: (os.getpid(), random.random())] * 4, client)
        inputs = [threading.Lock, lambda: lambda: 7, fail_with_a_lock]
        lock, function, error = ck.solve_many(lambda result: result, inputs, client)
    assert isinstance(lock, pickle.PicklingError)
    assert function() == 7
    assert "OSError" in str(error)
    assert isinstance(outcomes.pop(4), ck.InputError)
    for a, best in zip(parameters, outcomes, strict=True):
        graph = ck.generators.quadratic_map(2000, a)
        assert best == ck.min_mean_cycle(graph)
        ck.verify(graph, best)
    assert len({best.exact for best in outcomes}) == len(parameters)
    assert len(set(draws)) == 4
    assert os.getpid() not in dict(draws)


@pytest.mark.parametrize("executor", ["None", "ThreadPoolExecutor(2)"])
def test_ctrl_c_stops_the_running_solves_and_starts_no_more(executor):
    code = f"""
        import os, signal, threading, time
        from concurrent.futures import ThreadPoolExecutor
        signal.signal(signal.SIGINT, signal.default_int_handler)
        graph, started, ended = ck.generators.random_digraph(2000), [], threading.Semaphore(0)
        def solver(graph):
            started.append(1)
            try:
                ck.feedback_arc_set(graph, time_limit=60)
            finally:
                ended.release()
        def interrupt():
            global sent
            sent = time.monotonic()
            os.kill(os.getpid(), signal.SIGINT)
        threading.Timer(0.5, interrupt).start()
        try:
            ck.solve_many(solver, [graph] * 50, {executor}, threads=2)
        except KeyboardInterrupt:
            assert ended.acquire(timeout=5) and ended.acquire(timeout=5)
            print(time.monotonic() - sent, len(started), *ck.solve_many(len, [[1, 2, 3]]))
    """
    seconds, started, afterwards = run_python(code).split()
    assert float(seconds) < 1
    assert (started, afterwards) == ("2", "3")


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((LOOPS, ck.min_mean_cycle), {}, "solver must be a function"),
        ((len, ck.DiGraph([], [])), {}, "inputs must be an iterable of graphs"),
        ((len, "a.csv"), {}, "inputs must be an iterable of graphs"),
        ((len, LOOPS, 4), {}, "executor must be an Executor"),
        ((len, LOOPS), {"threads": 0}, "threads must be from 1"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(ck.InputError, match=message):
        ck.solve_many(*arguments, **options)


def test_long_solves_get_all_threads_although_one_starts():
    def solver(_):
        time.sleep(0.001)
        return threading.get_ident()

    assert len(set(ck.solve_many(solver, range(300), threads=3))) == 3
