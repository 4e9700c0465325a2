"""`verify` accepts the true results of the mean family, and refuses every forged one."""

import dataclasses
import math
import pickle
import random
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import cyclekit as ck
from cyclekit._verify.rounding import exactly, rounded
from mean.cycles import TIMES, WEIGHTS, mean, random_graphs, reachable, simple_cycles, total
from support import flush_to_zero, rounding

# The triangle has mean 7/3 and ratio 7/4; the two-cycle 3 and 3.
EDGES = [("a", "b", 1, 1), ("b", "c", 4, 2), ("c", "a", 2, 1), ("b", "a", 5, 1)]
TINY = Fraction(1, 10**400)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"edge_ids": np.array([0, 2, 1])}, "does not lead"),
        ({"edge_ids": np.array([0, 1, 2, 0, 3])}, "repeats a vertex"),
        ({"edge_ids": np.array([0, 1, -2])}, "no edge -2"),
        ({"edge_ids": np.array([0.0, 1.0, 2.0])}, "not integers"),
        ({"edge_ids": []}, "empty"),
        ({"vertices": ["a", "c", "b"]}, "vertices do not match"),
        ({"edges": [("a", "b")]}, "edges do not match"),
        ({"weight": 8}, "weight is stated as 8"),
        ({"exact": Fraction(7, 3) - TINY}, "exact is stated"),
        ({"value": math.nextafter(7 / 3, 0)}, "value is not"),
        ({"lower": 2.5}, "do not enclose"),
        ({"upper": 2.0}, "do not enclose"),
        ({"upper": math.nan}, "do not enclose"),
        ({"maximize": True}, "do not prove"),
        ({"ratio": True}, "exact is stated"),
        ({"potentials": [0, 0, 0]}, "do not prove the bound on edge 0"),
        ({"potentials": [0, 0]}, "one potential for each"),
        ({"potentials": None}, "one potential for each"),
        ({"potentials": np.full(3, np.inf)}, "not a finite number"),
        ({"potentials": ["0", 0, 0]}, "not a finite number"),
        ({"potentials": [2**9000, 0, 0]}, "too many digits"),
        ({"potentials": [Fraction(1, 3**9000), 0, 0]}, "too many digits"),
    ],
)
def test_a_tampered_result_is_rejected(change, reason):
    with pytest.raises(ck.VerificationError, match=reason):
        ck.verify(EDGES, dataclasses.replace(ck.min_mean_cycle(EDGES), **change))


@pytest.mark.parametrize("solve", [ck.min_mean_cycle, ck.max_mean_cycle, ck.min_ratio_cycle])
@pytest.mark.parametrize("error", [TINY, -TINY])
def test_there_is_no_tolerance_for_potentials(solve, error):
    result = solve(EDGES)
    potentials = result.potentials.copy()
    potentials[0] += error
    with pytest.raises(ck.VerificationError, match="do not prove"):
        ck.verify(EDGES, dataclasses.replace(result, potentials=potentials))


def test_a_real_cycle_that_is_not_the_best_passes_only_with_an_honest_bound():
    best = ck.min_mean_cycle(EDGES)
    worse = dataclasses.replace(
        ck.max_mean_cycle(EDGES), maximize=False, potentials=best.potentials
    )
    for claim in (worse, dataclasses.replace(worse, optimal=False, lower=2.5)):
        with pytest.raises(ck.VerificationError, match="do not prove"):
            ck.verify(EDGES, claim)
    ck.verify(EDGES, dataclasses.replace(worse, optimal=False, lower=best.lower))


def test_a_result_does_not_hold_once_the_graph_gains_a_better_cycle():
    with pytest.raises(ck.VerificationError, match="edge 4"):
        ck.verify([*EDGES, ("c", "c", 2, 1)], ck.min_mean_cycle(EDGES))


def test_a_cycle_must_be_negative():
    cycle = ck.Cycle(vertices=["a"], edge_ids=np.array([0]), edges=[("a", "a")], weight=0)
    with pytest.raises(ck.VerificationError, match="not negative"):
        ck.verify([("a", "a", 0)], cycle)


def test_only_results_can_be_verified():
    with pytest.raises(ck.InputError, match="cannot verify a float"):
        ck.verify(EDGES, 2.5)


