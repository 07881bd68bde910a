"""Files of weights: a name and a number per line, or a table with such columns among others."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, cast

import numpy as np

from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.tables.cells import skips_total
from pace.formats.tables.column import Coded, Column, TextColumn
from pace.formats.tables.headers import PREAMBLE
from pace.formats.tables.heading import Heading, has_named
from pace.formats.tables.matching import Match, could_name, match
from pace.formats.tables.names import check_widths, names_in
from pace.formats.tables.numbers import Numbers, as_integer, is_blank, is_number
from pace.formats.tables.schemas import COSTS, NAME, NUMBERS_BY_NAME, Schema
from pace.formats.tables.table import Row, Table
from pace.formats.tables.text import Content, table_of
from pace.formats.tables.words import Sign, count_headings, is_heading, is_total
from pace.formats.text.encoding import decoded, quoted
from pace.formats.text.names import COMMENT, SEPARATOR, Lookup, gist

_NOT_PLAIN = re.compile(rb"^(?!(\d+[ \t]+\d{1,99}(\.\d{1,99})?)?$)", re.MULTILINE)
_NO_THOUSANDS = re.compile(rb"\.(?!\d{3}$)|[ \t]0\.|\d{4}\.", re.MULTILINE)
_COLUMN_NUMBER = re.compile(r"0|(19|20)\d\d")


class WeightOptions(NamedTuple):
    column: str | None = None
    decimal: str | None = None
    role: str = "weights"  # the flag that names the file
    open_ended: bool = False  # whether the file may name more than the instance does


class _Entries(NamedTuple):
    names: Coded
    weights: Column
    place: Callable[[int], str]
    delimiter: str | None


def parse_weights(
    content: Content, labels: Sequence[Hashable], options: WeightOptions
) -> tuple[Mapping[int, Decimal | int], list[Hashable]]:
    """The weights by index, and the further names, which are counted on from the labels."""
    find = Lookup(labels)
    text = content if isinstance(content, bytes) else b""
    if text and options.column is None and (plain := _plain_weights(text, find)):
        return plain, []
    (texts, codes), column, place, delimiter = _table(content, find, options) or _lines(text, find)
    indices = [find.cell(name if find(name) is not None else as_integer(name)) for name in texts]
    unknown = [name for name, index in zip(texts, indices, strict=True) if index is None]
    totals = [name for name in unknown if name == texts[codes[-1]] and skips_total(name)]
    further = [name for name in unknown if name not in totals]
    if further and not (options.open_ended and len(further) < len(texts) and all(further)):
        raise _unknown(further[0], place(int(np.argmax(codes == texts.index(further[0])))))
    numbers = Numbers(column, place, "weight", delimiter, options.decimal)
    if not numbers.given.all():
        line, cell = numbers.first(~numbers.given)
        raise InputError(f"{line}: the weight {cell} is missing or not finite")
    values, value_codes = numbers.exact(numbers.given)
    added = {name: index for index, name in enumerate(further, len(labels))}
    vertices = [added.get(name, index) for name, index in zip(texts, indices, strict=True)]
    weights: dict[int, Decimal] = {}
    for row, (name, value) in enumerate(zip(codes.tolist(), value_codes.tolist(), strict=True)):
        if (vertex := vertices[name]) is None:  # the total
            continue
        if values[value] < 0:
            raise InputError(f"{place(row)}: the weight {values[value]} is negative")
        if weights.setdefault(vertex, values[value]) != values[value]:
            raise InputError(f"{place(row)}: a second, different weight for {quoted(texts[name])}")
    unweighted = [str(label) for index, label in enumerate(labels) if index not in weights]
    return weights, _as_clients(further, unweighted, labels)


def _as_clients(names: list[str], unweighted: list[str], labels: Sequence[Hashable]) -> list[Any]:
    """A table that is cut off at some distance lacks the clients whom no site reaches."""
    if not names:
        return []
    spelling = {gist(label): label for label in unweighted}
    for name in names:
        if gist(name) in spelling:
            known = quoted(spelling[gist(name)])
            raise InputError(f"{quoted(name)} is spelled {known} in the instance: make them agree")
        if is_total(name):
            raise InputError(f"{quoted(name)} is no client of the instance: remove its row")
    others = f" and {len(names) - 1} more" * (len(names) > 1)
    message = f"only the weights have {quoted(names[0])}{others}: read as clients out of all reach"
    if unweighted:
        message += f" ({quoted(unweighted[0])} has no weight, and counts 1)"
    note(message)
    numbered = all(isinstance(label, int) for label in labels[:1])
    return [
        int(name) if numbered and name.isdecimal() and len(name) < 99 else name for name in names
    ]


def _plain_weights(text: bytes, find: Lookup) -> Mapping[int, Decimal | int] | None:
    """The quick way for a file of numbers, in which each vertex is known and has one line."""
    if _NOT_PLAIN.search(text) or (b"." in text and not _NO_THOUSANDS.search(text)):
        return None
    words, kind = text.decode().split(), Decimal if b"." in text else int
    weights = dict(zip(map(find, words[::2]), map(kind, words[1::2]), strict=True))
    return None if None in weights or 2 * len(weights) < len(words) else cast(Any, weights)


def _table(content: Content, find: Lookup, options: WeightOptions) -> _Entries | None:
    """None for a text whose rows differ in their columns, or have no name of the instance."""
    may_be_lines = isinstance(content, bytes) and options.column is None
    try:
        table = table_of(content)
    except InputError:
        if may_be_lines:
            return None
        raise
    heading = _heading(table, find, options.column)
    if may_be_lines:
        is_even = len({len(row.cells) for row in heading.rows}) == 1
        has_names = any(find(cell) is not None for row in heading.rows for cell in row.cells)
        has_remarks = any(row.cells[0].split()[:1] in (["c"], ["C"]) for row in heading.rows)
        if not (is_even and has_names) or (has_remarks and find("c") is None):
            return None
        if table.delimiter is None and not (
            heading.header and heading.width == len(heading.rows[0].cells)
        ):
            return None  # names may have spaces
    schema, column = NUMBERS_BY_NAME[options.role], options.column
    is_named = heading.header and heading.width > 2 and has_named(heading.header, options.role)
    if column is None and options.role in ("times", "penalty") and is_named:
        column = options.role
    found = _roles(heading, schema, column, find)
    check_widths(heading, body := found.body(table))
    weights = body.column(found[schema.roles[1]])
    return _Entries(names_in(body, found.columns[NAME]), weights, body.place, table.delimiter)


def _roles(heading: Heading, schema: Schema, given: str | None, find: Lookup) -> Match:
    """The names are in the column that has most of the instance's."""
    named = [] if given is None else heading.find(given, schema.remedy)
    if len(named) > 2 or (named and named[-1][1:]):
        raise InputError(f"{schema.remedy}: expected the column of the weights, or NAMES,WEIGHTS")
    settled = dict(zip(schema.roles[::-1], named[::-1], strict=False))
    if NAME in settled:
        return match(schema, heading, settled)
    columns = [at for at in heading.columns if (at,) not in named]
    namers = (could_name(heading, columns) if heading.header else []) or columns
    side = Sign.SITE if schema is COSTS else Sign.CLIENT
    known = {at: sum(find(cell) is not None for cell in set(heading.cells(at))) for at in namers}
    name = max(namers, key=lambda at: (known[at], heading.sign(at) == side), default=0)
    found = match(schema, heading, settled | {NAME: (name,)})
    if found.free if given is None else any(map(known.get, found.free)):
        reading = f"{found.shown(schema.roles[1])} is read as the weight of {found.shown(NAME)}"
        note(f"{reading} (to change that: {Flag('weight_column', 'WEIGHTS')} or NAMES,WEIGHTS)")
    return found


