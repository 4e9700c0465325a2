"""The certificate of the lower bound: true ones pass strictly, and no false bound passes."""

import dataclasses
import operator
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from feedback.brute_force import WEIGHTS, optimum, random_case

replace = dataclasses.replace


def claiming(result, bound):
    return replace(
        result, lower=bound, certified_lower=bound, bound_kind="certified", optimal=False
    )


def heavy_cut(case):
    """A valid result with a poor cut, so that a false bound is not refuted by the cut's weight."""
    return ck.feedback_arc_set(case.graph, "spectral", 0, **case.options)


def mutations(certificate, n, rng):
    """Each field in turn, changed in ways that mostly keep its form."""
    for field in dataclasses.fields(certificate):
        value = getattr(certificate, field.name)
        if field.name == "uses_budgets":
            yield replace(certificate, uses_budgets=not value)
            continue
        changed = [np.append(value, rng.randrange(n)), value[1:], value[::-1], 2 * value, value + 1]
        for _ in range(4 if len(value) else 0):
            one = value.copy()
            one[rng.randrange(len(one))] = rng.choice([rng.randrange(n), -1, 0, 2**31 - 1])
            changed.append(one)
        yield from (replace(certificate, **{field.name: new}) for new in changed)


def contracting(certificate, entering, leaving):
    offsets = np.array([0, len(entering), len(entering) + len(leaving)])
    return replace(certificate, contraction_offsets=offsets, contracted=entering + leaving)


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("constrained", [False, True])
def test_packed_and_reduced_graphs_verify_strictly(kind, constrained):
    packed = 0
    for seed in range(4):
        case = random_case(seed, kind, 50, least_vertices=40, density=4, constrained=False)
        if constrained:
            case = case._replace(
                protected=[e for e, (u, v, _) in enumerate(case.arcs[:30]) if u < v]
            )
            fairest = ck.minmax_feedback_arc_set(case.graph, **case.options)
            peak = max(case.loads(fairest.edge_ids))
            case = case._replace(budget=([peak, float("inf")] * 25)[: case.n])
        for method in ("auto", "greedy", "spectral"):
            result = ck.feedback_arc_set(case.graph, method, **case.options)
            assert (result.bound_kind, result.certified_lower) == ("certified", result.lower)
            ck.verify(case.graph, pickle.loads(pickle.dumps(result)), strict=True)
            packed += len(result.certificate.shares) > 0
    assert packed


@pytest.mark.parametrize("kind", ["unit", "small", "fraction", "float", "wide"])
def test_no_forged_certificate_proves_more_than_the_optimum(kind):
    rng = random.Random(kind)
    tried = 0
    for seed in range(14):
        case = random_case(seed, kind, 11, least_vertices=5 if seed % 2 else 11, density=4)
        if (best := optimum(case, operator.add)) is None:
            continue
        graph, poor = case.graph, heavy_cut(case)
        false_bound = best + min(Fraction(w) for _, _, w in case.arcs if w) / 6
        if sum(case.loads(poor.edge_ids)) < false_bound:
            continue
        true = ck.feedback_arc_set(graph, **case.options).certificate
        forged = [true, *mutations(true, case.n, rng)]
        forged += [contracting(poor.certificate, [v], []) for v in range(case.n)]
        forged += [contracting(poor.certificate, [], [v]) for v in range(case.n)]
        for certificate in forged:
            with pytest.raises(ck.VerificationError, match=r"certificate|out of range"):
                ck.verify(graph, replace(claiming(poor, false_bound), certificate=certificate))
            tried += 1
    assert tried > 200


@pytest.fixture(scope="module")
def packed():
    graph = ck.generators.random_digraph(60)
    result = ck.feedback_arc_set(graph)
    assert len(result.certificate.shares) > 50
    assert result.lower + 1 < result.weight
    return graph, result


def test_a_bound_raised_by_one_is_rejected(packed):
    graph, result = packed
    raised = result.lower + 1
    for forged in (
        replace(result, lower=raised),
        replace(result, certified_lower=raised),
        claiming(result, raised),
        replace(claiming(result, result.weight), optimal=True),
        replace(result, certificate=None),
        replace(result, bound_kind=None),
        replace(result, bound_kind="trusted"),
        replace(result, lower=raised, bound_kind="branching", method="greedy"),
        replace(result, certificate=result),
    ):
        with pytest.raises(ck.VerificationError):
            ck.verify(graph, forged)


