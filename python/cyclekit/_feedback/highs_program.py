"""Solves one integer or linear program with HiGHS.

The core builds the programs (feedback/bound/integer_program.hpp). This file is also run as a
script, which solves the pickled programs on its standard input. So that the script starts quickly,
it imports nothing from cyclekit.
"""

import math
import os
import pickle
import queue
import sys
import threading
from typing import TYPE_CHECKING, Any

import highspy
import numpy as np

if TYPE_CHECKING:
    from .._core.feedback import Answer, Program

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_improving_solution_save": True,
    "mip_heuristic_effort": 0.0,
}
# The start is already good, and HiGHS cannot be interrupted within these searches. It has these
# switches from version 1.11 on. An older one refuses them, and is merely slower.
_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")


def solve(program: "Program", seconds: float, stop: threading.Event) -> "Answer":
    """Works until the program is solved, the time is up, or HiGHS sees that `stop` is set."""

    def interrupt_if_stopped(event: Any) -> None:
        event.data_in.user_interrupt = stop.is_set()

    highs = highspy.Highs()
    for name, value in {**_OPTIONS, "time_limit": seconds}.items():
        _require_ok(highs.setOptionValue(name, value), f"the option {name}")
    for name in _HEURISTICS:
        highs.setOptionValue(f"mip_heuristic_run_{name}", False)
    for event in (highs.cbMipInterrupt, highs.cbSimplexInterrupt):
        event.subscribe(interrupt_if_stopped)
    _load(highs, program)
    highs.run()

    answer: Answer = {"bound": -math.inf, "solutions": [], "duals": np.zeros(0)}
    status = highs.getModelStatus()
    finished = status == highspy.HighsModelStatus.kOptimal
    if finished and not program["integral"]:
        answer["duals"] = np.array(highs.getSolution().row_dual)
    elif program["integral"] and (finished or status == highspy.HighsModelStatus.kTimeLimit):
        found = [highs.getSolution()] if finished else []
        answer["bound"] = highs.getInfo().mip_dual_bound
        answer["solutions"] = [np.array(x.col_value) for x in found + highs.getSavedMipSolutions()]
    return answer


def _load(highs: Any, program: "Program") -> None:
    count = len(program["costs"])
    columns = np.arange(count, dtype=np.int32)
    statuses = [
        highs.addVars(count, np.zeros(count), program["upper"]),
        highs.changeColsCost(count, columns, program["costs"]),
        highs.addRows(
            len(program["row_lower"]),
            program["row_lower"],
            program["row_upper"],
            len(program["columns"]),
            program["offsets"][:-1].astype(np.int32),
            program["columns"],
            program["values"],
        ),
    ]
    if program["integral"]:
        statuses.append(highs.changeColsIntegrality(count, columns, np.ones(count, np.uint8)))
        highs.setSolution(count, columns, program["start"])  # only a hint, which may be refused
    for status in statuses:
        _require_ok(status, "the program")


def _require_ok(status: Any, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused {what}")


def _serve() -> None:
    """Answers each request, and ends as soon as the input does, even in the middle of a solve."""
    requests: queue.SimpleQueue[tuple[Program, float]] = queue.SimpleQueue()

    def read() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must not get in among the answers
    threading.Thread(target=read, daemon=True).start()
    while True:
        pickle.dump(solve(*requests.get(), threading.Event()), answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
