"""gzip, bzip2 and xz, known by their first bytes and unpacked a block at a time."""

import re
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from ..._errors import InputError

SUFFIXES = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz"}
_SIGNATURES = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh\d(1AY&SY|\x17rE8P)", "xz": rb"\xfd7zXZ\0"}

# Regular edge lists shrink up to 55 times, and repetitive GraphML 140 times. A file that grows by
# more than this is refused, once it has grown enough to matter.
MAX_EXPANSION = 250
ALWAYS_UNPACKED_BYTES = 32 << 20
# `xz -9` needs 65 MiB to unpack, but a header can claim 4 GiB.
_MAX_XZ_MEMORY = 256 << 20
# Input is counted in steps this small, so that the expansion is known early.
_STEP_BYTES = 1 << 14
_GZIP_WINDOW = 16 + zlib.MAX_WBITS


def compression_of(start: bytes) -> str | None:
    """Returns the kind of compression that a file's first bytes show."""
    return next((kind for kind, sign in _SIGNATURES.items() if re.match(sign, start)), None)


def check_expansion(kind: str, packed: int, unpacked: int, advice: str) -> None:
    """Refuses data of this kind that grows too much when it is unpacked. The sizes are in bytes."""
    if unpacked > max(ALWAYS_UNPACKED_BYTES, MAX_EXPANSION * packed):
        raise InputError(
            f"the {kind} data grows by more than the limit of {MAX_EXPANSION} times; "
            f"if it is a real graph, {advice}"
        )


def compressor(kind: str) -> Any:
    """Returns an object with `compress` and `flush`. Its output holds no date or file name."""
    if kind == "gzip":
        return zlib.compressobj(wbits=_GZIP_WINDOW)
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Compressor()
    import lzma

    return lzma.LZMACompressor()


def _decompressor(kind: str) -> tuple[Any, type[Exception]]:
    if kind == "gzip":
        return zlib.decompressobj(_GZIP_WINDOW), zlib.error
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Decompressor(), OSError
    import lzma

    return lzma.LZMADecompressor(memlimit=_MAX_XZ_MEMORY), lzma.LZMAError


def decompress(blocks: Iterable[bytes], kind: str, block_bytes: int) -> Iterator[bytes]:
    """Yields the text of one or more streams in a row.

    `bz2.open` and `lzma.open` would not do: they take a damaged later stream for the file's end.
    """
    stream = None
    packed = unpacked = 0
    for data in (b[k : k + _STEP_BYTES] for b in blocks for k in range(0, len(b), _STEP_BYTES)):
        packed += len(data)
        while True:
            if stream is None:
                data = data.lstrip(b"\0")  # Streams may be padded.
                if not data:
                    break
                stream, damaged = _decompressor(kind)
            try:
                text = stream.decompress(data, block_bytes)
            except damaged as error:
                raise InputError(f"the {kind} data cannot be unpacked: {error}") from None
            unpacked += len(text)
            check_expansion(kind, packed, unpacked, "unpack it first")
            yield text
            if stream.eof:
                data, stream = stream.unused_data, None
            else:
                data = getattr(stream, "unconsumed_tail", b"")  # Only zlib hands input back.
                if not data and len(text) < block_bytes:
                    break
    if stream is not None:
        raise InputError(f"the {kind} data ends early; is the file cut off?")
