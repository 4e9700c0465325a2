"""The `rings` command."""

from argparse import Namespace
from typing import Any

import numpy as np

from .._basis import RelevantCycles, relevant_cycles
from .._basis.rings import ESSENTIAL, ListedRings, listed_rings, show_count
from .._errors import TooLargeError
from .._graph import Graph
from .._json.fields import Fields, stored_fields
from .._json.values import MAX_DIGITS
from .._text import Line, counted, show_number
from .._verify import check_claims
from .command import Command, Verdict

# A longer histogram is shown by its lightest and its heaviest weights, half of these each.
_SHOWN_WEIGHTS = 20


def _solve(graph: Graph, arguments: Namespace) -> RelevantCycles:
    return relevant_cycles(graph, threads=arguments.threads, progress=arguments.progress)


def _cycles(count: int, noun: str = "cycle") -> str:
    return f"{show_count(count, ',')} {noun}{'s' * (count != 1)}"


def _describe(_: Graph, rings: RelevantCycles, __: Namespace) -> list[Line]:
    if not rings:
        return [("Result", "the graph has no cycle")]
    sizes = [f"weight {show_number(w)}: {_cycles(count)}" for w, count in rings.histogram.items()]
    if (hidden := len(sizes) - _SHOWN_WEIGHTS) > 0:
        half = _SHOWN_WEIGHTS // 2
        sizes[half:-half] = [f"... ({hidden:,} more; --json lists them)"]
    families = counted(len(rings.families), "family", "families")
    essential = int(np.count_nonzero(rings._families["roles"] == ESSENTIAL))
    return [
        ("Result", f"{_cycles(rings.count, 'relevant cycle')} in {families}"),
        ("", f"{counted(essential, 'essential cycle')}, which every minimum basis has"),
        *zip(["Sizes"] + [""] * (len(sizes) - 1), sizes, strict=True),
    ]


def _to_json(_: Graph, rings: RelevantCycles, __: Namespace) -> dict[str, Any]:
    if rings.count >= 10**MAX_DIGITS:
        raise TooLargeError(
            f"there are {_cycles(rings.count)}, and a number in a result file has at most "
            f"{MAX_DIGITS:,} digits; `ck.relevant_cycles` gives the exact count in Python"
        )
    return stored_fields(listed_rings(rings))


def _verify(graph: Graph, fields: Fields) -> Verdict:
    rings = fields.result(ListedRings)
    unchecked = check_claims(graph, rings)
    if not rings.families:
        return Verdict("the graph has no cycle", unchecked)
    cycles = counted(len(rings.families), "stated cycle is", "stated cycles are")
    return Verdict(f"the {cycles} relevant, and a minimum basis is among them", unchecked)


COMMANDS = (
    Command(
        name="rings",
        summary="count the relevant cycles and ring families of an undirected graph",
        directed=False,
        solve=_solve,
        describe=_describe,
        to_json=_to_json,
        verify=_verify,
    ),
)
