"""method="balancing"."""

import math
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from mean.cycles import WEIGHTS, mean, random_graphs, simple_cycles
from mean.streams import as_callback, assert_holds, width


def assert_within(graph, epsilon, solve=ck.min_mean_cycle, **options):
    result = solve(graph, "balancing", epsilon=epsilon, **options)
    assert_holds(graph, result, solve(graph).exact)
    assert width(result) <= epsilon
    assert result.method == "balancing"
    return result


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("share", [1e-2, 1e-9])
def test_agrees_with_brute_force(kind, share):
    for graph in random_graphs(60, WEIGHTS[kind]):
        means = [mean(graph, cycle) for cycle in simple_cycles(graph)]
        if not means:
            with pytest.raises(ck.NoCycleError):
                ck.min_mean_cycle(graph, "balancing")
            continue
        epsilon = max(float(max(map(abs, graph.weights.tolist()))) * share, 2e-323)
        for solve, best in ((ck.min_mean_cycle, min), (ck.max_mean_cycle, max)):
            result = solve(graph, "balancing", epsilon=epsilon)
            assert_holds(graph, result, best(means))
            assert width(result) <= epsilon


@pytest.mark.parametrize("epsilon", [1e-2, 1e-4, 1e-8])
def test_families(epsilon):
    generate = ck.generators
    for graph in (
        generate.planted_sparse(200, scaled=True),
        generate.planted_dense(80, scaled=True),
        generate.quadratic_map(500),
        generate.directed_torus(15),
        generate.random_digraph(500),
    ):
        assert_within(graph, epsilon)
        assert_within(graph, epsilon, ck.max_mean_cycle)


def test_graphs_of_large_diameter():
    rng = np.random.default_rng(0)
    vertices = rng.permutation(600)
    ring = ck.DiGraph(vertices, np.roll(vertices, 1), rng.random(600))
    assert len(assert_within(ring, 0.001)) == 600
    # Too many arcs to be held, so the tree into the root grows by passes.
    sources = np.repeat(np.arange(2000), 40)
    targets = (sources + np.tile(np.arange(-10, 30), 2000)) % 2000
    assert_within(as_callback(ck.DiGraph(sources, targets, rng.random(80_000))), 0.002)


def test_ties_spread_the_flow_over_all_arcs():
    # Behind the potentials, all cycles that avoid vertex 0 have mean 0.
    hidden = np.arange(300.0)
    matrix = hidden[:, None] - hidden
    matrix[:, 0] += 0.5
    matrix[:, 0] -= 0.25 * (hidden > 0)
    np.fill_diagonal(matrix, np.inf)
    assert_within(matrix, 1e-3)


def test_forbidding_weights_do_not_cost_accuracy():
    rng = np.random.default_rng(2)
    matrix = np.where(rng.random((40, 40)) < 0.5, 1e300, rng.random((40, 40)))
    assert_within(matrix, 1e-6)
    # In narrow bands the cheapest arcs often lead to a first cycle that has a forbidding arc.
    for _ in range(150):
        sources = np.r_[rng.integers(20, size=20), :20]
        targets = (sources + np.r_[rng.choice([-2, -1, 2], size=20), [1] * 20]) % 20
        graph = ck.DiGraph(sources, targets, np.where(rng.random(40) < 0.3, 1e18, rng.random(40)))
        if ck.min_mean_cycle(graph).value < 1:
            assert_within(graph, 1e-6)


def test_a_seed_repeats_and_another_differs():
    graph = ck.generators.planted_sparse(300, scaled=True)
    first, again, other = (assert_within(graph, 0.01, seed=seed) for seed in (5, 5, 6))
    assert first == again
    assert first.lower != other.lower


@pytest.mark.parametrize("epsilon", [1e-18, 1e-100, 5e-324])
def test_an_epsilon_beyond_doubles_is_an_error(epsilon):
    thirds = [(0, 1, 1), (1, 2, 0), (2, 0, 0), (1, 0, 5)]
    about_zero = [(0, 1, 0.1), (1, 2, 0.2), (2, 0, -0.3), (1, 0, 5.0)]
    for graph in thirds, about_zero, ck.generators.planted_sparse(60):
        with pytest.raises(ck.InputError, match=r"epsilon=.* too small.*narrowed to \["):
            ck.min_mean_cycle(graph, "balancing", epsilon=epsilon)


def test_a_far_component_need_not_reach_epsilon():
    edges = [(0, 1, 1e300), (1, 0, 1.1e300), (2, 3, 0.1), (3, 2, 0.2), (4, 5, 1e99), (5, 4, 3e99)]
    assert assert_within(edges, 1e-9).exact == (Fraction(0.1) + Fraction(0.2)) / 2


def test_a_huge_epsilon_is_met_at_once():
    assert_within([(0, 1, 1e308), (1, 0, -1e308), (1, 1, 5e-324)], 1.7e308)


@pytest.mark.parametrize("epsilon", [0, -1, math.nan, math.inf, "0.1", None, 10**400, 1j])
def test_bad_epsilon(epsilon):
    with pytest.raises(ck.InputError, match="epsilon must be a positive"):
        ck.min_mean_cycle([(0, 0, 1)], "balancing", epsilon=epsilon)
