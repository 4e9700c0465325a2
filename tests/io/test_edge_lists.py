"""Edge lists as people save them."""

import bz2
import gzip
import io
import lzma
import random
import sys
import warnings
from fractions import Fraction

import numpy as np
import pytest

import cyclekit as ck

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "source,target,weight\nZürich,Bern,1200.5\nBern,La Chaux,-0.25\nLa Chaux,Zürich,3\n"
EDGES = [
    ("Zürich", "Bern", Fraction(2401, 2)),
    ("Bern", "La Chaux", Fraction(-1, 4)),
    ("La Chaux", "Zürich", 3),
]
HEADER, BODY = CLEAN.split("\n", 1)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")

SAME_GRAPH = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    **{name: ("\ufeff" + CLEAN).encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32-le")},
    **{f"bare {name}": CLEAN.encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32-be")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 1).replace("5\n", "5\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": SEMICOLONS,
    "decimal commas and tabs": SEMICOLONS.replace(";", "\t"),
    "decimal commas without header": SEMICOLONS.split("\n", 1)[1],
    "thousands points": SEMICOLONS.replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace("1200", "1\xa0200"),
    "thousands apostrophes": CLEAN.replace("1200", "1'200"),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "whitespace": CLEAN.replace("La Chaux", '"La Chaux"').replace(",", " \t "),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "padded": CLEAN.replace(",", " ,\t"),
    "padded without header": BODY.replace(",", ", "),
    "padded in quotes": CLEAN.replace(",Bern,", '," Bern\xa0",'),
    "blank rows": "\n" + CLEAN.replace("\n", "\n \n,,\n"),
    "separator at the end": CLEAN.replace("\n", ",\n"),
    "title": "Trains from Bern to Zürich, 2024\n\n" + CLEAN,
    "padded title": "Network,,\nRows,3,\n,,\n" + CLEAN,
    "title without header": "Network\n" + BODY,
    "separator hint": "sep=;\n" + SEMICOLONS,
    "no header": BODY,
    "comments": "# one\n% two\n" + CLEAN.replace("5\n", "5\n# three\n"),
    "header in a comment": "# source,target,weight\n" + BODY,
    "from and to": "FROM,To,Cost\n" + BODY,
    "src and dst": "src,dst,Length (km)\n" + BODY,
    "affixes": "FromNodeId,to_node,edge_delay_ns\n" + BODY,
    "unknown ends": "Von,Nach,weight\n" + BODY,
    "reversed": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    "index": "," + CLEAN.replace("\n", "\n7,", 3),
    "index named #": "#," + CLEAN.replace("\n", "\n7,", 3),
    "extra columns": HEADER + ",cost,note\n" + BODY.replace("\n", ',5,"a, ""b""\nc"\n'),
    "unused cells left out": HEADER + ",note\n" + BODY,
    "clock times": HEADER + ",time\n" + BODY.replace("\n", ",12:30\n"),
    "other code page in a note": (HEADER + ",note\n" + BODY).encode().replace(b"3\n", b"3,\xc7\n"),
    "exponents": CLEAN.replace("1200.5", "1.2005E+3").replace("-0.25", "-25E-2"),
    "fractions": CLEAN.replace("-0.25", "-1/4"),
    "minus sign": CLEAN.replace("-", "\u2212"),
    "decomposed accent": CLEAN.replace(",Zü", ",Zu\u0308"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "two streams": bz2.compress(CLEAN[:30].encode()) + bz2.compress(CLEAN[30:].encode()),
}


@pytest.mark.parametrize("name", SAME_GRAPH)
def test_saved_forms_give_the_same_graph(read, rows, name):
    assert rows(read(SAME_GRAPH[name])) == EDGES


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(min(size, 1))


@pytest.mark.parametrize("name", ["utf-16-be", "crlf", "extra columns", "xz", "two streams"])
def test_a_stream_may_return_one_byte_at_a_time(rows, name):
    content = SAME_GRAPH[name]
    assert (
        rows(ck.read(Trickle(content.encode() if isinstance(content, str) else content))) == EDGES
    )


def test_paths_files_and_standard_input(tmp_path, rows, monkeypatch):
    path = tmp_path / "my graph (é).CSV"
    path.write_bytes(SAME_GRAPH["byte-order mark"])
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        assert [rows(ck.read(source)) for source in (path, str(path), binary, text)] == [EDGES] * 4
        assert not binary.closed
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAME_GRAPH["gzip"])))
    assert rows(ck.read("-")) == EDGES
    with pytest.raises(FileNotFoundError):
        ck.read(tmp_path / "absent.csv")
    with pytest.raises(ck.InputError, match="expected a path or an open file, not int"):
        ck.read(0)
    with pytest.raises(ck.InputError, match="not ndarray"):
        ck.read(np.eye(2))


