"""The one place that chooses engines. `line_up.py` reads from top to bottom."""

from pace.strategy.line_up import solve_piece

__all__ = ["solve_piece"]
