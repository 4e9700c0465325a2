"""The `acyclic` command."""

from argparse import ArgumentParser, Namespace
from decimal import Decimal, InvalidOperation

from .._errors import InputError
from .._feedback import least_weight, min_max
from .._feedback.broken import cycles_of_arcs
from .._feedback.results import FeedbackArcSet
from .._feedback.vertices import FeedbackVertexSet
from .._graph import DiGraph, internals
from .._io.writer import output_format, write
from .._json.fields import Fields
from .._results import Cycle
from .._runtime import start_run
from .._text import Line, counted, show_cycle, show_label, show_labels, show_number
from .._verify import check_claims
from .._verify.no_cycle import has_cycle
from .command import Check, Command, Verdict

_SHOWN_ARCS = 20
_SHOWN_CYCLE_VERTICES = 8


def _add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--minmax",
        action="store_true",
        help="minimise the largest weight cut into one vertex, by peeling or spectral",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="keep improving for this long")
    add("--seed", type=int, default=0, metavar="N", help="of the random choices (default: 0)")
    add(
        "--protect",
        action="append",
        nargs=2,
        default=[],
        metavar=("FROM", "TO"),
        help="never cut the arcs from one vertex to another; may be repeated",
    )
    add("--budget", metavar="WEIGHT", help="cut at most this much from the arcs into each vertex")
    add("--output", "-o", metavar="OUT", help="write the graph that is left to this file")


def check_output_option(arguments: Namespace) -> None:
    """Refuses an --output that cannot be written, before any time is spent on the solve."""
    if arguments.output == "-":
        raise InputError("--output needs a file, because the result goes to standard output")
    if arguments.output is not None:
        output_format(arguments.output)


def _solve(graph: DiGraph, arguments: Namespace) -> FeedbackArcSet:
    check_output_option(arguments)
    options = {
        "protected": _protected_ids(graph, arguments.protect),
        "budget": _budget(graph, arguments.budget),
        "threads": arguments.threads,
        "progress": arguments.progress,
    }
    method = arguments.method
    if arguments.minmax or method == "peeling":
        if method not in ("auto", *min_max.METHODS):
            raise InputError(f"--minmax takes the methods {' and '.join(min_max.METHODS)}")
        if arguments.time_limit is not None:
            raise InputError("the min-max problem is solved exactly, and takes no --time-limit")
        cut = min_max.minmax_feedback_arc_set(
            graph, "spectral" if method == "spectral" else "peeling", **options
        )
    else:
        limit, seed = arguments.time_limit, arguments.seed
        cut = least_weight.feedback_arc_set(graph, method, limit, seed, **options)
    if arguments.output is not None:
        write(least_weight.without(graph, cut), arguments.output)
    return cut


def _protected_ids(graph: DiGraph, pairs: list[list[str]]) -> list[int]:
    vertices = {str(label): v for v, label in enumerate(graph.labels)} if pairs else {}
    ids = []
    for tail, head in pairs:
        found = (graph.sources == vertices.get(tail, -1)) & (
            graph.targets == vertices.get(head, -1)
        )
        if not found.any():
            raise InputError(f"--protect: there is no arc {show_label(tail)} -> {show_label(head)}")
        ids += found.nonzero()[0].tolist()
    return ids


def _budget(graph: DiGraph, text: str | None) -> Decimal | float | None:
    """Reads it as the file's weights were, so that a budget of 0.1 allows a weight of 0.1."""
    if text is None:
        return None
    try:
        return float(text) if internals(graph).weights.is_float else Decimal(text)
    except (ValueError, InvalidOperation):
        raise InputError(f"--budget must be a number, not {show_label(text)}") from None


def _describe(graph: DiGraph, cut: FeedbackArcSet, arguments: Namespace) -> list[Line]:
    lines = _describe_cut(graph, cut) if len(cut) else [("Cut", "nothing: there is no cycle")]
    lines.append(("Order", show_labels(cut.order)))
    if arguments.output is not None:
        left = counted(graph.num_edges - len(cut), "arc")
        lines.append(("Written", f"{arguments.output}: the {left} left"))
    return lines


def _describe_cut(graph: DiGraph, cut: FeedbackArcSet) -> list[Line]:
    lines = [("Cut", f"{counted(len(cut), 'arc')} of total weight {show_number(cut.weight)}")]
    if cut.objective == "max_cut":
        lines.append(("Max cut", f"{show_number(cut.max_cut)} into one vertex"))
    lines.append(("Bound", describe_bound(cut)))
    shown = cut.edge_ids[:_SHOWN_ARCS]
    weights = internals(graph).weights.take(shown).to_array().tolist()
    arcs = [
        f"{show_label(edge[0])} -> {show_label(edge[1])} ({show_number(weight)})"
        for edge, weight in zip(internals(graph).edges_of(shown), weights, strict=True)
    ]
    with start_run(1, False, "broken cycles") as run:
        cycles = cycles_of_arcs(graph, cut.edge_ids, shown, run)
    width = max(map(len, arcs))
    arcs = [
        f"{arc:{width}}  {describe_cycle(cycle)}" for arc, cycle in zip(arcs, cycles, strict=True)
    ]
    if len(cut) > len(shown):
        arcs.append(f"... ({len(cut) - len(shown):,} more; --json lists them)")
    return lines + [("" if k else "Arcs", arc) for k, arc in enumerate(arcs)]


def describe_bound(cut: FeedbackArcSet | FeedbackVertexSet) -> str:
    kind = "certified"
    if cut.bound_kind == "branching":
        kind = f"by HiGHS's branching; certified up to {show_number(cut.certified_lower)}"
    if cut.optimal:
        return f"proven optimal ({cut.method}), {kind}"
    advice = "" if cut.method == "exact" else "; --method exact may close the gap"
    return f"no cut weighs less than {show_number(cut.lower)} ({cut.method}), {kind}{advice}"


def describe_cycle(cycle: Cycle | None, joint: str = " -> ") -> str:
    if cycle is None:
        return "breaks no cycle alone"
    return f"breaks {show_cycle(cycle.vertices, joint, _SHOWN_CYCLE_VERTICES)}"


def _verify(graph: DiGraph, fields: Fields) -> Verdict:
    cut = fields.result(FeedbackArcSet)
    unchecked = check_claims(graph, cut)
    shown = (
        f"cutting {counted(len(cut), 'arc')} of weight {show_number(cut.weight)} leaves no cycle"
    )
    if cut.objective == "max_cut" and cut.optimal:
        shown += f", and some vertex must lose {show_number(cut.max_cut)}"
    elif cut.objective == "weight" and cut.certified_lower > 0:
        shown += f", and no cut weighs less than {show_number(cut.certified_lower)}"
    return Verdict(shown, unchecked)


COMMANDS = (
    Command(
        name="acyclic",
        summary="find the least to cut so that no cycle is left",
        methods=(*least_weight.METHODS, "peeling"),
        check=Check("a cycle", lambda graph, cut: len(cut) > 0 and has_cycle(graph)),
        add_options=_add_options,
        solve=_solve,
        describe=_describe,
        verify=_verify,
    ),
)
