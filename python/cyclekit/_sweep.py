"""Maps a solver over many inputs, on any executor."""

import contextvars
import os
import pickle
import queue
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _core
from ._errors import InputError
from ._runtime import default_threads, start_run, stop_event

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")

# Trades how soon Ctrl-C and the progress bar are served against idle wake-ups.
_POLL_SECONDS = 0.1


def solve_many(
    solver: Callable[[Any], T],
    inputs: Iterable[Any],
    executor: "Executor | None" = None,
    *,
    threads: int | None = None,
    progress: bool | None = False,
) -> list[T | BaseException]:
    """Call ``solver(graph)`` for each input, in parallel, and return the results in order.

    An input that fails has its exception in place of a result, and the others are unaffected.
    Ctrl-C cancels what has not started, and stops the solves that run in this process.

    Parameters
    ----------
    solver
        Any function of one graph. Give it options with `functools.partial`.
    inputs
        Graphs, or callables without arguments, each of which builds its graph on the worker.
    executor
        Any `concurrent.futures.Executor`, or a Dask client. It is left running. By default the
        solves run on threads of this process.
    threads
        Without an executor, the threads that all solves share; None means all cores. With one,
        the threads of each solve; None means 1. A solver's own ``threads=`` overrides its share.
    progress
        True shows a progress bar; None shows one only for a long run on a terminal.

    Examples
    --------
    >>> graphs = [[(0, 1, 3), (1, 0, 4)], [(0, 1, 3)], lambda: [(0, 0, 2)]]
    >>> first, failed, last = ck.solve_many(ck.min_mean_cycle, graphs)
    >>> first.value, type(failed).__name__, last.value
    (3.5, 'NoCycleError', 2.0)
    """
    from concurrent.futures import ThreadPoolExecutor

    if not callable(solver):
        raise InputError(f"solver must be a function, not {type(solver).__name__}")
    if isinstance(inputs, str | bytes) or not np.iterable(inputs):
        raise InputError(f"inputs must be an iterable of graphs, not {type(inputs).__name__}")
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor()
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be an Executor, not {type(executor).__name__}")
    items = list(inputs)
    with start_run(threads, progress, "solving") as run:
        if executor is not None:
            return _map(executor, solver, items, threads or 1, run)
        cores = threads or default_threads.get() or _core.available_threads()
        workers = max(min(cores, len(items)), 1)
        pool = ThreadPoolExecutor(workers, thread_name_prefix="cyclekit")
        try:
            return _map(pool, solver, items, cores // workers, run)
        finally:
            pool.shutdown(wait=False)  # after Ctrl-C, an input's own code may still be running


@dataclass
class _Solve:
    """One input's task. As a plain object, it keeps Dask from searching the input for tasks."""

    solver: Callable[[Any], Any]
    item: Any
    threads: int
    stop: threading.Event | None
    # Dask runs tasks that pickle alike only once, but a callable may draw a random graph.
    identity: bytes = field(default_factory=lambda: os.urandom(16))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"stop": None}  # an event does not reach another process

    def __call__(self) -> Any:
        try:
            return contextvars.copy_context().run(self._solve)
        except Exception as error:
            if self.stop is None and _breaks_on_arrival(error):
                raise RuntimeError(f"{type(error).__name__}: {error}") from error
            raise

    def _solve(self) -> Any:
        stop_event.set(self.stop)
        default_threads.set(self.threads)
        self._poll()
        graph = self.item() if callable(self.item) else self.item
        self._poll()
        return self.solver(graph)

    def _poll(self) -> None:
        if self.stop is not None and self.stop.is_set():
            raise KeyboardInterrupt


def _breaks_on_arrival(error: Exception) -> bool:
    """Whether it pickles but does not unpickle, which would end a whole process pool."""
    data = None
    try:
        data = pickle.dumps(error)
        pickle.loads(data)
    except Exception:
        return data is not None
    return False


def _map(
    executor: "Executor", solver: Callable[[Any], T], items: list[Any], threads: int, run: _core.Run
) -> list[T | BaseException]:
    outcomes: list[Any] = [None] * len(items)
    pending: dict[Future[Any], int] = {}
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    stop = threading.Event()
    try:
        for k, item in enumerate(items):
            try:
                future = executor.submit(_Solve(solver, item, threads, stop))
            except Exception as error:  # such as an input that cannot be sent
                outcomes[k] = error
            else:
                pending[future] = k
                future.add_done_callback(finished.put)
        report_due = 0.0
        while pending:
            if run.report is not None and time.monotonic() >= report_due:
                run.report(len(items) - len(pending), len(items))
                report_due = time.monotonic() + _POLL_SECONDS
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            outcomes[pending.pop(future)] = _outcome(future)
    finally:
        stop.set()
        for future in pending:
            future.cancel()
    return outcomes


def _outcome(future: "Future[Any]") -> Any:
    from concurrent.futures import CancelledError

    error = CancelledError() if future.cancelled() else future.exception()
    if error is None:
        return future.result()
    if isinstance(error, KeyboardInterrupt):
        raise error
    traceback.clear_frames(error.__traceback__)  # their variables would keep the graph alive
    return error
