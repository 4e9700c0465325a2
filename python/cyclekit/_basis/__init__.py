"""Minimum cycle bases and relevant cycles of undirected graphs."""

from .relevant import relevant_cycles
from .result import CycleBasis
from .rings import RelevantCycles, RingFamily
from .solve import min_cycle_basis

__all__ = ["CycleBasis", "RelevantCycles", "RingFamily", "min_cycle_basis", "relevant_cycles"]
