"""Checks of basis results."""
