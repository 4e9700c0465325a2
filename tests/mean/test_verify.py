import dataclasses
import math
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck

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
