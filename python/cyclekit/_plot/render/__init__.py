"""Turns a subject into a picture.

`scene` chooses the part of the graph that fits, `layout` or `layers` places its vertices, `shapes`
routes its edges, and `drawing` hands them all to matplotlib.
"""

from typing import Any

from matplotlib.axes import Axes

from ..subject import Chart, Subject
from .drawing import draw, new_figure
from .layout import place_vertices
from .scene import choose_scene


def render(subject: Subject | Chart, pos: Any, ax: Axes | None, *, use_pyplot: bool) -> Axes:
    """Draws the subject into the axes, or into those of a new figure, and returns them."""
    if isinstance(subject, Chart):
        ax = ax or new_figure(use_pyplot, layout="constrained").add_subplot()
        subject.draw(ax)
        return ax
    scene = choose_scene(subject, is_placed=pos is not None)
    return draw(scene, place_vertices(scene, pos), ax, use_pyplot=use_pyplot)
