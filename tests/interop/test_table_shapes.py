"""Tables that are not a plain list of edges: matrices, and ends that stand in an index."""

import io
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import cyclekit as ck
from interop.readings import arcs, edges, weighted_edges

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ARCS = [("a", "b", 2), ("b", "a", 5), ("b", "c", 3), ("c", "a", 4)]
LONG = pd.DataFrame(ARCS, columns=["source", "target", "weight"])
GAMES = LONG.rename(columns={"source": "winner", "target": "loser"})
CSV = ",a,b,c\na,,2,\nb,5,,3\nc,4,,\n"


def read(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


SQUARE = read(CSV, index_col=0)


@pytest.mark.parametrize(
    "table",
    [
        SQUARE,
        SQUARE.iloc[:, ::-1],
        SQUARE.astype("Int64"),
        SQUARE.astype("Float32"),
        SQUARE.astype({"a": "Int64"}),
        SQUARE.astype(pd.SparseDtype(float)),
        SQUARE.fillna(np.inf),
        SQUARE.astype(object).fillna("-"),
        read(CSV),
        read(CSV, dtype=str, keep_default_na=False),
        read(CSV.replace(",a,b,c", "x, a, b, c"), index_col=0),
        pl.read_csv(io.StringIO(CSV)),
        pl.from_dicts(LONG.to_dict("records")).pivot("target", index="source"),
        LONG.pivot(index="source", columns="target", values="weight"),
        LONG.pivot(index="source", columns="target"),
        LONG.set_index(["source", "target"]),
        LONG.set_index(["target", "source"]),
        LONG.set_index("source"),
        LONG.set_index(["source", "target"])["weight"],
        LONG.assign(key=0).set_index(["source", "target", "key"]),
        LONG.groupby(["source", "target"]).agg(n=("weight", "size"), weight=("weight", "min")),
        LONG.rename_axis("id"),
        LONG.set_axis(list("wxyz")),
        GAMES.set_index(["winner", "loser"]),
        GAMES.set_index("winner"),
        GAMES.rename_axis("game"),
        GAMES.groupby(["winner", "loser"]).agg(n=("weight", "size"), weight=("weight", "min")),
        pd.concat([GAMES[:2], GAMES[2:]], keys=[0, 1]),
        pd.concat([GAMES[:2], GAMES[2:]], keys=[0, 1])
        .drop(columns="weight")
        .assign(w=LONG.weight.values),
        SQUARE.stack().dropna(),
        SQUARE.stack().dropna().to_frame(),
        LONG.astype(str),
        pd.DataFrame(
            {"weight": [2, 5, 3, 4]}, pd.Index([a[:2] for a in ARCS], tupleize_cols=False)
        ),
    ],
)
def test_one_graph_in_many_shapes(table):
    assert arcs(table) == ARCS


def test_arrow_tables():
    arrow = pytest.importorskip("pyarrow")
    for frame in (LONG, LONG.iloc[[0, 1, 2, 3]], SQUARE, LONG.set_index(["source", "target"])):
        assert arcs(arrow.Table.from_pandas(frame)) == ARCS


def test_a_series_of_successors():
    successors = LONG.groupby("source")["target"].apply(list)
    assert arcs(successors) == arcs(LONG, weight=None)


def test_a_pivot_may_lack_rows_and_columns():
    rows = [(1, 2, 7), (1, 3, 8), (2, 3, 9), (3, 2, 1), (4, 2, 6)]
    pivot = pd.DataFrame(rows).pivot(index=0, columns=1, values=2)
    assert arcs(pivot) == rows
    with pytest.warns(UserWarning, match="share only some labels"):
        assert arcs(SQUARE.drop(columns="c")) == [arc for arc in ARCS if arc[1] != "c"]


def test_numbers_in_a_header_match_those_of_the_rows():
    assert arcs(read(",10,20\n10,,3\n20,4,\n", index_col=0)) == [(10, 20, 3), (20, 10, 4)]
    assert arcs(read(",10,20\n10,,3\n20,4,\n")) == [(10, 20, 3), (20, 10, 4)]


def test_distances_may_fill_one_triangle():
    lower = read(",a,b,c\na,0,,\nb,2,0,\nc,4,3,0\n", index_col=0)
    assert edges(lower) == [("b", "a", 2), ("c", "a", 4), ("c", "b", 3)]
    with pytest.raises(ck.InputError, match=r"entries \['a', 'b'\] and \['b', 'a'\] differ"):
        edges(SQUARE)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_rates_without_row_labels(frame):
    rates = frame(
        {"USD": [1, 1.25], "EUR": [0.75, 1]}, **({"strict": False} if frame is pl.DataFrame else {})
    )
    with pytest.warns(UserWarning, match="read as a matrix"):
        assert arcs(rates)[1:3] == [("USD", "EUR", 0.75), ("EUR", "USD", 1.25)]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (read("0,1,5\n1,2,6\n2,0,7\n", header=None), "one edge a row"),
        (read("a,b\nb,c\nc,a\n"), "first edge may have been taken for a header"),
        (read("7,8\n8,9\n9,7\n"), "first edge may have been taken for a header"),
        (read("source,target\na, b\nb, a\n"), "different vertices"),
        (read("source,target\na,b;\nb,a;\n"), "stray ';'"),
        (read("u,v\n1,2\n2,x\n").astype({"v": str}), "'2' and 2 are different"),
        (read("source,target\na,b,3\nb,a,4\n"), "the header had too few names"),
        (read("u,v\na,b\nb,\n", keep_default_na=False), "an empty cell is read as the vertex"),
        (read("town,km\nx,3\ny,4\nz,5\n"), "only one holds numbers"),
        (pd.crosstab(LONG.source, LONG.target, margins=True), "'All', are read as a vertex"),
        (
            nx.to_pandas_adjacency(nx.cycle_graph(4, nx.DiGraph)),
            "each is read as an arc of weight 0",
        ),
    ],
)
def test_doubts(table, message):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        arcs(table)
    assert message in " ".join(str(warning.message) for warning in caught)


