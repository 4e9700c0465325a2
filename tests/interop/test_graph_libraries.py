import random
from collections import UserDict, namedtuple
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx as rx

import cyclekit as ck
from cyclekit._graph import internals
from cyclekit._interop import as_digraph, as_graph


def networkx_ring(*attributes, directed=True):
    edges = [(*ends, data) for ends, data in zip(("ab", "bc", "ca"), attributes, strict=True)]
    return (nx.DiGraph if directed else nx.Graph)(edges)


def igraph_ring(*attributes, directed=True):
    graph = igraph.Graph(3, directed=directed, vertex_attrs={"name": list("abc")})
    for u, data in enumerate(attributes):
        graph.add_edge(u, (u + 1) % 3, **data)
    return graph


def rustworkx_ring(*attributes, directed=True):
    graph = rx.PyDiGraph() if directed else rx.PyGraph()
    graph.add_nodes_from(list("abc"))
    graph.add_edges_from([(u, (u + 1) % 3, data) for u, data in enumerate(attributes)])
    return graph


@pytest.fixture(params=[networkx_ring, igraph_ring, rustworkx_ring])
def ring(request):
    return request.param


@pytest.mark.parametrize(
    ("weights", "total"),
    [
        ([2**62 + 1, 2**62, 2**62], 3 * 2**62 + 1),
        ([Decimal("0.1"), Decimal("0.7"), Decimal("-0.8")], Fraction(0)),
        ([Fraction(1, 3), 1, np.int8(2)], Fraction(10, 3)),
        ([0.5, 1, np.float32(2)], 3.5),
    ],
)
def test_weights_keep_their_kind(ring, weights, total):
    best = ck.min_mean_cycle(ring(*({"weight": w} for w in weights)))
    assert (best.weight, type(best.weight)) == (total, type(total))


def test_named_attributes(ring):
    graph = ring(*({"weight": 1, "delay": d, "time": 2, "regs": d % 2} for d in (3, 4, 8)))
    assert ck.min_ratio_cycle(graph).exact == Fraction(3, 6)
    best = ck.min_ratio_cycle(graph, weight="delay", time="regs")
    assert best.exact == 15
    ck.verify(graph, best, weight="delay", time="regs")


def test_unit_weights(ring):
    assert ck.min_mean_cycle(ring({}, {}, {})).weight == 3
    assert ck.min_mean_cycle(ring({"weight": 9}, {}, {"weight": "x"}), weight=None).weight == 3


def test_an_unused_cost_is_pointed_out_at_the_callers_line(ring):
    with pytest.warns(UserWarning, match="pass weight='cost'") as caught:
        assert ck.min_mean_cycle(ring(*[{"cost": 5}] * 3)).weight == 3
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        ({}, "is missing"),
        ({"weight": None}, "is missing"),
        ({"weight": float("nan")}, "NaN"),
        ({"weight": float("inf")}, "infinite"),
        ({"weight": "3 km"}, "not a real number"),
        ({"weight": 2**70}, "does not fit"),
    ],
)
def test_a_bad_weight_names_its_edge(ring, data, fault):
    with pytest.raises(ck.InputError, match=rf"^edge 1 \('b', 'c'\): the weight .*{fault}"):
        ck.min_mean_cycle(ring({"weight": 1}, data, {"weight": 1}))


def test_times_matter_only_to_the_ratio_solvers(ring):
    graph = ring({"time": 1}, {"time": 1}, {})
    assert ck.min_mean_cycle(graph).exact == 1
    with pytest.raises(ck.InputError, match=r"edge 2 \('c', 'a'\): the time is missing"):
        ck.min_ratio_cycle(graph)


@pytest.mark.parametrize("role", ["weight", "time"])
def test_a_name_that_exists_nowhere(ring, role):
    with pytest.raises(ck.InputError, match="no edge has the attribute 'cots'; there is 'weight'"):
        ck.min_ratio_cycle(ring(*[{"weight": 5}] * 3), **{role: "cots"})


def test_a_list_is_no_name(ring):
    with pytest.raises(ck.InputError, match="must name an attribute"):
        ck.min_mean_cycle(ring({}, {}, {}), weight=[1, 2, 3])


def test_the_wrong_direction_says_what_to_do(ring):
    with pytest.raises(ck.InputError, match=r"needs an undirected graph; .*_undirected\("):
        ck.min_cycle_basis(ring({}, {}, {}))
    with pytest.raises(ck.InputError, match=r"needs a directed graph; .*_directed\("):
        ck.min_mean_cycle(ring({}, {}, {}, directed=False))


def test_graphs_without_edges():
    for graph in (nx.MultiDiGraph(), igraph.Graph(2, directed=True), rx.PyDiGraph()):
        assert ck.negative_cycle(graph, weight="cost") is None
    for graph in (nx.empty_graph(3), igraph.Graph(), rx.PyGraph()):
        assert len(ck.min_cycle_basis(graph)) == 0


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(5))
def test_networkx_edge_ids_follow_its_edges(kind, seed):
    rng = random.Random(seed)
    nodes = [3, "a", (0, 1), frozenset(), 1, 2.5, "isolated"]
    whole = kind()
    whole.add_nodes_from(rng.sample(nodes, len(nodes)))
    whole.add_weighted_edges_from((*rng.choices(nodes[:-1], k=2), w) for w in range(25))
    for graph in (whole, whole.subgraph(nodes[:3]), whole.subgraph(nodes[1:])):
        ours = (as_digraph if graph.is_directed() else as_graph)(graph)
        assert list(ours.labels) == list(graph)
        assert internals(ours).edges_of(np.arange(ours.num_edges)) == list(graph.edges)
        assert ours.weights.tolist() == [w for *_, w in graph.edges(data="weight")]


