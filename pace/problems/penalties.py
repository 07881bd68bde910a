"""Demands that may stay unmet at a price. Each missing time is a candidate of that demand alone."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.instance import LARGEST_TOTAL, Instance, from_options, mask_of
from pace.core.result import Outcome


class Unpriced(NamedTuple):
    """A `Lift` that drops those candidates, and charges for what the real ones leave."""

    real: Instance
    penalties: Array
    candidates: int  # with those that stand for penalties
    offset: int  # the penalties that no solution avoids

    def __call__(self, outcome: Outcome) -> Outcome:
        chosen = outcome.chosen[outcome.chosen < self.real.candidates]
        missing = self.real.missing(mask_of(chosen, self.real.candidates))
        value = self.real.cost(chosen) + charge(missing, self.penalties)
        return Outcome(chosen, value, outcome.bound + self.offset)

    def project(self, chosen: Array) -> Array:
        return np.pad(chosen, (0, self.candidates - len(chosen)))


def charge(missing: Array, penalties: Array) -> int:
    priced = (missing > 0) & (penalties > 0)
    return int(np.dot(missing[priced].astype(object), penalties[priced].astype(object)))


def with_penalties(real: Instance, penalties: Array) -> tuple[Instance, Unpriced]:
    """A negative penalty says that the demand must be met."""
    reachable = np.minimum(real.all_needs, real.options.sizes())
    needs = np.where(penalties == 0, 0, reachable)
    owners = np.repeat(np.arange(real.demands), np.where(penalties > 0, needs, 0))
    size = real.candidates + len(owners)
    options = csr.from_pairs(
        np.append(real.options.owners(), owners),
        np.append(real.options.items, np.arange(real.candidates, size)),
        real.demands,
    )
    prices = penalties[owners]
    fits = int(real.weights.sum()) + len(prices) * int(prices.max(initial=0)) <= LARGEST_TOTAL
    weights = np.append(
        *(part.astype(np.int64 if fits else object) for part in (real.weights, prices))
    )
    whole = from_options(options, size, real.hosts, weights).with_needs(needs)
    return whole, Unpriced(real, penalties, size, charge(real.all_needs - reachable, penalties))
