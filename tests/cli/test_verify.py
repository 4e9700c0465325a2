"""`cyclekit verify` on stored, forged and damaged results.

The files in version1/ were written by the first release. They must verify for ever: never
regenerate them. Each names its graph in ``input.file``.
"""

import json
import os
import random
from pathlib import Path

import pytest

COMMANDS = ["mean", "ratio", "negative", "basis", "acyclic"]
STORED = {
    path.stem: json.loads(path.read_text())
    for path in sorted((Path(__file__).parent / "version1").glob("*.json"))
}
ROUNDS = 20 * int(os.environ.get("CYCLEKIT_FUZZ", "1"))
SEED = os.environ.get("CYCLEKIT_FUZZ_SEED", "")


@pytest.fixture
def verify(cli):
    def verify_changed(name, graph=None, **changes):
        result = STORED[name]
        return cli(f"verify {graph or result['input']['file']} -", json.dumps(result | changes))

    return verify_changed


def test_every_released_command_has_a_stored_result():
    assert {result["command"] for result in STORED.values()} == set(COMMANDS)


@pytest.mark.parametrize("name", STORED)
def test_stored_results_verify(verify, name):
    status, out, err = verify(name, a_later_field=1)
    assert (status, err) == (0, "")
    assert "\nVerified  " in out


def test_a_result_as_other_tools_save_it(cli):
    result = STORED["mean"] | {"value": 3, "lower": 3, "upper": 3}
    text = json.dumps(result, indent=4, sort_keys=True).replace("\n", "\r\n")
    assert cli("verify graph.csv -", text.encode("utf-16")).status == 0


def test_reading_options_come_from_the_result_unless_given(cli):
    assert "options in the result: weight = 'length'" in cli("verify graph.csv mean.json").out
    assert cli("verify graph.csv mean.json --weight weight").status == 1


NO_CYCLE = dict.fromkeys(["exact", "weight", "vertices", "edge_ids", "edges"]) | {"found": False}


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("ratio", {"exact": "-1/5"}, "exact is stated as -1/5"),
        ("ratio", {"value": 0.5}, "value is not"),
        ("ratio", {"lower": 0.0}, "do not enclose"),
        ("ratio", {"maximize": True}, "do not prove"),
        ("ratio", {"ratio": False}, "contradict"),
        ("ratio", {"potentials": ["0"] * 5}, "do not prove"),
        ("ratio", {"potentials": ["0"]}, "one potential for each"),
        ("ratio", {"potentials": [f"1/{10**1500 + k}" for k in range(5)]}, "common denominator"),
        ("ratio", {"edge_ids": [0, 1, 99]}, "no edge 99"),
        ("ratio", {"vertices": ["a", "b", "d"]}, "vertices do not match"),
        ("ratio", {"weight": 1}, "weight is stated as 1"),
        ("ratio", {"found": False}, "found is false, but"),
        ("ratio", NO_CYCLE, "but there is one"),
        ("negative", NO_CYCLE, "is negative"),
        ("negative", {"source": "e"}, "cannot reach"),
        ("negative", {"source": "z"}, "not a vertex"),
        ("negative-none", {"source": "d"}, "is negative"),
        ("mean-none", {"graph": "graph.csv"}, "but there is one"),
    ],
)
def test_a_false_result_is_status_1(verify, name, changes, reason):
    status, out, err = verify(name, **changes)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert reason in err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": "other"}, "not a result that cyclekit printed"),
        ({"version": 2}, "version is 2, but this cyclekit reads only 1"),
        ({"version": True}, "the field version must be an integer"),
        ({"command": "verify"}, "the field command must be one of mean, ratio"),
        ({"exact": "1e999999999"}, "the field exact must be a fraction"),
        ({"exact": "1/0"}, "the field exact must be"),
        ({"exact": "9" * 2001}, "the field exact must be"),
        ({"edge_ids": [0, 1, 2**64]}, "the field edge_ids must be a list of 64-bit integers"),
        ({"edge_ids": [0, True, 2]}, "the field edge_ids must be"),
        ({"optimal": "yes"}, "the field optimal must be true or false"),
        ({"vertices": [{}]}, "the field vertices must be"),
        ({"input": {"options": {"weight": []}}}, "the field input.options.weight must be"),
        ({"value": float("nan")}, "NaN is not valid JSON"),
    ],
)
def test_a_malformed_result_is_status_2(verify, changes, message):
    status, out, err = verify("ratio", **changes)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"format": "cyclekit-res', "line 2: not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ('{"exact": "1", "exact": "2"}', "a field is repeated"),
        ('{"version": ' + "9" * 1_000_000 + "}", "digits"),
        (b'{"\xff": 1}', "decode"),
    ],
    ids=["cut off", "deep", "repeated", "long integer", "bytes"],
)
def test_a_result_that_is_not_json(cli, text, message):
    status, _, err = cli("verify graph.csv -", text)
    assert status == 2
    assert message in err


ODD_VALUES = [
    *[None, True, False, 0, 1, -1, 2**31, 2**63 - 1, 10**400, 0.5, 1e308, 5e-324, "inf", "-inf"],
    *["", "a", "1/3", "9" * 2000, f"1/{10**1999}", "\ud800", "\0", [], [[]], [0], ["a"], {}],
    *COMMANDS,
]


def mutate(rng, value):
    if isinstance(value, dict | list) and value and rng.random() < 0.85:
        copy = value.copy()
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        if rng.random() < 0.15:
            del copy[key]
        else:
            copy[key] = mutate(rng, value[key])
        return copy
    return rng.choice(ODD_VALUES)


@pytest.mark.parametrize("name", STORED)
def test_damaged_results(cli, name):
    """CYCLEKIT_FUZZ multiplies the rounds, and CYCLEKIT_FUZZ_SEED changes them."""
    rng = random.Random(name + SEED)
    for _ in range(ROUNDS):
        result = mutate(rng, STORED[name])
        text = json.dumps(mutate(rng, result) if rng.random() < 0.3 else result)
        status, _, err = cli(f"verify {STORED[name]['input']['file']} -", text)
        assert (status, err.count("\n")) in {(0, 0), (1, 1), (2, 1)}, text
        assert len(err) < 600, text
