"""Core-guided MaxSAT (OLL) for unit weights, with totalizers that follow the graph's geometry."""

from pace.engines.cores.oll import search

__all__ = ["search"]
