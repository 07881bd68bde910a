"""Bitset search for small dense pieces with unit weights: it refutes one pick fewer than the best."""

from pace.engines.dense.branching import search

__all__ = ["search"]