def test_code_pages(read, rows):
    with pytest.warns(UserWarning, match="'Zürich' are read as Windows-1252.*encoding="):
        assert rows(read(CLEAN.encode("cp1252"))) == EDGES
    for encoding, name in [("cp1251", "Москва"), ("gbk", "北京"), ("cp1250", "Łódź")]:
        data = f"from,to\na,b\nb,{name}\n".encode(encoding)
        assert read(data, encoding=encoding).labels == ("a", "b", name)
        with pytest.raises(ck.InputError, match=r"line 3: the name .* is not UTF-8.*encoding="):
            read(data)
    with pytest.raises(ck.InputError, match=r"line 4: .* unlike other text"):
        read(CLEAN.encode().replace(",Zü".encode(), b",Z\xfc"))
    with pytest.raises(ck.InputError, match="line 2: the text is not valid ascii"):
        read(CLEAN, encoding="ascii")


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("# Nodes: 2\n# FromNodeId\tToNodeId\n5\t7\n7\t5\n", [(5, 7, 1), (7, 5, 1)]),
        ("% asym posweighted\n% 2 2 2\n1 2\t3 10\n2 1\t4 11\n", [(1, 2, 3, 10), (2, 1, 4, 11)]),
        ("a b 3 # slow\nb #tag 4\n", [("a", "b", 3), ("b", "#tag", 4)]),
        ("1 2 0,5\n2 1 1,5\n", [(1, 2, 0.5), (2, 1, 1.5)]),
        ("Bus 1\tBus 2\t3\nBus 2\tBus 1\t4\n", [("Bus 1", "Bus 2", 3), ("Bus 2", "Bus 1", 4)]),
        ("a b,c d\nc d,a b\n", [("a b", "c d", 1), ("c d", "a b", 1)]),
        ("(0,0) (0,1) 5\n(0,1) (0,0) 6\n", [("(0,0)", "(0,1)", 5), ("(0,1)", "(0,0)", 6)]),
        ("0 1 {'weight': 0.5}\n1 0 {'a': 'x', 'weight': 2}\n", [(0, 1, 0.5), (1, 0, 2)]),
        ("0 1 {}\n1 0 {}\n", [(0, 1, 1), (1, 0, 1)]),
        ("My graph\n1 2 3\n2 1 4\n", [(1, 2, 3), (2, 1, 4)]),
        ("first,second\n1,2\n2,1\n", [(1, 2, 1), (2, 1, 1)]),
        ("source,target,5\ntarget,source,6\n", [("source", "target", 5), ("target", "source", 6)]),
        ("source,target\nsource,x\n", [("source", "x", 1)]),
        ("p q 3 4\nq p 5 6\n", [("p", "q", 3, 4), ("q", "p", 5, 6)]),
        ("c d 1\nd c 2\n", [("c", "d", 1), ("d", "c", 2)]),
        ("a b 0,5\nb a 1\n", [("a", "b", 0.5), ("b", "a", 1)]),
        ("Bus 1,Bus 2\nBus 2,Bus 1\n", [("Bus 1", "Bus 2", 1), ("Bus 2", "Bus 1", 1)]),
        ("a -> b 2 1\nb -> a 3 0\n", [("a", "b", 2, 1), ("b", "a", 3, 0)]),
        ("1\t\t2\t\t3\n2\t\t1\t4\n", [(1, 2, 3), (2, 1, 4)]),
        ("a,a", [("a", "a", 1)]),
        ("id,from,to,year\n1,a,b,1999\n", [("a", "b", 1)]),
        ("u,v,w,t\n1,2,3,4\n", [(1, 2, 3, 4)]),
        ("NA,null,1\nnull,nan,2\n", [("NA", "null", 1), ("null", "nan", 2)]),
        ("007,7\n", [("007", "7", 1)]),
        ("-0,0\n", [(0, 0, 1)]),
        ("1,2.0\n2,1.0e+00\n", [(1, 2, 1), (2, 1, 1)]),
        ("1;1.000\n1.000;1\n", [("1", "1.000", 1), ("1.000", "1", 1)]),
        ("1.1,1.10\n", [("1.1", "1.10", 1)]),
        (f"{2**63 - 1},{-(2**63)}\n", [(2**63 - 1, -(2**63), 1)]),
        (f"1,2\n{2**70},1\n", [(1, 2, 1), (2**70, 1, 1)]),
        ("source,target,weight\n", []),
    ],
)
def test_shapes(read, rows, content, edges):
    assert rows(read(content)) == edges


