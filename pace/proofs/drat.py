"""Reads CaDiCaL's binary trace, and writes the lemmas that are needed as text."""

from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.compiled.csr import Csr, row
from pace.compiled.jit import Array, helper, inline, kernel
from pace.compiled.rng import scramble
from pace.proofs.hints import Hints, Trace
from pace.proofs.writer import Writer

_TEXT = 2**22  # bytes that are written at once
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
    clauses = Csr(clauses.starts[: count + 1], clauses.items)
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
            table.following[count], table.first[slot], table.hashes[count] = (
                table.first[slot],
                count,
                mixed,
            )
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
    for some in np.split(lemmas, np.flatnonzero(np.diff(np.cumsum(lengths) // _TEXT)) + 1):
        text = np.empty(_TEXT + int(lengths.max(initial=0)), np.uint8)
        spans = hints.starts, hints.ends, hints.items
        writer.write(
            text[
                : _format(trace.clauses, some, spans, ids, names, writer.candidates, text)
            ].tobytes()
        )


_RUP, _ONE, _NOT, _HINTS, _END = (
    np.frombuffer(word, np.uint8) for word in (b"rup", b" 1 ", b"~", b" >= 1 : ~", b" ;\n")
)


@kernel
def _format(
    clauses: Csr,
    lemmas: Array,
    hints: tuple[Array, Array, Array],
    ids: Array,
    names: Array,
    candidates: int,
    text: Array,
) -> int:
    end = 0
    for lemma in lemmas:
        end = _put(text, end, _RUP)
        for literal in row(clauses, lemma):
            end, variable = _put(text, end, _ONE), names[literal >> 1]
            end = _put(text, end, _NOT) if literal & 1 else end
            end = _put_number(text, end, 120 + (variable > candidates), variable)  # 120 is x
        end = _put(text, end, _HINTS)
        for index in range(hints[1][lemma] - 1, hints[0][lemma] - 1, -1):
            end = _put_number(text, end, 32, ids[hints[2][index]])
        end = _put(text, end, _END)
    return end


@inline
def _put(text: Array, end: int, word: Array) -> int:
    for character in word:
        text[end], end = character, end + 1
    return end


@helper
def _put_number(text: Array, end: int, prefix: int, number: int) -> int:
    text[end], rest, last = prefix, number, end
    while rest:
        rest, last = rest // 10, last + 1
    for place in range(last, end, -1):
        text[place], number = 48 + number % 10, number // 10
    return last + 1
