"""Formats that are rows of cells, in which vertices have any names."""
