"""Cycles of optimal mean or ratio."""

from .api import max_mean_cycle, max_ratio_cycle, min_mean_cycle, min_ratio_cycle
from .components import ComponentCycle, CycleMeans, cycle_means
from .exact import negative_cycle
from .geometric import GeometricMeanCycle, max_geometric_mean_cycle, min_geometric_mean_cycle
from .result import OptimalCycle

__all__ = [
    "ComponentCycle",
    "CycleMeans",
    "GeometricMeanCycle",
    "OptimalCycle",
    "cycle_means",
    "max_geometric_mean_cycle",
    "max_mean_cycle",
    "max_ratio_cycle",
    "min_geometric_mean_cycle",
    "min_mean_cycle",
    "min_ratio_cycle",
    "negative_cycle",
]
