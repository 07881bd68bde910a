"""Checks power domination by simulating its rules."""

from typing import NamedTuple

import numpy as np

from pace.compiled.jit import Array, hybrid_kernel
from pace.core.inputs import Graph

RULES = ("selected", "domination", "propagation", "neighbours")
UNOBSERVED, _SELECTED, _DOMINATION, _PROPAGATION, _NEIGHBOURS = range(-1, 4)


class Reasons(NamedTuple):
    """Why each vertex is observed. What it rests on has an earlier step."""

    rule: Array  # an index of `RULES`, or `UNOBSERVED`
    by: Array
    step: Array


class _Unknowns(NamedTuple):
    """The unobserved vertices in each closed neighbourhood."""

    starts: Array  # vertex -> where the centres of its neighbourhoods begin
    centres: Array
    number: Array  # centre -> how many it has
    total: Array  # and their sum, which names the last one


def observation(graph: Graph, chosen: Array, propagating: Array, weak: bool) -> Reasons:
    """Simulate the rules of power domination."""
    size, proper = len(chosen), graph.tails != graph.heads
    tails = np.concatenate((graph.tails[proper], graph.heads[proper]))
    heads = np.concatenate((graph.heads[proper], graph.tails[proper]))
    rule, by, measured = np.full(size, UNOBSERVED), np.arange(size), chosen[tails] & ~chosen[heads]
    rule[heads[measured]], by[heads[measured]] = _DOMINATION, tails[measured]
    rule[chosen] = _SELECTED
    reasons, open_arcs = Reasons(rule, by, (~chosen).astype(np.int64)), rule[tails] == UNOBSERVED
    tails, heads = tails[open_arcs].astype(np.int64), heads[open_arcs]
    keys = np.sort(np.concatenate((tails * size + heads, tails * size + tails)))
    vertices, centres = np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(size, 1))
    unknowns = _Unknowns(
        np.searchsorted(vertices, np.arange(size + 1)),
        centres,
        np.bincount(centres, minlength=size),
        np.bincount(centres, vertices, minlength=size).astype(np.int64),
    )
    _propagate(unknowns, propagating, bool(weak), np.empty(size, np.int64), reasons)
    return reasons


@hybrid_kernel
def _propagate(
    unknowns: _Unknowns, propagating: Array, weak: bool, ready: Array, reasons: Reasons
) -> None:
    head, end, step = 0, 0, 1
    for centre in range(len(ready)):
        if unknowns.number[centre] == 1:
            ready[end], end = centre, end + 1
    while head < end:
        centre, head = ready[head], head + 1
        vertex = unknowns.total[centre]
        if (
            unknowns.number[centre] != 1
            or not propagating[centre]
            or (vertex == centre and not weak)
        ):
            continue
        reasons.rule[vertex] = _NEIGHBOURS if vertex == centre else _PROPAGATION
        reasons.by[vertex], reasons.step[vertex], step = centre, step + 1, step + 1
        for index in range(unknowns.starts[vertex], unknowns.starts[vertex + 1]):
            other = unknowns.centres[index]
            unknowns.number[other] -= 1
            unknowns.total[other] -= vertex
            if unknowns.number[other] == 1:
                ready[end], end = other, end + 1


def indispensable(graph: Graph, chosen: Array, propagating: Array, weak: bool) -> int | None:
    """A chosen vertex without which some vertex is unobserved.

    If a whole group can be lost, so can each member. So groups are tried, and split if they fail.
    """
    shuffled = np.random.default_rng(0).permutation(np.flatnonzero(chosen))
    groups = [shuffled] if len(shuffled) else []
    while groups:
        rest, group = chosen.copy(), groups.pop()
        rest[group] = False
        if (observation(graph, rest, propagating, weak).rule == UNOBSERVED).any():
            if len(group) == 1:
                return int(group[0])
            groups += np.array_split(group, min(len(group), 4))
    return None
