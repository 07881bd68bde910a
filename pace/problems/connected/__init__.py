"""Connected domination, and its relaxed form in which an edge needs only one chosen end."""

from pace.problems.connected.problem import Connected, RelaxedConnected

__all__ = ["Connected", "RelaxedConnected"]
