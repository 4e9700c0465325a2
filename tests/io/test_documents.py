"""JSON, GEXF, the rarer parts of GraphML and GML, and the formats that are refused by name."""

import io
import json
import pickle
import random
from fractions import Fraction
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cyclekit as ck

pytestmark = pytest.mark.filterwarnings("error")

EDGES = [("a", "b", 0.1), ("b", "c", 0.7), ("c", "a", -0.8)]
EXACT = [(u, v, Fraction(str(w))) for u, v, w in EDGES]
THEIRS = nx.DiGraph([(u, v, {"weight": w}) for u, v, w in EDGES])
FRAME = pd.DataFrame(EDGES, columns=["source", "target", "weight"])

JSON_FORMS = {
    "mapping": json.dumps({u: {v: w} for u, v, w in EDGES}),
    "dict of dicts": json.dumps(nx.to_dict_of_dicts(THEIRS)),
    "rows": json.dumps(EDGES, indent=1),
    "rows below a header": json.dumps([list(FRAME), *EDGES]),
    "wrapped records": json.dumps({"data": FRAME.to_dict("records")}),
    "named rows": json.dumps({"edges": EDGES}),
    "nodes and rows": json.dumps({"nodes": list("abc"), "edges": EDGES}),
    "links": json.dumps(nx.node_link_data(THEIRS, edges="links")),
    "edges": json.dumps(nx.node_link_data(THEIRS, edges="edges")),
    "adjacency": json.dumps(nx.adjacency_data(THEIRS)),
    "cytoscape": json.dumps(nx.cytoscape_data(THEIRS)),
    "positions": json.dumps(
        {
            "nodes": [{"name": name} for name in "abc"],
            "links": [{"source": k, "target": (k + 1) % 3, "value": EDGES[k][2]} for k in range(3)],
        }
    ),
    "lines": FRAME.to_json(orient="records", lines=True),
    "column lists": json.dumps(FRAME.to_dict("list")),
    **{
        orient: FRAME.to_json(orient=orient)
        for orient in ("columns", "records", "index", "split", "table", "values")
    },
}


@pytest.mark.parametrize("name", JSON_FORMS)
def test_json_forms_keep_decimals_exact(read, rows, name):
    assert rows(read(JSON_FORMS[name])) == EXACT


def test_json_mappings_and_nodes(read, rows):
    assert read('{"a": ["b"], "alone": []}').labels == ("a", "alone", "b")
    assert rows(read('{"u": ["v"], "v": ["u"]}')) == [("u", "v", 1), ("v", "u", 1)]
    assert rows(read('{"a": {"imports": ["b"], "bacon": 1}, "b": {"bacon": 2}}')) == [("a", "b", 1)]
    tree = '[{"package": {"key": "a"}, "dependencies": [{"key": "b", "dependencies": ["a"]}]}]'
    assert rows(read(tree)) == [("a", "b", 1), ("b", "a", 1)]
    rates = pd.DataFrame([[None, 2], [0.5, None]], index=["a", "b"], columns=["a", "b"])
    for orient in ("index", "split"):
        assert rows(read(rates.to_json(orient=orient))) == [("a", "b", 2), ("b", "a", 0.5)]
    assert rows(read("[[1.0, 2], [2, 1]]")) == [(1, 2, 1), (2, 1, 1)]
    grid = json.dumps(nx.node_link_data(nx.grid_2d_graph(2, 1), edges="edges"))
    assert rows(read(grid, directed=False)) == [((0, 0), (1, 0), 1)]
    assert read('[["a", "b", 0.1234567890123456789012345]]').weights.dtype == float
    with pytest.warns(UserWarning, match="'b', which is the id of no node"):
        read('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}')


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": ["b"],\n "b": [', "line 2: not valid JSON.* cut off"),
        ('{"a": ["b"],\n\n "b": [}', "line 3: not valid JSON"),
        ('{"a": ["b"], "a": ["c"]}', "the key 'a' is repeated"),
        ('[{"u" : "a:", "v": [{"w": 1, "w": 2}]}]', "the key 'w' is repeated"),
        (json.dumps([{f"k{k}": 1} for k in range(2000)]), "limit of 1000 columns"),
        ("[[1, 2, 1e999999999]]", "range of a float"),
        ('{"name": "x", "version": 1, "files": []}', "the JSON is no graph"),
        ('{"links": [{"source": 1}]}', "edge 0: expected its ends"),
        ('{"directed": false, "nodes": [], "links": []}', "undirected"),
        ('[["a", "b", NaN]]', "NaN"),
        ('[["a", "b", 0.' + "1" * 5000 + "]]", "limit of 2000"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content)


