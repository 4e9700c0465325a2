import dataclasses
import pickle

import numpy as np
import pytest

import cyclekit as ck
from mean.cycles import WEIGHTS, mean, random_graphs, reachable, simple_cycles


@pytest.mark.parametrize("kind", WEIGHTS)
def test_matches_brute_force(kind):
    for graph in random_graphs(60, WEIGHTS[kind]):
        reach = [reachable(graph, v) for v in range(graph.num_vertices)]
        by_component = {}
        for cycle in simple_cycles(graph):
            u = graph.sources[cycle[0]]
            members = tuple(v for v in sorted(reach[u]) if u in reach[v])
            by_component.setdefault(members, []).append(mean(graph, cycle))
        for best in (min, max):
            means = ck.cycle_means(graph, maximize=best is max)
            found = {tuple(cycle.component): cycle.exact for cycle in means}
            assert found == {members: best(values) for members, values in by_component.items()}
            ck.verify(graph, means)


def test_the_result_is_the_same_for_any_thread_count_and_pickles():
    rng = np.random.default_rng(0)
    sources = rng.integers(6000, size=18_000)
    graph = ck.DiGraph(sources, sources // 6 * 6 + rng.integers(6, size=18_000), rng.random(18_000))
    means = ck.cycle_means(graph, threads=1)
    assert ck.cycle_means(graph, threads=3) == means == pickle.loads(pickle.dumps(means))
    assert min(means.exact) == ck.min_mean_cycle(graph).exact
    assert means[-1].value == means.values[-1]


@pytest.mark.parametrize(
    "change",
    [{"exact": [2, 6]}, {"component": [0, 0, 0]}, {"potentials": [0, 0, 0]}, {"maximize": True}],
)
def test_verify_rejects_tampering(change):
    edges = [(0, 1, 1), (1, 0, 3), (1, 1, 5), (1, 2, 0), (2, 2, 7)]
    with pytest.raises(ck.VerificationError):
        ck.verify(edges, dataclasses.replace(ck.cycle_means(edges), **change))
