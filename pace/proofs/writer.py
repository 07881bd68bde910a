"""The steps of a proof, streamed to a file. Each returns the id of the constraint that it derives.

A literal is a signed number. The first are the candidates, counted from 1; later ones are the
proof's own.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

from pace.core.budget import Budget

MAX_BYTES = 4 * 2**30


class Unfinished(Exception):
    """No proof comes. The message says why."""


class Definition(NamedTuple):
    """A variable that says whether a sum reaches a threshold."""

    forward: int  # if it is true, the sum does
    backward: int  # if the sum does, it is true


class Writer:
    def __init__(self, file: BinaryIO, candidates: int, constraints: int, budget: Budget) -> None:
        self.candidates, self.variables, self.last = candidates, candidates, constraints
        self._file, self._budget, self.size = file, budget, 0
        self._local: set[int] = set()  # ids that have ended with their subproof

    def write(self, text: str | bytes) -> None:
        self.size += self._file.write(text.encode() if isinstance(text, str) else text)
        if self.size > MAX_BYTES:
            raise Unfinished(f"it would exceed the limit of {MAX_BYTES >> 30} GB")
        self.check_time()

    def check_time(self) -> None:
        if self._budget.expired:
            raise Unfinished("the time ran out")

    def name(self, literal: int) -> str:
        return (
            f"{'~' * (literal < 0)}{'x' if abs(literal) <= self.candidates else 'y'}{abs(literal)}"
        )

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def pol(self, *steps: object) -> int:
        """Cutting planes, in reverse Polish."""
        return self._derive(f"pol {' '.join(map(str, steps))} ;\n")

    def total(self, terms: Sequence[tuple[object, int]]) -> int:
        """The sum of some constraints or literals, each times its factor."""
        first, *rest = (f"{term} {factor} *" if factor != 1 else term for term, factor in terms)
        return self.pol(first, *(f"{term} +" for term in rest))

    def rup(self, clause: Iterable[int], hints: Iterable[int]) -> int:
        """A clause whose negation makes the hints propagate in turn, and the last one fail."""
        terms = "".join(f"1 {self.name(literal)} " for literal in clause)
        return self._derive(f"rup {terms}>= 1 : {' '.join(['~', *map(str, hints)])} ;\n")

    def trivial(self) -> int:
        """Derive a bound of 0. CakePB wants it implied term by term, which no demand does."""
        return self._derive("rup >= 0 : ~ ;\n")

    def define(self, variable: int, terms: Sequence[tuple[int, int]], threshold: int) -> Definition:
        name, rest = self.name(variable), sum(factor for factor, _ in terms) - threshold + 1
        ids = []
        for degree, own, sign, value in ((threshold, f"~{name}", 1, 0), (rest, name, -1, 1)):
            others = " ".join(f"{factor} {self.name(sign * literal)}" for factor, literal in terms)
            with self.redundant(f"{degree} {own} {others} >= {degree}", f"{name} -> {value}"):
                pass
            ids.append(self.last)
        return Definition(*ids)

    @contextmanager
    def redundant(self, constraint: str, witness: str) -> Iterator[int]:
        """Gives the id of the negation. Afterwards `last` is that of the constraint."""
        yield (negation := self._derive(f"red {constraint} : {witness} : subproof\n"))
        self._local.update(range(negation, self._derive("qed ;\n")))

    def refute_goal(self, goal: object, before: Sequence[int], after: Sequence[int]) -> None:
        """Refute a goal by propagation, with its negation between these hints."""
        hints = " ".join(map(str, [*before, self._derive(f"proofgoal {goal}\n"), *after]))
        self.write(f"qed : {self._derive(f'rup >= 1 : {hints} ;' + chr(10))} ;\n")

    def delete(self, ids: Iterable[int]) -> None:
        if listed := " ".join(str(one) for one in ids if one not in self._local):
            self.write(f"deld {listed} ;\n")

    def _derive(self, text: str) -> int:
        self.write(text)
        self.last += 1
        return self.last
