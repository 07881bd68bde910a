"""Branch and bound on bitsets and byte vectors, for small dense pieces with unit weights.

It asks whether r picks suffice, for r one below the best solution. A node gives each uncovered
demand a *price* (a dual weight), and a candidate *gains* the prices of the demands that it covers.
The node is refuted if the r largest gains add up to less than all prices.
"""

from pace.engines.dense.proof import search
from pace.engines.dense.tree import Tree

__all__ = ["Tree", "search"]
