"""From a covering instance to its best solution."""

from pace.pipeline.fixing import fix
from pace.pipeline.stages import shrink, solve
from pace.pipeline.weights import solve_any_weights

__all__ = ["fix", "shrink", "solve", "solve_any_weights"]