def holds(graph, result, **options):
    try:
        ck.verify(graph, result, strict=True, **options)
    except ck.VerificationError:
        return False
    return True


def proves(graph, potentials, bounds, times, maximize):
    """The inequalities of the proof, in Fractions. An arc whose bound is None is left out."""
    arcs = zip(graph.sources, graph.targets, graph.weights.tolist(), times, bounds, strict=True)
    return all(
        (Fraction(w) + potentials[u] - potentials[v] - bound * Fraction(t)) * (1 - 2 * maximize)
        >= 0
        for u, v, w, t, bound in arcs
        if bound is not None
    )


def nudged(rng, potentials):
    changed = potentials.copy()
    v = rng.randrange(len(changed))
    changed[v] += rng.choice([1, -1]) * rng.choice([Fraction(1, 2**1200), abs(changed[v]), 1])
    return changed


def forged_cycles(cycle):
    """Changes to the fields that all optimal cycles have, each of which makes the result false."""
    up, down = (math.nextafter(cycle.value, end) for end in (math.inf, -math.inf))
    is_float = isinstance(cycle.weight, float)
    yield {"weight": math.nextafter(cycle.weight, 1) + (cycle.weight == 1) if is_float else -0.125}
    yield {"vertices": [*cycle.vertices[1:], -1]}
    yield {"edges": [(u, v + 1) for u, v in cycle.edges]}
    yield {"edge_ids": np.append(cycle.edge_ids, 0)}
    yield {"exact": cycle.exact + Fraction(1, 2**1200)}
    yield {"value": up if up != cycle.value else down}
    yield {"lower": math.nextafter(cycle.upper, math.inf)}
    yield {"upper": math.nextafter(cycle.lower, -math.inf)}


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("time", [None, *TIMES])
def test_an_optimal_cycle_passes_exactly_if_its_fields_are_true(weight, time):
    rng = random.Random(0)
    for graph in random_graphs(10, WEIGHTS[weight], TIMES.get(time)):
        maximize = rng.random() < 0.5
        solvers = (ck.min_ratio_cycle, ck.max_ratio_cycle)
        try:
            best = (solvers if time else (ck.min_mean_cycle, ck.max_mean_cycle))[maximize](graph)
        except (ck.NoCycleError, ck.InputError):
            continue
        assert holds(graph, best)
        assert holds(graph, pickle.loads(pickle.dumps(best)))
        for change in forged_cycles(best):
            assert not holds(graph, dataclasses.replace(best, **change)), change
        times = graph.times.tolist() if time else [1] * graph.num_edges
        for change in ({"potentials": nudged(rng, best.potentials)}, {"maximize": not maximize}):
            claim = dataclasses.replace(best, **change)
            bounds = [best.exact] * graph.num_edges
            is_true = proves(graph, claim.potentials, bounds, times, claim.maximize)
            assert holds(graph, claim) == is_true


@pytest.mark.parametrize("solve", [ck.min_mean_cycle, ck.cycle_means])
def test_what_is_checked_is_what_potentials_shows(solve):
    result = solve(EDGES)
    ck.verify(EDGES, result)
    assert not isinstance(vars(result)["potentials"], np.ndarray), "Fractions were built"
    shown = result.potentials
    ck.verify(EDGES, result)
    shown.flags.writeable = True
    shown[0] += TINY
    assert not holds(EDGES, result)
    replaced = solve(EDGES)
    object.__setattr__(replaced, "potentials", shown)
    assert not holds(EDGES, replaced)


