"""`cyclekit basis`, and `cyclekit verify` on its results."""

import json

import pytest

import cyclekit as ck


@pytest.fixture
def lines(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text("from,to,weight\na,b,0.1\nc,b,0.2\nc,a,0.3\nb,a,0.25\nc,c,2\nc,d,1\n")
    return str(path)


@pytest.mark.parametrize("options", [[], ["--method", "isometric", "--wheels"]])
def test_the_summary_lists_the_cycles(run, lines, options):
    status, text = run("basis", lines, *options)
    assert status == 0
    assert "minimum basis of 3 cycles, weight 2.95" in text
    assert "1 to 3 edges in a cycle" in text
    assert "weight 0.6: a - b - c - a" in text


def test_a_long_basis_is_cut_short(run, tmp_path):
    ck.write(ck.generators.grid(6), tmp_path / "grid.csv")
    _, text = run("basis", tmp_path / "grid.csv")
    assert text.count("weight 4:") == 10
    assert "15 more" in text


def test_a_forest_is_an_answer(run, tmp_path):
    (path := tmp_path / "tree.csv").write_text("source,target\n1,2\n")
    status, text = run("basis", path)
    assert (status, "no cycle" in text) == (0, True)
    (tmp_path / "result.json").write_text(run("basis", path, "--json")[1])
    assert run("verify", path, tmp_path / "result.json")[0] == 0


def test_a_negative_weight_is_bad_input(run, tmp_path):
    (path := tmp_path / "negative.csv").write_text("source,target,weight\n1,2,-1\n")
    status, text = run("basis", path)
    assert (status, "negative weight" in text) == (2, True)
    assert run("basis", path, "--unweighted")[0] == 0


def test_json_holds_every_cycle_and_verifies(run, lines, tmp_path):
    _, text = run("basis", lines, "--json")
    result = json.loads(text)
    assert (result["weight"], len(result["cycles"])) == ("59/20", 3)
    assert result["cycles"][1] == {
        "weight": "3/5",
        "vertices": ["a", "b", "c"],
        "edge_ids": [0, 1, 2],
        "edges": [["a", "b"], ["b", "c"], ["c", "a"]],
    }
    (path := tmp_path / "result.json").write_text(text)
    status, text = run("verify", lines, path)
    assert (status, "minimum basis" in text, "Unchecked" in text) == (0, True, False)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"weight": "1/2"}, "weight of cycle 1"),
        ({"vertices": ["a", "d", "c"]}, "cycle 1 leaves 'd'"),
        ({"vertices": ["a", "b"]}, "one vertex and one edge"),
        ({"edges": [["a", "b"], ["b", "c"], ["c", "d"]]}, "cycle 1 leaves 'c'"),
        ({"edge_ids": [3, 1, 2]}, "total weight"),
        ({"edge_ids": [0, 1, 9]}, "no edge 9"),
        ({"vertices": [], "edges": [], "edge_ids": []}, "cycle 1 has no edges"),
    ],
)
def test_a_changed_cycle_fails_verification(run, lines, tmp_path, changes, reason):
    result = json.loads(run("basis", lines, "--json")[1])
    result["cycles"][1] |= changes
    (path := tmp_path / "result.json").write_text(json.dumps(result))
    status, text = run("verify", lines, path)
    assert (status, reason in text) == (1, True), text
