"""Chooses the part of a graph that fits in a picture."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ..._feedback.broken import cycles_of_arcs
from ..._graph import BaseGraph, DiGraph, internals
from ..._runtime import start_run
from ..._text import counted
from ..subject import Indices, Subject, short_number

# Each limit trades how much a picture shows against how well it reads.
# A whole graph: (vertices, edges), when we lay it out and when the caller does.
_MOST_WHOLE, _MOST_WHOLE_PLACED = (60, 180), (300, 600)
# A part of a graph, and how many vertices and edges get a text.
_MOST_VERTICES = 50
_MOST_NUMBERS = 40
# A cycle is drawn on a circle: whole, and with all names.
_MOST_ON_RING, _MOST_NAMED_ON_RING = 100, 20
_MOST_NEIGHBOURS_PER_VERTEX = 3
# One cycle is lost among more edges for each vertex.
_MOST_EDGES_PER_VERTEX = 3
_MOST_CYCLES = 30
_MOST_CUT_ARCS_TRIED = 24

Mask = NDArray[np.bool_]


@dataclass(kw_only=True)
class Scene:
    """A small graph, numbered from 0, and what to write on it."""

    title: str
    note: str
    kind: str
    directed: bool
    labels: list[Hashable]
    tails: Indices
    heads: Indices
    # The edges of each cycle in walking order, or all cut arcs as one group.
    groups: list[Indices]
    captions: list[str]
    highlighted_vertices: Mask
    named_vertices: Mask
    numbers: dict[int, str]
    # Vertices to place on a circle, and how many edges from its last to its first are left out.
    ring: Indices | None
    gap: int
    # The order to lay out in layers, if there is one.
    ranks: Indices | None


@dataclass
class _Part:
    """What is drawn, in the graph's own numbering."""

    vertices: Mask
    groups: list[Indices]
    captions: list[str] = field(default_factory=list)
    # Plain edges that must be drawn.
    paths: Indices = field(default_factory=lambda: np.zeros(0, int))
    ring: Indices | None = None
    gap: int = 0


def choose_scene(subject: Subject, *, is_placed: bool) -> Scene:
    graph = subject.graph
    is_whole = _fits_whole(subject, is_placed)
    notes = [subject.note]
    if subject.kind == "cycles":
        count = len(subject.offsets) - 1
        chosen = list(range(count)) if is_whole else _grow_patch(subject)
        if len(chosen) == 1 and not is_whole:
            note = f"Drawn: 1 of {counted(count, 'cycle')} ({subject.caption(chosen[0])})."
            alone = replace(subject, kind="cycle", edge_ids=_cycle(subject, chosen[0]), note=note)
            return choose_scene(alone, is_placed=is_placed)
        groups = [_cycle(subject, k) for k in chosen]
        part = _Part(_touched(graph, groups), groups, list(map(subject.caption, chosen)))
        notes.append(_drawn(len(chosen), count, "cycle"))
    elif is_whole or not len(subject.edge_ids):
        part = _Part(_touched(graph, []), [subject.edge_ids])
    elif subject.kind == "cut":
        part = _closed_cycles(subject)
        notes.append(_drawn(len(part.groups[0]), len(subject.edge_ids), "cut arc"))
    elif subject.kind == "arcs":
        part = _first_arcs(subject)
        notes.append(_drawn(len(part.groups[0]), len(subject.edge_ids), "marked arc"))
    else:
        part = _on_ring(subject)

    marked = np.unique(np.concatenate([np.zeros(0, int), *part.groups]))
    if is_whole:
        vertices, edges = np.arange(graph.num_vertices), np.arange(graph.num_edges)
    else:
        edges = np.unique(np.concatenate([marked, part.paths, _surround(subject, part)]))
        vertices = np.flatnonzero(part.vertices)
    if len(vertices) < graph.num_vertices or len(edges) < graph.num_edges:
        notes.append(
            f"Shown: {len(vertices)} of {counted(graph.num_vertices, 'vertex', 'vertices')}, "
            f"{len(edges)} of {counted(graph.num_edges, 'edge')}."
        )
    on_marked = _touched(graph, [marked])[vertices]
    highlighted = on_marked & (subject.kind in ("cycle", "arcs"))
    if subject.cut_vertices is not None:
        highlighted = np.isin(vertices, subject.cut_vertices)
    ring = None if part.ring is None else np.searchsorted(vertices, part.ring)
    return Scene(
        title=subject.title,
        note=" ".join(filter(None, notes)),
        kind=subject.kind,
        directed=isinstance(graph, DiGraph),
        labels=internals(graph).labels_of(vertices),
        tails=np.searchsorted(vertices, graph.sources[edges]),
        heads=np.searchsorted(vertices, graph.targets[edges]),
        groups=[np.searchsorted(edges, group) for group in part.groups],
        captions=["cut"] if subject.kind == "cut" else part.captions,
        highlighted_vertices=highlighted,
        named_vertices=_named(on_marked, ring) | (highlighted & (subject.cut_vertices is not None)),
        numbers=_numbers(subject, edges, marked),
        ring=ring,
        gap=part.gap,
        ranks=None if is_placed or subject.ranks is None else subject.ranks[vertices],
    )


