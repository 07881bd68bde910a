"""Dual ascent on a core problem (Caprara, Fischetti and Toth, 1999), also called sifting.

Where candidates far outnumber demands, most have a reduced cost far above 0 and no say in the
multipliers. So the sweeps see only a few cheap options of each demand. After each round, one pass
over all candidates gives the bound and the next core.
"""

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import span
from pace.compiled.jit import Array, kernel
from pace.core.instance import Instance
from pace.engines.lagrange.multipliers import Relaxation, new_relaxation

_PER_DEMAND = 3  # the options that join the core after a round
_MEMORY = 20  # the rounds for which they stay; with none, the multipliers swing from core to core


class Core:
    def __init__(self, piece: Instance) -> None:
        self._piece, self._rounds_left = piece, np.zeros(piece.candidates, np.int32)

    def next(self, whole: Relaxation) -> tuple[Relaxation, Array]:
        """The core problem's relaxation, warm-started from the whole one, and its candidates."""
        piece = self._piece
        self._rounds_left -= 1
        self._rounds_left[cheapest(piece, whole.reduced, _PER_DEMAND) | (whole.values > 0)] = (
            _MEMORY
        )
        members = np.flatnonzero(self._rounds_left > 0)
        covers = csr.select(piece.covers, members, np.arange(piece.demands))
        lp = new_relaxation(covers, piece.weights[members], piece.demands, 1)
        lp.free[:], lp.open[:], lp.needs[:] = 1, 1, whole.needs
        lp.values[:], lp.multipliers[:] = whole.values[members], whole.multipliers
        return lp, members


def cheapest(piece: Instance, reduced: Array, per_demand: int) -> Array:
    """A mask of each demand's options of least reduced cost, and one more for each further need."""
    mask = np.zeros(piece.candidates, np.bool_)
    wanted = np.minimum(piece.all_needs - 1 + per_demand, piece.options.sizes())
    _mark_cheapest(piece.options, reduced, wanted, np.empty(wanted.max(initial=0), np.int32), mask)
    return mask


@kernel
def _mark_cheapest(options: Csr, reduced: Array, wanted: Array, room: Array, mask: Array) -> None:
    """Insertion sort into a short ranking, which most options are too dear to enter."""
    for demand in range(len(options.starts) - 1):
        ranking, count, limit = span(room, 0, wanted[demand]), 0, 2**63 - 1
        for option in row(options, demand):
            if reduced[np.uint32(option)] < limit:
                place = min(count, len(ranking) - 1)
                while place and reduced[ranking[place - 1]] > reduced[option]:
                    ranking[place], place = ranking[place - 1], place - 1
                ranking[place], count = option, min(count + 1, len(ranking))
                limit = reduced[ranking[count - 1]] if count == len(ranking) else limit
        for option in ranking[:count]:
            mask[option] = True
