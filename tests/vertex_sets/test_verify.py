"""Forges every field of a result and of its certificate."""

import dataclasses
import itertools
import math
import random

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._core import Run
from cyclekit._core import vertex_sets as native
from vertex_sets.brute_force import build, optimum, random_graph, random_problem

both_ways = pytest.mark.parametrize("directed", [True, False])


def forgeries(graph, cut):
    """Yields false values for the fields of an honest result that is not optimal."""
    kept = [v for v in graph.labels if v not in cut.vertices and v not in cut.protected]
    first, n = cut.vertices[0], graph.num_vertices

    def order(change):
        return None if cut.order is None else change(cut.order)

    yield {"vertices": cut.vertices[1:]}
    yield {"vertices": [*cut.vertices, first]}
    yield {"vertices": [*cut.vertices[1:], n]}
    yield {
        "vertices": cut.vertices[1:],
        "weight": cut.weight - cut.costs[first],
        "order": order(lambda old: [first, *old]),
    }
    yield {
        "vertices": [*cut.vertices, kept[0]],
        "weight": cut.weight + cut.costs[kept[0]],
        "order": order(lambda old: [v for v in old if v != kept[0]]),
        "minimal": True,
    }
    for weight in (cut.weight - 1, cut.weight + 1, math.nan, "1"):
        yield {"weight": weight}
    for lower in (cut.lower + 1, -1, math.nan):
        yield {"lower": lower}
        yield {"certified_lower": lower}
        yield {"lower": lower, "certified_lower": lower}
    yield {"optimal": True}
    yield {"optimal": True, "lower": cut.weight, "certified_lower": cut.weight}
    yield {"lower": cut.weight + 1, "bound_kind": "branching"}
    yield {"bound_kind": "trusted"}
    yield {"bound_kind": "branching", "method": "greedy"}
    yield {"method": "oracle"}
    yield {"order": kept if cut.order is None else None}
    if cut.order is not None:
        for wrong in (cut.order[::-1], cut.order[1:], [first, *cut.order[1:]]):
            yield {"order": wrong}
    for costs in (None, cut.costs[1:], [-1] * n, [cost + 1 for cost in cut.costs]):
        yield {"costs": costs}
    yield {"costs": [cost * (v in cut.vertices) for v, cost in enumerate(cut.costs)]}
    yield {"protected": [first]}
    yield {"protected": [n]}
    yield {"certificate": None}
    for field in dataclasses.fields(cut.certificate):
        values = getattr(cut.certificate, field.name)
        for wrong in (np.append(values, 2**40), np.append(values, -1), np.append(values, 0.5)):
            yield {"certificate": dataclasses.replace(cut.certificate, **{field.name: wrong})}


@both_ways
def test_each_forged_field_is_rejected(directed):
    graph = random_graph(random.Random(1), 120, directed, 4)
    cut = ck.feedback_vertex_set(graph, costs=[2 + v % 5 for v in range(120)], protected=[7])
    assert not cut.optimal
    ck.verify(graph, cut, strict=True)
    forged = set()
    for changes in forgeries(graph, cut):
        with pytest.raises(ck.VerificationError):
            ck.verify(graph, dataclasses.replace(cut, **changes))
        forged |= set(changes)
    assert forged == {field.name for field in dataclasses.fields(cut)}


def test_a_bound_from_branching_passes_only_without_strict():
    graph = random_graph(random.Random(1), 120, True, 4)
    cut = ck.feedback_vertex_set(graph)
    claimed = dataclasses.replace(cut, lower=cut.weight, optimal=True, bound_kind="branching")
    ck.verify(graph, claimed)
    with pytest.raises(ck.VerificationError, match="no certificate for the lower bound beyond"):
        ck.verify(graph, claimed, strict=True)


def proven(graph, costs, protected, **lists):
    """Returns the bound that the compiled check finds in these lists, or None if it refuses."""
    short = ("steps", "enumerated", "row_vertices")
    fields = dict.fromkeys((*short, "demands", "shares", "shifts", "fraction_bits"), ())
    fields |= {"row_offsets": [0], "packing_offsets": [0]} | lists
    arrays = {k: np.array(v, np.int32 if k in short else np.int64) for k, v in fields.items()}
    arguments = isinstance(graph, ck.DiGraph), np.array(costs), np.array(protected, np.int32)
    try:
        return native.check_bound(graph._data.native, *arguments, arrays, Run(1, None))["integer"]
    except ck.InputError:
        return None


def small_problems(directed, count):
    for seed in range(count):
        graph, options = random_problem(seed, range(4, 8), directed, 2)
        rng = random.Random(seed)
        costs = [rng.choice([2, 2, 2, 3]) for _ in graph.labels]
        yield rng, graph, costs, options["protected"], optimum(graph, costs, options["protected"])


@both_ways
def test_no_series_of_steps_proves_too_much(directed):
    """Tries every step after each of a random series, and enumerates whatever is left."""
    accepted = set()
    for rng, graph, costs, protected, best in small_problems(directed, 25):
        steps = []
        for _ in range(3):
            valid = []
            for step in itertools.product(range(7), graph.labels, graph.labels):
                if proven(graph, costs, protected, steps=[*steps, *step]) is None:
                    continue
                valid.append(step)
                accepted.add(step[0])
                for enumerated in (
                    [],
                    *([v] for v in graph.labels if step[0] > 2 or step[1] == step[2]),
                ):
                    bound = proven(
                        graph, costs, protected, steps=[*steps, *step], enumerated=enumerated
                    )
                    assert bound is None or bound <= best
            steps += rng.choice(valid or [()])
    assert accepted == ({0, 1, 2, 4, 5} if directed else {0, 3, 4, 5})


@both_ways
def test_no_packing_proves_too_much(directed):
    accepted = 0
    for rng, graph, costs, protected, best in small_problems(directed, 40):
        for _ in range(100):
            row = rng.choices(graph.labels, k=rng.randrange(1, 5))
            bound = proven(
                graph,
                costs,
                protected,
                row_offsets=[0, len(row)],
                row_vertices=row,
                demands=[rng.randrange(5)],
                shares=[rng.randrange(8)],
                packing_offsets=[0, 1],
                shifts=[rng.randrange(2)],
                fraction_bits=[rng.randrange(2)],
            )
            assert bound is None or bound <= best
            accepted += bound is not None
    assert accepted > 10


def test_a_certificate_cannot_ask_for_exponential_time_or_quadratic_memory():
    ring = build(40, [(v, (v + 1) % 40) for v in range(40)])
    assert proven(ring, [1] * 40, []) == 1
    assert proven(ring, [1] * 40, [], enumerated=[0]) is None
    complete = build(12, list(itertools.permutations(range(12), 2)))
    assert proven(complete, [1] * 12, [], steps=[1, 0, 0]) is None
