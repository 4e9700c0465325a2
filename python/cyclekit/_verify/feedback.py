"""Checks of feedback results."""
