"""Checks solutions against the input as it was read. Shares no code with the solver."""

from pace.verify.connected import parts
from pace.verify.covering import (
    covered,
    disobeyed,
    dominators,
    hits,
    inner_edge,
    missing_edge,
    open_edge,
    shortfall,
)
from pace.verify.power import RULES, UNOBSERVED, Reasons, indispensable, observation

__all__ = [
    "RULES",
    "UNOBSERVED",
    "Reasons",
    "covered",
    "disobeyed",
    "dominators",
    "hits",
    "indispensable",
    "inner_edge",
    "missing_edge",
    "observation",
    "open_edge",
    "parts",
    "shortfall",
]