def test_gexf(read, rows):
    nx.write_gexf(THEIRS, file := io.BytesIO())
    assert rows(read(file.getvalue())) == EXACT
    gexf = """<gexf><graph defaultedgetype="directed">
        <attributes class="edge"><attribute id="0" title="time"><default>5</default>
        </attribute></attributes>
        <nodes><node id="0" label="a"/><node id="1" label="b"/></nodes><edges>
        <edge source="0" target="1" weight="2">
        <attvalues><attvalue for="0" value="3"/></attvalues></edge>
        <edge source="1" target="0" type="mutual"/></edges></graph></gexf>"""
    assert rows(read(gexf)) == [("a", "b", 2, 3), ("b", "a", 1, 5), ("a", "b", 1, 5)]
    assert read(gexf, directed=False).num_edges == 2
    with pytest.raises(ck.InputError, match=r"line 5: edge 0 .* the weight 'x'"):
        read(gexf.replace('"2"', '"x"'))


def graphml(body, keys="", default="directed"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def test_graphml_keys_and_directions(read, rows):
    edge = '<edge source="a" target="b" %s/>'
    for scope in ("", 'for="all"'):
        keys = f'<key id="weight" {scope}><default>-5</default></key>'
        assert rows(read(graphml(edge % "", keys))) == [("a", "b", -5)]
    assert read(graphml(edge % 'directed="true"', default="undirected")).num_edges == 1
    with pytest.raises(ck.InputError, match="undirected"):
        read(graphml(edge % 'directed="0"'))
    with pytest.warns(UserWarning, match="1 undirected edge among its arcs"):
        assert read(graphml(edge % "" + edge % 'directed="0"')).num_edges == 3
    with pytest.raises(ck.InputError, match="nested deeper than the limit"):
        read(graphml("<a>" * 1000))


def test_labels_inside_the_groups_of_yed(read, rows):
    text = (Path(__file__).with_name("released") / "groups.graphml").read_text()
    edges = [("db", "app", 1), ("models", "db", 1), ("app", "models", 1)]
    assert read(text).labels == ("core", "db", "models", "app")
    for changed in (text, text.replace('"group"', '"folder"'), text.replace("core", "db")):
        assert rows(read(changed)) == edges


@pytest.mark.parametrize("default", ["directed", "undirected"])
def test_graphml_edges_have_the_ids_that_networkx_gives_them(read, rows, default):
    rng = random.Random(default)
    body = "".join(f'<node id="v{v}"/>' for v in rng.sample(range(6), 6)) + "".join(
        f'<edge source="v{rng.randrange(6)}" target="v{rng.randrange(6)}">'
        f'<data key="w">{k}</data></edge>'
        for k in range(40)
    )
    text = graphml(body, '<key id="w" attr.name="weight" attr.type="int"/>', default)
    theirs = nx.parse_graphml(text, force_multigraph=True)
    assert rows(read(text, directed=default == "directed")) == list(theirs.edges(data="weight"))


def test_gml_strings_and_comments(read, rows):
    gml = """Creator "x" graph [ directed 1 # the 12" pipe
        node [ id 1 label "two

        lines # graph [" ] node [ id 2 label "b" ]
        edge [ source 1 target 2 weight 1e-5 ] ]"""
    assert rows(read(gml)) == [("two lines # graph [", "b", Fraction(1, 10**5))]
    with pytest.raises(ck.InputError, match="line 4: a quote is never closed"):
        read(gml[: gml.index('"b') + 2])


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('<?xml version="1.0"?>\n<sdf3 type="sdf"/>', "<sdf3>"),
        ("<html><body>a b</body></html>", "<html>"),
        ("# DATA TYPE: soc\n5: 1,2,3\n", "PrefLib"),
        ("graph TD\n  a --> b\n", "Mermaid"),
        ("@startuml\na -> b\n@enduml\n", "PlantUML"),
        ("a:\n  - b\nb:\n  - a\n", "YAML"),
        ("services:\n  web:\n    depends_on: [db]\n", "YAML"),
        ("1 a\n2 b\n#\n1 2\n", "TGF"),
        ("p cnf 2 1\n1 -2 0\n", "CNF"),
        ("app 1.0\n\u251c\u2500\u2500 lib 2.0\n", "tree"),
        ("{'a': ['b']}", "Python literal"),
        ("[('a', 'b'), ('b', 'a')]", "Python literal"),
        ("NAME: x\nTYPE: TSP\nDIMENSION: 3\n", "TSPLIB"),
        (pickle.dumps([1]), "pickle"),
    ],
)
def test_other_formats_are_refused_by_name(read, content, name):
    with pytest.raises(ck.InputError, match=name):
        read(content)


def test_other_writers_are_refused_by_name(tmp_path):
    path = tmp_path / "graph"
    theirs = igraph.Graph.TupleList([(u, v, 2) for u, v, _ in EDGES], True, weights=True)
    writers = {
        "LGL": lambda: theirs.write_lgl(str(path)),
        "LEDA": lambda: theirs.write_leda(str(path)),
        "multi-line": lambda: nx.write_multiline_adjlist(THEIRS, path),
        "graph6": lambda: nx.write_graph6(nx.path_graph(3), path),
        "Feather": lambda: FRAME.to_feather(path),
        "NumPy": lambda: (
            np.save(file := io.BytesIO(), np.eye(2)) or path.write_bytes(file.getvalue())
        ),
    }
    for name, write in writers.items():
        write()
        with pytest.raises(ck.InputError, match=name):
            ck.read(path)