def _heading(table: Table, find: Lookup, given: str | None) -> Heading:
    """The header is the last of the first rows that have no weight."""
    if table.has_header:
        return Heading(table.head[0], table.head, 1)
    if given and table.remark and has_named(table.remark, given):
        return Heading(table.remark, table.head)
    start = int(_has_numbered_columns(table.head, find))
    for row in table.head[start : min(PREAMBLE, len(table.head) - 1)]:
        if not ((given and has_named(row, given)) or _is_heading(row, find)):
            break
        start += 1
    if not start and table.remark and count_headings(table.remark.cells) > 1:
        return Heading(table.remark if table.remark.cells[2:] else None, table.head)
    header = table.head[start - 1] if start and table.head[start - 1].cells[1:] else None
    return Heading(header, table.head, start)


def _has_numbered_columns(rows: list[Row], find: Lookup) -> bool:
    """Whether the first row is a header like `town,2024`, or like `town,0` or `0,1` from pandas."""
    name, *others = cells = rows[0].cells
    if len(rows) < 2 or not others or find(name) is not None:
        return False
    if cells[-2:] == ["0", "1"] and not rows[1].cells[-2:][0].isdecimal():
        return cells[:-2] in ([], [""])
    return (not name or is_heading(name)) and all(map(_COLUMN_NUMBER.fullmatch, others))


def _is_heading(row: Row, find: Lookup) -> bool:
    words = [word for cell in row.cells[row.filled == 1 :] for word in SEPARATOR.split(cell)[-1:]]
    has_weight = any(is_number(word) or (word and is_blank(word)) for word in words)
    return not has_weight and find(row.cells[row.indent]) is None


def _lines(text: bytes, find: Lookup) -> _Entries:
    """A name and its weight per line, with white space, a comma or a semicolon between."""
    entries: list[tuple[int, str, str]] = []
    marks = set()
    for number, line in enumerate(map(str.strip, decoded(text).split("\n")), 1):
        cuts = list(SEPARATOR.finditer(line))[-2:]
        known = [cut for cut in cuts if find.cell(line[: cut.start()]) is not None]
        cut = (known or cuts)[-1] if cuts else None
        name, weight = (line[: cut.start()], line[cut.end() :].strip('"')) if cut else (line, "")
        is_entry = bool(known) and (is_number(weight) or is_blank(weight))
        is_header = not (entries or known or is_number(weight)) and (cut or line == '"x"')  # from R
        if not line or is_header or (COMMENT.match(line) and not is_entry):
            continue
        if cut is None or (cut[0].strip() or " ") in weight:
            raise InputError(
                f"line {number}: expected a name and a weight, found {quoted(line)}"
                f" (for further columns: {Flag('weight_column')})"
            )
        entries.append((number, name, weight))
        marks.add(cut[0].strip())
    lines, names, weights = zip(*entries, strict=True) if entries else ((), (), ())
    delimiter = marks.pop() if len(marks) == 1 else None
    weighed = TextColumn(list(weights))
    return _Entries(Coded.of(names), weighed, lambda row: f"line {lines[row]}", delimiter)


def _unknown(name: str, place: str) -> InputError:
    cause = f"{quoted(name)} is no vertex of the instance" if name else "the name is missing"
    return InputError(f"{place}: {cause}")
