"""Branch and bound on bitsets and byte vectors, for small dense pieces with unit weights.

It asks whether r picks suffice, for r one below the best solution. A node gives each uncovered
demand a Lagrange multiplier, and a candidate *gains* the multipliers of the demands that it covers.
The node is refuted if the r largest gains add up to less than the sum of all multipliers.
"""

from pace.engines.dense.proof import search
from pace.engines.dense.tree import Tree

__all__ = ["Tree", "search"]
