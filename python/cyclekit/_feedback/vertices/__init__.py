"""Feedback vertex sets: the cheapest vertices to remove so that no cycle is left."""

from . import cycles  # noqa: F401 - it registers the broken cycles of a vertex set
from .result import FeedbackVertexSet
from .solve import feedback_vertex_set

__all__ = ["FeedbackVertexSet", "feedback_vertex_set"]
