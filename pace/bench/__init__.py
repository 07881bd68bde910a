"""Tournaments: each solver on each instance, under the rules of the PACE harness."""
