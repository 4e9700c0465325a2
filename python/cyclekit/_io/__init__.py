"""Graphs in files.

`reader.read` runs these steps:

1. `streams` turns any source into blocks of text.
2. `formats` tells from the first lines and the suffix which format that is, or refuses it by name.
3. One module in `tables`, `numbered` or `documents` turns the text into a graph. They share the
   rules for `labels`, and those for columns and doubtful names in the package above.
4. `two_way` decides what two opposite arcs mean in an undirected graph.

Every step takes the caller's `Options`, and writes what it assumed into a `Report`; both are in
`reading`. `writer.write` makes files that these steps read back unchanged.
"""

from .reader import read
from .writer import write

__all__ = ["read", "write"]
