"""Relaxed connected domination: the edges with a chosen end must connect all vertices."""

from pace.problems.connected.problem import RelaxedConnected

__all__ = ["RelaxedConnected"]
