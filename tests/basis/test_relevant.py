"""Relevant cycles agree with their definition, with RDKit and with the reference data."""

import gzip
import json
import math
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck
from basis.brute_force import WEIGHTS, random_multigraph
from basis.plain_rings import plain_families
from cyclekit.generators import grid, hypercube, torus

POSITIVE = {kind: [w for w in weights if w] for kind, weights in WEIGHTS.items() if any(weights)}


def edge_set(cycle):
    return frozenset(cycle.edge_ids.tolist())


def summary(rings, edge_names=None):
    """All that does not depend on the order of the input."""
    names = np.arange(rings.graph.num_edges) if edge_names is None else np.array(edge_names)
    return Counter(
        (family.weight, family.count, family.essential, frozenset(names[family.edge_ids].tolist()))
        for family in rings.families
    )


@pytest.mark.parametrize("kind", POSITIVE)
def test_small_multigraphs_match_the_definitions(kind):
    rng = random.Random(kind)
    for _ in range(150 if kind in ("unit", "ties", "zeros") else 30):
        n = rng.randint(1, 10)
        graph = random_multigraph(rng, n, rng.randint(0, n + 8), POSITIVE[kind])
        rings, expected = ck.relevant_cycles(graph), plain_families(graph)
        found = Counter()
        for family in rings.families:
            cycles = list(map(edge_set, family))
            weight = sum(Fraction(graph.weights.tolist()[edge]) for edge in cycles[0])
            found[weight, frozenset(cycles), family.essential] += 1
            assert family.count == len(cycles) == len(set(cycles))
            assert family.edge_ids.tolist() == sorted(frozenset().union(*cycles))
            assert family.vertices == sorted({v for cycle in family for v in cycle.vertices})
        assert found == expected
        assert list(rings) == [cycle for family in rings.families for cycle in family]
        assert rings.histogram == Counter(cycle.weight for cycle in rings)
        assert rings.essential == [family.cycle for family in rings.families if family.essential]
        assert rings.count == len(rings) == sum(len(family) for _, family, _ in expected)
        ck.verify(graph, rings)


def thinned(rng, graph, share):
    """The graph without some of its edges, its loops and its repeated edges."""
    pairs = {
        (min(e), max(e)) for e in zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
    }
    return ck.Graph(
        *zip(*((u, v) for u, v in sorted(pairs) if u != v and rng.random() < share), strict=True)
    )


SHAPES = {
    "sparse": lambda rng: thinned(rng, random_multigraph(rng, 120, 170, [1]), 1),
    "dense": lambda rng: thinned(rng, random_multigraph(rng, 25, 80, [1]), 1),
    "grid": lambda rng: thinned(rng, grid(13), 0.85),
    "torus": lambda rng: thinned(rng, torus(rng.randint(4, 9), rng.randint(4, 12)), 0.9),
    "hypercube": lambda rng: thinned(rng, hypercube(6), 0.6),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_larger_graphs_have_the_families_of_rdkit(shape):
    chem = pytest.importorskip("rdkit.Chem")
    rng = random.Random(shape)
    for _ in range(8):
        graph, molecule = SHAPES[shape](rng), chem.RWMol()
        for _ in range(graph.num_vertices):
            molecule.AddAtom(chem.Atom(0))
        for u, v in zip(graph.sources.tolist(), graph.targets.tolist(), strict=True):
            molecule.AddBond(u, v, chem.BondType.SINGLE)
        chem.FindRingFamilies(molecule)
        info, rings = molecule.GetRingInfo(), ck.relevant_cycles(molecule)
        assert sorted(map(sorted, info.BondRingFamilies())) == sorted(
            family.edge_ids.tolist() for family in rings.families
        )
        assert rings.count == info.NumRelevantCycles()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["unit", "ties", "tenths"])
