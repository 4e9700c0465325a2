"""Formats that are rows of cells, whose meaning has to be found from the content."""
