"""The three-state dynamic program for domination, on a tree decomposition of the vertex graph.

It is the 3^width method of van Rooij, Bodlaender and Rossmanith (2009), which Dobler, Fink and
Rocton (2025) adapt to candidates and demands. A vertex of a bag is chosen, must be covered by the
subtree, or is free. A demand is one more digit here and not a clique, so hubs do no harm.
"""

from pace.engines.treewidth.program import estimate, search

__all__ = ["estimate", "search"]
