"""Acyclic subgraphs: the least to cut so that no cycle is left."""

from .broken import broken_cycles
from .least_weight import feedback_arc_set, max_acyclic_subgraph
from .min_max import min_spectral_radius, minmax_feedback_arc_set
from .results import FeedbackArcSet, SpectralCut

__all__ = [
    "FeedbackArcSet",
    "SpectralCut",
    "broken_cycles",
    "feedback_arc_set",
    "max_acyclic_subgraph",
    "min_spectral_radius",
    "minmax_feedback_arc_set",
]
