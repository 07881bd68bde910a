"""The sets and one solution, in plain Python, where a small change costs microseconds."""

from collections.abc import Collection, Iterable

_MOST_TRIED = 40  # members of a missed set, as replacements


class Selection:
    """Elements count from 0. The chosen ones hit all sets but those that are `missed`."""

    def __init__(self) -> None:
        self.weights: list[int] = []
        self.sets: list[Collection[int]] = []
        self.chosen: set[int] = set()
        self.cost = 0
        self.missed: list[int] = []
        self._holders: list[list[int]] = []  # element -> its sets
        self._hits: list[int] = []  # set -> its chosen members ...
        self._sums: list[int] = []  # ... and their sum, which names a single one
        self._sole: list[int] = []  # element -> the sets that only it hits

    def add_element(self, weight: int) -> None:
        self.weights.append(weight)
        self._holders.append([])
        self._sole.append(0)

    def add_set(self, members: Collection[int]) -> None:
        index, hits = len(self.sets), self.chosen.intersection(members)
        for member in members:
            self._holders[member].append(index)
        self.sets.append(members)
        self._hits.append(len(hits))
        self._sums.append(sum(hits))
        if not hits:
            self.missed.append(index)
        elif len(hits) == 1:
            self._sole[hits.pop()] += 1

    def move_to(self, solution: Iterable[int]) -> None:
        wanted = set(solution)
        for element in wanted - self.chosen:
            self._choose(element)
        for element in self.chosen - wanted:
            self._drop(element)
        self.missed.clear()

    def repair(self) -> None:
        """Hit each missed set by the member that costs least, less the picks that it replaces."""
        while self.missed:
            if not self._hits[index := self.missed.pop()]:
                tried = sorted(self.sets[index], key=self.weights.__getitem__)[:_MOST_TRIED]
                _, _, best, spare = min(map(self._offer, tried))
                self._choose(best)
                for element in spare:
                    if not self._sole[element]:
                        self._drop(element)

    def _offer(self, element: int) -> tuple[float, int, int, list[int]]:
        """What choosing it costs for each missed set that it hits, and the picks it makes spare."""
        relieved, gain, hits, sums = dict[int, int](), 0, self._hits, self._sums
        for index in self._holders[element]:
            if hits[index] == 1:
                relieved[sums[index]] = relieved.get(sums[index], 0) + 1
            gain += not hits[index]
        spare = [pick for pick, count in relieved.items() if count == self._sole[pick]]
        cost = self.weights[element] - sum(map(self.weights.__getitem__, spare))
        return cost // gain, -len(self._holders[element]), element, spare

    def _choose(self, element: int) -> None:
        self.chosen.add(element)
        self.cost += self.weights[element]
        for index in self._holders[element]:
            if self._hits[index] < 2:
                self._sole[self._sums[index] if self._hits[index] else element] += (
                    -1 if self._hits[index] else 1
                )
            self._hits[index] += 1
            self._sums[index] += element

    def _drop(self, element: int) -> None:
        self.chosen.remove(element)
        self.cost -= self.weights[element]
        self._sole[element] = 0
        for index in self._holders[element]:
            self._hits[index] -= 1
            self._sums[index] -= element
            if self._hits[index] == 1:
                self._sole[self._sums[index]] += 1
