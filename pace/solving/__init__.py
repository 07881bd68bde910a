"""The one way in: `solve.solve(problem, settings)`. The command and the library are its fronts."""
