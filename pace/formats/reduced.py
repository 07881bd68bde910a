"""Writes a reduced instance for other solvers, and reads their solutions."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.instance import Instance
from pace.formats.solution import parse_solution
from pace.formats.text.encoding import decoded, quoted


def format_reduced(reduced: Instance, kind: str, remarks: Iterable[str]) -> str:
    """The instance as `hgr`, `wcnf` or `lp`, with the remarks as comments at the top.

    Only `lp` has needs.
    """
    comment, weights = "\\" if kind == "lp" else "c", reduced.weights.tolist()
    if kind == "lp":
        lines = _lp(weights, _sets(reduced), reduced.all_needs.tolist())
    else:
        lines = {"hgr": _hgr, "wcnf": _wcnf}[kind](weights, _sets(reduced))
    return "\n".join([*(f"{comment} {remark}" for remark in remarks), *lines]) + "\n"


def parse_reduced_solution(text: bytes, size: int) -> Array:
    """Read a set as `pace solve` prints it, also with an LP's names, or MaxSAT's `v` lines."""
    if not (lines := re.findall(rb"^v\b(.*)", text, re.MULTILINE)):
        return parse_solution(re.sub(rb"(?m)^x", b"", text), range(1, size + 1))
    words = b" ".join(lines).split()
    if len(words) == 1 and re.fullmatch(rb"[01]{%d}" % size, words[0]):
        return np.flatnonzero(np.frombuffer(words[0], np.uint8) == ord("1"))
    for word in words:
        if not (re.fullmatch(rb"-?x?\d{1,18}", word) and int(word.lstrip(b"-x")) <= size):
            raise InputError(f"{quoted(decoded(word))} is no literal of the reduced instance")
    numbers = {int(word.lstrip(b"x")) for word in words if not word.startswith(b"-")}
    return np.array(sorted(numbers - {0}), np.int64) - 1


def _sets(instance: Instance) -> list[list[int]]:
    return Csr(instance.options.starts, instance.options.items + 1).lists()


def _hgr(weights: list[int], sets: list[list[int]]) -> Iterator[str]:
    if set(weights) - {1}:
        raise InputError("the hgr format has no weights: use --to wcnf or --to lp")
    yield f"p hs {len(weights)} {len(sets)}"
    yield from (" ".join(map(str, members)) for members in sets)


def _wcnf(weights: list[int], sets: list[list[int]]) -> Iterator[str]:
    hard = sum(weights) + 1
    yield f"p wcnf {len(weights)} {len(sets) + len(weights)} {hard}"
    yield from (" ".join(map(str, [hard, *members, 0])) for members in sets)
    yield from (f"{weight} -{variable} 0" for variable, weight in enumerate(weights, 1))


def _lp(weights: list[int], sets: list[list[int]], needs: list[int]) -> Iterator[str]:
    yield "Minimize"
    yield " cost: " + _sum([f"{weight} x{variable}" for variable, weight in enumerate(weights, 1)])
    yield "Subject To"
    for number, (members, need) in enumerate(zip(sets, needs, strict=True), 1):
        yield f" d{number}: {_sum([f'x{member}' for member in members])} >= {need}"
    yield "Binary"
    yield from (f" x{variable}" for variable in range(1, len(weights) + 1))
    yield "End"


def _sum(terms: list[str]) -> str:
    """Some readers limit the length of a line."""
    return "\n + ".join(" + ".join(terms[start : start + 10]) for start in range(0, len(terms), 10))
