"""What only a real process shows: pipes, signals, terminals and locales."""

import contextlib
import fcntl
import os
import pty
import signal
import struct
import subprocess
import sys
import termios
from subprocess import PIPE

import pytest

COMMAND = [sys.executable, "-m", "cyclekit"]
RING = "".join(f"{v} {(v + 1) % 20_000}\n" for v in range(20_000)).encode()


def run(*arguments, stdin=b"a a", stdout=PIPE, **environment):
    return subprocess.run(
        [*COMMAND, *arguments],
        input=stdin,
        stdout=stdout,
        stderr=PIPE,
        env=os.environ | {"PYTHONUNBUFFERED": ""} | environment,
        timeout=60,
    )


@pytest.mark.parametrize("arguments", [["mean", "-"], ["mean", "-", "--json"]])
def test_a_closed_pipe_is_silent(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as stdout:
        done = run(*arguments, stdin=RING, stdout=stdout)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "wb") as stdout:
        done = run("mean", "-", stdout=stdout)
    assert (done.returncode, done.stderr) == (2, b"cyclekit: No space left on device\n")


def test_an_ascii_locale():
    done = run("mean", "-", stdin="é é".encode(), PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"\xe9 -> \xe9" in done.stdout


@contextlib.contextmanager
def reading_for_ever(stderr):
    """A process that is past its start and still reads: it has taken more than a pipe holds."""
    with subprocess.Popen(
        [*COMMAND, "mean", "-"],
        stdin=PIPE,
        stdout=PIPE,
        stderr=stderr,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            process.stdin.write(RING * 10)
            process.stdin.flush()
            yield process
        finally:
            process.kill()


def test_ctrl_c_prints_no_traceback():
    with reading_for_ever(PIPE) as process:
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=10) == (b"", b"cyclekit: interrupted\n")
        assert process.returncode == 130


def test_a_long_run_has_a_bar_only_on_a_terminal():
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with reading_for_ever(terminal) as shown, reading_for_ever(PIPE) as piped:
        os.close(terminal)
        with pytest.raises(subprocess.TimeoutExpired):
            piped.wait(1.1)
        out, err = piped.communicate(RING * 2, timeout=60)
        assert (shown.communicate(RING * 2, timeout=60)[0], err) == (out, b"")
    with open(screen, "rb", buffering=0) as output:
        assert b"reading: 00:0" in output.read(4096)
