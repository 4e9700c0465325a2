import csv
import io
import math
import pickle
import random
from collections import Counter, namedtuple
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cyclekit as ck
from cyclekit._two_way import twin_edges
from interop.readings import arcs, edges, weighted_edges

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ARCS = [("a", "b", 3), ("b", "a", 4)]
FRAME = pd.DataFrame(ARCS, columns=["source", "target", "weight"])
BOTH_WAYS = [(0, 1, 5), (1, 0, 5), (1, 2, 6), (2, 1, 6), (2, 0, 7), (0, 2, 7)]


@pytest.mark.parametrize(
    "rows",
    [
        csv.reader(io.StringIO("a,b,3\nb,a,4")),
        csv.DictReader(io.StringIO("cost,to,from\n3,b,a\n4,a,b")),
        FRAME.to_dict("records"),
        FRAME.itertuples(),
        FRAME.iloc[:, ::-1].itertuples(index=False),
        FRAME[["target", "source", "weight"]].itertuples(index=False),
        FRAME.to_records(index=False),
        FRAME.apply(tuple, axis=1),
        [namedtuple("Pipe", "here there size")(*arc) for arc in ARCS],
        nx.DiGraph([(u, v, {"weight": w}) for u, v, w in ARCS]).edges(data=True),
        [(u, v, {"weight": w}) for u, v, w in ARCS],
    ],
)
def test_forms(rows):
    assert arcs(rows) == ARCS


def test_the_keys_of_a_multigraph_are_not_weights():
    graph = nx.MultiDiGraph([(u, v, {"weight": w}) for u, v, w in ARCS * 2])
    assert arcs(graph.edges) == arcs(graph, weight=None)
    assert arcs(graph.edges(keys=True, data="weight")) == arcs(graph)
    assert arcs(list(graph.edges(keys=True, data=True))) == arcs(graph)
    assert arcs(graph.edges(data="weight")) == sorted(ARCS * 2)
    assert edges(nx.MultiGraph(graph).edges(keys=True, data=True)) == edges(nx.MultiGraph(graph))


@pytest.mark.parametrize("form", [list, iter, pd.DataFrame])
def test_lines_that_were_split_carelessly_are_pointed_out(form):
    with pytest.warns(UserWarning, match="are different vertices"):
        assert len(arcs(form(line.split(",") for line in ["a,b\n", "b,a\n"]))) == 2


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (list(nx.MultiDiGraph([(0, 1), (0, 1), (1, 2), (2, 0)]).edges), "keys of a multigraph"),
        (iter(nx.MultiDiGraph(["ab", "ab", "bc", "ca"]).edges), "keys of a multigraph"),
        ({("a", "b"): 3, ("b", "a"): 4}.items(), "items of a mapping"),
        ([("a", ("b",)), ("b", ("a",))], "items of a mapping"),
        ([("a", None), ("b", "a")], "None is read as a vertex"),
        (csv.reader(io.StringIO("1,0.9,0.8\n1.1,1,0.86\n1.27,1.16,1")), "read as a matrix"),
        (np.array([[0, 1, 5], [1, 2, 6], [2, 0, 7]]), "rows look like edges"),
        (nx.parse_edgelist(["a, b", "b, a"], delimiter=",").to_directed(), "different vertices"),
    ],
)
def test_doubts(rows, message):
    with pytest.warns(UserWarning, match=message):
        arcs(rows)


def test_weights_of_zero_and_labels_that_are_tuples_raise_no_doubt():
    assert len(arcs([(u, u + 1, 0) for u in range(9)])) == 9
    assert len(arcs([((0, 0), (0, 1)), ((0, 1), "exit"), ("exit", (0, 0))])) == 3


