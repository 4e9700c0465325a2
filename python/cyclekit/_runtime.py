"""Threads, progress bars and cancellation for calls into the core."""

import contextlib
import platform
import sys
import threading
import time
from collections.abc import Collection
from contextvars import ContextVar
from typing import Any

import numpy as np

from . import _core
from ._errors import InputError
from ._vertices import as_count

MAX_THREADS = 1024
# With progress=None, the seconds that a run takes before it gets a bar.
_BAR_DELAY = 1.0

_PLAIN_RUN = contextlib.nullcontext(_core.Run(0, None))
# Only the main thread sees Ctrl-C. A solve on another thread ends once the event here is set.
stop_event: ContextVar[threading.Event | None] = ContextVar("stop_event", default=None)
# What threads=None means: 0 for all cores, fewer where several solves run at once.
default_threads: ContextVar[int] = ContextVar("default_threads", default=0)


def start_run(
    threads: int | None, progress: bool | None, title: str
) -> contextlib.AbstractContextManager[_core.Run]:
    """A context that gives the `Run` argument of the core's solvers.

    `threads` None means all cores. `progress` True shows a bar, False none, and None shows one
    for a long run on a terminal. Python loops call ``run.report(done, total)`` if it is not None.
    """
    count = (
        default_threads.get() if threads is None else as_count(threads, "threads", 1, MAX_THREADS)
    )
    if count == 0 and progress is False and stop_event.get() is None:
        return _PLAIN_RUN
    return _Reporter(count, progress, title)


class _Reporter(contextlib.AbstractContextManager[_core.Run]):
    def __init__(self, threads: int, progress: bool | None, title: str) -> None:
        self._threads = threads
        self._title = title
        self._stop = stop_event.get()
        self._bar: Any = None
        self._bar_due: float | None = None
        if progress:
            self._open_bar(leave=True)
        elif progress is None and sys.stderr is not None and sys.stderr.isatty():
            self._bar_due = time.monotonic() + _BAR_DELAY

    def _open_bar(self, *, leave: bool) -> None:
        from tqdm import tqdm

        self._bar = tqdm(desc=self._title, leave=leave, bar_format="{desc}: {elapsed}")
        self._bar_due = None

    def _report(self, done: int, total: int) -> None:
        if self._stop is not None and self._stop.is_set():
            raise KeyboardInterrupt
        if self._bar_due is not None and time.monotonic() >= self._bar_due:
            self._open_bar(leave=False)
        if self._bar is not None:
            self._bar.total, self._bar.n = total or None, min(done, total)
            self._bar.bar_format = "{l_bar}{bar}| {elapsed}" if total else "{desc}: {elapsed}"
            self._bar.refresh()

    def __enter__(self) -> _core.Run:
        silent = self._bar is None and self._bar_due is None and self._stop is None
        return _core.Run(self._threads, None if silent else self._report)

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        if self._bar is not None:
            if error_type is None:
                self._bar.n = self._bar.total or 0
            self._bar.close()


def check_method(method: object, known: Collection[str]) -> None:
    """Raises `InputError` unless `method` is one of the known names."""
    if not isinstance(method, str) or method not in known:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(known)}")


def as_seed(seed: Any) -> int:
    """A seed as the core takes it."""
    return as_count(seed, "seed", 0, 2**64 - 1)


def show_config() -> None:
    """Print the versions, the vector instruction set in use and the default number of threads.

    Set the environment variable ``CYCLEKIT_SIMD=off`` before the import to force the scalar path.

    Examples
    --------
    >>> ck.show_config()
    cyclekit: ...
    simd: ...
    """
    print(f"cyclekit: {_core.version}")
    print(f"python: {platform.python_version()} on {platform.system()} {platform.machine()}")
    print(f"numpy: {np.__version__}")
    print(f"compiler: {_core.compiler}")
    print(f"simd: {_core.simd_name()}")
    print(f"threads: {_core.available_threads()}")
