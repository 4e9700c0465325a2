"""The time limit of a search, as the core takes it."""

import math
import numbers
import reprlib
import time
from decimal import Decimal

from .._core import Run
from .._errors import InputError

TimeLimit = float | Decimal | None

# A first, minimal solution may take this many seconds past the limit, so that all but large graphs
# get one even at a limit of 0.
OVERTIME = 0.3


class Clock:
    """Counts down from the moment that it is made. Without a limit it never runs out."""

    def __init__(self, time_limit: TimeLimit) -> None:
        self._deadline = time.monotonic() + _as_seconds(time_limit)

    def keep_back(self, seconds: float) -> None:
        """Ends the search earlier, but not before now, to leave time for building its result."""
        self._deadline -= max(min(seconds, self.seconds_left()), 0)

    def seconds_left(self) -> float:
        """Returns the time to the limit, which is negative once that has passed."""
        return self._deadline - time.monotonic()

    def reporting(self, run: Run) -> Run:
        """Returns the run with the share of the time that has gone as its progress."""
        report, seconds = run.report, self.seconds_left()
        if report is None or not 0 < seconds < math.inf:
            return run
        steps = 1000

        def report_time(done: int, total: int) -> None:
            report(round(steps * (1 - self.seconds_left() / seconds)), steps)

        return Run(run.threads, report_time)


def _as_seconds(time_limit: object) -> float:
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, numbers.Real | Decimal):
        try:
            if float(time_limit) >= 0:
                return float(time_limit)
        except (OverflowError, ValueError):
            pass
    raise InputError(
        f"time_limit must be a number of seconds, at least 0, not {reprlib.repr(time_limit)}"
    )
