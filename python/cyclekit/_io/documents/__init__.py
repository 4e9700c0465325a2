"""Formats that nest, and give each edge named attributes."""
