"""Tables that are not plain edge lists, and edge lists that may be something else."""

import io
import re
import warnings
from fractions import Fraction

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import cyclekit as ck
from cyclekit._cli import main

pytestmark = pytest.mark.filterwarnings("error")


def pairs(graph):
    return " ".join(
        f"{graph.labels[u]}>{graph.labels[v]}"
        for u, v in zip(graph.sources, graph.targets, strict=True)
    )


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("a: b c\nb: a\nc:\n", "a>b a>c b>a"),
        ("a : b, c\n\n# remark\nb : a # remark\n", "a>b a>c b>a"),
        ("a:\nb: a\n", "b>a"),
        ("a: [b, 'c d']\nb: []\n", "a>b a>c d"),
        ("a.o: a.c \\\n  x\\ y.h | dir\n.PHONY: a.o\n", "a.o>a.c a.o>x y.h a.o>dir"),
        ("New York: Boston\nBoston: New York\n", "New York>Boston Boston>New York"),
        ("std::a: std::b\nstd::b: std::a\n", "std::a>std::b std::b>std::a"),
        ("1: 2 3\n3: 1\n", "1>2 1>3 3>1"),
        ('  "a.js" -> "b.js";\n  "b.js" -> "a.js";\n', "a.js>b.js b.js>a.js"),
        ('"c";\n"a" -> "b" [color="x;]"]\n', "a>b"),
        ("//app:main -> //lib:a;\n// remark\n", "//app:main>//lib:a"),
        ("Dependencies:\n- a -> b: import\n- b -> [a, c]\n", "a>b b>a b>c"),
        ('"a": ["b"],\n"b": ["a"]\n', "a>b b>a"),
        ("winner,loser\na,b\nb,a\n", "a>b b>a"),
        ("a->b\nb->a", "a>b b>a"),
        ("my-app -> lib.so; lib.so -> my-app;\n", "my-app>lib.so lib.so>my-app"),
        ("a -> b -> c\nc --> a, d\n", "a>b b>c c>a c>d"),
        ("a -> b;\nb -> a;\n", "a>b b>a"),
        ("a <- b\nb <-> c\n", "b>a b>c c>b"),
        ("Bus 1 \u2192 Bus 2\nBus 2 \u2192 Bus 1\n", "Bus 1>Bus 2 Bus 2>Bus 1"),
        ("(0, 1) -> (1, 1)\n", "(0, 1)>(1, 1)"),
        ("x->y,z,1\nz,x->y,2\n", "x->y>z z>x->y"),
        ("```text\na b\nb a\n```\n", "a>b b>a"),
        ("```dot\ndigraph { a -> b }\n```", "a>b"),
        ("| Who | Needs |\n|:----|---:|\n| a | b |\n| b | a |\n", "a>b b>a"),
        ("+---+---+\n| x | y |\n+---+---+\n| a | b |\n+---+---+\n", "a>b"),
        ("from  to\n----  ----\na     b\n", "a>b"),
        ("a\uff0cb\nb\uff0ca\n", "a>b b>a"),
        ("   source  target\n0       5       6\n1       6       5\n", "5>6 6>5"),
    ],
)
def test_rows_of_tools_and_pages(read, content, edges):
    assert pairs(read(content)) == edges


@pytest.mark.parametrize(
    "content",
    [
        "a -> b: 0.5\nb -> a: -2\n",
        "a->b 0.5\nb->a -2\n",
        "a -> b (0.5)\nb -> a (-2)\n",
        '"a" -> "b" [weight=0.5];\n"b" -> "a"[label="x", weight="-2"];\n',
        "a,b,\uff10\uff0e\uff15\nb,a,\uff0d\uff12\n",
    ],
)
def test_weights_of_such_rows(read, rows, content):
    assert rows(read(content)) == [("a", "b", 0.5), ("b", "a", -2)]


def test_adjacency_lists(tmp_path, read):
    nx.write_adjlist(nx.DiGraph([("a", "b"), ("a", "c"), ("c", "a")]), tmp_path / "g")
    assert pairs(ck.read(tmp_path / "g")) == "a>b a>c c>a"
    assert pairs(read("1 2 3\n3 1 2\n", format="adjlist")) == "1>2 1>3 3>1 3>2"
    (tmp_path / "main.d").write_text("main.o: main.c\n")
    assert pairs(ck.read(tmp_path / "main.d")) == "main.o>main.c"


