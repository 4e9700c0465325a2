"""Any source as blocks of UTF-8: the one place that unpacks and decodes input."""

import codecs
import contextlib
import itertools
import os
import re
import reprlib
import sys
from collections.abc import Callable, Iterator
from typing import IO, Any

from ..._core.io import MAX_LINE_BYTES
from ..._errors import InputError
from ..errors import LineError
from .compression import compression_of, decompress

PathOrFile = str | os.PathLike[str] | IO[bytes] | IO[str]
# This is called with the number of bytes read, and with the file's size or 0.
Progress = Callable[[int, int], None]

# A block is small enough to stay in the cache, and large enough to hide a call into the core.
BLOCK_BYTES = 1 << 18
# This limit holds for the formats whose parsers take the whole text at once.
MAX_DOCUMENT_BYTES = 2 << 30
# This many bytes show the compression, the encoding and any binary format.
_SIGNATURE_BYTES = 512

ENCODING_HINT = "name the encoding, as in encoding='cp1250' (--encoding)"

# A wide encoding shows by its byte-order mark, or by the NUL bytes that ASCII characters get in it.
_WIDE_ENCODINGS = {
    "utf-32-le": rb"\xff\xfe\0\0|([^\0]\0\0\0){2}",
    "utf-32-be": rb"\0\0\xfe\xff|(\0\0\0[^\0]){2}",
    "utf-16-le": rb"\xff\xfe|([^\0]\0){2}",
    "utf-16-be": rb"\xfe\xff|(\0[^\0]){2}",
}


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def is_dash(source: object) -> bool:
    """Returns whether this stands for standard input or output."""
    return isinstance(source, str) and source == "-"


def name_of(source: PathOrFile) -> str:
    """Returns the source as messages name it."""
    name = source if is_path(source) else getattr(source, "name", None)
    if is_dash(source) or name == "<stdin>":
        return "standard input"
    return os.fsdecode(name) if isinstance(name, str | os.PathLike) else "the file"


def count_lines(text: bytes) -> int:
    """Returns the number of line ends, of any of the three kinds."""
    return text.count(b"\n") + text.count(b"\r") - text.count(b"\r\n")


class Text:
    """A stream of text, with a look at its start.

    The bytes are UTF-8 if `is_decoded`. Otherwise they are as in the file, in some extension of
    ASCII. That is enough to find cells and numbers, so only the labels need decoding.

    Attributes
    ----------
    head, first_line
        The start of the text that is left, long enough for a whole row, and the line it starts on.
    is_all_in_head
        Whether nothing follows the head.
    file_size
        The size of the file, or 0 if it is unknown. The text's own size may differ.
    """

    def __init__(self, blocks: Iterator[bytes], is_decoded: bool) -> None:
        self.is_decoded = is_decoded
        self.file_size = 0
        self.head = b""
        self.first_line = 1
        self._rest = blocks
        self.is_all_in_head = False
        self._fill_head()
        self.head = self.head.removeprefix(codecs.BOM_UTF8)

    def _fill_head(self) -> None:
        self.head, self.is_all_in_head = _gather(self.head, self._rest, MAX_LINE_BYTES + 2)

    def whole_lines(self) -> bytes:
        """Returns the head without its unfinished last line."""
        if self.is_all_in_head:
            return self.head
        # A last carriage return may be half of a line end.
        return self.head[: max(self.head.rfind(b"\n"), self.head.rfind(b"\r", 0, -1)) + 1]

    def take_comments(self, markers: str) -> Iterator[tuple[int, bytes]]:
        """Removes the comment and blank lines at the start, and yields (first line, text) runs."""
        content = re.compile(rb"[\r\n](?![ \t]*[\r\n%s])" % re.escape(markers.encode()))
        while True:
            lines = self.whole_lines()
            found = content.search(b"\n" + lines + b"\n")  # The last line end always matches.
            comments = lines[: found.start() if found else None]
            if not comments:
                return
            yield self.first_line, comments
            self.first_line += count_lines(comments)
            self.head = self.head[len(comments) :]
            self._fill_head()

    def blocks(self) -> Iterator[bytes]:
        """Returns the text that is left."""
        return itertools.chain([self.head], self._rest)

    def document(self) -> bytes:
        """Returns the text that is left in one piece, which becomes the head."""
        document, is_whole = _gather(self.head, self._rest, MAX_DOCUMENT_BYTES + 1)
        if not is_whole:
            raise InputError(
                f"the text is longer than the limit of {MAX_DOCUMENT_BYTES} bytes for this format"
            )
        self.head, self.is_all_in_head = document, True
        return document

    def rewritten(self, document: bytes) -> "Text":
        """Returns another text that starts on the same line and has the same encoding."""
        blocks = (document[k : k + BLOCK_BYTES] for k in range(0, len(document), BLOCK_BYTES))
        text = Text(blocks, self.is_decoded)
        text.first_line = self.first_line
        return text


