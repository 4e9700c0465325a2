"""The geometry of a picture, in points: boxes for vertices, and curves that keep clear of them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .layout import Points
from .scene import Mask, Scene

_SAMPLES = 48
_ALONG = np.linspace(0, 1, _SAMPLES)[:, None]
# Between boxes, between a box and a curve that passes it, and between parallel curves.
_BOX_GAP = 14
_CLEARANCE = 4
_PARALLEL_GAP = 22
_LOOP_REACH = 26
# How far a curve may bow aside to miss a box, and where along a curve its number may stand.
_BOWS = (0, 12, -12, 22, -22, 34, -34, 50, -50, 70, -70)
_NUMBER_PLACES = (0.5, 0.4, 0.6, 0.3, 0.7)
_SPREADING_STEPS = 60


@dataclass
class Boxes:
    """The vertices' centres, and half their widths and heights."""

    centres: Points
    halves: Points

    def spread(self) -> None:
        """Pushes overlapping boxes apart."""
        needed = self.halves[:, None] + self.halves
        needed += np.minimum(needed[..., 1:], _BOX_GAP)
        order = np.arange(len(needed))
        for _ in range(_SPREADING_STEPS):
            offsets = self.centres[:, None] - self.centres
            overlaps = needed - np.abs(offsets)
            collide = (overlaps > 0.5).all(axis=2) & (order[:, None] != order)
            if not collide.any():
                return
            away = np.where(
                offsets != 0, np.sign(offsets), np.sign(order[:, None] - order)[..., None]
            )
            easier = np.eye(2)[overlaps.argmin(axis=2)]
            self.centres += (collide[..., None] * easier * overlaps * away).sum(axis=1) / 2

    def covers(self, curve: Points, margin: float, vertices: list[int] | slice) -> Mask:
        """For each point and each of these vertices, whether the point is in its rounded box."""
        halves = self.halves[vertices]
        offsets = np.abs(curve[:, None] - self.centres[vertices])
        beyond = np.maximum(offsets[..., 0] - (halves[:, 0] - halves[:, 1]), 0)
        inside: Mask = np.hypot(beyond, offsets[..., 1]) < halves[:, 1] + margin
        return inside


def route_edges(scene: Scene, boxes: Boxes) -> list[Points]:
    """Each edge as a curve from the centre of its tail to that of its head."""
    bundles = defaultdict(list)
    for edge, ends in enumerate(zip(scene.tails.tolist(), scene.heads.tolist(), strict=True)):
        bundles[min(ends), max(ends)].append(edge)
    curves = {}
    for (u, v), edges in bundles.items():
        bundle = _loops(scene, boxes, u, len(edges)) if u == v else _arcs(boxes, u, v, len(edges))
        for edge, curve in zip(edges, bundle, strict=True):
            curves[edge] = curve if scene.tails[edge] == u else curve[::-1]
    return [curves[edge] for edge in range(len(curves))]


def _arcs(boxes: Boxes, u: int, v: int, count: int) -> list[Points]:
    start, step = boxes.centres[u], boxes.centres[v] - boxes.centres[u]
    straight = start + _ALONG * step
    bulge = 4 * _ALONG * (1 - _ALONG) * _normal(step)

    def boxes_hit(bow: float) -> int:
        return int(boxes.covers(straight + bow * bulge, _CLEARANCE, slice(None)).any(axis=0).sum())

    bow = 0 if boxes_hit(0) <= 2 else min(_BOWS, key=boxes_hit)
    gap = _PARALLEL_GAP * min(1, 4 / count)
    return [straight + (bow + gap * (k - (count - 1) / 2)) * bulge for k in range(count)]


def _loops(scene: Scene, boxes: Boxes, v: int, count: int) -> list[Points]:
    """Nested loops, in the widest gap between the vertex's other edges."""
    others = np.concatenate([scene.heads[scene.tails == v], scene.tails[scene.heads == v]])
    x, y = (boxes.centres[others[others != v]] - boxes.centres[v]).T
    angles = np.sort(np.arctan2(y, x)) if len(x) else np.array([-np.pi / 2])
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    angle = angles[gaps.argmax()] + gaps.max() / 2
    out = np.array([np.cos(angle), np.sin(angle)])
    rim = min(boxes.halves[v] / np.maximum(np.abs(out), 1e-9))
    turn = 2 * np.pi * _ALONG
    loops = []
    for k in range(count):
        reach = _LOOP_REACH * (1 + 0.6 * k * min(1, 3 / count))
        along = (rim + reach) * np.sin(turn / 2) ** 2
        aside = 0.55 * reach * np.sin(turn)
        loops.append(boxes.centres[v] + along * out + aside * _normal(out))
    return loops


def _normal(step: Points) -> Points:
    """The unit vector to the left of each step."""
    length = np.maximum(np.linalg.norm(step, axis=-1, keepdims=True), 1e-9)
    normal: Points = step[..., ::-1] * (-1, 1) / length
    return normal


def shifted(curve: Points, distance: float) -> Points:
    """A curve that runs beside this one."""
    return curve + distance * _normal(np.gradient(curve, axis=0))


def side_of(curve: Points, point: Points) -> float:
    """How far a point is to the left of the curve's middle."""
    middle = len(curve) // 2
    return float((point - curve[middle]) @ _normal(curve[middle + 1] - curve[middle - 1]))


def outline(curves: list[Points]) -> Points:
    """The polygon of an undirected cycle, whose curves may run either way."""

    def touches(point: Points, ends: Points) -> bool:
        return bool(np.isclose(ends, point).all(axis=1).any())

    first, second = curves[0], curves[1 % len(curves)]
    walk = [first if touches(first[-1], second[[0, -1]]) else first[::-1]]
    for curve in curves[1:]:
        walk.append(curve if touches(walk[-1][-1], curve[:1]) else curve[::-1])
    return np.vstack(walk)


def visible(curve: Points, boxes: Boxes, ends: list[int]) -> Points:
    """The part between the rims of its two boxes, in even steps of about one point."""
    travelled = np.append(0, np.linalg.norm(np.diff(curve, axis=0), axis=1).cumsum())
    marks = np.linspace(0, travelled[-1], int(travelled[-1]) + 2)
    fine = np.column_stack([np.interp(marks, travelled, column) for column in curve.T])
    outside: Points = fine[~boxes.covers(fine, 1, ends).any(axis=1)]
    return outside if len(outside) > 1 else fine


def with_arrowhead(line: Points, length: int) -> tuple[Points, Points]:
    """A line from `visible`, cut back to the base of the triangle that ends it."""
    base = max(len(line) - 1 - length, 0)
    wing = 0.38 * length * _normal(line[-1] - line[base])
    return line[: base + 2], np.array([line[-1], line[base] + wing, line[base] - wing])


def number_places(lines: Iterable[Points], obstacles: Points) -> list[Points]:
    """A point on each line, near its middle unless that is crowded."""
    places: list[Points] = []
    for line in lines:
        candidates = line[(np.array(_NUMBER_PLACES) * (len(line) - 1)).astype(int)]
        taken = np.vstack([obstacles, *places])
        room = np.linalg.norm(candidates[:, None] - taken, axis=2).min(axis=1)
        places.append(candidates[np.minimum(room, _PARALLEL_GAP).argmax()])
    return places