def _fits_whole(subject: Subject, is_placed: bool) -> bool:
    n, m = subject.graph.num_vertices, subject.graph.num_edges
    most_vertices, most_edges = _MOST_WHOLE_PLACED if is_placed else _MOST_WHOLE
    if subject.kind == "cycle" and not is_placed:
        most_edges = max(_MOST_EDGES_PER_VERTEX * n, _MOST_NUMBERS)
    return n <= most_vertices and m <= most_edges


def _drawn(count: int, total: int, noun: str) -> str:
    return f"Drawn: {count} of {counted(total, noun)}." if count < total else ""


def _cycle(subject: Subject, k: int) -> Indices:
    return subject.edge_ids[subject.offsets[k] : subject.offsets[k + 1]]


def _touched(graph: BaseGraph, groups: list[Indices]) -> Mask:
    touched = np.zeros(graph.num_vertices, dtype=bool)
    for edges in groups:
        touched[graph.sources[edges]] = touched[graph.targets[edges]] = True
    return touched


def _within(graph: BaseGraph, vertices: Mask, edges: Indices) -> Indices:
    return edges[vertices[graph.sources[edges]] & vertices[graph.targets[edges]]]


def _on_ring(subject: Subject) -> _Part:
    """The whole cycle, or the start of a very long one."""
    graph, edges = subject.graph, subject.edge_ids
    if len(edges) > _MOST_ON_RING:
        edges = edges[: _MOST_NAMED_ON_RING - 1]
    pairs = list(zip(graph.sources[edges].tolist(), graph.targets[edges].tolist(), strict=True))
    if len(pairs) > 2 and pairs[0][0] in pairs[1]:  # an undirected edge, walked backward
        pairs[0] = pairs[0][::-1]
    ring = np.array(list(dict.fromkeys(v for pair in pairs for v in pair)))
    gap = len(subject.edge_ids) - len(edges)
    return _Part(_touched(graph, [edges]), [edges], ring=ring, gap=gap)


