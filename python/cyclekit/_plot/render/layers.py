"""Lays an order out in layers, so that its kept arcs run forward and its cut arcs run back."""

import numpy as np
from numpy.typing import NDArray

from ..subject import Indices

_SWEEPS = 12
# With more arcs than this for each vertex, the layers are shifted against each other, by up to this
# many places. Steps of the golden angle keep nearby layers from getting the same shift.
_CROWDED_ARCS, _STAGGER = 2.5, 2.0
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def place_in_layers(ranks: Indices, tails: Indices, heads: Indices) -> NDArray[np.float64]:
    """Returns each vertex's layer, and its place across that layer, at least 1 from any other."""
    is_loop = tails == heads
    tails, heads = tails[~is_loop], heads[~is_loop]
    is_forward = ranks[tails] < ranks[heads]
    early, late = np.where(is_forward, tails, heads), np.where(is_forward, heads, tails)
    order = np.argsort(ranks)
    layers = _assign_layers(order, early, late)

    # Sweep by sweep, each vertex moves towards the mean of its neighbours, which untangles arcs.
    are_neighbours = np.zeros((len(ranks), len(ranks)))
    are_neighbours[early, late] = are_neighbours[late, early] = 1
    are_neighbours[np.diag_indices(len(ranks))] = ~are_neighbours.any(axis=1)
    members = [order[layers[order] == layer] for layer in np.unique(layers)]
    across = np.zeros(len(ranks))
    for vertices in members:
        across[vertices] = _spaced(np.zeros(len(vertices)))
    for sweep in range(_SWEEPS):
        for vertices in members[:: -1 if sweep % 2 else 1]:
            wanted = are_neighbours[vertices] @ across / are_neighbours[vertices].sum(axis=1)
            by_wish = np.lexsort([across[vertices], wanted])
            across[vertices[by_wish]] = _spaced(wanted[by_wish])
    if len(early) > _CROWDED_ARCS * len(ranks):  # thin layers in a row would hide the long arcs
        across += _STAGGER * np.sin(layers * _GOLDEN_ANGLE)
    return np.column_stack([layers, -across])


def _assign_layers(order: Indices, early: Indices, late: Indices) -> Indices:
    """A vertex follows its earlier neighbours, or if it has none, just precedes its later ones."""
    layers = np.zeros(len(order), dtype=int)
    for v in order:
        layers[v] = layers[early[late == v]].max(initial=-1) + 1
    for v in np.setdiff1d(early, late):
        layers[v] = layers[late[early == v]].min() - 1
    return layers


def _spaced(wanted: NDArray[np.float64]) -> NDArray[np.float64]:
    """Returns places near these rising ones that are at least 1 apart."""
    steps = np.arange(len(wanted))
    pushed_up = np.maximum.accumulate(wanted - steps)
    pushed_down = np.minimum.accumulate((wanted - steps)[::-1])[::-1]
    places: NDArray[np.float64] = (pushed_up + pushed_down) / 2 + steps
    return places
