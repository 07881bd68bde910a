"""Vertex cover, for pieces whose demands all have two options: a maximum independent set."""

from pace.engines.vertex_cover.branching import Tree

__all__ = ["Tree"]
