"""Writes a reduced instance for other solvers."""

from collections.abc import Iterable, Iterator

from pace.compiled.csr import Csr
from pace.core.errors import InputError
from pace.core.instance import Instance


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
