import json

import pytest

import cyclekit as ck
from cyclekit._cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text("from,to,weight\na,b,0.4\nb,c,0.1\nc,a,0.3\nc,d,2\n")

    def run(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        return err if status else out

    return run


def test_the_summary_names_the_cut(run):
    out = run("acyclic g.csv")
    assert "1 arc of total weight 0.1" in out
    assert "proven optimal" in out
    assert "b -> c (0.1)" in out


def test_the_graph_that_is_left_is_written(run):
    assert "the 3 arcs left" in run("acyclic g.csv -o left.csv")
    assert ck.read("left.csv").num_edges == 3
    assert "no cycle" in run("acyclic left.csv")


def test_constraints(run):
    assert "c -> a (0.3)" in run("acyclic g.csv --protect b c")
    assert "b -> c (0.1)" in run("acyclic g.csv --budget 0.1")
    assert "budgets cannot be met" in run("acyclic g.csv --budget 0.09", 1)
    assert "form a cycle" in run("acyclic g.csv --protect a b --protect b c --protect c a", 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--protect a c", "no arc a -> c"),
        ("--budget much", "must be a number"),
        ("--budget nan", "NaN"),
        ("--time-limit -1", "at least 0"),
        ("--minmax --method exact", "peeling and spectral"),
        ("--minmax --time-limit 1", "no --time-limit"),
        ("-o -", "needs a file"),
        ("-o left.gml", "cannot write"),
    ],
)
def test_bad_options(run, options, message):
    assert message in run(f"acyclic g.csv {options}", 2)


@pytest.mark.parametrize(
    "options",
    ["", "--minmax", "--minmax --method spectral", "--method exact --protect b c --budget 0.3"],
)
def test_json_verifies_until_it_is_changed(run, tmp_path, options):
    result = json.loads(run(f"acyclic g.csv --json {options}"))
    (tmp_path / "r.json").write_text(json.dumps(result))
    assert "leaves no cycle" in run("verify g.csv r.json")
    (tmp_path / "r.json").write_text(json.dumps(result | {"order": result["order"][::-1]}))
    assert "does not point forward" in run("verify g.csv r.json", 1)
