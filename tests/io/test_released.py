"""Results and files of version 0.1 keep their meaning. It made the samples in `released`."""

from pathlib import Path

import pytest

import cyclekit as ck
from cyclekit._cli import main

SAMPLES = Path(__file__).with_name("released")
RESULTS = [path for path in sorted(SAMPLES.glob("*.*.json")) if path.with_suffix("").exists()]


@pytest.mark.parametrize("result", RESULTS, ids=lambda path: path.stem)
def test_a_result_verifies_although_its_file_may_now_be_read_differently(result, capsys):
    assert main(["verify", str(result.with_suffix("")), str(result)]) == 0, capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "edges"),
    [
        ("rules.txt", [("a:", "b:"), ("b:", "a:")]),
        ("arrows.dot", [("a", "->"), ("->", "b;")]),
        ("square.json", [("target", "weight"), ("weight", "target")]),
        ("marks.graph", [("```", "---"), ("---", "|"), ("\uff11", "digraph{")]),
    ],
)
def test_a_written_table_passes_for_no_other_format(rows, name, edges):
    assert rows(ck.read(SAMPLES / f"written-{name}")) == [(u, v, 1) for u, v in edges]
