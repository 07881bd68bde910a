"""Maximum clique. A clique lies among the later neighbours of its first vertex, in any order.

In a degeneracy order these are few, and colours show that most of them hold no better clique. Only
the others go to the cover engine, so the complement of a sparse graph is never built.
"""

from pace.problems.clique.problem import Clique

__all__ = ["Clique"]
