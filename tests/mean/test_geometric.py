import dataclasses
import decimal
import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import cyclekit as ck
from cyclekit import _core
from cyclekit._graph import internals
from mean.cycles import random_graphs, simple_cycles

POSITIVE = {
    "ties": lambda rng: rng.choice([1, 2, 4, 6, 9]),
    "rates": lambda rng: Decimal(rng.randint(990, 1010)) / 1000,
    "near ties": lambda rng: 2**62 + rng.randint(0, 2000),
    "all magnitudes": lambda rng: math.ldexp(1 + rng.random(), rng.randint(-1074, 1022)),
}


@pytest.mark.parametrize("kind", POSITIVE)
def test_bounds_hold_against_exact_products(kind):
    for graph in random_graphs(50, POSITIVE[kind], most_vertices=5):
        cycles = simple_cycles(graph)
        if not cycles:
            continue

        def power(cycle, graph=graph):
            """The geometric mean to the 60th power, which every length divides."""
            return math.prod(map(Fraction, graph.weights[cycle].tolist())) ** (60 // len(cycle))

        for solve, best in [(ck.min_geometric_mean_cycle, min), (ck.max_geometric_mean_cycle, max)]:
            result, optimum = solve(graph), best(map(power, cycles))
            assert Fraction(result.lower) ** 60 <= optimum <= Fraction(result.upper) ** 60
            assert result.upper - result.lower <= 4 * math.ulp(result.upper)
            assert power(result.edge_ids) == optimum or not result.optimal
            assert result.optimal or kind != "all magnitudes"
            ck.verify(graph, result)


def test_the_cores_logarithm_errs_by_less_than_one_unit():
    rng = random.Random(0)
    floats = [5e-324, 1.0, 1 - 2**-53, 2 - 2**-52, 1.7976931348623157e308]
    floats += [math.ldexp(1 + rng.random(), rng.randint(-1074, 1022)) for _ in range(500)]
    integers = [1, 3, 2**63 - 1] + [rng.randrange(1, 2**63) for _ in range(500)]
    context = decimal.Context(prec=50)
    for weights in (floats, integers):
        graph = ck.DiGraph([0] * len(weights), [0] * len(weights), weights)
        logs = _core.mean.log_weights(internals(graph).native, _core.Run(1, None)).tolist()
        for weight, log in zip(weights, logs, strict=True):
            assert abs(Fraction(context.ln(Decimal(weight))) * 2**_core.mean.LOG_BITS - log) < 0.7


def test_weights_must_be_positive():
    with pytest.raises(ck.InputError, match=r"edge 1 \('b', 'a'\).*positive"):
        ck.min_geometric_mean_cycle([("a", "b", 1), ("b", "a", 0)])


@pytest.mark.parametrize(
    "change",
    [
        {"potentials": [0, 0]},
        {"lower": 4.1, "value": 4.1, "upper": 4.2},
        {"value": 3.0},
        {"maximize": True},
    ],
)
def test_verify_rejects_tampering(change):
    edges = [("a", "b", 2), ("b", "a", 8), ("a", "a", 5), ("a", "b", 3)]
    with pytest.raises(ck.VerificationError):
        ck.verify(edges, dataclasses.replace(ck.min_geometric_mean_cycle(edges), **change))