@contextlib.contextmanager
def open_text(
    source: PathOrFile,
    encoding: str | None = None,
    report: Progress | None = None,
    is_binary: Callable[[bytes], bool] = lambda start: False,
) -> Iterator[Text]:
    """Opens a path, "-" for standard input, or a binary or text file object, which stays open.

    A file whose first bytes `is_binary` accepts is unpacked, but not decoded.
    """
    size = 0
    with contextlib.ExitStack() as stack:
        file: Any = source
        if is_dash(source):
            file = getattr(sys.stdin, "buffer", sys.stdin)
        elif is_path(source):
            file = stack.enter_context(open(file, "rb"))
            size = os.fstat(file.fileno()).st_size
        if not hasattr(file, "read"):
            raise InputError(f"expected a path or an open file, not {type(file).__name__}")
        blocks = _read_blocks(file, size, report)
        is_text = isinstance(file.read(0), str)
        text = Text(blocks, True) if is_text else _decode(blocks, encoding, is_binary)
        text.file_size = size
        yield text


def _decode(
    blocks: Iterator[bytes], encoding: str | None, is_binary: Callable[[bytes], bool]
) -> Text:
    start, blocks = _peek(blocks)
    if kind := compression_of(start):
        start, blocks = _peek(decompress(blocks, kind, BLOCK_BYTES))
    if is_binary(start):
        return Text(blocks, is_decoded=False)
    if start.startswith(codecs.BOM_UTF8):
        return Text(blocks, is_decoded=True)
    wide = next((name for name, sign in _WIDE_ENCODINGS.items() if re.match(sign, start)), None)
    if encoding := wide or encoding:
        return Text(transcode(blocks, encoding), is_decoded=True)
    if re.match(rb"[^\r\n\0]{0,1000}\0", start):
        raise LineError(1, f"this is not text; if it is, {ENCODING_HINT}")
    return Text(blocks, is_decoded=False)


def _read_blocks(file: IO[Any], size: int, report: Progress | None) -> Iterator[bytes]:
    done = 0
    try:
        while block := file.read(BLOCK_BYTES):
            if report:
                report(done := done + len(block), size)
            yield block.encode(errors="surrogateescape") if isinstance(block, str) else bytes(block)
    except UnicodeError as error:
        raise InputError(f"{error}; open the file in binary mode, or pass its path") from None
    except EOFError:  # A file from `gzip.open` or the like raises this.
        raise InputError("the data ends early; is the file cut off?") from None


def _gather(start: bytes, blocks: Iterator[bytes], size: int) -> tuple[bytes, bool]:
    """Adds blocks to `start` until it has this size, and says whether they ran out first."""
    parts, total = [start], len(start)
    while total < size and (block := next(blocks, None)) is not None:
        parts.append(block)
        total += len(block)
    return b"".join(parts), total < size


def _peek(blocks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    start, _ = _gather(b"", blocks, _SIGNATURE_BYTES)
    return start, itertools.chain([start], blocks)


def check_encoding(encoding: str) -> None:
    """Raises unless Python knows an encoding of text by this name."""
    try:
        "".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {reprlib.repr(encoding)}") from None


def transcode(blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Yields the blocks as UTF-8."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line, last = 1, b""
    for block in itertools.chain(blocks, [None]):
        try:
            text = decoder.decode(block or b"", final=block is None).encode()
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                good = error.object[: error.start].decode(encoding, "replace")
                line += count_lines(good.encode(errors="replace"))
            fault = "is the file cut off?" if block is None else ENCODING_HINT
            raise LineError(line, f"the text is not valid {encoding}; {fault}") from None
        line += count_lines(last + text) - count_lines(last)
        last = text[-1:] or last
        yield text
