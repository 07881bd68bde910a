"""`pace.presolve`: the reduction rules, for another solver."""

import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

from pace.api.entry import arguments_of, calls
from pace.core.result import Number, Result


@dataclass(frozen=True, eq=False)
class Presolved:
    """A hitting set instance on the elements 0, 1, 2, ...

    Attributes:
        sets: Each is a list of elements.
        weight: The cost of each element, as the kind of number that was given.
        times: For each set, how many of its elements it needs.
        offset: The input's optimum is this plus the optimum here. For an independent set, or a
            model whose objective falls with each pick, it is this minus the optimum here.
    """

    sets: list[list[int]] = field(repr=False)
    weight: list[Number] = field(repr=False)
    times: list[int] = field(repr=False)
    offset: Number
    _lift: Callable[[Any], frozenset[Hashable]] = field(repr=False)

    def lift(self, vertices: Iterable[int] | Result) -> frozenset[Hashable]:
        """A solution of the input, in the caller's labels. An optimal one stays optimal.

        Args:
            vertices: The elements of any solution of this instance, a mask, or a `Result`.

        Returns:
            The chosen vertices.

        Raises:
            InputError: They are no solution.
        """
        return self._lift(vertices.vertices if isinstance(vertices, Result) else vertices)


def presolve(function: Callable[..., Result], /, *args: Any, **keywords: Any) -> Presolved:
    """What pace's reduction rules leave of ``function(*args, **keywords)``, and the way back.

    Args:
        function: `dominating_set`, `hitting_set`, `set_cover`, `vertex_cover` or `independent_set`.
        *args: Its arguments.
        **keywords: Its keywords. After ``time_limit``, the rules stop where they are.

    Returns:
        The reduced instance.

    Raises:
        InputError: The function is not one of those, its arguments are malformed, or ``start``,
            ``target``, ``heuristic`` or ``proof`` is given.
        Infeasible: There is no solution.

    Example:
        >>> import networkx as nx
        >>> rest = pace.presolve(pace.vertex_cover, nx.lollipop_graph(2, 1))
        >>> rest.sets, rest.offset, sorted(rest.lift([]))
        ([], 1, [1])

    References:
        Dobler, Fink, Rocton. PACE Solver Description: Bad Dominating Set Maker. IPEC, 2025.
    """
    began = time.monotonic()
    return Presolved(*calls().presolve(*arguments_of("presolve", function, args, keywords), began))
