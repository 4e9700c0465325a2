from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import cyclekit as ck
from cyclekit._interop import as_digraph, as_graph

INF = np.inf


def edges_of(graph):
    return list(zip(graph.sources, graph.targets, graph.weights, strict=True))


@pytest.mark.parametrize("form", ["coo", "csr", "csc"])
def test_a_stored_zero_is_an_edge(form):
    matrix = sparse.coo_array(([0, 4, 1], ([1, 0, 1], [0, 1, 2])), shape=(4, 4)).asformat(form)
    assert ck.min_mean_cycle(matrix).exact == 2
    graph, entries = as_digraph(matrix, zero_is_arc=False), matrix.tocoo()
    assert edges_of(graph) == list(zip(entries.row, entries.col, entries.data, strict=True))
    assert graph.num_vertices == 4


def test_repeated_sparse_entries_are_summed_in_a_copy():
    coo = sparse.coo_array(([2, 3, 1, -1], ([0, 0, 1, 1], [1, 1, 0, 0])))
    csr = sparse.csr_array(([2, 3, 1, -1], [1, 1, 0, 0], [0, 2, 4]))
    for matrix in (coo, csr):
        assert edges_of(as_digraph(matrix)) == [(0, 1, 5), (1, 0, 0)]
        assert matrix.data.tolist() == [2, 3, 1, -1]


def test_a_dense_zero_is_an_arc_only_for_the_mean_solvers():
    matrix = np.array([[INF, 0, 1], [4, -INF, 0], [1, 0, 0]])
    assert as_digraph(matrix).num_edges == 7
    assert edges_of(as_digraph(matrix, zero_is_arc=False)) == [(0, 2, 1), (1, 0, 4), (2, 0, 1)]
    masked = np.ma.masked_equal(matrix, 4)
    assert edges_of(as_digraph(masked, zero_is_arc=False)) == [(0, 2, 1), (2, 0, 1)]
    assert masked.count() == 8


def test_entries_keep_their_kind():
    big = np.array([[0, 2**62 + 1], [2**62, 0]])
    for matrix in (big, sparse.csr_array(big)):
        assert ck.max_mean_cycle(matrix).weight == 2**63 + 1
    thirds = np.array([[Fraction(1, 3), INF], [INF, 0]], dtype=object)
    assert ck.min_cycle_basis(thirds).weight == Fraction(1, 3)
    assert ck.min_cycle_basis(np.ones((3, 3), dtype=bool)).weight == 6  # three loops, one triangle


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
@pytest.mark.parametrize("seed", range(10))
def test_an_undirected_matrix_must_be_symmetric(kind, seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(0, 3, (6, 6)))
    matrix = upper + np.triu(upper, 1).T
    expected = [(i, j, upper[i, j]) for i, j in zip(*np.nonzero(upper), strict=True)]
    assert edges_of(as_graph(kind(matrix))) == expected
    i, j = sorted(rng.choice(6, 2, replace=False))
    matrix[(i, j) if seed % 2 else (j, i)] += 1
    with pytest.raises(ck.InputError, match=rf"entries \[{i}, {j}\] and \[{j}, {i}\] differ"):
        ck.min_cycle_basis(kind(matrix))


def test_one_sparse_triangle_is_an_undirected_graph():
    full = sparse.csr_array(np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]]))
    assert [ck.min_cycle_basis(m).weight for m in (sparse.triu(full), sparse.tril(full))] == [6, 6]


def test_unit_weights_need_only_a_symmetric_pattern():
    matrix = np.array([[0, 1, 2], [7, 0, 3], [8, 9, 0]])
    assert ck.min_cycle_basis(matrix, weight=None).weight == 3


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        (np.zeros((5, 3)), {}, "must be square.*from_edges"),
        (sparse.csr_array((2, 3)), {}, "must be square"),
        (np.array([["a"]]), {}, "must hold real numbers"),
        (sparse.csr_array(np.array([[1j]])), {}, "must hold real numbers"),
        (np.array([[1, np.nan], [np.nan, 1]]), {}, r"entry \[0, 1\] of the matrix is NaN"),
        (sparse.csr_array(np.array([[0, np.nan], [np.nan, 0]])), {}, r"\(0, 1\): .*NaN"),
        (np.eye(2), {"weight": "cost"}, "a matrix has no attribute 'cost'"),
    ],
)
@pytest.mark.parametrize("solver", [ck.negative_cycle, ck.min_cycle_basis])
def test_refusals(solver, matrix, options, message):
    with pytest.raises(ck.InputError, match=message):
        solver(matrix, **options)


def test_a_matrix_has_no_times():
    with pytest.raises(ck.InputError, match="a matrix has no times"):
        ck.min_ratio_cycle(np.eye(2))


def test_the_padding_of_blocks_and_a_stored_false_are_no_arcs():
    blocks = sparse.bsr_array(np.kron(np.eye(2, dtype=int), [[0, 3], [5, 4]]), blocksize=(2, 2))
    assert ck.min_mean_cycle(blocks).exact == 4
    assert ck.min_mean_cycle(sparse.csr_array(np.array([[1, 3], [5, 1]])).astype(bool)).exact == 1
    flags = sparse.coo_array(([False, True], ([0, 1], [0, 1])))
    assert edges_of(as_digraph(flags)) == [(1, 1, 1)]


@pytest.mark.filterwarnings("error::UserWarning")
def test_zeros_that_look_like_missing_arcs_are_pointed_out():
    ring = np.roll(np.eye(4), 1, axis=1)
    with pytest.warns(UserWarning, match="absent=0"):
        assert as_digraph(ring).num_edges == 16
    assert ck.feedback_arc_set(ring).weight == 1
    assert as_digraph(1 - np.eye(4)).num_edges == 16
    cleared = sparse.csr_array(np.ones((3, 3)))
    cleared.setdiag(0)
    with pytest.warns(UserWarning, match="eliminate_zeros"):
        assert ck.min_mean_cycle(cleared).exact == 0
