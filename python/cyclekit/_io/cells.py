"""Reads numbers that a library has left as text, by the core's rules for a column of a table."""

from collections.abc import Callable, Iterable

from .. import _core
from .._errors import InputError
from .._numbers import Numbers
from .errors import LineError
from .reading import Report


def numbers_of_cells(
    cells: Iterable[str],
    role: str,
    decimal: str | None,
    error_at: Callable[[int, str], InputError],
    report: Report,
    run: _core.Run,
) -> Numbers:
    """Returns each edge's weight or time. `error_at(edge, cause)` makes a bad cell's error."""
    try:
        numbers = report.numbers(role, _core.io.parse_cells(cells, run, role, decimal or "."))
    except LineError as error:  # Its line counts the cells.
        raise error_at(error.line - 1, error.cause) from None
    assert numbers is not None
    return numbers
