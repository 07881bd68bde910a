"""Bitset search for small dense pieces with unit weights: refutes one pick fewer."""

from pace.engines.dense.branching import Tree

__all__ = ["Tree"]
