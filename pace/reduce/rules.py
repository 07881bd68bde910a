"""The local rules. Each looks at one node, and says whether it changed anything.

Every rule keeps the optimum and leaves each demand enough options, in whatever order they run.
"""

from pace.compiled.bits import EMPTY
from pace.compiled.jit import helper
from pace.reduce.workspace import (
    HUB,
    Workspace,
    around,
    fold,
    has_arc,
    highest_need,
    new_stamp,
    partner,
    remove,
    revisit,
    sketch_bit,
    take,
)


@helper
def drop_idle(space: Workspace, candidate: int) -> bool:
    """Rule 2. A candidate that covers nothing is in no minimal solution."""
    if space.size[candidate]:
        return False
    remove(space, candidate)
    return True


@helper
def take_only_option(space: Workspace, demand: int) -> bool:
    """Rule 3. A demand with only as many options as it needs forces them.

    The paper's other case, a leaf, is rule 4 or 6 on the leaf's candidate and then this.
    """
    if space.size[demand] != space.need[demand]:
        return False
    while space.size[demand]:
        take(space, around(space, demand)[0])
    return True


@helper
def drop_single_use(space: Workspace, candidate: int) -> bool:
    """Rule 4. A candidate with one demand goes, if that has enough others that are no heavier."""
    if space.size[candidate] != 1:
        return False
    demand = around(space, candidate)[0]
    wanted = space.need[demand]
    for other in around(space, demand):
        wanted -= other != candidate and space.weights[other] <= space.weights[candidate]
        if not wanted:
            remove(space, candidate)
            return True
    return False


@helper
def drop_subsumed_candidate(space: Workspace, candidate: int) -> bool:
    """Rule 6, column dominance. One that covers all its demands and is no heavier replaces it.

    It takes as many of those as its demands need. Then one is free to replace it, or it is spare.
    """
    if not space.size[candidate]:
        return False
    pivot, stamp = _mark_row(space, candidate)
    sketch, weight = space.sketch[candidate], space.weights[candidate]
    wanted = highest_need(space, candidate)
    for other in around(space, pivot):
        if sketch & ~space.sketch[other] or space.weights[other] > weight:
            continue
        wanted -= _includes(space, other, candidate, stamp)
        if not wanted:
            remove(space, candidate)
            return True
    return False


@helper
def drop_implied_demands(space: Workspace, demand: int) -> bool:
    """Rule 6, row dominance. A demand implies those that have all its options and need no more."""
    pivot, stamp = _mark_row(space, demand)
    sketch, before = space.sketch[demand], space.size[pivot]
    others = around(space, pivot)
    for index in range(before - 1, -1, -1):  # backwards, because a removal moves the last item
        other = others[index]
        if sketch & ~space.sketch[other] or space.need[other] > space.need[demand]:
            continue
        if _includes(space, other, demand, stamp):
            remove(space, other)
    return space.size[pivot] < before


@helper
def _mark_row(space: Workspace, node: int) -> tuple[int, int]:
    """Stamp the node's row and refresh its sketch. The pivot is its item with the shortest row."""
    stamp, sketch, pivot = new_stamp(space), EMPTY, around(space, node)[0]
    for item in around(space, node):
        space.mark[item] = stamp
        sketch |= sketch_bit(item)
        if space.size[item] < space.size[pivot]:
            pivot = item
    space.sketch[node] = sketch
    return pivot, stamp


@helper
def _includes(space: Workspace, outer: int, inner: int, stamp: int) -> bool:
    """Whether another node's row holds the whole stamped row of `inner`."""
    spare = space.size[outer] - space.size[inner]
    if spare < 0 or outer == inner:
        return False
    if spare > HUB + 4 * space.size[inner]:
        for item in around(space, inner):
            if not has_arc(space, outer, item):
                return False
        return True
    for item in around(space, outer):
        spare -= space.mark[item] != stamp
        if spare < 0:
            return False
    return True


@helper
def take_for_partner(space: Workspace, candidate: int) -> bool:
    """Rule 8, for unit weights. A solution without the candidate holds all its partners.

    A *partner* is the other option of a demand that has two. If the candidate and the other
    partners cover all that one partner does, swap that one for it.
    """
    stamp = new_stamp(space)
    space.mark[candidate] = stamp
    for demand in around(space, candidate):
        if space.size[demand] == 2:
            space.mark[partner(space, demand, candidate)] = stamp
    for demand in around(space, candidate):
        if space.size[demand] == 2 and _is_spare(space, partner(space, demand, candidate), stamp):
            take(space, candidate)
            return True
    return False


@helper
def _is_spare(space: Workspace, candidate: int, stamp: int) -> bool:
    """Whether each demand of this stamped candidate has enough stamped options without it."""
    if space.size[candidate] > 8 * HUB:
        return False
    for demand in around(space, candidate):
        stamped = 0
        if space.size[demand] <= HUB:
            for option in around(space, demand):
                stamped += space.mark[option] == stamp
        if stamped <= space.need[demand]:
            return False
    return True


@helper
def fold_path(space: Workspace, middle: int) -> bool:
    """Rule 9, for unit weights. A candidate covers just two demands, each with one other option.

    Some optimum holds either the middle or both of those, so they become one candidate.
    """
    demands = around(space, middle)
    if len(demands) != 2 or space.size[demands[0]] != 2 or space.size[demands[1]] != 2:
        return False
    kept, merged = partner(space, demands[0], middle), partner(space, demands[1], middle)
    if space.size[kept] < space.size[merged]:
        kept, merged = merged, kept
    unmoved = space.size[kept] - 1
    if highest_need(space, merged) > 1:  # `kept` might have to count twice
        return False
    if highest_need(space, middle) > 1 or kept == merged or not fold(space, middle, kept, merged):
        return False
    for index in range(unmoved, space.size[kept]):
        _revisit_nearby(space, around(space, kept)[index])
    return True


@helper
def _revisit_nearby(space: Workspace, demand: int) -> None:
    """A demand has a new option, so rows up to two arcs away may have become subsets."""
    if space.size[demand] <= HUB:
        for option in around(space, demand):
            revisit(space, option)
            if space.size[option] <= HUB:
                for other in around(space, option):
                    revisit(space, other)