def test_the_order_of_the_input_changes_nothing(shape, kind):
    rng = random.Random(shape + kind)
    plain = SHAPES[shape](rng)
    n, m = plain.num_vertices, plain.num_edges
    weights = np.array(rng.choices(POSITIVE[kind], k=m))
    expected = summary(ck.relevant_cycles(ck.Graph(plain.sources, plain.targets, weights)))
    for _ in range(3):
        names, order = np.array(rng.sample(range(n), n)), rng.sample(range(m), m)
        shuffled = ck.Graph(
            names[plain.targets[order]], names[plain.sources[order]], weights[order]
        )
        assert summary(ck.relevant_cycles(shuffled), order) == expected


def necklace(beads, strands=2):
    return [(k, (k + 1) % beads) for k in range(beads)] * strands


def wheel(n):
    return [*necklace(n, 1), *((k, n) for k in range(n))]


# Each with its histogram, its number of families and its number of essential cycles.
KNOWN = {
    "forest": (lambda: [(0, 1), (1, 2)], {}, 0, 0),
    "cube": (lambda: hypercube(3), {4: 6}, 6, 0),
    "hypercube": (lambda: hypercube(9), {4: 36 * 2**7}, 36 * 2**7, 0),
    "complete": (lambda: ck.generators.random_graph(30, 1, weighted=False), {3: 4060}, 4060, 0),
    "grid": (lambda: grid(150), {4: 149**2}, 149**2, 149**2),
    "torus": (lambda: torus(40, 51), {4: 2040, 40: 51, 51: 40}, 2040 + 91, 0),
    "wheel": (lambda: wheel(20_000), {3: 20_000}, 20_000, 20_000),
    "bundle": (lambda: [(0, 1)] * 200, {2: math.comb(200, 2)}, math.comb(200, 2), 0),
    "many blocks": (
        lambda: [(3 * k + u, 3 * k + v) for k in range(3000) for v in range(4) for u in range(v)],
        {3: 12_000},
        12_000,
        0,
    ),
    **{
        f"necklace of {n}": (lambda n=n: necklace(n), {2: n, n: 2**n}, n + 1, n)
        for n in (62, 63, 64, 65, 127, 128, 129, 3000)
    },
    "three strands": (lambda: necklace(101, 3), {2: 303, 101: 3**101}, 304, 0),
}


@pytest.mark.parametrize(("make", "histogram", "families", "essential"), KNOWN.values(), ids=KNOWN)
def test_known_counts(make, histogram, families, essential):
    rings = ck.relevant_cycles(make())
    assert (rings.histogram, rings.count) == (histogram, sum(histogram.values()))
    assert (len(rings.families), len(rings.essential)) == (families, essential)


def test_threads_change_nothing():
    plain = torus(90, weighted=True)
    graph = ck.Graph(plain.sources, plain.targets, 1 + plain.weights % 2)
    alone, together = (ck.relevant_cycles(graph, threads=threads) for threads in (1, 3))
    assert alone == together
    assert alone.count > len(alone.families)
    ck.verify(graph, together)


def test_reference_graphs(shared):
    folder = shared / "data" / "rings"
    entries = json.loads((folder / "expected.json").read_text())
    for name, expected in entries.items():
        graph = ck.read(folder / name, directed=False, two_way="keep")
        rings = ck.relevant_cycles(graph)
        found = {
            "count": rings.count,
            "histogram": {str(weight): count for weight, count in rings.histogram.items()},
            "families": len(rings.families),
            "family_histogram": Counter(str(family.weight) for family in rings.families),
            "essential": len(rings.essential),
        }
        assert found == {field: expected[field] for field in found}, name
        ck.verify(graph, rings)


def test_reference_molecules(shared):
    with gzip.open(shared / "data" / "rings" / "molecules.jsonl.gz", "rt") as file:
        molecules = list(map(json.loads, file))
    assert len(molecules) == 2000
    for molecule in molecules:
        rings = ck.relevant_cycles(molecule["edges"])
        found = list(map(len, rings)), len(rings.families), len(rings.essential)
        fields = "relevant_sizes", "urf_count", "essential_count"
        assert found == tuple(molecule[field] for field in fields), molecule["smiles"]
