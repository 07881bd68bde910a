"""Weights of very different sizes, as where hard constraints weigh 10^20.

Write each weight as a g + r with 0 <= r < g. If all the r add up to S < g, solutions compare by
their a first and by their r second. They do so with any g above S, so S + 1 can replace it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array
from pace.core.goal import Goal
from pace.core.instance import LARGEST_TOTAL

_SAMPLE = 100  # weights, which mostly show that there is no gap
_LEAST_GAIN = 4  # the factor by which the heaviest must shrink


class Gap(NamedTuple):
    wide: int  # g
    narrow: int  # S + 1

    def closed(self, weights: Array) -> Array:
        closed = weights // self.wide * self.narrow + weights % self.wide
        return closed.astype(np.int64 if closed.sum(dtype=object) <= LARGEST_TOTAL else object)

    def opened(self, cost: int) -> int:
        heavy, light = divmod(cost, self.narrow)
        return heavy * self.wide + light

    def goal(self, goal: Goal) -> Goal:
        (high, ceiling), (low, enough) = (divmod(cost, self.wide) for cost in goal)
        return Goal(
            high * self.narrow + min(ceiling, self.narrow),
            low * self.narrow + min(enough, self.narrow - 1),
        )


def widest_gap(weights: Array) -> Gap | None:
    sample = np.append(weights[:: 1 + len(weights) // _SAMPLE], weights.max()).astype(object)
    if not any(_gaps(sample, sample)):
        return None
    return max(
        _gaps(weights.astype(object), sample), key=lambda gap: gap.wide // gap.narrow, default=None
    )


def _gaps(weights: Array, sample: Array) -> Iterator[Gap]:
    known = set()  # remainders of the sample, which smaller powers often share
    for wide in _units(weights):
        if _LEAST_GAIN * (rest := (sample % wide).sum()) < wide and (not rest or rest not in known):
            narrow = int((weights % wide).sum()) + 1
            if _LEAST_GAIN * narrow <= wide:
                known.add(rest)
                yield Gap(wide, narrow)


def _units(weights: Array) -> Iterator[int]:
    """The common divisors of more and more of the heaviest weights, then powers of ten and two."""
    wide = heaviest = int(weights.max())
    while wide >= _LEAST_GAIN:
        yield wide
        if not len(weights := weights[weights % wide != 0]):
            break
        wide = math.gcd(wide, int(weights.max()))
    for base in (10, 2):
        yield from (base**power for power in range(int(math.log(heaviest, base)), 1, -1))
