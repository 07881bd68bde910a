"""Columns in Arrow's arrays: those of a typed file, and those of a large text.

Arrow gets only blocks of lines that can be read in one way: without comments, blank rows, stray
quotes or rows of several lengths. The others go through `rows`, like the whole of a small table.
Arrays are converted by their buffers, since Arrow's own conversions import pandas.
"""

import csv
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pace.compiled.jit import Array
from pace.formats.tables.column import Coded, Column, MixedColumn, NumberColumn

_CHUNK = 2**16  # the fewest cells that are worked on at once
_NAMES = pa.dictionary(pa.int32(), pa.string())
_PRINTABLE = r"[^\x00-\x20\x7f-\xa0\x{1680}\x{2000}-\x{205f}\x{3000}"  # an open class, in RE2


def read_block(
    block: bytes, delimiter: str | None, names: Collection[int], numbers: Collection[int]
) -> tuple[int, dict[int, Any]] | None:
    """The number of cells in each line and the cells of these columns, if the block is plain."""
    if delimiter is None:
        block = _with_single_spaces(block)
    is_plain = pc.match_substring_regex(_strings([block]), _plain(delimiter))
    if not is_plain[0].as_py():
        return None
    first = block[: block.index(b"\n")].decode()
    width = len(next(csv.reader([first], delimiter=delimiter or " ")))
    kinds = dict.fromkeys(numbers, pa.string()) | dict.fromkeys(names, _NAMES)
    present = {str(column): kind for column, kind in kinds.items() if column < width}
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(
                use_threads=False, block_size=len(block), column_names=list(map(str, range(width)))
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter or " "),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, include_columns=list(present) or ["0"], column_types=present
            ),
            pa.system_memory_pool(),  # Arrow's own keeps what it has freed
        )
    except pa.ArrowInvalid:
        return None
    absent = [""] * table.num_rows
    return width, {at: table[str(at)].chunk(0) if at < width else absent for at in kinds}


def unified(parts: Iterable[Any]) -> Coded:
    """A column of names from its parts, each a list of texts or a dictionary array."""
    arrays = (_as_array(part).dictionary_encode() for part in parts if len(part))
    return _coded(pa.chunked_array(list(arrays), _NAMES).unify_dictionaries())


def typed_column(cells: Any) -> Column:
    """A column from a chunked array of any type."""
    if pa.types.is_dictionary(cells.type):
        is_text = "string" in str(kind := cells.type.value_type)
        kind = pa.string() if is_text else kind
        parts = [chunk.dictionary.cast(kind).take(chunk.indices) for chunk in cells.chunks]
        cells = pa.chunked_array(parts, kind)
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        return _number_column(cells)
    if str(cells.type) in ("string", "large_string", "string_view"):
        return ArrowColumn(pc.coalesce(cells.cast(pa.string()), _strings([b""])[0]).chunks)
    return MixedColumn(as_list(cells))


def as_list(cells: Any) -> list[Any]:
    """Narrow floats stay so, since they count as the decimals that they print as."""
    if pa.types.is_floating(cells.type):
        return [None if gap else value for value, gap in zip(*_number_column(cells), strict=True)]
    is_date = pa.types.is_timestamp(cells.type) or pa.types.is_time(cells.type)
    cells_as_listed: list[Any] = (cells.cast(pa.string()) if is_date else cells).to_pylist()
    return cells_as_listed


def _number_column(cells: Any) -> NumberColumn:
    letter = "f" if pa.types.is_floating(cells.type) else str(cells.type)[0]
    kind, chunks = np.dtype(f"{letter}{cells.type.bit_width // 8}"), [*filter(len, cells.chunks)]
    values = np.concatenate([np.empty(0, kind), *(_numbers(chunk, kind) for chunk in chunks)])
    missing = values != values
    if cells.null_count:
        nulls = [_numbers(chunk.is_null().cast(pa.uint8()), np.bool_) for chunk in chunks]
        missing |= np.concatenate(nulls)
    return NumberColumn(values, missing)


