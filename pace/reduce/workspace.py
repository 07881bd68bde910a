"""An instance that rules can edit. Rules decide; the functions here make every change.

Candidates and demands are *nodes* of one bipartite graph, candidates first. Each arc knows where
its reverse is stored, so deleting it takes constant time and rows hold only live nodes (rule 1).
"""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.bits import EMPTY, Word, bit
from pace.compiled.csr import Csr, row
from pace.compiled.intrinsics import bit_length, span
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import scramble
from pace.core.instance import Instance
from pace.reduce.agenda import Agenda, new_agenda, push
from pace.reduce.journal import FOLD, Journal, new_entry, new_journal
from pace.reduce.trail import Step

HUB = 64  # rows longer than this are not scanned on behalf of a neighbour
_MEMO = 1 << 12  # slots in the cache of `has_arc`

_SPARE_ARCS = 2**18  # for rows that rules create

_TALLY = np.dtype(
    [
        ("used", np.int64),  # of `items`
        ("offset", np.int64),  # beside the weight of what is taken
        ("total", np.int64),  # at least the sum of the weights
        ("vacant", np.int64),
        ("candidates_gone", np.int64),
        ("demands_gone", np.int64),
        ("stamp", np.int64),
    ]
)


class Scratch(NamedTuple):
    """Scratch arrays for the rules in `weighted`."""

    bits: Array  # by node
    shares: Array
    stack: Array
    partners: Array
    outer: Array
    subsets: Array
    surpluses: Array
    rows: Array


class Workspace(NamedTuple):
    candidates: int
    heaviest: int  # the most that a new candidate may weigh
    weights: Array
    hosts: Array
    has_needs: bool  # whether any was above 1 at the start
    need: Array  # node -> the picks that a demand still needs
    start: Array  # node -> where its row begins in `items`
    size: Array
    room: Array
    items: Array
    mirror: Array  # arc -> where its reverse is in `items`
    alive: Array
    vacant: Array  # a stack of the demands that are not alive
    sketch: Array  # node -> a Bloom filter of its row, which may lag behind deletions
    mark: Array  # node -> the last stamp that it was given
    memo: Array  # recent answers of `has_arc` between two hubs
    taken: Array
    journal: Journal
    agenda: Agenda
    scratch: Scratch
    tally: Array


def open_workspace(instance: Instance, heaviest: int = 0) -> Workspace:
    """Rules may create demands if they may create candidates, of up to this weight."""
    candidates, arcs = instance.candidates, instance.arcs
    spare = HUB + instance.demands // 8 if heaviest else 0
    nodes, unused = candidates + instance.demands + spare, np.zeros(spare, np.int32)
    starts = instance.covers.starts[:-1], instance.options.starts[:-1] + arcs
    # The arcs twice, and room for rows that grow.
    pool = min(8 * arcs + 64, 3 * arcs + 2**24) + _SPARE_ARCS * bool(heaviest)
    space = Workspace(
        candidates=candidates,
        heaviest=heaviest,
        weights=instance.weights.copy(),
        hosts=np.append(instance.hosts, unused),
        has_needs=not instance.is_plain,
        need=np.ones(nodes, np.int32),
        start=np.concatenate((*starts, unused)),
        size=np.zeros(nodes, np.int32),
        room=np.concatenate((instance.covers.sizes(), instance.options.sizes(), unused)),
        items=np.empty(pool, np.int32),
        mirror=np.empty(pool, np.int32),
        alive=np.ones(nodes, np.bool_),
        vacant=np.arange(nodes - 1, candidates - 1, -1, dtype=np.int32),
        sketch=np.zeros(nodes, np.uint64),
        mark=np.zeros(nodes, np.int64),
        memo=np.full(_MEMO, -1, np.int64),
        taken=np.zeros(candidates, np.bool_),
        journal=new_journal(16 * candidates + 64),
        agenda=new_agenda(nodes + candidates),
        scratch=Scratch(
            bits=np.empty(nodes, np.int64),
            shares=np.empty(HUB),
            stack=np.empty((HUB, 3), np.int64),
            partners=np.empty(HUB, np.int32),
            outer=np.empty(HUB, np.int32),
            subsets=np.empty(HUB, np.int64),
            surpluses=np.empty(HUB, np.int64),
            rows=np.empty(HUB * HUB, np.int32),
        ),
        tally=np.array([(2 * arcs, 0, instance.weights.sum(), spare, 0, 0, 0)], _TALLY),
    )
    space.alive[nodes - spare :] = False
    space.need[candidates : candidates + len(instance.needs)] = instance.needs
    _load(space, instance.options)
    return space


