"""Recognises a dense matrix."""

from itertools import chain

from pace.formats.shapes.sample import Sample, Verdict
from pace.formats.tables.cells import are_binary, are_distinct, has_names, trimmed, value_of
from pace.formats.tables.ends import names_ends
from pace.formats.tables.table import Row

_WIDE = 5  # columns; a narrower table of numbers may well be square by chance


def verdict(sample: Sample, of_sets: bool) -> Verdict | None:
    rows = trimmed(sample.rows)
    if found := _clean(rows, sample.whole, of_sets):
        return found
    return Verdict("matrix") if _is_blemished(rows) else None


def _clean(rows: list[Row], whole: bool, of_sets: bool) -> Verdict | None:
    table = [row.cells for row in rows]
    if len(table) < 2 or len({len(cells) for cells in table[1:-1] or table[1:]}) > 1:
        return None
    width = len(table[1])
    if len(table[0]) == width - 1 > 1 and are_distinct(table[0]):
        table[0] = ["", *table[0]]
    inner = set(chain.from_iterable(cells[1:] for cells in table[1:]))
    if len(table[0]) != width or width < 2 or not inner or has_names(inner):
        return None
    binary = are_binary(inner)
    if _is_labelled(table, whole):
        if binary or has_names(table[0][1:]) or (width > _WIDE and not of_sets):
            return Verdict("matrix", sure=True)
        return Verdict("matrix") if width > 3 else None
    if of_sets:
        return _of_sets(table, binary)
    if names_ends(rows[0]) and not (binary and are_binary(cells[0] for cells in table[1:])):
        return None
    return Verdict("matrix") if width > 2 and _may_be_graph(table, binary, whole) else None


def _is_blemished(rows: list[Row]) -> bool:
    """Whether it is a matrix but for totals, a column of remarks or a few cells with text."""
    if len(rows) < 3 or any(map(names_ends, rows[:3])):
        return False
    values = [value_of(cell) for row in rows[1:] for cell in row.cells[1:] if cell]
    if len(values) >= (_WIDE - 1) * len(rows) and 4 * sum(v in (0, 1) for v in values) > 3 * len(
        values
    ):
        return True
    if 2 * values.count(None) >= len(values):
        return False
    heads = [{cell for cell in row.cells if value_of(cell) is None} for row in rows[:2]]
    sides = [{row.cells[end] for row in rows[1:]} for end in (0, -1)]
    return any(len(head & side) > max(2, len(head) // 2) for head in heads for side in sides)


def _is_labelled(table: list[list[str]], whole: bool) -> bool:
    """Whether the first row and the first column have the same names."""
    corner, *across = table[0]
    down = [cells[0] for cells in table[1:]]
    if len(across) < 2 or (corner and not has_names([corner])):
        return False
    distinct = are_distinct(across) and are_distinct(down)
    return distinct and (set(down) == set(across) if whole else set(down) <= set(across))


def _of_sets(table: list[list[str]], binary: bool) -> Verdict | None:
    """A list of sets does not repeat a member, and its members are not all 0 and 1."""
    if len(table[0]) == 2:
        headed = has_names(table[0]) or len(table) > 2
        return Verdict("matrix") if are_binary(chain(*table[headed:])) else None
    filled = [[cell for cell in cells[1:] if cell] for cells in table[1:]]
    if binary and any(filled):
        headed = has_names(table[0][1:]) and are_distinct(table[0][1:])
        return Verdict("matrix", sure=headed and any(len(set(row)) < len(row) for row in filled))
    zeros = (
        sum(value_of(cell) == 0 for cell in cells[not table[0][0] :] if cell) for cells in table
    )
    gaps = has_names(table[0][1:]) and any("" in cells[: _last(cells)] for cells in table[1:])
    return Verdict("matrix") if gaps or max(zeros) > 1 else None


def _last(cells: list[str]) -> int:
    return max(index for index, cell in enumerate(cells) if cell)


def _may_be_graph(table: list[list[str]], binary: bool, whole: bool) -> bool:
    height, width = len(table), len(table[0])
    down = [cells[0] for cells in table[1:]]
    if not whole:
        return width >= height or (binary and width > _WIDE)
    if binary and (are_binary(down) or has_names(down) or width > _WIDE):
        return True
    # The values may lack a row of labels, a column of them, or both.
    sizes = {height, height - 1} & {width, width - 1}
    if height == width and table[0][0] and not has_names(table[0]):
        sizes = {width}
    return any(_is_like_adjacency([row[-n:] for row in table[-n:]]) for n in sizes if n > 2)


def _is_like_adjacency(cells: list[list[str]]) -> bool:
    values = [tuple(map(value_of, row)) for row in cells]
    if None in chain(*values) or len(values[-1]) < len(values):
        return False
    loopless = not any(row[index] for index, row in enumerate(values))
    return loopless or len(values) >= _WIDE or values == list(zip(*values, strict=True))
