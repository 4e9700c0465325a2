"""Graphs in files.

`text` turns any source into blocks of UTF-8, `reader` picks the format, and one module a format
turns the blocks into a graph. The core does all work that is done once for each row.
"""

from .reader import read
from .writer import write

__all__ = ["read", "write"]
