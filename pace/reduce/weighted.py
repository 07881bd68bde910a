"""The local rules that add and subtract weights. They are wrong on ranks in place of weights."""

from pace.compiled.intrinsics import lowest, popcount, span
from pace.compiled.jit import Array, helper, inline
from pace.core.instance import LARGEST_TOTAL
from pace.reduce import journal
from pace.reduce.workspace import (
    HUB,
    Workspace,
    around,
    highest_need,
    join,
    new_stamp,
    partner,
    remove,
    revisit,
    revive,
    revive_demand,
)

_MOST_DEMANDS, _MOST_ARCS = 62, 600  # of a candidate, and of its demands, for a cheaper cover
_MOST_STEPS = 200  # of the search for one
_MOST_PARTNERS = 6  # for struction, which tries all their subsets
_MOST_OUTER, _LONGEST = 48, 24  # the other demands of the partners, and the options of each
_GROWTH, _SPARE = 2, 4  # the most demands that these may become


@helper
def drop_for_cheaper_cover(space: Workspace, candidate: int) -> bool:
    """Rule 14 (Beasley, 1987). Others cover all its demands, and together weigh no more."""
    demands, arcs = around(space, candidate), 0
    for demand in demands:
        arcs += space.size[demand]
    if not 1 < len(demands) <= _MOST_DEMANDS or arcs > _MOST_ARCS:
        return False
    if highest_need(space, candidate) > 1:
        return False
    stamp, limit, shares = new_stamp(space), space.weights[candidate], space.scratch.shares
    for place, demand in enumerate(demands):
        for other in around(space, demand):
            _add_bit(space, other, place, stamp)
    for place, demand in enumerate(demands):
        shares[place] = 2.0 * limit
        for other in around(space, demand):
            if other != candidate and space.weights[other] <= limit:
                share = space.weights[other] / popcount(space.scratch.bits[other])
                shares[place] = min(shares[place], share)
    if not _has_cover(space, candidate):
        return False
    remove(space, candidate)
    return True


@inline
def _add_bit(space: Workspace, node: int, place: int, stamp: int) -> None:
    earlier = space.scratch.bits[node] if space.mark[node] == stamp else 0
    space.scratch.bits[node], space.mark[node] = earlier | 1 << place, stamp


@inline
def _has_cover(space: Workspace, candidate: int) -> bool:
    """Depth first. A row of the stack has the open demands, the weight left, and the next option.

    Each open demand costs at least its least share of an option's weight.
    """
    demands, stack, depth = around(space, candidate), space.scratch.stack, 1
    stack[0, 0], stack[0, 1], stack[0, 2] = (1 << len(demands)) - 1, space.weights[candidate], 0
    for _ in range(_MOST_STEPS):
        if not depth:
            break
        rest, left, index = stack[depth - 1]
        least, tightest = 0.0, demands[lowest(rest)]
        while rest:
            place, rest = lowest(rest), rest & (rest - 1)
            least += space.scratch.shares[place]
            if space.size[demands[place]] < space.size[tightest]:
                tightest = demands[place]
        options = around(space, tightest)
        while index < len(options) and (
            options[index] == candidate or space.weights[options[index]] > left
        ):
            index += 1
        if least > 1.000001 * left or index == len(options):
            depth -= 1
            continue
        stack[depth - 1, 2] = index + 1
        stack[depth, 0] = stack[depth - 1, 0] & ~space.scratch.bits[options[index]]
        if not stack[depth, 0]:
            return True
        stack[depth, 1], stack[depth, 2], depth = left - space.weights[options[index]], 0, depth + 1
    return False


