"""Orbits of candidates under the automorphisms of a piece, by individualisation and refinement.

Colour refinement with random choices proposes permutations, and each is checked exactly. So a
symmetry may be missed, but a false one is never reported.
"""

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, kernel
from pace.compiled.rng import scramble
from pace.core.instance import Instance

_MOST_FAILURES = 3  # proposed permutations that are no symmetry, for one orbit
_MOST_CHOICES = 24  # candidates that are individualised to tell all others apart
_SECONDS_PER_CALL, _SECONDS_PER_ARC = 5e-5, 1.2e-8  # of a refinement


class Symmetries:
    def __init__(self, piece: Instance, seed: int = 0) -> None:
        self._piece, self._rng = piece, np.random.default_rng(seed)
        self._demands = np.zeros(piece.demands, np.uint64)
        self._seen = np.zeros(4 << piece.candidates.bit_length(), np.uint64)
        self._sets: list[bytes] = []
        self.effort = 0.0

    def orbit(self, candidate: int, roles: Array) -> Array:
        """A mask of its images under symmetries that keep each candidate's weight and role."""
        piece = self._piece
        roles = roles + (roles.max() + 1) * np.unique(piece.weights, return_inverse=True)[1]
        colours = roles.astype(np.uint64)
        self._refine(colours)
        orbit, maps, failures = np.arange(piece.candidates) == candidate, [], 0
        alike = colours == colours[candidate]
        own = self._ordered(colours, candidate) if alike.sum() > 1 else None
        while own is not None and failures < _MOST_FAILURES and (alike & ~orbit).any():
            other = self._ordered(colours, self._rng.choice(np.flatnonzero(alike & ~orbit)))
            image = None if other is None else other[np.argsort(own)]
            if image is None or (roles[image] != roles).any() or not self._keeps_demands(image):
                failures += 1
                continue
            maps.append(image)
            before, size = 0, int(orbit.sum())
            while before < size:
                for image in maps:
                    orbit[image[orbit]] = True
                before, size = size, int(orbit.sum())
            failures += size == 1
        return orbit

    def proposed(self, most_classes: float) -> Array | None:
        """A random permutation that is likely to be a symmetry. It is not checked.

        None if colour refinement splits the candidates into more than this share of classes.
        """
        colours = np.unique(self._piece.weights, return_inverse=True)[1].astype(np.uint64)
        if self._refine(colours) > most_classes * len(colours):
            return None
        firsts = self._rng.choice(_first_shared_class(colours), 2)
        own, other = (self._ordered(colours, first) for first in firsts)
        return None if own is None or other is None else other[np.argsort(own)]

    def _ordered(self, colours: Array, first: int) -> Array | None:
        """The candidates by colour, once single ones are marked until no two are alike."""
        colours = colours.copy()
        for _ in range(_MOST_CHOICES):
            colours[first] ^= np.uint64(1)
            if self._refine(colours) == len(colours):
                return np.argsort(colours)
            first = self._rng.choice(_first_shared_class(colours))
        return None

    def _refine(self, colours: Array) -> int:
        self.effort += _SECONDS_PER_CALL + _SECONDS_PER_ARC * self._piece.arcs
        return _refine(self._piece, colours, self._demands, self._seen)

    def _keeps_demands(self, image: Array) -> bool:
        self.effort += _SECONDS_PER_CALL + 4 * _SECONDS_PER_ARC * self._piece.arcs
        self._sets = self._sets or self._renamed(np.arange(len(image)))
        return self._renamed(image) == self._sets

    def _renamed(self, image: Array) -> list[bytes]:
        options = self._piece.options
        rows = np.zeros((options.height, len(image)), np.bool_)
        rows[options.owners(), image[options.items]] = True
        packed = np.packbits(rows, axis=1)
        return sorted(packed.view(f"V{packed.shape[1]}").ravel().tolist())


def _first_shared_class(colours: Array) -> Array:
    """The candidates of the lowest colour that several have."""
    ordered = np.sort(colours)
    return np.flatnonzero(colours == ordered[np.argmax(ordered[1:] == ordered[:-1])])


@kernel
def _refine(piece: Instance, colours: Array, demands: Array, seen: Array) -> int:
    """Mix the colours of neighbours into each other until they split no more. Returns how many."""
    before, count = -1, 0
    for demand in range(len(demands)):
        demands[demand] = 0
    while count > before:
        _mix(piece.options, colours, demands)
        _mix(piece.covers, demands, colours)
        before, count = count, _count_distinct(colours, seen)
    return count


@helper
def _mix(rows: Csr, others: Array, colours: Array) -> None:
    for index in range(len(colours)):
        mixed = colours[index] * np.uint64(31) + np.uint64(1)
        for other in row(rows, index):
            mixed += others[other] * (others[other] | np.uint64(3))
        colours[index] = scramble(mixed)


@helper
def _count_distinct(colours: Array, seen: Array) -> int:
    count, last = 0, len(seen) - 1
    for slot in range(len(seen)):
        seen[slot] = 0
    for colour in colours:
        slot = int(np.int64(colour >> np.uint64(1))) & last
        while seen[slot] and seen[slot] != colour:
            slot = (slot + 1) & last
        count, seen[slot] = count + int(not seen[slot]), colour
    return count
