"""Finds the vertices that options name. On the command line every label is text."""

from collections.abc import Hashable
from functools import cached_property

from .._errors import InputError
from .._graph import BaseGraph
from .._text import show_label


class VertexNames:
    """The labels of a graph by their spelling. They are spelled only if one is looked up."""

    def __init__(self, graph: BaseGraph) -> None:
        self._graph = graph

    @cached_property
    def _labels(self) -> dict[str, Hashable]:
        return {str(label): label for label in reversed(self._graph.labels)}

    def label(self, option: str, name: str | None) -> Hashable:
        """Returns the first label that is spelled so, or None if the option was not given."""
        if name is not None and name not in self._labels:
            raise InputError(f"{option} {show_label(name)!r} is not a vertex of the graph")
        return None if name is None else self._labels[name]