def test_a_column_of_arrows_is_no_vertex():
    assert arcs(read("a -> b\nb -> a\n", header=None, sep=" ")) == [("a", "b", 1), ("b", "a", 1)]


@pytest.mark.parametrize("first", [0, 1])
def test_the_default_names_of_polars_are_no_header(first):
    frame = pl.DataFrame({f"column_{k + first}": [[0], [0], [3], [2]][k] for k in range(4)})
    assert ck.min_ratio_cycle(frame).exact == Fraction(3, 2)


@pytest.mark.parametrize(
    "dtype", [pl.Datetime("ns"), pl.Datetime("ns", "UTC"), pl.Duration("ns"), pl.Time]
)
def test_nanoseconds_tell_vertices_apart(dtype):
    frame = pl.DataFrame({"u": [0, 1, 2], "v": [1, 2, 0]}).cast(dtype)
    assert len(ck.min_mean_cycle(frame)) == 3


def test_from_frame_takes_names_positions_and_levels():
    backward = [(v, u, w) for u, v, w in ARCS]
    for frame in (
        GAMES,
        GAMES.set_index("loser"),
        GAMES.set_index(["winner", "loser"]),
        GAMES.to_dict("list"),
        pl.from_dicts(GAMES.to_dict("records")),
    ):
        assert (
            weighted_edges(ck.DiGraph.from_frame(frame, source="loser", target="winner"))
            == backward
        )
    assert weighted_edges(ck.DiGraph.from_frame(GAMES, source=1, target=0)) == backward
    assert weighted_edges(ck.Graph.from_frame(LONG, source="target", target="source")) == backward
    timed = LONG.assign(time=2)
    assert ck.DiGraph.from_frame(timed).times.tolist() == [2] * 4
    assert ck.DiGraph.from_frame(timed, weight=None, time=None).times is None


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (LONG, {"source": "from"}, "no column 'from' for the source"),
        (LONG, {"source": ["source"]}, "must name"),
        (nx.DiGraph([(0, 1)]), {"source": "u"}, "expected a table"),
        (ck.DiGraph([], []), {}, "expected a table"),
        (SQUARE.astype(object).fillna("many"), {}, r"\('a', 'a'\): the weight is 'many'"),
        (pd.DataFrame(np.ones((2, 2)), index=["a", "a"], columns=["a", "a"]), {}, "label 'a'"),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(ck.InputError, match=message):
        ck.DiGraph.from_frame(table, **options)
