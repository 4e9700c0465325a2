"""The `mean`, `ratio` and `negative` commands."""

import reprlib
from argparse import ArgumentParser, Namespace
from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from .._errors import InputError, NoCycleError
from .._graph import DiGraph, internals, subgraph
from .._json.document import CYCLE_FIELDS, Fields, pick_fields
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
from .._verify import verify
from .._verify.common import exact_total, require
from .command import Command

_OPTIMUM_FIELDS = ("exact", "value", "lower", "upper", "optimal", "method")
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
    return {
        "maximize": arguments.max,
        "ratio": arguments.command == "ratio",
        "found": result is not None,
        **pick_fields(result, (*_OPTIMUM_FIELDS, *CYCLE_FIELDS, "potentials")),
    }


def _verify_optimum(graph: DiGraph, fields: Fields, ratio: bool) -> str:
    require(fields.flag("ratio") == ratio, "the fields command and ratio contradict each other")
    if not _is_found(fields, "exact"):
        require(not _has_cycle(graph), "the result says that there is no cycle, but there is one")
        return _NO_CYCLE
    result = OptimalCycle(
        **pick_fields(fields.cycle(), CYCLE_FIELDS),
        exact=fields.fraction("exact"),
        value=fields.real("value"),
        lower=fields.real("lower"),
        upper=fields.real("upper"),
        optimal=fields.flag("optimal"),
        potentials=fields.numbers("potentials"),
        method=fields.text("method"),
        maximize=fields.flag("maximize"),
        ratio=ratio,
    )
    verify(graph, result)
    bounds = f"from {result.lower} to {result.upper}"
    value = _show_value(graph, result) if result.optimal else bounds
    return f"the {_question(result.maximize, ratio)} is {value}"


def _is_found(fields: Fields, *others: str) -> bool:
    """Whether the result has a cycle. If it has none, no field may pass unchecked for one."""
    found = fields.flag("found")
    stray = [name for name in (*CYCLE_FIELDS, *others) if fields.has(name)]
    require(found or not stray, f"found is false, but the result has {', '.join(stray)}")
    return found


def _as_matrix(graph: DiGraph) -> Any:
    """The arcs for SciPy, which checks "no cycle" with none of the solvers' code."""
    from scipy.sparse import csr_matrix

    arcs = np.ones(graph.num_edges, dtype=bool), (graph.sources, graph.targets)
    return csr_matrix(arcs, shape=(graph.num_vertices,) * 2)


def _has_cycle(graph: DiGraph) -> bool:
    from scipy.sparse.csgraph import connected_components

    if not graph.num_edges:
        return False
    _, component = connected_components(_as_matrix(graph), connection="strong")
    return bool(np.any(component[graph.sources] == component[graph.targets]))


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
    asked = {"source": _start(graph, arguments), "found": cycle is not None}
    return asked | pick_fields(cycle, CYCLE_FIELDS)


def _verify_negative(graph: DiGraph, fields: Fields) -> str:
    start = fields.label("source") if fields.has("source") else None
    is_reached = np.full(graph.num_vertices, start is None)
    if start is not None:
        from scipy.sparse.csgraph import breadth_first_order

        require(start in graph.labels, f"the source {reprlib.repr(start)} is not a vertex")
        is_reached[breadth_first_order(_as_matrix(graph), internals(graph).vertex_of(start))[0]] = (
            True
        )
    if found := _is_found(fields):
        verify(graph, cycle := fields.cycle())
        require(is_reached[graph.sources[cycle.edge_ids[0]]], "the source cannot reach the cycle")
    elif _has_cycle(reached := subgraph(graph, np.flatnonzero(is_reached[graph.sources]))):
        # The proof is a least mean of at least 0. The solver only supplies its potentials.
        verify(reached, least := min_mean_cycle(reached, progress=None))
        require(least.optimal, "the least cycle mean could not be proven")
        require(least.exact >= 0, f"the cycle {show_cycle(least.vertices, most=8)} is negative")
    return _negative_claim(found, start)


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
        add_options=_add_start,
        solve=_solve_negative,
        describe=_describe_negative,
        to_json=_negative_to_json,
        verify=_verify_negative,
    ),
)
