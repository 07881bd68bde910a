"""What a user asks about a graph or sets, whether by flags and files or by arguments."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from pace.compiled.jit import Array

Weights: TypeAlias = Mapping[int, Any] | Sequence[Any] | Array  # by index, or one for each in order


class Question(NamedTuple):
    """Vertices and demands go by their indices."""

    weights: Weights | None = None  # in place of the input's own
    include: Sequence[int] = ()
    exclude: Sequence[int] = ()
    distance: int = 1
    total: bool = False
    redundant: bool = False
    non_propagating: Sequence[int] = ()  # beside a grid's own injections
    budget: Any = None  # a number, which is whole unless there are weights
    coverage: Any = None
    demand_weights: Weights | None = None
    times: Any = None  # a number, or one for each demand as `Weights`
    cap_times: bool = False
    penalty: Any = None  # as `times`
    demand_names: Sequence[Hashable] | None = None  # if they are not the source's own
