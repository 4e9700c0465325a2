"""Helpers for the tests of every family."""

import contextlib
import ctypes
import ctypes.util
import os
import platform
import subprocess
import sys
import textwrap

_LIBM = ctypes.CDLL(ctypes.util.find_library("m"))
ROUNDING_MODES = (
    {"nearest": 0, "down": 0x400, "up": 0x800, "zero": 0xC00}
    if platform.machine() == "x86_64"
    else {"nearest": 0, "down": 0x800000, "up": 0x400000, "zero": 0xC00000}
)
SANITIZED = "san.so" in os.environ.get("LD_PRELOAD", "")


@contextlib.contextmanager
def rounding(mode):
    """Runs the block under a rounding mode, and checks that the block leaves it set."""
    assert _LIBM.fesetround(ROUNDING_MODES[mode]) == 0
    try:
        yield
    finally:
        left = _LIBM.fegetround()
        _LIBM.fesetround(ROUNDING_MODES["nearest"])
        assert left == ROUNDING_MODES[mode]


def run_python(code, *, memory=None, timeout=120, **environment):
    """Runs code in a new interpreter, with `ck` and `np` imported, and returns what it prints.

    `memory` caps the bytes of address space that it may add after the imports. Sanitizers reserve
    terabytes, so tests that use it skip if SANITIZED.
    """
    prelude = "import numpy as np, cyclekit as ck\n"
    if memory is not None:
        prelude += (
            "import resource\n"
            "_used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
            f"resource.setrlimit(resource.RLIMIT_AS, (_used + {int(memory)},) * 2)\n"
        )
    done = subprocess.run(
        [sys.executable, "-c", prelude + textwrap.dedent(code)],
        capture_output=True,
        text=True,
        timeout=timeout,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
