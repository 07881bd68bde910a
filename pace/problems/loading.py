"""From files to a problem: the instance, and the files that speak of its vertices."""

import os
from argparse import Namespace
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any, cast

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.notes import Flag, held_notes, note
from pace.formats.files import opened, read_instance
from pace.formats.options import ReadOptions
from pace.formats.solution import read_vertices
from pace.formats.text.names import note_unweighted
from pace.problems.base import Problem
from pace.problems.catalog import DEFAULT, KINDS, PROBLEMS, Kind
from pace.problems.question import Question


@dataclass(frozen=True, eq=False, repr=False)
class SideFiles:
    weights: str | None = None
    demand_weights: str | None = None
    times: Any = None  # these two may be numbers
    penalty: Any = None
    include: str | None = None
    exclude: str | None = None
    non_propagating: str | None = None
    weight_column: str | None = None
    all_propagating: bool = False


def load_problem(
    path: str,
    flags: Namespace,
    takes_range: bool = False,
    tell: Callable[[str], None] | None = None,
) -> Problem:
    """For the flags of `flags.py`. Bad input gets one line, so the notes wait for success.

    With a range of budgets, the problem has the first. `tell` gets the line on what was read.
    """
    if isinstance(flags.budget, list) and not takes_range:
        raise InputError("a range of budgets applies only to pace solve and pace draw")
    kind, given = PROBLEMS.get(flags.problem, DEFAULT), vars(flags)
    _check_flags(kind, flags)
    options, files = _among(ReadOptions, given), _among(SideFiles, given)
    if [path, *vars(files).values(), given.get("start"), options.sites].count("-") > 1:
        raise InputError("only one file can come from stdin")
    with held_notes() as notes:
        source = read_instance(path, kind.with_radius(options), kind.accepts)
        source, question = with_side_files(kind.fitting(source), files, options)
        if kind.name == "partial":
            _note_unreached(source)
        variant = {name: given[name] for name in ("total", "redundant", "coverage", "cap_times")}
        variant["budget"] = flags.budget[0] if isinstance(flags.budget, list) else flags.budget
        distance = 1 if flags.distance is None else flags.distance
        problem = kind.posed(source, question._replace(distance=distance, **variant))
    if source.origin and tell:
        from pace.formats.summary import summary

        tell(f"read {summary(source)}")
    for one in notes:
        one.give()
    return problem


def check_output(flag: str, path: str, flags: Namespace) -> None:
    for role in ("instance", "sites", "start", *vars(SideFiles())):
        name = getattr(flags, role, None)
        are_files = isinstance(name, str) and os.path.exists(name) and os.path.exists(path)
        if are_files and os.path.samefile(path, str(name)):
            raise InputError(f"{flag} would overwrite the input {name}")


def with_side_files(
    source: Graph | Hypergraph, files: SideFiles, options: ReadOptions
) -> tuple[Graph | Hypergraph, Question]:
    """The source gains the clients that only their weights name."""
    labels, encoding = source.labels, options.encoding
    by_demand = {
        role: name
        for role in ("demand_weights", "times", "penalty")
        if isinstance(name := getattr(files, role), str)
    }
    if files.weight_column and not (files.weights or by_demand):
        raise InputError(
            f"{Flag('weight_column')} applies only to {Flag('weights')} or {Flag('demand_weights')}"
        )
    if files.all_propagating and (files.non_propagating or options.ext_grid_injects):
        raise InputError(
            f"{Flag('all_propagating', True)} contradicts {Flag('non_propagating')} and"
            f" {Flag('ext_grid_injects', True)}"
        )
    if files.all_propagating and isinstance(source, Graph):
        source = replace(source, injecting=None)
    # A list of sets names only the elements that are in one, and no other is ever chosen.
    open_ended = isinstance(source, Hypergraph) and not isinstance(labels, range)
    question = Question(
        include=read_vertices(files.include, labels, encoding),
        exclude=read_vertices(files.exclude, labels, encoding, lenient=open_ended),
        non_propagating=read_vertices(files.non_propagating, labels, encoding),
        times=files.times,
        penalty=files.penalty,
    )
    if files.weights is None and not by_demand:
        return source, question
    from pace.formats.tables.weights import WeightOptions

    reading = WeightOptions(files.weight_column, options.decimal)
    metric = source.distances
    named = metric is not None or (isinstance(source, Hypergraph) and source.names is not None)
    if files.weights is not None:
        weights = _weights(files.weights, labels, metric and metric.sites, reading, encoding)[0]
        question = question._replace(weights=weights)
        if named:
            note_unweighted(labels, weights, f"{files.weights}: ")
    open_ended = named and isinstance(source, Hypergraph) and not (metric and metric.complete)
    for role, name in by_demand.items():
        own = reading._replace(role=role, open_ended=open_ended)
        if role != "demand_weights" and files.weights:  # the column is that of the weights
            own = own._replace(column=None)
        clients, side = source.demand_labels, metric and metric.clients
        values, further = _weights(name, clients, side, own, encoding)
        question = question._replace(**{role: cast(Any, values)})
        if named and not further and role == "demand_weights":
            note_unweighted(clients, values, f"{name}: ")
        if further and isinstance(source, Hypergraph):
            source = source.with_unreached(further)
    return _with_files_named(source, files.weights, by_demand), question


