"""Helpers for the tests of every family."""

import contextlib
import ctypes
import ctypes.util
import os
import platform
import subprocess
import sys
import textwrap

import pytest

_LIBM = ctypes.CDLL(ctypes.util.find_library("m") or "libm.so.6")
ROUNDING_MODES = (
    {"nearest": 0, "down": 0x400, "up": 0x800, "zero": 0xC00}
    if platform.machine() == "x86_64"
    else {"nearest": 0, "down": 0x800000, "up": 0x400000, "zero": 0xC00000}
)
EMULATED = "CYCLEKIT_EMULATED" in os.environ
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


@contextlib.contextmanager
def flush_to_zero():
    """Flushes subnormals to zero in the block, as loading a library built with -ffast-math does."""
    # The place of the control register among the words of glibc's fenv_t, and the bits to set.
    registers = {"x86_64": (7, 0x8040), "aarch64": (0, 1 << 24)}
    if platform.machine() not in registers or platform.libc_ver()[0] != "glibc":
        pytest.skip("the layout of fenv_t is known only for glibc")
    place, bits = registers[platform.machine()]
    saved = (ctypes.c_uint32 * 8)()
    _LIBM.fegetenv(saved)
    flushing = (ctypes.c_uint32 * 8)(*saved)
    flushing[place] |= bits
    _LIBM.fesetenv(flushing)
    try:
        yield
    finally:
        _LIBM.fesetenv(saved)


def bytes_in_use():
    """Returns code for the size of a process's address space. Skips the test if it is unknown."""
    if not os.path.exists("/proc/self/statm") or EMULATED:
        pytest.skip("capping the memory needs Linux's /proc, and no emulator")
    return "int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()"


def run_python(code, *, memory=None, timeout=120, **environment):
    """Runs code in a new interpreter, with `ck` and `np` imported, and returns what it prints.

    `memory` caps the bytes of address space that it may add after the imports. Sanitizers reserve
    terabytes, so tests that use it skip if SANITIZED.
    """
    prelude = "import numpy as np, cyclekit as ck\n"
    if memory is not None:
        prelude += (
            "import resource\n"
            f"_used = {bytes_in_use()}\n"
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
