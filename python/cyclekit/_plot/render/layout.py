"""Places a scene's vertices, about one unit apart along each edge, by stress majorization."""

import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components, shortest_path

from ..._errors import InputError
from ..subject import Indices
from .layers import place_in_layers
from .scene import Scene

Points = NDArray[np.float64]

# Both trade time against how far the layout settles.
_STEPS = 120
_STARTS = 12
# Of the page on which components are packed.
_ASPECT, _COMPONENT_GAP = 1.5, 0.8
# The share by which each vertex that is this near to another's edge adds to the stress.
_NEAR, _NEAR_PENALTY = 0.15, 0.1
# The places on a ring that stay empty where edges are left out.
_GAP_PLACES = 2
_TINY = 1e-9


def place_vertices(scene: Scene, given: Any) -> Points:
    n = len(scene.labels)
    if n == 0:
        return np.zeros((0, 2))
    if given is not None:
        return _given_places(scene, given)
    if scene.ranks is not None:
        return place_in_layers(scene.ranks, scene.tails, scene.heads)
    matrix = np.zeros((n, n))
    matrix[scene.tails, scene.heads] = 1
    distances = shortest_path(matrix, directed=False, unweighted=True)
    if scene.ring is not None and len(scene.ring) > 2:
        return _around_ring(distances, scene.ring, len(scene.ring) + _GAP_PLACES * bool(scene.gap))
    count, component = connected_components(matrix, directed=False)
    members: list[Indices] = [np.flatnonzero(component == k) for k in range(count)]
    members.sort(key=len, reverse=True)
    places = np.zeros((n, 2))
    for vertices in members:
        places[vertices] = _settle(distances[np.ix_(vertices, vertices)])
    if scene.directed and (places[scene.heads, 0] - places[scene.tails, 0]).sum() < 0:
        places[:, 0] *= -1  # most arcs point to the right
    _pack(places, members)
    return places


def _given_places(scene: Scene, given: Any) -> Points:
    """The caller's positions, scaled so that the median edge has length 1."""
    places = np.zeros((len(scene.labels), 2))
    for v, label in enumerate(scene.labels):
        try:
            x, y = given[label]
            places[v] = x, y
        except (LookupError, TypeError, ValueError):
            places[v] = np.nan
        if not np.isfinite(places[v]).all():
            raise InputError(f"pos has no (x, y) for the vertex {reprlib.repr(label)}")
    lengths = np.linalg.norm(places[scene.tails] - places[scene.heads], axis=1)
    unit = np.median(lengths[lengths > 0]) if lengths.any() else np.ptp(places, axis=0).max() or 1
    scaled: Points = (places - places[0]) / unit
    return scaled


def _settle(distances: Points) -> Points:
    """One component, lying flat: the best start among classical scaling and some random ones."""
    n = len(distances)
    if n <= 2:
        return np.column_stack([np.arange(n), np.zeros(n)]).astype(float)
    centring = np.eye(n) - 1 / n
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    random = np.random.default_rng(0)
    starts = random.normal(size=(_STARTS, n, 2))
    starts[0] = vectors[:, -2:] * np.sqrt(np.abs(values[-2:])) + starts[0] / 20
    settled = [_majorize(start, distances) for start in starts]
    places = min(settled, key=lambda places: _badness(places, distances))
    places = places - places.mean(axis=0)
    turned: Points = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]
    return turned


def _around_ring(distances: Points, ring: Indices, slots: int) -> Points:
    """The ring runs clockwise from the top, and its neighbours fan out around it."""
    angles = np.pi / 2 - 2 * np.pi * np.arange(len(ring)) / slots
    radius = max(slots / (2 * np.pi), 0.9)
    free = np.setdiff1d(np.arange(len(distances)), ring)
    anchors = distances[np.ix_(free, ring)].argmin(axis=1)
    places = np.zeros((len(distances), 2))
    places[ring] = radius * _directions(angles)
    for k in set(anchors.tolist()):
        fan = free[anchors == k]
        spread = (np.arange(len(fan)) - (len(fan) - 1) / 2) / max(len(fan), 2)
        places[fan] = 1.2 * (radius + 0.5) * _directions(angles[k] + spread * 2 * np.pi / slots)
    return places


def _directions(angles: Points) -> Points:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _gaps(places: Points) -> Points:
    x, y = places.T
    gaps: Points = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
    return gaps


def _inverse(values: Points) -> Points:
    inverse: Points = (values > _TINY) / np.maximum(values, _TINY)
    return inverse


def _badness(places: Points, distances: Points) -> float:
    """The stress, with a penalty for vertices that seem to lie on an edge."""
    gaps = _gaps(places)
    u, v = np.nonzero(np.triu(distances == 1))
    detours = gaps[u] + gaps[v] - gaps[u, v][:, None]
    near = np.count_nonzero(detours < 2 * _NEAR**2) - 2 * len(u)
    stress = (((gaps - distances) * _inverse(distances)) ** 2).sum()
    return float(stress * (1 + _NEAR_PENALTY * near))


def _majorize(places: Points, distances: Points) -> Points:
    def laplacian(weights: Points) -> Points:
        matrix: Points = np.diag(weights.sum(axis=1)) - weights
        return matrix

    inverse = _inverse(distances)
    solve = np.linalg.inv(laplacian(inverse**2) + 1)  # the constant fixes the centre
    for _ in range(_STEPS):
        places = solve @ (laplacian(inverse * _inverse(_gaps(places))) @ places)
    return places


def _pack(places: Points, members: list[Indices]) -> None:
    """Moves the components side by side, in the rows that best fill a page."""
    sizes = np.array([np.ptp(places[vertices], axis=0) + _COMPONENT_GAP for vertices in members])

    def corners(row_width: float) -> Points:
        found = []
        x = top = row_height = 0.0
        for width, height in sizes:
            if x > 0 and x + width > row_width + _TINY:
                x, top, row_height = 0.0, top - row_height, 0.0
            found.append((x, top - height))
            x, row_height = x + width, max(row_height, height)
        return np.array(found)

    def page_height(found: Points) -> float:
        return float(max((found + sizes)[:, 0].max() / _ASPECT, -found[:, 1].min()))

    best = min(map(corners, sizes[:, 0].cumsum()), key=page_height)
    for vertices, corner in zip(members, best, strict=True):
        places[vertices] += corner - places[vertices].min(axis=0)
