"""Reduction rules 2, 3, 4 and 6 as proof steps, by redundance-based strengthening.

To ban a candidate, the witness swaps it for one that replaces it. Each demand that has only the
first must then be shown to hold. Such a demand is gone already, and what removed it is the reason.
"""

from collections import deque

from pace.proofs.writer import Writer


class Reduction:
    """Demand d is constraint d + 1, and candidate c is variable c + 1."""

    def __init__(
        self, writer: Writer, demands: list[list[int]], weights: list[int], solution: set[int]
    ) -> None:
        self._writer, self._demands, self._weights = writer, demands, weights
        self.solution = solution  # stays optimal, and within what is left
        self.options = dict(enumerate(map(set, demands)))
        self.needs = [1] * len(demands)
        self.covers: dict[int, set[int]] = {candidate: set() for candidate in range(len(weights))}
        for demand, options in enumerate(demands):
            for option in options:
                self.covers[option].add(demand)
        self._all_covers = {candidate: sorted(covers) for candidate, covers in self.covers.items()}
        self.taken: dict[int, int] = {}  # candidate -> the constraint that says so
        self._banned: dict[int, int] = {}
        self._implied_by: dict[int, int] = {}
        self._waiting = deque([(True, demand) for demand in self.options])
        self._waiting += sorted(
            ((False, one) for one in self.covers), key=lambda task: len(self.covers[task[1]])
        )
        self._listed = set(self._waiting)

    def take(self, candidate: int, constraint: int) -> None:
        self.taken[candidate] = constraint
        self.solution.add(candidate)
        for demand in sorted(self.covers[candidate]):
            self._drop_demand(demand)
        del self.covers[candidate]

    def ban(self, candidate: int, constraint: int) -> None:
        self._banned[candidate] = constraint
        for demand in sorted(self.covers.pop(candidate)):
            self.options[demand].discard(candidate)
            self._revisit(True, demand)

    def run(self) -> None:
        while self._waiting:
            self._listed.discard(task := self._waiting.popleft())
            self._writer.check_time()
            if task[0] and task[1] in self.options:
                self._try_demand(task[1])
            elif not task[0] and task[1] in self.covers:
                self._try_candidate(task[1])

    def shortened(self, demand: int) -> int:
        """The constraint of a demand that is left, without its banned options."""
        if len(self.options[demand]) == len(self._demands[demand]):
            return demand + 1
        clause = [option + 1 for option in sorted(self.options[demand])]
        return self._writer.rup(clause, self._refutation(demand, self.options[demand]))

    def _try_demand(self, demand: int) -> None:
        options = self.options[demand]
        if len(options) == 1:
            self.take(min(options), self.shortened(demand))
            return
        fewest = min(map(self.covers.__getitem__, options), key=len)
        for other in sorted(fewest):
            if other != demand and options <= self.options[other]:
                self._implied_by[other] = demand
                self._drop_demand(other)

    def _try_candidate(self, candidate: int) -> None:
        covers, weights, writer = self.covers[candidate], self._weights, self._writer
        if covers and not weights[candidate]:
            with writer.redundant(f"1 x{candidate + 1} >= 1", f"x{candidate + 1} -> 1"):
                pass
            return self.take(candidate, writer.last)
        if not covers:
            return  # it is in no piece, and so needs no step
        for other in min(map(self.options.__getitem__, covers), key=len):
            if (
                other != candidate
                and weights[other] <= weights[candidate]
                and covers <= self.covers[other]
            ):
                return self._replace(candidate, other) if weights[other] else None

    def _replace(self, candidate: int, other: int) -> None:
        writer, witness = self._writer, f"x{candidate + 1} -> 0 x{other + 1} -> 1"
        with writer.redundant(f"1 ~x{candidate + 1} >= 1", witness) as negation:
            for demand in self._all_covers[candidate]:
                if demand not in self.options and other not in (
                    members := set(self._demands[demand])
                ):
                    writer.refute_goal(demand + 1, [], self._why_gone(demand, members))
            if self._weights[candidate] > 1:
                writer.refute_goal("#2", [negation], [])
        if candidate in self.solution:
            self.solution.remove(candidate)
            self.solution.add(other)
        self.ban(candidate, writer.last)

    def _why_gone(self, demand: int, members: set[int]) -> list[int]:
        """Hints that fail once the members are unchosen."""
        if taken := next((self.taken[member] for member in members if member in self.taken), None):
            return [taken]
        while demand not in self.options:
            demand = self._implied_by[demand]
        return self._refutation(demand, members)

    def _refutation(self, demand: int, unchosen: set[int]) -> list[int]:
        others = (option for option in self._demands[demand] if option not in unchosen)
        return [*map(self._banned.__getitem__, others), demand + 1]

    def _drop_demand(self, demand: int) -> None:
        for option in sorted(self.options.pop(demand)):
            self.covers[option].discard(demand)
            self._revisit(False, option)

    def _revisit(self, is_demand: bool, index: int) -> None:
        if (is_demand, index) not in self._listed:
            self._listed.add((is_demand, index))
            self._waiting.append((is_demand, index))
