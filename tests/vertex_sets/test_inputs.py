import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._cli import main

# Two cycles that share the vertex b.
EIGHT = [("a", "b"), ("b", "a"), ("b", "c"), ("c", "d"), ("d", "b")]


@pytest.mark.parametrize(
    ("costs", "vertices", "weight"),
    [
        (None, ["b"], 1),
        ([1, 9, 3, 2], ["a", "d"], 3),
        (np.array([0.25, 9, 0.5, 2]), ["a", "c"], 0.75),
        ({"b": 9, "c": 4}, ["a", "d"], 2),
        ({"b": Decimal("0.1")}, ["b"], Fraction(1, 10)),
        (iter([0, 1, 1, 0]), ["a", "d"], 0),
    ],
)
def test_costs_keep_their_kind(costs, vertices, weight):
    cut = ck.feedback_vertex_set(EIGHT, costs=costs)
    assert (cut.vertices, cut.weight, cut.lower) == (vertices, weight, weight)
    assert type(cut.weight) is type(weight)
    assert pickle.loads(pickle.dumps(cut)) == cut
    ck.verify(EIGHT, cut, strict=True)


def test_the_result_does_not_follow_later_changes_to_the_costs():
    costs = np.array([1, 9, 3, 2])
    cut = ck.feedback_vertex_set(EIGHT, costs=costs)
    costs[:] = 0
    assert cut.costs == [1, 9, 3, 2]


def test_costs_are_read_from_other_libraries():
    nx, igraph, rx, pd = map(pytest.importorskip, ["networkx", "igraph", "rustworkx", "pandas"])
    prices = {"a": 1, "b": 9, "c": 3, "d": 2}
    graph = nx.DiGraph(EIGHT)
    nx.set_node_attributes(graph, prices, "price")
    assert ck.feedback_vertex_set(graph, costs="price").vertices == ["a", "d"]
    assert ck.feedback_vertex_set(graph, costs=pd.Series(prices)[::-1]).vertices == ["a", "d"]
    assert ck.feedback_vertex_set(igraph.Graph.from_networkx(graph), costs="price").weight == 3
    converted = rx.networkx_converter(graph, keep_attributes=True)
    assert ck.feedback_vertex_set(converted, costs="price").weight == 3
    with pytest.raises(ck.InputError, match="no vertex has the attribute 'cost'"):
        ck.feedback_vertex_set(graph, costs="cost")
    del graph.nodes["c"]["price"]
    with pytest.raises(ck.InputError, match="vertex 'c': the cost is missing"):
        ck.feedback_vertex_set(graph, costs="price")


def test_the_input_says_whether_it_is_directed_and_its_weights_play_no_part():
    nx = pytest.importorskip("networkx")
    edges = [(0, 1, {"weight": -1}), (1, 2, {"weight": "heavy"}), (0, 2, {})]
    assert len(ck.feedback_vertex_set(nx.DiGraph(edges))) == 0
    assert len(ck.feedback_vertex_set(nx.Graph(edges))) == 1
    assert len(ck.feedback_vertex_set(nx.MultiGraph([(0, 1), (0, 1)]))) == 1
    assert len(ck.feedback_vertex_set({"a": ["b"], "b": {"a": -2}})) == 1
    assert len(ck.feedback_vertex_set(np.triu(np.ones((5, 5)), 1))) == 0
    assert ck.feedback_vertex_set([]).order == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"costs": [1, -1, 1, 1]}, "vertex 'b': the cost is negative"),
        ({"costs": {"c": -5e-324}}, "vertex 'c': the cost is negative"),
        ({"costs": {"c": math.nan}}, "vertex 'c': the cost is NaN"),
        ({"costs": {"c": math.inf}}, "vertex 'c': the cost is infinite; list the vertex in prot"),
        ({"costs": {"c": "dear"}}, "vertex 'c': the cost is 'dear'"),
        ({"costs": {"z": 1}}, "costs: 'z' is not a vertex"),
        ({"costs": [1, 2]}, "2 costs for 4 vertices"),
        ({"costs": 3}, "costs must be a sequence"),
        ({"costs": "price"}, "names a vertex attribute, but a list has none"),
        ({"protected": ["a", "z"]}, "protected: 'z' is not a vertex"),
        ({"protected": "ab"}, "protected must be a list of vertices"),
        ({"protected": [["a"]]}, "protected must list vertices"),
        ({"method": "spectral"}, "unknown method"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ck.InputError, match=message):
        ck.feedback_vertex_set(EIGHT, **options)


