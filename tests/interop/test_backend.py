"""The NetworkX backend. NetworkX reads entry points at import, so dispatch needs a new process."""

import importlib.metadata
import itertools
import os
import random
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from networkx.algorithms.tests.test_cycles import check_independent

from cyclekit import _networkx_backend as backend
from support import run_python

ROOT = Path(__file__).resolve().parents[2]
# These compare with literal lists, which fix one of several lightest bases, or where a cycle
# starts. `test_the_graphs_of_the_pinned_tests` checks their graphs without the ties.
PINNED_TO_ONE_TIE = {
    "test_unweighted_diamond",
    "test_weighted_diamond",
    "test_petersen_graph",
    "test_gh6787_and_edge_attribute_names",
    "test_find_negative_cycle_longer_cycle",
}


@pytest.fixture(scope="module")
def search_path(tmp_path_factory):
    """A PYTHONPATH with pyproject.toml's entry points, for a checkout that is not installed."""
    folder = tmp_path_factory.mktemp("entry_points")
    if not importlib.metadata.entry_points(group="networkx.backends", name="cyclekit"):
        toml = pytest.importorskip("tomllib" if sys.version_info >= (3, 11) else "tomli")
        groups = toml.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
        (info := folder / "cyclekit-0.dist-info").mkdir()
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: cyclekit\nVersion: 0\n")
        (info / "entry_points.txt").write_text(
            "".join(f"[{name}]\ncyclekit = {group['cyclekit']}\n" for name, group in groups.items())
        )
    paths = [folder, Path(__file__).parent, *os.environ.get("PYTHONPATH", "").split(os.pathsep)]
    return os.pathsep.join(os.path.abspath(path) for path in paths if path)


def python(search_path, *arguments, **options):
    environment = os.environ | {"PYTHONPATH": search_path}
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, **options)


def test_networkx_own_tests(search_path, tmp_path):
    modules = [
        "networkx.algorithms.tests.test_cycles",
        "networkx.algorithms.shortest_paths.tests.test_weighted",
    ]
    options = ["--noconftest", "-p", "networkx_plugin", "-p", "no:cacheprovider", "--tb=line"]
    options += ["--junitxml=report.xml", "--pyargs"]
    done = python(search_path, "-m", "pytest", *options, *modules, cwd=tmp_path)
    cases = list(ElementTree.parse(tmp_path / "report.xml").iter("testcase"))
    not_passed = {case.get("name") for case in cases if len(case)}
    assert not_passed <= PINNED_TO_ONE_TIE, done.stdout
    assert len(cases) - len(not_passed) >= 30, done.stdout


def test_importing_networkx_loads_neither_us_nor_numpy(search_path):
    code = (
        "import sys, networkx as nx\n"
        "assert not {'cyclekit', 'numpy'} & set(sys.modules)\n"
        "assert 'cyclekit' in nx.minimum_cycle_basis.__doc__\n"
    )
    done = python(search_path, "-W", "error", "-c", code)
    assert done.returncode == 0, done.stderr


def test_dispatch(search_path):
    code = """
        import pickle, warnings, networkx as nx, pytest
        warnings.simplefilter("error")
        G = nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": 1})])
        print(nx.negative_edge_cycle(G, backend="cyclekit"))
        G[0][1]["weight"] = -2  # NetworkX does not clear its cache for this
        print(nx.negative_edge_cycle(G, backend="cyclekit"))
        G[1][0]["weight"] = float("inf")
        pytest.raises(NotImplementedError, nx.negative_edge_cycle, G, backend="cyclekit")
        nx.config.backend_priority = ["cyclekit"]
        print(nx.negative_edge_cycle(G), nx.is_strongly_connected(G))  # both run in NetworkX
        pytest.raises(nx.NetworkXNotImplemented, nx.minimum_cycle_basis, G)
    """
    assert run_python(code, PYTHONPATH=search_path).split() == ["False", "True", "False", "True"]


def test_the_example_in_the_manual(search_path, tmp_path):
    page = (ROOT / "docs" / "interop.md").read_text()
    (tmp_path / "example.txt").write_text(page.split("```pycon")[1].split("```")[0])
    done = python(search_path, "-m", "doctest", tmp_path / "example.txt")
    assert done.returncode == 0, done.stdout


def random_graph(kind, seed, lowest):
    rng = random.Random(seed)
    graph = nx.empty_graph(7, kind)
    for _ in range(rng.randrange(14)):
        data = {"weight": rng.randint(lowest, 9)} if rng.random() < 0.8 else {}
        graph.add_edge(*rng.sample(range(7), 2), **data)
    return graph


