"""Times `min_mean_cycle` on ten vertices beside NetworkX's negative cycle test, from Python."""

import statistics
import timeit
from functools import partial

import networkx as nx

import cyclekit as ck

CALLS = 200


def main() -> None:
    print("| Weights | cyclekit, µs | NetworkX, µs | Share of its time |\n|---|--:|--:|--:|")
    for scaled in (False, True):
        ours, theirs = [], []
        for seed in range(25):
            graph = ck.generators.random_digraph(10, seed=seed, scaled=scaled)
            peer = nx.DiGraph()
            columns = (graph.sources.tolist(), graph.targets.tolist(), graph.weights.tolist())
            peer.add_weighted_edges_from(zip(*columns, strict=True))
            ck.verify(graph, ck.min_mean_cycle(graph))
            if nx.negative_edge_cycle(peer):
                raise SystemExit("NetworkX finds a negative cycle among weights of at least 0")
            ours.append(timeit.timeit(partial(ck.min_mean_cycle, graph), number=CALLS))
            theirs.append(timeit.timeit(partial(nx.negative_edge_cycle, peer), number=CALLS))
        a, b = (1e6 * statistics.median(times) / CALLS for times in (ours, theirs))
        print(f"| {'floats' if scaled else 'integers'} | {a:.1f} | {b:.1f} | {a / b:.2f} |")


if __name__ == "__main__":
    main()
