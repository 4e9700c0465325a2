"""The mean, ratio and negative commands, and what the frame prints for them."""

import gzip
import json
from pathlib import Path

import pytest

from cyclekit._cli import frame

COMMANDS = {command.name: command for command in frame.COMMANDS if not command.variant}


def test_the_summary(cli):
    # The cycles abc, ab and bcd have weights -0.5, 3.5 and 1.25, and times 3, 2 and 4.
    status, out, err = cli("ratio graph.csv")
    lines = out.splitlines()
    assert (status, err) == (0, "")
    assert lines[:3] == [
        "Graph    graph.csv: 5 vertices, 7 arcs (edge list with commas)",
        "Columns  source, target, weight, time",
        "Result   minimum ratio -1/6 (about -0.1666666667), proven optimal",
    ]
    assert lines[3].removeprefix("Cycle    ") in "a -> b -> c -> a -> b -> c"
    assert lines[4] == "         3 arcs, weight -0.5, time 3"


@pytest.mark.parametrize(
    ("line", "exact"),
    [
        ("mean", "-1/6"),
        ("mean --max", "7/4"),
        ("ratio --max --threads 1", "7/4"),
        ("mean --weight length", "7/3"),
        ("mean --weight 5 --source 2 --target 1", "7/3"),
        ("mean --unweighted", "1"),
        ("ratio --max --time length", "7/12"),
        *((f"ratio --method {method}", "-1/6") for method in COMMANDS["ratio"].methods),
    ],
)
def test_options_reach_the_solver_and_the_verifier(cli, line, exact):
    status, out, _ = cli(f"{line} graph.csv --json")
    result = json.loads(out)
    assert (status, result["exact"], result["optimal"]) == (0, exact, True)
    assert cli("verify graph.csv -", out).status == 0


def test_the_summary_says_how_the_file_was_read(cli):
    table = "Lines\nVon;Nach;km\nKöln;Bonn;2,5\nbonn;Köln;1\n".encode("cp1252")
    status, out, _ = cli("mean -", gzip.compress(table))
    assert status == 0
    for part in (
        "standard input: 3 vertices, 2 arcs (edge list with semicolons)",
        "source = Von, target = Nach, weight = km",
        "Windows-1252",
        "line 1 is skipped",
        "decimal commas",
        "Bonn and bonn are different vertices",
        "the graph has no cycle",
    ):
        assert part in out
    assert "source = column 1, target = column 2, every weight is 1" in cli("mean -", "1 1").out
    _, out, err = cli("mean - --json", table)
    assert "taken for the weight" in err
    assert len(json.loads(out)["input"]["notes"]) == 5


@pytest.mark.parametrize("method", COMMANDS["mean"].methods)
@pytest.mark.parametrize("graph", ["graph.csv", "acyclic.csv", "graph.csv --max"])
def test_every_method_can_be_verified(cli, method, graph):
    out = cli(f"mean {graph} --method {method} --json").out
    assert cli(f"verify {graph.split()[0]} -", out).status == 0


def test_balancing_states_its_enclosure(cli):
    line = "mean graph.csv --method balancing --epsilon 0.001 --seed 5"
    result = json.loads(cli(f"{line} --json").out)
    assert result["lower"] <= -1 / 6 <= result["upper"] <= result["lower"] + 0.001
    claim = (
        "proven optimal" if result["optimal"] else f"from {result['lower']} to {result['upper']}"
    )
    assert claim in cli(line).out


def test_constraints_that_cannot_be_met_are_status_1(cli):
    status, out, err = cli("acyclic - --protect a a", "a a")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert err.startswith("cyclekit: infeasible: ")


@pytest.mark.parametrize(
    "line", ["ratio graph.csv", "acyclic graph.csv --weight length", "mean acyclic.csv"]
)
def test_a_plot_leaves_the_output_as_it_is(cli, line):
    assert cli(f"{line} --json --plot out.png") == cli(f"{line} --json")
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_negative_cycles(cli):
    assert "there is no negative cycle" in cli("negative -", "a,b,0.1\nb,c,0.7\nc,a,-0.8").out
    assert "there is a negative cycle that d can reach" in cli("negative graph.csv --start d").out
    assert "there is no negative cycle that e can reach" in cli("negative graph.csv --start e").out
    assert json.loads(cli("negative - --start 7 --json", "7 7 -1").out)["source"] == 7


def test_no_cycle_is_an_answer(cli):
    for command in ("mean", "ratio", "negative"):
        for graph in (Path("acyclic.csv").read_text(), "source,target\n", "p sp 3 0\n"):
            status, out, _ = cli(f"{command} - --json", graph)
            result = json.loads(out)
            assert (status, result["found"], result["vertices"]) == (0, False, None)
            Path("result.json").write_text(out)
            assert cli("verify - result.json", graph).status == 0


