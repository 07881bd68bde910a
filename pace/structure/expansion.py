"""A demand that needs k of its n options is the same as all its subsets of n - k + 1 options.

These plain demands feed the rules and engines that take no needs, but their LP is weaker.
"""

import math
from itertools import combinations

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.instance import Instance, from_options

_COUNTLESS = 10**12  # more subsets than could be listed


def subset_counts(instance: Instance) -> Array:
    """For each demand, the plain ones that it would become."""
    shapes, shape_of = np.unique(_shapes(instance.options, instance.all_needs), return_inverse=True)
    counts = [_count(*divmod(shape, 2**32)) for shape in shapes.tolist()]
    return np.array(counts, float)[shape_of]


def expanded_arcs(instance: Instance) -> float:
    return float(subset_counts(instance) @ (instance.options.sizes() - instance.all_needs + 1))


def expanded(instance: Instance, which: Array | None = None) -> Instance:
    """The instance with subsets in place of the demands of a mask, or of all."""
    if instance.is_plain:
        return instance
    needs = instance.needs
    which = needs > 1 if which is None else which & (needs > 1)
    kept = instance.restrict(np.arange(instance.candidates), np.flatnonzero(~which))
    new = subsets(csr.picked(instance.options, np.flatnonzero(which)), needs[which])
    hosts = np.pad(kept.hosts, (0, new.height), constant_values=-1)
    whole = from_options(csr.stacked(kept.options, new), kept.candidates, hosts, kept.weights)
    return whole.needing(np.pad(kept.all_needs, (0, new.height), constant_values=1))


def subsets(sets: Csr, needs: Array) -> Csr:
    """Of each set in turn, all that lack `need - 1` members. The first lacks the first members."""
    shapes, parts, owners = _shapes(sets, needs), [csr.from_lists([])], [np.empty(0, np.int64)]
    for shape in np.unique(shapes).tolist():
        (size, need), alike = divmod(shape, 2**32), np.flatnonzero(shapes == shape)
        places = np.array(list(combinations(range(size), size - need + 1))[::-1], np.int32)
        items = sets.items[sets.starts[alike, None] + places.ravel()].ravel()
        parts.append(Csr(csr.starts_of(np.full(len(alike) * len(places), size - need + 1)), items))
        owners.append(np.repeat(alike, len(places)))
    return csr.picked(csr.stacked(*parts), np.argsort(np.concatenate(owners), kind="stable"))


def _shapes(sets: Csr, needs: Array) -> Array:
    """The size and the need of each set, as one number."""
    return np.asarray(sets.sizes().astype(np.int64) << 32 | needs)


def _count(size: int, need: int) -> int:
    fewer = min(need - 1, size - need + 1)
    return _COUNTLESS if fewer > 40 else min(math.comb(size, need - 1), _COUNTLESS)
