"""Solvers and baselines to compare with. They use nothing of the package."""
