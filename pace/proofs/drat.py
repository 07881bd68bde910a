"""Reads CaDiCaL's binary DRAT trace, and writes the lemmas that are needed as text."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, inline, kernel
from pace.compiled.rng import scramble
from pace.proofs.hints import Hints, Trace
from pace.proofs.text import SLICE, SPACE, Text, drain, new_text, put, put_number, word
from pace.proofs.writer import Writer

_DELETION = ord("d")


def read_trace(content: Array, given: list[tuple[int, list[int]]]) -> tuple[Trace, Array]:
    """The lemmas with the given clauses among them, and the numbers of those.

    Each given clause comes with the length of the trace at its time.
    """
    rows = csr.from_lists([clause for _, clause in given])
    rows = Csr(rows.starts, csr.int32(2 * np.abs(rows.items) + (rows.items < 0)))
    count = int(np.count_nonzero(content == 0)) + len(given)
    clauses = Csr(np.zeros(count + 2, np.int32), np.empty(len(content) + len(rows.items), np.int32))
    trace = Trace(
        clauses,
        np.ones(count, np.bool_),
        np.full(count, count, np.int32),
        np.zeros(count, np.bool_),
    )
    numbers, times = np.empty(len(given), np.int64), np.array([time for time, _ in given], np.int64)
    table = _Table(
        np.full(2 << count.bit_length(), -1, np.int32),
        np.empty(count, np.int32),
        np.empty(count, np.uint64),
    )
    count = _read(content, rows, times, numbers, table, trace)
    trace.is_lemma[numbers] = False
    clauses = clauses.part(0, count)
    return Trace(clauses, *(array[:count] for array in trace[1:])), numbers


class _Table(NamedTuple):
    """Finds a lemma by the hash of its literals."""

    first: Array
    following: Array
    hashes: Array


@kernel
def _read(
    content: Array, given: Csr, times: Array, numbers: Array, table: _Table, trace: Trace
) -> int:
    starts, items = trace.clauses
    position = count = index = 0
    while position < len(content) or index < len(times):
        end = starts[count]
        if index < len(times) and times[index] <= position:
            for literal in row(given, index):
                items[end], end = literal, end + 1
            numbers[index], starts[count + 1], index, count = count, end, index + 1, count + 1
            continue
        deletes, position, mixed = content[position] == _DELETION, position + 1, np.uint64(0)
        while content[position]:
            items[end], position = _number(content, position)
            mixed, end = mixed + scramble(items[end]), end + 1
        position, slot = position + 1, np.int64(mixed >> np.uint64(1)) & len(table.first) - 1
        if not deletes:
            table.following[count], table.first[slot] = table.first[slot], count
            table.hashes[count] = mixed
            starts[count + 1], count = end, count + 1
        elif end - starts[count] > 2:  # CaDiCaL brings short ones back without saying so
            _delete(table, table.first[slot], mixed, trace.deleted_at, count)
    return count


@inline
def _number(content: Array, position: int) -> tuple[int, int]:
    value = shift = 0
    while True:
        value, shift = value | int(content[position] & 127) << shift, shift + 7
        position += 1
        if content[position - 1] < 128:
            return value, position


@inline
def _delete(table: _Table, lemma: int, mixed: np.uint64, deleted_at: Array, now: int) -> None:
    while lemma >= 0:
        if table.hashes[lemma] == mixed and deleted_at[lemma] == len(deleted_at):
            deleted_at[lemma] = now
            return
        lemma = table.following[lemma]


def write_lemmas(writer: Writer, trace: Trace, hints: Hints, ids: Array, names: Array) -> None:
    """`ids` has those of the given clauses, and gets the lemmas'. `names` renames the variables."""
    lemmas = np.flatnonzero(trace.needed & trace.is_lemma)
    ids[lemmas] = writer.last + 1 + np.arange(len(lemmas))
    writer.last += len(lemmas)
    lengths = 16 * (trace.clauses.sizes() + hints.ends - hints.starts + 2)[lemmas]
    text, spans = new_text(int(lengths.max(initial=0)), 0), (hints.starts, hints.ends, hints.items)
    for some in np.split(lemmas, np.flatnonzero(np.diff(np.cumsum(lengths) // SLICE)) + 1):
        _format(trace.clauses, some, spans, ids, names, writer.candidates, text)
        writer.write(drain(text))


_RUP, _ONE, _ONE_NOT, _HINTS, _END = map(word, ("rup", " 1 ", " 1 ~", " >= 1 : ~", " ;\n"))
_X = ord("x")


@kernel
def _format(
    clauses: Csr,
    lemmas: Array,
    hints: tuple[Array, Array, Array],
    ids: Array,
    names: Array,
    candidates: int,
    text: Text,
) -> None:
    for lemma in lemmas:
        put(text, _RUP)
        for literal in row(clauses, lemma):
            put(text, _ONE_NOT if literal & 1 else _ONE)
            put_number(text, _X + (names[literal >> 1] > candidates), names[literal >> 1])
        put(text, _HINTS)
        for index in range(hints[1][lemma] - 1, hints[0][lemma] - 1, -1):
            put_number(text, SPACE, ids[hints[2][index]])
        put(text, _END)
