"""One component as an integer program for HiGHS: cut each cycle, at the least cost.

Cycles are added lazily: solve, add those that the solution misses, and solve again. The core checks
and prices every solution exactly, so only the lower bound rests on HiGHS.

HiGHS works to tolerances near 1e-6, which cannot tell large costs apart, so it sees only small
integers. Longer costs are first rounded against the best cut: its arcs up, and all others down. If
it is optimal even then, it is optimal.

Near ties defeat that, and are settled a few bits at a time. Let V(x) be the cost of x with the last
s bits of each arc's cost dropped, and L its minimum. Then 2**s L is a lower bound, and a solution
that beats the best known, U, has V(x) - L <= (U >> s) - L, which is small. That excess becomes an
integer variable, which carries into the objective of the next bits.
"""

import contextlib
import math
import threading
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from .._core import Run
from .._core import feedback as native
from .._numbers import python_integers
from .._vertices import Ids
from .problem import to_words
from .prover import seconds_until

# The arcs of some cycles, end to end, after the offsets at which each starts and the last ends.
Cycles = tuple[NDArray[np.int64], Ids]

# Costs of up to this many bits go into the objective whole.
_WHOLE_BITS = 20
# The bits of a coefficient in a row. Times HiGHS's tolerance, they stay far below one unit.
_DIGIT_BITS = 12

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_improving_solution_save": True,
    # The start is already good, and HiGHS cannot be interrupted within these searches.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class _Stopped(Exception):
    """The caller has left."""


def solve_program(
    search: native.Search, index: int, learned: list[Cycles], deadline: float, stop: threading.Event
) -> None:
    """Works on a component until it is solved, the deadline passes or `stop` is set.

    `learned` holds the cycles that earlier calls added, and gets this one's.
    """
    if seconds_until(deadline) > 0 and not stop.is_set():
        with contextlib.suppress(_Stopped):
            _Program(search, index, learned, deadline, stop).solve()


def _from_words(words: NDArray[np.uint64], width: int) -> NDArray[Any]:
    if width == 1:
        return words.view(np.int64)
    return np.array(python_integers(words.view(f"V{8 * width}")), object)


def _total(costs: NDArray[Any], arcs: NDArray[Any]) -> int:
    return sum(map(int, costs[arcs]))