@pytest.mark.parametrize("step", [1, 3, 10**15, 2**40])
def test_integer_ids_are_numbered_as_from_edges_does(read, step):
    edges = [((k * 37 % 500 - 9) * step, (k * 91 % 700) * step) for k in range(2000)]
    graph, expected = read("".join(f"{u} {v}\n" for u, v in edges)), ck.DiGraph.from_edges(edges)
    assert list(graph.labels) == list(expected.labels)
    assert graph.sources.tolist() == expected.sources.tolist()
    assert graph.targets.tolist() == expected.targets.tolist()


def test_columns_can_be_chosen(read, rows):
    table = "Title\nx,y,z,Cost,delay\n1,2,3,4,5\n"
    assert rows(read(table, source="z", target="X", weight="cost", time="delay")) == [(3, 1, 4, 5)]
    assert rows(read(table, source=1, target="1", weight=None)) == [(2, 1, 1)]
    assert rows(read("1 2 3 4\n", weight=3)) == [(1, 2, 4)]
    assert rows(read("1 2 3 -4\n", time=False)) == [(1, 2, 3)]
    assert rows(read("1 2 3 -4\n", directed=False)) == [(1, 2, 3)]
    assert rows(read("1 2 x y z\n2 1\n", weight=None)) == [(1, 2, 1), (2, 1, 1)]
    assert rows(read("0,1,2\n5,6,7\n", header=True, weight="2")) == [(5, 6, 7)]
    assert rows(read("a:b:1\n", delimiter=":")) == [("a", "b", 1)]


@pytest.mark.parametrize(
    ("content", "warning", "edges"),
    [
        ("from,to,km\na,b,5\n", "'km' is taken for the weight", [("a", "b", 5)]),
        ("Von;Nach;Kosten\na;b;5\n", "'Kosten' is taken for the weight", [("a", "b", 5)]),
        ("from,to,time\na,b,5\n", "every edge weighs 1", [("a", "b", 1, 5)]),
        ("1,2\n2,n/a\n", "but 'n/a' is not", [("1", "2", 1), ("2", "n/a", 1)]),
        ("0,1,2,3,4\n", "5 columns and no header", [(0, 1, 2, 3)]),
        ("a,b,red\nb,a,blue\n", "column 3 holds no numbers", [("a", "b", 1), ("b", "a", 1)]),
    ],
)
def test_no_guess_is_silent(read, rows, content, warning, edges):
    with pytest.warns(UserWarning, match=warning):
        assert rows(read(content)) == edges


