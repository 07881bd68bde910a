"""Which method proves a piece."""

from contextlib import closing

from pace.core.bounds import Bounds
from pace.core.run import Run
from pace.engines import lagrange
from pace.proofs import tree
from pace.proofs.cores import CoreProof
from pace.proofs.piece import Piece

_SLOWDOWN = 60.0  # of the tree, when it writes a proof
_FIRST_LOOK = 0.3  # the effort for the cores, before the tree is considered


def prove_piece(piece: Piece, run: Run) -> int:
    """The packing, else the cores, unless the tree will take no longer than they have had."""
    if bound := piece.by_packing():
        return bound
    if not piece.instance.unweighted:
        return tree.prove(piece)
    with closing(CoreProof(piece, run)) as cores, closing(cores.search()) as search:
        run.budget.at_most(run.budget.remaining, _FIRST_LOOK).spend_on(search)
        if not cores.ready:
            run.budget.at_most(run.budget.remaining, _SLOWDOWN * _forecast(piece) / 2).spend_on(
                search
            )
        piece.writer.check_time()
        if cores.ready:
            return cores.write()
    return tree.prove(piece)


def _forecast(piece: Piece) -> float:
    """The effort of the Lagrangian engine."""
    bounds, told = Bounds(piece.instance, piece.solution), list[float]()
    with closing(lagrange.search(lagrange.Root(piece.instance), bounds, 0, told.append)) as search:
        spent = 0.0
        for effort in search:
            spent += effort
            if told and (spent > _FIRST_LOOK or told[-1] > 10 * _FIRST_LOOK):
                return told[-1]
    return spent
