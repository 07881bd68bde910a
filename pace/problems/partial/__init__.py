"""Partial domination: cover most with k vertices, or a given share with the fewest."""

from pace.problems.partial.problem import partial_problem

__all__ = ["partial_problem"]