@pytest.mark.parametrize(
    ("content", "message", "option", "first_edge"),
    [
        ("from,to,cost,length\na,b,1,2\n", "line 1: any of", {"weight": "length"}, ("a", "b", 2)),
        ("from,to,x,y\na,b,1,2\n", "line 1: any of", {"weight": None}, ("a", "b", 1)),
        ("a,b,c,cost\n1,2,3,4\n", "line 1: cannot tell", {"source": 2, "target": 0}, (3, 1, 4)),
        ("a\tb\t1,234\n", "line 1: the comma", {"decimal": "."}, ("a", "b", 1234)),
        ("a;b;1.234\nb;a;0,5\n", "line 2: .* on line 1", {"decimal": ","}, ("a", "b", 1234)),
        ("u,v\nv,w\nw,u\n", "line 1 may be a heading", {"header": False}, ("u", "v", 1)),
        ("u,v\nv,w\nw,u\n", "line 1 may be a heading", {"header": True}, ("v", "w", 1)),
        ("a,b\nu,v\nb,a\n", "line 1 may be a heading", {"header": False}, ("a", "b", 1)),
        ("a b 0,5\nb a 1,5\n", "line 1: the cells", {"delimiter": " "}, ("a", "b", 0.5)),
        ("a,#b\n#b,a\n", "line 2 may be a comment", {"comments": ""}, ("a", "#b", 1)),
        ("#b,a\na,#b\n", "line 1 may be a comment", {"comments": ""}, ("#b", "a", 1)),
    ],
)
def test_an_ambiguous_file_names_the_option(read, rows, content, message, option, first_edge):
    with pytest.raises(ck.InputError, match=f"{message}.*{next(iter(option))}="):
        read(content)
    assert rows(read(content, **option))[0] == first_edge


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("# nothing\n\n", "there are no edges"),
        ("a\nb\n", "line 1: expected a source and a target"),
        (CLEAN + "a,b,nan\n", "line 5: the weight 'nan' is not a finite number"),
        ("a,b,inf\nb,a,1\n", "line 1: the weight 'inf' is not a finite number"),
        ("1,2,x\n2,1,3\n", "line 1: the weight 'x' is not"),
        ("a,b,x\nb,a,3\n", "line 1 may be a heading or an edge"),
        ("a,b,5km\nb,a,6km\n", "line 1: the weight '5km' is not"),
        ("a b\nb c 3\nc a 4\n", "line 1 may be a heading or an edge"),
        ("3 2\n1 2 5\n2 3 5\n", "line 1: expected 3 cells but found 2"),
        ("1 2\n2 3\n3\n3 1\n", "line 3: expected 2 cells but found 1"),
        (CLEAN + "a,b,\n", "line 5: the weight is missing"),
        (CLEAN + "Total,,9\n", "line 5: the target is missing"),
        (CLEAN + 'a," ",9\n', "line 5: a vertex's name is blank"),
        (CLEAN + "a,b,1,5\n", "line 5: expected 3 cells but found 4; put quotes"),
        (CLEAN.replace("\n", ",\n") + "a,b,1,5,\n", "line 5: expected 3 cells but found 4"),
        (CLEAN + CLEAN, "line 5: the weight 'weight' is not"),
        (CLEAN + "a,b", "line 5: expected 3 cells but found 2; is the file cut off"),
        (CLEAN + 'a,"b', "line 5: a quote is never closed; is the file cut off"),
        ('"a,b\n', "line 1: a quote is never closed"),
        (CLEAN + '"a,b,1\n"c,d,2\n', "line 5: a quote is not closed"),
        ('from,to,w\n"a\r\nb",c,1\r\n\r\nc,a,x\n', "line 5: the weight 'x'"),
        ("from,to,w,time\na,b,1,1\nb,a,1,-2\n", "line 3: the time '-2' is negative"),
        ("from,to,w,time\na,b,1,0.5\nb,a,1,-0.5\n", "line 3: the time '-0.5' is negative"),
        ("from,to,weight,weight\na,b,1,2\n", "line 1: any of the columns"),
        ("0 1 {'weight': 2}\n1 0 {'a': 1}\n", "line 2: expected 3 cells"),
        ("*Vertices 2\n*Arcs\n1 2\n", "looks like Pajek"),
        (b"PK\x03\x04\x14\0\0\0", "save the sheet as CSV"),
        (b"\x89\x01\x02\0\x05", "line 1: this is not text"),
        (CLEAN.encode("utf-16")[:-1], "line 4: .* is the file cut off"),
    ],
)
def test_errors_name_the_line(read, content, message):
    with pytest.raises(ck.InputError, match=message):
        read(content)


