"""The `basis` command."""

from argparse import ArgumentParser, Namespace
from itertools import pairwise
from typing import Any

import numpy as np

from .._basis import CycleBasis, min_cycle_basis
from .._basis.result import walked_edges
from .._basis.solve import METHODS
from .._graph import Graph
from .._json.document import Fields
from .._text import Line, counted, show_cycle, show_number
from .._verify import verify
from .._verify.basis import ListedBasis
from .command import Command

# A longer basis is shown by its lightest and its heaviest cycles, half of these each.
_SHOWN_CYCLES = 10
_SHOWN_VERTICES = 24


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--wheels", action="store_true", help="with --method isometric: apply the wheel test"
    )


def _solve(graph: Graph, arguments: Namespace) -> CycleBasis:
    return min_cycle_basis(
        graph,
        arguments.method,
        wheels=arguments.wheels,
        threads=arguments.threads,
        progress=arguments.progress,
    )


def _describe(_: Graph, basis: CycleBasis, __: Namespace) -> list[Line]:
    if not basis:
        return [("Result", "the graph has no cycle, so its basis is empty")]

    def show(k: int) -> str:
        walk = show_cycle(basis[k].vertices, " - ", _SHOWN_VERTICES)
        return f"weight {show_number(basis[k].weight)}: {walk}"

    count, half = len(basis), _SHOWN_CYCLES // 2
    if count <= _SHOWN_CYCLES:
        cycles = list(map(show, range(count)))
    else:
        gap = f"... ({count - _SHOWN_CYCLES:,} more; --json lists them)"
        cycles = [*map(show, range(half)), gap, *map(show, range(-half, 0))]
    lengths = np.diff(basis.offsets)
    shortest = f"{lengths.min():,} to " if lengths.min() < lengths.max() else ""
    return [
        (
            "Result",
            f"minimum basis of {counted(count, 'cycle')}, weight {show_number(basis.weight)}",
        ),
        ("", f"{shortest}{counted(lengths.max(), 'edge')} in a cycle"),
        *zip(["Cycles"] + [""] * (len(cycles) - 1), cycles, strict=True),
        ("Method", basis.method),
    ]


def _to_json(graph: Graph, basis: CycleBasis, _: Namespace) -> dict[str, Any]:
    # All labels are looked up at once, which is several times faster than cycle by cycle.
    edges, edge_ids = walked_edges(graph, basis.edge_ids, basis.signs), basis.edge_ids.tolist()
    cycles = [
        {
            "weight": cycle.weight,
            "vertices": [edge[0] for edge in edges[start:stop]],
            "edge_ids": edge_ids[start:stop],
            "edges": edges[start:stop],
        }
        for cycle, (start, stop) in zip(basis, pairwise(basis.offsets.tolist()), strict=True)
    ]
    return {"weight": basis.weight, "method": basis.method, "cycles": cycles}


def _verify(graph: Graph, fields: Fields) -> str:
    cycles = [record.cycle() for record in fields.records("cycles")]
    verify(graph, ListedBasis(cycles, weight := fields.number("weight")))
    return (
        f"this is a basis of {counted(len(cycles), 'cycle')} and weight {show_number(weight)}; "
        "whether it is minimum is not checked"
    )


COMMANDS = (
    Command(
        name="basis",
        summary="find a minimum cycle basis of an undirected graph",
        directed=False,
        methods=METHODS,
        add_options=_add_options,
        solve=_solve,
        describe=_describe,
        to_json=_to_json,
        verify=_verify,
    ),
)
