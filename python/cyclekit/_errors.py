"""The exceptions that cyclekit raises on purpose."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Cycle


class CyclekitError(Exception):
    """The base class of every error that cyclekit raises on purpose."""


class InputError(CyclekitError, ValueError):
    """The input is not valid. The message names the cause, and the edge or the file and line."""


class TooLargeError(InputError, MemoryError):
    """A method's tables would not fit in memory. It is raised before they are allocated."""


class NoCycleError(CyclekitError, ValueError):
    """An optimal cycle was asked of a graph that has no cycle."""


class InfeasibleError(CyclekitError, ValueError):
    """No set of arcs meets the constraints.

    Attributes
    ----------
    cycle
        A cycle of protected arcs, or None.
    vertices
        The labels of a vertex set that shows why: none of them can come first among them.
    """

    def __init__(
        self, message: str, cycle: "Cycle | None" = None, vertices: list[Hashable] | None = None
    ) -> None:
        super().__init__(message)
        self.cycle = cycle
        self.vertices = vertices


class VerificationError(CyclekitError):
    """A result does not hold for the graph. The message gives the reason.

    Attributes
    ----------
    cycle
        A cycle that refutes the result, such as one that would make a basis lighter; or None.
    """

    def __init__(self, *args: object, cycle: "Cycle | None" = None) -> None:
        super().__init__(*args)
        self.cycle = cycle