def _plain(delimiter: str | None) -> str:
    """A pattern for lines that have a filled cell, start no comment, and quote only whole cells."""
    if delimiter is None:
        word = rf'({_PRINTABLE}"]+|"{_PRINTABLE}"]([^"\n ]| {_PRINTABLE}"])*")'
        first = rf'({_PRINTABLE}"#%\x{{feff}}]{_PRINTABLE}"]*|"{_PRINTABLE}"]+")'
        return rf"\A({first}( {word})*\n)*\z"
    mark = f"\\x{{{ord(delimiter):x}}}"
    bare, inside = rf'[^"\n{mark}]*', r'([^"\n]|""[^ \n])*'
    start = rf'{_PRINTABLE}"#%\x{{feff}}{mark}]'
    return rf'\A({mark}*( *{start}{bare}|" *{start}{inside}")({mark}({bare}|"{inside}"))*\n)*\z'


def _with_single_spaces(block: bytes) -> bytes:
    """Columns that are aligned by tabs or spaces. Within quotes, these belong to a name."""
    if b'"' in block:
        return block
    block = block.replace(b"\t", b" ")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    return block.replace(b"\n ", b"\n").replace(b" \n", b"\n").lstrip(b" ")


class ArrowColumn:
    """A `Column` from parts, each a list of texts or an array of them."""

    def __init__(self, parts: Iterable[Any]) -> None:
        self._cells = pa.chunked_array(list(_chunks(parts)), pa.string())

    def texts(self, rows: Array) -> Coded:
        return _coded(self._filtered(rows).dictionary_encode())

    def shapes(self) -> Coded:
        """Millions of numbers have only some hundred shapes, which Python can judge."""
        return unified(map(_shapes, self._cells.chunks))

    def floats(self, rows: Array, changes: dict[str, str]) -> Array:
        numbers = [np.empty(0)]
        for chunk in filter(len, self._filtered(rows).chunks):
            chunk = pc.utf8_trim_whitespace(chunk)
            for old, new in changes.items():
                chunk = pc.replace_substring(chunk, old, new)
            numbers.append(_numbers(chunk.cast(pa.float64()), np.float64))
        return np.concatenate(numbers)

    def _filtered(self, rows: Array) -> Any:
        if rows.all():
            return self._cells
        bits = pa.py_buffer(np.packbits(rows, bitorder="little"))
        return self._cells.filter(pa.Array.from_buffers(pa.bool_(), len(rows), [None, bits]))


def _chunks(parts: Iterable[Any]) -> Iterator[Any]:
    waiting, size = [], 0
    for part in parts:
        waiting.append(_as_array(part))
        if (size := size + len(part)) >= _CHUNK:
            yield waiting[0] if len(waiting) == 1 else pa.concat_arrays(waiting)
            waiting, size = [], 0
    if size:
        yield pa.concat_arrays(waiting)


def _coded(cells: Any) -> Coded:
    if not len(cells):
        return Coded.of([])
    chunks = [chunk for chunk in cells.chunks if len(chunk)]  # which share one dictionary
    texts, stripped = Coded.of([text.strip() for text in chunks[-1].dictionary.to_pylist()])
    return Coded(texts, np.concatenate([stripped[_numbers(c.indices, np.int32)] for c in chunks]))


def _shapes(cells: Any) -> Any:
    """The cells with a 0 for each digit that follows a digit."""
    _, starts, content = cells.buffers()
    characters = np.frombuffer(content or b"", np.uint8)
    digits = characters - np.uint8(ord("0")) < 10
    follows = np.concatenate(([False], digits))
    follows[np.frombuffer(starts, np.int32, len(cells), 4 * cells.offset)] = False
    shaped = characters & ~((digits & follows[:-1]) * np.uint8(0x0F))
    return pa.StringArray.from_buffers(
        len(cells), starts, pa.py_buffer(shaped), offset=cells.offset
    )


def _as_array(part: Any) -> Any:
    return _strings(map(str.encode, part)) if isinstance(part, list) else part


def _strings(texts: Iterable[bytes]) -> Any:
    texts = list(texts)
    starts = np.cumsum([0, *map(len, texts)], dtype=np.int32)
    buffers = pa.py_buffer(starts), pa.py_buffer(b"".join(texts))
    return pa.StringArray.from_buffers(len(texts), *buffers)


def _numbers(array: Any, kind: Any) -> Array:
    return np.frombuffer(array.buffers()[1], kind, array.offset + len(array))[array.offset :]
