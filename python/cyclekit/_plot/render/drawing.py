"""Draws a scene with matplotlib. One unit of the axes is one point of a picture at full size."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import TABLEAU_COLORS
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch
from matplotlib.textpath import text_to_path

from ..._text import printable
from .layout import Points
from .scene import Scene
from .shapes import (
    Boxes,
    number_places,
    outline,
    route_edges,
    shifted,
    side_of,
    visible,
    with_arrowhead,
)

_MARK, _MARK_FILL, _PLAIN, _INK, _FAINT_INK = "#d1352b", "#fdeceb", "#a9afb7", "#1f2328", "#656d76"
_CYCLE_COLOURS = [colour for name, colour in TABLEAU_COLORS.items() if name != "tab:gray"]
# The opacity that the cycles along one edge share.
_SHADE = 0.26
_BACKING = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0}
# No label is ever read as mathematics, whatever the caller's settings.
_AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}

# Sizes, in points.
_NAME_SIZE, _NUMBER_SIZE, _TITLE_SIZE = 9.5, 8, 12
_BOX_RADIUS, _DOT_RADIUS = 10, 3
_EDGE_LENGTH, _SHORTEST_ARROW, _ROOM = 100, 50, 90
_SHORTEST_DOWNWARD_ARROW, _LEAST_GAP_IN_LAYER = 30, 18
_MARK_WIDTH, _PLAIN_WIDTH, _MOST_BUNDLE_WIDTH = 2.2, 1.0, 14
_LEAST_CANVAS, _MOST_CANVAS = np.array([460, 120]), np.array([860, 640])
# How far the canvas may grow beyond that, so that arrows show between wide names.
_MOST_GROWTH = 1.6
_MARGIN, _HEADER, _LEGEND_ROW = 18, 46, 17
# The least size of the headings, beside that in the smallest picture.
_LEAST_HEADING = 0.75
_LONGEST_NAME = 22
_LEGEND_COLUMNS = 4


def draw(scene: Scene, places: Points, ax: Axes | None, *, use_pyplot: bool) -> Axes:
    names = {v: _name(scene.labels[v]) for v in np.flatnonzero(scene.named_vertices).tolist()}
    boxes = _boxes(places, names, in_layers=scene.ranks is not None)
    curves = route_edges(scene, boxes)
    corners = [boxes.centres - boxes.halves, boxes.centres + boxes.halves, *curves]
    extent = np.vstack(corners) if len(places) else np.zeros((1, 2))
    centre = (extent.min(axis=0) + extent.max(axis=0)) / 2
    size = np.maximum(np.ptp(extent, axis=0) + 2 * _MARGIN, _LEAST_CANVAS)
    captions = scene.captions if len(scene.captions) <= len(_CYCLE_COLOURS) else []
    # A large picture is looked at from further away, so its headings grow with it.
    emphasis = max(1.0, size[0] / _LEAST_CANVAS[0] * _LEAST_HEADING)
    if ax is None:
        legend_rows = -(-len(captions) // _LEGEND_COLUMNS)
        footer = (_LEGEND_ROW * legend_rows + 8) * emphasis if captions else 0
        ax = _new_axes(size, _HEADER * emphasis, footer, use_pyplot)
    room = np.array(ax.get_window_extent().size) * 72 / ax.figure.dpi
    zoom = float(min(room / size))
    (left, bottom), (right, top) = centre - room / zoom / 2, centre + room / zoom / 2
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()

    painter = _Painter(ax, scene, boxes, zoom)
    painter.edges(curves)
    painter.gap()
    painter.numbers(curves)
    painter.vertices(names)
    painter.headings(captions, min(max(zoom * emphasis, _LEAST_HEADING), emphasis))
    return ax


def _name(label: Hashable) -> str:
    text = printable(str(label)[: _LONGEST_NAME + 1])
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def _boxes(places: Points, names: dict[int, str], *, in_layers: bool) -> Boxes:
    halves = np.full(places.shape, float(_DOT_RADIUS))
    font = FontProperties(size=_NAME_SIZE)
    for v, name in names.items():
        width = text_to_path.get_text_width_height_descent(name, font, ismath=False)[0]
        halves[v] = max(width / 2 + 5, _BOX_RADIUS), _BOX_RADIUS
    if not len(places):
        return Boxes(places, halves)
    if in_layers:
        return Boxes(_scaled_layers(places, 2 * halves.max(axis=0)), halves)
    width, height = np.maximum(np.ptp(places, axis=0), 1)
    # A dense graph needs longer edges, so that each vertex has its room.
    roomy = max(_EDGE_LENGTH + halves[:, 0].mean(), _ROOM * np.sqrt(len(places) / width / height))
    fitting = min(_MOST_CANVAS / (width, height))
    least = _SHORTEST_ARROW + 2 * halves[:, 0].mean() if 4 * len(names) > len(places) else 0
    boxes = Boxes(places * min(roomy, max(fitting, min(least, _MOST_GROWTH * fitting))), halves)
    boxes.spread()
    return boxes


def _scaled_layers(places: Points, box: Points) -> Points:
    """The layers run from left to right, or from top to bottom if that would be far too wide."""
    steps = np.maximum(np.ptp(places, axis=0), 1)
    least = np.add(box, (_SHORTEST_ARROW, _LEAST_GAP_IN_LAYER))
    if least[0] * steps[0] > _MOST_GROWTH * _MOST_CANVAS[0]:
        places, steps = -places[:, ::-1], steps[::-1]
        least = np.add(box, (_LEAST_GAP_IN_LAYER, _SHORTEST_DOWNWARD_ARROW))
    spacing = np.maximum(
        least, np.minimum(_MOST_CANVAS / steps, np.add(box, (_ROOM, _SHORTEST_ARROW)))
    )
    scaled: Points = places * spacing
    return scaled


def _new_axes(size: Points, header: float, footer: float, use_pyplot: bool) -> Axes:
    width, height = size[0] + 2 * _MARGIN, size[1] + header + footer
    figure = new_figure(use_pyplot, figsize=(width / 72, height / 72), layout="none")
    return figure.add_axes((_MARGIN / width, footer / height, size[0] / width, size[1] / height))


def new_figure(use_pyplot: bool, **options: Any) -> Figure:
    """Returns a white figure. Only one that belongs to pyplot can be shown in a window."""
    if not use_pyplot:
        return Figure(facecolor="white", **options)
    from matplotlib import pyplot

    return pyplot.figure(facecolor="white", **options)


class _Painter:
    """Adds one scene to the axes. `zoom` scales what matplotlib measures in points."""

    def __init__(self, ax: Axes, scene: Scene, boxes: Boxes, zoom: float) -> None:
        self.ax, self.scene, self.boxes, self.zoom = ax, scene, boxes, zoom
        self.uses: dict[int, list[int]] = defaultdict(list)  # the groups of each marked edge
        for k, group in enumerate(scene.groups):
            for edge in group.tolist():
                self.uses[edge].append(k)
        self.style: Any = (0, (3, 1.5)) if scene.kind == "cut" else "solid"
        self.colours = _cycle_colours(scene) if scene.kind == "cycles" else [_MARK]

    def edges(self, curves: list[Points]) -> None:
        plain = {edge: curve for edge, curve in enumerate(curves) if edge not in self.uses}
        self._lines(plain, "edges", _PLAIN, _PLAIN_WIDTH, "solid")
        if not self.uses:
            return
        cycles = [[curves[edge] for edge in group] for group in self.scene.groups]
        centres = [np.vstack(cycle).mean(axis=0) for cycle in cycles]
        most_shared = max(map(len, self.uses.values()))
        width = min(_MARK_WIDTH, _MOST_BUNDLE_WIDTH / most_shared)

        def strand(edge: int, k: int) -> Points:
            """Cycles that share an edge run side by side along it, each toward its own centre."""
            lanes = sorted(self.uses[edge], key=lambda j: side_of(curves[edge], centres[j]))
            return shifted(curves[edge], (lanes.index(k) - (len(lanes) - 1) / 2) * width)

        for k, (group, colour) in enumerate(zip(self.scene.groups, self.colours, strict=True)):
            strands = {edge: strand(edge, k) for edge in group.tolist()}
            self._lines(strands, "marked", colour, width, self.style)
            if not self.scene.directed:
                shade = PolyCollection([outline(cycles[k])], color=colour, linewidth=0, zorder=0)
                shade.set_alpha(_SHADE / min(max(most_shared, 2), 4))
                self.ax.add_collection(shade)

    def gap(self) -> None:
        """A dotted line for the rest of a long cycle."""
        if self.scene.gap and self.scene.ring is not None:
            ends = self.boxes.centres[self.scene.ring[[-1, 0]]]
            width = _MARK_WIDTH * self.zoom
            self.ax.plot(*ends.T, color=_MARK, linewidth=width, linestyle=(0, (1, 2)), zorder=2)
            text = f"{self.scene.gap:,} more edges"
            self._write(ends.mean(axis=0), text, _NUMBER_SIZE, color=_INK, bbox=_BACKING)

    def _lines(
        self, curves: dict[int, Points], role: str, colour: Any, width: float, style: Any
    ) -> None:
        lines = [self._visible(edge, curve) for edge, curve in curves.items()]
        options: dict[str, Any] = {"zorder": 2 if role == "marked" else 1}
        if self.scene.directed:
            arrows = [with_arrowhead(line, round(5 + 2.5 * width)) for line in lines]
            lines = [line for line, _ in arrows]
            heads = [head for _, head in arrows]
            self.ax.add_collection(PolyCollection(heads, color=colour, linewidth=0, **options))
        thinned = [np.vstack([line[:-1:4], line[-1]]) for line in lines]
        options |= {"color": colour, "linewidth": width * self.zoom, "linestyle": style}
        self.ax.add_collection(LineCollection(thinned, gid=role, **options))

    def _visible(self, edge: int, curve: Points) -> Points:
        return visible(curve, self.boxes, [self.scene.tails[edge], self.scene.heads[edge]])

    def numbers(self, curves: list[Points]) -> None:
        """Marked edges choose their places first. An edge too short for its number has none."""
        texts = self.scene.numbers
        lines = {e: self._visible(e, curves[e]) for e in sorted(texts, key=self.uses.__contains__)}
        edges = [
            e for e in reversed(lines) if len(lines[e]) > _NUMBER_SIZE * (len(texts[e]) / 2 + 2)
        ]
        places = number_places((lines[edge] for edge in edges), self.boxes.centres)
        for edge, place in zip(edges, places, strict=True):
            colour = _INK if edge in self.uses else _FAINT_INK
            self._write(place, texts[edge], _NUMBER_SIZE, color=colour, bbox=_BACKING)

    def vertices(self, names: dict[int, str]) -> None:
        for v, (centre, half) in enumerate(zip(self.boxes.centres, self.boxes.halves, strict=True)):
            rim, fill = _FAINT_INK, "white"
            if self.scene.highlighted_vertices[v]:
                rim, fill = _MARK, _MARK_FILL
            box = FancyBboxPatch(
                tuple(centre - half),
                2 * half[0],
                2 * half[1],
                boxstyle=f"round,pad=0,rounding_size={half[1]}",
                facecolor=fill if v in names else rim,
                edgecolor=rim,
                linewidth=self.zoom,
                zorder=4,
            )
            self.ax.add_artist(box)
            if v in names:
                self._write(centre, names[v], _NAME_SIZE, color=_INK, zorder=5)

    def _write(self, place: Points, text: str, size: float, **options: Any) -> None:
        options |= _AS_TEXT | {"ha": "center", "va": "center_baseline"}
        self.ax.text(place[0], place[1], text, fontsize=size * self.zoom, **options)

    def headings(self, captions: list[str], scale: float) -> None:
        self.ax.set_title(
            self.scene.title,
            loc="left",
            pad=16 * scale,
            fontsize=_TITLE_SIZE * scale,
            color=_INK,
            **_AS_TEXT,
        )
        small = _NUMBER_SIZE * scale
        note: dict[str, Any] = {"fontsize": small, "color": _FAINT_INK, "va": "bottom"}
        self.ax.text(0, 1, self.scene.note, transform=self.ax.transAxes, **note, **_AS_TEXT)
        if captions:
            keys = [
                Line2D([], [], color=colour, linewidth=_MARK_WIDTH, linestyle=self.style)
                for colour in self.colours
            ]
            self.ax.legend(
                keys,
                captions,
                loc="upper left",
                bbox_to_anchor=(0, 0),
                ncols=_LEGEND_COLUMNS,
                fontsize=_NAME_SIZE * scale,
                labelcolor=_INK,
                frameon=False,
                borderaxespad=0,
            )


def _cycle_colours(scene: Scene) -> list[Any]:
    """The least used colour among a cycle's neighbours, and then among all."""
    picks: list[int] = []
    sets = [set(group.tolist()) for group in scene.groups]
    for edges in sets:
        nearby = Counter(pick for pick, other in zip(picks, sets, strict=False) if edges & other)
        picks.append(min(range(len(_CYCLE_COLOURS)), key=lambda k: (nearby[k], picks.count(k))))
    return [_CYCLE_COLOURS[pick] for pick in picks]
