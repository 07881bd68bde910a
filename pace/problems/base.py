"""What every problem offers, and the check that every answer passes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pace.core.errors import InternalError
from pace.core.inputs import Graph, Hypergraph
from pace.core.jit import Array
from pace.core.result import Outcome
from pace.core.run import Run


@dataclass(frozen=True)
class Problem(ABC):
    source: Graph | Hypergraph
    maximise: ClassVar[bool] = False

    @abstractmethod
    def solve(self, run: Run) -> Outcome:
        """The best solution within the run's budget, not yet checked."""

    @abstractmethod
    def fault(self, chosen: Array) -> str | None:
        """Why a mask of vertices is no solution, by `pace.verify` alone."""

    def mask(self, chosen: Array) -> Array:
        mask = np.zeros(len(self.source.labels), np.bool_)
        mask[chosen] = True
        return mask

    def value(self, chosen: Array) -> int:
        return int(chosen.sum())

    def in_units(self, value: int) -> int:
        return value

    def checked(self, outcome: Outcome) -> Outcome:
        """The outcome with its vertices in order, once the input confirms it."""
        mask = self.mask(outcome.chosen)
        if fault := self.fault(mask):
            raise InternalError(f"the solution is invalid: {fault}")
        if (value := self.value(mask)) != outcome.value:
            raise InternalError(f"the solution has the value {value}, not {outcome.value}")
        return outcome._replace(chosen=np.flatnonzero(mask))