SQUARE = [("A", "B", 2), ("B", "A", 0.5), ("B", "C", 0), ("C", "C", 1)]


@pytest.mark.parametrize(
    "content",
    [
        ",A,B,C\nA,,2,\nB,0.5,,0\nC,,,1\n",
        "\tA\tB\tC\nA\t\t2\t\nB\t0.5\t\t0\nC\t\t\t1\n",
        "Rates of today\n\nfrom/to;A;B;C\nA;-;2;n/a\nB;0,5;-;0\nC;;;1\n",
        "#,A,B,C\nA,,2,\nB,0.5,,0\nC,,,1\n",
        ",a,b,c\nA,,2,\nB,0.5,,0\nC,,,1\n",
        ",C,A,B\nA,,,2\nB,0,0.5\nC,1\n",
        "     A    B    C\nA  NaN  2.0  inf\nB  0.5  NaN  0.0\nC  NaN  NaN  1.0\n",
        "|   | A | B | C |\n|---|---|---|---|\n| A | | 2 | |\n| B | 0.5 | | 0 |\n| C | | | 1 |\n",
    ],
)
def test_square_tables(read, rows, content):
    graph = read(content)
    assert (graph.labels, sorted(rows(graph))) == (("A", "B", "C"), SQUARE)


def test_squares_of_any_size_and_labels(read, rows):
    for n in (2, 70, 1100):
        frame = pd.DataFrame([[1 if (i + 1) % n == j else "" for j in range(n)] for i in range(n)])
        assert rows(read(frame.to_csv())) == [(i, (i + 1) % n, 1) for i in range(n)]
    assert rows(read("team,a,b\na,X,3\nb,1,X\n")) == [("a", "b", 3), ("b", "a", 1)]
    assert rows(read("0 1\n1 0\n", format="matrix")) == [(0, 1, 1), (1, 0, 1)]
    assert rows(read("a,b\n,3\n4,\n", format="matrix")) == [("a", "b", 3), ("b", "a", 4)]
    assert rows(read(",a,b\na,,\nb,7,\n", directed=False)) == [("b", "a", 7)]


def test_zeros_of_a_square_table(read, tmp_path):
    assert pairs(read(",a,b\na,0,1\nb,0,0\n")) == "a>b"
    wins, distances = ",a,b\na,0,3\nb,0,0\n", ",a,b\na,0,3\nb,3,0\n"
    with pytest.warns(UserWarning, match="zeros are taken for no arc"):
        assert pairs(read(wins)) == "a>b"
    with pytest.warns(UserWarning, match="loops of weight 0"):
        assert read(distances).num_edges == 4
    assert read(wins, zeros="keep").num_edges == 4
    assert read(distances, zeros="drop").num_edges == 2
    assert read(distances, directed=False).num_edges == 1
    (tmp_path / "wins.csv").write_text(wins)
    assert main(["acyclic", str(tmp_path / "wins.csv"), "--check"]) == 0