def _with_files_named(
    source: Graph | Hypergraph, weights: str | None, by_demand: Mapping[str, str]
) -> Graph | Hypergraph:
    if origin := source.origin:
        if weights and origin.sites:
            origin = origin._replace(sites=origin.sites.using("costs", weights))
        elif weights:
            origin = origin.using("costs", weights)
        for role, name in by_demand.items():
            origin = origin.using(role.removesuffix("_weights"), name)
    return replace(source, origin=origin)


def _weights(
    name: str, labels: Sequence[Hashable], side: Any, reading: Any, encoding: str | None
) -> tuple[Mapping[int, Any], list[Hashable]]:
    """The weights from the file of this name, or else from that column of the points."""
    from pace.formats.tables.text import table_of
    from pace.formats.tables.weights import parse_weights
    from pace.formats.tables.words import has_axes

    has_columns = side is not None and side.column is not None
    if has_columns and name != "-" and not os.path.exists(name):
        return side.column(name), []
    with opened(name, encoding) as content:
        if has_columns and isinstance(labels, range):
            table = table_of(content)
            if table.geometry is not None or has_axes(table.head[0].cells):
                raise InputError("the points have no names: give their column in place of the file")
        return parse_weights(content, labels, reading)


def _among(group: Any, flags: dict[str, Any]) -> Any:
    """A dataclass from the flags that are its fields."""
    return group(**{one.name: flags[one.name] for one in fields(group) if one.name in flags})


def _check_flags(kind: Kind, flags: Namespace) -> None:
    for name in sorted({name for other in KINDS for name in other.flags} - {*kind.flags}):
        if (value := getattr(flags, name)) is not None and value is not False:
            fitting = ", ".join(other.name for other in KINDS if name in other.flags)
            raise InputError(f"--{name.replace('_', '-')} applies only to --problem {fitting}")
    for budget in flags.budget if isinstance(flags.budget, list) else [flags.budget]:
        if isinstance(budget, Decimal) and flags.weights is None:
            raise InputError(f"--budget: expected a whole number, not {budget}, or else --weights")
    if kind.seeks_radius and (flags.budget is None or flags.radius is not None):
        raise InputError("--problem center needs --budget K, and finds the radius itself")
    if kind.name == "partial" and (flags.budget is None) == (flags.coverage is None):
        raise InputError("--problem partial needs either --budget K or --coverage FRACTION")


def _note_unreached(source: Graph | Hypergraph) -> None:
    if isinstance(source, Hypergraph) and source.names is not None:
        unreached = (source.sets.sizes() == 0).nonzero()[0]
        others = f" and {len(unreached) - 1} more" * (len(unreached) > 1)
        for first in unreached[:1]:
            note(f"no candidate covers {source.names[first]!r}{others}")
