"""Input beyond a stated limit is refused quickly and in little memory."""

import gzip
import io
import itertools
import lzma
import signal
import time
import zipfile
import zlib

import pytest

import cyclekit as ck
from cyclekit._io.streams import text
from support import SANITIZED, bytes_in_use, run_python

capped = pytest.mark.skipif(SANITIZED, reason="sanitizers need more address space than the cap")

MEBIBYTE = 1 << 20
BANNER = b"%%MatrixMarket matrix "


def bomb(block, mebibytes=1000):
    """A gzip file of one repeated block, which takes no longer to make than the block to pack."""
    return gzip.compress(block * (MEBIBYTE // len(block))) * mebibytes


def xz_that_claims_a_huge_dictionary():
    data = bytearray(lzma.compress(b"a,b\n"))
    data[16] = 40  # the first block's dictionary size: 4 GiB
    data[20:24] = zlib.crc32(data[12:20]).to_bytes(4, "little")
    return bytes(data)


def workbook_of_blanks():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 40 * MEBIBYTE)
    return file.getvalue()


def oversized_files():
    return {
        "vertices.d": (
            b"p sp 2000000000 3\na 1 2 1\na 2 3 1\na 3 1 1\n",
            "line 1: 2000000000 vert",
        ),
        "arcs.d": (b"p sp 2000000000 2000000000\na 1 2 1\n", "ends after 1 of the 2000000000"),
        "count.d": (b"p sp 3 3000000000\n", "the limit is 2147483647"),
        "vertices.mtx": (BANNER + b"coordinate real general\n2000000000 2000000000 0\n", "limit"),
        "entries.mtx": (BANNER + b"coordinate real general\n9 9 2000000000\n1 1 1\n", "cut off"),
        "dense.mtx": (BANNER + b"array real general\n40000 40000\n1\n", "cut off"),
        "vertices.csv": (b"# cyclekit vertices 0 to 2000000000\n0,1\n", "limit"),
        "exponent.csv": (b"a,b,1e999999999999\n", "outside the range"),
        "digits.csv": (b"a,b," + b"1" * 500_000, "limit of 2000"),
        "columns.csv": (b"a," * 400_000, "more columns than the limit of 1000"),
        "first line.gz": (bomb(b"x"), "line 1: the row is longer than the limit of 1048576"),
        "comment.gz": (bomb(b"#"), "line 1: the row is longer"),
        "later line.gz": (gzip.compress(b"a,b\nb,") + bomb(b"x"), "line 2: the row is longer"),
        "quote.gz": (gzip.compress(b'a,b\nb,"') + bomb(b"\n"), "closing quote"),
        "blank lines.gz": (bomb(b" " * 31 + b"\n"), "limit of 250 times"),
        "rows.gz": (bomb(b"1000000,1000000\n"), "limit of 250 times"),
        "document.gz": (gzip.compress(b"<graphml>") + bomb(b" "), "limit of 250 times"),
        "lists.graph": (b"2000000000 2000000000 0\n2\n", "cut off"),
        "product.txt": (b"a: b\n" + b"a " * 9000 + b": " + b"b " * 9000, "expand beyond the limit"),
        "product.dot": (b"digraph {" + b"a," * 9000 + b"a -> " + b"b," * 9000 + b"b}", "expand"),
        "sheet.xlsx": (workbook_of_blanks(), "limit of 250 times"),
        "dictionary.xz": (xz_that_claims_a_huge_dictionary(), "Memory usage limit"),
    }


@capped
def test_refusals_are_quick_and_small(tmp_path):
    files = oversized_files()
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    printed = run_python(
        f"""
        import os, resource, time, networkx, scipy.io
        os.chdir({str(tmp_path)!r})
        used = {bytes_in_use()}
        resource.setrlimit(resource.RLIMIT_AS, (used + 200_000_000,) * 2)
        for name in {list(files)}:
            start = time.process_time()
            try:
                print(ck.read(name))
            except ck.InputError as error:
                print(error if time.process_time() - start < 3 else "too slow")
        """
    )
    for (name, (_, cause)), message in zip(files.items(), printed.splitlines(), strict=True):
        assert message.startswith(name)
        assert cause in message
        assert len(message) < 250


@capped
def test_running_out_of_memory_is_a_memory_error():
    code = """
        import io
        class Endless:
            def read(self, size):
                return b"1,2,3\\n" * (size // 6)
        try:
            ck.read(Endless())
        except MemoryError:
            print(ck.read(io.BytesIO(b"1,2,3")).num_edges)
    """
    assert run_python(code, memory=100e6) == "1"


def test_the_limit_on_a_document(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_DOCUMENT_BYTES", 2 * MEBIBYTE)
    with pytest.raises(ck.InputError, match="longer than the limit of 2097152 bytes"):
        read(b"<graphml>" + b" " * 3 * MEBIBYTE)


def test_the_longest_row_is_read(read):
    name = "x" * (MEBIBYTE - 2)
    assert read(f"a,{name}\r\n{name},a").labels == ("a", name)
    with pytest.raises(ck.InputError, match="line 1: the row is longer"):
        read(f"a,x{name}\n")


def test_a_signal_ends_a_read():
    class Endless(io.RawIOBase):
        blocks = itertools.chain([b"1,2\n"], itertools.repeat(b"\n" * 100_000))

        def read(self, size):
            return next(self.blocks) if size else b""

    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    start = time.process_time()
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
    try:
        with pytest.raises(KeyboardInterrupt):
            ck.read(Endless())
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    assert time.process_time() - start < 1
