"""Optimal cycles, minimum cycle bases and acyclic subgraphs, with proofs."""

from . import _core, generators, maxplus
from ._balance import *  # noqa: F403
from ._basis import *  # noqa: F403
from ._errors import CyclekitError, InfeasibleError, InputError, NoCycleError, VerificationError
from ._feedback import *  # noqa: F403
from ._graph import DiGraph, Graph
from ._implicit import *  # noqa: F403
from ._io import *  # noqa: F403
from ._mean import *  # noqa: F403
from ._plot import plot
from ._results import Cycle
from ._runtime import show_config
from ._verify import verify

__version__ = _core.version

__all__ = [
    "Cycle",
    "CyclekitError",
    "DiGraph",
    "Graph",
    "InfeasibleError",
    "InputError",
    "NoCycleError",
    "VerificationError",
    "generators",
    "maxplus",
    "plot",
    "show_config",
    "verify",
]