class _Program:
    def __init__(
        self,
        search: native.Search,
        index: int,
        learned: list[Cycles],
        deadline: float,
        stop: threading.Event,
    ) -> None:
        def leave_if_stopped(done: int, total: int) -> None:
            if stop.is_set():
                raise _Stopped

        def interrupt_if_stopped(event: Any) -> None:
            event.data_in.user_interrupt = stop.is_set()

        self._search, self._index, self._learned = search, index, learned
        self._deadline, self._stop = deadline, stop
        self._run = Run(1, leave_if_stopped)
        self._heads, costs, budgets, cycles = search.model(index, self._run)
        self._m = len(self._heads)
        width = len(costs) // self._m
        costs = _from_words(costs, width)
        self._costs = np.maximum(costs, 0)
        self._budgets = _from_words(budgets, width)
        # For each finished digit, its shift and the minimum that its carry counts from.
        self._carries: list[tuple[int, int]] = []

        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        for event in (self._highs.cbMipInterrupt, self._highs.cbSimplexInterrupt):
            event.subscribe(interrupt_if_stopped)
        self._add_variables((costs >= 0).astype(float))
        for rows in (cycles, *learned):
            self._add_cycles(rows)
        self._add_budgets()

    def solve(self) -> None:
        bits = int(self._costs.max()).bit_length()
        if bits <= _WHOLE_BITS:
            self._minimise(self._costs, self._costs.astype(float), 0, self._raise_lower)
        elif self._has_near_ties(bits - _WHOLE_BITS):
            self._solve_by_digits(bits - _DIGIT_BITS)

    def _has_near_ties(self, shift: int) -> bool:
        """Tries the proof by rounding against the best cut; True if it is too coarse."""
        while True:
            _, cut, _, upper = self._status()
            rounded = self._costs >> shift
            rounded[cut] = -(-self._costs[cut] >> shift)
            target = _total(rounded, cut)

            def conclude(least: int, target: int = target, upper: int = upper) -> None:
                # No solution gains more from the rounding than the cut that it was made against.
                self._raise_lower(upper - ((target - least) << shift))

            least = self._minimise(rounded, rounded.astype(float), 0, conclude)
            if least is None or least == target:
                return False
            if self._status()[3] == upper:
                return True

    def _solve_by_digits(self, shift: int) -> None:
        objective = (self._costs >> shift).astype(float)
        base = 0

        def conclude(least: int) -> None:
            self._raise_lower(least << shift)

        while (
            least := self._minimise(self._costs >> shift, objective, base, conclude)
        ) is not None:
            _, _, lower, upper = self._status()
            if lower >= upper or shift == 0:
                return
            self._add_variables(np.array([float((upper >> shift) - least)]))
            row = np.append(objective, -1)
            self._add_limit(np.flatnonzero(row), row[row != 0], least - base)
            self._carries.append((shift, least))
            step = min(shift, _DIGIT_BITS)
            shift -= step
            objective = np.zeros(len(row))
            objective[: self._m] = (self._costs >> shift) & (2**step - 1)
            objective[-1] = 2**step
            base = least << step

    def _minimise(
        self,
        costs: NDArray[Any],
        objective: NDArray[np.float64],
        base: int,
        conclude: Callable[[int], None],
    ) -> int | None:
        """The least total of `costs`, which is `base` plus the objective; None if unfinished.

        `conclude` gets each lower bound on it.
        """
        highs = self._highs
        columns = np.arange(len(objective), dtype=np.int32)
        highs.changeColsCost(len(columns), columns, objective)
        while not self._stop.is_set() and (seconds := seconds_until(self._deadline)) > 0:
            known = _total(costs, best := self._status()[1])
            highs.setSolution(len(columns), columns, self._as_start(best))
            highs.setOptionValue("time_limit", seconds)
            highs.run()
            status, bound = highs.getModelStatus(), highs.getInfo().mip_dual_bound
            finished = status == highspy.HighsModelStatus.kOptimal
            stopped = status == highspy.HighsModelStatus.kTimeLimit
            if self._stop.is_set() or not (finished or stopped) or not math.isfinite(bound):
                return None
            least: int = base + math.ceil(bound - 0.5)  # the objective is an integer
            solutions = [highs.getSolution().col_value] if finished else []
            solutions += [saved.col_value for saved in highs.getSavedMipSolutions()]
            cuts = [np.flatnonzero(np.asarray(x)[: self._m] > 0.5) for x in solutions]
            distinct = {cut.tobytes(): cut.astype(np.int32) for cut in cuts}.values()
            valid = [_total(costs, cut) for cut in distinct if self._review(cut)]
            known = min(known, _total(costs, self._status()[1]), *valid)
            if least > known:
                return None  # HiGHS contradicts a solution that was checked exactly
            conclude(least)
            if least == known:
                return least
            if len(valid) == len(distinct):
                return None  # there is no row to add, so another solve would end the same way
        return None

    def _status(self) -> tuple[int, Ids, int, int]:
        return self._search.status(self._index, self._run)

    def _raise_lower(self, bound: int) -> None:
        words = to_words([max(bound, 0)], bound.bit_length() // 64 + 1)
        self._search.raise_lower(self._index, words[0], self._run)

    def _as_start(self, cut: Ids) -> NDArray[np.float64]:
        values = np.zeros(self._m)
        values[cut] = 1
        carries = [_total(self._costs >> shift, cut) - least for shift, least in self._carries]
        return np.append(values, carries)

    def _review(self, cut: Ids) -> bool:
        """Whether these arcs are a solution. If not, adds rows that rule them out."""
        missed = self._search.review(self._index, cut, self._run)
        is_valid = len(missed[1]) == 0
        if not is_valid:
            self._learned.append(missed)
            self._add_cycles(missed)
        for arcs, budget in self._by_budget(cut):
            if _total(self._costs, arcs) > budget:  # the budget's own row is rounded
                self._add_limit(arcs, np.ones(len(arcs)), len(arcs) - 1)
                is_valid = False
        return is_valid

    def _by_budget(self, arcs: NDArray[Any]) -> list[tuple[Ids, int]]:
        """The arcs into each vertex that has a budget, with that budget."""
        arcs = arcs[self._budgets[self._heads[arcs]] >= 0]
        arcs = arcs[np.argsort(self._heads[arcs], kind="stable")]
        groups = np.split(arcs, np.flatnonzero(np.diff(self._heads[arcs])) + 1)
        return [
            (group, int(self._budgets[self._heads[group[0]]])) for group in groups if len(group)
        ]

    def _add_budgets(self) -> None:
        """Rounding both sides down keeps every solution."""
        for arcs, budget in self._by_budget(np.arange(self._m)):
            shift = max(budget.bit_length() - _DIGIT_BITS, 0)
            self._add_limit(arcs, (self._costs[arcs] >> shift).astype(float), budget >> shift)

    def _add_variables(self, upper: NDArray[np.float64]) -> None:
        first, count = self._highs.getNumCol(), len(upper)
        self._highs.addVars(count, np.zeros(count), upper)
        columns = np.arange(first, first + count, dtype=np.int32)
        self._highs.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))

    def _add_cycles(self, cycles: Cycles) -> None:
        offsets, arcs = cycles
        count, starts = len(offsets) - 1, offsets[:-1].astype(np.int32)
        bounds = np.ones(count), np.full(count, math.inf)
        self._highs.addRows(count, *bounds, len(arcs), starts, arcs, np.ones(len(arcs)))

    def _add_limit(self, columns: NDArray[Any], values: NDArray[np.float64], most: int) -> None:
        self._highs.addRow(-math.inf, most, len(columns), columns.astype(np.int32), values)
