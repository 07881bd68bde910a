"""The methods that find good solutions and prove nothing.

All local searches change one state, `coverage.Coverage`, and whatever solves a part of a piece
exactly goes through `exact.solve_among`. Like an engine, a search yields the effort of each slice.
"""
