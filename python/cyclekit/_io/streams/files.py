"""Output files that are written whole or not at all."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from typing import IO


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Yields a file that takes the place of `path` when the block ends, unless it raises.

    An old file passes on its permissions, and a link stays a link. A pipe or device cannot be
    replaced, so it is written to directly.
    """
    old = os.stat(path) if os.path.exists(path) else None
    is_descriptor = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/"))
    if is_descriptor or (old and not stat.S_ISREG(old.st_mode)):
        with open(path, "ab") as stream:
            yield stream
        return
    if old and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))

    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".cyclekit-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if old:
                os.chmod(draft, stat.S_IMODE(old.st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        if error.errno and error.filename in (None, draft):
            raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
        raise
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