@helper
def struction(space: Workspace, centre: int) -> bool:
    """Rule 15, for a candidate v whose demands are all pairs, with the partners N.

    v is worth choosing only to leave out a subset C of N with w(C) > w(v). So v and N give way to a
    candidate of weight w(C) - w(v) for each C, which is left out when C is. Any two form a demand.
    Another demand r of N gives the demand r - N + C for each C that has all its options in N.
    """
    scratch, stamp = space.scratch, new_stamp(space)
    partners = span(scratch.partners, 0, min(space.size[centre], _MOST_PARTNERS))
    if len(partners) != space.size[centre]:
        return False
    for place, demand in enumerate(around(space, centre)):
        if space.size[demand] != 2 or space.mark[partner(space, demand, centre)] == stamp:
            return False
        partners[place] = partner(space, demand, centre)
        space.mark[partners[place]] = space.mark[demand] = stamp
    count = _list_outer(space, partners, stamp)
    outer = span(scratch.outer, 0, max(count, 0))
    count = _list_subsets(space, centre, partners, outer) if count >= 0 else -1
    subsets = span(scratch.subsets, 0, max(count, 0))
    end = _write_demands(space, partners, outer, subsets, stamp) if count >= 0 else -1
    if end < 0:
        return False
    journal.record_struction(space.journal, centre, partners, partners, subsets)
    _replace(space, centre, partners, count, span(scratch.rows, 0, end))
    return True


@inline
def _list_outer(space: Workspace, partners: Array, stamp: int) -> int:
    """The partners' other demands, each with its options among them as bits. -1 if too many."""
    count, own = 0, new_stamp(space)
    for place, member in enumerate(partners):
        if space.size[member] > _MOST_OUTER or highest_need(space, member) > 1:
            return -1
        for demand in around(space, member):
            if space.mark[demand] == stamp:
                continue
            if space.mark[demand] != own:
                if count == _MOST_OUTER or space.size[demand] > _LONGEST:
                    return -1
                space.scratch.outer[count], count = demand, count + 1
            _add_bit(space, demand, place, own)
    return count


@inline
def _list_subsets(space: Workspace, centre: int, partners: Array, outer: Array) -> int:
    """List the subsets that outweigh the centre and hold no demand. -1 if too many or heavy."""
    scratch, count, total = space.scratch, 0, space.tally[0].total
    for subset in range(1, 1 << len(partners)):
        surplus = -space.weights[centre]
        for place, member in enumerate(partners):
            surplus += space.weights[member] * (subset >> place & 1)
        is_wanted = surplus > 0
        for demand in outer:
            bits = scratch.bits[demand]
            is_wanted = is_wanted and (bits & ~subset != 0 or popcount(bits) < space.size[demand])
        if is_wanted:
            total += surplus
            if count == len(partners) or surplus > space.heaviest or total > LARGEST_TOTAL:
                return -1
            scratch.subsets[count], scratch.surpluses[count], count = subset, surplus, count + 1
    return count


@inline
def _write_demands(
    space: Workspace, partners: Array, outer: Array, subsets: Array, stamp: int
) -> int:
    """The new demands, each as its options and -1. Returns their end, or -1 if they do not fit."""
    rows, end, count, room = space.scratch.rows, 0, 0, 0
    most = _GROWTH * len(outer) + _SPARE
    for demand in outer:
        for index, subset in enumerate(subsets):
            if space.scratch.bits[demand] & ~subset:
                continue
            count += 1
            if count > most:
                return -1
            for option in around(space, demand):
                if space.mark[option] != stamp:
                    rows[end], end = option, end + 1
                    room += 2 * (space.size[option] + most) * (space.size[option] > HUB)
            rows[end], rows[end + 1], end = partners[index], -1, end + 2
    for index in range(len(subsets)):
        for earlier in range(index):
            rows[end], rows[end + 1], rows[end + 2] = partners[earlier], partners[index], -1
            end, count = end + 3, count + 1
    tally = space.tally[0]
    fits = tally.used + room + 4 * (HUB + count) * end <= len(space.items)
    fits &= count <= tally.vacant + len(outer) + len(partners)
    return end if fits and journal.has_room(space.journal, 3 * len(partners) + 5) else -1


@inline
def _replace(space: Workspace, centre: int, partners: Array, count: int, rows: Array) -> None:
    tally = space.tally[0]
    for member in partners:
        tally.offset += space.weights[member]
        while space.size[member]:
            remove(space, around(space, member)[-1])
        remove(space, member)
    remove(space, centre)
    for index in range(count):
        revive(space, partners[index])
        space.weights[partners[index]] = space.scratch.surpluses[index]
        tally.offset -= space.scratch.surpluses[index]
        tally.total += space.scratch.surpluses[index]
    start = 0
    for end, option in enumerate(rows):
        if option < 0:
            demand = revive_demand(space, end - start)
            for member in span(rows, start, end - start):
                join(space, member, demand)
                revisit(space, member)
            start = end + 1