def _first_arcs(subject: Subject) -> _Part:
    """As many of the first marked arcs as fit."""
    graph, edges = subject.graph, subject.edge_ids[: _MOST_EDGES_PER_VERTEX * _MOST_VERTICES]
    ends = np.column_stack([graph.sources[edges], graph.targets[edges]]).ravel()
    first_places = np.sort(np.unique(ends, return_index=True)[1])
    if len(first_places) > _MOST_VERTICES:
        edges = edges[: first_places[_MOST_VERTICES] // 2]
    return _Part(_touched(graph, [edges]), [edges])


def _grow_patch(subject: Subject) -> list[int]:
    """Cycles near the first: layer by layer those that share an edge, the shortest first."""
    graph, starts, lengths = subject.graph, subject.offsets[:-1], np.diff(subject.offsets)
    if not len(starts):
        return []
    chosen = [subject.first]
    covered = np.zeros(graph.num_edges, dtype=bool)
    covered[_cycle(subject, subject.first)] = True
    reached = _touched(graph, [_cycle(subject, subject.first)])
    is_untried = lengths <= _MOST_VERTICES
    is_untried[subject.first] = False
    for _ in range(_MOST_CYCLES):
        is_near = np.logical_or.reduceat(covered[subject.edge_ids], starts)
        layer = np.flatnonzero(is_untried & is_near)
        layer = layer[np.argsort(lengths[layer], kind="stable")[:_MOST_CYCLES]]
        for k in layer.tolist() or np.flatnonzero(is_untried)[:1].tolist():
            is_untried[k] = False
            grown = reached | _touched(graph, [_cycle(subject, k)])
            if np.count_nonzero(grown) <= _MOST_VERTICES and len(chosen) < _MOST_CYCLES:
                chosen.append(k)
                reached, covered[_cycle(subject, k)] = grown, True
    return sorted(chosen)


def _closed_cycles(subject: Subject) -> _Part:
    """Heavy cut arcs, each with a shortest path of kept arcs that it closes into a cycle."""
    graph = subject.graph
    assert isinstance(graph, DiGraph)
    weights = internals(graph).weights.values[subject.edge_ids].astype(float)
    cut = subject.edge_ids[np.argsort(-weights, kind="stable")].astype(np.int32)
    with start_run(1, False, "plot") as run:
        cycles = cycles_of_arcs(graph, cut, cut[:_MOST_CUT_ARCS_TRIED], run)
    vertices, paths = _touched(graph, []), np.zeros(0, int)
    for cycle in filter(None, cycles):
        grown = vertices | _touched(graph, [cycle.edge_ids])
        if np.count_nonzero(grown) <= _MOST_VERTICES:
            vertices, paths = grown, np.append(paths, cycle.edge_ids[1:])
    if not vertices.any():
        vertices = _touched(graph, [cut[: _MOST_CUT_ARCS_TRIED // 4]])
    return _Part(vertices, [_within(graph, vertices, cut)[:_MOST_NUMBERS]], paths=paths)


def _surround(subject: Subject, part: _Part) -> Indices:
    """Adds neighbours to the part's vertices, and returns the plain edges to draw."""
    graph, shown = subject.graph, part.vertices
    plain = np.arange(graph.num_edges)
    if subject.kind != "cycles":  # a marked edge that is left out must not pass for a plain one
        plain = np.delete(plain, subject.edge_ids)
    if shown.any():
        size = np.count_nonzero(shown)
        core, room = shown.copy(), max(_MOST_VERTICES - size, 0 if part.ring is None else size)
        links = _add_neighbours(graph, shown, plain, int(room))
    else:  # nothing is marked, so show the surroundings of the first edge
        shown[graph.sources[:1] if graph.num_edges else slice(_MOST_VERTICES)] = True
        core, links = shown, np.zeros(0, int)
        while len(more := _add_neighbours(graph, shown, plain, _MOST_VERTICES - int(shown.sum()))):
            links = np.append(links, more)
    inner = _within(graph, shown, plain)
    nearness = core[graph.sources[inner]].astype(int) + core[graph.targets[inner]]
    nearest = inner[np.argsort(-nearness, kind="stable")[: np.count_nonzero(nearness)]]
    return np.append(links, nearest[: max(_MOST_NUMBERS, int(shown.sum()))])


def _add_neighbours(graph: BaseGraph, shown: Mask, edges: Indices, room: int) -> Indices:
    """Shows one neighbour of each shown vertex, then a second, and returns an edge to each."""
    leaving = edges[shown[graph.sources[edges]] != shown[graph.targets[edges]]]
    sources, targets = graph.sources[leaving], graph.targets[leaving]
    inner = np.where(shown[sources], sources, targets)
    order = np.argsort(inner, kind="stable")
    turn = np.arange(len(order)) - np.searchsorted(inner[order], inner[order])
    by_turn = np.concatenate([order[turn == k] for k in range(_MOST_NEIGHBOURS_PER_VERTEX)])
    outer = np.where(shown[sources], targets, sources)[by_turn]
    firsts = np.sort(np.unique(outer, return_index=True)[1])[:room]
    shown[outer[firsts]] = True
    links: Indices = leaving[by_turn[firsts]]
    return links


def _named(on_marked: Mask, ring: Indices | None) -> Mask:
    if ring is not None and len(ring) > _MOST_NAMED_ON_RING:
        step = 2 * len(ring) // _MOST_NAMED_ON_RING + 1
        return np.isin(np.arange(len(on_marked)), ring[: 1 - step : step])
    if len(on_marked) <= _MOST_VERTICES:
        return np.ones_like(on_marked)
    return on_marked & (np.count_nonzero(on_marked) <= _MOST_WHOLE[0])


def _numbers(subject: Subject, edges: Indices, marked: Indices) -> dict[int, str]:
    """The weight, or "weight / time", of all edges if they are few, or else of the marked ones."""
    graph = subject.graph
    numbered = edges if len(edges) == graph.num_edges <= _MOST_NUMBERS else marked
    columns = [internals(graph).weights]
    if subject.shows_times and (times := internals(graph).times):
        columns.append(times)
    elif internals(graph).weights.denominator == 1 and (internals(graph).weights.values == 1).all():
        return {}
    if not subject.shows_weights or len(numbered) > _MOST_NUMBERS:
        return {}
    texts = [map(short_number, column.take(numbered).to_array().tolist()) for column in columns]
    places = np.searchsorted(edges, numbered).tolist()
    return dict(zip(places, map(" / ".join, zip(*texts, strict=True)), strict=True))
