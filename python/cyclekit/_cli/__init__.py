"""The `cyclekit` command.

This module turns every way of ending into one line and an exit status. `frame` runs a command,
and each family describes its own in a `Command`.
"""

import contextlib
import io
import os
import re
import sys
from collections.abc import Sequence

from .._errors import CyclekitError, InfeasibleError, VerificationError
from .._text import printable
from .arguments import parse_arguments
from .frame import COMMANDS, CheckFailedError, run

ANSWERED = 0
DOES_NOT_HOLD = 1
BAD_INPUT = 2
# A shell gives these two statuses to a process that SIGINT or SIGPIPE has ended.
INTERRUPTED = 130
PIPE_CLOSED = 141

# The exact value of a float, or a number in a forged result, can have hundreds of digits.
_LONG_NUMBER = re.compile(r"(\d{20})\d{20,}(\d{5})")


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command line and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for labels that the locale lacks
    try:
        try:
            run(parse_arguments(argv, COMMANDS))
        finally:
            _flush()
    except SystemExit as done:  # after --help or --version
        return int(done.code or ANSWERED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        return PIPE_CLOSED
    except VerificationError as error:
        return _fail(f"verification failed: {error}", DOES_NOT_HOLD)
    except CheckFailedError as error:
        return _fail(f"check failed: {error}", DOES_NOT_HOLD)
    except InfeasibleError as error:
        return _fail(f"infeasible: {error}", DOES_NOT_HOLD)
    except (CyclekitError, ImportError) as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("out of memory", BAD_INPUT)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"{place}{error.strerror or error}", BAD_INPUT)
    return ANSWERED


def _flush() -> None:
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        # Python would try again at exit, and print the failure.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        raise


def _fail(message: str, status: int) -> int:
    message = _LONG_NUMBER.sub(r"\1...\2", message)
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(f"cyclekit: {printable(message)}", file=sys.stderr)
    return status
