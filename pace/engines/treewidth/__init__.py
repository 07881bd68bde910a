"""The paper's three-state dynamic program over a tree decomposition of the vertex graph.

A demand is one more digit here and not a clique, so hubs do no harm.
"""

from pace.engines.treewidth.program import estimate, search

__all__ = ["estimate", "search"]
