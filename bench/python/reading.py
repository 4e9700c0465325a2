"""Times `cyclekit.read` beside pandas on edge lists, Graphviz on DOT, and `json.loads` on JSON.

    python bench/python/reading.py [--rows 5000000] [--arcs 200000] [--repeats 3] [KIND ...]

cyclekit's time includes numbering the vertices and building the graph.
"""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from harness import header, require, row, timed

import cyclekit as ck

ARCS_PER_VERTEX = 5
Arc = tuple[str, str, float]

# Each kind of edge list spells a vertex and a weight like this, given random integers.
TABLES: dict[str, tuple[Callable[[int], object], Callable[[int], object]]] = {
    "integers": (int, int),
    "decimals": (int, lambda weight: weight / 100),
    "floats": (int, lambda weight: weight / 7),
    "sparse-ids": (lambda vertex: vertex * 1_000_000_007, int),
    "names": (lambda vertex: f"gate_{vertex}", int),
}


def as_dot(arcs: list[Arc], attributes: str) -> str:
    lines = (f'  "{u}" -> "{v}"{attributes.format(weight)};\n' for u, v, weight in arcs)
    return f"digraph {{\n{''.join(lines)}}}\n"


def as_mapping(arcs: list[Arc], collection: Callable[[dict[str, float]], object]) -> str:
    successors: dict[str, dict[str, float]] = {}
    for u, v, weight in arcs:
        successors.setdefault(u, {})[v] = weight
    return json.dumps({u: collection(weights) for u, weights in successors.items()})


def as_records(arcs: list[Arc]) -> list[dict[str, object]]:
    return [{"source": u, "target": v, "weight": weight} for u, v, weight in arcs]


def as_node_link(arcs: list[Arc]) -> str:
    nodes = [{"id": name} for name in sorted({end for arc in arcs for end in arc[:2]})]
    return json.dumps({"directed": True, "nodes": nodes, "links": as_records(arcs)})


# Each kind of document has a function that writes it, and says whether it keeps the weights.
DOCUMENTS: dict[str, tuple[Callable[[list[Arc]], str], bool]] = {
    "dot": (lambda arcs: as_dot(arcs, ""), False),
    "dot-weights": (lambda arcs: as_dot(arcs, " [weight={}, color=red]"), True),
    "json-mapping": (lambda arcs: as_mapping(arcs, list), False),
    "json-weights": (lambda arcs: as_mapping(arcs, dict), True),
    "json-rows": (json.dumps, True),
    "json-records": (lambda arcs: json.dumps(as_records(arcs)), True),
    "json-node-link": (as_node_link, True),
}


def time_table(path: Path, kind: str, rows: int, repeats: int) -> None:
    spell_vertex, spell_weight = TABLES[kind]
    random = np.random.default_rng(0)
    vertices = np.array([str(spell_vertex(v)) for v in range(rows // ARCS_PER_VERTEX)], object)
    weights = np.array([str(spell_weight(w)) for w in range(1, 10_001)], object)
    columns = [random.choice(cells, rows) for cells in (vertices, vertices, weights)]
    path.write_text("source,target,weight\n" + "\n".join(map(",".join, zip(*columns, strict=True))))

    graph, ours = timed(lambda: ck.read(path), repeats)
    frame, theirs = timed(lambda: pd.read_csv(path), repeats)
    edges = np.arange(0, len(frame), 997)
    require(graph.num_edges == len(frame), f"{kind}: the number of edges")
    for ends, name in ((graph.sources, "source"), (graph.targets, "target")):
        labels = [graph.labels[v] for v in ends[edges]]
        require(labels == frame[name][edges].tolist(), f"{kind}: the {name}s")
    values = graph.weights[edges].astype(float)
    require(np.allclose(values, frame["weight"][edges], rtol=1e-12), f"{kind}: the weights")
    row(kind, round(path.stat().st_size / 1e6), ours, "pandas.read_csv", theirs, ours / theirs)


def random_arcs(count: int) -> list[Arc]:
    """Returns distinct arcs between names like those of source files, with weights like 93.25."""
    random, n = np.random.default_rng(0), count // ARCS_PER_VERTEX
    sources, targets = np.divmod(random.choice(n * n, count, replace=False), n)
    names = [f"src/Module{v}.js" for v in range(n)]
    weights = (random.integers(1, 10_001, count) / 100).tolist()
    return [(names[u], names[v], w) for u, v, w in zip(sources, targets, weights, strict=True)]


def count_with_graphviz(path: Path) -> list[int]:
    printed = subprocess.run(["gc", "-ne", path], capture_output=True, check=True).stdout
    return list(map(int, printed.split()[:2]))


def time_document(path: Path, kind: str, arcs: list[Arc], repeats: int) -> None:
    write, has_weights = DOCUMENTS[kind]
    path.write_text(write(arcs))
    graph, ours = timed(lambda: ck.read(path), repeats)
    ends: Any = ([graph.labels[v] for v in column] for column in (graph.sources, graph.targets))
    found = Counter(zip(*ends, graph.weights.astype(float).tolist(), strict=True))
    require(found == Counter((u, v, w if has_weights else 1) for u, v, w in arcs), kind)
    del found, ends
    if kind.startswith("dot"):
        peer, (counts, theirs) = "gc", timed(lambda: count_with_graphviz(path), repeats)
        require(counts == [graph.num_vertices, graph.num_edges], f"{kind}: Graphviz's counts")
    else:
        peer, theirs = "json.loads", timed(lambda: json.loads(path.read_bytes()), repeats)[1]
    row(kind, round(path.stat().st_size / 1e6), ours, peer, theirs, ours / theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description="Times cyclekit.read beside other readers.")
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join([*TABLES, *DOCUMENTS]))
    parser.add_argument("--rows", type=int, default=5_000_000, help="of an edge list")
    parser.add_argument("--arcs", type=int, default=200_000, help="of a DOT or JSON file")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    print(f"pandas {pd.__version__}")
    header("File", "MB", "cyclekit (s)", "Peer", "Peer (s)", "cyclekit / peer")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph")
        for kind in arguments.kinds or [*TABLES, *DOCUMENTS]:
            if kind in TABLES:
                time_table(path, kind, arguments.rows, arguments.repeats)
            else:
                time_document(path, kind, random_arcs(arguments.arcs), arguments.repeats)


if __name__ == "__main__":
    main()
