"""Damaged files give a graph or an `InputError`, and nothing else.

CYCLEKIT_FUZZ multiplies the rounds, and CYCLEKIT_FUZZ_SEED changes them.
"""

import csv
import gzip
import io
import os
import random

import pandas as pd
import pytest

import cyclekit as ck
from cyclekit import _core

ROUNDS = 200 * int(os.environ.get("CYCLEKIT_FUZZ", "1"))
SEED = os.environ.get("CYCLEKIT_FUZZ_SEED", "")


def saved_frame(writer):
    getattr(pd.DataFrame({"u": ["a"], "v": ["b"], "w": [0.5]}), writer)(file := io.BytesIO())
    return file.getvalue()


SAMPLES = {
    "csv": b'Title\nfrom,to,weight,time,note\na,"b,1",1.5,1,x\n"b,1",a,-2e1,0,"y""\nz"\n',
    "semicolons": "1;2;1.200,5\r\n2;é;\u22123,25\r\né;1;1/3\r\n".encode(),
    "whitespace": b"% c\n# u v w\n1 2\t3 # x\n2 9000000000 4\n9000000000 1 5\n",
    "listed": b'# cyclekit vertex ["a", 1]\n# cyclekit vertex 2\nsource,target\n2,"[""a"", 1]"\n',
    "range": b"# cyclekit vertices 0 to 5\nsource,target\n1,2\n",
    "dictionaries": b"0 1 {'weight': 2}\n1 0 {'weight': 3, 'a': 1}\n",
    "dimacs": b"c cyclekit vertices 0 to 2\np x 3 2\na 1 2 5 1\na 2 3 -0.5 0\n",
    "sparse": b"%%MatrixMarket matrix coordinate real skew-symmetric\n%\n3 3 2\n2 1 1.5\n3 1 2\n",
    "dense": b"%%MatrixMarket matrix array integer general\n2 2\n1\ninf\n0\n4\n",
    "gml": b'graph [ directed 1 node [ id 1 label "a" ] edge [ source 1 target 1 weight 1e-3 ] ]',
    "graphml": b'<?xml version="1.0" encoding="UTF-8"?><graphml xmlns="http://graphml.graphdrawing.'
    b'org/xmlns"><key id="w" attr.name="weight" attr.type="double"/><graph edgedefault="directed">'
    b'<edge source="a" target="b"><data key="w">1</data></edge></graph></graphml>',
    "dot": b"# cyclekit vertex 1\n"
    b'strict digraph { edge [weight=2] 1:p -> subgraph s {"1" + "" <1>} }',
    "dot labels": b'digraph G { n0 [label="a"] n0 -> n0 [weight="1/3", time=1e-2 key=k] /* c */ }',
    "mapping": b'{"a": {"b": 0.5, "c": 1}, "b": {"a": -2}, "c": {}}',
    "successors": b'{"a": {"imports": ["b"]}, "b": {"imports": ["a", "c"]}}',
    "records": b'[{"from": "a", "to": "b", "w": 1.5},\n {"from": "b", "to": "a", "w": 2}]',
    "json rows": b'{"columns": ["u", "v"], "index": [0], "data": [[1, 2]]}',
    "links": b'{"directed": true, "nodes": [{"id": [1]}], '
    b'"links": [{"source": [1], "target": [1]}]}',
    "adjacency": b'{"nodes": [{"id": 1}], "adjacency": [[{"id": 1, "weight": 2}]]}',
    "gexf": b'<gexf><graph defaultedgetype="directed"><node id="0" label="a"/><edge source="0" '
    b'target="0" weight="2"><attvalues><attvalue for="time" value="1"/></attvalues>'
    b"</edge></graph></gexf>",
    "metis": b"% c\n3 3 1\n2 5 3 1\n\n1 2\n",
    "square": b"Title\n,a,b,c\na,,2,-\nb,0.5,,0\nc,1,,\n",
    "rules": b"a: b c \\\n d\nb: [a]\n'c d':\n",
    "arrows": b'"a" -> b, c [weight=2];\nb <-> c: 3\n',
    "markdown": b"```\n| u | v |\n|---|---|\n| a | b |\n```\n",
    "parquet": saved_frame("to_parquet"),
    "xlsx": saved_frame("to_excel"),
    "utf-16": "a,b,1\nb,a,2\n".encode("utf-16"),
    "gzip": gzip.compress(b"a,b,1\nb,a,2\n", mtime=0),
}
PIECES = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"#%'+,-./019:;<=>[\\]e{|}\xa0\xff"),
    *b'"" 1e308 1e-323 nan 9223372036854775807 -9223372036854775808 4294967296 \\ud800'.split(),
    b"9" * 30,
    b"9" * 5000,
    "\u2212\u0663\u2028".encode(),
]
OPTIONS = [
    *[{}] * 8,
    *({"format": name} for name in ("csv", "dimacs", "mtx", "gml", "graphml")),
    *({"format": name} for name in ("dot", "json", "matrix", "metis", "adjlist")),
    *[{"two_way": "merge"}, {"zeros": "drop"}],
    *({"weight": column} for column in (None, 1, "3", "note")),
    *[{"header": True}, {"header": False}, {"decimal": ","}, {"delimiter": ";"}, {"comments": ""}],
    *[{"source": 2}, {"time": False}, {"encoding": "utf-16"}, {"encoding": "cp932"}],
]


