"""The one way in which the Python benchmarks take times, check answers and print tables.

`timed` measures a call in this process. `probe` measures it in a fresh one, which can be stopped at
a limit and whose memory can be weighed; it needs Linux.
"""

import itertools
import json
import multiprocessing
import re
import signal
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Generic, TypeVar

T = TypeVar("T")

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"

# Unless a count is given, a call is repeated this often, or until its runs add up to this long.
_MOST_RUNS = 21
_REPEAT_SECONDS = 1.0
# A probe sends itself a signal this often. Python runs the handler only where it would also act on
# Ctrl-C, so the gaps between the handler's calls show how long Ctrl-C would have waited.
_SIGNAL_SECONDS = 0.02
# A peer that asks for more memory than this fails, and does not take the machine with it.
_PEER_BYTES = 12 << 30


def expected(folder: str) -> Any:
    """Returns the expected values of one folder of the reference data."""
    return json.loads((DATA / folder / "expected.json").read_text())


def require(condition: object, failure: str) -> None:
    """Ends the benchmark with a failing status unless the condition holds."""
    if not condition:
        raise SystemExit(f"wrong answer: {failure}")


def header(*names: str) -> None:
    """Starts a Markdown table."""
    print()
    row(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def row(*cells: object) -> None:
    """Prints one row of a Markdown table, with floats to three digits."""
    print("|", " | ".join(map(_show, cells)), "|", flush=True)


def _show(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"
    return f"{cell:,}" if type(cell) is int else str(cell)


def timed(call: Callable[[], T], repeats: int | None = None, calls: int = 1) -> tuple[T, float]:
    """Returns the call's result and its median time in seconds.

    Each of the `repeats` runs makes `calls` calls, which helps for calls of a few microseconds.
    """
    runs: list[float] = []
    while True:
        start = time.perf_counter()
        for _ in range(calls):
            result = call()
        runs.append(time.perf_counter() - start)
        if len(runs) == (repeats or _MOST_RUNS) or (not repeats and sum(runs) > _REPEAT_SECONDS):
            return result, statistics.median(runs) / calls
        del result  # so that two results never take memory at once


def in_turns(calls: Sequence[Callable[[], Any]], rounds: int) -> list[float]:
    """Returns each call's median time. They take turns, so a slow spell strikes all alike."""
    times = [[timed(call, repeats=1)[1] for call in calls] for _ in range(rounds)]
    return list(map(statistics.median, zip(*times, strict=True)))


@dataclass(frozen=True)
class Probe(Generic[T]):
    """What `probe` measured. A call that was stopped has only `seconds`: the time that it used."""

    seconds: float
    finished: bool = False
    answer: T | None = None
    extra_bytes: int = 0  # the peak of the first call, beyond what the process held before it
    peak_bytes: int = 0  # the peak of the whole process, with the interpreter and the input
    longest_poll_gap: float = 0  # the longest that Ctrl-C would have waited, in seconds

    def __str__(self) -> str:
        return f"{'' if self.finished else '> '}{_show(self.seconds)}"


def probe(
    prepare: Callable[[], Callable[[], Any]],
    limit: float | None = None,
    *,
    answer: Callable[[Any], T] | None = None,
    repeat: bool = True,
    is_peer: bool = False,
) -> Probe[T]:
    """Calls `prepare` untimed in a fresh process, and then measures the call that it returns.

    `answer` turns the call's result into what is sent back; both functions must be picklable. The
    process is stopped if the first call passes `limit` seconds. A peer that dies counts as stopped,
    but if our own code dies, the benchmark fails.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_probe_here, args=(prepare, answer, repeat, is_peer, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()  # the input is prepared
        start = time.perf_counter()
        try:
            if not ours.poll(limit):
                return Probe(time.perf_counter() - start)
            ours.recv()  # the first call has returned
        except EOFError:
            if is_peer:
                return Probe(time.perf_counter() - start)
            raise
        measured: Probe[T] = ours.recv()
        return measured
    finally:
        process.kill()
        process.join()


def _probe_here(
    prepare: Callable[[], Callable[[], Any]],
    answer: Callable[[Any], Any] | None,
    repeat: bool,
    is_peer: bool,
    pipe: Connection,
) -> None:
    if is_peer:
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_PEER_BYTES, _PEER_BYTES))
    call = prepare()
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    resident = _status_bytes("VmRSS")
    pipe.send(None)
    polls = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: polls.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, _SIGNAL_SECONDS, _SIGNAL_SECONDS)
    result, seconds = timed(call, 1)
    signal.setitimer(signal.ITIMER_REAL, 0)
    polls.append(time.perf_counter())
    peak = _status_bytes("VmHWM")
    pipe.send(None)
    if repeat and seconds < _REPEAT_SECONDS:
        seconds = timed(call)[1]
    gap = max(later - earlier for earlier, later in itertools.pairwise(polls))
    pipe.send(Probe(seconds, True, answer and answer(result), peak - resident, peak, gap))


def _status_bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])
