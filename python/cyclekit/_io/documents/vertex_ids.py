"""Numbers the nodes of a file that declares them, and names them in its edges by their ids."""

import itertools
import reprlib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from ..reading import Report


class VertexIds:
    """`numbers` has each id's vertex. They are numbered in order of first mention."""

    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = defaultdict(itertools.count().__next__)
        self._declared: set[Hashable] = set()

    def declare(self, node: Hashable) -> int:
        self._declared.add(node)
        return self.numbers[node]

    def declare_all(self, nodes: Sequence[Hashable]) -> None:
        self._declared.update(nodes)
        self.mention_all(nodes)

    def mention_all(self, nodes: Iterable[Hashable]) -> list[int]:
        return list(map(self.numbers.__getitem__, nodes))

    def report_undeclared(self, report: Report) -> None:
        """Reports an id that only edges have, unless the file declares no nodes at all."""
        if 0 < len(self._declared) < len(self.numbers):
            node = next(node for node in self.numbers if node not in self._declared)
            report.guesses.append(
                f"an edge names {reprlib.repr(node)}, which is the id of no node; "
                "it is read as one more vertex"
            )
