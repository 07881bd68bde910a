"""Instances for tests and benchmarks."""
