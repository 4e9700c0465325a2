"""The `mean`, `ratio` and `negative` commands."""

import reprlib
from argparse import ArgumentParser, Namespace
from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from .._errors import InputError, NoCycleError
from .._graph import DiGraph, internals
from .._json.fields import Fields, field_names, optional_fields
from .._mean import (
    OptimalCycle,
    max_mean_cycle,
    max_ratio_cycle,
    min_mean_cycle,
    min_ratio_cycle,
    negative_cycle,
)
from .._mean.api import MEAN_METHODS, RATIO_METHODS
from .._results import Cycle
from .._text import Line, counted, show_cycle, show_label, show_number
from .._verify import check_claims
from .._verify.common import exact_total, require
from .._verify.no_cycle import check_negative_cycle, has_cycle
from .command import Check, Command, Verdict

_NO_CYCLE = "the graph has no cycle"


def _add_max(parser: ArgumentParser) -> None:
    parser.add_argument("--max", action="store_true", help="find the greatest, not the least")


def _add_mean_options(parser: ArgumentParser) -> None:
    _add_max(parser)
    add = parser.add_argument
    add(
        "--epsilon",
        type=float,
        metavar="E",
        help="for balancing: the widest enclosure (default: 0.01)",
    )
    add("--seed", type=int, metavar="N", help="for balancing: the random seed (default: 0)")


def _solve_optimum(graph: DiGraph, arguments: Namespace) -> OptimalCycle | None:
    solvers: tuple[Any, Any] = (min_mean_cycle, max_mean_cycle)
    if arguments.command == "ratio":
        solvers = (min_ratio_cycle, max_ratio_cycle)
        if not graph.num_edges:  # and so no times either
            return None
    given = {k: v for k in ("epsilon", "seed") if (v := getattr(arguments, k, None)) is not None}
    try:
        result: OptimalCycle = solvers[arguments.max](
            graph, arguments.method, threads=arguments.threads, progress=arguments.progress, **given
        )
    except NoCycleError:
        return None
    return result


def _question(maximize: bool, ratio: bool) -> str:
    return f"{'maximum' if maximize else 'minimum'} {'ratio' if ratio else 'mean'}"


def _show_value(graph: DiGraph, result: OptimalCycle) -> str:
    """The exact value of a sum of floats is a fraction that means nothing to a reader."""
    data = internals(graph)
    is_binary = data.weights.is_float or (result.ratio and data.times and data.times.is_float)
    if not is_binary or abs(result.value) == np.inf:
        return show_number(result.exact)
    return f"{'' if result.value == result.exact else 'about '}{result.value}"


def _describe_cycle(graph: DiGraph, cycle: Cycle, with_time: bool = False) -> list[Line]:
    totals = [counted(len(cycle), "arc"), f"weight {show_number(cycle.weight)}"]
    if with_time and (times := internals(graph).times):
        totals.append(f"time {show_number(exact_total(times, cycle.edge_ids))}")
    return [("Cycle", show_cycle(cycle.vertices)), ("", ", ".join(totals))]


def _describe_optimum(graph: DiGraph, result: OptimalCycle | None, _: Namespace) -> list[Line]:
    if result is None:
        return [("Result", _NO_CYCLE)]
    question, value = _question(result.maximize, result.ratio), _show_value(graph, result)
    if result.optimal:
        lines = [("Result", f"{question} {value}, proven optimal")]
    else:
        lines = [
            ("Result", f"{question} from {result.lower} to {result.upper}, proven"),
            ("", f"the best cycle found has {value}"),
        ]
    return [*lines, *_describe_cycle(graph, result, result.ratio), ("Method", result.method)]


def _optimum_to_json(
    _: DiGraph, result: OptimalCycle | None, arguments: Namespace
) -> dict[str, Any]:
    question = {"maximize": arguments.max, "ratio": arguments.command == "ratio"}
    return question | optional_fields(result, OptimalCycle) | question


def _verify_optimum(graph: DiGraph, fields: Fields, ratio: bool) -> Verdict:
    require(
        fields.get("ratio", bool) == ratio, "the fields command and ratio contradict each other"
    )
    if not is_found(fields, "exact"):
        require(not has_cycle(graph), "the result says that there is no cycle, but there is one")
        return Verdict(_NO_CYCLE)
    result = fields.result(OptimalCycle)
    unchecked = check_claims(graph, result)
    bounds = f"from {result.lower} to {result.upper}"
    value = _show_value(graph, result) if result.optimal else bounds
    return Verdict(f"the {_question(result.maximize, ratio)} is {value}", unchecked)


def is_found(fields: Fields, *others: str) -> bool:
    """Returns whether the result has a cycle. If it has none, no field may describe one."""
    found: bool = fields.get("found", bool)
    stray = [name for name in (*field_names(Cycle), *others) if fields.has(name)]
    require(found or not stray, f"found is false, but the result has {', '.join(stray)}")
    return found


def _add_start(parser: ArgumentParser) -> None:
    parser.add_argument("--start", metavar="VERTEX", help="look only where paths from VERTEX lead")


def _start(graph: DiGraph, arguments: Namespace) -> Hashable:
    """The label that --start spells, or None without that option."""
    if arguments.start is None:
        return None
    for label in graph.labels:
        if str(label) == arguments.start:
            return label
    raise InputError(f"--start {reprlib.repr(arguments.start)} is not a vertex of the graph")


def _solve_negative(graph: DiGraph, arguments: Namespace) -> Cycle | None:
    return negative_cycle(
        graph, _start(graph, arguments), threads=arguments.threads, progress=arguments.progress
    )


def _negative_claim(found: bool, start: Hashable) -> str:
    reach = "" if start is None else f" that {show_label(start)} can reach"
    return f"there is {'a' if found else 'no'} negative cycle{reach}"


def _describe_negative(graph: DiGraph, cycle: Cycle | None, arguments: Namespace) -> list[Line]:
    claim = ("Result", _negative_claim(cycle is not None, arguments.start))
    return [claim] if cycle is None else [claim, *_describe_cycle(graph, cycle)]


def _negative_to_json(graph: DiGraph, cycle: Cycle | None, arguments: Namespace) -> dict[str, Any]:
    return {"source": _start(graph, arguments)} | optional_fields(cycle, Cycle)


def _verify_negative(graph: DiGraph, fields: Fields) -> Verdict:
    start = fields.get("source", Hashable | None)
    cycle = fields.result(Cycle) if is_found(fields) else None
    check_negative_cycle(graph, cycle, start)
    return Verdict(_negative_claim(cycle is not None, start))


COMMANDS = (
    Command(
        name="mean",
        summary="find the cycle of least or greatest mean weight",
        methods=MEAN_METHODS,
        add_options=_add_mean_options,
        solve=_solve_optimum,
        describe=_describe_optimum,
        to_json=_optimum_to_json,
        verify=partial(_verify_optimum, ratio=False),
    ),
    Command(
        name="ratio",
        summary="find the cycle of least or greatest weight over time",
        needs_times=True,
        methods=RATIO_METHODS,
        add_options=_add_max,
        solve=_solve_optimum,
        describe=_describe_optimum,
        to_json=_optimum_to_json,
        verify=partial(_verify_optimum, ratio=True),
    ),
    Command(
        name="negative",
        summary="find a cycle of negative weight, if there is one",
        check=Check("a negative cycle", lambda graph, cycle: cycle is not None),
        add_options=_add_start,
        solve=_solve_negative,
        describe=_describe_negative,
        to_json=_negative_to_json,
        verify=_verify_negative,
    ),
)
