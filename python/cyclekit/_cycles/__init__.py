"""The shortest cycle, and the best few simple cycles."""

from .api import best_cycles, shortest_cycle
from .result import BestCycles, ShortestCycle, SimpleCycle

__all__ = ["BestCycles", "ShortestCycle", "SimpleCycle", "best_cycles", "shortest_cycle"]
