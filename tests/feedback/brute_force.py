"""Random small problems, and plain solvers for them in exact fractions."""

import itertools
import math
import random
from fractions import Fraction
from typing import NamedTuple

import numpy as np

import cyclekit as ck

# Between them these use every integer width of the core, and costs that HiGHS cannot tell apart.
WEIGHTS = {
    "unit": lambda rng: 1,
    "small": lambda rng: rng.randrange(6),
    "fraction": lambda rng: Fraction(rng.randrange(12), rng.choice([1, 2, 3])),
    "tenths": lambda rng: rng.randrange(1, 8) / 10,
    "float": lambda rng: rng.random(),
    "near ties": lambda rng: rng.choice([1, 2]) * 2**61 + rng.randrange(4),
    "wide": lambda rng: rng.choice([1e-20, 3e-20, 1.0, 1.5, 1e20]),
    "extreme": lambda rng: rng.choice([5e-324, 1e-300, 3e-300, 0.0, 1.0, 1e300]),
}


class Case(NamedTuple):
    n: int
    arcs: list
    protected: list
    budget: list | None

    @property
    def graph(self):
        columns = ([arc[k] for arc in self.arcs] for k in range(3))
        return ck.DiGraph(*columns, num_vertices=self.n)

    @property
    def options(self):
        return {"protected": self.protected, "budget": self.budget}

    def loads(self, cut):
        loads = [Fraction(0)] * self.n
        for edge in cut:
            loads[self.arcs[edge][1]] += Fraction(self.arcs[edge][2])
        return loads

    def allows(self, cut):
        limits = self.budget or [math.inf] * self.n
        within = all(load <= most for load, most in zip(self.loads(cut), limits, strict=True))
        return within and not set(cut) & set(self.protected)


def random_case(seed, kind, most_vertices=7, *, least_vertices=1, density=3, constrained=None):
    """Loops and parallel arcs come by chance, and constraints in half the cases."""
    rng = random.Random(f"{seed} {kind}")
    n = rng.randint(least_vertices, most_vertices)
    m = rng.randint((density - 1) * (least_vertices - 1), density * n)
    arcs = [(rng.randrange(n), rng.randrange(n), WEIGHTS[kind](rng)) for _ in range(m)]
    protected, budget = [], None
    if rng.random() < 0.5 if constrained is None else constrained:
        share = rng.choice([0, 0.1, 0.3])
        protected = [e for e, (u, v, _) in enumerate(arcs) if rng.random() < share and u != v]
        if rng.random() < 0.7:
            amounts = [sum(WEIGHTS[kind](rng) for _ in range(k)) for k in (1, 1, 2, 2, 3)]
            budget = [rng.choice([*amounts, math.inf]) for _ in range(n)]
    return Case(n, arcs, protected, budget)


def optimum(case, combine):
    """The least sum (`operator.add`) or `max` of the loads over all orders, or None."""
    unit = Fraction(1, math.lcm(*(Fraction(w).denominator for _, _, w in case.arcs)))
    entering = [[] for _ in range(case.n)]
    for edge, (u, v, w) in enumerate(case.arcs):
        entering[v].append((u, int(Fraction(w) / unit), edge in case.protected))
    limits = [
        b if b == math.inf else Fraction(b) // unit for b in case.budget or [math.inf] * case.n
    ]
    best = {0: 0}
    for placed, v in itertools.product(range(2**case.n), range(case.n)):
        if placed not in best or placed >> v & 1:
            continue
        cut = [(w, locked) for u, w, locked in entering[v] if not placed >> u & 1]
        load = sum(w for w, _ in cut)
        if load <= limits[v] and not any(locked for _, locked in cut):
            value = combine(best[placed], load)
            best[placed | 1 << v] = min(best.get(placed | 1 << v, value), value)
    return best[2**case.n - 1] * unit if 2**case.n - 1 in best else None


def reaches(arcs, source, target):
    seen, stack = {source}, [source]
    while stack:
        u = stack.pop()
        fresh = {head for tail, head, *_ in arcs if tail == u} - seen
        seen |= fresh
        stack += fresh
    return target in seen


def check_cut(case, result, *, minimal=True):
    """The result's loads, after checking all that does not need the optimum."""
    cut = result.edge_ids.tolist()
    kept = [arc for edge, arc in enumerate(case.arcs) if edge not in cut]
    assert sorted(result.order) == list(range(case.n))
    assert all(result.order.index(u) < result.order.index(v) for u, v, _ in kept)
    assert case.allows(cut)
    if minimal:
        assert result.minimal
        assert all(reaches(kept, case.arcs[edge][1], case.arcs[edge][0]) for edge in cut)
    ck.verify(case.graph, result, strict=result.bound_kind == "certified")
    return case.loads(cut)


def check_refusal(case, error):
    """The error's cycle or vertex set does show that the constraints cannot be met."""
    if error.cycle is not None:
        ids = error.cycle.edge_ids.tolist()
        assert set(ids) <= set(case.protected)
        assert [case.arcs[e][1] for e in ids] == [case.arcs[e][0] for e in ids[1:] + ids[:1]]
    assert error.vertices
    for first in error.vertices:
        lost = [e for e, (u, v, _) in enumerate(case.arcs) if v == first and u in error.vertices]
        assert not case.allows(lost)


def radius(case, cut):
    """By blocks: eigenvalues of the whole matrix would be ill-conditioned where radii repeat."""
    matrix = np.zeros((case.n, case.n))
    for edge, (u, v, w) in enumerate(case.arcs):
        matrix[v, u] += 0 if edge in cut else float(w)
    closure = np.linalg.matrix_power((matrix > 0) + np.eye(case.n), case.n) > 0
    blocks = {tuple(row) for row in (closure & closure.T).tolist()}
    return max(abs(np.linalg.eigvals(matrix[np.ix_(b, b)])).max() for b in blocks)


def least_radius(case):
    """Over all choices of one cut for each vertex to which no further arc could be added."""
    choices = []
    for v in range(case.n):
        row = [edge for edge, arc in enumerate(case.arcs) if arc[1] == v]
        subsets = [set(s) for k in range(len(row) + 1) for s in itertools.combinations(row, k)]
        allowed = [subset for subset in subsets if case.allows(subset)]
        choices.append([s for s in allowed if not any(s < other for other in allowed)])
    return min(radius(case, set().union(*cuts)) for cuts in itertools.product(*choices))
