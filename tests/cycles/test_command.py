"""`cyclekit cycles` and `mean --geometric`, with their JSON, its verification and their plots."""

import json
from fractions import Fraction

import networkx as nx
import pytest

import cyclekit as ck
from cyclekit._cli import main

ROUNDS = "cycles rates.csv --by product --max --max-length 3 -k 2 --through usd"
GEOMETRIC = "mean rates.csv --geometric --max"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rates = "usd,eur,0.92\neur,usd,1.085\neur,gbp,0.86\ngbp,usd,1.27\nusd,gbp,0.786\n"
    (tmp_path / "rates.csv").write_text(f"from,to,weight\n{rates}")
    (tmp_path / "path.txt").write_text("1 2 3\n2 3 4\n")

    def run(line, result=None):
        (tmp_path / "result.json").write_text(json.dumps(result))
        return main(line.split()), "".join(capsys.readouterr())

    return run


def stored(run, line):
    status, text = run(f"{line} --json")
    assert status == 0, text
    return json.loads(text)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (ROUNDS, "product 1.004824: usd -> eur -> gbp -> usd"),
        (ROUNDS, "2 cycles of greatest product, through 'usd', of at most 3 edges"),
        ("cycles rates.csv", "3 cycles of least weight; there is no other"),
        ("cycles rates.csv --all --undirected", "weight 2.005: usd - eur - usd"),
        ("cycles path.txt", "0 cycles"),
        (GEOMETRIC, "3 arcs, product 1.004824; proven optimal"),
        ("mean path.txt --geometric", "the graph has no cycle"),
    ],
)
def test_a_command_prints_plots_and_verifies(run, line, expected):
    status, text = run(f"{line} --plot out.svg")
    assert (status, expected in text) == (0, True), text
    status, text = run(f"verify {line.split()[1]} result.json --strict", stored(run, line))
    assert (status, "Verified" in text) == (0, True), text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cycles rates.csv --max", "--max-length"),
        ("cycles rates.csv --through yen", "--through 'yen' is not a vertex"),
        ("cycles rates.csv -k 2 --all", "not allowed with"),
        (f"{GEOMETRIC} --critical", "--critical does not go with --geometric"),
        (f"{GEOMETRIC} --seed 0", "--seed does not go with --geometric"),
        (f"{GEOMETRIC} --method karp", "karp"),
    ],
)
def test_bad_options(run, line, message):
    status, text = run(line)
    assert (status, message in text) == (2, True), text


def test_forged_lists(run):
    result = stored(run, ROUNDS)
    first, second = result["cycles"]
    assert Fraction(first["product"]) == Fraction("1.004824")
    forgeries = [{"k": 3}, {"max_length": 2}, {"through": "eur"}, {"by": "weight"}]
    forgeries += [{"maximize": False}, {"directed": False}, {"cycles": [second], "k": 1}]
    for name, value in [("product", "2"), ("product", None), ("weight", 3), ("edge_ids", [0, 1])]:
        forgeries.append({"cycles": [first | {name: value}, second]})
    forgeries += [
        {"cycles": [first | {name: first[name][::-1]}, second]} for name in ("vertices", "edges")
    ]
    for forgery in forgeries:
        assert run("verify rates.csv result.json", result | forgery)[0] == 1, forgery


def test_forged_geometric_means(run):
    result = stored(run, GEOMETRIC)
    assert Fraction(result["product"]) == Fraction("1.004824")
    for forgery in [
        {"product": "1"},
        {"product": None},
        {"factors": None, "product": None},
        {"factors": ["1", "1", "1"], "product": "1"},
        {"maximize": False},
        {"upper": 1.0},
        {"found": False},
    ]:
        assert run("verify rates.csv result.json", result | forgery)[0] == 1, forgery


@pytest.mark.parametrize("line", ["cycles ring.txt --by product", "mean ring.txt --geometric"])
def test_a_product_of_very_many_digits_is_shown_but_not_stored(run, line, tmp_path):
    (tmp_path / "ring.txt").write_text(
        "".join(f"{k} {(k + 1) % 900} 1234567\n" for k in range(900))
    )
    assert "product about 2.3" in run(line)[1]
    result = stored(run, line)
    assert result.get("cycles", [result])[0]["product"] is None
    assert run("verify ring.txt result.json --strict", result)[0] == 0


def test_plots_name_the_question(tmp_path):
    def title(graph, result):
        return ck.plot(graph, result, tmp_path / "out.svg").get_title("left")

    grid, wide = nx.grid_2d_graph(12, 12), [(0, 1, Fraction(1, 3**50)), (1, 0, 3**51)]
    assert title(grid, ck.shortest_cycle(grid, (3, 3))) == "Shortest cycle through (3, 3): weight 4"
    assert title(grid, ck.best_cycles(grid, 5)) == "5 cycles of least weight"
    assert title(wide, ck.best_cycles(wide, by="product")[0]) == "Cycle of product 3"
    with pytest.raises(ck.InputError, match="does not belong"):
        ck.plot(nx.cycle_graph(4), ck.best_cycles(grid))
