"""DIMACS, Matrix Market, GraphML and GML."""

import gzip
import sys
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

import cyclekit as ck

pytestmark = pytest.mark.filterwarnings("error")

CIRCUIT = "c a circuit\np demo.p 4 3\na 1 2 10 1\nc between\na 2 3 -0.5 0\na 3 1 7 2\n"
BANNER = "%%MatrixMarket matrix coordinate real general\n"
GRAPHML = """<?xml version="1.0" encoding="{encoding}"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="Weight" attr.type="string"><default>2</default></key>
<graph edgedefault="directed"><node id="é"/><node id="b"/><!-- <edge -->
<edge id="1" source="é" target="b"><data key="w">0.1</data></edge>
<edge id="2" source="é" target="b"/>
</graph></graphml>"""


def test_dimacs_forms(read, rows):
    graph = read(CIRCUIT)
    assert rows(graph) == [(1, 2, 10, 1), (2, 3, -0.5, 0), (3, 1, 7, 2)]
    assert graph.labels == range(1, 5)
    for saved in (CIRCUIT.replace("\n", "\r\n").encode("utf-16"), CIRCUIT.replace(" ", " \t")):
        assert rows(read(saved)) == rows(graph)
    assert rows(read(CIRCUIT, weight=None, time=False))[0] == (1, 2, 1)
    assert rows(read(CIRCUIT, weight="weight", time="time")) == rows(graph)
    with pytest.raises(ck.InputError, match="DIMACS files have no choice of weight"):
        read(CIRCUIT, weight="cost")
    assert rows(read("p sp 2 1\na 2 1 5")) == [(2, 1, 5)]
    assert rows(read("p edge 2 1\ne 1 2\n", directed=False)) == [(1, 2, 1)]
    assert read("p sp 3 0\n").num_vertices == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CIRCUIT.removesuffix("a 3 1 7 2\n"), "line 5: the file ends after 2 of the 3 edges"),
        (CIRCUIT[:-3], "line 6: expected 4 numbers, as above, but found 3; is the file cut off"),
        (CIRCUIT + "a 1 2 3 4\n", "line 7: more than the 3 edges that line 2 promises"),
        (CIRCUIT.replace("a 3 1", "a 5 1"), "line 6: the vertex '5' is not a number from 1 to 4"),
        (CIRCUIT.replace("a 3 1", "a 3 0"), "line 6: the vertex '0'"),
        (CIRCUIT.replace("7 2", "7 -2"), "line 6: the time '-2' is negative"),
        (CIRCUIT.replace("7 2", "nan 2"), "line 6: the weight 'nan'"),
        (CIRCUIT + "p sp 4 3\n", "line 7: a second 'p' line"),
        (CIRCUIT.replace("4 3", "4 x"), "line 2: expected 'p NAME VERTICES EDGES'"),
        (CIRCUIT.replace("p demo", "c demo"), "line 3: an edge stands before the line 'p"),
        ("p min 2 1\na 1 2 0 5 9\n", "line 2: expected 2 to 4 numbers"),
        ("p max 2 1\nn 1 s\n", "line 2: a DIMACS line starts with c, p, a or e, not 'n'"),
        ("p edge 2 1\ne 1 2\n", "line 2: .*directed=False"),
        ("p sp 2 1\n", "line 1: the file ends after 0 of"),
        ("p s27.p 55 87\n", "line 1: the file ends after 0 of"),
        ("a 1 2 3\na 2 1 4\n", "line 1: an edge stands before"),
    ],
)
def test_bad_dimacs(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content)


def test_reference_circuits(shared, rows):
    for path in sorted(shared.glob("data/circuits/*.d"), key=lambda p: p.stat().st_size)[:25]:
        lines = [line.split() for line in path.read_text().splitlines() if line.startswith("a")]
        assert rows(ck.read(path)) == [tuple(map(int, line[1:])) for line in lines]


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(tmp_path, rows, symmetry, kind):
    matrix = np.array([[0, 1.5, 0], [-2, 0, 4], [0.25, 8, 3]])
    matrix += {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry] * matrix.T.copy()
    scipy.io.mmwrite(tmp_path / "m.mtx", kind(matrix), comment="remark", symmetry=symmetry)
    graph = ck.read(tmp_path / "m.mtx")
    expected = [(i + 1, j + 1, matrix[i, j]) for i, j in zip(*matrix.nonzero(), strict=True)]
    assert sorted(row for row in rows(graph) if row[2]) == expected
    if kind is np.array:  # each stored zero is an arc
        assert graph.num_edges == (6 if symmetry == "skew-symmetric" else 9)


