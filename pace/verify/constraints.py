"""Pseudo-Boolean constraints and the rules of cutting planes. A literal is a signed number."""

from collections.abc import Iterable
from typing import NamedTuple


class Constraint(NamedTuple):
    """The factors of the true literals add up to at least the degree. All are positive."""

    terms: dict[int, int]
    degree: int

    @property
    def is_contradiction(self) -> bool:
        return sum(self.terms.values()) < self.degree

    def negated(self) -> "Constraint":
        terms = {-literal: factor for literal, factor in self.terms.items()}
        return Constraint(terms, sum(terms.values()) - self.degree + 1)

    def given(self, true: set[int]) -> "Constraint":
        """The constraint with the literals of a witness made true."""
        terms = {one: factor for one, factor in self.terms.items() if not true & {one, -one}}
        return Constraint(terms, self.degree - sum(self.terms.get(one, 0) for one in true))

    def implies(self, other: "Constraint") -> bool:
        """Whether weakening alone gets from this to the other."""
        excess = sum(max(factor - other.terms.get(one, 0), 0) for one, factor in self.terms.items())
        return other.degree <= 0 or self.degree - excess >= other.degree or self.is_contradiction


def normalised(terms: Iterable[tuple[int, int]], degree: int) -> Constraint:
    """A constraint from literals with factors of any sign, which may repeat."""
    total = Sum(Constraint({}, degree))
    for literal, factor in terms:
        if factor < 0:
            literal, factor, total.degree = -literal, -factor, total.degree - factor
        total.add(Constraint({literal: factor} if factor else {}, 0), 1)
    return total.constraint()


class Sum:
    """A constraint that is being derived, and so is changed in place."""

    def __init__(self, start: Constraint) -> None:
        self.terms, self.degree = dict(start.terms), start.degree

    def constraint(self) -> Constraint:
        return Constraint(self.terms, self.degree)

    def add(self, other: Constraint, times: int) -> None:
        terms = self.terms
        self.degree += times * other.degree
        for literal, factor in other.terms.items():
            factor *= times
            if -literal not in terms:
                terms[literal] = terms.get(literal, 0) + factor
                continue
            opposite = terms.pop(-literal)  # a literal and its negation add up to 1
            self.degree -= min(factor, opposite)
            if factor != opposite:
                terms[literal if factor > opposite else -literal] = abs(factor - opposite)

    def multiply(self, times: int) -> None:
        self.terms = {literal: factor * times for literal, factor in self.terms.items()}
        self.degree *= times

    def divide(self, divisor: int) -> None:
        self.terms = {literal: -(-factor // divisor) for literal, factor in self.terms.items()}
        self.degree = -(-self.degree // divisor)

    def saturate(self) -> None:
        most = self.degree
        self.terms = {one: min(factor, most) for one, factor in self.terms.items() if most > 0}

    def weaken(self, variable: int) -> None:
        self.degree -= self.terms.pop(variable, 0) + self.terms.pop(-variable, 0)
