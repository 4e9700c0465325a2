"""Formats that state the number of vertices first, and then count them from 1."""
