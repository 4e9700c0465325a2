"""Times `best_cycles` and `shortest_cycle` beside igraph, NumPy and cyclekit's other solvers.

Usage: python bench/python/cycles.py [listing] [shortest] [currencies] [others]
"""

import argparse
from collections.abc import Iterator
from functools import partial

import igraph
import networkx as nx
import numpy as np
from harness import header, require, row, timed
from numpy.typing import NDArray

import cyclekit as ck
from cyclekit import generators
from cyclekit._verify import check_claims

Table = NDArray[np.float64]


def listing() -> None:
    graph = generators.random_digraph(3000)
    peer = igraph.Graph(np.column_stack([graph.sources, graph.targets]).tolist(), directed=True)
    header("At most", "Cycles", "igraph, ms", "One thread, ms", "Ratio", "All cores, ms")
    for longest in (5, 7, 8):
        theirs, slow = timed(partial(peer.simple_cycles, max=longest, output="epath"), 3)
        solve = partial(ck.best_cycles, graph, None, max_length=longest)
        ours, alone = timed(partial(solve, threads=1))
        found = sorted(sorted(cycle.edge_ids.tolist()) for cycle in ours)
        require(found == sorted(map(sorted, theirs)), "the cycles are not igraph's")
        row(
            f"{longest} arcs",
            len(ours),
            1e3 * slow,
            1e3 * alone,
            slow / alone,
            1e3 * timed(solve)[1],
        )


def weighted_grid(side: int) -> ck.Graph:
    vertices = np.arange(side * side).reshape(side, side)
    sources = np.concatenate([vertices[:, :-1].ravel(), vertices[:-1].ravel()])
    targets = np.concatenate([vertices[:, 1:].ravel(), vertices[1:].ravel()])
    return ck.Graph(sources, targets, np.random.default_rng(0).integers(1, 10_001, len(sources)))


def shortest() -> None:
    header("Graph", "shortest_cycle, ms", "Beside", "Its time, ms", "Share")
    for name, graph, other in (
        ("random_digraph(10**6)", generators.random_digraph(10**6), ck.min_mean_cycle),
        ("1000 by 1000 grid", weighted_grid(1000), ck.min_cycle_basis),
    ):
        cycle, ours = timed(partial(ck.shortest_cycle, graph), 5)
        ck.verify(graph, cycle, strict=True)
        theirs = timed(partial(other, graph))[1]
        row(name, 1e3 * ours, other.__name__, 1e3 * theirs, ours / theirs)


def rate_tables(n: int) -> Iterator[tuple[str, Table]]:
    """Yields complete tables of exchange rates, with 0 on the diagonal."""
    rng = np.random.default_rng(0)
    prices = np.exp(rng.normal(0, 2, n))
    fair = prices[:, None] / prices * (1 - np.eye(n))
    noise = rng.normal(0, 1, (n, n))
    yield "noise of 0.1%", fair * np.exp(1e-3 * noise)
    after_fees = fair * np.exp(1e-4 * noise) * 0.999
    yield "fees, and no gain", after_fees
    mispriced = after_fees.copy()
    mispriced[rng.integers(n, size=3), rng.integers(n, size=3)] *= 1.01
    yield "fees, and three wrong quotes", mispriced


def best_round_of_three(rates: Table) -> float:
    """Tries each round once, from its first currency, in blocks that stay in the cache."""
    return max(
        (rates[u, u + 1 :, None] * rates[u + 1 :, u + 1 :] * rates[u + 1 :, u]).max()
        for u in range(len(rates) - 1)
    )


def ten_best_rounds(rates: Table, longest: int) -> ck.BestCycles:
    graph = ck.DiGraph.from_dense(rates, absent=0)
    return ck.best_cycles(graph, 10, max_length=longest, by="product", maximize=True, threads=1)


def currencies() -> None:
    header("Table", "NumPy, rounds of 3, ms", "Ten best of up to 4, ms", "Ratio")
    for name, rates in rate_tables(300):
        of_three, theirs = timed(partial(best_round_of_three, rates))
        best, ours = timed(partial(ten_best_rounds, rates, 4))
        ck.verify(best.graph, best, strict=True)
        expected = max(of_three, (rates * rates.T).max())
        found = ten_best_rounds(rates, 3)[0].product
        require(found and abs(found - expected) < 1e-14, "the best round is not NumPy's")
        row(name, 1e3 * theirs, 1e3 * ours, theirs / ours)


def others() -> None:
    random, torus = generators.random_digraph(10**5), generators.directed_torus(200)
    cubic = nx.random_regular_graph(3, 10**5, seed=0)
    header("Graph", "Question", "One thread, s", "All cores, s", "verify, s", "All proven")
    for name, graph, options in (
        ("random_digraph(10**5)", random, {"k": 1000}),
        ("random_digraph(10**5)", random, {"k": 100, "through": 0}),
        ("random_digraph(10**5)", random, {"k": 10, "max_length": 8, "maximize": True}),
        ("3-regular, 100,000 vertices", ck.Graph.from_edges(list(cubic.edges)), {"k": 1000}),
        ("directed_torus(200)", torus, {"k": 10}),
    ):
        solve = partial(ck.best_cycles, graph, **options)
        best, alone = timed(partial(solve, threads=1), 1)
        again, together = timed(solve, 1)
        require(again == best, "the result depends on the threads")
        is_proven, checking = timed(partial(is_all_proven, graph, best), 1)
        question = ", ".join(f"{option}={value}" for option, value in options.items())
        row(name, question, alone, together, checking, "yes" if is_proven else "no")


def is_all_proven(graph: ck.DiGraph | ck.Graph, best: ck.BestCycles) -> bool:
    """Verifies the result, and returns whether no claim was left unchecked."""
    return not check_claims(graph, best)


if __name__ == "__main__":
    tables = {table.__name__: table for table in (listing, shortest, currencies, others)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=", ".join(tables))
    for name in parser.parse_args().tables or tables:
        tables[name]()
