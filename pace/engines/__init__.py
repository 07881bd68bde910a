"""The methods that solve a piece.

An engine is a generator function. It takes a piece and its `Bounds`, works in short slices, and
yields the effort of each (see `pace.core.budget.Search`). Whoever drives it owns the budget, and
may stop it or let another engine run between any two slices. Engines do not call each other.
"""
