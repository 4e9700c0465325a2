"""Measures one call in a fresh process: its time, its peak memory and its longest deaf spell."""

import itertools
import multiprocessing
import re
import signal
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

# How often a signal arrives. Python runs its handler only where it would also act on Ctrl-C.
_SIGNAL_SECONDS = 0.02


class Probe(NamedTuple):
    seconds: float
    peak_bytes: int  # beyond the input
    deaf_seconds: float  # the longest that Ctrl-C would have waited
    finished: bool


def probe(prepare: Callable[[], Callable[[], Any]], limit: float) -> Probe:
    """Calls `prepare` untimed, and then its result, which is interrupted after `limit` seconds."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_probe_here, prepare, limit).result()


def _status_bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def _probe_here(prepare: Callable[[], Callable[[], Any]], limit: float) -> Probe:
    call = prepare()
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    resident = _status_bytes("VmRSS")
    heard = [time.perf_counter()]

    def listen(*_: object) -> None:
        heard.append(time.perf_counter())
        if heard[-1] - heard[0] > limit:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGALRM, listen)
    signal.setitimer(signal.ITIMER_REAL, _SIGNAL_SECONDS, _SIGNAL_SECONDS)
    try:
        call()
        finished = True
    except KeyboardInterrupt:
        finished = False
    signal.setitimer(signal.ITIMER_REAL, 0)
    heard.append(time.perf_counter())
    deaf = max(later - earlier for earlier, later in itertools.pairwise(heard))
    return Probe(heard[-1] - heard[0], _status_bytes("VmHWM") - resident, deaf, finished)
