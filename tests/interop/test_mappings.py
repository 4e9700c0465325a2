from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cyclekit as ck
from interop.readings import arcs, edges

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

UNIT = [("a", "b", 1), ("b", "a", 1)]
WEIGHTED = [("a", "b", 3), ("b", "a", 4)]


@pytest.mark.parametrize(
    ("mapping", "expected"),
    [
        ({}, []),
        ({"a": ["b"], "b": ("a",), "c": None}, UNIT),
        ({"a": {"b"}, "b": iter("a"), "c": ""}, UNIT),
        ({"a": "b", "b": "a"}, UNIT),
        ({"ab": "cd", "cd": "ab"}, [("ab", "cd", 1), ("cd", "ab", 1)]),
        ({0: 1, 1: np.array([0])}, [(0, 1, 1), (1, 0, 1)]),
        (defaultdict(list, a=["b", "b"]), [("a", "b", 1)] * 2),
        (MappingProxyType({"a": {"b": None}, "b": {"a": None}}), UNIT),
        ({"a": {"b": 3}, "b": Counter("aaaa")}, WEIGHTED),
        ({"a": ["b"], "b": {"a": 2}}, [("a", "b", 1), ("b", "a", 2)]),
        ({"a": {"b": "0.1"}}, [("a", "b", Fraction(1, 10))]),
        ({"a": {"b": Decimal("0.1")}, "b": {}}, [("a", "b", Fraction(1, 10))]),
        ({"a": [("b", 3)], "b": [("a", 4)]}, WEIGHTED),
        ({"a": [["b", 3]], "b": [["a", 4]]}, WEIGHTED),
        ({"a": [(3, "b")], "b": [(4, "a")]}, WEIGHTED),
        ({"a": [(3, "b")]}, WEIGHTED[:1]),
        ({0: [(1, 0)], 1: [(0, 1)]}, [(0, 1, 0), (1, 0, 1)]),
        ({"a": {"b": {"weight": 3}}, "b": {"a": {"weight": 4, "colour": "red"}}}, WEIGHTED),
        ({"a": {"b": {}}, "b": {"a": {}}}, UNIT),
        ({("a", "b"): 3, ("b", "a"): 4}, WEIGHTED),
        ({("a", "b"): {"weight": 3}, ("b", "a"): {"weight": 4}}, WEIGHTED),
        ({("a", "b", 0): 3}, [("a", "b", 0, 3)]),
        ({(0, 0): [(0, 1)], (0, 1): [(0, 0)]}, [((0, 0), (0, 1), 1), ((0, 1), (0, 0), 1)]),
        ({(0, 0): (0, 1), (0, 1): None}, [((0, 0), (0, 1), 1)]),
        ({(0, 0): [((0, 1), 5)], (0, 1): []}, [((0, 0), (0, 1), 5)]),
        ({(0, 0): {(0, 1): 5}}, [((0, 0), (0, 1), 5)]),
        ({"1": [2], "2": [1]}, [(1, 2, 1), (2, 1, 1)]),
        ({"source": ["a", "b"], "target": ["b", "a"], "weight": [3, 4]}, WEIGHTED),
        (pd.DataFrame(WEIGHTED, columns=["from", "to", "cost"]).to_dict(), WEIGHTED),
        ({"u": ["v"], "v": ["u"]}, [("u", "v", 1), ("v", "u", 1)]),
        (
            {"source": ["a"], "a": ["sink"], "sink": ["b"]},
            [("source", "a", 1), ("a", "sink", 1), ("sink", "b", 1)],
        ),
        (
            {"app": ["x", "y"], "lib": ["x", "z"]},
            [("app", "x", 1), ("app", "y", 1), ("lib", "x", 1), ("lib", "z", 1)],
        ),
    ],
)
def test_forms(mapping, expected):
    assert arcs(mapping) == expected


def test_keys_come_first_among_the_vertices_and_none_is_lost():
    cut = ck.feedback_arc_set(
        {
            "a.js": ["b.js", "c.js"],
            "b.js": ["d.js"],
            "c.js": ["d.js"],
            "d.js": ["a.js"],
            "alone": [],
        }
    )
    assert (cut.edges, len(cut.order)) == ([("d.js", "a.js")], 5)


