"""Vertex cover, for pieces whose demands all have two options: a maximum independent set."""

from pace.engines.vertex_cover.branching import search

__all__ = ["search"]
