"""Turns edges with named attributes into a graph. The rules for columns choose its numbers."""

import dataclasses
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._columns import choose_columns, kind_of_cells
from ..._core import io as core
from ..._errors import InputError
from ..._numbers import Numbers
from ..._text import counted
from ..cells import numbers_of_cells
from ..errors import LineError
from ..labels import labels_of_names
from ..reading import AnyGraph, Options, Report, build_graph
from ..two_way import settle_arcs, settle_edges


@dataclass
class AttributedEdges:
    """The edges of a file, whose attributes are still text.

    Attributes
    ----------
    sources, targets, labels
        The ends of each edge, as positions in `labels`.
    samples
        The name of each attribute that may be a weight or a time, and one of its values.
    cells
        Returns an attribute's value on each edge, which is "" where the edge has none.
    is_arc
        Whether the file gives all edges a direction, or that for each edge.
    lines
        The line of each edge, if it is known.
    has_default_weight
        Whether the format says that an edge without a "weight" weighs 1.
    """

    sources: NDArray[Any]
    targets: NDArray[Any]
    labels: Sequence[Hashable]
    samples: dict[str, str]
    cells: Callable[[str], list[str]]
    is_arc: bool | NDArray[np.bool_] = True
    lines: Sequence[int] | NDArray[Any] | None = None
    has_default_weight: bool = False

    @classmethod
    def from_dicts(
        cls,
        sources: Sequence[int] | NDArray[Any],
        targets: Sequence[int] | NDArray[Any],
        labels: Sequence[Hashable],
        dicts: Sequence[Mapping[str, Any]],
        defaults: Mapping[str, Any] | None = None,
    ) -> "AttributedEdges":
        """Takes one mapping of attributes for each edge. None stands for no value."""
        fallback = defaults or {}
        first_values = dict(fallback)
        num_names = len({*fallback, *chain.from_iterable(dicts)})
        for attributes in dicts:
            if len(first_values) == num_names:
                break
            first_values.update([(k, v) for k, v in attributes.items() if k not in first_values])

        def cells(name: str) -> list[str]:
            default = fallback.get(name)
            values = [attributes.get(name, default) for attributes in dicts]
            return list(map(_as_cell if NoneType in set(map(type, values)) else str, values))

        samples = {name: _as_cell(value) for name, value in first_values.items()}
        ends = (np.asarray(column, dtype=np.int32) for column in (sources, targets))
        return cls(next(ends), next(ends), labels, samples, cells)

    def error(self, edge: int, cause: str) -> InputError:
        """Returns an error that names an edge, and its line if that is known."""
        ends = self.labels[int(self.sources[edge])], self.labels[int(self.targets[edge])]
        message = f"edge {edge} {reprlib.repr(ends)}: {cause}"
        return InputError(message) if self.lines is None else LineError(self.lines[edge], message)


def _as_cell(value: object) -> str:
    return "" if value is None else str(value)


def graph_of_edges(
    edges: AttributedEdges, options: Options, report: Report, run: _core.Run
) -> AnyGraph:
    """Returns the graph that the caller asked for. An undirected file gives no `DiGraph`."""
    options.refuse_columns(report.format, "source", "target")
    sources, targets = edges.sources, edges.targets
    is_arc = np.broadcast_to(edges.is_arc, len(sources))
    if options.directed and not np.any(edges.is_arc) and np.size(edges.is_arc):
        raise InputError(
            "the graph is undirected; read it with directed=False, or with the basis command"
        )
    chosen = _choose_attributes(edges, options, report) if len(sources) else {}
    weights, times = (
        _parse_attribute(edges, role, chosen[role], options, report, run)
        if role in chosen
        else None
        for role in ("weight", "time")
    )
    report.columns = chosen

    if options.directed and not is_arc.all():
        mirrored = np.flatnonzero(~is_arc & (sources != targets))
        report.guesses.append(
            f"it has {counted(int((~is_arc).sum()), 'undirected edge')} among its arcs; "
            "each is read as an arc in each direction"
        )
        order = np.append(np.arange(len(sources)), mirrored)
        weights, times = weights and weights.take(order), times and times.take(order)
        sources, targets = (
            np.append(sources, targets[mirrored]),
            np.append(targets, sources[mirrored]),
        )
    graph = build_graph(options, sources, targets, weights, times, edges.labels)
    if not is_arc.any():
        # The file calls these undirected edges, so two of them are parallel, without a doubt.
        return settle_edges(graph, options, report) if options.two_way else graph
    return settle_arcs(graph, options, report, None if is_arc.all() else np.flatnonzero(is_arc))


def _choose_attributes(edges: AttributedEdges, options: Options, report: Report) -> dict[str, str]:
    """Returns the attribute of each role that has one."""
    if len(edges.samples) > core.MAX_COLUMNS:
        raise InputError(f"the edges have more attributes than the limit of {core.MAX_COLUMNS}")
    others = [name for name in edges.samples if name.lower() not in ("source", "target")]
    names = ["source", "target", *others]
    kinds = ["empty", "empty", *(kind_of_cells([edges.samples[n].strip()]) for n in others)]
    wanted = dataclasses.replace(options.wanted(), source=0, target=1)
    columns = choose_columns(names, kinds, "edge attributes", wanted, report.guesses)
    chosen: dict[str, str] = {
        role: names[columns[role]] for role in ("weight", "time") if role in columns
    }
    if not set(chosen.values()) <= set(others):
        raise InputError("edge attributes: an end of the edges cannot be their weight or time")
    return chosen


def _parse_attribute(
    edges: AttributedEdges, role: str, name: str, options: Options, report: Report, run: _core.Run
) -> Numbers:
    cells = edges.cells(name)
    if edges.has_default_weight and name == role == "weight" and (missing := cells.count("")):
        cells = [cell or "1" for cell in cells]
        report.notes.append(
            f"the weight is 1 where the file gives none, on {counted(missing, 'edge')}"
        )
    if not "".join(cells).isascii():  # JSON can spell half of a character, which UTF-8 cannot.
        cells = [cell.encode(errors="replace").decode() for cell in cells]
    return numbers_of_cells(map(str.strip, cells), role, options.decimal, edges.error, report, run)


def choose_labels(ids: Sequence[Any], candidates: Iterable[Sequence[Any]]) -> Sequence[Hashable]:
    """Returns the first list of names that tells all vertices apart, or else their ids."""
    for names in candidates:
        if all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names):
            break
    else:
        names = ids
    labels = labels_of_names(list(map(str, names)))
    return labels if len(set(labels)) == len(labels) else list(names)