def test_inflated_shares_and_units_prove_nothing_more(packed):
    graph, result = packed
    true = result.certificate
    for changes in (
        {"shares": true.shares * 2},
        {"shares": np.full_like(true.shares, 2**63 - 1)},
        {"shares": np.append(2**40, true.shares[1:])},
        {"shifts": true.shifts + 1},
        {"shifts": true.shifts + 2000},
        {"shifts": true.shifts + 2**40},
        {"fraction_bits": true.fraction_bits - 1},
        {"fraction_bits": true.fraction_bits + 200},
    ):
        forged = replace(claiming(result, result.lower + 1), certificate=replace(true, **changes))
        with pytest.raises(ck.VerificationError):
            ck.verify(graph, forged)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"enumerated": [0]}, "too large"),
        ({"contraction_offsets": np.zeros(2_000_001, int)}, "too many rounds"),
        ({"contraction_offsets": [0, 0]}, "half a round"),
        ({"contraction_offsets": [0, 1, 1], "contracted": [0]}, "may not be contracted"),
        ({"cycle_offsets": [0, 2**40]}, "offsets"),
        ({"cycle_vertices": [0.5]}, "not a list of integers"),
    ],
)
def test_a_certificate_cannot_ask_for_unbounded_work(changes, reason):
    graph = ck.generators.random_rows(30)
    result = ck.feedback_arc_set(graph, "greedy")
    with pytest.raises(ck.VerificationError, match=reason):
        ck.verify(graph, replace(result, certificate=replace(result.certificate, **changes)))


def test_a_whole_cycle_cannot_be_contracted_nor_a_component_counted_twice():
    ring = ck.DiGraph([0, 1, 2], [1, 2, 0])
    result = ck.feedback_arc_set(ring, "greedy")
    for certificate, reason in (
        (contracting(result.certificate, [0, 1, 2], []), "whole cycle"),
        (replace(result.certificate, enumerated=[0, 1]), "two proofs"),
    ):
        with pytest.raises(ck.VerificationError, match=reason):
            ck.verify(ring, replace(result, certificate=certificate))


@pytest.mark.parametrize("constraint", [{"protected": [1]}, {"budget": [100, 100, 0]}])
def test_a_bound_that_rests_on_a_constraint_falls_with_it(constraint):
    ring = ck.DiGraph([0, 1, 2], [1, 2, 0], [100, 1, 100])
    result = ck.feedback_arc_set(ring, **constraint)
    assert (result.certified_lower, result.optimal) == (100, True)
    ck.verify(ring, result, strict=True)
    with pytest.raises(ck.VerificationError):
        ck.verify(ring, replace(result, protected=np.zeros(0, int), budget=None))


def test_only_a_bound_from_branching_is_left_unchecked():
    graph = ck.generators.small_world(50, 10, 0.5, seed=8)
    result = ck.feedback_arc_set(graph, "exact")
    assert (result.optimal, result.bound_kind) == (True, "branching")
    assert 0.9 * result.lower < result.certified_lower < result.lower
    ck.verify(graph, result)
    with pytest.raises(ck.VerificationError, match=f"bound beyond {result.certified_lower}"):
        ck.verify(graph, result, strict=True)


def test_a_result_from_before_certificates_passes_only_without_strict(packed):
    graph, result = packed
    old = replace(result, certificate=None, certified_lower=0, bound_kind=None)
    ck.verify(graph, old)
    with pytest.raises(ck.VerificationError, match="no certificate for the lower bound"):
        ck.verify(graph, old, strict=True)


def test_one_needless_arc_in_a_large_cut_is_found():
    n = 3000
    arcs = [(v, v + 1) for v in range(n)] + [(v + 1, v) for v in range(n)] + [(n + 1, n)]
    result = ck.feedback_arc_set(graph := ck.DiGraph(*zip(*arcs, strict=True)))
    ids = np.append(result.edge_ids, 2 * n)
    forged = replace(
        result, edge_ids=ids, edges=[arcs[e] for e in ids], weight=n + 1, optimal=False
    )
    with pytest.raises(ck.VerificationError, match="can be put back"):
        ck.verify(graph, forged)


def test_the_bound_says_something_on_dense_and_on_large_random_graphs():
    rng = np.random.default_rng(0)
    table = np.floor(rng.lognormal(3, 2, (200, 200))).astype(int) * (1 - np.eye(200, dtype=int))
    net = np.maximum(table - table.T, 0)
    for graph, share in ((net, 0.7), (ck.generators.random_digraph(20_000), 0.25)):
        result = ck.feedback_arc_set(graph)
        assert result.certified_lower > share * result.weight
        ck.verify(graph, result, strict=True)
