"""`write` loses nothing, and leaves a whole file or none."""

import csv
import io
import os
import random
import stat
import struct
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import cyclekit as ck
from support import flush_to_zero, run_python

pytestmark = pytest.mark.filterwarnings("error")

FORMATS = ["csv", "tsv", "edgelist", "dimacs", "dot"]
FORMULAS = ["=1+1", "+x", "-x", "@x", "\t=1", "\r=1", "'=1", "a,=1", "a;=1", " =1"]
ODD_NAMES = [
    *FORMULAS,
    *["", " ", "a b", 'a"b', '"', "a\nb", "a\r\nb", "#", "%x", "# cyclekit vertex 1", "a|b", "\0"],
    *["1", "1.0", "007", "source", "target", "c", "é", "e\u0301", "\ufeff", "\u2028", "{}", "[1]"],
    *["a:", "b;", "->", "A", "a", "None", "\\", 'x\\"', "```", "0.5", "\uff11"],
]
LABEL_POOLS = [
    list("abcdefgh"),
    [-(2**63), -1, 0, 1, 2, 3, 2**63 - 1],
    [0, 1, 2**64, -(10**30), 5, 6],
    ODD_NAMES,
    [*ODD_NAMES, 1, -2, 2.5, -1e100, None, (1,), (0, -1), ("a", ("=b", 2)), ()],
]


def random_float(rng):
    value = struct.unpack("d", rng.randbytes(8))[0]
    return value if np.isfinite(value) else 0.0


NUMBER_KINDS = [
    lambda rng: rng.choice([0, 1, -7, 2**63 - 1, -(2**63) + 1]),
    lambda rng: Fraction(rng.randint(-999, 999), rng.choice([1, 10, 1000])),
    lambda rng: Fraction(rng.randint(-99, 99), rng.choice([1, 3, 7, 2**40])),
    lambda rng: Fraction(rng.randint(-9, 9), 10**40),
    lambda rng: rng.choice([0.1, 0.5, 2.0, 1e22, 1e23, 5e-324, 2.0**-27]),
    lambda rng: rng.random(),
    random_float,
]


def random_graph(rng):
    labels = rng.sample(rng.choice(LABEL_POOLS), rng.randint(0, 5))
    labels = rng.choice([labels, labels, labels, range(len(labels)), range(1, 9, 2)])
    m = rng.randint(0, 6) if labels else 0
    ends = [[rng.randrange(len(labels)) for _ in range(m)] for _ in range(2)]
    weights, times = ([kind(rng) for _ in range(m)] for kind in rng.choices(NUMBER_KINDS, k=2))
    if rng.random() < 0.3:  # no isolated vertices, and the order that reading gives
        return ck.DiGraph.from_edges((labels[u], labels[v]) for u, v in zip(*ends, strict=True))
    if rng.random() < 0.3:
        return ck.Graph(*ends, weights, labels=labels)
    times = rng.choice([None, list(map(abs, times))]) if m else None
    return ck.DiGraph(*ends, weights, times, labels=labels)


def written(graph, format="csv"):
    file = io.BytesIO()
    ck.write(graph, file, format=format)
    return file.getvalue()


@pytest.mark.parametrize("format", FORMATS)
def test_round_trip(read, rows, format):
    rng = random.Random(format)
    for _ in range(300):
        graph = random_graph(rng)
        copy = read(written(graph, format), directed=isinstance(graph, ck.DiGraph))
        assert repr(list(copy.labels)) == repr(list(graph.labels))
        assert rows(copy) == rows(graph)


@pytest.mark.parametrize("format", ["csv", "dot"])
def test_subnormals_survive_flush_to_zero(read, format):
    graph = ck.DiGraph([0, 1], [1, 0], [1e-310, -5e-324])
    with flush_to_zero():
        copy = read(written(graph, format))
    assert copy.weights.tolist() == [1e-310, -5e-324]


def test_floats_whose_digits_end_in_zeros_stay_floats(read):
    rng = random.Random(0)
    values = [x for _ in range(3000) if f"{(x := rng.random()):.19e}"[19:21] == "00"]
    assert len(values) > 10
    for value in values:
        assert read(written(ck.DiGraph([0], [0], [value]))).weights.tolist() == [value]


@pytest.mark.parametrize("name", ["g.csv", "g.TSV.gz", "g.txt.bz2", "g.gr.xz", "g.d", "g"])
def test_the_suffix_chooses_format_and_compression(tmp_path, rows, name):
    graph = ck.generators.random_digraph(50)
    ck.write(graph, tmp_path / name)
    assert rows(ck.read(tmp_path / name)) == rows(graph)
    starts = {"csv": b"source,", "gz": b"\x1f\x8b", "bz2": b"BZh", "xz": b"\xfd7z", "d": b"c "}
    assert (tmp_path / name).read_bytes().startswith(starts.get(name.split(".")[-1], b"source,"))


