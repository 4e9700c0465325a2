from dataclasses import replace

import numpy as np
import pytest

import cyclekit as ck

ARCS = [("a", "b", 4), ("b", "c", 1), ("c", "a", 3), ("c", "d", 2)]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"edge_ids": np.array([7])}, "no edge 7"),
        ({"edge_ids": np.array([1, 1])}, "cut twice"),
        ({"edges": [("a", "b")]}, "not those of the ids"),
        ({"weight": 2}, "weight is stated as 2"),
        ({"max_cut": 0}, "max_cut is stated as 0"),
        ({"order": ["c", "a", "b"]}, "leaves out"),
        ({"order": ["c", "a", "b", "b"]}, "repeats a vertex"),
        ({"order": ["c", "b", "a", "d"]}, r"edge 0 .* does not point forward"),
        ({"lower": 2}, "no lower bound"),
        ({"lower": float("nan")}, "no lower bound"),
        ({"lower": 0}, "called optimal"),
        ({"protected": np.array([1])}, "is protected"),
        ({"budget": 0.5}, "into 'c' exceed"),
        ({"budget": -1}, "negative"),
        ({"objective": "max_cut"}, "witness proves a lower bound of only 0"),
        (
            {
                "edge_ids": np.array([1, 3]),
                "edges": [("b", "c"), ("c", "d")],
                "weight": 3,
                "max_cut": 2,
                "optimal": False,
            },
            r"edge 3 .* can be put back",
        ),
    ],
)
def test_a_forged_cut_is_refused(changes, reason):
    with pytest.raises(ck.VerificationError, match=reason):
        ck.verify(ARCS, replace(ck.feedback_arc_set(ARCS), **changes))


def test_a_min_max_value_needs_its_witness():
    forced = ck.minmax_feedback_arc_set(ARCS[:3], protected=[1])
    assert forced.max_cut == 3
    ck.verify(ARCS[:3], forced)
    for changes in ({"protected": np.array([], dtype=int)}, {"witness": ["a", "b"]}):
        with pytest.raises(ck.VerificationError, match="witness"):
            ck.verify(ARCS[:3], replace(forced, **changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"radius": 0.0},
        {"radius": 12 ** (1 / 3) * 1.000001},
        {"radius": 12 ** (1 / 3) * 0.999999},
        {"potentials": np.zeros(4)},
        {"potentials": np.full(4, np.nan)},
    ],
)
def test_a_forged_radius_is_refused(changes):
    result = ck.min_spectral_radius(ARCS, 0)
    ck.verify(ARCS, result)
    with pytest.raises(ck.VerificationError):
        ck.verify(ARCS, replace(result, **changes))
