import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse

import cyclekit as ck
from cyclekit._graph import internals
from support import ROUNDING_MODES, rounding


def imbalance(matrix):
    entries = np.abs(matrix.toarray() if scipy.sparse.issparse(matrix) else matrix)
    np.fill_diagonal(entries, 0)
    entries /= entries.max()
    return np.abs(entries.sum(axis=0) - entries.sum(axis=1)).sum() / entries.sum()


def irreducible(n, density, seed=0):
    rng = np.random.default_rng(seed)
    present = (rng.random((n, n)) < density) | np.roll(np.eye(n, dtype=bool), 1, axis=1)
    return present * rng.normal(size=(n, n)) * np.exp(3 * rng.normal(size=(n, n)))


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csc_matrix, scipy.sparse.coo_array])
@pytest.mark.parametrize(("n", "density"), [(2, 1), (9, 0.3), (150, 0), (150, 0.01), (300, 1)])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-11])
def test_rows_match_columns(form, n, density, tolerance):
    matrix = irreducible(n, density)
    given = form(matrix)
    result = ck.balance(given, tolerance=tolerance)
    assert result.imbalance <= tolerance
    assert imbalance(result.matrix) == pytest.approx(result.imbalance, abs=1e-13)
    assert scipy.sparse.issparse(result.matrix) == scipy.sparse.issparse(given)
    balanced = scipy.sparse.csr_array(result.matrix).toarray()
    np.testing.assert_allclose(balanced, matrix * np.outer(result.scaling, 1 / result.scaling))
    np.testing.assert_array_equal(scipy.sparse.csr_array(given).toarray(), matrix)


def test_undoes_a_scaling_of_a_symmetric_matrix():
    rng = np.random.default_rng(1)
    symmetric = rng.random((20, 20))
    symmetric += symmetric.T
    logs = np.linspace(-340, 340, 20)  # entries from 1e-295 to 1e295
    result = ck.balance(symmetric * np.exp(logs - logs[:, None]), 1e-11)
    np.testing.assert_allclose(result.log_scaling, logs, atol=1e-9)
    np.testing.assert_allclose(result.matrix, symmetric, rtol=1e-9)