def test_matrix_market_entries(read, rows):
    assert rows(read(BANNER + "3 3 2\n1 2 0.1\n2 2 0 ")) == [(1, 2, Fraction(1, 10)), (2, 2, 0)]
    assert rows(read(BANNER + "2 2 1\n01 2 1,5\n")) == [(1, 2, 1.5)]
    pattern = "%MatrixMarket matrix coordinate pattern symmetric\r\n2 2 2\r\n2 1\r\n2 2\r\n"
    assert rows(read(pattern)) == [(2, 1, 1), (2, 2, 1), (1, 2, 1)]
    assert rows(read(pattern, directed=False)) == [(2, 1, 1), (2, 2, 1)]
    assert rows(read(BANNER + "2 2 2\n2 1 5\n1 2 5\n", directed=False)) == [(1, 2, 5)]
    with pytest.warns(UserWarning, match="not symmetric"):
        assert read(BANNER + "2 2 2\n2 1 5\n1 2 6\n", directed=False).num_edges == 2
    dense = BANNER.replace("coordinate", "array")
    assert rows(read(dense + "2 2\nInfinity\n3\n0\n-inf\n")) == [(1, 2, 0), (2, 1, 3)]
    assert read(dense + "0 0\n").num_vertices == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BANNER + "2 2 2\n1 2 1\n", "line 2 promises 2 entries, but there are 1; is the file cut"),
        (BANNER + "2 2 1\n1 2 1.5x\n", "line 3: the weight '1.5x'"),
        (BANNER + "2 2 1\n1 2 3\0\n", "line 3: the weight"),
        (BANNER + "2 2 1\n1 2 3 4\n", "line 3: expected 3 cells"),
        (BANNER + "2 2 2\n1 2 3\n0 2 3\n", "entry 2: the index 0 is not from 1 to 2"),
        (BANNER + "2 2 1\n1 b 3\n", "line 3: the index 'b'"),
        (BANNER + "% c\n2 3 0\n", "line 3: the matrix must be square, not 2 by 3"),
        (BANNER, "line 2: expected the numbers of rows"),
        (BANNER.replace("real", "complex") + "1 1 0\n", "complex entries"),
        (BANNER.replace("real", "odd") + "1 1 0\n", "line 1: not a Matrix Market header"),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n", "promises 3 entries"),
    ],
)
def test_bad_matrix_market(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content)


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_files_of_networkx_and_igraph(tmp_path, read, rows, suffix):
    edges = [("a", "b c", 0.1, 1), ("a", "b c", 1e-05, 2), ("b c", "a", -0.8, 0)]
    exact = [(u, v, Fraction(str(weight)), time) for u, v, weight, time in edges]
    path = tmp_path / f"graph.{suffix}"
    theirs = nx.MultiDiGraph([(u, v, {"weight": w, "time": t}) for u, v, w, t in edges])
    theirs.add_node("alone")
    getattr(nx, f"write_{suffix}")(theirs, path)
    assert rows(ck.read(path)) == exact
    assert read(gzip.compress(path.read_bytes())).labels == ("a", "b c", "alone")
    assert rows(ck.read(path, weight="time", directed=False))[1] == ("a", "b c", 2)
    igraph.Graph.TupleList(edges, directed=True, edge_attrs=["weight", "time"]).write(str(path))
    assert rows(ck.read(path)) == exact


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "windows-1252", "gbk"])
def test_graphml_encodings_defaults_and_text_weights(read, rows, encoding):
    graph = read(GRAPHML.format(encoding=encoding).encode(encoding))
    assert rows(graph) == [("é", "b", Fraction(1, 10)), ("é", "b", 2)]


