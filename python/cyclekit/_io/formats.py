"""The names of the formats, and how a file's name and first lines tell them apart."""

import itertools
import os
import re

from .._errors import InputError
from .streams.compression import SUFFIXES as COMPRESSED_SUFFIXES

TABLE_DELIMITERS = {"csv": ",", "tsv": "\t", "edgelist": " "}
FORMATS = (*TABLE_DELIMITERS, "dimacs", "mtx", "graphml", "gml")

_ALIASES = {"matrixmarket": "mtx", "matrix-market": "mtx", "matrix_market": "mtx"}
_SUFFIXES = {
    **{f".{name}": name for name in FORMATS},
    **dict.fromkeys([".txt", ".edges", ".el"], "edgelist"),
    **dict.fromkeys([".d", ".gr", ".col"], "dimacs"),
    ".tab": "tsv",
    ".mm": "mtx",
}
# Formats that are not read, but would pass for an edge list.
_UNREAD = {
    "Graphviz": rb"(?i)(strict\s+)?(di)?graph\b[^\r\n,;]*\s*\{",
    "JSON": rb'\{\s*"|\[\s*[\[{]',
    "Pajek": rb"(?i)\*(network|vertices)\s",
}
_LINES_SEEN = 4
_CONTENT_LINE = re.compile(rb"(?<![^\r\n])[ \t]*(?!c[ \t\r\n]|[#%])(\S[^\r\n]{0,200})")
_PROBLEM = re.compile(rb"p(\s+\S+)*?(\s+\d+){2}\s*")
_DIMACS_EDGE = re.compile(rb"[aen]\s+\d+\s+\S+.*")
_WEIGHTED_ARC = re.compile(rb"a\s+\d+\s+\d+\s+-?\d.*")


def check_format(format: str | None) -> str | None:
    """The format's own name, from what the caller passed."""
    if format is None:
        return None
    name = str(format).lower()
    if name not in FORMATS and name not in _ALIASES:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return _ALIASES.get(name, name)


def split_suffixes(name: str) -> tuple[str | None, str | None]:
    """The format and the compression that a name such as ``grid.csv.gz`` suggests."""
    stem, suffix = os.path.splitext(name.lower())
    compression = COMPRESSED_SUFFIXES.get(suffix)
    if compression:
        suffix = os.path.splitext(stem)[1]
    return _SUFFIXES.get(suffix), compression


def detect_format(name: str, head: bytes) -> str:
    """The content decides where it is clear, then the name; all else is an edge list."""
    by_name = split_suffixes(name)[0]
    start = head.lstrip()[:4096]
    lines = [found[1] for found in itertools.islice(_CONTENT_LINE.finditer(head), _LINES_SEEN)]
    if re.match(rb"(?i)%+MatrixMarket", start):
        return "mtx"
    if re.match(rb"<(\?xml|!--|!DOCTYPE|graphml)", start):
        return "graphml"
    if re.match(rb"((Creator|Version)\s.*\n)*graph\s*\[", b"\n".join(lines)):
        return "gml"
    for unread, signature in _UNREAD.items():
        if re.match(signature, b"\n".join(lines)):
            raise InputError(
                f"this looks like {unread}, which cannot be read; convert it, or if it is an edge "
                "list, pass format='edgelist' (--format)"
            )
    if by_name and by_name not in TABLE_DELIMITERS:
        return by_name
    if re.match(rb"c cyclekit vert", start) or _is_dimacs(lines):
        return "dimacs"
    return by_name or "edgelist"


def _is_dimacs(lines: list[bytes]) -> bool:
    """A `p` line with edges after it, or only weighted arcs, which a damaged file may show.

    The row "p q 3 4" before other rows is an edge from p to q.
    """
    if lines and _PROBLEM.fullmatch(lines[0]):
        return all(map(_DIMACS_EDGE.fullmatch, lines[1:2]))
    arcs = lines[1:] if lines and lines[0].startswith(b"p ") else lines
    return len(arcs) > 1 and all(map(_WEIGHTED_ARC.fullmatch, arcs))