def test_a_scaling_beyond_floats():
    # On a path every pair of opposite entries balances by itself, at its geometric mean.
    matrix = np.diag([1e308] * 5, 1) + np.diag([2.0**-1074] * 5, -1)
    result = ck.balance(matrix)
    assert np.ptp(result.log_scaling) > 3600
    np.testing.assert_allclose(result.matrix, (matrix > 0) * 1e154 * 2.0**-537, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:overflow")  # some balanced entries do pass 1.8e308
def test_extreme_entries_side_by_side():
    rng = np.random.default_rng(2)
    for n in rng.integers(2, 7, 100):
        matrix = rng.choice([1e308, 5e-324, 1, 0], (n, n))
        matrix[np.arange(n), np.arange(n) - 1] = rng.choice([1e308, 5e-324, 1], n)
        logs = ck.balance(matrix).log_scaling
        np.fill_diagonal(matrix, 0)
        with np.errstate(divide="ignore"):
            scaled = np.log(matrix) + logs[:, None] - logs
        assert imbalance(np.exp(scaled - scaled.max())) <= 1.001e-8


def test_the_core_refuses_weights_that_are_no_logarithms():
    with pytest.raises(ck.InputError, match="logarithms"):
        ck._core.stream.balance_matrix(np.full((2, 2), 1e18), 1e-8, 0, ck._core.Run(1, None))


@pytest.mark.parametrize(
    "edges",
    [[(0, 0, 1.0)], [(0, 1, 1.0), (1, 0, 2.0), (2, 2, 0.0)], [(0, 1, 0), (1, 0, 1), (1, 1, -700)]],
)
def test_the_core_refuses_loops(edges):
    # No flow is left beside these loops, so no sweep could ever measure an imbalance.
    graph, run = ck.DiGraph(*zip(*edges, strict=True)), ck._core.Run(1, None)
    costs = np.full((graph.num_vertices,) * 2, np.inf)
    costs[graph.sources, graph.targets] = graph.weights
    with pytest.raises(ck.InputError, match="diagonal"):
        ck._core.stream.balance_stored(internals(graph).native, 0.01, 0, run)
    with pytest.raises(ck.InputError, match="diagonal"):
        ck._core.stream.balance_matrix(costs, 0.01, 0, run)


def test_a_heavy_diagonal_changes_nothing():
    result = ck.balance([[1e308, 4e-300, 0], [1e-300, 0, 0], [0, 0, 1]])
    np.testing.assert_allclose(result.matrix, [[1e308, 2e-300, 0], [2e-300, 0, 0], [0, 0, 1]])


def test_independent_blocks_each_balance():
    matrix = np.zeros((5, 5), dtype=int)
    matrix[0, 3], matrix[3, 0], matrix[1, 4], matrix[4, 1], matrix[2, 2] = 10**9, 10**7, 4, 1, 7
    balanced = ck.balance(matrix).matrix
    np.testing.assert_allclose(balanced[[0, 3, 1, 4, 2], [3, 0, 4, 1, 2]], [1e8, 1e8, 2, 2, 7])


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
@pytest.mark.parametrize("seed", range(20))
def test_a_reducible_matrix_is_balanced_block_by_block(form, seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 6, 5)
    block_of = np.repeat(np.arange(5), sizes)
    matrix = scipy.linalg.block_diag(*(irreducible(n, 0.3, seed + k) for k, n in enumerate(sizes)))
    matrix += (block_of[:, None] < block_of) * rng.choice([0, 0, 1e-3, 50], matrix.shape)
    order = rng.permutation(len(matrix))
    matrix, block_of = matrix[np.ix_(order, order)], block_of[order]

    result = ck.balance(form(matrix))
    balanced = scipy.sparse.csr_array(result.matrix).toarray()
    np.testing.assert_allclose(balanced, matrix * np.outer(result.scaling, 1 / result.scaling))
    for block in np.flatnonzero(sizes > 1):
        inside = np.ix_(block_of == block, block_of == block)
        assert imbalance(balanced[inside]) <= result.imbalance + 1e-13 <= 1.001e-8
    ck.verify(form(matrix), result)
    between = block_of[:, None] != block_of
    assert (balanced[between] <= matrix[between] * (1 + 1e-12)).all()


def test_a_state_matrix_with_an_integrator():
    balanced = ck.balance([[0, 1, 0], [0, 0, 1], [0, -1e12, -1e5]]).matrix
    np.testing.assert_allclose(balanced[1:], [[0, 0, 1e6], [0, -1e6, -1e5]])
    assert 0 < balanced[0, 1] <= 1


def test_a_long_chain_of_blocks_keeps_its_scaling_within_floats():
    # Each block would have to lie a factor of 1e4 below the next for no link to grow.
    blocks = scipy.sparse.block_diag([scipy.sparse.coo_array([[0, 1e8], [1, 0]])] * 500)
    links = scipy.sparse.diags_array([[0, 1] * 499 + [0]], offsets=[1], dtype=float)
    result = ck.balance(blocks + links)
    assert np.abs(result.log_scaling).max() < 310
    np.testing.assert_allclose(result.matrix.diagonal(-1)[::2], 1e4)


def test_an_entry_between_blocks_does_not_overflow():
    matrix = np.zeros((4, 4))
    matrix[0, 1] = matrix[2, 3] = matrix[1, 2] = 1e300
    matrix[1, 0] = matrix[3, 2] = 1e-300
    assert 1e300 <= ck.balance(matrix).matrix[1, 2] < 1e305


def test_complex_entries_keep_their_phase():
    np.testing.assert_allclose(ck.balance([[1, 16j], [-1, 0]]).matrix, [[1, 4j], [-4, 0]])


def test_stored_zeros_and_duplicates_of_a_sparse_matrix():
    matrix = scipy.sparse.coo_array(([4, 5, 1, 0], ([0, 0, 1, 1], [1, 1, 0, 2])), shape=(3, 3))
    np.testing.assert_allclose(ck.balance(matrix).matrix.toarray()[:2, :2], [[0, 3], [3, 0]])


@pytest.mark.parametrize(
    "matrix", [np.zeros((0, 0)), [[5]], np.eye(3), np.tri(3), np.zeros((2, 2))]
)
def test_nothing_to_balance(matrix):
    result = ck.balance(matrix)
    assert (result.imbalance, result.sweeps) == (0, 0)
    np.testing.assert_array_equal(result.matrix, matrix)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_one_result_under_any_rounding_mode_and_it_pickles(form):
    matrix = form(irreducible(30, 0.2))
    expected = pickle.loads(pickle.dumps(ck.balance(matrix)))
    for mode in ROUNDING_MODES:
        with rounding(mode):
            result = ck.balance(matrix)
        assert result == expected
    assert ck.balance(matrix, seed=1) != expected
    assert repr(expected).startswith("BalancedMatrix(size=30, imbalance=")


@pytest.mark.parametrize(
    ("matrix", "tolerance", "message"),
    [
        ([[1, 2], [np.nan, 1]], 1e-8, r"entry \[1, 0\] of the matrix is NaN or infinite"),
        (scipy.sparse.csr_array([[0, np.inf], [1, 0]]), 1e-8, r"entry \[0, 1\]"),
        (np.ones((2, 3)), 1e-8, "square"),
        (scipy.sparse.csr_array(np.ones((2, 3))), 1e-8, "square"),
        ([[1, 2], [3]], 1e-8, "matrix of numbers"),
        ([["1", "2"], ["3", "4"]], 1e-8, "matrix of numbers"),
        (np.ones((2, 2)), 0, "tolerance must be a positive"),
        (irreducible(50, 0.1), 5e-324, "too small for double precision: one rounding error"),
        (irreducible(200, 0), 3e-16, "too small for double precision: the imbalance stays"),
    ],
)
def test_bad_input(matrix, tolerance, message):
    with pytest.raises(ck.InputError, match=message):
        ck.balance(matrix, tolerance)
