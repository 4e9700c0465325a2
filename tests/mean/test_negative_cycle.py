import json
from decimal import Decimal

import pytest

import cyclekit as ck
from mean.cycles import WEIGHTS, random_graphs, reachable, simple_cycles, total


@pytest.mark.parametrize("kind", WEIGHTS)
def test_matches_brute_force(kind):
    for graph in random_graphs(150, WEIGHTS[kind]):
        cycles = [c for c in simple_cycles(graph) if total(graph.weights, c) < 0]
        for source, seen in [(None, range(graph.num_vertices)), (0, reachable(graph, 0))]:
            found = ck.negative_cycle(graph, source)
            assert (found is not None) == any(graph.sources[c[0]] in seen for c in cycles)
            if found is not None:
                assert found.vertices[0] in seen
                ck.verify(graph, found)


def test_floats_count_at_their_binary_value_and_decimals_as_written():
    def triangle(number):
        return [(0, 1, number("0.1")), (1, 2, number("0.7")), (2, 0, number("-0.8"))]

    assert ck.negative_cycle(triangle(float)).weight < 0
    assert ck.negative_cycle(triangle(Decimal)) is None


def test_a_cycle_of_weight_zero_is_not_negative():
    assert ck.negative_cycle([(0, 1, 0.1), (1, 2, 6.8), (2, 1, -6.8)]) is None
    assert ck.negative_cycle([(0, 1, 1e308), (1, 2, -1e308), (2, 0, 0.0)]) is None
    assert ck.negative_cycle([(0, 1, 1e308), (1, 2, -1e308), (2, 0, -5e-324)]).weight == -5e-324


def test_an_unknown_source_is_refused():
    with pytest.raises(ck.InputError, match="'c' is not a vertex"):
        ck.negative_cycle([("a", "b", 1)], source="c")


def test_reported_cases(shared):
    cases = json.loads((shared / "cases" / "reports.json").read_text())
    for case in (case for case in cases if case["kind"] == "negative_cycle"):
        floats = list(map(tuple, case["edges"]))
        decimals = [(u, v, Decimal(str(weight))) for u, v, weight in floats]
        assert bool(ck.negative_cycle(floats)) == case["expected"]
        assert bool(ck.negative_cycle(decimals)) == case.get(
            "expected_as_decimals", case["expected"]
        )
