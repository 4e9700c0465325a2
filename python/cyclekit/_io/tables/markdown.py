"""Removes what a table or graph gains when it is pasted from a page or a terminal."""

import dataclasses
import re

from ..errors import LineError
from ..reading import Options, Report
from ..streams.text import Text, count_lines

_FENCE = re.compile(rb"(?m)^[ \t]{0,8}(```+|~~~+)[ \t]?[\w+-]*[ \t]*\r?$")
_SEARCHED_BYTES = 2000
# A ruler is a line of dashes with at least two parts, as in "|---|:--|" or "-----+-----".
_RULER = re.compile(rb"(?m)^[ \t|+:]*(?:--|==|:-)[-=:]*(?:[ \t|+][ \t|+:]*[-=][-=:]*)+[ \t|+]*\r?$")
_OUTER_BARS = re.compile(rb"(?m)^[ \t]*\||\|[ \t]*\r?$")


def without_fence(text: Text, report: Report) -> Text:
    """Returns the block between Markdown's fences, or the same text if it has none."""
    opening = _FENCE.search(text.head, 0, _SEARCHED_BYTES)
    # After a quote or a tag, the fence may be a part of a cell or a label.
    if not opening or re.search(rb'["<]', text.head[: opening.start()]):
        return text
    document = text.document()
    blank_lines = b"\n" * count_lines(document[: opening.start()])
    if not (closing := _FENCE.search(document, opening.end())):
        raise LineError(len(blank_lines) + 1, "the fence is never closed; is the file cut off?")
    if other := _FENCE.search(document, closing.end()):
        line = count_lines(document[: other.start()]) + 1
        raise LineError(line, "a second fenced block starts; keep only the one with the graph")
    if document[: opening.start()].strip() or document[closing.end() :].strip():
        report.guesses.append("only the text between the Markdown fences is read")
    return text.rewritten(blank_lines + document[opening.end() : closing.start()])


def without_rulers(text: Text, options: Options) -> tuple[Text, Options]:
    """Blanks the rulers of a drawn table. The row above the first inner ruler is its header."""
    top = b"".join(text.head[:_SEARCHED_BYTES].splitlines(keepends=True)[:5])
    if not (rulers := list(_RULER.finditer(top))):
        return text, options
    is_inner = bool(top[: rulers[0].start()].strip()) or len(rulers) > 1
    header = True if options.header is None and is_inner else options.header
    document = _RULER.sub(b"", text.document())
    delimiter = options.delimiter
    if b"|" in top and delimiter in (None, "|"):
        delimiter = "|"
        if re.search(rb"(?m)^[ \t]*[|+]", rulers[0][0]):
            document = _OUTER_BARS.sub(b"", document)
    return text.rewritten(document), dataclasses.replace(
        options, header=header, delimiter=delimiter
    )
