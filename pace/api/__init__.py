"""The library: the public functions, and the way from their arguments to the solver."""
