"""Runs the integer programs of a search's components, on threads that the caller can leave.

HiGHS never runs on the caller's thread. So Ctrl-C and the time limit need not wait for it to look
up, and its scheduler, which belongs to the thread, is a fresh one with no workers: nothing that
the caller's own use of HiGHS or a fork could disturb. A thread that is told to stop does so at
once, unless HiGHS is within a linear program, which it finishes first.
"""

import atexit
import contextlib
import math
import queue
import threading
import time
from typing import TYPE_CHECKING

from .._core import Run, available_threads
from .._core import feedback as native

if TYPE_CHECKING:
    from .integer_program import Cycles

_THREAD_NAME = "cyclekit-highs"
# How long the interpreter waits at its exit for threads that were told to stop.
_EXIT_SECONDS = 0.5
# How often the caller's thread reports progress while it waits.
_POLL_SECONDS = 0.1
# How long past a deadline it waits for HiGHS to hand back its bound.
_GRACE_SECONDS = 0.15
# For each arc, the least time in which a program can be built and looked at.
_SETUP_SECONDS = 1e-5
# A proof is promising while the gap, in cut arcs of average weight, is within this many plus one
# for each doubling of the time beyond _SHORT_SECONDS: branch and bound is exponential in it.
_SMALL_GAP = 2
_SHORT_SECONDS = 0.1


def seconds_until(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.0)


class Prover:
    """Raises the search's bounds, and offers it the solutions that it finds."""

    def __init__(self, search: native.Search, run: Run) -> None:
        self._search = search
        self._run = run
        self._learned: dict[int, list[Cycles]] = {}

    def prove_all(self, deadline: float) -> None:
        self._prove(deadline, None)

    def prove_promising(self, deadline: float) -> None:
        doublings = math.log2(max(seconds_until(deadline) / _SHORT_SECONDS, 1))
        self._prove(deadline, _SMALL_GAP + round(doublings))

    def _prove(self, deadline: float, largest_gap: int | None) -> None:
        sizes = {}
        for index in self._search.open_components(self._run).tolist():
            if (seconds := seconds_until(deadline)) == 0:
                return
            arcs, cut, lower, upper = self._search.status(index, self._run)
            close = largest_gap is None or (upper - lower) * len(cut) <= largest_gap * upper
            if close and arcs * _SETUP_SECONDS < seconds:
                sizes[index] = arcs
        if sizes:
            self._run_programs(sorted(sizes, key=sizes.__getitem__), deadline)

    def _run_programs(self, indices: list[int], deadline: float) -> None:
        from .integer_program import solve_program

        stop = threading.Event()
        waiting = iter(indices)  # shared: taking its next item is atomic
        outcomes: queue.SimpleQueue[Exception | None] = queue.SimpleQueue()

        def work() -> None:
            try:
                for index in waiting:
                    learned = self._learned.setdefault(index, [])
                    solve_program(self._search, index, learned, deadline, stop)
                    outcomes.put(None)
            except Exception as error:
                outcomes.put(error)

        done = 0
        try:
            for _ in range(min(self._run.threads or available_threads(), len(indices))):
                threading.Thread(target=work, name=_THREAD_NAME, daemon=True).start()
            while done < len(indices) and (left := seconds_until(deadline + _GRACE_SECONDS)) > 0:
                with contextlib.suppress(queue.Empty):
                    if (error := outcomes.get(timeout=min(left, _POLL_SECONDS))) is not None:
                        raise error
                    done += 1
                if self._run.report is not None:
                    self._run.report(done, len(indices))
        finally:
            stop.set()


@atexit.register
def _let_threads_end() -> None:
    """A thread that leaves HiGHS while the interpreter shuts down could abort the process."""
    deadline = time.monotonic() + _EXIT_SECONDS
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join(seconds_until(deadline))
