"""Threads, progress bars and cancellation for calls into the core."""

import contextlib
import platform
import sys
import threading
import time
from collections.abc import Collection
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._errors import InputError
from ._vertices import as_count

MAX_THREADS = 1024
# With progress=None, a run gets a bar once it has taken this many seconds.
_BAR_DELAY = 1.0


class _Share(NamedTuple):
    """What a solve takes from the sweep that it is a part of."""

    # This is what threads=None means. 0 stands for all cores.
    threads: int
    # Only the main thread sees Ctrl-C, so a solve on another thread ends once this is set.
    stop: threading.Event | None
    # Most solves leave both options alone. They share this, which spares a small one much time.
    usual_run: contextlib.AbstractContextManager[_core.Run]


_ALONE = _Share(0, None, contextlib.nullcontext(_core.Run(0, None)))
_share = ContextVar("share", default=_ALONE)


def share_cores(threads: int, stop: threading.Event | None) -> None:
    """Limits the solves of this context to some threads, and ends them once `stop` is set."""
    run = _core.Run(threads, None if stop is None else lambda done, total: check_stop(stop))
    _share.set(_Share(threads, stop, contextlib.nullcontext(run)))


def usable_threads() -> int:
    """Returns the number of threads that ``threads=None`` stands for."""
    return _share.get().threads or _core.available_threads()


def check_stop(stop: threading.Event | None) -> None:
    """Raises `KeyboardInterrupt` if the event is set."""
    if stop is not None and stop.is_set():
        raise KeyboardInterrupt


def start_run(
    threads: int | None, progress: bool | None, title: str
) -> contextlib.AbstractContextManager[_core.Run]:
    """Returns a context that gives the `Run` argument of the core's solvers.

    `threads` None means all cores. `progress` True shows a bar, False none, and None shows one
    for a long run on a terminal. Python loops call ``run.report(done, total)`` if it is not None.
    """
    share = _share.get()
    if threads is None and progress is False:
        return share.usual_run
    count = share.threads if threads is None else as_count(threads, "threads", 1, MAX_THREADS)
    return _Reporter(count, progress, title)


class _Reporter(contextlib.AbstractContextManager[_core.Run]):
    """Draws the progress bar of one run, and ends the run when its sweep is stopped."""

    def __init__(self, threads: int, progress: bool | None, title: str) -> None:
        self._threads = threads
        self._title = title
        self._stop = _share.get().stop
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
        check_stop(self._stop)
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
    """Returns a seed as the core takes it."""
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
