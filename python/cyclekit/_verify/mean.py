"""Checks of mean results."""
