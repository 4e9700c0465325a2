"""Relevant cycles the plain way: every simple cycle is listed, and the definitions are applied."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, groupby


def simple_cycles(graph):
    """Each cycle as a set of edge ids, found from its lowest edge."""
    ends = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))

    def paths(at, goal, seen, lowest):
        if at == goal:
            yield frozenset()
            return
        for edge, (u, v) in enumerate(ends):
            if edge > lowest and at in (u, v) and (other := u + v - at) not in seen:
                yield from (rest | {edge} for rest in paths(other, goal, seen | {other}, lowest))

    return [path | {edge} for edge, (u, v) in enumerate(ends) for path in paths(u, v, {u}, edge)]


def remainder(rows, mask):
    """The same number for all vectors that differ by a sum of these rows."""
    for row in rows:
        mask = min(mask, mask ^ row)
    return mask


def echelon(masks, rows=()):
    rows = list(rows)
    for mask in masks:
        if rest := remainder(rows, mask):
            rows.append(rest)
    return rows


def plain_families(graph):
    """A Counter of (exact weight, the family's cycles, whether it is essential)."""
    weights = list(map(Fraction, graph.weights.tolist()))
    weighed = {cycle: sum(weights[edge] for edge in cycle) for cycle in simple_cycles(graph)}
    lighter, found = [], Counter()
    for weight, level in groupby(sorted(weighed, key=weighed.get), key=weighed.get):
        classes = {c: remainder(lighter, sum(1 << edge for edge in c)) for c in level}
        relevant = [cycle for cycle in classes if classes[cycle]]
        family_of = {cycle: frozenset([cycle]) for cycle in relevant}
        for one, other in combinations(relevant, 2):
            if classes[one] == classes[other] and one & other:
                joined = family_of[one] | family_of[other]
                family_of |= dict.fromkeys(joined, joined)
        for family in set(family_of.values()):
            others = echelon(classes[cycle] for cycle in relevant if cycle not in family)
            essential = len(family) == 1 and remainder(others, classes[min(family)]) != 0
            found[weight, family, essential] += 1
        lighter = echelon(classes.values(), lighter)
    return found
