"""What the peer solvers share: reading, the dominance rules, components and printing.

None of it comes from the package, so a peer's time and answer are its own.
"""

import argparse
import math
import sys
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

Sets = list[list[int]]
Rows = dict[int, set[int]]


def main(solve: Callable[[int, Sets, list[int]], list[int]]) -> None:
    """Solve stdin. `solve` gets each component as sets over 0 to n - 1, with whole weights."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--weights", type=Path, help="a vertex and its weight per line")
    weight = read_weights(parser.parse_args().weights)
    sets = dict(enumerate(read(sys.stdin.read())))
    holders: Rows = defaultdict(set)
    for index, members in sets.items():
        for member in members:
            holders[member].add(index)
    chosen = _reduce(sets, holders, weight)
    for elements, component in _components(sets, holders):
        weights = [weight[element] for element in elements]
        chosen += [elements[index] for index in solve(len(elements), component, weights)]
    print(len(chosen), *chosen, sep="\n")


def read(text: str) -> list[set[int]]:
    header, *lines = (
        words for words in map(str.split, text.splitlines()) if words and words[0][0] != "c"
    )
    if header[1] == "hs":
        return [set(map(int, words)) for words in lines]
    sets = [{vertex + 1} for vertex in range(int(header[2]))]
    for one, other in lines:
        sets[int(one) - 1].add(int(other))
        sets[int(other) - 1].add(int(one))
    return sets


def read_weights(path: Path | None) -> dict[int, int]:
    """Scaled to integers. A vertex that is not listed weighs 1."""
    lines = map(str.split, path.read_text().splitlines() if path else [])
    given = {int(words[0]): Fraction(words[1]) for words in lines if words and words[0].isdigit()}
    scale = math.lcm(*(weight.denominator for weight in given.values()))
    return defaultdict(lambda: scale, {key: int(given[key] * scale) for key in given})


def _reduce(sets: Rows, holders: Rows, weight: dict[int, int]) -> list[int]:
    """Take forced elements; drop supersets, and elements that another one replaces."""
    sides = sets, holders
    queue = deque((side, key) for side in (1, 0) for key in sides[side])
    queued, chosen = set(queue), []

    def remove(side: int, key: int) -> None:
        for item in sides[side].pop(key):
            sides[1 - side][item].discard(key)
            if (task := (1 - side, item)) not in queued:
                queued.add(task)
                queue.append(task)

    while queue:
        side, key = queue.popleft()
        queued.discard((side, key))
        if (row := sides[side].get(key)) is None:
            continue
        rivals = min((sides[1 - side][item] for item in row), key=len, default=set())
        larger = (other for other in rivals if other != key and row <= sides[side][other])
        if side == 1:
            if not row or any(weight[other] <= weight[key] for other in larger):
                remove(1, key)
        else:
            forced = list(row) if len(row) == 1 else []
            chosen += forced
            for other in [*larger, *[key] * len(forced)]:
                remove(0, other)
    return chosen


def _components(sets: Rows, holders: Rows) -> Iterator[tuple[list[int], Sets]]:
    while sets:
        found = [sets.popitem()[1]]
        for members in found:
            for member in members:
                found += [sets.pop(index) for index in holders.pop(member, ()) if index in sets]
        elements = sorted(set().union(*found))
        number = {element: index for index, element in enumerate(elements)}
        yield elements, [sorted(number[member] for member in members) for members in found]
