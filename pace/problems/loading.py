"""From files to a problem: the instance, and the files that speak of its vertices."""

from argparse import Namespace
from dataclasses import dataclass, fields, replace
from typing import Any

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import held_notes, note
from pace.formats.files import opened, read_instance
from pace.formats.options import ReadOptions
from pace.formats.solution import read_vertices
from pace.problems.base import Problem
from pace.problems.catalog import DEFAULT, KINDS, PROBLEMS, Kind
from pace.problems.question import Question


@dataclass(frozen=True, eq=False, repr=False)
class SideFiles:
    weights: str | None = None
    demand_weights: str | None = None
    include: str | None = None
    exclude: str | None = None
    non_propagating: str | None = None
    weight_column: str | None = None
    all_propagating: bool = False


def load_problem(path: str, flags: Namespace) -> Problem:
    """For the flags of `flags.py`. Bad input gets one line, so the notes wait for success."""
    kind, given = PROBLEMS.get(flags.problem, DEFAULT), vars(flags)
    _check_flags(kind, flags)
    options, files = _among(ReadOptions, given), _among(SideFiles, given)
    if [path, *vars(files).values(), given.get("start")].count("-") > 1:
        raise InputError("only one file can come from stdin")
    with held_notes() as notes:
        source = read_instance(path, kind.wanted(options))
        source, question = with_side_files(kind.fitting(source), files, options)
        if flags.budget is not None or flags.coverage is not None:
            _note_unreached(source)
        variant = {name: given[name] for name in ("total", "redundant", "budget", "coverage")}
        distance = 1 if flags.distance is None else flags.distance
        problem = kind.posed(source, question._replace(distance=distance, **variant))
    for message in notes:
        note(message)
    return problem


def with_side_files(
    source: Graph | Hypergraph, files: SideFiles, options: ReadOptions
) -> tuple[Graph | Hypergraph, Question]:
    """The source gains the clients that only their weights name."""
    labels, encoding = source.labels, options.encoding
    if files.weight_column and not (files.weights or files.demand_weights):
        raise InputError("--weight-column applies only to --weights or --demand-weights")
    if files.all_propagating and (files.non_propagating or options.ext_grid_injects):
        raise InputError("--all-propagating contradicts --non-propagating and --ext-grid-injects")
    if files.all_propagating and isinstance(source, Graph):
        source = replace(source, injecting=None)
    # A list of sets names only the elements that are in one, and no other is ever chosen.
    open_ended = isinstance(source, Hypergraph) and not isinstance(labels, range)
    question = Question(
        include=read_vertices(files.include, labels, encoding),
        exclude=read_vertices(files.exclude, labels, encoding, lenient=open_ended),
        non_propagating=read_vertices(files.non_propagating, labels, encoding),
    )
    if files.weights is None and files.demand_weights is None:
        return source, question
    from pace.formats.tables.weights import WeightOptions, parse_weights

    reading = WeightOptions(files.weight_column, options.decimal)
    if files.weights is not None:
        with opened(files.weights, encoding) as text:
            question = question._replace(weights=parse_weights(text, labels, reading)[0])
    if files.demand_weights is not None:
        named = isinstance(source, Hypergraph) and source.names is not None
        reading = reading._replace(of_clients=True, open_ended=named)
        with opened(files.demand_weights, encoding) as text:
            worth, further = parse_weights(text, source.demand_labels, reading)
        question = question._replace(demand_weights=worth)
        if further and isinstance(source, Hypergraph):
            source = source.with_unreached(further)
    return source, question


def _among(group: Any, flags: dict[str, Any]) -> Any:
    """A dataclass from the flags that are its fields."""
    return group(**{one.name: flags[one.name] for one in fields(group) if one.name in flags})


def _check_flags(kind: Kind, flags: Namespace) -> None:
    for name in sorted({name for other in KINDS for name in other.flags} - {*kind.flags}):
        if (value := getattr(flags, name)) is not None and value is not False:
            fitting = ", ".join(other.name for other in KINDS if name in other.flags)
            raise InputError(f"--{name.replace('_', '-')} applies only to --problem {fitting}")
    if kind.name == "partial" and (flags.budget is None) == (flags.coverage is None):
        raise InputError("--problem partial needs either --budget K or --coverage FRACTION")


def _note_unreached(source: Graph | Hypergraph) -> None:
    if isinstance(source, Hypergraph) and source.names is not None:
        unreached = (source.sets.sizes() == 0).nonzero()[0]
        others = f" and {len(unreached) - 1} more" * (len(unreached) > 1)
        for first in unreached[:1]:
            note(f"no candidate covers {source.names[first]!r}{others}")
