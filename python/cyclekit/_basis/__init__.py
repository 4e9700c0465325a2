"""Minimum cycle bases of undirected graphs."""

from .result import CycleBasis
from .solve import min_cycle_basis

__all__ = ["CycleBasis", "min_cycle_basis"]