def mutate(rng, data):
    for _ in range(rng.randint(1, 4)):
        start = rng.randint(0, len(data))
        stop = start + rng.choice([0, 0, 0, 1, 1, 1, 2, 5, len(data)])
        copied = data[rng.randint(0, len(data)) :][: rng.randint(1, 20)]
        data = data[:start] + rng.choice([b"", copied, *rng.sample(PIECES, 3)]) + data[stop:]
    return data


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files(read, rows, name):
    rng = random.Random(name + SEED)
    read(SAMPLES[name])
    for _ in range(ROUNDS):
        data = mutate(rng, SAMPLES[name])
        directed, options = rng.random() < 0.7, rng.choice(OPTIONS)
        try:
            graph = read(data, directed=directed, **options)
            if graph.num_vertices > 1000:
                continue
            ck.write(graph, copy := io.BytesIO())
        except ck.InputError as error:
            message = str(error)
        else:
            message = ""
            assert rows(read(copy.getvalue(), directed=directed)) == rows(graph), data
        assert len(message) < 600, data
        assert "\n" not in message, data


def test_the_tokenizer_agrees_with_the_csv_module_at_any_block_size():
    rng = random.Random(SEED)
    for _ in range(ROUNDS):
        table = [
            ["".join(rng.choices('ab,"\r\n #', k=rng.randint(1, 4))) for _ in range(2)]
            for _ in range(rng.randint(1, 4))
        ]
        text = io.StringIO()
        end = rng.choice(["\n", "\r", "\r\n"])
        csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator=end).writerows(table)
        data, size = text.getvalue().encode(), rng.randint(1, 9)
        blocks = [data[k : k + size] for k in range(0, len(data), size)]
        parsed = _core.io.parse_table(blocks, _core.Run(1, None), ",")
        names, ends = parsed["names"], zip(parsed["sources"], parsed["targets"], strict=True)
        assert [[names[u].decode(), names[v].decode()] for u, v in ends] == table


def test_the_core_checks_its_arguments():
    run = _core.Run(1, None)
    with pytest.raises(TypeError):
        _core.io.parse_table(["text"], run)
    with pytest.raises(ck.InputError, match="the source is missing"):
        _core.io.parse_table([b"1 2\n"], run, source=2**63)
    for delimiter in ("", "\n", "\r", '"', "é"):
        for comments in ("\n", '"', " "):
            assert isinstance(_core.io.sample_rows(b'a"\r\n "b', delimiter, comments, 0, 9), dict)