def test_the_first_bad_arc_of_a_large_graph_is_named():
    graph = ck.generators.random_digraph(100_000)
    best = ck.min_mean_cycle(graph)
    ck.verify(graph, best)
    weights = graph.weights.copy()
    weights[[graph.num_edges - 1, 140_000]] = -(10**9)
    with pytest.raises(ck.VerificationError, match="edge 140000"):
        ck.verify(ck.DiGraph(graph.sources, graph.targets, weights), best)


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("maximize", [False, True])
def test_cycle_means_pass_exactly_if_their_fields_are_true(weight, maximize):
    rng = random.Random(1)
    for graph in random_graphs(12, WEIGHTS[weight]):
        means = ck.cycle_means(graph, maximize=maximize)
        assert holds(graph, means)
        assert holds(graph, pickle.loads(pickle.dumps(means)))
        if not means:
            continue
        for change in (
            {"exact": [*means.exact[:-1], means.exact[-1] + TINY]},
            {"exact": means.exact[1:]},
            {"component": np.where(np.arange(graph.num_vertices), means.component, len(means))},
            {"_edge_ids": means._edge_ids[:-1]},
            {"_graph": ck.DiGraph(graph.sources, graph.targets, np.full(graph.num_edges, 0.321))},
        ):
            assert not holds(graph, dataclasses.replace(means, **change)), change
        owners = zip(means.component[graph.sources], means.component[graph.targets], strict=True)
        bounds = [means.exact[k] if k == other >= 0 else None for k, other in owners]
        for change in ({"potentials": nudged(rng, means.potentials)}, {"maximize": not maximize}):
            claim = dataclasses.replace(means, **change)
            is_true = proves(graph, claim.potentials, bounds, [1] * len(bounds), claim.maximize)
            assert holds(graph, claim) == is_true

        cycle = rng.choice(means)
        assert holds(graph, cycle)
        assert holds(graph, dataclasses.replace(cycle, maximize=None))
        for change in (*forged_cycles(cycle), {"component": cycle.component[1:]}):
            assert not holds(graph, dataclasses.replace(cycle, **change)), change
        inside = [c for c in simple_cycles(graph) if graph.sources[c[0]] in cycle.component]
        all_tie = len({mean(graph, c) for c in inside}) == 1
        assert holds(graph, dataclasses.replace(cycle, maximize=not maximize)) == all_tie


def test_components_must_be_in_order():
    edges = [(0, 0, 1), (1, 1, 2), (0, 1, 0)]
    other = ck.cycle_means([*edges[:2], (1, 0, 0)])
    with pytest.raises(ck.VerificationError, match="from a later component"):
        ck.verify(edges, other)


@pytest.mark.parametrize("weight", ["ties", "tenths", "subnormal", "near 2^63"])
def test_the_absence_of_cycles_is_proven_exactly_where_it_holds(weight):
    for graph in random_graphs(40, WEIGHTS[weight]):
        cycles = simple_cycles(graph)
        negative = [cycle for cycle in cycles if total(graph.weights, cycle) < 0]
        assert holds(graph, ck.NoCycleError) == holds(graph, ck.NoCycleError("x")) == (not cycles)
        assert holds(graph, None) == (not negative)
        near = reachable(graph, 0)
        assert holds(graph, None, source=0) == all(
            graph.sources[c[0]] not in near for c in negative
        )
        if found := ck.negative_cycle(graph):
            assert holds(graph, found, source=0) == (found.vertices[0] in near)
            with pytest.raises(ck.VerificationError, match="is negative") as caught:
                ck.verify(graph, None, source=found.vertices[0])
            ck.verify(graph, caught.value.cycle, source=found.vertices[0])
        undirected = ck.Graph(graph.sources, graph.targets)
        is_forest = not ck.min_cycle_basis(undirected)
        assert holds(undirected, None) == holds(undirected, ck.NoCycleError) == is_forest


def test_no_cycle_in_a_graph_that_is_not_stored():
    def path(closed):
        def arcs(start, stop):
            sources = np.arange(start, stop if closed else min(stop, 9))
            return sources, (sources + 1) % 10, sources

        return ck.ImplicitDiGraph(10, arcs)

    assert holds(path(closed=False), ck.NoCycleError)
    assert not holds(path(closed=True), ck.NoCycleError)


def test_a_source_must_be_a_vertex_and_belong_to_a_negative_cycle():
    with pytest.raises(ck.InputError, match="'z' is not a vertex"):
        ck.verify(EDGES, None, source="z")
    with pytest.raises(ck.InputError, match="only for the result of negative_cycle"):
        ck.verify(EDGES, ck.min_mean_cycle(EDGES), source="a")


def test_the_verifiers_rounding_is_that_of_python():
    rng, largest = random.Random(2), Fraction(sys.float_info.max)
    for _ in range(2000):
        digits = rng.choice([rng.getrandbits(rng.randint(0, 56)), 2**54 - rng.randint(0, 3)])
        value = Fraction(digits, rng.choice([1, -1, 3])) * Fraction(2) ** rng.randint(-1140, 960)
        down, nearest, up = rounded(value)
        assert nearest == float(value)
        assert exactly(nearest) == Fraction(nearest)
        assert down <= value <= up
        assert up == (down if down == value else math.nextafter(down, math.inf))
    assert rounded(largest + 1) == (largest, largest, math.inf)
    assert rounded(-largest - 2**970) == (-math.inf, -math.inf, -largest)


