"""Answers: as the layers pass them up, and as the caller gets them."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:  # importing the package must not load NumPy
    from pace.compiled.jit import Array

Number = int | float | Decimal | Fraction


class Outcome(NamedTuple):
    """A solution as vertex indices, its value, and the proven bound on the other side."""

    chosen: "Array"
    value: int
    bound: int

    @property
    def is_optimal(self) -> bool:
        return self.value == self.bound

    def or_better(self, other: "Outcome | None", maximise: bool = False) -> "Outcome":
        """The better solution and the tighter bound of the two. A tie goes to this one."""
        if other is None:
            return self
        best, tightest = (max, min) if maximise else (min, max)
        better = best(self, other, key=lambda outcome: outcome.value)
        return better._replace(bound=tightest(self.bound, other.bound))


class Lift(Protocol):
    """The way back from what a step leaves of an instance."""

    @property
    def offset(self) -> int:
        """By how much the optimum fell."""

    def __call__(self, outcome: Outcome) -> Outcome: ...

    def project(self, chosen: "Array") -> "Array":
        """The way forth, for a mask of the candidates. The result may miss demands."""


@dataclass(frozen=True)
class Result:
    """A solution, checked against the input, and what is proven about it.

    Attributes:
        vertices: The chosen vertices, by the caller's labels.
        value: Their number, or with weights their total, as the kind of number that was given.
            Penalties are included. Under a budget, what is covered; for `k_center`, the radius.
        bound: No solution is better than this.
        optimal: Whether *value* is proven to be the best possible.
        stats: What the rules and engines did. For people to read: its keys may change.
        coverage: The share of the demand that is covered, from 0 to 1.
        unmet: With *penalty*, the demands that are left, and how many times each is short.
    """

    vertices: frozenset[Hashable]
    value: Number
    bound: Number
    optimal: bool
    stats: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    coverage: float = field(default=1.0, compare=False, repr=False)
    unmet: Mapping[Hashable, int] = field(default_factory=dict, compare=False, repr=False)
