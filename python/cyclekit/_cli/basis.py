"""The `basis` command."""

from argparse import ArgumentParser, Namespace

import numpy as np

from .._basis import CycleBasis, min_cycle_basis
from .._basis.result import ListedBasis, listed
from .._basis.solve import METHODS
from .._graph import Graph
from .._json.fields import Fields, stored_fields
from .._text import Line, counted, show_cycle, show_number
from .._verify import check_claims
from .command import Command, Verdict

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


def _verify(graph: Graph, fields: Fields) -> Verdict:
    basis = fields.result(ListedBasis)
    unchecked = check_claims(graph, basis)
    size = f"{counted(len(basis.cycles), 'cycle')} and weight {show_number(basis.weight)}"
    return Verdict(f"this is a minimum basis of {size}", unchecked)


COMMANDS = (
    Command(
        name="basis",
        summary="find a minimum cycle basis of an undirected graph",
        directed=False,
        methods=METHODS,
        add_options=_add_options,
        solve=_solve,
        describe=_describe,
        to_json=lambda graph, basis, arguments: stored_fields(listed(basis)),
        verify=_verify,
    ),
)
