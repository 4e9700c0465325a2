"""Times one cycle basis solver in a process of its own, so that it can be stopped and weighed."""

import multiprocessing
import resource
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import cyclekit as ck

# Prepares a solver's own graph, untimed, and returns the timed call and a reader of its result.
Solver = Callable[[ck.Graph], tuple[Callable[[], Any], Callable[[Any], float]]]

PEER_MEMORY = 12 << 30
# A solve is repeated, up to this often, while all of its runs take less than this many seconds.
MOST_RUNS = 21
REPEAT_SECONDS = 1.5


@dataclass(frozen=True)
class Timing:
    seconds: float  # the median, or the limit if `total` is None
    total: float | None = None  # the weight of the basis
    megabytes: float = 0  # the peak of the whole process, interpreter and graph included

    def __str__(self) -> str:
        return f"{'> ' if self.total is None else ''}{self.seconds:.3g}"


def cyclekit(graph: ck.Graph, **options: Any) -> tuple[Callable[[], Any], Callable[[Any], float]]:
    return partial(ck.min_cycle_basis, graph, **options), lambda basis: basis.weight


def igraph(graph: ck.Graph) -> tuple[Callable[[], Any], Callable[[Any], float]]:
    """It ignores weights."""
    import igraph

    resource.setrlimit(resource.RLIMIT_AS, (PEER_MEMORY, PEER_MEMORY))
    edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    return igraph.Graph(graph.num_vertices, edges).minimum_cycle_basis, _count_edges


def rdkit(graph: ck.Graph) -> tuple[Callable[[], Any], Callable[[Any], float]]:
    """It takes no parallel edges, so it gets the simple graph, and its total is of that."""
    from rdkit import Chem

    molecule = Chem.RWMol()
    for _ in range(graph.num_vertices):
        molecule.AddAtom(Chem.Atom(0))
    for u, v in simple_edges(graph):
        molecule.AddBond(u, v, Chem.BondType.SINGLE)
    return partial(Chem.GetSSSR, molecule), _count_edges


def simple_edges(graph: ck.Graph) -> list[tuple[int, int]]:
    pairs = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    return sorted({(min(u, v), max(u, v)) for u, v in pairs if u != v})


def _count_edges(cycles: Any) -> int:
    return sum(map(len, cycles))


def _peak_megabytes() -> float:
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def _run(solver: Solver, graph: ck.Graph, pipe: Connection) -> None:
    solve, weigh = solver(graph)
    pipe.send(None)
    seconds: list[float] = []
    while len(seconds) < MOST_RUNS and sum(seconds) < REPEAT_SECONDS:
        result = None  # frees the last one first
        start = time.perf_counter()
        result = solve()
        seconds.append(time.perf_counter() - start)
        if len(seconds) == 1:
            pipe.send(None)
            megabytes = _peak_megabytes()
    pipe.send(Timing(statistics.median(seconds), weigh(result), megabytes))


def measure(solver: Solver, graph: ck.Graph, limit: float | None = None) -> Timing:
    """A solver that passes `limit` seconds, or a peer that dies, counts as the time it used."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(solver, graph, theirs))
    process.start()
    theirs.close()
    ours.recv()
    start = time.perf_counter()
    try:
        if not ours.poll(limit):
            return Timing(time.perf_counter() - start)
        ours.recv()
        timing: Timing = ours.recv()
        return timing
    except EOFError:
        if solver not in (igraph, rdkit):
            raise
        return Timing(time.perf_counter() - start)
    finally:
        process.kill()
        process.join()
