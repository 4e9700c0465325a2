"""Times `verify` and `slack`: for means beside one NumPy pass, and for bases beside the solve.

Usage: proofs.py means | bases | shapes
"""

import statistics
import sys
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
from harness import DATA, expected, header, row, timed

import cyclekit as ck

_VERTICES = 1_000_000
_ARCS = 3_000_000


def _large_graphs() -> Iterator[tuple[str, ck.DiGraph]]:
    rng = np.random.default_rng(0)
    sources, targets = rng.integers(_VERTICES, size=(2, _ARCS))
    integers, floats = rng.integers(1, 10_000, size=(2, _ARCS)), rng.random((2, _ARCS))
    yield "integer mean, sorted by source", ck.DiGraph(np.sort(sources), targets, integers[0])
    yield "integer mean", ck.DiGraph(sources, targets, integers[0])
    yield "integer ratio", ck.DiGraph(sources, targets, *integers)
    yield "float mean", ck.DiGraph(sources, targets, floats[0])
    yield "float ratio", ck.DiGraph(sources, targets, *floats)


def _numpy_seconds(graph: ck.DiGraph) -> float:
    s, t, w = graph.sources.astype(np.int64), graph.targets.astype(np.int64), graph.weights
    p = np.arange(graph.num_vertices, dtype=w.dtype)
    return timed(lambda: (w + p[s] - p[t]).min(), 5)[1]


def means() -> None:
    header("Graph", "NumPy, ms", "`verify`, ms", "Ratio", "`slack`, ms", "Ratio")
    for name, graph in _large_graphs():
        best = (ck.min_mean_cycle if graph.times is None else ck.min_ratio_cycle)(graph)
        plain = _numpy_seconds(graph)
        proof, slack = (timed(partial(call, graph, best), 5)[1] for call in (ck.verify, ck.slack))
        row(name, 1e3 * plain, 1e3 * proof, proof / plain, 1e3 * slack, slack / plain)


def _time_bases(graphs: Iterable[tuple[str, ck.Graph]], repeats: int) -> None:
    header("Graph", "Cycles", "Solve, ms", "`verify`, ms", "Ratio")
    ratios = []
    for name, graph in graphs:
        basis, solve = timed(partial(ck.min_cycle_basis, graph), repeats)
        proof = timed(partial(ck.verify, graph, basis, strict=True), repeats)[1]
        ratios.append(proof / solve)
        row(name, len(basis), 1e3 * solve, 1e3 * proof, ratios[-1])
    row("geometric mean", "", "", "", statistics.geometric_mean(ratios))


def bases() -> None:
    paths = [DATA / folder / name for folder in ("basis", "networks") for name in expected(folder)]
    _time_bases(((p.name.partition(".")[0], ck.read(p, directed=False)) for p in paths), 3)


def _shapes() -> Iterator[tuple[str, ck.Graph]]:
    rng, generators = np.random.default_rng(0), ck.generators
    yield "weighted grid, 400²", generators.grid(400, weighted=True)
    grid = generators.grid(200)
    spread = 10 ** rng.uniform(0, 6, grid.num_edges)
    yield "grid, 200², weights from 1 to 10⁶", ck.Graph(grid.sources, grid.targets, spread)
    yield "torus, 150²", generators.torus(150)
    cube = np.arange(20**3).reshape(20, 20, 20)
    ahead = [np.roll(cube, 1, axis).ravel() for axis in range(3)]
    yield "torus, 20³", ck.Graph(np.tile(cube.ravel(), 3), np.concatenate(ahead))
    yield "hypercube 12", generators.hypercube(12)
    yield "Euclidean, 400 vertices, density 0.8", generators.euclidean_graph(400, 0.8)
    yield "3-regular, 20,000", ck.Graph(*rng.permutation(60_000).reshape(2, -1) // 3)
    ends = [0, 1]
    for v in range(2, 20_000):
        ends += [end for k in rng.integers(len(ends), size=3) for end in (v, ends[k])]
    yield "preferential attachment, 20,000", ck.Graph(ends[0::2], ends[1::2])


def shapes() -> None:
    _time_bases(_shapes(), 1)


if __name__ == "__main__":
    commands = {command.__name__: command for command in (means, bases, shapes)}
    if len(sys.argv) != 2 or sys.argv[1] not in commands:
        raise SystemExit(__doc__)
    commands[sys.argv[1]]()
