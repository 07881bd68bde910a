"""Core-guided search (OLL) for unit weights, with counters that follow the graph's geometry."""

from pace.engines.cores.oll import search

__all__ = ["search"]
