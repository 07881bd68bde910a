"""Which method proves a piece."""

from collections.abc import Callable
from contextlib import closing

from pace.core.bounds import Bounds
from pace.core.run import Run
from pace.engines import lagrange, vertex_cover
from pace.proofs import cover, tree
from pace.proofs.cores import CoreProof
from pace.proofs.piece import Piece
from pace.strategy import thresholds
from pace.structure.expansion import expanded_arcs

_FIRST_LOOK = 0.3  # the effort for the cores, before a tree is considered
_LONG_TREE = 3.0  # a longer forecast of the Lagrangian tree is taken at once
_LONGEST_COVER = 3.0  # the effort of the `cover` engine from which its proof gets too large
_SLOWDOWN = 30.0  # of the Lagrangian tree, when it writes a proof


def prove_piece(piece: Piece, run: Run) -> int:
    """The packing, else the cores, until they have had about the time that a tree will take."""
    if not piece.instance.is_plain:
        return _prove_needs(piece, run)
    if bound := piece.by_packing():
        return bound
    if not piece.instance.unweighted:
        return tree.prove(piece)
    with closing(CoreProof(piece, run)) as cores, closing(cores.search()) as search:
        run.nested(effort=_FIRST_LOOK).budget.spend_on(search)
        if not cores.ready:
            method, effort = _best_tree(piece, run)
            run.nested(effort=effort).budget.spend_on(search)
        piece.writer.check_time()
        if cores.ready:
            return cores.write()
    return method(piece)


def _prove_needs(piece: Piece, run: Run) -> int:
    """The tree takes degrees. If it would be long, the cores get the clauses that they imply."""
    instance = piece.instance
    most = thresholds.EXPANSION * instance.arcs
    expands = instance.unweighted and expanded_arcs(instance) <= most
    if expands and _lagrange_effort(piece, Bounds(instance, piece.solution)) > _FIRST_LOOK:
        return prove_piece(piece.as_clauses(), run)
    return tree.prove(piece)


def _best_tree(piece: Piece, run: Run) -> tuple[Callable[[Piece], int], float]:
    """The most promising tree, with the effort that it is expected to take."""
    instance, bounds = piece.instance, Bounds(piece.instance, piece.solution)
    if instance.candidates <= cover.MOST_VERTICES and (instance.options.sizes() == 2).all():
        spent = 0.0
        for effort in vertex_cover.Tree(instance, bounds).search():
            if (spent := spent + effort) > _LONGEST_COVER or run.budget.expired:
                break
        else:
            return cover.prove, spent
    return tree.prove, _SLOWDOWN * _lagrange_effort(piece, bounds)


def _lagrange_effort(piece: Piece, bounds: Bounds) -> float:
    told, spent = list[float](), 0.0
    with closing(lagrange.search(lagrange.Root(piece.instance), bounds, 0, told.append)) as search:
        for effort in search:
            spent += effort
            if told and (spent > _FIRST_LOOK or told[-1] > _LONG_TREE):
                return told[-1]
    return spent