def test_undirected_edges_as_arcs_are_pointed_out():
    with pytest.warns(UserWarning, match="those of an undirected graph"):
        assert ck.negative_cycle(nx.cycle_graph(3).edges) is None


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 1], [1, 0]],
        [[0, 1, 5], [1, 2, 6], [2, 0, 7]],
        [[1, 2, 0.5], [2, 3, -1.5], [3, 4, 2.5]],
        [[0.0, 1.0, 5.5], [1.0, 2.0, 6.5], [2.0, 0.0, 7.5]],
        [(0, 1, 5), (1, 0, 3), (1, 2, 0)],
        [(1.5, 2.5), (2.5, 1.5)],
        [[0, 1, 5, 1], [1, 2, 6, 1], [2, 0, 7, 1], [2, 2, 8, 1]],
    ],
)
def test_a_square_list_of_plain_edges_is_read_in_silence(rows):
    assert [arc[:2] for arc in arcs(rows)] == [tuple(row[:2]) for row in rows]


def test_nested_lists_that_cannot_be_edges_are_a_matrix():
    logs = [[-math.log(r) for r in row] for row in [[1, 0.9, 0.8], [1.1, 1, 0.86], [1.27, 1.16, 1]]]
    with pytest.warns(UserWarning, match="read as a matrix"):
        assert arcs(logs) == arcs(np.array(logs))
    with pytest.warns(UserWarning, match="read as a matrix"):
        assert arcs([[None, 2**60 + 1], [0.5, math.inf]]) == [(0, 1, 2**60 + 1), (1, 0, 0.5)]
    large = np.arange(25).reshape(5, 5)
    assert arcs(large.tolist()) == arcs(list(large)) == arcs(large)
    assert len(ck.min_cycle_basis((1 - np.eye(4, dtype=int)).tolist())) == 3


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
        [[0, 3, 8], [2, 0, 5], [1, 4, 0]],
        [[1, 5, 3], [4, 2, 8], [7, 6, 9]],
        [[2, -1, 3], [-1, 2, 4], [2, 2, 1]],
        ((0, 0.5, 1), (1.5, 0, 2), (3, 2.5, 0)),
    ],
)
def test_a_square_that_may_be_either_is_pointed_out(rows):
    with pytest.warns(UserWarning, match="look like a matrix"):
        assert len(arcs(rows)) == 3


@pytest.mark.parametrize("form", [list, iter, lambda rows: pd.DataFrame(rows, columns=list("uvw"))])
def test_edges_listed_both_ways_are_kept_with_a_warning(form):
    with pytest.warns(UserWarning, match="two_way='merge'"):
        assert len(ck.min_cycle_basis(form(BOTH_WAYS))) == 4
    assert len(ck.min_cycle_basis(form([(0, 1, 5), (1, 0, 5)]))) == 1
    assert len(ck.min_cycle_basis(form([(u, v, u) for u, v, _ in BOTH_WAYS]))) == 4


def test_merging_says_which_rows_are_left():
    frame = pd.DataFrame(BOTH_WAYS, columns=list("uvw"))
    for build, rows in ((ck.Graph.from_edges, BOTH_WAYS), (ck.Graph.from_frame, frame)):
        graph = pickle.loads(pickle.dumps(build(rows, two_way="merge")))
        assert (weighted_edges(graph), graph.edge_rows.tolist()) == (BOTH_WAYS[::2], [0, 2, 4])
        assert build(rows, two_way="keep").edge_rows.tolist() == list(range(6))
        with pytest.raises(ck.InputError, match="two_way must be"):
            build(rows, two_way=True)


@pytest.mark.parametrize("weights", [[1, 2], [0.0, -0.0, 5e-324], [Fraction(1, 3), 1]])
def test_twins_match_a_plain_count(weights):
    rng = random.Random(0)
    for _ in range(100):
        rows = [
            (*rng.choices(range(4), k=2), rng.choice(weights)) for _ in range(rng.randrange(25))
        ]
        waiting, expected = Counter(), []
        for edge, (u, v, weight) in enumerate(rows):
            if waiting[v, u, weight]:
                waiting[v, u, weight] -= 1
                expected.append(edge)
            else:
                waiting[u, v, weight] += 1
        assert twin_edges(ck.Graph.from_edges(rows)).tolist() == expected
