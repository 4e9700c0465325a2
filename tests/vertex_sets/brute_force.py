"""Random instances, and plain solvers to compare with."""

import itertools
import math
import random
from fractions import Fraction

import cyclekit as ck

COSTS = {
    "none": None,
    "equal": lambda rng: 6,
    "few": lambda rng: rng.choice([1, 1, 1, 2]),
    "zeros": lambda rng: rng.randrange(4),
    "large": lambda rng: 2**62 + rng.randrange(3),
    "fractions": lambda rng: Fraction(rng.randrange(1, 9), rng.randrange(1, 5)),
    "floats": lambda rng: rng.random(),
    "wide floats": lambda rng: math.ldexp(rng.random(), rng.randrange(-1000, 1000)),
}


def random_graph(rng, n, directed, degree=None):
    """Some have many cycles of length two, and some have loops."""
    degree = degree or rng.uniform(1, 3.5)
    doubled = rng.choice([0, 0, 0.3, 0.9, 1])
    edges = []
    for _ in range(round(n * degree * (1 - doubled / 3)) if n > 1 else 0):
        u, v = rng.sample(range(n), 2)
        edges += [(u, v), (v, u)] if rng.random() < doubled else [(u, v)]
    edges += [(v, v) for v in range(n) if rng.random() < 0.02]
    rng.shuffle(edges)
    return build(n, edges, directed)


def build(n, edges, directed=True):
    kind = ck.DiGraph if directed else ck.Graph
    return kind([u for u, _ in edges], [v for _, v in edges], num_vertices=n)


def random_problem(seed, sizes, directed, degree=None):
    """Returns a graph and options for which there is a solution."""
    rng = random.Random(seed)
    graph = random_graph(rng, n := rng.choice(sizes), directed, degree)
    draw = rng.choice([None, None, *COSTS.values()])
    protected = [v for v in range(n) if seed % 3 == 0 and rng.random() < 0.3]
    while not is_acyclic(graph, protected):
        protected.pop()
    return graph, {"costs": draw and [draw(rng) for _ in range(n)], "protected": protected}


def edges_of(graph):
    return list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))


def is_acyclic(graph, kept):
    """Strips the edges at sinks, or at leaves, until none is left or nothing changes."""
    kept = set(kept)
    edges = [(u, v) for u, v in edges_of(graph) if u in kept and v in kept]
    while edges:
        if isinstance(graph, ck.DiGraph):
            tails = {u for u, _ in edges}
            rest = [(u, v) for u, v in edges if v in tails]
        else:
            ends = [v for edge in edges for v in edge]
            rest = [(u, v) for u, v in edges if ends.count(u) > 1 and ends.count(v) > 1]
        if len(rest) == len(edges):
            return False
        edges = rest
    return True


def cost_of(vertices, costs):
    return sum(Fraction(costs[v]) if costs else 1 for v in vertices)


def optimum(graph, costs=None, protected=()):
    """Tries to keep and to cut each vertex in turn."""
    n, best = graph.num_vertices, math.inf

    def branch(v, kept, spent):
        nonlocal best
        if spent >= best:
            return
        if v == n:
            best = spent
            return
        if is_acyclic(graph, [*kept, v]):
            branch(v + 1, [*kept, v], spent)
        if v not in protected:
            branch(v + 1, kept, spent + cost_of([v], costs))

    branch(0, [], 0)
    return best


def shortest_cycle_through(graph, v, kept):
    """Returns the fewest edges of a cycle that has v and otherwise kept vertices."""
    steps = [(k, a, b) for k, (a, b) in enumerate(edges_of(graph))]
    if isinstance(graph, ck.Graph):
        steps += [(k, b, a) for k, a, b in steps]
    lengths = []
    for first, _, start in (step for step in steps if step[1] == v):
        reached = {start} & {v, *kept}
        for length in itertools.islice(itertools.count(1), graph.num_vertices):
            if v in reached:
                lengths.append(length)
                break
            reached |= {b for k, a, b in steps if a in reached and k != first and b in (v, *kept)}
    return min(lengths, default=None)
