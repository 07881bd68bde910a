"""Tries to meet the packing bound, for unit weights.

A solution of exactly that size takes the least from each group of the packing and nothing else.
That is a plain satisfiability problem, with no counting.
"""