def close_workspace(space: Workspace) -> tuple[Instance, Step]:
    """What is left of the instance, and the step that lifts its solutions."""
    kept = np.flatnonzero(space.alive[: space.candidates])
    demands = np.flatnonzero(space.alive[space.candidates :])
    renamed = csr.positions(kept, space.candidates + 1)
    starts = csr.starts_of(space.size[space.candidates :][demands])
    options = Csr(starts, np.empty(starts[-1], np.int32))
    _unload(space, demands + space.candidates, renamed, options)
    covers = csr.transpose(options, len(kept))
    rest = Instance(covers, options, renamed[space.hosts[demands]], space.weights[kept])
    rest = rest.needing(space.need[space.candidates :][demands])
    offset = int(space.weights[space.taken].sum()) + int(space.tally["offset"][0])
    return rest, Step(space.candidates, kept, space.taken, space.journal.written(), offset)


@kernel
def _load(space: Workspace, options: Csr) -> None:
    for index in range(len(options.starts) - 1):
        demand = space.candidates + index
        for candidate in row(options, index):
            forth = space.start[candidate] + space.size[candidate]
            _join(space, candidate, forth, demand, space.start[demand] + space.size[demand])
            space.size[candidate] += 1
            space.size[demand] += 1


@kernel
def _unload(space: Workspace, demands: Array, renamed: Array, options: Csr) -> None:
    for index, demand in enumerate(demands):
        for offset, candidate in enumerate(around(space, demand)):
            options.items[options.starts[index] + offset] = renamed[candidate]


@inline
def around(space: Workspace, node: int) -> Array:
    """The demands that a candidate covers, or the options of a demand."""
    return span(space.items, space.start[node], space.size[node])


@inline
def partner(space: Workspace, pair: int, candidate: int) -> int:
    """The other option of a demand that has two."""
    start = space.start[pair]
    return space.items[start] + space.items[start + 1] - candidate


@helper
def highest_need(space: Workspace, candidate: int) -> int:
    """The highest need among the candidate's demands."""
    highest = 1
    if space.has_needs:
        for demand in around(space, candidate):
            highest = max(highest, space.need[demand])
    return highest


@inline
def sketch_bit(node: int) -> Word:
    return bit(scramble(node) >> np.uint64(58))


@inline
def new_stamp(space: Workspace) -> int:
    space.tally[0].stamp += 1
    return space.tally[0].stamp


@helper
def has_arc(space: Workspace, first: int, second: int) -> bool:
    """Whether two live nodes are joined."""
    if space.size[first] > space.size[second]:
        first, second = second, first
    key, slot = _memo_place(first, second)
    hubs = space.size[first] > HUB
    if hubs and space.memo[slot] >> 1 == key:
        return bool(space.memo[slot] & 1)
    found = False
    for node in around(space, first):
        found |= node == second
    if hubs:
        space.memo[slot] = 2 * key + found
    return found


@inline
def _memo_place(first: int, second: int) -> tuple[int, Word]:
    key = min(first, second) << 31 | max(first, second)
    return key, scramble(key) & np.uint64(_MEMO - 1)


@inline
def revisit(space: Workspace, node: int) -> None:
    """List a node for the rules. Short rows go first, so a hub waits until all else is done."""
    push(space.agenda, node, 2 * bit_length(space.size[node] >> 1))


