"""Two opposite arcs of equal weight, in an undirected question."""

import io
import json
from pathlib import Path

import pytest

import cyclekit as ck
from cyclekit._cli import main

pytestmark = pytest.mark.filterwarnings("error")

ARCS = [(1, 2), (2, 1), (2, 3), (3, 2), (3, 1), (1, 3)]


def each(row):
    return "".join(row % arc for arc in ARCS)


OF_ARCS = {
    "graphml": '<graphml><graph edgedefault="directed">'
    + each('<edge source="%d" target="%d"/>')
    + "</graph></graphml>",
    "gexf": '<gexf><graph defaultedgetype="directed"><edges>'
    + each('<edge source="%d" target="%d"/>')
    + "</edges></graph></gexf>",
    "gml": "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ]"
    + each(" edge [ source %d target %d ]")
    + " ]",
    "dot": "digraph {" + each("%d -> %d;") + "}",
    "dimacs": "p sp 3 6\n" + each("a %d %d\n"),
    "pace": "3 6 0\n2 3\n1 3\n1 2\n",
    "node-link": json.dumps(
        {"directed": True, "links": [{"source": u, "target": v} for u, v in ARCS]}
    ),
    "mapping": '{"a": ["b", "c"], "b": ["a", "c"], "c": ["a", "b"]}',
    "rules": "a: b c\nb: a c\nc: a b\n",
    "arrows": each("%d -> %d\n"),
    "square": ",a,b,c\na,,1,1\nb,1,,1\nc,1,1,\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern general\n3 3 6\n" + each("%d %d\n"),
}
OF_EDGES = {
    "edge list": each("%d %d\n"),
    "csv": "source,target\n" + each("%d,%d\n"),
    "dimacs": "p edge 3 6\n" + each("e %d %d\n"),
    "json": json.dumps(ARCS),
    "links": json.dumps({"links": [{"source": u, "target": v} for u, v in ARCS]}),
}


@pytest.mark.parametrize("name", OF_ARCS)
def test_a_file_of_arcs_is_merged(read, name):
    assert read(OF_ARCS[name], directed=False).num_edges == 3
    assert read(OF_ARCS[name], directed=False, two_way="keep").num_edges == 6
    assert read(OF_ARCS[name]).num_edges == 6


@pytest.mark.parametrize("name", OF_EDGES)
def test_other_files_are_kept_with_a_warning(read, name):
    with pytest.warns(UserWarning, match="two_way='merge'"):
        assert read(OF_EDGES[name], directed=False).num_edges == 6
    assert read(OF_EDGES[name], directed=False, two_way="keep").num_edges == 6
    assert read(OF_EDGES[name], directed=False, two_way="merge").edge_rows.tolist() == [0, 2, 4]


def test_only_opposite_arcs_of_equal_weight_are_merged_one_to_one(read, rows):
    arcs = "a b 1\na b 1\nb a 1\nb c 2\nc b 3\nc c 4\nc c 4\n"
    graph = read(arcs, directed=False, two_way="merge")
    assert rows(graph) == [
        ("a", "b", 1),
        ("a", "b", 1),
        ("b", "c", 2),
        ("c", "b", 3),
        ("c", "c", 4),
    ]
    with pytest.warns(UserWarning, match="1 pair of opposite arcs with unequal weights"):
        assert read("p sp 3 4\na 1 2 5\na 2 1 6\na 2 3 1\na 3 2 1\n", directed=False).num_edges == 3


def test_parallel_lines_are_no_doubt(read):
    assert read("1 2\n2 1\n2 3\n3 4\n4 5\n5 1\n", directed=False).num_edges == 6
    assert read("graph {" + each("%d -- %d;") + "}", directed=False).num_edges == 6
    for format in ("csv", "edgelist", "dimacs", "dot"):
        ck.write(ck.Graph.from_edges(ARCS, two_way="keep"), file := io.BytesIO(), format=format)
        assert read(file.getvalue(), directed=False).num_edges == 6


def test_large_files_are_judged_alike(read):
    forward = [f"{v} {v * 7 % 110_003 + 1}\n" for v in range(220_000)]
    assert read("".join(forward), directed=False).num_edges == 220_000
    both_ways = [row + " ".join(row.split()[::-1]) + "\n" for row in forward[:110_000]]
    with pytest.warns(UserWarning, match="both directions"):
        read("".join(both_ways), directed=False)


def test_bad_options(read):
    with pytest.raises(ck.InputError, match="two_way must be 'merge' or 'keep'"):
        read("a b", directed=False, two_way=True)
    with pytest.raises(ck.InputError, match="only an undirected graph can merge"):
        read("a b", two_way="merge")


@pytest.mark.parametrize(("flags", "cycles"), [([], 1), (["--two-way", "keep"], 4)])
def test_a_result_says_which_rows_it_means(tmp_path, capsys, flags, cycles):
    roads = str(Path(__file__).with_name("released") / "roads.gr")
    assert main(["basis", roads, "--json", *flags]) == 0
    (tmp_path / "result.json").write_text(printed := capsys.readouterr().out)
    result = json.loads(printed)
    assert len(result["cycles"]) == cycles
    assert result["input"].get("edge_rows") == (None if flags else [0, 2, 4])
    assert main(["verify", roads, str(tmp_path / "result.json")]) == 0
