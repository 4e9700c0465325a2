"""Forwards the former name of `stream.py`, until `mean.py` imports that."""

from .stream import check_potentials, stored_arcs

__all__ = ["check_potentials", "stored_arcs"]