@inline
def revisit_partners_of(space: Workspace, candidate: int) -> None:
    """List a candidate for rules 8 and 15, which look at its partners.

    Rows of middling length share a level, or each change in a dense graph would repeat a sweep.
    """
    size = space.size[candidate]
    level = 2 * bit_length((size if size < HUB // 4 else max(size, 8 * HUB)) >> 1) + 1
    push(space.agenda, len(space.alive) + candidate, level)


@helper
def remove(space: Workspace, node: int) -> None:
    """Drop a candidate or a demand, with its arcs."""
    start = space.start[node]
    for arc in range(start, start + space.size[node]):
        _unlink(space, space.items[arc], space.mirror[arc])
    _retire(space, node)


@helper
def take(space: Workspace, candidate: int) -> None:
    """Put a candidate in the solution."""
    space.taken[candidate] = True
    while space.size[candidate]:
        arc = space.start[candidate] + space.size[candidate] - 1
        demand = space.items[arc]
        if space.need[demand] == 1:
            remove(space, demand)
            continue
        space.need[demand] -= 1
        space.size[candidate] -= 1
        _unlink(space, demand, space.mirror[arc])
        if space.need[demand] <= HUB:  # so that a high need takes no quadratic time
            for option in around(space, demand):
                revisit(space, option)
    _retire(space, candidate)


@helper
def fold(space: Workspace, middle: int, kept: int, merged: int) -> bool:
    """Drop `middle` and its demands, and let `kept` stand for itself and `merged` together."""
    if not _reserve(space, kept, space.size[kept] + space.size[merged]):
        return False
    while space.size[middle]:
        remove(space, around(space, middle)[-1])
    _retire(space, middle)
    start = space.start[merged]
    for arc in range(start, start + space.size[merged]):
        demand, back = space.items[arc], space.mirror[arc]
        if has_arc(space, kept, demand):
            _unlink(space, demand, back)
            continue
        _join(space, kept, space.start[kept] + space.size[kept], demand, back)
        space.size[kept] += 1
        space.memo[_memo_place(kept, demand)[1]] = -1
        revisit(space, demand)
    _retire(space, merged)
    fields = new_entry(space.journal, FOLD, 3)
    fields[0], fields[1], fields[2] = middle, kept, merged
    space.tally[0].offset += 1
    return True


@helper
def revive(space: Workspace, node: int) -> None:
    """Let a node that is not alive stand for a new one, which has no arcs yet."""
    space.alive[node], space.sketch[node] = True, EMPTY
    if node < space.candidates:
        space.tally[0].candidates_gone -= 1
    else:
        space.tally[0].demands_gone -= 1
    revisit(space, node)


@helper
def revive_demand(space: Workspace, size: int) -> int:
    """A new demand with room for so many options. It must stay too small for `has_arc`'s memo."""
    space.tally[0].vacant -= 1
    demand = space.vacant[space.tally[0].vacant]
    space.hosts[demand - space.candidates], space.need[demand] = -1, 1
    _reserve(space, demand, size)
    revive(space, demand)
    return demand


@helper
def join(space: Workspace, candidate: int, demand: int) -> None:
    """Add an arc to a new demand. The caller has made sure that `items` has room."""
    _reserve(space, candidate, space.size[candidate] + 1)
    forth = space.start[candidate] + space.size[candidate]
    _join(space, candidate, forth, demand, space.start[demand] + space.size[demand])
    space.size[candidate] += 1
    space.size[demand] += 1


@inline
def _join(space: Workspace, candidate: int, forth: int, demand: int, back: int) -> None:
    space.items[forth], space.mirror[forth] = demand, back
    space.items[back], space.mirror[back] = candidate, forth
    space.sketch[candidate] |= sketch_bit(demand)
    space.sketch[demand] |= sketch_bit(candidate)


@inline
def _move(space: Workspace, source: int, target: int) -> None:
    space.items[target], space.mirror[target] = space.items[source], space.mirror[source]
    space.mirror[space.mirror[target]] = target


@inline
def _unlink(space: Workspace, node: int, arc: int) -> None:
    space.size[node] -= 1
    _move(space, space.start[node] + space.size[node], arc)
    revisit(space, node)


@inline
def _retire(space: Workspace, node: int) -> None:
    space.size[node], space.alive[node] = 0, False
    if node < space.candidates:
        space.tally[0].candidates_gone += 1
    else:
        space.tally[0].demands_gone += 1
        space.vacant[space.tally[0].vacant] = node
        space.tally[0].vacant += 1


@helper
def _reserve(space: Workspace, node: int, size: int) -> bool:
    """Make room for `size` arcs in a row. Doubling keeps a growing hub linear."""
    if size <= space.room[node]:
        return True
    target = space.tally[0].used
    if target + 2 * size > len(space.items):
        return False
    for offset in range(space.size[node]):
        _move(space, space.start[node] + offset, target + offset)
    space.start[node], space.room[node] = target, 2 * size
    space.tally[0].used += 2 * size
    return True
