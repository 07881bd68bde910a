"""Backward checking of a DRAT trace, which trims it and finds each lemma's hints, as in LRAT.

A lemma's *hints* are the clauses from which it follows by reverse unit propagation (RUP).
The clauses are numbered in the order of their arrival. A literal is 2v, or 2v + 1 if negative.
Units are not propagated here: CaDiCaL logs all that they imply as further units.
"""

from typing import NamedTuple

import numpy as np

from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, inline, kernel
from pace.core.errors import InternalError

_NEVER = 2**31 - 1
_ASSUMED = -1
_LEMMAS_PER_SLICE = 2000
_DONE, _GOING, _FULL, _STUCK = range(4)


class Trace(NamedTuple):
    clauses: Csr  # their first two literals are watched
    is_lemma: Array
    deleted_at: Array  # the number of clauses when it was deleted
    needed: Array


class _State(NamedTuple):
    trace: Trace
    by_deletion: Array
    unit_of: Array  # literal -> the first unit that makes it true
    first_watch: Array  # literal -> 2 * clause + place, or -1
    next_watch: Array
    true_at: Array  # literal -> the lemma in whose check it was last set
    reason: Array  # of a literal
    marked: Array
    trail: Array
    hint_starts: Array  # clause -> its hints, last first
    hint_ends: Array
    cursor: Array  # the next clause, the next deletion, and the hints in use


class Hints:
    """Marks the clauses that the needed ones rest on."""

    def __init__(self, trace: Trace, variables: int) -> None:
        count, literals = trace.clauses.height, 2 * variables + 2
        units = np.flatnonzero(trace.clauses.sizes() == 1)[::-1]
        unit_of = np.full(literals, _NEVER, np.int32)
        unit_of[trace.clauses.items[trace.clauses.starts[units]]] = units
        per_literal = (np.full(literals, -1, np.int32) for _ in range(5))
        first_watch, true_at, reason, marked, trail = per_literal
        self.starts, self.ends = np.zeros((2, count), np.int64)
        by_deletion = np.argsort(-trace.deleted_at, kind="stable")
        cursor, next_watch = np.array([count - 1, 0, 0]), np.empty(2 * count, np.int32)
        self._state = _State(
            trace,
            by_deletion,
            unit_of,
            first_watch,
            next_watch,
            true_at,
            reason,
            marked,
            trail,
            self.starts,
            self.ends,
            cursor,
        )
        self.items = np.empty(4 * literals + 2**16, np.int32)

    def advance(self) -> bool:
        """Says whether more is left."""
        status = _advance(self._state, self.items)
        if status == _STUCK:
            raise InternalError("a lemma of CaDiCaL does not follow by propagation")
        if status == _FULL:
            self.items = np.append(self.items, np.empty_like(self.items))
        return status != _DONE


@kernel
def _advance(state: _State, hints: Array) -> int:
    trace, cursor, checked = state.trace, state.cursor, 0
    while cursor[0] >= 0 and checked < _LEMMAS_PER_SLICE:
        now = cursor[0]
        while (
            cursor[1] < len(state.by_deletion)
            and trace.deleted_at[state.by_deletion[cursor[1]]] > now
        ):
            if state.by_deletion[cursor[1]] < now:
                _watch(state, state.by_deletion[cursor[1]])
            cursor[1] += 1
        if trace.needed[now] and trace.is_lemma[now]:
            if cursor[2] + 2 * len(state.trail) > len(hints):
                return _FULL
            conflict, length = _propagate(state, now)
            if conflict < 0:
                return _STUCK
            _explain(state, now, conflict, length, hints)
            checked += 1
        cursor[0] -= 1
    return _GOING if cursor[0] >= 0 else _DONE


@helper
def _watch(state: _State, clause: int) -> None:
    """Watch the literals that units refute last, since going back only takes units away."""
    literals = row(state.trace.clauses, clause)
    for place in range(2 if len(literals) > 1 else 0):
        for other in range(place + 1, len(literals)):
            if state.unit_of[literals[other] ^ 1] > state.unit_of[literals[place] ^ 1]:
                literals[place], literals[other] = literals[other], literals[place]
        _link(state, literals[place], 2 * clause + place)


@inline
def _link(state: _State, literal: int, watch: int) -> None:
    state.next_watch[watch], state.first_watch[literal] = state.first_watch[literal], watch


@inline
def _is_true(state: _State, literal: int, now: int) -> bool:
    return state.true_at[literal] == now or state.unit_of[literal] < now


@helper
def _propagate(state: _State, now: int) -> tuple[int, int]:
    """Returns the clause that fails without the lemma, or -1, and the length of the trail."""
    head = end = 0
    for literal in row(state.trace.clauses, now):
        state.true_at[literal ^ 1], state.reason[literal ^ 1] = now, _ASSUMED
        state.trail[end], end = literal ^ 1, end + 1
    for literal in row(state.trace.clauses, now):
        if state.unit_of[literal] < now:
            return state.unit_of[literal], end
    while head < end:
        false, head = state.trail[head] ^ 1, head + 1
        watch, state.first_watch[false] = state.first_watch[false], -1
        conflict = -1
        while watch >= 0:
            following, clause = state.next_watch[watch], watch >> 1
            if clause < now:
                implied = _visit(state, watch, now) if conflict < 0 else _stay(state, watch)
                if implied >= 0 and _is_true(state, implied ^ 1, now):
                    conflict = clause
                elif implied >= 0:
                    state.true_at[implied], state.reason[implied] = now, clause
                    state.trail[end], end = implied, end + 1
            watch = following
        if conflict >= 0:
            return conflict, end
    return -1, end


@inline
def _stay(state: _State, watch: int) -> int:
    _link(state, row(state.trace.clauses, watch >> 1)[watch & 1], watch)
    return -1


@inline
def _visit(state: _State, watch: int, now: int) -> int:
    """Move the watch if it can go elsewhere. Returns the literal that the clause implies, or -1."""
    literals, place = row(state.trace.clauses, watch >> 1), watch & 1
    implied = -1 if _is_true(state, literals[1 - place], now) else literals[1 - place]
    for other in range(2, len(literals) if implied >= 0 else 0):
        if not _is_true(state, literals[other] ^ 1, now):
            literals[place], literals[other], implied = literals[other], literals[place], -1
            break
    _link(state, literals[place], watch)
    return implied


@helper
def _explain(state: _State, now: int, conflict: int, length: int, hints: Array) -> None:
    """List the conflict, the reasons that led to it from last to first, and then the units."""
    end = state.hint_starts[now] = state.cursor[2]
    hints[end], end = conflict, end + 1
    _mark(state, conflict, now)
    for index in range(length - 1, -1, -1):
        literal = state.trail[index]
        if state.marked[literal] == now and state.reason[literal] != _ASSUMED:
            hints[end], end = state.reason[literal], end + 1
            _mark(state, state.reason[literal], now)
    for index in range(state.hint_starts[now], end):
        for literal in row(state.trace.clauses, hints[index]):
            true = literal ^ 1
            if (
                state.unit_of[true] < now
                and state.true_at[true] != now
                and state.marked[true] == now
            ):
                hints[end], end = state.unit_of[true], end + 1
                state.trace.needed[state.unit_of[true]], state.marked[true] = True, -1
    state.hint_ends[now] = state.cursor[2] = end


@inline
def _mark(state: _State, clause: int, now: int) -> None:
    state.trace.needed[clause] = True
    for literal in row(state.trace.clauses, clause):
        state.marked[literal ^ 1] = now