def test_only_ratio_reads_times(cli):
    table = "from,to,cost,time\na,a,1,-5\n"
    assert cli("mean -", table).status == 0
    assert "line 2: the time '-5' is negative" in cli("ratio -", table).err


def test_a_long_cycle_is_cut_short(cli):
    out = cli("mean -", "".join(f"{v} {(v + 1) % 5000}\n" for v in range(5000))).out
    assert "(4,900 more; --json lists them)" in out
    assert len(out) < 1500


def test_json_has_no_infinity(cli):
    def refuse(constant):
        raise AssertionError(constant)

    out = cli("mean floats.txt --max --json").out
    assert json.loads(out, parse_constant=refuse)["weight"] == "inf"
    assert "maximum mean about 1.13333" in cli("mean floats.txt --max").out


def test_labels_cannot_drive_the_terminal(cli):
    label = "\x1b[2J\x9b\u202e\nResult\x7f é"
    table = f'source,target,weight\n"{label}","{label}",-1\n'
    for command in COMMANDS:
        if command not in ("ratio", "rings"):  # One needs times, and the other prints no label.
            out = cli(
                f"{command} -", table.replace("-1", "-1" if command == "negative" else "1")
            ).out
            assert r"\x1b[2J\x9b\u202e\nResult\x7f é" in out
            assert all(line.isprintable() for line in out.split("\n"))
    out = cli("mean - --json", table).out
    assert out.isascii()
    assert out.replace("\n", "").isprintable()
    assert json.loads(out)["vertices"] == [label]
    assert cli("mean -", "a,b,1\nb,a,\x9b2J\n").err.strip().isprintable()


@pytest.mark.parametrize(
    ("line", "stdin", "message"),
    [
        ("", "", "required: COMMAND (see cyclekit --help)"),
        ("mean", "", "required: FILE (see cyclekit mean --help)"),
        ("mean absent.csv", "", "absent.csv: No such file or directory"),
        ("mean .", "", ".: Is a directory"),
        ("mean -", "", "standard input: it is empty"),
        ("mean -", "a,b,1\nb,a,nan\n", "standard input, line 2: the weight 'nan'"),
        ("mean -", "p sp 2 2\na 1 2 3\n", "is it cut off?"),
        ("mean graph.csv --method best", "", "invalid choice: 'best'"),
        ("mean graph.csv --threads 0", "", "threads must be from 1"),
        ("mean graph.csv --weight price", "", "no column 'price'"),
        ("mean graph.csv --weight time --unweighted", "", "not allowed with"),
        ("negative graph.csv --start z", "", "--start 'z' is not a vertex"),
        ("ratio -", "a,a,1\n", "there are no times; name their column with --time"),
        ("ratio -", "a,b,1,0\nb,a,1,0\n", "time 0"),
        ("mean graph.csv --method balancing --epsilon 0", "", "epsilon"),
        ("acyclic graph.csv -o absent/left.csv", "", "absent/left.csv: No such file"),
        ("mean graph.csv --plot out.doc", "", "out.doc: a picture's name must end in"),
        ("verify - -", "", "only one of"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, line, stdin, message):
    status, out, err = cli(line, stdin)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("cyclekit: ")
    assert message in err


def test_help_and_version(cli):
    for line in ("--help", "--version", "verify -h", *(f"{name} -h" for name in COMMANDS)):
        status, out, err = cli(line)
        assert (status, err) == (0, "")
        assert "cyclekit" in out


def test_a_real_circuit(cli, shared):
    circuit = (shared / "data/circuits/s38417.d").read_bytes()
    assert "maximum ratio 788/3 (about 262.6666667), proven" in cli("ratio --max -", circuit).out


@pytest.mark.parametrize(
    ("command", "rows", "found"),
    [
        ("acyclic", "a b 1\nb c 1\n", None),
        ("acyclic", "a b 0\nb a 0\n", "a cycle"),
        ("acyclic --minmax --json", "a b 1\nb b 1\n", "a cycle"),
        ("negative", "a b 1\nb a -1\n", None),
        ("negative", "a b 1\nb a -2\n", "a negative cycle"),
        ("negative --start c", "a b 1\nb a -2\na c 1\n", None),
    ],
)
def test_check_fails_on_a_cycle_and_still_prints_the_answer(cli, command, rows, found):
    plain, checked = cli(f"{command} -", rows), cli(f"{command} - --check", rows)
    assert (plain.status, checked.status, checked.out) == (0, 1 if found else 0, plain.out)
    assert checked.err == (f"cyclekit: check failed: the graph has {found}\n" if found else "")
