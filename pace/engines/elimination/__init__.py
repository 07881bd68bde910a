"""Bucket elimination (Dechter, 1999): a dynamic program on the primal graph, in O(2^width n).

A candidate is chosen or not, so a table has one entry per subset S of a node's scope: the least
weight that the subtree needs. With the demands whose first option is v as constraints,

    table_v(S) = min over x_v in {0, 1} of  weight_v x_v + the children's tables at (S, x_v).
"""

from pace.engines.elimination.program import estimate, search

__all__ = ["estimate", "search"]