def test_a_mask_is_not_taken_for_the_labels_0_and_1():
    with pytest.raises(ck.InputError, match="not true or false"):
        ck.feedback_vertex_set([(0, 1), (1, 2), (2, 0)], protected=np.array([False, False, True]))


@pytest.mark.parametrize("explain", [ck.broken_cycles, ck.plot])
@pytest.mark.parametrize("other", [ck.Graph.from_edges(EIGHT), [(1, 2), (3, 4)], EIGHT[:2]])
def test_the_cut_of_another_graph_is_refused(explain, other):
    pytest.importorskip("matplotlib")
    with pytest.raises(ck.InputError, match="not one of this graph"):
        explain(other, ck.feedback_vertex_set(EIGHT))


def test_the_picture_names_the_cut_and_its_cycles(tmp_path):
    pytest.importorskip("matplotlib")
    axes = ck.plot(EIGHT, ck.feedback_vertex_set(EIGHT, costs=[1, 9, 3, 2]), tmp_path / "cut.png")
    assert axes.get_title("left") == "Feedback vertex set: 2 vertices, cost 3"
    assert [text.get_text() for text in axes.get_legend().texts] == ["broken by a", "broken by d"]
    large = ck.generators.random_digraph(400)
    for graph in (large, ck.Graph(large.sources, large.targets), [("a", "b")]):
        axes = ck.plot(graph, ck.feedback_vertex_set(graph, "greedy"), tmp_path / "cut.png")
        assert axes.get_title("left").startswith("Feedback vertex set")


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in EIGHT))

    def call(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()[status > 0]

    return call


def test_the_command_prints_the_cycle_beside_each_vertex(cli):
    out = cli("acyclic g.csv --vertices --cost b 2.5 --protect-vertex c -o left.csv")
    assert "2 vertices of total cost 2" in out
    assert "d (1)  breaks d -> b -> c -> d" in out
    assert ck.read("left.csv").num_edges == 1
    assert "b  breaks b - a - b" in cli("acyclic g.csv --vertices --undirected")
    assert "1 vertex" in cli("acyclic g.csv --protect-vertex a")


@pytest.mark.parametrize(
    "options", ["", "--undirected", "--cost b 2.5", "--cost b 9007199254740993"]
)
def test_a_stored_result_verifies(cli, tmp_path, options):
    text = cli(f"acyclic g.csv --vertices --json {options}")
    (tmp_path / "cut.json").write_text(text)
    assert "leaves no cycle, and no cut weighs less" in cli("verify g.csv cut.json --strict")
    (tmp_path / "cut.json").write_text(json.dumps(json.loads(text) | {"weight": 7}))
    assert "the weight is stated as 7" in cli("verify g.csv cut.json", 1)


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--check", 1, "the graph has a cycle"),
        ("--protect-vertex a --protect-vertex b", 1, "form a cycle through ['a', 'b']"),
        ("--protect-vertex z", 2, "'z' is not a vertex"),
        ("--cost a x", 2, "must be a number"),
        ("--cost a -1", 2, "negative"),
        ("--cost a nan", 2, "NaN"),
        ("--protect a b", 2, "use --protect-vertex"),
        ("--budget 0", 2, "is for arcs"),
        ("--minmax", 2, "is for arcs"),
        ("--method peeling", 2, "takes the methods"),
    ],
)
def test_the_command_says_why_it_fails(cli, options, status, message):
    assert message in cli(f"acyclic g.csv --vertices {options}", status)