@pytest.mark.parametrize(
    ("content", "warning", "edges"),
    [
        ("id,source,target\n#1,a,b\n#2,b,a\n", "none is taken for a comment", 2),
        ("id,source,target,w\n1,a,b,1\n#2,b,a,2\n", "line 3 starts with '#'", 1),
        ("%x,b,1\na,b,2\n", "line 1 starts with '%'", 1),
        ("a b 1\n#c a 2\n", "line 2 starts with '#'", 1),
        ("from,to,capital_cost\na,b,1\n", "'capital_cost' is taken for the weight", 1),
        ("target,origin\n1,2\n", "'target' is taken for the source", 1),
        ("a b;\nb a;\n", "every target has a stray ';'", 2),
        ("(a, b)\n(b, a)\n", "every source has a stray", 2),
        ("Title\na, b.\nb, c\n", "b. and b are different", 2),
        ("Bonn,Ulm\nUlm,bonn\n", "Bonn and bonn are different", 2),
        ('a,"b, c"\nb,a\n', "looks like a list", 2),
        ("**a**,b\nb,a\n", "are different vertices", 2),
        ("a,b\nb,None\n", "missing value", 2),
        ("a < b\nb > c\n", "the operator '<'", 2),
        ("a -- b\n", "directed=False", 1),
        ("1 needs 2\n2 needs 1\n", "looks like a relation", 2),
        ("1,0.9,0.8\n1.1,1,0.7\n1.2,1.3,1\n", "read as a matrix", 9),
        ("0 1 1\n1 0 0\n0 1 0\n", "read as a matrix", 4),
        ("0 5 2\n3 0 1\n4 4 0\n", "looks like a matrix", 3),
        ("a,b,c,d,e\n" + "1,2,3,4,5\n" * 5, "read as a matrix", 25),
        ("1 2 3 4 5\n" * 5, "read as a matrix", 25),
        ("0.5,1,2\n0.7,2,1\n", "fractional numbers", 2),
        ("3 3\n1 2\n2 3\n3 1\n", "may count the vertices", 4),
        ("0,1,2\n1,2,3\n2,3,1\n3,1,3\n4,2,1\n", "only counts the rows", 5),
        ("Wer,Wen\napp,db\ndb,app\n", "occur nowhere else", 3),
        ("a -> b (import)\nb -> a (type)\n", "with something added", 2),
        ("a,b: 3\nb,a: 4\n", "with something added", 2),
        ("city,count\na,3\nb,4\n", "numbers of column 2 are read as vertices", 2),
        (",to_A,to_B\nfrom_A,1,2\nfrom_B,3,4\n", "though column 1 has names", 2),
        ("0,1,2\n0,5,2\n3,0,1\n4,4,0\n", "format='matrix'", 4),
        ("id,from,to\n# 1,a,b\n", "line 2 starts with '#'", 0),
        ("a b\n// note\n", "stands for a remark", 2),
        ("from,to,km\na,b,5 km\n", "remove the unit", 1),
        ("from,to,label\na,b,5\n", "to weigh by 'label'", 1),
        ("a: b\n#1: a\n", "line 2 is skipped as a comment", 1),
        ("#1 -> a;\na -> b;\n", "line 1 is skipped as a comment", 1),
        ("Source,Target,Type\na,b,Undirected\n", "'Undirected'", 1),
        ("% bip unweighted\n1 1\n", "bipartite", 1),
        ("0 1 {'length': 3}\n", "weigh by 'length'", 1),
        ("a: b 3\nb: a 4\n", "looks like a weight", 4),
        ("5: 1,2,3\n4: 2,3,1\n", "ballots", 6),
        ("a: b\n\tcc b\n", "commands of a makefile", 1),
        (",a,Total\na,1,1\nTotal,1,1\n", "hold totals", 4),
        ("Here it is:\n```\na b\n```\n", "Markdown fences", 1),
    ],
)
def test_doubts_are_warnings(read, content, warning, edges):
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        assert read(content).num_edges == edges
    assert any(re.search(warning, str(w.message)) for w in caught), caught[0].message


@pytest.mark.parametrize(
    "content",
    [
        "from,to,length_km\nSt. Paul,Washington D.C.,3\n",
        'from,to\n"Smith, J.","Lee, K."\n"Lee, K.","Kim, A."\n',
        "1.1,1.2\n1.2,1.3\n1.3,1.1\n",
        "0 1 5\n1 2 6\n2 0 7\n",
        "# Exported on Monday, by me\na,b\n# a remark, with a comma\nb,a\n",
        "source,target,sign\na,b,+\nb,a,-\n",
        "1 2 3\n2 3 1\n3 1 2\n",
        "US,NA\nNA,ZA\n",
        "f(),g()\ng(),f()\n",
        "x,x'\nx',x\n",
    ],
)
def test_ordinary_tables_raise_no_doubt(read, content):
    assert read(content).num_edges > 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",a,b,c\na,1,2,3\nb,1,2,3\n", "line 3: the matrix ends after 2 of its 3 rows"),
        (",a,b\na,1,2\nb,1", "line 3: expected 2 entries .* cut off"),
        (",a,b,c\na,1,2,3\nb,1,2,3\nd,1,2,3\n", "line 4: the matrix's row 'd' has no column"),
        (",a,b\na,1,2\nb,?,3\n", "line 3: the weight '\\?'"),
        (
            ",a,b,c,d,e\nx,1,2,,,\ny,1,2,,,\nz,1,,3,4,5\n",
            "line 1: cannot tell which of the columns",
        ),
        ("a: b\nb c\n", "line 2: expected a rule"),
        ("a: $(OBJECTS)\n", "line 1: .* without variables"),
        ("a: b \\", "line 1: .* cut off"),
        ("a -> b;\nb ->", "line 2: .* cut off"),
        ('a -> b;\nb -> "c', "line 2: a quote is never closed"),
        ("a -> {b c}\n", "line 1: .* 'digraph { }'"),
        ("```\na b\n", "line 1: the fence is never closed"),
    ],
)
def test_errors(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content)


