"""Formats of graph tools and libraries, read through NetworkX."""
