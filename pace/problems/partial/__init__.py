"""Partial domination: cover most with k vertices, or a given share with the fewest."""

from pace.problems.partial.problem import demand_labels, partial_problem

__all__ = ["demand_labels", "partial_problem"]
