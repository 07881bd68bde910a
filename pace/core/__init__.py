"""The vocabulary that all layers share: instance, bounds, budget, run and result."""
