"""Rule 3 as proof steps, for a formula whose demands have degrees. The others need clauses."""

from pace.proofs.formula import Formula
from pace.proofs.writer import Writer


class Propagation:
    """It has the members of `Reduction`. Demand d is constraint d + 1."""

    def __init__(self, writer: Writer, formula: Formula, solution: set[int]) -> None:
        self._writer, self._formula, self.solution = writer, formula, solution
        self.options = dict(enumerate(map(set, formula.demands)))
        self.needs = list(formula.needs)
        self._covers: list[list[int]] = [[] for _ in formula.weights]
        for demand, options in enumerate(formula.demands):
            for option in options:
                self._covers[option].append(demand)
        self.taken: dict[int, int] = {}  # candidate -> the constraint that says so
        self._banned: dict[int, int] = {}

    def take(self, candidate: int, constraint: int) -> None:
        self.taken[candidate] = constraint
        self.solution.add(candidate)
        for demand in filter(self.options.__contains__, self._covers[candidate]):
            self.options[demand].discard(candidate)
            self.needs[demand] -= 1
            if not self.needs[demand]:
                del self.options[demand]

    def ban(self, candidate: int, constraint: int) -> None:
        self._banned[candidate] = constraint
        for demand in filter(self.options.__contains__, self._covers[candidate]):
            self.options[demand].discard(candidate)

    def run(self) -> None:
        for candidate, weight in enumerate(self._formula.weights):
            is_free = candidate not in self.taken and candidate not in self._banned
            if is_free and not weight and self._covers[candidate]:
                name = f"x{candidate + 1}"
                with self._writer.redundant(f"1 {name} >= 1", f"{name} -> 1"):
                    pass
                self.take(candidate, self._writer.last)
        for demand in list(self.options):
            if demand in self.options and len(self.options[demand]) == self.needs[demand]:
                forcing = self.shortened(demand)
                for option in sorted(self.options[demand]):
                    self.take(option, self._writer.rup([option + 1], [forcing]))

    def shortened(self, demand: int) -> int:
        """The constraint of a demand that is left, without its taken and banned options."""
        steps = [
            f"x{option + 1} w" if option in self.taken else f"{self._banned[option]} +"
            for option in self._formula.demands[demand]
            if option not in self.options[demand]
        ]
        return self._writer.pol(demand + 1, *steps) if steps else demand + 1
