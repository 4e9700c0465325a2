"""What people see: reprs, and progress bars."""

import contextlib
import fcntl
import os
import pty
import struct
import subprocess
import sys
import termios

import numpy as np
import pytest

import cyclekit as ck
from cyclekit._graph_copies import replaced

N = 300
NAMES = [f"a rather long name for vertex {v}\n" * 3 for v in range(N)]
SOLVERS = {
    "mean": ck.min_mean_cycle,
    "ratio": ck.max_ratio_cycle,
    "enclosure": lambda g: ck.min_mean_cycle(g, "balancing", epsilon=0.1),
    "geometric": ck.max_geometric_mean_cycle,
    "negative": lambda g: ck.negative_cycle(replaced(g, weights=(-g.weights, 1))),
    "means": ck.cycle_means,
    "component": lambda g: ck.cycle_means(g)[0],
    "basis": lambda g: ck.min_cycle_basis(ck.Graph(g.sources, g.targets, g.weights)),
    "cut": lambda g: ck.feedback_arc_set(g, "greedy"),
    "min-max cut": ck.minmax_feedback_arc_set,
    "spectral cut": lambda g: ck.min_spectral_radius(g, 0),
    "subgraph": lambda g: ck.max_acyclic_subgraph(g, "greedy"),
    "balance": lambda g: ck.balance(np.ones((N, N))),
}


@pytest.mark.parametrize("solver", SOLVERS)
def test_reprs_are_one_short_line(solver):
    """Of one long ring, and of many loops, with long names."""
    vertices = np.arange(N)
    weights = np.random.default_rng(0).uniform(1, 2, N)
    ring = ck.DiGraph(vertices, np.roll(vertices, -1), weights, weights[::-1], labels=NAMES)
    loops = ck.DiGraph(vertices, vertices, weights, weights[::-1], labels=NAMES)
    for graph in (ring, loops):
        text = repr(SOLVERS[solver](graph))
        assert len(text) < 400
        assert text.isprintable()
        assert "object at" not in text
        assert "np." not in text


def screen(arguments, *, on_terminal):
    """What a new interpreter writes to its standard error."""
    reader, writer = pty.openpty() if on_terminal else os.pipe()
    if on_terminal:  # tqdm draws nothing on a terminal of no size
        fcntl.ioctl(writer, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    command = [sys.executable, *arguments]
    written = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=writer) as process:
        os.close(writer)
        with open(reader, "rb", buffering=0) as stream, contextlib.suppress(OSError):
            while chunk := stream.read(4096):  # a closed terminal ends with an OSError
                written += chunk
    assert process.returncode == 0, written
    return written.decode()


@pytest.mark.parametrize("on_terminal", [True, False])
def test_long_runs_have_a_bar_only_on_a_terminal(on_terminal):
    code = (
        "import time, cyclekit as ck\n"
        "ck._runtime._BAR_DELAY = 0.2\n"
        "ck.min_mean_cycle([(0, 0)], progress=None)\n"
        "ck.feedback_arc_set(ck.generators.random_digraph(500), time_limit=0.7, progress=None)\n"
        "ck.solve_many(time.sleep, [0.1] * 6, threads=1, progress=None)\n"
    )
    text = screen(["-c", code], on_terminal=on_terminal)
    if on_terminal:
        assert "feedback arcs:" in text
        assert "solving:" in text
        assert "%|" in text
        assert "cycle mean" not in text  # too short for a bar
    else:
        assert text == ""


def test_a_bar_that_was_asked_for_ends_full(capsys):
    ck.solve_many(len, [[], []], progress=True)
    assert "solving: 100%" in capsys.readouterr().err
