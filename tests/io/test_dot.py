"""DOT, compared with Graphviz where that is installed."""

import io
import random
import shutil
import subprocess
from collections import Counter
from fractions import Fraction

import igraph
import pytest

import cyclekit as ck

pytestmark = pytest.mark.filterwarnings("error")
needs_graphviz = pytest.mark.skipif(not shutil.which("gvpr"), reason="Graphviz is not installed")


@pytest.mark.parametrize(
    ("body", "edges"),
    [
        ("a -> b -> c", "ab bc"),
        ("a -> {b c} -> d", "ab ac bd cd"),
        ("a, b -> c, d", "ac ad bc bd"),
        ("subgraph s {a} subgraph s {b} -> c", "ac bc"),
        ("subgraph s {a} subgraph t {subgraph s {b} -> c}", "bc"),
        ("{a -> b {c}} -> d", "ab ad bd cd"),
        ("a:p:n -> b:w; a -> b", "ab ab"),
        ("a -> b [key=x] a -> b [key=x] a -> b [key=y]", "ab ab"),
        ('"a" -> <b> /* c -> d */ // e -> f\n# g -> h\n"" + "a" -> "\\\nc"', "ab ac"),
        ('rankdir=LR; NODE [shape=box] x [label="p -> q }"] a -> b [label=<<i>-&gt;</i>>]', "ab"),
    ],
)
def test_statements(read, rows, body, edges):
    assert [u + v for u, v, _ in rows(read(f"/* c */ DiGraph G {{ {body} }}"))] == edges.split()


def test_weights_times_and_their_defaults(read, rows):
    graph = read("""digraph {
        a -> b [time=1]
        edge [weight=0.1, time=2]
        { edge [weight="-2/3"] b -> c }
        c -> d -> e [time=1e-1][penwidth=3; minlen=2]
    }""")
    tenth = Fraction(1, 10)
    values = [(1, 1), (Fraction(-2, 3), 2), (tenth, tenth), (tenth, tenth)]
    assert [row[2:] for row in rows(graph)] == values
    assert rows(read("strict digraph { a -> b [weight=2] a -> b [weight=3] }")) == [("a", "b", 3)]
    assert rows(read("digraph { a -> b [label=7] }", weight="label")) == [("a", "b", 7)]
    assert rows(read("graph { a -- b [length=7] }", directed=False)) == [("a", "b", 7)]
    assert rows(read("digraph { a -> b [penwidth=7] }")) == [("a", "b", 1)]


