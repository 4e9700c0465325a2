"""A pytest plugin that keeps NetworkX's tests of our functions, and runs them on the backend.

A call that names its backend never falls back to NetworkX's own code.
"""

import inspect
from functools import partial

import networkx as nx
import pytest

FUNCTIONS = ("minimum_cycle_basis", "negative_edge_cycle", "find_negative_cycle", "girth")


def pytest_collection_modifyitems(items):
    items[:] = [
        item
        for item in items
        if any(f"nx.{name}" in inspect.getsource(item.function) for name in FUNCTIONS)
        or "simple_cycles" in item.name
    ]


@pytest.fixture(autouse=True)
def on_the_backend(monkeypatch):
    for name in FUNCTIONS:
        monkeypatch.setattr(nx, name, partial(getattr(nx, name), backend="cyclekit"))
    listing = nx.simple_cycles

    def bounded(G, length_bound=None):
        """The backend declines a call without a bound, so this gives one that excludes nothing."""
        return listing(G, len(G) if length_bound is None else length_bound, backend="cyclekit")

    monkeypatch.setattr(nx, "simple_cycles", bounded)