def test_networkx_keys_are_ready_for_removal():
    graph = nx.MultiDiGraph()
    graph.add_edge("a", "b", "slow", weight=9)
    graph.add_edge("a", "b", "fast", weight=1)
    graph.add_edge("b", "a", weight=1)
    graph.remove_edges_from(ck.min_mean_cycle(graph).edges)
    assert list(graph.edges) == [("a", "b", "slow")]
    graph.add_edge("b", "a", "back")
    with pytest.raises(ck.InputError, match=r"\('b', 'a', 'back'\): the weight is missing"):
        ck.min_mean_cycle(graph)


def test_networkx_weight_function_and_custom_mappings():
    class Custom(nx.DiGraph):
        edge_attr_dict_factory = UserDict

    graph = Custom([(1, 2, {"weight": 3}), (2, 1, {"weight": 4})])
    assert ck.min_mean_cycle(graph).weight == 7
    assert ck.min_mean_cycle(graph, weight=lambda u, v, data: u * data["weight"]).weight == 11


def test_igraph_ids_and_repeated_names():
    graph = igraph.Graph([(0, 1), (0, 1), (1, 0)], directed=True, edge_attrs={"weight": [5, 1, 1]})
    graph.vs["name"] = ["same", "same"]
    best = ck.min_mean_cycle(graph)
    assert (sorted(best.edge_ids), sorted(best.vertices)) == ([1, 2], [0, 1])


def test_rustworkx_with_removed_nodes_and_edges():
    graph = rx.PyDiGraph()
    graph.add_nodes_from([None] * 5)
    graph.add_edges_from([(0, 1, 0), (1, 4, 2), (4, 3, 0), (4, 1, 3), (3, 3, 7)])
    graph.remove_node(0)
    best = ck.min_mean_cycle(graph)
    assert sorted(best.vertices) == [1, 4]
    assert sorted(graph.edge_indices()[k] for k in best.edge_ids) == [1, 3]
    graph.remove_edges_from(best.edges)
    assert list(graph.edge_list()) == [(4, 3), (3, 3)]


def test_rustworkx_payloads():
    link = namedtuple("link", "weight time")
    assert ck.min_ratio_cycle(rustworkx_ring(*[link(3, 2)] * 3)).exact == Fraction(3, 2)
    assert ck.min_mean_cycle(rustworkx_ring(None, None, None)).weight == 3
    pairs = rustworkx_ring(*[(3, 2)] * 3)
    assert ck.min_mean_cycle(pairs, weight=lambda pair: pair[1]).weight == 6
    with pytest.raises(ck.InputError, match="pass a function"):
        ck.min_mean_cycle(pairs)
    with pytest.raises(ck.InputError, match=r"edge 1 \('b', 'c'\): the weight is missing"):
        ck.min_mean_cycle(rustworkx_ring(1, None, 2))


def test_our_own_graphs_pass_through():
    digraph, graph = ck.DiGraph([0], [0], [4], [2]), ck.Graph([0], [0])
    assert as_digraph(digraph, time=...) is as_digraph(digraph, "weight", "time") is digraph
    assert as_graph(graph) is graph
    assert ck.min_ratio_cycle(digraph, weight=None).exact == Fraction(1, 2)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (ck.DiGraph([0], [0]), {"weight": "cost"}, "a DiGraph has no attribute 'cost'"),
        ([(0, 0, 1)], {"weight": "cost"}, "a list of edges has no attribute 'cost'"),
        (ck.Graph([0], [0]), {}, "needs a directed graph; build a DiGraph"),
        ("graph.csv", {}, r"pass ck.read\(path\)"),
        (None, {}, "not NoneType"),
    ],
)
def test_refusals(graph, options, message):
    with pytest.raises(ck.InputError, match=message):
        ck.min_mean_cycle(graph, **options)


@pytest.mark.parametrize(
    ("texts", "total"),
    [
        (["0.1", '"0.7"', " -8e-1 "], Fraction(0)),
        (["3", 4, "1/3"], Fraction(22, 3)),
        (["0.12345678901234567", "1234.5", "1e-30"], 1234.6234567890124),
    ],
)
def test_numbers_held_as_text(ring, texts, total):
    for graph in (ring(*({"weight": text} for text in texts)), rustworkx_ring(*texts)):
        best = ck.min_mean_cycle(graph)
        assert (best.weight, type(best.weight)) == (total, type(total))


@pytest.mark.filterwarnings("error::UserWarning")
def test_other_text_and_objects_in_rustworkx():
    assert ck.min_mean_cycle(rustworkx_ring("uses", "e1", "e2")).weight == 3
    with pytest.warns(UserWarning, match="text such as '3 1'"):
        assert ck.min_mean_cycle(rustworkx_ring("3 1", "4 1", "5 2")).weight == 3
    with pytest.warns(UserWarning, match="pass weight='cost'"):
        ck.min_mean_cycle(rustworkx_ring(*[namedtuple("link", "cost")(3)] * 3))
    with pytest.raises(ck.InputError, match=r"edge 2 \('c', 'a'\): the weight is 'far'"):
        ck.min_mean_cycle(rustworkx_ring("3", "4", "far"))


def test_the_defaults_that_networkx_keeps_apart_count():
    graph = networkx_ring({"weight": 1}, {}, {})
    graph.graph["edge_default"] = {"weight": -5}
    assert ck.min_mean_cycle(graph).weight == -9
