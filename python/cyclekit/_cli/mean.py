"""The `mean`, `ratio` and `negative` commands."""

from argparse import ArgumentParser, Namespace
from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from .._critical import CriticalArcs, critical_edges
from .._errors import NoCycleError, VerificationError
from .._graph import DiGraph, internals
from .._graph_data import Edge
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
from .._verify.no_cycle import check_negative_cycle, check_no_cycle
from .._vertices import Ids
from .command import Check, Command, Verdict
from .vertex_names import VertexNames

NO_CYCLE = "the graph has no cycle"
_SHOWN_CRITICAL_ARCS = 40

# What `mean` and `ratio` answer. None means that there is no cycle.
_Optimum = OptimalCycle | CriticalArcs | None


def _add_optimum_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--max", action="store_true", help="find the greatest, not the least")
    add("--critical", action="store_true", help="also find all arcs that lie on an optimal cycle")


def _add_mean_options(parser: ArgumentParser) -> None:
    _add_optimum_options(parser)
    add = parser.add_argument
    add(
        "--epsilon",
        type=float,
        metavar="E",
        help="for balancing: the widest enclosure (default: 0.01)",
    )
    add("--seed", type=int, metavar="N", help="for balancing: the random seed (default: 0)")


def _solve_optimum(graph: DiGraph, arguments: Namespace) -> _Optimum:
    solvers: tuple[Any, Any] = (min_mean_cycle, max_mean_cycle)
    if arguments.command == "ratio":
        solvers = (min_ratio_cycle, max_ratio_cycle)
        if not graph.num_edges:  # Such a graph has no times either, which the solver would refuse.
            return None
    given = {k: v for k in ("epsilon", "seed") if (v := getattr(arguments, k, None)) is not None}
    try:
        result: OptimalCycle = solvers[arguments.max](
            graph, arguments.method, threads=arguments.threads, progress=arguments.progress, **given
        )
    except NoCycleError:
        return None
    return CriticalArcs(result, critical_edges(graph, result)) if arguments.critical else result


def _question(maximize: bool, ratio: bool) -> str:
    return f"{'maximum' if maximize else 'minimum'} {'ratio' if ratio else 'mean'}"


def _show_value(graph: DiGraph, result: OptimalCycle) -> str:
    """Returns the exact value, or for float input the nearest float, which is easier to read."""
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


def _describe_critical(graph: DiGraph, edge_ids: Ids) -> list[Line]:
    arcs = [
        f"{show_label(u)} -> {show_label(v)}"
        for u, v, *_ in internals(graph).edges_of(edge_ids[:_SHOWN_CRITICAL_ARCS])
    ]
    if (more := len(edge_ids) - len(arcs)) > 0:
        arcs.append(f"... ({more:,} more; --json lists them)")
    vertices = counted(len(np.unique(graph.sources[edge_ids])), "vertex", "vertices")
    size = f"{len(edge_ids):,} of {counted(graph.num_edges, 'arc')}, through {vertices}"
    return [("Critical", size), ("", ", ".join(arcs))]


def _describe_optimum(graph: DiGraph, result: _Optimum, arguments: Namespace) -> list[Line]:
    if result is None:
        return [("Result", NO_CYCLE)]
    if isinstance(result, CriticalArcs):
        *lines, method = _describe_optimum(graph, result.best, arguments)
        return [*lines, *_describe_critical(graph, result.edge_ids), method]
    question, value = _question(result.maximize, result.ratio), _show_value(graph, result)
    if result.optimal:
        lines = [("Result", f"{question} {value}, proven optimal")]
    else:
        lines = [
            ("Result", f"{question} from {result.lower} to {result.upper}, proven"),
            ("", f"the best cycle found has {value}"),
        ]
    return [*lines, *_describe_cycle(graph, result, result.ratio), ("Method", result.method)]


def _optimum_to_json(graph: DiGraph, result: _Optimum, arguments: Namespace) -> dict[str, Any]:
    best = result.best if isinstance(result, CriticalArcs) else result
    # The question stands first, and keeps its values where the result's fields are all null.
    question = {"maximize": arguments.max, "ratio": arguments.command == "ratio"}
    fields = question | optional_fields(best, OptimalCycle) | question
    if arguments.critical:
        ids = result.edge_ids if isinstance(result, CriticalArcs) else np.zeros(0, dtype=np.int32)
        fields |= {"critical_edge_ids": ids, "critical_edges": internals(graph).edges_of(ids)}
    return fields


def _verify_optimum(graph: DiGraph, fields: Fields, ratio: bool) -> Verdict:
    require(
        fields.get("ratio", bool) == ratio, "the fields command and ratio contradict each other"
    )
    if not is_found(fields, "exact"):
        check_no_cycle(graph)
        _verify_critical(graph, None, fields)
        return Verdict(NO_CYCLE)
    result = fields.result(OptimalCycle)
    unchecked = check_claims(graph, result)
    bounds = f"from {result.lower} to {result.upper}"
    value = _show_value(graph, result) if result.optimal else bounds
    critical = _verify_critical(graph, result, fields)
    return Verdict(f"the {_question(result.maximize, ratio)} is {value}{critical}", unchecked)


def _verify_critical(graph: DiGraph, best: OptimalCycle | None, fields: Fields) -> str:
    """Checks the fields of --critical if they are there, and returns the words for the verdict."""
    if not (fields.has("critical_edge_ids") or fields.has("critical_edges")):
        return ""
    require(best is None or best.optimal, "critical arcs are stated for an unproven optimum")
    true = np.zeros(0, dtype=np.int32) if best is None else critical_edges(graph, best)
    stated = fields.get("critical_edge_ids", Ids)
    for wrong, fault in (
        (np.setdiff1d(stated, true), "lies on no optimal cycle, but is listed as critical"),
        (np.setdiff1d(true, stated), "lies on an optimal cycle, but is not listed as critical"),
    ):
        if len(wrong):
            raise VerificationError(f"edge {wrong[0]} {fault}")
    require(np.array_equal(stated, true), "the critical edge ids are not in rising order")
    require(
        fields.get("critical_edges", list[Edge]) == internals(graph).edges_of(true),
        "the critical edges do not match their ids",
    )
    return f", with {counted(len(true), 'critical arc')}"


def is_found(fields: Fields, *others: str) -> bool:
    """Returns whether the result has a cycle. If it has none, no field may describe one."""
    found: bool = fields.get("found", bool)
    stray = [name for name in (*field_names(Cycle), *others) if fields.has(name)]
    require(found or not stray, f"found is false, but the result has {', '.join(stray)}")
    return found


def _add_start(parser: ArgumentParser) -> None:
    parser.add_argument("--start", metavar="VERTEX", help="look only where paths from VERTEX lead")


def _start(graph: DiGraph, arguments: Namespace) -> Hashable:
    """Returns the label that --start spells, or None without that option."""
    return VertexNames(graph).label("--start", arguments.start)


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
        add_options=_add_optimum_options,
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
