"""Other people's solvers. Only this package imports them, and knows their internals."""