@pytest.mark.parametrize("mode", [flush_to_zero, lambda: rounding("up"), lambda: rounding("zero")])
def test_the_callers_floating_point_mode_changes_no_verdict(mode):
    graph = ck.DiGraph([0, 1, 2, 1], [1, 2, 0, 0], [1e-310, 3e-310, 4e-310, 9e-310])
    undirected = ck.Graph(graph.sources, graph.targets, graph.weights)
    best, basis = ck.min_mean_cycle(graph), ck.min_cycle_basis(undirected)
    forged = [dataclasses.replace(best, **{name: 5e-310}) for name in ("weight", "value", "lower")]
    true = [best, ck.min_mean_cycle(graph, "karp"), means := ck.cycle_means(graph), means[0], None]
    with mode():
        assert all(holds(graph, result) for result in true)
        assert not any(holds(graph, result) for result in forged)
        assert ck.critical_edges(graph, best).tolist() == [0, 1, 2]
        assert holds(graph, ck.maxplus.eigen(graph))
        assert holds(undirected, basis)
        assert not holds(undirected, dataclasses.replace(basis, weight=5e-310))


@pytest.mark.parametrize("weight", ["ties", "fractions", "floats"])
def test_an_eigenpair_passes_exactly_if_it_solves_its_equation(weight):
    rng = random.Random(3)
    for graph in random_graphs(25, WEIGHTS[weight]):
        near = ck.maxplus.eigen(graph)
        pair = ck.maxplus.eigen(graph, exact=True)
        assert holds(graph, near)
        assert holds(graph, pair)
        assert holds(graph, pair._replace(vector=pair.vector + 7))
        assert not holds(graph, near._replace(value=math.nextafter(near.value, math.inf)))
        assert not holds(graph, pair._replace(vector=np.full(graph.num_vertices, -math.inf)))
        vector = pair.vector.copy()
        v = rng.randrange(len(vector))
        vector[v] = rng.choice([-math.inf, 0, vector[v] + Fraction(1, 7)])
        product = [-math.inf] * len(vector)
        for i, j, w in zip(graph.sources, graph.targets, graph.weights.tolist(), strict=True):
            product[i] = max(product[i], Fraction(w) + vector[j])
        is_true = product == list(vector + pair.value) and max(vector) > -math.inf
        assert holds(graph, pair._replace(vector=vector)) == is_true


def test_an_eigenvalue_must_be_the_greatest():
    lesser = ck.maxplus.Eigenpair(1, np.array([0, -math.inf]))
    with pytest.raises(ck.VerificationError, match="greatest eigenvalue is 3"):
        ck.verify([[1, -math.inf], [-math.inf, 3]], lesser)


@pytest.mark.parametrize(
    "form", [np.array, np.ndarray.tolist, scipy.sparse.csr_array, lambda a: a * 1j]
)
@pytest.mark.parametrize("tolerance", [0.1, 1e-13])
def test_a_balancing_passes_and_a_forged_one_does_not(form, tolerance):
    rng = np.random.default_rng(0)
    entries = rng.normal(size=(9, 9)) * 10.0 ** rng.integers(-2, 3, size=(9, 9))
    entries[0, 1] = 0
    entries[2] *= 1e150
    entries[:, 2] /= 1e150
    matrix = form(entries)
    result = ck.balance(matrix, tolerance)
    assert holds(matrix, result)
    extra = np.zeros((9, 9))
    extra[0, 1] = 1e-30
    for change in (
        {"matrix": result.matrix * (1 + 1e-9)},
        {"matrix": result.matrix + extra},
        {"matrix": result.matrix[:8]},
        {"log_scaling": result.log_scaling + np.arange(9) * 1e-9},
        {"log_scaling": result.log_scaling * np.nan},
        {"imbalance": result.imbalance - 1e-9},
    ):
        assert not holds(matrix, dataclasses.replace(result, **change)), change
