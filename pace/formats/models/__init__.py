"""Models of other solvers: integer programs and MaxSAT formulas that are covering or packing."""