def test_gml_without_labels(read, rows):
    gml = 'Creator "x"\ngraph\n[ node [ id 7 ] node [ id 8 ] edge [ source 7 target 8 value 2 ] ]'
    assert rows(read(gml, directed=False)) == [(7, 8, 2)]
    with pytest.raises(ck.InputError, match="undirected; read it with directed=False"):
        read(gml)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</graph></graphml>", "", "not valid GraphML: .*line 7"),
        ("<default>2</default>", "", r"edge 1 \('é', 'b'\): the weight is missing"),
        ("0.1", "NaN", r"edge 0 \('é', 'b'\): the weight 'NaN' is not a finite number"),
        ('id="2"', 'id="1"', "only 1 of its 2 edges"),
        ("<graphml ", '<!DOCTYPE g [<!ENTITY a "b">]><graphml ', "entities"),
    ],
)
def test_bad_graphml(read, old, new, message):
    with pytest.raises(ck.InputError, match=message):
        read(GRAPHML.format(encoding="utf-8").replace(old, new))


def test_bad_gml(read, monkeypatch):
    with pytest.raises(ck.InputError, match=r"not valid GML: expected .* on line 3"):
        read("graph [\nnode [ id 1 ]\n")
    with pytest.raises(ck.InputError, match="not valid GML"):
        read("graph [ " + "a [ " * 10_000)
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(ck.InputError, match="pip install networkx"):
        read("graph [ ]")


def test_dimacs_vertex_lines_and_the_form_of_pace(read, rows):
    for content in ("p edge 2 1\nn 1 5\ne 1 2\n", "c x\np tw 2 1\n1 2\n"):
        assert rows(read(content, directed=False)) == [(1, 2, 1)]


def test_repeated_matrix_entries_are_added_up(read, rows):
    with pytest.warns(UserWarning, match="1 repeated entry added up"):
        graph = read(BANNER + "2 2 3\n2 1 0.1\n1 2 4\n2 1 0.2\n")
    assert rows(graph) == [(2, 1, Fraction(3, 10)), (1, 2, 4)]
    with pytest.raises(ck.InputError, match="does not fit in 64 bits"):
        read(BANNER + f"1 1 2\n1 1 {2**62}\n1 1 {2**62}\n")


def test_metis_and_pace(read, rows, tmp_path):
    graph = read("% c\n4 4 0\n\n3\n% c\n1 4\n2\n")
    assert (graph.labels, rows(graph)) == (
        range(1, 5),
        [(2, 3, 1), (3, 1, 1), (3, 4, 1), (4, 2, 1)],
    )
    weighted = "3 2 011\n9 2 5\n9 1 5 3 7\n9 2 7\n"
    assert rows(read(weighted, directed=False)) == [(1, 2, 5), (2, 3, 7)]
    with pytest.warns(UserWarning, match="undirected"):
        assert read(weighted).num_edges == 4
    triangle = "3 3\n2 3\n1 3\n1 2\n"
    with pytest.warns(UserWarning, match="also valid METIS|may count the vertices"):
        assert read(triangle, directed=False).num_edges == 4
    (tmp_path / "g.graph").write_text(triangle)
    assert rows(ck.read(tmp_path / "g.graph", directed=False)) == [(1, 2, 1), (1, 3, 1), (2, 3, 1)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 3 0\n2\n3\n", "line 3: the file lists 2 neighbours .* cut off"),
        ("2 2 0\n2\n3\n", "line 3: the vertex '3' is not a number from 1 to 2"),
        ("2 3 0\n2\n1\n1\n", "line 4: there are more lists"),
        ("2 1 1\n2\n", "line 2: a weight is missing"),
        ("3 1\n2\n3\n\n", "not each edge at both of its ends"),
        ("a b\n", "line 1: a METIS file starts with"),
    ],
)
def test_bad_metis(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content, format="metis")


def test_reference_vertex_sets(shared, read, rows):
    for path in sorted(shared.glob("data/vertex_sets/*.gz"), key=lambda p: p.stat().st_size)[:12]:
        lines = gzip.decompress(path.read_bytes()).decode().split("\n")[1:]
        arcs = [(u, int(v), 1) for u, line in enumerate(lines, 1) for v in line.split()]
        assert rows(ck.read(path)) == rows(read(path.read_bytes())) == arcs
