"""The reduction rules (presolve), and the trail that lifts a solution back through them.

Rules 1 to 10 are those of Bad Dominating Set Maker (Dobler, Fink and Rocton, 2025), and keep its
numbers. It calls the problem of candidates and demands Directed Constrained Domination.
"""
