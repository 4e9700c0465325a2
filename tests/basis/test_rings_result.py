"""What relevant cycles look like: listing, pickles, errors, checks, the command and the plot."""

import dataclasses
import json
import math
import pickle
from fractions import Fraction
from itertools import islice

import pytest

import cyclekit as ck
from basis.test_relevant import edge_set, necklace
from cyclekit._basis.rings import listed_rings

# A triangle with one side doubled, and a square on another side.
HOUSE = [("a", "b"), ("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("d", "e"), ("e", "a")]


def test_families_are_a_sequence():
    rings = ck.relevant_cycles(HOUSE)
    families = rings.families
    assert repr(rings) == "<RelevantCycles: 4 cycles in 3 families>"
    assert [(f.weight, f.count, f.essential) for f in families] == [
        (2, 1, True),
        (3, 2, False),
        (4, 1, True),
    ]
    assert families[-1] == families[2] != families[0]
    assert families[::-1] == list(families)[::-1]
    assert families[2].vertices == list("acde")
    with pytest.raises(IndexError, match="no family 3"):
        families[3]


def test_listing_is_lazy_and_list_refuses_too_many():
    rings = ck.relevant_cycles(necklace(200))
    cycles = list(islice(rings, 1500))
    assert [cycle.weight for cycle in cycles] == [2] * 200 + [200] * 1300
    assert len(set(map(edge_set, cycles))) == 1500
    ck.verify(rings.graph, cycles[-1])
    assert all([rings, rings.families[-1]])
    for too_many in (rings, rings.families[-1], iter(rings)):
        with pytest.raises(ck.TooLargeError, match=r"about 1\.6e60 cycles, and at most 1,000,000"):
            list(too_many)


def test_a_listing_across_batches_has_each_cycle_once():
    rings = ck.relevant_cycles(necklace(7, 3))
    assert len(set(map(edge_set, rings))) == len(list(rings)) == 21 + 3**7


def test_a_count_beyond_printing_has_a_repr():
    assert "about 3.98e6020 cycles" in repr(ck.relevant_cycles(necklace(20_000)))


def test_a_pickle_still_lists():
    rings = ck.relevant_cycles(HOUSE)
    copy, family = pickle.loads(pickle.dumps((rings, rings.families[1])))
    assert copy == rings != ck.relevant_cycles(HOUSE[1:])
    assert (list(copy), list(family)) == (list(rings), list(rings.families[1]))


def test_weights_keep_their_kind():
    thirds = [(u, v, Fraction(1, 3)) for u, v in HOUSE]
    assert ck.relevant_cycles(thirds).histogram == {Fraction(2, 3): 1, 1: 2, Fraction(4, 3): 1}
    # The two cycles differ by 1, which the nearest float does not show.
    close = [(0, 0, 1e17), (1, 2, 1e17), (1, 2, 1.0)]
    assert ck.relevant_cycles(close).histogram == {1e17: 2}


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ([("a", "b", 1), ("b", "a", 0)], r"edge 1 \('b', 'a'\) has the weight 0.*positive"),
        ([(0, 1, -5e-324)], "positive"),
        (ck.DiGraph([0], [1]), "undirected"),
    ],
)
def test_bad_input_is_refused(graph, message):
    with pytest.raises(ck.InputError, match=message):
        ck.relevant_cycles(graph)


def test_verify_says_what_it_cannot_prove():
    with pytest.raises(ck.VerificationError, match=r"no certificate for .* all relevant cycles"):
        ck.verify(HOUSE, ck.relevant_cycles(HOUSE), strict=True)
    ck.verify(HOUSE[3:5], ck.relevant_cycles(HOUSE[3:5]), strict=True)


def test_verify_rejects_another_graph_and_a_forged_count():
    rings = ck.relevant_cycles(HOUSE)
    with pytest.raises(ck.VerificationError, match="count is wrong"):
        ck.verify(HOUSE, dataclasses.replace(rings, count=5))
    with pytest.raises(ck.VerificationError):
        ck.verify([*HOUSE, ("b", "d")], rings)


def test_verify_proves_that_each_cycle_is_relevant():
    stated = listed_rings(ck.relevant_cycles(HOUSE))
    outline = ck.min_cycle_basis([(*edge, 9 if k == 3 else 1) for k, edge in enumerate(HOUSE)])[1]
    forged = dataclasses.replace(stated.families[2], cycle=dataclasses.replace(outline, weight=5))
    with pytest.raises(ck.VerificationError, match="family 3 is a sum of lighter cycles"):
        ck.verify(HOUSE, dataclasses.replace(stated, families=[*stated.families, forged]))


@pytest.fixture
def house(tmp_path):
    (path := tmp_path / "house.txt").write_text("".join(f"{u} {v}\n" for u, v in HOUSE))
    return path


def test_the_command_summarises(run, house):
    status, text = run("rings", house)
    assert status == 0
    for part in ("4 relevant cycles in 3 families", "2 essential cycles", "weight 3: 2 cycles"):
        assert part in text


@pytest.mark.parametrize(
    ("forge", "reason"),
    [
        (lambda r: None, "3 stated cycles are relevant"),
        (lambda r: r.update(count=5), "count is wrong"),
        (lambda r: r["histogram"][0].update(count=2), "histogram"),
        (lambda r: r["families"][1].update(count=3), "another count for family 1"),
        (lambda r: r["families"][1].update(essential=True), "essential for family 1"),
        (lambda r: r["families"][1].update(edge_ids=[0, 1, 2, 4]), "other edges for family 1"),
        (lambda r: r["families"][1].update(vertices=["a"]), "vertices"),
        (lambda r: r["families"][1].update(weight=4), "weight"),
        (lambda r: r.update(basis=[0, 1]), "a basis has 3"),
        (lambda r: r.update(basis=[0, 1, 3]), "not there"),
        (lambda r: r["families"].append(r["families"][2]), "4 families"),
    ],
)
def test_the_stored_form_verifies_unless_it_is_forged(run, house, forge, reason):
    result = json.loads(run("rings", house, "--json")[1])
    forge(result)
    (path := house.with_suffix(".json")).write_text(json.dumps(result))
    status, text = run("verify", house, path)
    assert reason in text
    assert (status == 0) == ("are relevant" in reason)


@pytest.mark.parametrize(
    ("graph", "heights"),
    [
        (HOUSE, [1, 2, 1, 1, 1, 1]),
        (HOUSE[3:5], []),
        (necklace(2000), [math.log10(4000), 2001 * math.log10(2), math.log10(4000), math.log10(2)]),
    ],
)
def test_the_plot_shows_the_sizes(graph, heights, tmp_path):
    pytest.importorskip("matplotlib")
    axes = ck.plot(graph, ck.relevant_cycles(graph), tmp_path / "rings.png")
    drawn = [bar.get_height() for bar in axes.patches]
    assert axes.get_title("left").startswith("Relevant cycles")
    assert drawn == pytest.approx(heights)


def test_the_plot_gathers_many_weights():
    pytest.importorskip("matplotlib")
    graph = ck.generators.euclidean_graph(30, 0.5)
    rings = ck.relevant_cycles(graph)
    drawn = [bar.get_height() for bar in ck.plot(graph, rings).patches]
    assert (len(drawn), sum(drawn[:40])) == (80, rings.count)
