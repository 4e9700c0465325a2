from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import cyclekit as ck
from cyclekit._graph import internals
from cyclekit._interop import as_digraph

ENDS = {"source": ["a", "b"], "target": ["b", "a"]}


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"])
def frame(request):
    return request.param


def test_columns_are_chosen_as_in_a_file(frame):
    edges = frame(
        {
            "id": [7, 8, 9],
            "Delay (ns)": [3, 4, 1],
            "To": ["b", "a", "c"],
            "From": ["a", "b", "b"],
            "tokens": [1, 1, 0],
        }
    )
    best = ck.max_ratio_cycle(edges)
    assert (best.exact, sorted(best.edges)) == (Fraction(7, 2), [("a", "b"), ("b", "a")])
    assert sorted(best.edge_ids) == [0, 1]
    assert ck.max_ratio_cycle(edges, weight="id", time="Delay (ns)").exact == Fraction(15, 7)
    assert ck.max_mean_cycle(edges, weight=None).exact == 1


@pytest.mark.parametrize(
    ("weights", "total"),
    [
        ([2**62 + 1, 2**62], 2**63 + 1),
        ([Decimal("0.1"), Decimal("0.2")], Fraction(3, 10)),
        ([0.5, 0.25], 0.75),
    ],
)
def test_weights_keep_their_kind(frame, weights, total):
    best = ck.min_mean_cycle(frame(ENDS | {"weight": weights, "other": [0.5, 1.5]}))
    assert (best.weight, type(best.weight)) == (total, type(total))


@pytest.mark.parametrize(
    "edges",
    [
        pd.DataFrame({"u": [9, 2], "v": [2, 9], "w": [2**60 + 1, 0]}, dtype="Int64"),
        pd.DataFrame({"u": [9, 2], "v": [2, 9], "w": [2**60 + 1, 0]}, dtype="uint64", index=[5, 5]),
        pd.DataFrame({"u": [9, 2], "v": [2, 9], "w": [2**60 + 1, 0]}, dtype="category"),
        pl.DataFrame({"u": [9, 2], "v": [2, 9], "w": [2**60 + 1, 0]}).cast(pl.UInt64),
        pl.DataFrame({"u": [9, 2], "v": [2, 9], "w": [2**60 + 1, 0]}).cast(pl.Int128),
    ],
)
def test_column_types(edges):
    best = ck.min_mean_cycle(edges)
    assert (best.weight, sorted(best.vertices)) == (2**60 + 1, [2, 9])
    assert {type(label) for label in best.vertices} == {int}


@pytest.mark.filterwarnings("ignore:an empty cell")
def test_names_are_numbered_as_in_a_list_of_edges(frame):
    edges = [("z", "b"), ("", "z"), ("é", "a\0b"), ("a\0c", "a"), ("Y", "b")]
    ours = as_digraph(frame(dict(zip("uv", zip(*edges, strict=True), strict=True))))
    assert ours.labels == ck.DiGraph.from_edges(edges).labels
    assert internals(ours).edges_of(np.arange(len(edges))) == edges


def test_dates_stay_dates():
    days = pd.to_datetime(["2020-01-01", "2020-01-02"])
    assert set(ck.min_mean_cycle(pd.DataFrame({"u": days, "v": days[::-1]})).vertices) == set(days)


def test_a_guess_is_a_warning(frame):
    with pytest.warns(UserWarning, match="'km' is taken for the weight; say so with weight=, or"):
        assert ck.min_mean_cycle(frame(ENDS | {"km": [3, 4]})).weight == 7


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (ENDS | {"cost": [1, None]}, {}, r"edge 1 \('b', 'a'\): the weight is missing.*'cost'"),
        (ENDS | {"cost": [None, None]}, {}, r"edge 0 \('a', 'b'\): the weight is missing"),
        (ENDS | {"cost": ["1", "x"]}, {}, r"edge 1 \('b', 'a'\): the weight is 'x', which is not"),
        ({"source": ["a", None], "target": ["b", "a"]}, {}, "edge 1: the source is missing"),
        (ENDS | {"cost": [1, 2]}, {"weight": "price"}, "no column 'price'.*'cost'"),
        (ENDS | {"cost": [1, 2], "length": [1, 2]}, {}, "'cost', 'length' may be the weight"),
        (dict.fromkeys("abc", ("x", "y")), {}, "name them source and target$"),
        ({}, {}, "no column is left"),
    ],
)
def test_refusals(frame, columns, options, message):
    with pytest.raises(ck.InputError, match=message) as caught:
        ck.min_mean_cycle(frame(columns), **options)
    assert "--" not in str(caught.value)


def test_a_frame_without_rows(frame):
    assert len(ck.min_cycle_basis(frame({"source": [], "target": [], "weight": []}))) == 0


def test_frames_from_networkx():
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, 2, "weight")
    assert ck.min_cycle_basis(nx.to_pandas_edgelist(graph)).weight == 6
    assert ck.min_cycle_basis(nx.to_pandas_adjacency(graph)).weight == 6


def test_a_wide_frame_without_names():
    with pytest.warns(UserWarning, match="name them source and target"):
        assert ck.min_mean_cycle(pd.DataFrame(np.full((7, 6), 2))).exact == 2


def test_square_frames_without_names():
    assert ck.min_cycle_basis(pd.DataFrame(1 - np.eye(5))).weight == 6 * 3
    with pytest.warns(UserWarning, match="one edge a row"):
        assert ck.min_cycle_basis(pd.DataFrame([(0, 1, 5), (1, 2, 5), (2, 0, 5)])).weight == 15
