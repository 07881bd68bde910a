"""Recognises METIS and the OR-Library's formats, by whether all their counts fit."""

import re
from collections.abc import Callable
from dataclasses import replace

from pace.core.errors import InputError
from pace.core.notes import held_notes
from pace.formats.numbered import hmetis, metis, orlib, rail
from pace.formats.options import Accepted, ReadOptions
from pace.formats.shapes.sample import Sample, Verdict

_READERS: dict[str, Callable[[bytes, ReadOptions], object]] = {
    "metis": metis.read,
    "orlib": orlib.read,
    "rail": rail.read,
}
_BEYOND_CHANCE = 60  # numbers; with fewer, the counts of a plain list may happen to fit
_FEW_SETS = 8
_ROW = re.compile(rb"^[ \t]*[^#%\s]", re.MULTILINE)
_NO_NUMBERS = re.compile(rb"^[\d.eE+\- \t\xc2\xa0]*[^\d.eE+\-\s\xc2\xa0%#]", re.MULTILINE)


def verdict(
    text: bytes, sample: Sample, suffix: str, options: ReadOptions, accepts: Accepted
) -> Verdict | None:
    if not text or _NO_NUMBERS.search(sample.text):
        return None
    rows = [[cell for cell in row.cells if cell] for row in sample.rows]
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in rows[0][:2]):
        return None
    if not sample.whole and _are_columns(rows):
        return Verdict("rail", sure=True)  # a million columns are not read twice
    of_sets = "graph" not in accepts
    named_metis = suffix == ".graph" and not of_sets
    even = len(set(map(len, rows))) == 1 and len(rows[0]) > 1
    tried = [kind for kind in _READERS if _has_room(kind, rows[0], text, even and not sample.whole)]
    fitting = [kind for kind in tried if _fits(kind, text, options)]
    small = sum(map(len, rows)) < _BEYOND_CHANCE
    if small and (_is_plain_list(rows) or ("metis" in fitting and len(rows[0]) > 2)):
        fitting = [kind for kind in fitting if kind == "metis"]
    is_like_metis = not fitting and _is_like_metis(rows, text)
    if named_metis and ("metis" in fitting or is_like_metis or not (even or fitting)):
        return Verdict("metis", sure=True)
    if "sets" in accepts and not fitting and _is_hmetis(rows, text, sample, options, of_sets):
        return Verdict("hmetis", sure=True)
    if len(fitting) > 1:
        return Verdict(fitting[0], rival=fitting[1])
    if fitting == ["metis"]:  # that each edge stands at both its ends is hardly chance
        return Verdict("metis", sure=not of_sets and len(rows) > 3)
    if fitting:
        return Verdict(fitting[0], sure=not (even or small))
    if is_like_metis and not of_sets and rows[0][2:] and re.search(rb"\s-\d", sample.text):
        return Verdict("metis")
    return _damaged(rows)


def _is_like_metis(rows: list[list[str]], text: bytes) -> bool:
    """Whether a header announces weights, and as many vertices as there are further lines."""
    has_code = rows[0][2:] and re.fullmatch(r"0?1[01]|0{0,2}1|1[01]{2}", rows[0][2])
    return bool(has_code) and len(rows) > 3 and int(rows[0][0]) == len(_ROW.findall(text)) - 1


def _is_hmetis(
    rows: list[list[str]], text: bytes, sample: Sample, options: ReadOptions, of_sets: bool
) -> bool:
    """The counts of a short list may fit by chance. Its reader then notes that they do."""
    has_code = rows[0][2:] in (["1"], ["10"], ["11"])
    if not (len(rows[0]) == 2 or has_code) or (not of_sets and len({*map(len, rows[1:])}) == 1):
        return False
    has_weights = has_code and rows[0][2] != "1"
    if int(rows[0][0]) + has_weights * int(rows[0][1]) != len(_ROW.findall(text)) - 1:
        return False
    if has_weights and sample.whole and all(len(row) == 1 for row in rows[int(rows[0][0]) + 1 :]):
        return len(rows) > 4
    is_beyond_chance = has_weights or len(rows) > _FEW_SETS
    return is_beyond_chance and _fits("hmetis", text, options)


def _is_plain_list(rows: list[list[str]]) -> bool:
    """Whether the counts have no line of their own, and each row may be an edge or a set."""
    repeats = any(len(row) > max(3, len(set(row))) for row in rows)
    return len(rows[0]) != 2 and 1 < len(rows) < sum(map(len, rows)) and not repeats


def _has_room(kind: str, header: list[str], text: bytes, large_table: bool) -> bool:
    """Spares large edge lists the trial, and any file the memory for counts that it cannot have."""
    if len(header) < 2:
        return kind != "metis" and int(header[0]) < len(text)
    first, second = int(header[0]), int(header[1])
    if kind != "metis":
        return not large_table and min(first, second) > 0 and first + second < len(text)
    lines = text.count(b"\n") + 1
    if large_table:
        return abs(first - lines) <= 100 + lines // 100
    return second > 0 and first <= 2 * lines


def _fits(kind: str, text: bytes, options: ReadOptions) -> bool:
    with held_notes():
        try:
            _READERS.get(kind, hmetis.read)(
                text, replace(options, directed=None, ignore_count=False)
            )
        except InputError:
            return False
    return True


def _are_columns(rows: list[list[str]]) -> bool:
    """Whether below two counts each row has a cost, a count and that many numbers."""
    counted = all(len(row) > 2 and row[1] == str(len(row) - 2) for row in rows[1:-1])
    return len(rows[0]) == 2 and len(rows) > 6 and counted and max(map(len, rows)) > 3


def _damaged(rows: list[list[str]]) -> Verdict | None:
    """A file that was cut short no longer fits, and is still no list of sets."""
    if len(rows[0]) != 2 or len(rows) < 3:
        return None
    if _are_columns(rows):
        return Verdict("rail")
    costs = rows[1]
    return Verdict("orlib") if len(costs) > 4 and len(set(costs)) < len(costs) - 1 else None
