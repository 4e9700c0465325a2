"""The names of the formats, and how a file's first lines and suffix tell them apart.

The content decides wherever it is clear, because suffixes such as ``.graph``, ``.d`` and ``.txt``
stand for several formats.
"""

import itertools
import os
import re
from typing import Literal, get_args

from .._errors import InputError
from .foreign import refuse_foreign_bytes, refuse_foreign_text
from .streams.compression import SUFFIXES as COMPRESSED_SUFFIXES

WritableFormat = Literal["csv", "tsv", "edgelist", "dimacs", "dot"]
Format = Literal[
    WritableFormat,
    "adjlist",
    "matrix",
    "metis",
    "mtx",
    "json",
    "graphml",
    "gexf",
    "gml",
    "parquet",
    "xlsx",
]
FORMATS: tuple[str, ...] = get_args(Format)
TABLE_DELIMITERS = {"csv": ",", "tsv": "\t", "edgelist": " "}

_ALIASES = {
    **dict.fromkeys(["matrixmarket", "matrix-market", "matrix_market"], "mtx"),
    "graphviz": "dot",
    "pace": "metis",
    "excel": "xlsx",
}
_SUFFIXES = {
    **{f".{name}": name for name in FORMATS},
    **dict.fromkeys([".txt", ".edges", ".el"], "edgelist"),
    **dict.fromkeys([".d", ".gr", ".col"], "dimacs"),
    **dict.fromkeys([".jsonl", ".ndjson"], "json"),
    ".tab": "tsv",
    ".mm": "mtx",
    ".gv": "dot",
    ".graph": "metis",
}

_LINES_SEEN = 4
_CONTENT_LINE = re.compile(rb"(?<![^\r\n])[ \t]*(?!c[ \t\r\n]|[#%])(\S[^\r\n]{0,200})")
_OWN_TABLE = re.compile(
    rb"# cyclekit (vert|parallel)|(# )?source[,\t ]target[,\t ]weight([,\t ]time)?[\r\n]"
)
_DOT_GAP = rb"\s*(?:(?:(?://|#)[^\r\n]*[\r\n]|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/)\s*)*"
_DOT_START = re.compile(rb"%s(strict\b%s)?(di)?graph\b" % (_DOT_GAP, _DOT_GAP), re.IGNORECASE)
_DOT_NAME = re.compile(
    rb'%s(?:(?:"(?:[^"\\]|\\.)*"|[^\s,;{"#]{1,200})%s)?\{' % (_DOT_GAP, _DOT_GAP)
)
_XML_START = re.compile(
    rb"<(\?xml|!--|!(?i:DOCTYPE)|(\w+:)?(graphml|gexf)|[\w:-]+\s+[\w:-]+\s*=|[\w:-]+>[<\r\n])"
)
_GML_START = re.compile(rb'((Creator|Version|comment)\s+("[^"]*"|[^\s"]+)\s+)*graph\s*\[')
# JSON has no comments, but its reader should be the one to say so.
_JSON_START = re.compile(rb'(//[^\n]*\n\s*)*(\{\s*["}]|\[\s*[\[\]{"])')
_PROBLEM = re.compile(rb"p(\s+\S+)*?(\s+\d+){2}\s*")
_PACE_PROBLEM = re.compile(rb"p\s+(tw|td|tdp|cep|tww|ds)\s+\d+\s+\d+\s*")
_DIMACS_EDGE = re.compile(rb"[aen]\s+\d+\s+\S+.*|d\s+\d+\s.*|v(\s+[-.\d]+){2}")
_WEIGHTED_ARC = re.compile(rb"a\s+\d+\s+\d+\s+-?\d.*")
_MAKE_RULE = re.compile(rb"[^\s:]+:(\s.*)?")


def check_format(format: str | None) -> str | None:
    """Returns the format's own name, given what the caller passed."""
    if format is None:
        return None
    name = str(format).lower()
    if name not in FORMATS and name not in _ALIASES:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return _ALIASES.get(name, name)


def split_suffixes(name: str) -> tuple[str | None, str | None]:
    """Returns the format and the compression that a name such as ``grid.csv.gz`` suggests."""
    stem, suffix = os.path.splitext(name.lower())
    compression = COMPRESSED_SUFFIXES.get(suffix)
    if compression:
        suffix = os.path.splitext(stem)[1]
    return _SUFFIXES.get(suffix), compression


def is_own_table(head: bytes) -> bool:
    """Returns whether the text starts as the edge lists of `write` do.

    Their labels may look like anything, so no other format is looked for in such a file.
    """
    return bool(_OWN_TABLE.match(head)) and not _is_dot(head)


def detect_binary_format(head: bytes) -> str:
    """Returns the format of a file that is not text, or refuses it by name."""
    if head.startswith(b"PAR1"):
        return "parquet"
    refuse_foreign_bytes(head)
    return "xlsx"


def detect_format(name: str, head: bytes) -> str | None:
    """Returns the format of a text, or None for a table, whose kind its reader finds."""
    if is_own_table(head):
        return None
    by_name = split_suffixes(name)[0]
    start = head.lstrip()[:4096]
    if re.match(rb"(?i)%+MatrixMarket", start):
        return "mtx"
    if _XML_START.match(start):
        root = re.search(rb"<(?:\w+:)?(graphml|gexf)\b", head)
        return root[1].decode() if root else "graphml"
    if _JSON_START.match(start) or (by_name == "json" and start.startswith((b"[", b"{"))):
        return "json"
    lines = [found[1] for found in itertools.islice(_CONTENT_LINE.finditer(head), _LINES_SEEN)]
    if _GML_START.match(b"\n".join(lines)):
        return "gml"
    if _is_dot(head) or (by_name == "dot" and _DOT_START.match(head)):
        return "dot"
    if start.startswith(b"c cyclekit "):
        return "dimacs"
    refuse_foreign_text(name, head, b"\n".join(lines))
    if by_name == "dimacs" and lines and _MAKE_RULE.fullmatch(lines[0]):
        return None  # Compilers also write their lists of dependencies to .d files.
    if by_name in ("dimacs", "mtx", "graphml", "gml", "adjlist"):
        return by_name
    return "dimacs" if _is_dimacs(lines) else None


def _is_dot(head: bytes) -> bool:
    start = _DOT_START.match(head)
    return bool(start and _DOT_NAME.match(head, start.end()))


def _is_dimacs(lines: list[bytes]) -> bool:
    """Looks for a `p` line with edges after it, or for only weighted arcs, as in a damaged file.

    The row "p q 3 4" before other rows is an edge from p to q.
    """
    if lines and _PACE_PROBLEM.fullmatch(lines[0]) and all(len(s.split()) == 2 for s in lines[1:]):
        return True
    if lines and _PROBLEM.fullmatch(lines[0]):
        return all(map(_DIMACS_EDGE.fullmatch, lines[1:2]))
    arcs = lines[1:] if lines and lines[0].startswith(b"p ") else lines
    return len(arcs) > 1 and all(map(_WEIGHTED_ARC.fullmatch, arcs))
