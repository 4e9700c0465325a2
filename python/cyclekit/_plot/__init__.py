"""Pictures of results.

Each family's module says what its results mark in their graph, as a `Subject`. The modules in
`render/` then turn that into a picture. All of them load on the first call.
"""

import os
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .._errors import InputError
from .._interop import Attribute, GraphLike
from .._results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DOTS_PER_INCH = 150

# The (x, y) of each vertex: by label, or in rows for the labels 0 to n - 1.
Positions = Mapping[Hashable, ArrayLike] | ArrayLike


def plot(
    graph: GraphLike,
    result: Result | None,
    path: str | os.PathLike[str] | None = None,
    *,
    ax: "Axes | None" = None,
    pos: Positions | None = None,
    weight: Attribute = ...,
    time: Attribute = ...,
) -> "Axes":
    """Draw a result's cycles or its cut in their graph, or the sizes of relevant cycles.

    Of a large graph only the neighbourhood is drawn, and a line under the title says so. This
    needs matplotlib: ``pip install 'cyclekit[plot]'``.

    Parameters
    ----------
    graph, weight, time
        As they were passed to the solver.
    result
        What the solver returned. None, as from `negative_cycle`, draws the graph alone.
    path
        A file to write, whole or not at all, in the format of its suffix, such as .png, .svg or
        .pdf. No window opens, and pyplot keeps no figure.
    ax
        The matplotlib axes to draw in; by default those of a new figure.
    pos
        ``pos[label]`` is the (x, y) of a vertex. By default the vertices are laid out by their
        distances in the graph.

    Returns
    -------
    matplotlib.axes.Axes
        Its ``figure`` is the whole picture.

    Raises
    ------
    InputError
        If the result is not of this graph, `pos` lacks a vertex, or `path` has no known suffix.
    ImportError
        If matplotlib is not installed.

    References
    ----------
    E. R. Gansner, Y. Koren and S. North, "Graph drawing by stress majorization", Graph Drawing
    2004.

    Examples
    --------
    >>> edges = [("a", "b", 1), ("b", "c", 4), ("c", "a", 2), ("b", "a", 5)]
    >>> ck.plot(edges, ck.min_mean_cycle(edges)).get_title("left")
    'Minimum cycle mean: 7/3 (about 2.333333333)'
    """
    _require_matplotlib()
    suffix = None if path is None else check_output(path)

    from .._io.streams.files import replacing
    from . import basis, cycles, feedback, mean, vertex_sets  # noqa: F401 - they register subjects
    from .render import render
    from .subject import subject_of

    axes = render(subject_of(result, graph, weight, time), pos, ax, use_pyplot=path is None)
    if path is not None:
        with replacing(path) as file:
            axes.figure.figure.savefig(file, format=suffix, dpi=_DOTS_PER_INCH)
    return axes


def check_output(path: str | os.PathLike[str]) -> str:
    """Returns the format of a picture's file, or raises `InputError` if it cannot be written."""
    _require_matplotlib()
    from matplotlib.backend_bases import FigureCanvasBase

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's name, not {type(path).__name__}")
    name = os.fsdecode(path)
    suffix = os.path.splitext(name)[1][1:].lower()
    if suffix not in FigureCanvasBase.get_supported_filetypes() or suffix == "pgf":  # needs TeX
        raise InputError(
            f"{name}: a picture's name must end in a format such as .png, .svg or .pdf"
        )
    if not os.path.isdir(folder := os.path.dirname(name) or "."):
        raise InputError(f"{name}: there is no folder {folder}")
    return suffix


def _require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ImportError("pictures need matplotlib: pip install 'cyclekit[plot]'") from None
