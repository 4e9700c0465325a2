"""Maps a solver over many inputs, on any executor."""

import contextvars
import os
import pickle
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _core
from ._errors import InputError
from ._runtime import check_stop, share_cores, start_run, usable_threads

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")

# The calling thread wakes this often to serve Ctrl-C and the progress bar.
_POLL_SECONDS = 0.1
# A solve that is shorter than this spends most of its time in Python. Several threads would only
# wait for each other's interpreter lock, which makes the batch slower than one thread is.
_SHORT_SOLVE_SECONDS = 150e-6
# The first thread's pace is judged after this long, and then at doubling intervals.
_FIRST_LOOK_SECONDS = 0.001
# It must be slow so many times in a row, since a pause of the whole process also looks slow.
_SLOW_LOOKS = 3
# With fewer inputs than this, all threads start at once.
_FEW_INPUTS = 100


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

    Returns
    -------
    list
        For each input, its result or the exception that it raised.

    Raises
    ------
    InputError
        If an argument of this function is of the wrong kind.

    Examples
    --------
    >>> graphs = [[(0, 1, 3), (1, 0, 4)], [(0, 1, 3)], lambda: [(0, 0, 2)]]
    >>> first, failed, last = ck.solve_many(ck.min_mean_cycle, graphs)
    >>> first.value, type(failed).__name__, last.value
    (3.5, 'NoCycleError', 2.0)
    """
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
            return _map_on_executor(executor, solver, items, threads or 1, run)
        return _ThreadBatch(solver, items, threads or usable_threads()).finish(run)


def _solve(solver: Callable[[Any], T], item: Any, stop: threading.Event | None) -> T:
    check_stop(stop)
    if callable(item):
        item = item()
        check_stop(stop)
    return solver(item)


def _kept(error: BaseException) -> BaseException:
    """Returns an error as an input's outcome. Ctrl-C is raised instead, since it ends the batch."""
    if isinstance(error, KeyboardInterrupt):
        raise error
    traceback.clear_frames(error.__traceback__)  # their variables would keep the graph alive
    return error


class _ThreadBatch:
    """A batch on threads of this process, each of which takes the next input when it is free.

    One thread starts. The others join it unless the solves turn out to be very short.
    """

    def __init__(self, solver: Callable[[Any], Any], items: list[Any], cores: int) -> None:
        self._solver = solver
        self._items = items
        self._num_workers = max(min(cores, len(items)), 1)
        self._threads_each = cores // self._num_workers
        self._waiting: queue.SimpleQueue[int] = queue.SimpleQueue()
        for k in range(len(items)):
            self._waiting.put(k)
        self._outcomes: dict[int, Any] = {}
        self._stop = threading.Event()
        # Each worker's last act is to put here None, or the exception that ends the batch.
        self._ended: queue.SimpleQueue[BaseException | None] = queue.SimpleQueue()

    def finish(self, run: _core.Run) -> list[Any]:
        """Runs the batch, and returns the outcomes in order."""
        try:
            self._supervise(run)
        finally:
            self._stop.set()  # after Ctrl-C, an input's own code may still be running
        return [self._outcomes[k] for k in range(len(self._items))]

    def _supervise(self, run: _core.Run) -> None:
        started = self._num_workers if len(self._items) < _FEW_INPUTS else 1
        running = self._start_workers(started)
        interval, slow_looks = _FIRST_LOOK_SECONDS, 0
        while running:
            done_before, start = len(self._outcomes), time.monotonic()
            if run.report is not None:
                run.report(done_before, len(self._items))
            try:
                if error := self._ended.get(timeout=interval):
                    raise error
                running -= 1
            except queue.Empty:
                done = len(self._outcomes)
                are_long = (done - done_before) * _SHORT_SOLVE_SECONDS < time.monotonic() - start
                slow_looks = slow_looks + 1 if are_long else 0
                if slow_looks >= _SLOW_LOOKS and started < self._num_workers:
                    running += self._start_workers(self._num_workers - started)
                    started = self._num_workers
                interval = min(2 * interval, _POLL_SECONDS)

    def _start_workers(self, count: int) -> int:
        for _ in range(count):
            threading.Thread(target=self._work, name="cyclekit").start()
        return count

    def _work(self) -> None:
        share_cores(self._threads_each, self._stop)
        try:
            while True:
                k = self._waiting.get_nowait()
                try:
                    self._outcomes[k] = contextvars.copy_context().run(
                        _solve, self._solver, self._items[k], self._stop
                    )
                except BaseException as error:
                    self._outcomes[k] = _kept(error)
        except queue.Empty:
            self._ended.put(None)
        except BaseException as error:
            self._ended.put(error)


@dataclass
class _Task:
    """One input's task for an executor. It is a plain object, which Dask does not look into."""

    solver: Callable[[Any], Any]
    item: Any
    threads: int
    stop: threading.Event | None
    # Dask runs tasks that pickle alike only once, but a callable may draw a random graph.
    identity: bytes = field(default_factory=lambda: os.urandom(16))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"stop": None}  # an event does not reach another process

    def __call__(self) -> "_Parcel":
        try:
            return _Parcel(contextvars.copy_context().run(self._run))
        except Exception as error:
            if self.stop is None and not _survives_pickling(error):
                raise RuntimeError(f"{type(error).__name__}: {error}") from error
            raise

    def _run(self) -> Any:
        share_cores(self.threads, self.stop)
        return _solve(self.solver, self.item, self.stop)


@dataclass
class _Parcel:
    """A result on its way back from an executor. Pickling and unpickling a parcel never fail.

    If the result cannot make the journey, an exception arrives in its place. An executor's own
    handling is worse: Dask waits for ever, and a process pool may fail all other inputs too.
    """

    outcome: Any

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return _open_parcel, (_pickled(self.outcome),)
        except Exception as error:
            return _Parcel, (pickle.PicklingError(f"the result cannot be pickled: {error}"),)


def _open_parcel(data: bytes) -> _Parcel:
    try:
        return _Parcel(pickle.loads(data))
    except Exception as error:
        return _Parcel(pickle.UnpicklingError(f"the result cannot be unpickled: {error}"))


def _pickled(value: Any) -> bytes:
    try:
        return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    except Exception:
        if "cloudpickle" not in sys.modules:
            raise
    # Executors that use this library, as Dask does, can also send lambdas and local classes.
    data: bytes = sys.modules["cloudpickle"].dumps(value)
    return data


def _survives_pickling(error: Exception) -> bool:
    try:
        pickle.loads(_pickled(error))
    except Exception:
        return False
    return True


def _map_on_executor(
    executor: "Executor", solver: Callable[[Any], T], items: list[Any], threads: int, run: _core.Run
) -> list[T | BaseException]:
    outcomes: list[Any] = [None] * len(items)
    pending: dict[Future[Any], int] = {}
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    stop = threading.Event()
    try:
        for k, item in enumerate(items):
            try:
                future = executor.submit(_Task(solver, item, threads, stop))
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
    return future.result().outcome if error is None else _kept(error)
