"""What a basis looks like, and what the solver refuses."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from basis.brute_force import WEIGHTS, random_multigraph
from cyclekit import _core
from cyclekit._graph import internals

KITE = [("a", "b", 1), ("c", "b", 1), ("c", "d", 2), ("a", "d", 2), ("a", "c", 1), ("d", "e", 9)]


def test_cycles_are_walks_over_the_labels():
    first, second = ck.min_cycle_basis(KITE)
    assert (first.vertices, first.edge_ids.tolist(), first.weight) == (list("abc"), [0, 1, 4], 3)
    assert first.edges == [("a", "b"), ("b", "c"), ("c", "a")]
    assert (second.vertices, second.edge_ids.tolist(), second.weight) == (list("cda"), [2, 3, 4], 5)


def test_a_basis_is_a_sequence():
    basis = ck.min_cycle_basis(KITE)
    assert basis[-1] == basis[np.int64(1)] != basis[0]
    assert basis[::-1] == list(reversed(basis)) == basis.cycles[::-1]
    assert basis[1] in basis
    for index in (2, -3):
        with pytest.raises(IndexError, match="basis of 2"):
            basis[index]
    assert repr(basis) == "<CycleBasis: 2 cycles, weight 8>"


def test_the_method_says_what_ran():
    dense = ck.generators.euclidean_graph(60, 1.0)
    with_kite = [*zip(dense.sources, dense.targets, dense.weights, strict=True), *KITE]
    assert ck.min_cycle_basis(KITE).method == ck.min_cycle_basis([]).method == "local"
    assert ck.min_cycle_basis(dense).method == "isometric"
    assert ck.min_cycle_basis(with_kite).method == "local+isometric"
    assert ck.min_cycle_basis(KITE, "horton").method == "horton"


def test_a_basis_pickles_and_compares():
    basis = ck.min_cycle_basis(KITE)
    copy = pickle.loads(pickle.dumps(basis))
    assert copy == basis != ck.min_cycle_basis(KITE, weight=None)
    assert copy[1].vertices == list("cda")
    ck.verify(KITE, copy)


@pytest.mark.parametrize(
    ("weights", "total"),
    [
        ([2**63 - 1] * 2 + [1], 2**64 - 1),
        ([Decimal("0.1"), Decimal("0.2"), Decimal("0.3")], Fraction(3, 5)),
        ([0.1, 0.2, 0.3], 0.6),  # adding in turn would give 0.6000000000000001
        ([1e308, 1e308, -0.0], float("inf")),
    ],
)
def test_weights_keep_their_kind(weights, total):
    graph = ck.Graph([0, 1, 2], [1, 2, 0], weights)
    basis = ck.min_cycle_basis(graph)
    assert basis.weight == basis[0].weight == total
    assert type(basis.weight) is type(total)
    ck.verify(graph, basis)


@pytest.mark.parametrize("kind", ["ties", "zeros"])
def test_the_matrix_spans_the_circulations(kind):
    graph = random_multigraph(random.Random(kind), 30, 70, WEIGHTS[kind])
    basis = ck.min_cycle_basis(graph)
    incidence = np.zeros((30, 70), dtype=int)
    np.add.at(incidence, (graph.sources, np.arange(70)), 1)
    np.add.at(incidence, (graph.targets, np.arange(70)), -1)
    matrix = basis.matrix()
    assert not (incidence @ matrix.T).any()
    assert np.linalg.matrix_rank(matrix.toarray()) == 70 - np.linalg.matrix_rank(incidence)
    assert (abs(matrix) @ graph.weights).tolist() == [cycle.weight for cycle in basis]


def test_the_matrix_is_the_callers_own():
    basis = ck.min_cycle_basis(KITE)
    basis.matrix().data[:] = 0
    assert basis.matrix().toarray().tolist() == [[1, -1, 0, 0, -1, 0], [0, 0, 1, -1, 1, 0]]


@pytest.mark.parametrize("edges", [[], [(0, 1), (1, 2)]])
def test_a_forest_has_an_empty_basis(edges):
    basis = ck.min_cycle_basis(edges)
    assert (list(basis), basis.weight, basis.matrix().shape) == ([], 0, (0, len(edges)))


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ([("a", "b", 1), ("b", "c", -2)], {}, r"edge 1 \('b', 'c'\).* -2.*absolute values"),
        ([(0, 1, -5e-324)], {}, "negative"),
        (ck.DiGraph([0], [1]), {}, "undirected"),
        (KITE, {"method": "fast"}, "choose from auto, isometric, horton, de_pina"),
        (KITE, {"method": "wheels"}, "unknown method"),
        (KITE, {"wheels": True}, "belongs to the method 'isometric'"),
        (KITE, {"threads": 0}, "threads"),
    ],
)
def test_bad_input_is_refused_with_advice(graph, options, message):
    with pytest.raises(ck.InputError, match=message):
        ck.min_cycle_basis(graph, **options)


@pytest.mark.parametrize(
    ("entry", "weight", "method"),
    [("solve", -1, "auto"), ("solve", 1, "other"), ("count_candidates", 0, "horton")],
)
def test_the_core_checks_its_own_arguments(entry, weight, method):
    graph = ck.Graph([0, 0, 0], [1, 1, 1], [1, 1, weight])
    with pytest.raises(ck.InputError):
        getattr(_core.basis, entry)(internals(graph).native, method, _core.Run(0, None))
