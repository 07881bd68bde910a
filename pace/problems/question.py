"""What a user asks about a graph or sets, whether by flags and files or by arguments."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class Question(NamedTuple):
    """Vertices and demands go by their indices."""

    weights: Mapping[int, Any] | None = None  # in place of the input's own
    include: Sequence[int] = ()
    exclude: Sequence[int] = ()
    distance: int = 1
    total: bool = False
    redundant: bool = False
    non_propagating: Sequence[int] = ()  # beside a grid's own injections
    budget: Any = None  # a number, which is whole unless there are weights
    coverage: Any = None
    demand_weights: Mapping[int, Any] | None = None
