"""A dynamic program for domination whose tables keep only their Pareto front. For unit weights.

A subtree's solution leaves each vertex of its scope *covered*, *open*, or *required*, which means
that a demand in the subtree relies on it. One pick mends any vertex. So a state is dominated by
another that is worse on d vertices and at least d picks cheaper. On a road network of width 15,
that leaves about a thousand of the 3^15 states.

Near the root even the fronts are too large. There a Lagrangian relaxation of the constraints
between the tables gives a bound, and each table keeps the states of small reduced cost.
"""

from pace.engines.pareto.program import estimate, search

__all__ = ["estimate", "search"]
