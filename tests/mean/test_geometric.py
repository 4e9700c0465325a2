import dataclasses
import decimal
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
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
            assert result.product ** (60 // len(result)) == power(result.edge_ids)
            assert result.optimal or kind != "all magnitudes"
            ck.verify(graph, result)


WIDE = {
    "reciprocals": lambda rng: 1 / (Decimal(rng.randint(900, 1100)) / 1000),
    "fractions": lambda rng: Fraction(rng.randint(1, 10**12), rng.randint(1, 10**12)),
    "near ties": lambda rng: 1 + Fraction(rng.randint(0, 50), 10**17 + rng.randint(0, 10**9)),
    "large integers": lambda rng: rng.randint(1, 2**90),
    "beside floats": lambda rng: rng.choice([rng.random() + 0.1, 1 / Decimal(rng.randint(1, 9))]),
    "beyond floats": lambda rng: Fraction(7, 3) ** rng.randint(-1500, 1500),
}


@pytest.mark.parametrize("kind", WIDE)
def test_weights_that_do_not_fit_in_int64(kind):
    rng = random.Random(kind)
    for shape in random_graphs(25, lambda _: 1, most_vertices=4):
        cycles = simple_cycles(shape)
        if not cycles:
            continue
        weights = [WIDE[kind](rng) for _ in range(shape.num_edges)]
        edges = list(zip(shape.sources.tolist(), shape.targets.tolist(), weights, strict=True))

        def product(cycle, weights=weights):
            return math.prod(Fraction(weights[edge]) for edge in cycle)

        for solve, best in [(ck.min_geometric_mean_cycle, min), (ck.max_geometric_mean_cycle, max)]:
            result = solve(edges)
            optimum = best(product(cycle) ** (12 // len(cycle)) for cycle in cycles)
            assert Fraction(result.lower) ** 12 <= optimum
            assert result.upper == math.inf or optimum <= Fraction(result.upper) ** 12
            if kind != "beyond floats":
                assert result.upper - result.lower <= 4 * math.ulp(result.upper)
            assert result.product == product(result.edge_ids)
            assert result.product ** (12 // len(result)) == optimum or not result.optimal
            assert result.optimal or kind not in ("fractions", "large integers")
            ck.verify(edges, result)


ASK = 1 / Decimal("0.91")
RATES = [("A", "B", Decimal("0.9")), ("B", "A", ASK)]


@pytest.mark.parametrize(
    "make",
    [
        lambda: iter(RATES),
        lambda: nx.DiGraph((u, v, {"weight": w}) for u, v, w in RATES),
        lambda: pd.DataFrame(RATES, columns=["source", "target", "weight"]),
        lambda: np.array([[math.inf, Decimal("0.9")], [ASK, math.inf]]),
    ],
)
def test_long_decimals_from_each_kind_of_input(make):
    result = ck.max_geometric_mean_cycle(make())
    assert result.product == Fraction(9, 10) * Fraction(ASK)
    assert result.weight == Fraction(9, 10) + Fraction(ASK)
    assert pickle.loads(pickle.dumps(result)) == result
    ck.verify(make(), result)


def test_long_decimals_in_a_file_count_as_floats(tmp_path):
    (tmp_path / "rates.txt").write_text(f"A B 0.9\nB A {ASK}\n")
    graph = ck.read(tmp_path / "rates.txt")
    result = ck.max_geometric_mean_cycle(graph)
    assert result.product == Fraction(0.9) * Fraction(float(ASK))
    ck.verify(graph, result)


def test_a_mean_far_beyond_floats():
    edges = [(0, 0, Fraction(10) ** 20000), (1, 1, Fraction(10) ** -20000)]
    high, low = ck.max_geometric_mean_cycle(edges), ck.min_geometric_mean_cycle(edges)
    assert (high.vertices, high.upper, low.vertices, low.lower) == ([0], math.inf, [1], 0)
    ck.verify(edges, high)
    ck.verify(edges, low)


def test_the_product_of_a_long_cycle():
    ring = [(k, (k + 1) % 100, Fraction(k + 2, k + 1)) for k in range(100)]
    assert ck.min_geometric_mean_cycle(ring).product == 101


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


@pytest.mark.parametrize("weight", [0, -ASK])
def test_weights_must_be_positive(weight):
    with pytest.raises(ck.InputError, match=r"edge 1 \('b', 'a'\).*positive"):
        ck.min_geometric_mean_cycle([("a", "b", 1), ("b", "a", weight)])


@pytest.mark.parametrize(
    "change",
    [
        {"potentials": [0, 0]},
        {"lower": 4.1, "value": 4.1, "upper": 4.2},
        {"value": 3.0},
        {"maximize": True},
        {"factors": np.array([4.0, 4.0])},
        {"weight": 11},
    ],
)
@pytest.mark.parametrize("loop", [5, 5 + Fraction(1, 3**50)])
def test_verify_rejects_tampering(change, loop):
    edges = [("a", "b", 2), ("b", "a", 8), ("a", "a", loop), ("a", "b", 3)]
    with pytest.raises(ck.VerificationError):
        ck.verify(edges, dataclasses.replace(ck.min_geometric_mean_cycle(edges), **change))