def basis_weights(graph, cycles, weight):
    return sorted(
        sum(graph[u][v].get(weight, 1) for u, v in nx.utils.pairwise(cycle, cyclic=True))
        for cycle in cycles
    )


def assert_minimum_basis(graph, weight):
    ours = backend.minimum_cycle_basis(graph, weight)
    theirs = nx.minimum_cycle_basis(graph, weight)
    assert basis_weights(graph, ours, weight) == basis_weights(graph, theirs, weight)
    if ours:
        check_independent(ours)


@pytest.mark.parametrize("weight", [None, "weight", "absent"])
def test_bases_agree_with_networkx(weight):
    for seed in range(30):
        assert_minimum_basis(random_graph(nx.Graph, seed, 1), weight)
    assert backend.minimum_cycle_basis(nx.Graph([(4, 4)]), weight) == [[4]]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_negative_cycles_agree_with_networkx(kind):
    def lightest(u, v, data):
        return min(
            d.get("weight", 1) for d in (data.values() if kind().is_multigraph() else [data])
        )

    outcomes = set()
    for seed, weight in itertools.product(range(60), ["weight", lightest]):
        graph = random_graph(kind, seed, -6)
        assert backend.negative_edge_cycle(graph, weight) is nx.negative_edge_cycle(graph, weight)
        reached = graph.subgraph(nx.descendants(graph, 0) | {0}).copy()
        outcomes.add(expected := nx.negative_edge_cycle(reached))
        if expected:
            cycle = backend.find_negative_cycle(graph, 0, weight)
            assert cycle[0] == cycle[-1]
            assert sum(lightest(u, v, reached[u][v]) for u, v in itertools.pairwise(cycle)) < 0
        else:
            with pytest.raises(nx.NetworkXError, match="No negative cycles detected"):
                backend.find_negative_cycle(graph, 0, weight)
    assert outcomes == {False, True}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_short_cycles_agree_with_networkx(kind, monkeypatch):
    def canonical(cycles):
        turned = [c[c.index(min(c)) :] + c[: c.index(min(c))] for c in cycles]
        return sorted(c if kind().is_directed() else min(c, c[:1] + c[:0:-1]) for c in turned)

    monkeypatch.setattr(backend, "_CYCLES_AT_A_TIME", 2)
    for seed in range(40):
        graph = random_graph(kind, seed, -6)
        graph.add_edges_from([(seed % 7, seed % 7)] * (seed % 3))
        for bound in (0, 1, 2, 3, 10**30):
            ours = list(backend.simple_cycles(graph, bound))
            assert canonical(ours) == canonical(nx.simple_cycles(graph, bound))
            assert sorted(ours, key=len) == ours
        if kind is nx.Graph:
            assert backend.girth(graph) == nx.girth(graph)
    with pytest.raises(NotImplementedError):
        backend.simple_cycles(graph)


def test_the_graphs_of_the_pinned_tests():
    diamond = nx.Graph([(1, 2), (2, 3), (3, 4), (4, 1), (2, 4, {"weight": 5})])
    crossed = nx.cycle_graph(4)
    crossed.add_weighted_edges_from([(0, 2, 10), (1, 3, 10)])
    for graph, weight in itertools.product(
        [diamond, crossed, nx.petersen_graph()], [None, "weight"]
    ):
        assert_minimum_basis(graph, weight)
    two_rings = nx.cycle_graph(5, nx.DiGraph)
    nx.add_cycle(two_rings, [3, 5, 6, 7, 8, 9])
    two_rings.add_edge(1, 2, weight=-30)
    assert backend.find_negative_cycle(two_rings, 1) == [1, 2, 3, 4, 0, 1]
    assert set(backend.find_negative_cycle(two_rings, 7)) == {0, 1, 2, 3, 4}


def test_an_unknown_source():
    with pytest.raises(nx.NodeNotFound):
        backend.find_negative_cycle(nx.path_graph(2), 5)


@pytest.mark.parametrize("weight", [float("inf"), float("nan"), "1", None, 2**70, Decimal("1e-30")])
@pytest.mark.parametrize("function", [backend.minimum_cycle_basis, backend.negative_edge_cycle])
def test_weights_that_are_declined(function, weight):
    with pytest.raises(NotImplementedError):
        function(nx.Graph([(0, 1, {"w": weight}), (1, 2), (2, 0)]), "w")


@pytest.mark.parametrize("weight", ["weight", len])
def test_the_basis_declines_negative_weights_and_functions(weight):
    with pytest.raises(NotImplementedError):
        backend.minimum_cycle_basis(nx.Graph([(0, 1, {"weight": -1})]), weight)
