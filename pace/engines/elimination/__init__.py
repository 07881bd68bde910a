"""Two-state elimination along a tree decomposition of the primal graph.

A candidate is chosen or not, so a table has one entry per subset of a node's scope: the least
weight that the subtree needs. A node adds up its children's tables and minimises itself out.
"""

from pace.engines.elimination.program import estimate, search

__all__ = ["estimate", "search"]
