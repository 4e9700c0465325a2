"""One graph, sent through every adapter and every file form, has one answer."""

import bz2
import gzip
import io
import lzma
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx as rx
import scipy.io
import scipy.sparse

import cyclekit as ck

# Its cycles are 0-1-2 (weight 7), 1-2-3 (weight 12) and 0-1-2-3-4 (weight 24). All pass the arc
# 1 -> 2, which is the cheapest cut. Undirected, 0-2-3-4 (weight 23) completes the basis.
EDGES = [(0, 1, 2), (1, 2, 2), (2, 0, 3), (2, 3, 4), (3, 1, 6), (3, 4, 7), (4, 0, 9)]
NAMES = ["ash", "beech", "cedar", "date", "elm"]
NAMED = [(NAMES[u], NAMES[v], w) for u, v, w in EDGES]
COLUMNS = dict(
    zip(("source", "target", "weight"), map(list, zip(*NAMED, strict=True)), strict=True)
)


def networkx_graph(directed, multi=False):
    kinds = (nx.MultiGraph, nx.MultiDiGraph) if multi else (nx.Graph, nx.DiGraph)
    graph = kinds[directed]()
    graph.add_weighted_edges_from(NAMED)
    return graph


def rustworkx_graph(directed, payload):
    graph = rx.PyDiGraph() if directed else rx.PyGraph()
    graph.add_nodes_from(NAMES)
    graph.add_edges_from([(u, v, payload(w)) for u, v, w in EDGES])
    return graph


def dense(directed, absent=np.inf):
    matrix = np.full((5, 5), absent)
    for u, v, w in EDGES:
        matrix[u, v] = w
        if not directed:
            matrix[v, u] = w
    return matrix


def table(separator, header=""):
    return (header + "".join(separator.join(map(str, edge)) + "\n" for edge in NAMED)).encode()


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


CSV = table(",", "from,to,cost\n")
IN_MEMORY = {
    "tuples": lambda d: NAMED,
    "cyclekit": lambda d: (ck.DiGraph if d else ck.Graph).from_edges(NAMED),
    "networkx": networkx_graph,
    "networkx multigraph": lambda d: networkx_graph(d, multi=True),
    "networkx view": lambda d: networkx_graph(d, multi=True).subgraph(NAMES),
    "networkx edge view": lambda d: networkx_graph(d).edges(data="weight"),
    "igraph": lambda d: igraph.Graph.TupleList(NAMED, directed=d, weights=True),
    "rustworkx numbers": lambda d: rustworkx_graph(d, int),
    "rustworkx dicts": lambda d: rustworkx_graph(d, lambda w: {"weight": w}),
    "pandas": lambda d: pd.DataFrame(COLUMNS),
    "pandas without names": lambda d: pd.DataFrame(NAMED),
    "pandas matrix": lambda d: pd.DataFrame(dense(d), index=NAMES, columns=NAMES).iloc[:, ::-1],
    "polars": lambda d: pl.DataFrame(COLUMNS),
    "polars lazy": lambda d: pl.LazyFrame(COLUMNS),
    "polars without names": lambda d: pl.DataFrame(NAMED, orient="row"),
    "numpy": dense,
    "numpy matrix": lambda d: dense(d).view(np.matrix),
    "numpy masked": lambda d: np.ma.masked_equal(dense(d, -1), -1),
    "numpy byte-swapped": lambda d: np.asfortranarray(dense(d).astype(">f4")),
} | {
    f"scipy {form}_{kind}": lambda d, name=f"{form}_{kind}": getattr(scipy.sparse, name)(
        dense(d, 0)
    )
    for form in ("coo", "csr", "csc", "lil", "dok", "dia")
    for kind in ("array", "matrix")
}
FILES = {
    "g.csv": lambda d: CSV,
    "g.tsv": lambda d: table("\t", "src\tdst\tlength\n"),
    "snap.txt": lambda d: table(" ", "# a comment\n"),
    "out.konect": lambda d: table(" ", "% a comment\n"),
    "utf16.csv": lambda d: table(";").decode().replace("\n", "\r\n").encode("utf-16"),
    "g.csv.gz": lambda d: gzip.compress(CSV),
    "g.csv.bz2": lambda d: bz2.compress(CSV),
    "g.csv.xz": lambda d: lzma.compress(CSV),
    "g.dimacs": lambda d: (
        b"p sp 5 7\n" + b"".join(b"a %d %d %d\n" % (u + 1, v + 1, w) for u, v, w in EDGES)
    ),
    "g.mtx": lambda d: written(lambda f: scipy.io.mmwrite(f, scipy.sparse.coo_array(dense(d, 0)))),
    "g.graphml": lambda d: written(lambda f: nx.write_graphml(networkx_graph(d), f)),
    "g.gml": lambda d: written(lambda f: nx.write_gml(networkx_graph(d), f)),
}


@pytest.mark.parametrize("form", [*IN_MEMORY, *FILES])
def test_one_answer(form, tmp_path):
    def build(directed):
        if form in IN_MEMORY:
            return IN_MEMORY[form](directed)
        (tmp_path / form).write_bytes(FILES[form](directed))
        return ck.read(tmp_path / form, directed=directed)

    if form.startswith(("numpy", "scipy")):
        label = range(5)
    else:
        label = range(1, 6) if form in ("g.dimacs", "g.mtx") else NAMES

    digraph, graph = build(True), build(False)
    best = ck.min_mean_cycle(digraph)
    assert (best.exact, set(best.vertices)) == (Fraction(7, 3), set(label[:3]))
    assert ck.max_mean_cycle(digraph).exact == Fraction(24, 5)
    ck.verify(digraph, best)

    cut = ck.feedback_arc_set(digraph)
    assert ([edge[:2] for edge in cut.edges], cut.weight) == ([(label[1], label[2])], 2)
    ck.verify(digraph, cut)

    basis = ck.min_cycle_basis(graph)
    assert [cycle.weight for cycle in basis] == [7, 12, 23]
    assert set(basis[1].vertices) == set(label[1:4])
    ck.verify(graph, basis)