def test_errors_name_the_file(tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text("a,b,1\nb,a,?\n")
    with pytest.raises(ck.InputError) as caught:
        ck.read(path)
    assert str(caught.value) == f"{path}, line 2: the weight '?' is not a finite number"


def test_lines_are_counted_across_blocks(read):
    # Rows of an odd length put a block's end inside every part of a row, its line end included.
    content = "# c\r\n" * 300_000 + '1,"2",3\r\n' * 300_000 + "1,2,x\r\n"
    with pytest.raises(ck.InputError, match="line 600001:"):
        read(content)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_packed_data_that_is_cut_off_or_damaged(read, pack):
    data = pack(CLEAN.encode())
    for size in range(10, len(data)):
        with pytest.raises(ck.InputError, match="cut off"):
            read(data[:size])
    for damaged in (data[:40] + bytes([data[40] ^ 1]) + data[41:], data + b"?" + data[1:]):
        with pytest.raises(ck.InputError, match=r"cannot be unpacked|cut off"):
            read(damaged)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"weight": "price"}, "no column 'price' for the weight; the columns are 'source', "),
        ({"source": 3}, "no column 3 for the source"),
        ({"source": -1}, "no column -1 for the source"),
        ({"source": 0, "target": 0}, "the same column"),
        ({"weight": 1.5}, "name or position"),
        ({"time": "weight", "directed": False}, "no times"),
        ({"format": "xls"}, "unknown format"),
        ({"encoding": "rot13"}, "unknown encoding"),
        ({"delimiter": "ab"}, "delimiter must be"),
        ({"decimal": ";"}, "decimal must be"),
        ({"header": 0}, "header must be"),
        ({"comments": None}, "comments must be"),
    ],
)
def test_bad_options(read, option, message):
    with pytest.raises(ck.InputError, match=message):
        read(CLEAN, **option)


def test_reference_tables(shared):
    for path in sorted(shared.glob("data/*/*.csv.gz"), key=lambda p: p.stat().st_size)[:25]:
        lines = gzip.decompress(path.read_bytes()).decode().split()[1:]
        graph = ck.read(path)
        assert graph.weights.tolist() == [Fraction(line.split(",")[2]) for line in lines]


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_rows_of_bare_integers_read_like_padded_ones(read, rows, end):
    """Bare integers take a quicker way through the tokenizer, which padding turns off."""
    rng = random.Random(0)
    numbers = [
        sign * int("9876543210987654321"[-size:]) for size in range(1, 19) for sign in (1, -1)
    ]
    for odd in ["0", "-0", "007", "1.5", "x", "", "-", "--1", "1,1", str(2**63)] * 4:
        table = [[*rng.choices(numbers, k=3), rng.randrange(9)] for _ in range(20)]
        table[rng.randrange(1, 20)][rng.randrange(4)] = odd
        outcomes = []
        for comma in (",", " ,"):
            lines = (comma.join(map(str, row)) for row in [["u", "v", "w", "t"], *table])
            with warnings.catch_warnings(record=True):
                warnings.simplefilter("always")
                try:
                    outcomes.append(rows(read(end.join(lines))))
                except ck.InputError as error:
                    outcomes.append(str(error))
        assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize("n", [3, 1000, 2**17 + 1])
def test_many_rows_in_no_order(tmp_path, n):
    """This many are sorted into adjacency lists in two passes, unless they are in order."""
    sources, targets, weights = np.random.default_rng(n).integers(n, size=(3, 2**18 + 5))
    ck.write(ck.DiGraph(sources, targets, weights), tmp_path / "many.csv")
    graph = ck.read(tmp_path / "many.csv")
    assert np.array_equal(
        [graph.sources, graph.targets, graph.weights], [sources, targets, weights]
    )
    order = np.argsort(sources, kind="stable")
    best = ck.min_mean_cycle(ck.DiGraph(sources[order], targets[order], weights[order]))
    assert np.array_equal(ck.min_mean_cycle(graph).edge_ids, order[best.edge_ids])
