"""The callback through which the core's search has its programs solved by HiGHS.

HiGHS never runs on the caller's thread. So Ctrl-C and the time limit need not wait for it, and its
scheduler, which belongs to the thread, is a fresh one that neither a fork nor the caller's own use
of HiGHS can disturb.

HiGHS cannot be stopped within a linear program, and a large one takes minutes. A large program with
a long time limit is therefore solved in a child process, which can be killed.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from .. import _core

if TYPE_CHECKING:
    from .._core.feedback import Answer, Program

_THREAD_NAME = "cyclekit-highs"
# At its exit, the interpreter waits this long for threads that were told to stop.
_EXIT_SECONDS = 0.5
# The core gets control back this often, to report progress and to look for cancellation.
_POLL_SECONDS = 0.05
# HiGHS gets this long past its limit to hand back its bound.
_GRACE_SECONDS = 0.15
# A program goes to a child process if its matrix has this many entries and its limit is this long.
# Any other ends soon enough by itself, and is not worth the start of an interpreter.
_LEAST_CHILD_ENTRIES = 10_000
_LEAST_CHILD_SECONDS = 2.0


class Highs(contextlib.AbstractContextManager["Highs"]):
    """Solves the programs of one search. Several threads may call it at once.

    If HiGHS cannot be loaded or fails, the error is raised if `required`. Otherwise the search goes
    on without it, and leaving the ``with`` block gives a warning.
    """

    def __init__(self, *, required: bool) -> None:
        self._required = required
        self._failure: Exception | None = None
        self._idle_children: list[_Child] = []

    def __call__(self, program: "Program", seconds: float) -> Iterator["Answer | None"]:
        """Yields None while HiGHS works, and then its answer if it has one in time."""
        if self._failure is not None:
            return
        try:
            yield from self._solve(program, seconds)
        except (ImportError, OSError, RuntimeError) as error:
            if self._required:
                raise
            self._failure = error

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        for child in self._idle_children:
            child.kill()
        if self._failure is not None and error_type is None:
            message = f"HiGHS could not be used, so the lower bound may be weaker: {self._failure}"
            warnings.warn(message, RuntimeWarning, stacklevel=3)

    def _solve(self, program: "Program", seconds: float) -> Iterator["Answer | None"]:
        deadline = time.monotonic() + seconds
        from .highs_program import solve

        is_long = len(program["values"]) >= _LEAST_CHILD_ENTRIES and seconds >= _LEAST_CHILD_SECONDS
        child = self._take_child() if is_long else None
        stop = threading.Event()
        outcomes: queue.SimpleQueue[Answer | Exception] = queue.SimpleQueue()

        def work() -> None:
            _core.prepare_for_exceptions()
            try:
                answer = None if child is None else child.solve(program, deadline)
                if answer is None and not stop.is_set():  # there is no child, or it has died
                    answer = solve(program, max(deadline - time.monotonic(), 0.0), stop)
                if answer is not None:
                    outcomes.put(answer)
            except Exception as error:
                outcomes.put(error)

        outcome = None
        try:
            threading.Thread(target=work, name=_THREAD_NAME, daemon=True).start()
            while outcome is None and time.monotonic() < deadline + _GRACE_SECONDS:
                yield None
                with contextlib.suppress(queue.Empty):
                    outcome = outcomes.get(timeout=_POLL_SECONDS)
        finally:
            stop.set()
            if child is not None and outcome is None:
                child.kill()
            elif child is not None:
                self._idle_children.append(child)
        if isinstance(outcome, Exception):
            raise outcome
        yield outcome

    def _take_child(self) -> "_Child | None":
        """Returns None where no interpreter can be started, as in a frozen application."""
        with contextlib.suppress(IndexError):
            return self._idle_children.pop()
        if getattr(sys, "frozen", False) or not Path(sys.executable).name.startswith("python"):
            return None
        with contextlib.suppress(OSError):
            return _Child()
        return None


class _Child:
    """A process that runs `highs_program.py`. It also ends if this process does."""

    # A new child needs about this long before it starts to solve.
    _START_SECONDS = 0.5

    def __init__(self) -> None:
        script = Path(__file__).with_name("highs_program.py")
        self._ready = time.monotonic() + self._START_SECONDS
        self._process = subprocess.Popen(
            [sys.executable, str(script)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent, which then kills it
        )

    def solve(self, program: "Program", deadline: float) -> "Answer | None":
        """Returns None if the process has died."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None
        assert answers is not None
        seconds = max(deadline - max(time.monotonic(), self._ready), 0.0)
        try:
            pickle.dump((program, seconds), requests)
            requests.flush()
            answer: Answer = pickle.load(answers)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return None
        return answer

    def kill(self) -> None:
        with contextlib.suppress(OSError), self._process:  # this closes the pipes, and waits
            self._process.kill()


@atexit.register
def _let_threads_end() -> None:
    """A thread that leaves HiGHS while the interpreter shuts down could abort the process."""
    deadline = time.monotonic() + _EXIT_SECONDS
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join(max(deadline - time.monotonic(), 0.0))
