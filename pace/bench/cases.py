"""Finds the instances of a tournament, and what is known about them.

An `expected.tsv` has these columns:
- `file` -> relative to the table; the only column that is required
- `family` -> default: the folder's name
- `options` -> flags for every solver; paths in them are relative to the table. `--heuristic`
  selects that track
- `optimum`, `best_known` -> empty if unknown
"""

import csv
import io
import math
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from pace.core.errors import InputError
from pace.formats.solution import opened_list
from pace.formats.text.encoding import decoded

TABLE = "expected.tsv"
_SUFFIXES = {".gr", ".hgr"}


@dataclass(frozen=True)
class Case:
    path: Path
    name: str
    family: str
    options: tuple[str, ...] = ()
    folder: Path = Path()  # the paths in `options` start here
    optimum: float | None = None
    best_known: float | None = None

    def attachments(self) -> dict[int, Path]:
        """The files that the options name, by their index."""
        paths = {index: self.folder / word for index, word in enumerate(self.options)}
        return {index: path for index, path in paths.items() if path.is_file()}


def find_cases(paths: Sequence[Path], families: Sequence[str] = ()) -> list[Case]:
    found = list(dict.fromkeys(case for path in paths for case in _cases_at(path)))
    known = {case.family for case in found}
    if unknown := [family for family in families if family not in known]:
        raise InputError(f"no family {unknown[0]!r}: there are {', '.join(sorted(known))}")
    if not found:
        raise InputError(f"no instances: expected .gr or .hgr files, or an {TABLE}")
    return [case for case in found if not families or case.family in families]


def _cases_at(path: Path) -> Iterator[Case]:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_file():
        yield from _read_table(path) if path.suffix == ".tsv" else _listed_or_plain(path)
    elif (path / TABLE).is_file():
        yield from _read_table(path / TABLE)
    else:
        for child in sorted(path.iterdir()):
            if child.is_dir() or _SUFFIXES & {suffix.lower() for suffix in child.suffixes}:
                yield from _cases_at(child)


def _listed_or_plain(path: Path) -> list[Case]:
    """The file's rows in a table beside it or one folder up, or else the bare file."""
    target = path.resolve()
    for folder in (path.parent, path.absolute().parent.parent):
        if (folder / TABLE).is_file():
            rows = _read_table(folder / TABLE)
            if listed := [case for case in rows if case.path.resolve() == target]:
                return listed
    return [Case(path, str(path), target.parent.name)]


def _read_table(table: Path) -> list[Case]:
    with opened_list(str(table)) as content:
        text = io.StringIO(decoded(content))
        lines = csv.reader(text, delimiter="\t")
        rows = [(lines.line_num, [cell.strip() for cell in row]) for row in lines]
        rows = [(number, row) for number, row in rows if any(row)]
        columns = [name.lower() for name in rows[0][1]] if rows else []
        if "file" not in columns:
            raise InputError("line 1: expected tab-separated column names, one of them 'file'")
        return [
            _case(table.parent, dict(zip(columns, row, strict=False)), number)
            for number, row in rows[1:]
        ]


def _case(folder: Path, row: dict[str, str], line: int) -> Case:
    name = row.get("file", "")
    if not (folder / name).is_file():
        raise InputError(f"line {line}: no file {name!r}")
    try:
        options = tuple(shlex.split(row.get("options", "")))
        optimum, best_known = (_number(row.get(key, "")) for key in ("optimum", "best_known"))
    except ValueError as error:
        raise InputError(f"line {line}: {error}") from None
    family = row.get("family") or folder.resolve().name
    return Case(folder / name, name, family, options, folder, optimum, best_known)


def _number(cell: str) -> float | None:
    if not cell:
        return None
    if not math.isfinite(value := float(cell)):
        raise ValueError(f"{cell!r} is not a number")
    return int(value) if value.is_integer() else value
