"""Seeded graph families, for benchmarks and tests. A seed gives one graph on every platform."""

from ._directed import *  # noqa: F403
from ._feedback import *  # noqa: F403
from ._undirected import *  # noqa: F403
