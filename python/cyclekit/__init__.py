"""Optimal cycles, minimum cycle bases and acyclic subgraphs, with proofs."""

from . import _core, generators, maxplus
from ._balance import BalancedMatrix, balance
from ._basis import CycleBasis, RelevantCycles, RingFamily, min_cycle_basis, relevant_cycles
from ._critical import critical_edges, slack
from ._cycles import BestCycles, ShortestCycle, SimpleCycle, best_cycles, shortest_cycle
from ._errors import (
    CyclekitError,
    InfeasibleError,
    InputError,
    NoCycleError,
    TooLargeError,
    VerificationError,
)
from ._feedback import (
    FeedbackArcSet,
    SpectralCut,
    broken_cycles,
    feedback_arc_set,
    max_acyclic_subgraph,
    min_spectral_radius,
    minmax_feedback_arc_set,
)
from ._feedback.vertices import FeedbackVertexSet, feedback_vertex_set
from ._graph import DiGraph, Graph
from ._implicit import ImplicitDiGraph
from ._io import read, write
from ._many import solve_many
from ._mean import (
    ComponentCycle,
    CycleMeans,
    GeometricMeanCycle,
    OptimalCycle,
    cycle_means,
    max_geometric_mean_cycle,
    max_mean_cycle,
    max_ratio_cycle,
    min_geometric_mean_cycle,
    min_mean_cycle,
    min_ratio_cycle,
    negative_cycle,
)
from ._plot import plot
from ._results import Cycle
from ._runtime import show_config
from ._verify import verify

__version__ = _core.version

__all__ = [
    "BalancedMatrix",
    "BestCycles",
    "ComponentCycle",
    "Cycle",
    "CycleBasis",
    "CycleMeans",
    "CyclekitError",
    "DiGraph",
    "FeedbackArcSet",
    "FeedbackVertexSet",
    "GeometricMeanCycle",
    "Graph",
    "ImplicitDiGraph",
    "InfeasibleError",
    "InputError",
    "NoCycleError",
    "OptimalCycle",
    "RelevantCycles",
    "RingFamily",
    "ShortestCycle",
    "SimpleCycle",
    "SpectralCut",
    "TooLargeError",
    "VerificationError",
    "balance",
    "best_cycles",
    "broken_cycles",
    "critical_edges",
    "cycle_means",
    "feedback_arc_set",
    "feedback_vertex_set",
    "generators",
    "max_acyclic_subgraph",
    "max_geometric_mean_cycle",
    "max_mean_cycle",
    "max_ratio_cycle",
    "maxplus",
    "min_cycle_basis",
    "min_geometric_mean_cycle",
    "min_mean_cycle",
    "min_ratio_cycle",
    "min_spectral_radius",
    "minmax_feedback_arc_set",
    "negative_cycle",
    "plot",
    "read",
    "relevant_cycles",
    "shortest_cycle",
    "show_config",
    "slack",
    "solve_many",
    "verify",
    "write",
]
