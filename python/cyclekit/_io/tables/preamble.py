"""The comments at the top of a table, which may hold its header or say what kind of graph it is."""

import re
from dataclasses import dataclass, field

from ..reading import Options, Report
from ..streams.text import Text
from ..vertex_list import VertexList
from .layout import SAMPLE_ROWS, Row

# KONECT and SNAP describe a graph in its first comment.
_BIPARTITE = re.compile(rb"% *bip ")
_UNDIRECTED = re.compile(rb"% *sym |# Undirected graph")
# NetworkX starts an adjacency list with the program's name and the time.
_NETWORKX_STAMP = re.compile(rb"#[^\n]*\n# GMT \w{3} \w{3} ")


@dataclass
class Preamble:
    """`comments` has the last comment lines by their numbers."""

    vertex_list: VertexList = field(default_factory=VertexList)
    comments: dict[int, bytes] = field(default_factory=dict)
    is_from_networkx: bool = False

    @property
    def last_comment(self) -> Row | None:
        """The last comment, as a row of one cell."""
        if not self.comments:
            return None
        line = max(self.comments)
        return Row(line, [self.comments[line].decode(errors="replace")])


def read_preamble(text: Text, options: Options, report: Report) -> Preamble:
    """Takes the comments from the top of the text, and reports what they say of the graph."""
    if _BIPARTITE.match(text.head):
        report.guesses.append(
            "the file says that the graph is bipartite, and may number each side from 1; "
            "equal numbers in its two columns are read as one vertex"
        )
    if options.directed and _UNDIRECTED.match(text.head):
        report.guesses.append(
            "the file says that the graph is undirected, but each row is read as one arc; "
            "read it with directed=False, or with the basis command"
        )
    preamble = Preamble(is_from_networkx=bool(_NETWORKX_STAMP.match(text.head)))
    for first_line, comments in text.take_comments(options.comments):
        preamble.vertex_list.scan(first_line, comments)
        if lines := comments.rstrip().splitlines():
            last = range(max(len(lines) - SAMPLE_ROWS, 0), len(lines))
            preamble.comments = {first_line + k: lines[k].strip() for k in last}
    return preamble
