"""Times `cyclekit.read` beside `pandas.read_csv` on generated edge lists.

    python bench/python/reading.py [--rows 5000000] [--repeats 3] [KIND ...]

cyclekit's time includes numbering the vertices and building the graph; pandas builds only a frame.
"""

import argparse
import functools
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import cyclekit as ck

ARCS_PER_VERTEX = 5
TARGET = 2.0  # the most that the integer file may take, in units of pandas' time

# How each kind of file spells a vertex and a weight, given random integers.
KINDS: dict[str, tuple[Callable[[int], object], Callable[[int], object]]] = {
    "integers": (int, int),
    "decimals": (int, lambda weight: weight / 100),
    "floats": (int, lambda weight: weight / 7),
    "sparse-ids": (lambda vertex: vertex * 1_000_000_007, int),
    "names": (lambda vertex: f"gate_{vertex}", int),
}


def write_file(path: Path, kind: str, rows: int) -> None:
    spell_vertex, spell_weight = KINDS[kind]
    random = np.random.default_rng(0)
    vertices = np.array([str(spell_vertex(v)) for v in range(rows // ARCS_PER_VERTEX)], object)
    weights = np.array([str(spell_weight(w)) for w in range(1, 10_001)], object)
    columns = [random.choice(cells, rows) for cells in (vertices, vertices, weights)]
    path.write_text("source,target,weight\n" + "\n".join(map(",".join, zip(*columns, strict=True))))


def check_agreement(graph: ck.DiGraph, frame: pd.DataFrame) -> None:
    edges = np.arange(0, len(frame), 997)
    assert graph.num_edges == len(frame)
    for ends, name in ((graph.sources, "source"), (graph.targets, "target")):
        assert [graph.labels[v] for v in ends[edges]] == frame[name][edges].tolist()
    assert np.allclose(graph.weights[edges].astype(float), frame["weight"][edges], rtol=1e-12)


def measure(job: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    seconds = []
    for _ in range(repeats):
        result = None  # frees the last one first
        start = time.perf_counter()
        result = job()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def main() -> None:
    parser = argparse.ArgumentParser(description="Times cyclekit.read beside pandas.read_csv.")
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--rows", type=int, default=5_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    print(
        f"{arguments.rows:,} rows, pandas {pd.__version__}, target for integers: {TARGET} or less"
    )
    print("| File | MB | cyclekit (s) | pandas (s) | cyclekit / pandas |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for kind in arguments.kinds or KINDS:
            write_file(path, kind, arguments.rows)
            ours, graph = measure(functools.partial(ck.read, path), arguments.repeats)
            theirs, frame = measure(functools.partial(pd.read_csv, path), arguments.repeats)
            check_agreement(graph, frame)
            size = path.stat().st_size / 1e6
            print(f"| {kind} | {size:.0f} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
