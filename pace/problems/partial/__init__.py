"""Partial domination (Kastning, 2022): cover most with k vertices, or a share with the fewest.

The first is maximum coverage, or the maximal covering location problem (Church and ReVelle, 1974).
The second is solved by bisection on k.
"""

from pace.problems.partial.problem import partial_problem

__all__ = ["partial_problem"]
