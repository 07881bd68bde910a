"""Cells that list several names: `['a', 'b']` as pandas writes it, or `a;b`."""

import re
from collections import Counter

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.tables.column import Coded, Listing
from pace.formats.text.encoding import quoted

_BRACKETED = re.compile(r"(?:\w*\()?[\[{](.*)[\]}]\)?|(?:c|set|frozenset)\((.*)\)", re.DOTALL)
_TUPLE = re.compile(r"\((.*)\)", re.DOTALL)
_ITEM = re.compile(r"""\s*(?:np\.\w+\()?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")\)?\s*,?""")
_NUMPY_NUMBER = re.compile(r"np\.\w+\((.*)\)")
_RANGE = re.compile(r"\d+-\d+")
_MARKS = ";|,/ "


def unlisted(first: Coded, second: Coded, split: str | None, of_graph: bool) -> list[Coded]:
    """A row for each name of a list. Only one of the columns has lists, and mostly the second."""
    for own, other, order in ((second, first, 1), (first, second, -1)):
        if split != "none" and (lists := _lists(own, other, split, of_graph)):
            items = Coded.of([item for items in lists for item in items or [""]])
            rows = csr.Csr(csr.starts_of([len(items) or 1 for items in lists]), items.codes)
            expanded = csr.picked(rows, own.codes)
            repeated = Coded(other.texts, np.repeat(other.codes, expanded.sizes()))
            return [repeated, Coded(items.texts, expanded.items)][::order]
    return [first, second]


def _lists(own: Coded, other: Coded, split: str | None, of_graph: bool) -> list[list[str]] | None:
    """The items of each text, if the column has lists."""
    if any(own.texts) and all(isinstance(text, Listing) for text in filter(None, own.texts)):
        return [getattr(text, "items", []) for text in own.texts]
    if split is not None:
        lists = [_items(_inside(text) or text, split) for text in own.texts]
        return lists if any(split in text for text in own.texts) else None
    bracketed = _are_bracketed(own.texts) and not _are_bracketed(other.texts)
    content = "\n".join(own.texts)
    mark = "," if bracketed else next((mark for mark in _MARKS if mark in content), None)
    if mark is None:
        return None
    # A table of lists has one row for each name of the other column, and a table of pairs many.
    once = len(other.texts) == len(other.codes) > 1
    if bracketed or (once and all(map(_TUPLE.fullmatch, filter(None, own.texts)))):
        lists = [_bracketed_items(_inside(text)) for text in own.texts]
        are_lists = len(set(map(len, lists))) > 1 or (bracketed and (once or "'" in content))
    elif once or mark not in "/ ":
        lists = [_items(text, mark) for text in own.texts]
        are_lists = once and not of_graph and _are_surely_lists(lists, mark)
    else:
        return None
    example = quoted(max(zip(map(len, lists), own.texts, strict=True))[1])
    if are_lists:
        _check_ranges(lists, mark)
        note(
            f"cells like {example} are read as lists", Flag("split", "none"), "if each is one name"
        )
        return lists
    is_suspect = mark in ";|" and len({items[-1] for items in lists if items}) > 1  # not `test|run`
    if bracketed or is_suspect or _overlap(lists, own.texts, once and not of_graph):
        note(f"{example} is read as one name", Flag("split", mark), "if it is a list")
    return None


def _are_surely_lists(lists: list[list[str]], mark: str) -> bool:
    """Names have commas and spaces too: `Smith, Ann` and `Abbey Road`."""
    numbers = all(item.isdecimal() or _RANGE.fullmatch(item) for items in lists for item in items)
    varied = len(set(map(len, lists))) > 1
    is_telling = (numbers and mark != "/") or (mark == "," and _share_items(lists))
    return mark in ";|" or (varied and is_telling)


def _check_ranges(lists: list[list[str]], mark: str) -> None:
    """Reports of coverage write lines as `1-3, 7`."""
    items = [item for items in lists for item in items]
    if any(map(str.isdecimal, items)) and (span := next(filter(_RANGE.fullmatch, items), None)):
        advice = f"list each of its numbers (if it is one name: {Flag('split', mark)})"
        raise InputError(f"{quoted(span)} seems to be a range: {advice}")


def _overlap(lists: list[list[str]], texts: list[str], once: bool) -> bool:
    """Whether an item of a list is a whole cell elsewhere or, less tellingly, in another list."""
    items = {item for items in lists if len(items) > 1 for item in items}
    return not items.isdisjoint(texts) or (once and _share_items(lists))


def _share_items(lists: list[list[str]]) -> bool:
    return max(Counter(item for items in lists for item in set(items)).values(), default=0) > 1


def _are_bracketed(texts: list[str]) -> bool:
    return any(texts) and all(map(_BRACKETED.fullmatch, filter(None, texts)))


def _inside(text: str) -> str:
    found = _BRACKETED.fullmatch(text) or _TUPLE.fullmatch(text)
    return "".join(found.groups("")) if found else ""


def _bracketed_items(text: str) -> list[str]:
    """The items of a list as Python, NumPy, JSON and R write it."""
    if text.strip() and not _ITEM.sub("", text):
        return [re.sub(r"""\\(['"\\])""", r"\1", "".join(item)) for item in _ITEM.findall(text)]
    items = _items(text, "," if "," in text else ";" if ";" in text else " ")
    if "..." in items or any(item.count("(") != item.count(")") for item in items):
        raise InputError(f"the list {quoted(text)} is cut short or nested: write a pair per line")
    return [_NUMPY_NUMBER.sub(r"\1", item) for item in items]


def _items(text: str, mark: str) -> list[str]:
    parts = text.split(None if mark == " " else mark)
    return [item for part in parts if (item := part.strip().strip("'\"").strip())]
