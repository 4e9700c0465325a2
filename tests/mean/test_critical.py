"""Critical arcs and slacks against brute force, their command, and the recipe that uses them."""

import doctest
import json
import math
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._cli import main
from cyclekit._critical import CriticalArcs
from mean.cycles import TIMES, WEIGHTS, random_graphs, simple_cycles, total

ROOT = Path(__file__).resolve().parents[2]
# Two cycles of mean 2 share a vertex. The arc from c to d can have slack 0, but is on no cycle.
TIED = [("a", "b", 1), ("b", "a", 3), ("b", "c", 2), ("c", "b", 2), ("c", "d", 2), ("a", "a", 5)]


def solved(weight, time, maximize):
    solvers = (ck.min_ratio_cycle, ck.max_ratio_cycle)
    solve = (solvers if time else (ck.min_mean_cycle, ck.max_mean_cycle))[maximize]
    for graph in random_graphs(25, WEIGHTS[weight], TIMES.get(time)):
        try:
            yield graph, solve(graph)
        except (ck.NoCycleError, ck.InputError):  # The latter is for a cycle of time 0.
            continue


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("time", [None, *TIMES])
@pytest.mark.parametrize("maximize", [False, True])
def test_critical_arcs_and_slacks_match_brute_force(weight, time, maximize):
    count = 0
    for graph, best in solved(weight, time, maximize):
        times = graph.times if time else np.ones(graph.num_edges, dtype=int)
        cycles = simple_cycles(graph)
        values = [total(graph.weights, cycle) / total(times, cycle) for cycle in cycles]
        optimum = max(values) if maximize else min(values)
        critical = {
            e for c, value in zip(cycles, values, strict=True) if value == optimum for e in c
        }
        assert ck.critical_edges(graph, best).tolist() == sorted(critical)

        slacks, p = ck.slack(graph, best).tolist(), best.potentials
        arcs = zip(
            graph.sources, graph.targets, graph.weights.tolist(), times.tolist(), strict=True
        )
        for slack, (u, v, w, t) in zip(slacks, arcs, strict=True):
            exact = (Fraction(w) + p[u] - p[v] - optimum * Fraction(t)) * (-1 if maximize else 1)
            assert (slack == 0) == (exact == 0)
            if slack == math.inf:
                assert exact > 1.79e308
            else:
                assert abs(Fraction(slack) - exact) <= exact / 2**50 + Fraction(5e-324)
        count += 1
    assert count > 2


@pytest.mark.parametrize("method", ["howard", "parametric", "karp", "two_pass"])
def test_the_critical_arcs_do_not_depend_on_the_method_or_the_input(method):
    assert ck.critical_edges(TIED, ck.min_mean_cycle(TIED, method)).tolist() == [0, 1, 2, 3]
    matrix = np.array([[5, 1, 9], [3, 9, 2], [9, 2, 9]])
    assert ck.critical_edges(matrix, ck.min_mean_cycle(matrix, method)).tolist() == [1, 3, 5, 7]
    unweighted = ck.min_mean_cycle(TIED, method, weight=None)
    assert ck.critical_edges(TIED, unweighted, weight=None).tolist() == [0, 1, 2, 3, 5]


def test_an_enclosure_has_slacks_but_no_critical_arcs():
    graph = ck.generators.random_digraph(50, scaled=True)
    rough = ck.min_mean_cycle(graph, "balancing", epsilon=0.1)
    assert not rough.optimal
    p = rough.potentials.astype(float)
    expected = graph.weights + p[graph.sources] - p[graph.targets] - rough.lower
    assert ck.slack(graph, rough) == pytest.approx(expected, abs=1e-9)
    with pytest.raises(ck.InputError, match="need a proven optimum"):
        ck.critical_edges(graph, rough)


@pytest.mark.parametrize("function", [ck.slack, ck.critical_edges])
def test_a_result_of_another_graph_or_kind_is_refused(function):
    with pytest.raises(ck.InputError, match=r"not a result for this graph.*edge 6"):
        function([*TIED, ("d", "d", 0)], ck.min_mean_cycle(TIED))
    with pytest.raises(ck.InputError, match="not a CycleMeans"):
        function(TIED, ck.cycle_means(TIED))


def test_the_command_prints_stores_and_verifies_the_critical_arcs(tmp_path, capsys):
    def run(*words):
        return main(list(map(str, words))), "".join(capsys.readouterr())

    ck.write(ck.DiGraph.from_edges(TIED), path := tmp_path / "tied.csv")
    assert "4 of 6 arcs, through 3 vertices" in run("mean", "--critical", path)[1]
    stored = json.loads(run("mean", "--critical", "--json", path)[1])
    assert stored["critical_edge_ids"] == [0, 1, 2, 3]
    for change, status, text in (
        ({}, 0, "the minimum mean is 2, with 4 critical arcs"),
        ({"critical_edge_ids": [0, 1, 2]}, 1, "edge 3 lies on an optimal cycle"),
        ({"critical_edge_ids": [0, 1, 2, 3, 4]}, 1, "edge 4 lies on no optimal cycle"),
        ({"critical_edge_ids": [0, 1, 2, 3, 3]}, 1, "rising order"),
        ({"critical_edges": stored["critical_edges"][::-1]}, 1, "do not match"),
        ({"critical_edge_ids": None}, 2, "critical_edge_ids must be"),
    ):
        (tmp_path / "result.json").write_text(json.dumps(stored | change))
        outcome = run("verify", "--strict", path, tmp_path / "result.json")
        assert (outcome[0], text in outcome[1]) == (status, True), outcome

    path.write_text("source,target,weight\na,b,1\n")
    (tmp_path / "result.json").write_text(run("mean", "--critical", "--json", path)[1])
    assert run("verify", path, tmp_path / "result.json")[0] == 0


@pytest.mark.parametrize("size", [3, 30])
def test_the_picture_marks_only_critical_arcs(size):
    pytest.importorskip("matplotlib")
    from matplotlib.figure import Figure

    torus = ck.generators.directed_torus(size)
    graph = ck.DiGraph(torus.sources, torus.targets, torus.weights > 2000)
    critical = ck.critical_edges(graph, best := ck.max_mean_cycle(graph))
    axes = ck.plot(graph, CriticalArcs(best, critical), ax=Figure().add_subplot())
    assert f"with {len(critical):,} critical arcs" in axes.get_title("left")
    (marked,) = (lines for lines in axes.collections if lines.get_gid() == "marked")
    drawn = re.search(r"Drawn: (\d+) of", " ".join(text.get_text() for text in axes.texts))
    assert (drawn is None) == (size == 3)
    assert len(marked.get_segments()) == (int(drawn[1]) if drawn else len(critical))


def test_the_dataflow_recipe_gives_every_known_period(shared, monkeypatch):
    monkeypatch.chdir(ROOT)
    page, recipe = (ROOT / "docs" / "recipes" / "dataflow.md").read_text("utf-8"), {}
    for example in doctest.DocTestParser().get_examples(page):
        exec(example.source, recipe)
    folder = shared / "data" / "dataflow"
    periods = json.loads((folder / "expected.json").read_text())
    assert periods
    for name, entry in periods.items():
        assert recipe["period"](folder / name) == Fraction(entry["period"]), name
