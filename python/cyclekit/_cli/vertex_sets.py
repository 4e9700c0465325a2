"""The `acyclic --vertices` command."""

from argparse import Action, ArgumentParser, Namespace
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from .._errors import InputError
from .._feedback.vertices.cycles import cut_vertices, cycles_of_vertices
from .._feedback.vertices.result import FeedbackVertexSet
from .._feedback.vertices.solve import METHODS, feedback_vertex_set
from .._graph import DiGraph, Graph
from .._graph_copies import subgraph
from .._io.writer import write
from .._json.fields import Fields
from .._runtime import start_run
from .._text import Line, counted, show_label, show_labels, show_number
from .._verify import check_claims
from .acyclic import check_output_option, describe_bound, describe_cycle
from .command import Check, Command, Verdict
from .vertex_names import VertexNames

_SHOWN_VERTICES = 20


class _AppendForVertices(Action):
    """Collects an option's values, and selects --vertices so that they are never ignored."""

    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: Any, option: str | None = None
    ) -> None:
        namespace.variant = "vertices"
        setattr(namespace, self.dest, [*getattr(namespace, self.dest), values])


def _add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--cost",
        action=_AppendForVertices,
        nargs=2,
        default=[],
        metavar=("VERTEX", "COST"),
        help="what cutting a vertex costs (default: 1); may be repeated, and implies --vertices",
    )
    parser.add_argument(
        "--protect-vertex",
        action=_AppendForVertices,
        default=[],
        metavar="VERTEX",
        help="never cut this vertex; may be repeated, and implies --vertices",
    )


def _solve(graph: DiGraph | Graph, arguments: Namespace) -> FeedbackVertexSet:
    for option in ("minmax", "budget", "protect"):
        if getattr(arguments, option):
            advice = "; use --protect-vertex" if option == "protect" else ""
            raise InputError(f"--{option} is for arcs, and does not go with --vertices{advice}")
    if arguments.method not in METHODS:
        raise InputError(f"--vertices takes the methods {', '.join(METHODS)}")
    check_output_option(arguments)
    label_of = VertexNames(graph).label
    cut = feedback_vertex_set(
        graph,
        arguments.method,
        costs={label_of("--cost", name): _number(text) for name, text in arguments.cost} or None,
        protected=[label_of("--protect-vertex", name) for name in arguments.protect_vertex],
        time_limit=arguments.time_limit,
        seed=arguments.seed,
        threads=arguments.threads,
        progress=arguments.progress,
    )
    if arguments.output is not None:
        write(_without(graph, cut), arguments.output)
    return cut


def _number(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise InputError(f"--cost must be a number, not {show_label(text)}") from None


def _without(graph: DiGraph | Graph, cut: FeedbackVertexSet) -> DiGraph | Graph:
    """Returns the graph without the edges at the cut vertices."""
    is_kept = np.ones(graph.num_vertices, dtype=bool)
    is_kept[cut_vertices(graph, cut)] = False
    return subgraph(graph, np.flatnonzero(is_kept[graph.sources] & is_kept[graph.targets]))


def _describe(graph: DiGraph | Graph, cut: FeedbackVertexSet, arguments: Namespace) -> list[Line]:
    lines = _describe_cut(graph, cut) if len(cut) else [("Cut", "nothing: there is no cycle")]
    if cut.order:
        lines.append(("Order", show_labels(cut.order)))
    if arguments.output is not None:
        noun = "arc" if isinstance(graph, DiGraph) else "edge"
        left = counted(_without(graph, cut).num_edges, noun)
        lines.append(("Written", f"{arguments.output}: the {left} left"))
    return lines


def _describe_cut(graph: DiGraph | Graph, cut: FeedbackVertexSet) -> list[Line]:
    vertices = cut_vertices(graph, cut)
    shown = vertices[:_SHOWN_VERTICES]
    with start_run(1, False, "broken cycles") as run:
        cycles = cycles_of_vertices(graph, vertices, shown, run)
    names = [
        show_label(label) + ("" if cut.costs is None else f" ({show_number(cut.costs[v])})")
        for label, v in zip(cut.vertices, shown.tolist(), strict=False)
    ]
    width, joint = max(map(len, names)), " -> " if isinstance(graph, DiGraph) else " - "
    rows = [
        f"{name:{width}}  {describe_cycle(cycle, joint)}"
        for name, cycle in zip(names, cycles, strict=True)
    ]
    if len(cut) > len(shown):
        rows.append(f"... ({len(cut) - len(shown):,} more; --json lists them)")
    return [
        ("Cut", _describe_size(cut)),
        ("Bound", describe_bound(cut)),
        *(("" if k else "Vertices", row) for k, row in enumerate(rows)),
    ]


def _describe_size(cut: FeedbackVertexSet) -> str:
    return f"{counted(len(cut), 'vertex', 'vertices')} of total cost {show_number(cut.weight)}"


def _verify(graph: DiGraph | Graph, fields: Fields) -> Verdict:
    cut = fields.result(FeedbackVertexSet)
    unchecked = check_claims(graph, cut)
    shown = f"cutting {_describe_size(cut)} leaves no cycle"
    if cut.certified_lower > 0:
        shown += f", and no cut weighs less than {show_number(cut.certified_lower)}"
    return Verdict(shown, unchecked)


COMMANDS = (
    Command(
        name="acyclic",
        variant="vertices",
        summary="cut vertices, not arcs, by the method auto, greedy or exact",
        either_direction=True,
        # The cut of an acyclic graph is empty, because the reductions leave nothing of it.
        check=Check("a cycle", lambda graph, cut: len(cut) > 0),
        add_options=_add_options,
        solve=_solve,
        describe=_describe,
        verify=_verify,
    ),
)