def test_times_and_named_attributes():
    assert ck.min_ratio_cycle({"a": [("a", 3, 2)]}).exact == Fraction(3, 2)
    assert ck.min_ratio_cycle({"a": {"a": {"km": 3, "time": 2}}}, weight="km").exact == Fraction(
        3, 2
    )
    assert arcs({"a": {"b": "^2.0"}, "b": {"a": "~1.1"}}, weight=None) == UNIT


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_the_adjacency_of_networkx_is_its_graph(kind):
    graph = kind()
    graph.add_weighted_edges_from(
        [(0, 1, 2), (1, 2, 3), (2, 0, 4), (0, 1, 5), (2, 2, 6), (2, 1, 3)]
    )
    read = arcs if graph.is_directed() else edges
    assert read(graph.adj) == read(nx.to_dict_of_dicts(graph)) == read(graph)


def test_an_undirected_edge_may_stand_at_one_end_or_at_both():
    both = nx.to_dict_of_lists(nx.complete_graph(4))
    one = {u: [v for v in ends if v > u] for u, ends in both.items()}
    assert edges(both) == edges(one)
    assert ck.min_cycle_basis(both).graph.edge_rows.tolist() == [0, 1, 2, 4, 5, 8]
    with pytest.warns(UserWarning, match="other direction with another weight"):
        assert edges({"a": {"b": 3}, "b": {"a": 4}}) == WEIGHTED


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"a": "b c", "b": "a", "c": "a"}, "'b c' is read as the one successor of 'a'"),
        ({"a": "bc", "b": "a", "c": "a"}, "'bc' is read as the one successor"),
        ({"a": ["b", 3], "b": ["a", 4]}, "the number 3 is read as a successor"),
        ({"a": 1.5, "b": 2.5}, "the number 1.5 is read as a successor"),
        (dict.fromkeys([(0, 1), (1, 0)]), "the keys are read as edges"),
        ({0: [0, 1, 0], 1: [0, 0, 1], 2: [1, 0, 0]}, "the rows of a matrix"),
        ({"a": [None]}, "None is read as a vertex"),
        ({"1": [2, "x"], "2": [1]}, "'2' and 2 are different vertices"),
        ({"winner": list("abc"), "loser": list("bca")}, "look like the names of columns"),
        ({0: [(7, 1)], 1: [(9, 0)]}, "second numbers look more like vertices"),
        ({"a": {"b": {"cost": 1}}}, "pass weight='cost'"),
    ],
)
def test_doubts(mapping, message):
    with pytest.warns(UserWarning, match=message) as caught:
        arcs(mapping)
    assert caught[0].filename.endswith("readings.py")


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"nodes": ["a", "b"], "edges": [("a", "b")]}, "'edges' looks like a list of edges"),
        (nx.node_link_data(nx.DiGraph([(1, 2)]), edges="links"), "'links' looks like a list of"),
        ({"a": {"b": {"c": {"a": {}}}}}, "nested like a tree"),
        ({"a": {"b": {"c": {}}, "d": {}}}, "nested like a tree"),
        ({"a": {"b": {"c": {"a": None}}}}, "nested like a tree"),
        ({"a": {"b": {"c": ["a"]}}}, "nested like a tree"),
        ({"a": {"imports": ["b"]}}, r"\('a', 'imports'\): the weight is \['b'\]"),
        ({"a": [("b", "import")], "b": []}, "the weight is 'import'"),
        ({"a": ["b", ("c", 2)], "c": ["a"]}, r"mix vertices with pairs such as \('c', 2\)"),
        ({"a": ["b"], "b": [{"name": "a"}]}, "in the entry of 'b': .* not hashable"),
        ({"a": {"b": 1, "c": None}}, r"\('a', 'c'\): the weight is missing"),
        ({"a": [("b", 1), ("c", 1, 2)]}, "one length"),
    ],
)
def test_refusals(mapping, message):
    with pytest.raises(ck.InputError, match=message):
        arcs(mapping)
