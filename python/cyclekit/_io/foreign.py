"""Formats that are not read. Many would pass for an edge list, so each is refused by its name."""

import os
import re

from .._errors import InputError
from .reading import spell_option
from .streams.compression import SUFFIXES as COMPRESSED_SUFFIXES

_BINARY_SIGNATURES = {
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": "OpenDocument; save it as .xlsx or CSV",
    rb"PK\x03\x04.{26}[\w.]+\.npy": "a NumPy or SciPy archive; load it and pass the matrix",
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls); save the sheet as CSV or .xlsx",
    rb"\x28\xb5\x2f\xfd": "packed with zstd; unpack it first",
    rb"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    rb"(?=[^\0\n]{1,99}\0).{257}ustar": "a tar archive; unpack it first",
    rb"ARROW1\0": "an Arrow or Feather file; load it with pandas or polars and pass the frame",
    rb"\x93NUMPY": "a NumPy array; load it with numpy.load and pass the matrix",
    rb"\x80[\x02-\x05]": "a Python pickle; load it, if you trust it, and pass the graph",
    rb"\x89HDF": "an HDF5 file; export the edges as CSV",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file; load it with scipy.io.loadmat and pass the matrix",
    rb"SQLite format 3\0": "an SQLite database; export the edges as CSV",
    rb"\xe2\x9b\xbe gt": "a graph-tool file; save it as GraphML",
    rb"%PDF-\d": "a PDF document, which holds no graph that can be read",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image, which holds no graph that can be read",
}
# These match at the start of the first lines that are not comments.
_FIRST_LINES = {
    "Pajek": rb"(?i)\*(network|vertices)\s",
    "Mermaid": rb"(graph|flowchart) (TD|TB|BT|LR|RL)(;|\s*\n[^\n]*(--|==|-\.))|flowchart\s*\n"
    rb"|(class|state|sequence|er)Diagram",
    "PlantUML": rb"@start(uml|dot)",
    "LEDA": rb"LEDA\.GRAPH",
    "LEMON's LGF": rb"@nodes\s*\n",
    "GDF": rb"nodedef>",
    "Tulip": rb"\(tlp\s",
    "UCINET's DL": rb"(?i)dl[\s,]+n\s*=",
    "VNA": rb"(?i)\*(node|tie) data",
    "TSPLIB": rb"NAME ?:[^\n]*\n(?s:.*)(TYPE|DIMENSION) ?:",
    "SteinLib's STP": rb"(?i)33D32945|SECTION Graph\s*\n",
    "DIMACS CNF, a Boolean formula": rb"p\s+w?cnf\s+\d",
    "graph6 or sparse6": rb">>(di)?(graph|sparse)6<<",
    "RDF (Turtle or N-Triples)": rb"@(prefix|base)\s|<\w+:[^\s>]*> <\w+:[^\s>]*> [^\n]* \.(\n|\Z)",
    "a MATPOWER case": rb"function\s+mpc\s*=",
    "a Python literal (JSON needs double quotes and square brackets)": rb"\{\s*('|\d+\s*:)"
    rb"|\[\s*\([^\n]*\),|\[\s*'[^\n]*',",
    "YAML": rb"---\s*\n[^\n]*:|([^\n:,]+:( [^\n]*)?\n)*[^\n:,]+:\s*\n- (?![^\n]*->)"
    rb"|- [\w\"']+: |- \[",
}
# These are searched for in the start of the text, comments included.
_ANY_LINE = {
    "PrefLib ballots": rb"^# (DATA TYPE: (soc|soi|toc|toi|cat)|NUMBER VOTERS:)",
    "a molecule (MOL or SDF)": rb"^[ \d]{6}[ \d]{0,30} V[23]000\s*$",
    "a dependency tree drawn as text": rb"\A[^\"]{0,1000}?^(\[INFO\] )?[ |]{0,40}"
    rb"(\xe2\x94[\x9c\x94]\xe2\x94\x80|[+\\`|]-{1,3} \w[^\n|]*$)",
    "NetworkX's multi-line adjacency list": rb"^# GMT (?s:.*?)^\S+ \d+\r?\n\S+ \{",
    "TGF": rb"\A1( [^\n]*)?\r?\n(\d+( [^\n\d][^\n]*)?\r?\n)+#\r?\n\d+ \d+",
    "YAML": rb"\A(#[^\n]*\n)*[\w-]+:\s*\n +[\w\"'./-]+:\s*\n {2,}\S",
}
_SUFFIXES = {
    **dict.fromkeys([".soc", ".soi", ".toc", ".toi"], "PrefLib ballots"),
    **dict.fromkeys([".g6", ".s6", ".d6"], "graph6 or sparse6"),
    **dict.fromkeys([".mmd", ".mermaid"], "Mermaid"),
    ".lgl": "LGL",
    ".sif": "Cytoscape's SIF",
    ".tgf": "TGF",
    ".smi": "SMILES",
}
_SEARCHED_BYTES = 4096
_LGL_SOURCE = re.compile(rb"(?m)^# (\S+)\r?$")
_LGL = re.compile(rb"(# \S+\r?\n([^\s#]\S*( [-+.\de]+)?\r?\n)+){2}")


def is_binary(head: bytes) -> bool:
    """Returns whether the first bytes are those of a known format that is not text."""
    return head.startswith((b"PK\x03\x04", b"PAR1\x15")) or _binary_name(head) is not None


def _binary_name(head: bytes) -> str | None:
    return next((n for sign, n in _BINARY_SIGNATURES.items() if re.match(sign, head, re.S)), None)


def refuse_foreign_bytes(head: bytes) -> None:
    """Raises if the first bytes are those of a binary format that is not read."""
    if name := _binary_name(head):
        raise InputError(f"this is {name}")


def refuse_foreign_text(file_name: str, head: bytes, first_lines: bytes) -> None:
    """Raises if the suffix or the start of a text shows a format that is not read."""
    stem, suffix = os.path.splitext(file_name.lower())
    if suffix in COMPRESSED_SUFFIXES:
        suffix = os.path.splitext(stem)[1]
    start = head[:_SEARCHED_BYTES]
    names = [
        *(name for name, sign in _FIRST_LINES.items() if re.match(sign, first_lines)),
        *(name for name, sign in _ANY_LINE.items() if re.search(sign, start, re.MULTILINE)),
        _SUFFIXES.get(suffix),
        "LGL" if _is_lgl(start) else None,
    ]
    if name := next(filter(None, names), None):
        as_edge_list = spell_option("format='edgelist'")
        raise InputError(
            f"this looks like {name}, which cannot be read; convert it, or if it is an edge list, "
            f"pass {as_edge_list}"
        )


def _is_lgl(start: bytes) -> bool:
    """LGL puts each source in a line like a comment, and its targets and weights below it."""
    if not _LGL.match(start):
        return False
    first_cells = set(re.findall(rb"(?m)^[^\s#]\S*", start))
    return not first_cells.isdisjoint(_LGL_SOURCE.findall(start))
