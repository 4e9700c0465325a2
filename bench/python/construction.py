"""Times the building of a `DiGraph` from int64 arrays beside NumPy's copy of the same arrays.

Run it as ``python bench/python/construction.py [ARCS]``.
"""

import sys
from functools import partial
from typing import Any

import numpy as np
from harness import header, in_turns, require, row

import cyclekit as ck

ROUNDS = 15


def copy_all(columns: list[Any]) -> list[Any]:
    return [column.copy() for column in columns]


def measure(name: str, columns: list[Any]) -> None:
    graph = ck.DiGraph(*columns)
    stored = graph.sources, graph.targets, graph.weights
    require(all(map(np.array_equal, stored, columns)), "the graph differs from its input")
    del graph, stored
    calls = [partial(copy_all, columns), partial(ck.DiGraph, *columns)]
    copying, building = in_turns(calls, ROUNDS)
    row(name, 1e3 * copying, 1e3 * building, building / copying)


def main() -> None:
    m = int(sys.argv[1]) if len(sys.argv) > 1 else 3_000_000
    rng = np.random.default_rng(0)
    header(f"{m:,} arcs", "Copy, ms", "`DiGraph`, ms", "× the copy")
    for n in (m // 3, m // 30):
        sources, targets = rng.integers(n, size=(2, m))
        weights = rng.integers(1, 10_001, size=m)
        measure(f"{n:,} vertices, sorted by source", [np.sort(sources), targets, weights])
        measure(f"{n:,} vertices, in no order", [sources, targets, weights])
    measure(f"{n:,} vertices, sorted, float weights", [np.sort(sources), targets, weights / 7])


if __name__ == "__main__":
    main()
