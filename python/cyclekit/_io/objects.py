"""Hands what a library has parsed, such as JSON's lists and mappings, to the adapters."""

from collections.abc import Hashable, Mapping
from decimal import Decimal

from .. import _core
from .._doubts import doubts_about_labels, lookalikes
from .._errors import InputError
from .._graph import internals
from .._graph_copies import replaced
from .._interop import Request, convert
from .._interop.table import EdgeTable
from .cells import numbers_of_cells
from .reading import AnyGraph, Options, Report, spell_option
from .two_way import settle_arcs, settle_edges

# A whole decimal becomes an integer label only up to this many digits.
_MAX_LABEL_DIGITS = 100


def graph_of_object(content: object, options: Options, report: Report, run: _core.Run) -> AnyGraph:
    """Returns the graph that a solver would make of the same object."""
    wanted = options.wanted()
    request = Request(
        options.directed,
        wanted.weight,
        wanted.time,
        needs_time=options.needs_times,
        zero_is_arc=options.zeros == "keep" or (options.zeros is None and options.zero_is_edge),
        source=options.source,
        target=options.target,
        two_way="keep",
        spell_option=spell_option,
        guesses=report.guesses,
    )
    graph = convert(content, request, lambda table: _parse_decimals(table, report, run))
    labels = internals(graph).labels
    if isinstance(labels, tuple) and not set(map(type, labels)) <= {str, int}:
        graph = replaced(graph, labels=(labels := tuple(map(_plain_label, labels))))

    report.columns = request.columns
    if "weight" not in report.columns and (internals(graph).weights.values != 1).any():
        report.columns["weight"] = "weight"
    if isinstance(content, Mapping) and "source" not in report.columns:
        if isinstance(labels, tuple):
            report.guesses += filter(None, [lookalikes([s for s in labels if isinstance(s, str)])])
        return settle_arcs(graph, options, report)
    report.guesses += doubts_about_labels(labels, graph.sources, graph.targets)
    return settle_edges(graph, options, report)


def _parse_decimals(table: EdgeTable, report: Report, run: _core.Run) -> None:
    """Reads decimals as those of a text are read: quickly, and as floats if they must be."""

    def error_at(edge: int, cause: str) -> InputError:
        return InputError(f"{table.name_edge(edge)}: {cause}")

    def parse(values: object, role: str) -> object:
        if not isinstance(values, list) or set(map(type, values)) - {int} != {Decimal}:
            return values
        return numbers_of_cells(map(str, values), role, ".", error_at, report, run)

    table.weights, table.times = parse(table.weights, "weight"), parse(table.times, "time")


def _plain_label(label: Hashable) -> Hashable:
    """Returns a label that a result file can hold, so a date or a decimal becomes text."""
    if isinstance(label, Decimal) and label.adjusted() < _MAX_LABEL_DIGITS:
        return int(label) if label == label.to_integral_value() else str(label)
    return label if label is None or isinstance(label, str | int | float | tuple) else str(label)
