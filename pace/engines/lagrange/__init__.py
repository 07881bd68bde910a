"""Branch and bound on the Lagrangian, for any weights.

Give each demand a *price*, and call a candidate's weight less the prices of its demands its
*reduced cost*. No solution costs less than the sum of the prices and of the negative reduced costs.
That holds for any prices, so floating point only chooses them, and the bound is an integer.
"""

from pace.engines.lagrange.proof import branching, search
from pace.engines.lagrange.root import Root

__all__ = ["Root", "branching", "search"]
