"""Formats of power grids."""