def test_an_ordinary_graph_is_a_plain_table():
    graph = ck.DiGraph.from_edges([("a, b", "c", 0.1, 1), ("c", "a, b", 2.0, Fraction(1, 4))])
    text = io.StringIO()
    ck.write(graph, text)
    assert text.getvalue() == (
        'source,target,weight,time\n"a, b",c,0.10000000000000000555,1\nc,"a, b",2,0.25\n'
    )
    frame = pd.read_csv(io.StringIO(text.getvalue()))
    assert frame["weight"].tolist() == pytest.approx([0.1, 2.0])
    assert written(ck.DiGraph([0], [1], [5], labels=[1, 2]), "dimacs") == b"p sp 2 1\na 1 2 5\n"


@pytest.mark.parametrize("isolated", [0, 1])
def test_no_cell_is_a_formula(read, isolated):
    n = len(FORMULAS)
    graph = ck.DiGraph(range(n - isolated), range(n - isolated), labels=FORMULAS)
    data = written(graph)
    assert read(data).labels == tuple(FORMULAS)
    cells = [cell for row in csv.reader(io.StringIO(data.decode(), newline="")) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


def test_files_written_by_version_1_keep_their_meaning(read, rows):
    listed = read(
        '# cyclekit vertex ["a", 1]\n# cyclekit vertex "1"\n# cyclekit vertex 1\n'
        '# cyclekit vertex "=x"\nsource,target,weight\n"[""a"", 1]",1~2,1/3\n1,\'=x,2\n'
    )
    assert rows(listed) == [(("a", 1), 1, Fraction(1, 3)), ("1", "=x", 2)]
    assert read("# cyclekit vertices 0 to 9\nsource,target\n3,4\n").labels == range(10)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# cyclekit vertices 0 to 1\n0,2\n", "the vertex '2' is not in the list"),
        ('# cyclekit vertex "a"\na,b\n', "the vertex 'b' is not in the list"),
        ("#\n# cyclekit vertex {\n0,0\n", "line 2: the list of vertices is damaged"),
        ("# cyclekit vertex 1\n# cyclekit vertex 1\n1,1\n", "line 2: the list of vertices"),
        ("c cyclekit vertices 0 to 5\np sp 2 0\n", "list 6 vertices, not 2"),
    ],
)
def test_a_list_of_vertices_that_does_not_fit(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content)


@pytest.mark.parametrize("format", ["csv", "dimacs"])
@pytest.mark.parametrize(
    ("label", "weight", "message"),
    [
        (object(), 1, "cannot be written"),
        ("\ud800", 1, "not valid Unicode"),
        ("x" * 200_000, 1, "over the limit"),
        ("a", Fraction(1, 3**50), "beyond 64 bits"),
    ],
    ids=["object", "surrogate", "long", "denominator"],
)
def test_a_refusal_leaves_the_old_file(tmp_path, format, label, weight, message):
    path = tmp_path / "old"
    path.write_text("old")
    with pytest.raises(ck.InputError, match=message):
        ck.write(ck.DiGraph([0], [0], [weight], labels=[label]), path, format=format)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_full_disk_leaves_the_old_file(tmp_path):
    path = tmp_path / "old.csv"
    path.write_text("old")
    printed = run_python(f"""
        import resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
        try:
            ck.write(ck.generators.random_digraph(1000), {str(path)!r})
        except OSError as error:
            print(error.filename)
    """)
    assert printed == str(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_links_permissions_and_pipes_survive(tmp_path):
    graph = ck.DiGraph([0], [0])
    real, link, pipe = (tmp_path / name for name in ("real", "link", "pipe"))
    real.touch(mode=0o600)
    link.symlink_to(real)
    ck.write(graph, link)
    assert link.is_symlink()
    assert (real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (written(graph), 0o600)
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        ck.write(graph, pipe)
        assert reader.read() == written(graph)


def test_a_suffix_of_a_format_that_is_only_read_gets_csv(tmp_path):
    with pytest.warns(UserWarning, match="cannot write json, so it holds CSV"):
        ck.write(ck.DiGraph([0], [0]), tmp_path / "g.json")
    assert ck.read(tmp_path / "g.json").num_edges == 1


def test_bad_arguments(tmp_path):
    graph = ck.DiGraph([0], [0])
    with pytest.raises(ck.InputError, match="cannot write graphml"):
        ck.write(graph, tmp_path / "g.graphml")
    with pytest.raises(ck.InputError, match="takes a DiGraph or a Graph, not list"):
        ck.write([(0, 1)], tmp_path / "g.csv")
    with pytest.raises(FileNotFoundError, match=r"absent/g\.csv"):
        ck.write(graph, tmp_path / "absent" / "g.csv")
