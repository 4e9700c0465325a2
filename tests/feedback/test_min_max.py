import math

import numpy as np
import pytest

import cyclekit as ck
from feedback.brute_force import (
    WEIGHTS,
    check_cut,
    check_refusal,
    least_radius,
    optimum,
    radius,
    random_case,
)


@pytest.mark.parametrize("method", ["peeling", "spectral"])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_against_brute_force(kind, method):
    for seed in range(60):
        case = random_case(seed, kind)
        if (best := optimum(case, max)) is None:
            with pytest.raises(ck.InfeasibleError) as refusal:
                ck.minmax_feedback_arc_set(case.graph, method, **case.options)
            check_refusal(case, refusal.value)
            continue
        for minimal in (None, False):
            result = ck.minmax_feedback_arc_set(case.graph, method, **case.options, minimal=minimal)
            assert max(check_cut(case, result, minimal=minimal is None)) == best >= result.lower
            assert result.optimal


@pytest.mark.parametrize(
    "graph",
    [
        ck.generators.random_rows(80),
        ck.generators.small_world(300, 10),
        ck.generators.random_digraph(1000),
        ck.generators.random_digraph(300, scaled=True),
        ck.generators.directed_torus(20),
        ck.DiGraph(range(3000), [*range(1, 3000), 0], np.arange(3000) % 97 + 3),
        # Triangles in a ring: blocks of equal radius, one after another.
        ck.DiGraph.from_edges(
            [(v, v + 1 if v % 3 < 2 else v - 2) for v in range(900)]
            + [(v, (v + 3) % 900) for v in range(0, 900, 3)]
        ),
    ],
    ids=repr,
)
def test_spectral_agrees_with_peeling_on_larger_graphs(graph):
    results = [ck.minmax_feedback_arc_set(graph, m, minimal=False) for m in ("peeling", "spectral")]
    assert results[0].max_cut == results[1].max_cut
    for result in results:
        assert result.optimal
        ck.verify(graph, result)


def test_spectral_keeps_about_the_papers_share_of_arcs():
    graphs = [ck.generators.random_rows(50, seed=seed) for seed in range(10)]
    cut = [len(ck.feedback_arc_set(g, "spectral")) / g.num_edges for g in graphs]
    assert 1 - np.mean(cut) > 0.62


@pytest.mark.parametrize("kind", ["unit", "small", "fraction", "tenths", "float", "near ties"])
def test_least_radius_against_brute_force(kind):
    for seed in range(50):
        case = random_case(seed, kind, 5, density=4, constrained=True)
        result = ck.min_spectral_radius(case.graph, **case.options)
        assert case.allows(result.edge_ids.tolist())
        assert result.radius == pytest.approx(radius(case, result.edge_ids), rel=1e-9, abs=0)
        assert result.radius == pytest.approx(least_radius(case), rel=1e-9, abs=0)
        ck.verify(case.graph, result)


@pytest.mark.parametrize("kind", ["wide", "extreme"])
def test_the_radius_holds_for_badly_scaled_weights(kind):
    for seed in range(40):
        case = random_case(seed, kind, constrained=True)
        result = ck.min_spectral_radius(case.graph, **case.options)
        if result.radius > 1e-300:  # a subnormal number has too few digits to check
            ck.verify(case.graph, result)
        assert result.radius == 0 or optimum(case, max) is None


def test_the_row_is_a_knapsack():
    # Of parallel arcs 5, 4 and 4, a budget of 8 takes the two 4s; taking the heaviest leaves 8.
    arcs = [(0, 1, 4), (0, 1, 4), (0, 1, 5), (1, 0, 20)]
    result = ck.min_spectral_radius(arcs, 8)
    assert (result.edge_ids.tolist(), result.radius) == ([0, 1], pytest.approx(10))


def test_a_long_cycle_on_which_power_iteration_stalls():
    # The radius of a cycle is the geometric mean of its weights.
    weights = np.random.default_rng(0).integers(1, 100, n := 2000)
    graph = ck.DiGraph(range(n), [*range(1, n), 0], weights)
    result = ck.min_spectral_radius(graph, 0)
    assert result.radius == pytest.approx(math.exp(np.log(weights).mean()), rel=1e-12)
    ck.verify(graph, result)


@pytest.mark.parametrize("n", [1000, 6000])
def test_an_eigenvector_beyond_the_range_of_any_hardware_float(n):
    # Its entries span a factor of 10 ** (n / 2).
    graph = ck.DiGraph(range(n), [*range(1, n), 0], [100] * (n // 2) + [1] * (n // 2))
    result = ck.min_spectral_radius(graph, 0)
    assert result.radius == pytest.approx(10, rel=1e-12)
    ck.verify(graph, result)


def test_a_minimal_spectral_cut_is_part_of_the_spectral_cut():
    graph = ck.generators.random_digraph(200)
    plain, minimal = (
        ck.minmax_feedback_arc_set(graph, "spectral", minimal=m) for m in (False, True)
    )
    assert set(minimal.edge_ids) < set(plain.edge_ids)
    assert (minimal.method, minimal.minimal, minimal.max_cut) == ("spectral", True, plain.max_cut)
    ck.verify(graph, minimal, strict=True)


def test_the_radius_falls_to_zero_at_the_min_max_value():
    graph = ck.generators.random_rows(60, seed=1)
    least = ck.minmax_feedback_arc_set(graph).max_cut
    radii = [ck.min_spectral_radius(graph, budget).radius for budget in range(least + 1)]
    assert radii == sorted(radii, reverse=True)
    assert radii[-1] == 0
    assert radii[-2] >= 1