FRAME = pd.DataFrame({"note": ["x", "y"], "from": ["#a", "b"], "to": ["b", "#a"], "w": [0.1, -2]})
RATES = pd.DataFrame([[None, 2], [0.5, None]], index=["A", "B"], columns=["A", "B"])


def saved(frame, writer, **options):
    getattr(frame, writer)(file := io.BytesIO(), **options)
    return file.getvalue()


def test_parquet(read, rows):
    data = saved(FRAME, "to_parquet")
    assert rows(read(data)) == [("#a", "b", 0.1), ("b", "#a", -2)]
    assert pairs(read(data, source="to", target="from", weight=None)) == "b>#a #a>b"
    assert rows(read(saved(FRAME.set_index(["from", "to"]), "to_parquet"))) == rows(read(data))
    assert rows(read(saved(RATES, "to_parquet"))) == [("A", "B", 2), ("B", "A", 0.5)]
    with pytest.raises(ck.InputError, match="cut off"):
        read(data[:-9])


def test_the_lists_in_a_parquet_file_are_not_unpacked(read):
    frame = pd.DataFrame({"tags": [[0] * 10**7, []], "from": ["a", "b"], "to": ["b", "a"]})
    data = saved(frame, "to_parquet")
    assert len(data) < 10_000
    assert pairs(read(data)) == "a>b b>a"
    assert pairs(read(data, source=2, target=1)) == "b>a a>b"
    with pytest.raises(ck.InputError, match="not hashable"):
        read(data, source="tags", target="to")


def test_damage_to_a_parquet_footer_is_an_input_error(read):
    warnings.simplefilter("ignore", UserWarning)  # a damaged name can make the columns a guess
    data = saved(FRAME, "to_parquet")
    footer = len(data) - 8 - int.from_bytes(data[-8:-4], "little")
    refused = 0
    for at in range(footer, data.index(b"pandas", footer)):
        try:
            read(data[:at] + bytes([data[at] ^ 2]) + data[at + 1 :])
        except ck.InputError:
            refused += 1
    assert refused > 10


def test_workbooks(read, rows):
    data = saved(FRAME, "to_excel", startrow=2)
    assert rows(read(data)) == [("#a", "b", Fraction(1, 10)), ("b", "#a", -2)]
    assert rows(read(saved(RATES, "to_excel"))) == [("A", "B", 2), ("B", "A", 0.5)]
    with pytest.raises(ck.InputError, match="cut off"):
        read(data[:-30])

    book = openpyxl.Workbook()
    book.active.append(["a", "b", 1])
    second = book.create_sheet("More")
    for row in (["from", "to", "w"], ["c", "d", "?"]):
        second.append(row)
    book.save(file := io.BytesIO())
    with pytest.warns(UserWarning, match="only 'Sheet' is read; choose with sheet="):
        assert pairs(read(file.getvalue())) == "a>b"
    with pytest.raises(ck.InputError, match=r"line 2: the weight '\?'"):
        read(file.getvalue(), sheet="More")
    second["C2"] = "=1+1"
    book.save(file := io.BytesIO())
    with pytest.warns(UserWarning, match="formulas have no saved value"):
        assert pairs(read(file.getvalue(), sheet="More", weight=None)) == "c>d"
