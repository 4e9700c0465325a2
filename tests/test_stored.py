"""What release 0.1 stored must keep opening. The samples are never regenerated; add new ones."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import cyclekit as ck

STORED = Path(__file__).parent / "stored"


@pytest.fixture(scope="module")
def objects():
    pytest.importorskip("numpy", "2", reason="NumPy 1 cannot open the arrays that NumPy 2 pickled")
    with (STORED / "0.1.pickle").open("rb") as file:
        return pickle.load(file)


def assert_is_the_sample(graph):
    assert list(graph.labels) == ["a", "=b", (1, 2), "alone"]
    assert graph.sources.tolist() == [0, 1, 2, 1]
    assert graph.targets.tolist() == [1, 2, 0, 0]
    assert graph.weights.tolist() == [Fraction(1, 3), 4, 2, 5]
    assert graph.times.tolist() == [0.1, 2, 1, 1]


def test_pickled_graphs(objects):
    assert_is_the_sample(objects["directed"])
    assert objects["undirected"].labels == (-5, 7, 10**12)
    assert objects["undirected"].weights.tolist() == [1.5, 2.5, -0.0, 4.0]


@pytest.mark.parametrize(
    ("name", "graph", "field", "value"),
    [
        ("mean", "directed", "exact", Fraction(19, 9)),
        ("ratio", "directed", "edges", [("a", "=b"), ("=b", "a")]),
        ("balancing", "directed", "method", "balancing"),
        ("means", "directed", "exact", [Fraction(19, 9)]),
        ("geometric", "directed", "vertices", ["a", "=b"]),
        ("negative", "signed", "weight", -1),
        ("basis", "undirected", "weight", 9.5),
        ("feedback", "directed", "weight", Fraction(1, 3)),
        ("minmax", "directed", "max_cut", Fraction(1, 3)),
        ("radius", "directed", "radius", 0),
    ],
)
def test_pickled_results_still_verify(objects, name, graph, field, value):
    assert getattr(objects[name], field) == value
    ck.verify(objects[graph], objects[name])


def test_a_pickled_geometric_mean_has_no_product(objects):
    assert objects["geometric"].product is None


def test_other_pickled_objects(objects):
    assert objects["component"].component == ["a", "=b", (1, 2)]
    assert objects["balanced"].matrix.round(6).tolist() == [[0, 2], [2, 0]]
    assert objects["eigenpair"].value == 4
    assert objects["infeasible"].cycle.vertices == ["a", "=b"]


@pytest.mark.parametrize("suffix", ["csv", "d"])
def test_written_files(suffix):
    assert_is_the_sample(ck.read(STORED / f"0.1.{suffix}"))
