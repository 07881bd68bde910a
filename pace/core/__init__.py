"""The vocabulary that every layer shares: instances, bounds, budgets and flat-array primitives."""