def test_labels(read, tmp_path):
    assert read('digraph { 2 -> "1"; 7 }').labels == (2, 1, 7)
    assert read('digraph { 007 -> 7 -> "\\"x\\n" }').labels == ("007", "7", '"x\\n')
    assert read('digraph { a [label="x"] b [label="y"] }').labels == ("a", "b")
    assert read('digraph { n0 [label="x"] n1 [label="x"] }').labels == ("n0", "n1")
    theirs = igraph.Graph.TupleList([("a b", "c", 0.5), ("c", "a b", 1e-5)], True, weights=True)
    theirs.write_dot(str(tmp_path / "g.dot"))
    graph = ck.read(tmp_path / "g.dot")
    assert (graph.labels, graph.weights.tolist()) == (("a b", "c"), [0.5, Fraction(1, 10**5)])


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        ("a -> b [dir=back]", "dir=back on 1 edge"),
        ("a -> b [style=invis]", "invisible edges"),
        ("a -> b [label=3]", "weight='label'"),
        ("a -> 2nd", "a number runs into a word"),
        ("app -> App", "app and App are different vertices"),
    ],
)
def test_doubts(read, body, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(f"digraph {{ {body} }}").num_edges == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("digraph {\n a -> b\n", "line 3: .* is the file cut off"),
        ('digraph {\n a -> "b\n}', "line 2: a quote is never closed"),
        ("digraph {\n /* a\n}", "line 2: a comment is never closed"),
        ("digraph {\n a -> <b\n}", "line 2: a '<' is never closed"),
        ("digraph {\n\n a -- b }", "line 3: .* expected '->' in a digraph"),
        ("digraph { a.js -> b }", "line 1: .* put quotes around"),
        ("digraph { a }\ndigraph { b }", "line 2: .* one graph"),
        ("#\ndigraph {\n a -> b [weight=x] }", r"line 3: edge 0 \('a', 'b'\): the weight 'x'"),
        ("digraph { a -> b [cost=1] b -> a }", "edge 1 .* the weight is missing"),
        ("digraph { a -> b [time=-1] }", "the time '-1' is negative"),
        ("graph { a -- b }", "undirected; read it with directed=False"),
        ("digraph " + "{" * 100_000, "nested deeper than the limit of 500"),
        (
            "digraph { subgraph s {" + " ".join(map(str, range(9000))) + "} -> subgraph s {} }",
            "expand",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_errors(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content)


NAMES = [
    "a",
    "b",
    "c",
    '"a"',
    "<b>",
    '"x y"',
    '"q\\"r"',
    '"e" + "f"',
    "ef",
    "-1.5",
    ".5",
    "é",
    '"node"',
]


def random_body(rng, arrow, depth):
    def attributes():
        pairs = [f"weight={rng.randint(2, 9)}", f"key=k{rng.randint(0, 1)}", 'color="]"', "x=<<b>>"]
        return "[" + rng.choice([",", ";", " ", "]["]).join(rng.sample(pairs, 2)) + "]"

    def operand():
        if depth < 3 and rng.random() < 0.25:
            head = rng.choice(["", "subgraph", "subgraph s", 'SubGraph "t"'])
            return head + random_body(rng, arrow, depth + 1)
        ports = ["", "", ":p", ':"p":ne']
        return ", ".join(
            rng.choice(NAMES) + rng.choice(ports) for _ in range(rng.choice([1, 1, 2]))
        )

    def statement():
        if rng.random() < 0.25:
            defaults = f"edge [weight={rng.randint(2, 9)}]"
            return rng.choice([defaults, defaults, "node [x=y]", "graph []", "x = y"])
        chain = f" {arrow} ".join(operand() for _ in range(rng.randint(1, 3)))
        return chain + rng.choice(["", attributes()])

    gaps = [";", " ", "\n", " /* -> */ ", " // }\n", "\n# {\n"]
    return "{" + "".join(statement() + rng.choice(gaps) for _ in range(rng.randint(0, 4))) + "}"


def graphviz(*command, text):
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


@needs_graphviz
@pytest.mark.parametrize("kind", ["digraph", "graph", "strict digraph", "strict graph"])
def test_random_files_agree_with_graphviz(read, rows, kind):
    rng, directed, is_strict = random.Random(kind), "di" in kind, "strict" in kind
    files = [f"{kind} {random_body(rng, '->' if directed else '--', 0)}\n" for _ in range(150)]
    if is_strict:  # There Graphviz ignores a second key, or not, depending on the subgraph.
        files = [file.replace("key=", "x=") for file in files]
    counts = graphviz("gc", "-ne", text="".join(files)).splitlines()
    program = r'E{printf("%s|%s|%s\n", tail.name, head.name, weight)} END_G{printf("END\n")}'
    listings = graphviz("gvpr", "-q", program, text="".join(files)).split("END\n")
    for file, count, listing in zip(files, counts[:-1], listings[:-1], strict=True):
        graph = read(file, directed=directed, time=False)
        assert [graph.num_vertices, graph.num_edges] == list(map(int, count.split()[:2])), file
        theirs = [line.split("|") for line in listing.splitlines()]
        ends = tuple if directed else frozenset
        assert Counter((ends(row[:2]), row[2]) for row in rows(graph)) == Counter(
            (ends(row[:2]), int(row[2] or 1)) for row in theirs
        ), file


@needs_graphviz
def test_written_labels_stay_text(read):
    labels = ['a" -> "b', "c\\", "\\N", "<b>x</b>", "&lt;", "%1", "node", "p:q", "x\ny", ""]
    ck.write(ck.DiGraph(range(9), range(1, 10), labels=labels), file := io.StringIO(), format="dot")
    assert read(file.getvalue()).labels == tuple(labels)
    assert graphviz("gc", "-ne", text=file.getvalue()).split()[:2] == ["10", "9"]
    ck.write(ck.DiGraph([0], [0], labels=["é" * 9000]), file := io.StringIO(), format="dot")
    assert graphviz("gc", "-ne", text=file.getvalue()).split()[:2] == ["1", "1"]
    ck.write(ck.DiGraph([], [], labels=labels[:8]), file := io.StringIO(), format="dot")
    drawn = graphviz("dot", "-Txdot", text=file.getvalue()).splitlines()
    for label in ["\\N", "<b>x</b>", "&lt;", "%1", "node", "p:q"]:
        assert any(f" {len(label)} -{label}" in line.replace("\\\\", "\\") for line in drawn), label


def test_an_ordinary_graph_is_plain_dot():
    ck.write(ck.DiGraph.from_edges([("a", "b c", 2)]), file := io.StringIO(), format="dot")
    assert file.getvalue() == 'digraph {\n  "a";\n  "b c";\n  "a" -> "b c" [weight="2"];\n}\n'
