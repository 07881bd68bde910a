"""Row-weighting local search, after Gao, Yao, Weise and Li.

A walk keeps a set that is cheaper than the best solution, and so leaves demands uncovered. Demands
that stay uncovered grow more urgent, which drives it out of local optima.
"""
